//! Runs tree walks on a stack that holds the deepest program that we accept.

use crate::{Body, Global};
use std::cell::Cell;
use std::sync::LazyLock;
use std::thread::{JoinHandle, Scope, ScopedJoinHandle};

/// Address space only: the pages are touched as deep as the walk really goes.
/// Under `ulimit -v` or `-d` it is a small share of the limit, or no thread could start.
/// Linux also refuses one mapping that is larger than its memory and swap.
/// Valgrind does touch every page, and takes half a minute over each thread of the full size.
static STACK_BYTES: LazyLock<usize> = LazyLock::new(|| {
    if std::env::var("LD_PRELOAD").is_ok_and(|preloaded| preloaded.contains("vgpreload_memcheck")) {
        return 64 << 20;
    }
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let share = |line: &str| {
        let figures =
            (line.strip_prefix("Max address space")).or(line.strip_prefix("Max data size"))?;
        Some(figures.split_whitespace().next()?.parse::<usize>().ok()? / 16)
    };
    let read = |path| std::fs::read_to_string(path).unwrap_or_default();
    let is_strict = read("/proc/sys/vm/overcommit_memory").trim() == "2";
    (limits.lines().filter_map(share))
        .chain(share_of_memory(&read("/proc/meminfo"), is_strict))
        .fold(2 << 30, usize::min)
});

/// What one stack may take, given the text of `/proc/meminfo`. If overcommit `is_strict`, all
/// stacks together count against one limit.
fn share_of_memory(meminfo: &str, is_strict: bool) -> Option<usize> {
    let bytes = |name: &str| {
        let figures = meminfo.lines().find_map(|line| line.strip_prefix(name))?;
        Some(figures.split_whitespace().next()?.parse::<usize>().ok()? << 10)
    };
    Some(match is_strict {
        true => bytes("CommitLimit:")? / 16,
        false => (bytes("MemTotal:")? + bytes("SwapTotal:")?) / 4 * 3,
    })
}

thread_local! {
    static IS_DEEP: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` on a stack that is large enough for any recursion over a program
/// within [`crate::limits::NESTING`]. Starts a thread unless this one has such a stack.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if IS_DEEP.get() {
        return work();
    }
    std::thread::scope(|scope| {
        spawn_deep(scope, work)
            .expect("the system refused to start a thread")
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// As [`spawn_deep`], for a thread that may outlive its caller.
pub fn spawn_deep_alone(work: impl FnOnce() + Send + 'static) -> std::io::Result<JoinHandle<()>> {
    let builder = std::thread::Builder::new().stack_size(*STACK_BYTES);
    builder.spawn(|| {
        IS_DEEP.set(true);
        work()
    })
}

/// As [`with_deep_stack`], for work on one global. Most are shallow enough for any stack.
pub fn with_stack_for<T: Send>(global: &Global, work: impl FnOnce() -> T + Send) -> T {
    const SHALLOW: usize = 48;
    fn nests_within(body: &Body, depth: usize) -> bool {
        let mut fits = depth > 0;
        let mut visit = |child: &Body| fits = fits && nests_within(child, depth - 1);
        body.stmts.iter().for_each(|stmt| stmt.children(&mut visit));
        body.tail.branches(&mut visit);
        fits
    }
    if IS_DEEP.get() || (global.def.body()).is_none_or(|body| nests_within(body, SHALLOW)) {
        return work();
    }
    with_deep_stack(work)
}

/// Starts a thread with the stack that [`with_deep_stack`] provides.
pub fn spawn_deep<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> std::io::Result<ScopedJoinHandle<'scope, T>> {
    let builder = std::thread::Builder::new().stack_size(*STACK_BYTES);
    builder.spawn_scoped(scope, || {
        IS_DEEP.set(true);
        work()
    })
}

#[cfg(test)]
mod tests {
    use super::share_of_memory;

    #[test]
    fn a_stack_fits_a_small_machine() {
        let meminfo = "MemTotal:  524288 kB\nSwapTotal:  0 kB\nCommitLimit:  262144 kB\n";
        assert_eq!(share_of_memory(meminfo, false), Some(384 << 20));
        assert_eq!(share_of_memory(meminfo, true), Some(16 << 20));
        assert_eq!(share_of_memory("", false), None);
    }
}
