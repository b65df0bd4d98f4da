//! Settings of the whole process: signals, children, and memory.

use crate::Interrupter;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::SeqCst};
use std::time::Duration;

/// Each is leaked, since the handler may be using it.
static INTERRUPTER: AtomicPtr<Interrupter> = AtomicPtr::new(std::ptr::null_mut());
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Ends the process. As under GHC, a program that Ctrl-C ended dies of that signal,
/// which is what makes a shell leave a loop or a script.
pub fn exit(status: i32) -> ! {
    if status == 128 + libc::SIGINT && INTERRUPTED.load(SeqCst) {
        // SAFETY: neither call has a precondition.
        unsafe {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            libc::raise(libc::SIGINT);
        }
    }
    std::process::exit(status)
}

/// Makes a write past `ulimit -f` an error. The signal would end a run that only wrote to the cache.
pub fn survive_large_writes() {
    // SAFETY: `signal` has no precondition.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// Keeps Ctrl-C from this thread, and from those that it starts.
pub fn block_ctrl_c() {
    mask_ctrl_c(libc::SIG_BLOCK);
}

/// Has Ctrl-C come to this thread, where it also ends a wait for input.
pub fn unblock_ctrl_c() {
    mask_ctrl_c(libc::SIG_UNBLOCK);
}

fn mask_ctrl_c(how: libc::c_int) {
    // SAFETY: `sigemptyset` initialises the set.
    unsafe {
        let mut signals = std::mem::zeroed();
        libc::sigemptyset(&mut signals);
        libc::sigaddset(&mut signals, libc::SIGINT);
        libc::pthread_sigmask(how, &signals, std::ptr::null_mut());
    }
}

/// As under GHC, the first Ctrl-C raises an exception in the guest, and a second ends the process.
pub fn forward_ctrl_c(interrupter: Interrupter) {
    forward(interrupter, libc::SA_RESETHAND);
}

/// For a prompt or a profile: a second Ctrl-C stops a guest that has caught the first.
pub fn forward_every_ctrl_c(interrupter: Interrupter) {
    forward(interrupter, 0);
}

/// Whether there has been a Ctrl-C since it was last forgotten.
pub fn was_interrupted() -> bool {
    INTERRUPTED.load(SeqCst)
}

pub fn forget_ctrl_c() {
    INTERRUPTED.store(false, SeqCst);
    // SAFETY: it is null, or is never freed.
    if let Some(interrupter) = unsafe { INTERRUPTER.load(SeqCst).as_ref() } {
        interrupter.0.withdraw();
    }
}

fn forward(interrupter: Interrupter, flags: libc::c_int) {
    extern "C" fn handler(_: libc::c_int) {
        // SAFETY: it is set before the handler is, and never freed.
        let interrupter = unsafe { &*INTERRUPTER.load(SeqCst) };
        match INTERRUPTED.swap(true, SeqCst) {
            false => interrupter.0.raise(),
            true => interrupter.interrupt(),
        }
    }
    INTERRUPTER.store(Box::into_raw(Box::new(interrupter)), SeqCst);
    // SAFETY: zeros are a valid `sigaction`, and the handler only uses atomics.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as *const () as usize;
        action.sa_flags = libc::SA_ONSTACK | flags;
        libc::sigaction(libc::SIGINT, &action, std::ptr::null_mut());
    }
}

/// Starts a child with `fork`. One that borrows our address space until it has started, as is
/// usual, is reported to have had our peak memory.
pub fn spawn_apart(command: &mut Command) -> std::io::Result<Child> {
    // SAFETY: the hook does nothing. It only makes the standard library fork.
    unsafe { command.pre_exec(|| Ok(())) }.spawn()
}

/// Has the child ended when this thread does, however that happens.
pub fn die_with_parent(command: &mut Command) -> &mut Command {
    #[cfg(target_os = "linux")]
    // SAFETY: the hook makes one system call, which touches no memory.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        })
    };
    command
}

/// Yields how a child has ended, its processor time, and its peak memory in bytes.
pub fn wait_for(child: Child) -> std::io::Result<(ExitStatus, Duration, u64)> {
    // SAFETY: zeros are a valid `rusage`.
    let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
    // SAFETY: `wait4` writes only its two results.
    while unsafe { libc::wait4(child.id() as i32, &mut status, 0, &mut usage) } < 0 {
        let error = std::io::Error::last_os_error();
        if error.kind() != std::io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    let time = |it: libc::timeval| Duration::new(it.tv_sec as u64, 1000 * it.tv_usec as u32);
    Ok((
        ExitStatus::from_raw(status),
        time(usage.ru_utime) + time(usage.ru_stime),
        1024 * usage.ru_maxrss as u64,
    ))
}

/// By default a thread's arena grows by one system call for each page.
pub fn tune_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `mallopt` has no precondition.
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, 4 << 20);
        libc::mallopt(libc::M_MMAP_THRESHOLD, 4 << 20);
    }
}

/// Maps the start of this thread's arena in one system call. Any run touches that much, and a
/// fault for each page costs several times more.
pub fn populate_arena() {
    const PAGE_BYTES: usize = 4096;
    let mut block = Vec::<u8>::with_capacity(1 << 20);
    let room = block.spare_capacity_mut();
    let skipped = room.as_ptr().align_offset(PAGE_BYTES).min(room.len());
    let pages = &mut room[skipped..];
    // SAFETY: the range is ours, and the advice changes no byte. Linux before 5.14 just refuses it.
    unsafe {
        libc::madvise(
            pages.as_mut_ptr().cast(),
            pages.len(),
            libc::MADV_POPULATE_WRITE,
        )
    };
}

/// Unmaps the pages of the executable that have been read. Once a program is compiled, most of them
/// are the compiler's and its library's, and would stay resident for the whole run.
pub fn release_compiler_pages() {
    #[cfg(target_os = "linux")]
    {
        unsafe extern "C" fn release(
            object: *mut libc::dl_phdr_info,
            _: usize,
            _: *mut libc::c_void,
        ) -> libc::c_int {
            // SAFETY: the loader passes a valid object. A segment that is never written is read
            // from the file again when it is next used, and only its whole pages are named.
            unsafe {
                let (object, page) = (&*object, libc::sysconf(libc::_SC_PAGESIZE) as u64);
                let segments =
                    std::slice::from_raw_parts(object.dlpi_phdr, object.dlpi_phnum.into());
                for it in segments
                    .iter()
                    .filter(|it| it.p_type == libc::PT_LOAD && it.p_flags & libc::PF_W == 0)
                {
                    let start = object.dlpi_addr + it.p_vaddr;
                    let (first, end) = (
                        start.next_multiple_of(page),
                        (start + it.p_memsz) / page * page,
                    );
                    libc::madvise(
                        first as _,
                        end.saturating_sub(first) as _,
                        libc::MADV_DONTNEED,
                    );
                }
            }
            // The executable comes first, and this ends the walk.
            1
        }
        // SAFETY: `release` has the type that it asks for, and needs no data.
        unsafe { libc::dl_iterate_phdr(Some(release), std::ptr::null_mut()) };
    }
}
