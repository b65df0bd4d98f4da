//! How much memory the system lets a run have, and the limits that follow.

use super::Settings;
use lazyvm_lir::abi::{AREA_BYTES, DATA_OFFSET};
use std::path::Path;

/// For the program's code, the compilers and the rest of the process.
const PROCESS_BYTES: usize = 32 << 20;
/// The address space that the area's cells and the C allocator take, whatever the limit.
const FIXED_ADDRESS_BYTES: usize = 448 << 20;
const LEAST_BYTES: usize = 8 << 20;
const MOST_BYTES: usize = 1 << 40;

/// What is quick to ask. Most runs are too small for more to matter.
#[derive(Clone, Copy)]
pub struct System {
    /// What the process may map, if that is limited.
    pub address_bytes: Option<usize>,
    physical_bytes: usize,
}

impl System {
    pub fn ask() -> System {
        System {
            address_bytes: address_bytes(),
            physical_bytes: physical_bytes(),
        }
    }

    pub fn area_bytes(self) -> u32 {
        DATA_OFFSET + (self.reservation((AREA_BYTES - DATA_OFFSET) as usize) as u32 & !0xffff)
    }

    #[cfg(all(feature = "jit", target_arch = "x86_64"))]
    pub fn code_bytes(self) -> usize {
        self.reservation(1 << 30)
    }

    /// At most `bytes`, for something that seldom needs much of it.
    fn reservation(self, bytes: usize) -> usize {
        self.address_bytes.map_or(bytes, |all| bytes.min(all / 32))
    }
}

pub struct Limits {
    pub heap_bytes: usize,
    pub stack_bytes: usize,
    /// Which of the first two are defaults that [`Limits::refine`] has yet to look at.
    provisional: [bool; 2],
}

impl Limits {
    pub fn new(settings: &Settings, system: System) -> Limits {
        // A quarter goes to thread stacks, code and static data. The rest must hold both
        // semispaces with their slack, the large objects and a guest stack.
        let most = system.address_bytes.map_or(MOST_BYTES, |bytes| {
            ((bytes / 4 * 3).saturating_sub(FIXED_ADDRESS_BYTES) / 4).clamp(LEAST_BYTES, MOST_BYTES)
        });
        let wanted = [settings.max_heap_bytes, settings.max_stack_bytes];
        let mut limits = Limits {
            heap_bytes: wanted[0].min(most),
            stack_bytes: wanted[1].min(most),
            provisional: wanted.map(|bytes| bytes == usize::MAX),
        };
        limits.fit(system.physical_bytes);
        limits
    }

    /// Lowers the defaults to what control groups and other processes leave. It looks once.
    pub fn refine(&mut self) {
        if self.provisional.contains(&true) {
            self.fit(allowed_bytes(Path::new("/")));
            self.provisional = [false; 2];
        }
    }

    /// The run then stays within two thirds of `memory_bytes`. See Note [Memory budget].
    fn fit(&mut self, memory_bytes: usize) {
        let third = (memory_bytes.saturating_sub(PROCESS_BYTES) / 3).max(LEAST_BYTES);
        if self.provisional[0] {
            self.heap_bytes = self.heap_bytes.min(third);
        }
        if self.provisional[1] {
            self.stack_bytes = self.stack_bytes.min(third / 2);
        }
    }
}

/// Has the C allocator give its free memory back to the system.
pub fn trim_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `malloc_trim` has no precondition.
    unsafe {
        libc::malloc_trim(0)
    };
}

fn physical_bytes() -> usize {
    // SAFETY: `sysconf` has no precondition.
    let [pages, page_bytes] =
        [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    usize::try_from(pages * page_bytes).unwrap_or(1 << 30)
}

fn address_bytes() -> Option<usize> {
    let limit = |resource| {
        let mut limit = libc::rlimit {
            rlim_cur: libc::RLIM_INFINITY,
            rlim_max: libc::RLIM_INFINITY,
        };
        // SAFETY: the call writes only `limit`.
        unsafe { libc::getrlimit(resource, &mut limit) };
        (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as usize)
    };
    [libc::RLIMIT_AS, libc::RLIMIT_DATA]
        .into_iter()
        .filter_map(limit)
        .min()
}

/// The least that Linux, whose files are under `root`, says that this process can get.
fn allowed_bytes(root: &Path) -> usize {
    let read = |path: &Path| std::fs::read_to_string(root.join(path)).unwrap_or_default();
    let available_kb = read(Path::new("proc/meminfo")).lines().find_map(|line| {
        let figure = line
            .strip_prefix("MemAvailable:")?
            .split_whitespace()
            .next();
        figure?.parse::<usize>().ok()
    });
    // Two thirds of this are five sixths of what is available.
    let mut least = available_kb.map_or(usize::MAX, |kb| kb.saturating_mul(1280));
    for line in read(Path::new("proc/self/cgroup")).lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else {
            continue;
        };
        let (mount, file) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => continue,
        };
        // Any group above ours may be the one with a limit. A container sees only its own.
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let limit = read(&Path::new(mount).join(group).join(file));
            least = least.min(limit.trim().parse().unwrap_or(usize::MAX));
        }
    }
    least
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allowed(files: &[(&str, &str)]) -> usize {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        allowed_bytes(root.path())
    }

    #[test]
    fn the_tightest_limit_counts() {
        assert_eq!(allowed(&[]), usize::MAX);
        let memory = (
            "proc/meminfo",
            "MemTotal: 9000 kB\nMemAvailable:    1000 kB\n",
        );
        assert_eq!(allowed(&[memory]), 1_280_000);
        let unified = [
            memory,
            ("proc/self/cgroup", "0::/a/b\n"),
            ("sys/fs/cgroup/a/b/memory.max", "max\n"),
            ("sys/fs/cgroup/a/memory.max", "5000\n"),
        ];
        assert_eq!(allowed(&unified), 5000);
        let container = [
            ("proc/self/cgroup", "5:cpu:/x\n4:memory:/hidden/y\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n"),
        ];
        assert_eq!(allowed(&container), 7000);
    }

    #[test]
    fn only_defaults_are_lowered() {
        let settings = Settings {
            max_stack_bytes: 100 << 20,
            ..Settings::default()
        };
        let mut limits = Limits::new(&settings, System::ask());
        limits.fit(128 << 20);
        assert_eq!(
            (limits.heap_bytes, limits.stack_bytes),
            (32 << 20, 100 << 20)
        );
    }
}
