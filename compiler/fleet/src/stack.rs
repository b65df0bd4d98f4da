//! Runs tree walks on a stack that holds the deepest program that we accept.

/// Address space only: the pages are touched as deep as the walk really goes.
const STACK_BYTES: usize = 2 << 30;

/// Runs `work` on a thread whose stack is large enough for any recursion over a
/// program within [`crate::limits::NESTING`], and waits for it.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, work)
            .expect("the system refused to start a thread");
        thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
