//! Interrupts one thread at a steady rate, and notes the instruction that it was at.

use crate::base::{Interrupt, Reason};
use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

static TARGET: AtomicPtr<Interrupt> = AtomicPtr::new(null_mut());
static ADDRESS: AtomicUsize = AtomicUsize::new(0);

/// It must end on the thread that started it, so that its handler is not running then.
pub struct Timer {
    id: libc::timer_t,
    _target: Arc<Interrupt>,
}

extern "C" fn handler(_: libc::c_int, _: *mut libc::siginfo_t, _context: *mut libc::c_void) {
    // SAFETY: the kernel passes the thread's registers, and a timer keeps its target alive.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        ADDRESS.store(
            (*_context.cast::<libc::ucontext_t>()).uc_mcontext.gregs[libc::REG_RIP as usize]
                as usize,
            SeqCst,
        );
        if let Some(target) = TARGET.load(SeqCst).as_ref() {
            target.raise(Reason::Sample);
        }
    }
}

impl Timer {
    /// None if the system refuses, or another is running.
    pub fn start(target: &Arc<Interrupt>, period: Duration) -> Option<Timer> {
        let period = libc::timespec {
            tv_sec: 0,
            tv_nsec: period.subsec_nanos().into(),
        };
        // SAFETY: zeros are valid for each structure, and the handler only uses atomics.
        unsafe {
            // A guest's stack has no room for a handler.
            let mut stack: libc::stack_t = std::mem::zeroed();
            libc::sigaltstack(std::ptr::null(), &mut stack);
            if stack.ss_flags & libc::SS_DISABLE != 0 {
                let memory = vec![0u8; 1 << 16].leak();
                stack = libc::stack_t {
                    ss_sp: memory.as_mut_ptr().cast(),
                    ss_flags: 0,
                    ss_size: memory.len(),
                };
                (libc::sigaltstack(&stack, null_mut()) == 0).then_some(())?;
            }
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = handler as *const () as usize;
            action.sa_flags = libc::SA_ONSTACK | libc::SA_RESTART | libc::SA_SIGINFO;
            libc::sigaction(libc::SIGPROF, &action, null_mut());

            let (mut event, mut id): (libc::sigevent, _) = (std::mem::zeroed(), null_mut());
            (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_THREAD_ID, libc::SIGPROF);
            event.sigev_notify_thread_id = libc::gettid();
            (libc::timer_create(libc::CLOCK_MONOTONIC, &mut event, &mut id) == 0).then_some(())?;
            if TARGET
                .compare_exchange(null_mut(), Arc::as_ptr(target).cast_mut(), SeqCst, SeqCst)
                .is_err()
            {
                libc::timer_delete(id);
                return None;
            }
            let times = libc::itimerspec {
                it_interval: period,
                it_value: period,
            };
            libc::timer_settime(id, 0, &times, null_mut());
            Some(Timer {
                id,
                _target: target.clone(),
            })
        }
    }

    /// Where the thread was at the last tick.
    pub fn address(&self) -> usize {
        ADDRESS.load(SeqCst)
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // SAFETY: `start` made it.
        unsafe { libc::timer_delete(self.id) };
        TARGET.store(null_mut(), SeqCst);
    }
}

/// The processor time of this thread.
pub fn thread_time() -> Duration {
    let mut time = libc::timespec {
        tv_sec: 0,
        tv_nsec: 0,
    };
    // SAFETY: it writes only that structure.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
