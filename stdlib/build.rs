//! Compiles the Haskell library in `lib` into the image that the crate embeds.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use lazyvm_haskell::{Comments, CompiledLibrary};

const SOURCES: &str = "lib";

fn main() -> ExitCode {
    match write_image() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn write_image() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={SOURCES}");
    let image = compile_image()?;
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo sets OUT_DIR")?);
    let mut comments = Comments::default();
    add_comments(Path::new(SOURCES), "", &mut comments)?;
    fs::write(out.join("comments.txt"), comments.0)?;
    Ok(fs::write(out.join("library.image"), image)?)
}

/// The names of the modules in `folder` start with `prefix`.
fn add_comments(folder: &Path, prefix: &str, comments: &mut Comments) -> std::io::Result<()> {
    let mut entries = fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for path in entries.iter().map(fs::DirEntry::path) {
        let name = format!("{prefix}{}", path.file_stem().unwrap_or_default().display());
        if path.is_dir() {
            add_comments(&path, &format!("{name}."), comments)?;
        } else if path.extension().is_some_and(|it| it == "hs") {
            comments.add(&name, &fs::read_to_string(&path)?);
        }
    }
    Ok(())
}

fn compile_image() -> Result<Vec<u8>, lazyvm_haskell::Error> {
    let mut library = CompiledLibrary::compile(Path::new(SOURCES))?;
    match library.errors.take() {
        Some(errors) => Err(errors),
        None => Ok(library.image()),
    }
}
