//! The `lazyvm` command.

fn main() {
    lazyvm::cli::main()
}
