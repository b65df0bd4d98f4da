//! Runs the command in a scratch folder.

use std::ffi::OsStr;
use std::fs::File;
use std::os::fd::FromRawFd;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;

pub const TIERS: [&str; 4] = ["auto", "interp", "baseline", "opt"];

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A new terminal: the side that its user has, and the side that a program has.
pub fn terminal() -> (File, File) {
    let (mut screen, mut terminal) = (0, 0);
    let none = std::ptr::null_mut();
    // SAFETY: `openpty` writes only the two descriptors, which are then ours.
    unsafe {
        assert_eq!(
            libc::openpty(&mut screen, &mut terminal, none, none.cast(), none.cast()),
            0
        );
        (File::from_raw_fd(screen), File::from_raw_fd(terminal))
    }
}

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub peak_mb: i64,
}

impl Run {
    pub fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }

    #[track_caller]
    pub fn prints(&self, expected: &str) {
        assert_eq!((self.status, self.text()), (0, expected), "{}", self.stderr);
    }

    #[track_caller]
    pub fn fails(&self, status: i32, message: &str) {
        assert_eq!(self.status, status, "{}", self.stderr);
        assert!(
            self.stderr.contains(message),
            "{:?} lacks {message:?}",
            self.stderr
        );
    }
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Scratch {
        let scratch = Scratch::new();
        scratch.write(name, contents);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// `lazyvm`, in this folder. It has no cache unless there is a folder `cache` here. It is
    /// offline, and takes packages from the folder `packages`.
    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lazyvm"));
        let cache = Some(self.path("cache")).filter(|path| path.exists());
        command
            .current_dir(self.0.path())
            .env("LAZYVM_CACHE", cache.unwrap_or("/dev/null/none".into()))
            .env("LAZYVM_OFFLINE", "1")
            .env("LAZYVM_PACKAGES", self.path("packages"))
            .env_remove("LAZYVM_STORE")
            .env_remove("LAZYVM_CACHE_LIMIT");
        command
    }

    /// What a script prints. It runs in this folder, finds `lazyvm`, and must succeed.
    pub fn shell(&self, script: &str) -> String {
        let script = format!("lazyvm() {{ \"$0\" \"$@\"; }}\n{script}");
        let output = Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_lazyvm")])
            .current_dir(self.0.path())
            .env("LAZYVM_CACHE", "/dev/null/none")
            .env("LAZYVM_OFFLINE", "1")
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// Runs `lazyvm` with these space-separated arguments.
    pub fn run(&self, line: &str) -> Run {
        self.run_with(line.split_whitespace(), None)
    }

    #[expect(
        clippy::zombie_processes,
        reason = "`wait4` reaps it, and also reports its memory"
    )]
    pub fn run_with(
        &self,
        args: impl IntoIterator<Item = impl AsRef<OsStr>>,
        stdin: Option<&Path>,
    ) -> Run {
        let outputs = Scratch::new();
        let child = (self.command().args(args))
            .stdin(stdin.map_or(Stdio::null(), |path| File::open(path).unwrap().into()))
            .stdout(File::create(outputs.path("out")).unwrap())
            .stderr(File::create(outputs.path("err")).unwrap())
            .spawn()
            .unwrap();
        let mut status = 0;
        // SAFETY: zeros are a valid `rusage`, and `wait4` writes only its two results.
        let usage = unsafe {
            let mut usage = std::mem::zeroed();
            libc::wait4(child.id() as i32, &mut status, 0, &mut usage);
            usage
        };
        Run {
            status: if libc::WIFEXITED(status) {
                libc::WEXITSTATUS(status)
            } else {
                -libc::WTERMSIG(status)
            },
            stdout: outputs.read("out"),
            stderr: String::from_utf8_lossy(&outputs.read("err")).into_owned(),
            peak_mb: usage.ru_maxrss >> if cfg!(target_os = "macos") { 20 } else { 10 },
        }
    }
}

/// Checks every item, two at a time, and reports all the faults together.
pub fn check_all<T: Send>(items: Vec<T>, fault: impl Fn(T) -> Option<String> + Sync) {
    assert!(!items.is_empty());
    let (items, faults) = (Mutex::new(items), Mutex::new(Vec::new()));
    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| {
                for item in std::iter::from_fn(|| items.lock().unwrap().pop()) {
                    let found = fault(item);
                    faults.lock().unwrap().extend(found);
                }
            });
        }
    });
    let faults = faults.into_inner().unwrap();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

/// The files under a folder, at any depth.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}
