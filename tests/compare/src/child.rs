//! Runs work in a child process, so that a crash or a hang is a finding like any other.

use std::fs::File;
use std::io::{Read, Seek};
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileExt;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

/// The processor time after which one run is taken to hang.
const PATIENCE_SECONDS: libc::time_t = 20;

/// What the work can do in its process.
pub struct Child {
    stdout: File,
}

pub struct Failure {
    /// Where it panicked, or how it was ended. Two failures of one kind are taken for one fault.
    pub kind: String,
    pub message: String,
}

/// Call it while no other thread is running.
pub fn isolated(work: impl FnOnce(&mut Child)) -> Result<(), Failure> {
    let [stdin, stdout, mut stderr] = [(); 3].map(|()| scratch_file());
    // SAFETY: no other thread is running, so the child finds no lock held. It leaves by `_exit`.
    let status = unsafe {
        let child = libc::fork();
        assert!(child >= 0, "cannot start a process");
        if child == 0 {
            for (file, number) in [&stdin, &stdout, &stderr].into_iter().zip(0..) {
                libc::dup2(file.as_raw_fd(), number);
            }
            // A panic on the thread of tier 2 would otherwise pass unseen.
            std::panic::set_hook(Box::new(|panic| {
                eprintln!("{panic}");
                libc::_exit(1)
            }));
            restart_timer();
            work(&mut Child { stdout });
            libc::_exit(0);
        }
        let mut status = 0;
        libc::waitpid(child, &mut status, 0);
        ExitStatus::from_raw(status)
    };
    if status.success() {
        return Ok(());
    }
    let message = String::from_utf8_lossy(&contents(&mut stderr)).into_owned();
    let kind = match (status.signal(), message.lines().next()) {
        (Some(libc::SIGPROF), _) => "it hangs".into(),
        (None, Some(first_line)) => first_line.into(),
        _ => status.to_string(),
    };
    Err(Failure { kind, message })
}

impl Child {
    /// What `run` writes to the standard output.
    pub fn capture<T>(&mut self, run: impl FnOnce() -> T) -> (T, Vec<u8>) {
        restart_timer();
        let result = run();
        let mut output = vec![0; self.stdout.stream_position().expect(SCRATCH) as usize];
        self.stdout.read_exact_at(&mut output, 0).expect(SCRATCH);
        self.stdout.rewind().expect(SCRATCH);
        (result, output)
    }
}

fn restart_timer() {
    // SAFETY: zeros are a valid timer, and `setitimer` only reads it.
    unsafe {
        let mut timer: libc::itimerval = std::mem::zeroed();
        timer.it_value.tv_sec = PATIENCE_SECONDS;
        libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut());
    }
}

const SCRATCH: &str = "a temporary file can be made, written and read";

/// A file with no name, which a child shares with its parent.
pub fn scratch_file() -> File {
    tempfile::tempfile().expect(SCRATCH)
}

pub fn contents(file: &mut File) -> Vec<u8> {
    let mut bytes = Vec::new();
    file.rewind().expect(SCRATCH);
    file.read_to_end(&mut bytes).expect(SCRATCH);
    bytes
}

/// Keeps freed memory, since each program needs it again at once.
pub fn tune_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `mallopt` has no precondition.
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, 16 << 20);
        libc::mallopt(libc::M_MMAP_THRESHOLD, 16 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 256 << 20);
    }
}
