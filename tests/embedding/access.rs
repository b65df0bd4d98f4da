use crate::{fails, haskell};
use lazyvm::{Engine, Error};
use std::io::Write;
use std::sync::{Arc, Mutex};

const SOURCE: &str = r#"
import System.CPUTime
import System.Directory
import System.Environment
import System.Exit
import System.IO
load :: FilePath -> IO String
load = readFile
save :: FilePath -> IO ()
save path = writeFile path "new"
list :: FilePath -> IO Int
list path = length <$> listDirectory path
move :: FilePath -> FilePath -> IO ()
move = renameFile
enter :: FilePath -> IO ()
enter = setCurrentDirectory
shout = getLine >>= putStr . (++ "!") >> hPutStr stderr "e"
greet = putStr "hi"
setting = (,,) <$> getEnvironment <*> getProgName <*> getArgs
time = getCPUTime
leave = exitWith (ExitFailure 7) :: IO ()
"#;

#[derive(Clone, Default)]
struct Shared(Arc<Mutex<Vec<u8>>>);

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

type Setting = (Vec<(String, String)>, String, Vec<String>);

#[test]
fn nothing_is_granted_at_first() {
    let (mut guest, folder) = (
        haskell(SOURCE).instantiate().unwrap(),
        tempfile::tempdir().unwrap(),
    );
    let file = folder.path().join("a");
    std::fs::write(&file, "old").unwrap();
    for (name, path) in [
        ("load", &*file),
        ("save", &file),
        ("list", folder.path()),
        ("enter", folder.path()),
    ] {
        fails!(
            guest.call::<lazyvm::Value>(name, (path,)),
            Error::Exception(_),
            "permission denied"
        );
    }
    for name in ["shout", "greet"] {
        fails!(
            guest.call::<()>(name, ()),
            Error::Exception(_),
            "permission denied"
        );
    }
    fails!(guest.call::<i64>("time", ()), Error::Denied(_), "clock");
    fails!(guest.call::<()>("leave", ()), Error::Exit(7));
    assert_eq!(
        guest.call::<Setting>("setting", ()).unwrap(),
        Setting::default()
    );
    assert_eq!(std::fs::read(file).unwrap(), b"old");
}

#[test]
fn what_is_granted_works() {
    let (out, err) = (Shared::default(), Shared::default());
    let builder = haskell(SOURCE)
        .instance()
        .stdin(&b"a\nb\n"[..])
        .stdout(out.clone())
        .stderr(err.clone());
    let mut guest = builder
        .env("K", "v")
        .args(["name", "x"])
        .allow_clock()
        .build()
        .unwrap();
    for expected in ["a!", "a!b!"] {
        guest.call::<()>("shout", ()).unwrap();
        assert_eq!(*out.0.lock().unwrap(), expected.as_bytes());
    }
    assert_eq!(*err.0.lock().unwrap(), b"ee");
    let setting = (
        vec![("K".into(), "v".into())],
        "name".into(),
        vec!["x".into()],
    );
    assert_eq!(guest.call::<Setting>("setting", ()).unwrap(), setting);
    assert!(guest.call::<i64>("time", ()).unwrap() > 0);
}

#[test]
fn a_writer_that_panics_is_an_error() {
    struct Broken;
    impl Write for Broken {
        fn write(&mut self, _: &[u8]) -> std::io::Result<usize> {
            panic!("broken")
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let mut guest = haskell(SOURCE).instance().stdout(Broken).build().unwrap();
    fails!(guest.call::<()>("greet", ()), Error::Output(_));
}

#[test]
fn a_folder_is_granted_and_nothing_beside_it() {
    let root = tempfile::tempdir().unwrap();
    let path = |name: &str| root.path().join(name);
    std::fs::create_dir(path("in")).unwrap();
    std::fs::write(path("inner"), "secret").unwrap();
    for (link, target) in [("in/link", "inner"), ("in/up", ""), ("in/dangling", "made")] {
        std::os::unix::fs::symlink(path(target), path(link)).unwrap();
    }
    let mut guest = haskell(SOURCE)
        .instance()
        .allow_folder(path("in"))
        .build()
        .unwrap();
    guest.call::<()>("save", (path("in/a"),)).unwrap();
    guest
        .call::<()>("move", (path("in/a"), path("in/b")))
        .unwrap();
    assert_eq!(
        guest.call::<String>("load", (path("in/../in/b"),)).unwrap(),
        "new"
    );
    assert_eq!(guest.call::<i64>("list", (path("in"),)).unwrap(), 4);
    fails!(
        guest.call::<String>("load", (path("in/none"),)),
        Error::Exception(_),
        "does not exist"
    );
    for name in [
        "inner",
        "absent",
        "in/../inner",
        "in/link",
        "in/up/inner",
        "in/up/made",
        "in/dangling",
        "in/dangling/",
    ] {
        fails!(
            guest.call::<String>("load", (path(name),)),
            Error::Exception(_),
            "permission denied"
        );
        fails!(
            guest.call::<()>("save", (path(name),)),
            Error::Exception(_),
            "permission denied"
        );
        fails!(
            guest.call::<()>("move", (path("in/b"), path(name))),
            Error::Exception(_),
            "permission denied"
        );
    }
    fails!(
        guest.call::<()>("enter", (path("in"),)),
        Error::Exception(_),
        "permission denied"
    );
    assert_eq!(std::fs::read_dir(root.path()).unwrap().count(), 2);
}

#[test]
fn source_in_memory_reads_files_only_from_an_included_folder() {
    let folder = tempfile::tempdir().unwrap();
    let header = folder.path().join("n.h");
    std::fs::write(&header, "n = 1 :: Int\n").unwrap();
    std::fs::write(
        folder.path().join("Other.hs"),
        "module Other where\nm = 2 :: Int\n",
    )
    .unwrap();
    let including = format!("{{-# LANGUAGE CPP #-}}\n#include {header:?}\n");
    let importing = "module A (m) where\nimport Other\n";
    fails!(
        Engine::new().compile_haskell("A.hs", &including),
        Error::Compile(_),
        "may not `#include`"
    );
    fails!(
        Engine::new().compile_haskell("A.hs", importing),
        Error::Compile(_),
        "A.hs:2:8"
    );
    let module = Engine::new()
        .include(folder.path())
        .compile_haskell("A.hs", importing)
        .unwrap();
    assert_eq!(
        module.instantiate().unwrap().call::<i64>("m", ()).unwrap(),
        2
    );
}

#[test]
fn compiling_reads_nothing_outside_the_included_folders() {
    let root = tempfile::tempdir().unwrap();
    let path = |name: &str| root.path().join(name);
    for folder in ["granted", "other", "private"] {
        std::fs::create_dir(path(folder)).unwrap();
    }
    for (name, text) in [
        ("other/n.h", "n = 1 :: Int\n"),
        ("private/n.h", "n = 2 :: Int\n"),
        ("private/Secret.hs", "module Secret where\n"),
    ] {
        std::fs::write(path(name), text).unwrap();
    }
    for (link, target) in [
        ("granted/inside.h", "other/n.h"),
        ("granted/outside.h", "private/n.h"),
        ("granted/Secret.hs", "private/Secret.hs"),
        ("granted/Out", "private"),
    ] {
        std::os::unix::fs::symlink(path(target), path(link)).unwrap();
    }
    let engine = (Engine::new().include(path("granted"))).include(path("other"));
    let including = |name: &str| format!("{{-# LANGUAGE CPP #-}}\n#include {name:?}\n");
    for name in ["inside.h", "../other/n.h"] {
        let module = engine.compile_haskell("A.hs", &including(name)).unwrap();
        let n = module.instantiate().unwrap().call::<i64>("n", ());
        assert_eq!(n.unwrap(), 1);
    }
    let (absolute, beside) = (path("private/n.h"), path("private/A.hs"));
    for name in [
        absolute.to_str().unwrap(),
        "../private/n.h",
        "../private/absent.h",
        "../private/../other/n.h",
        "outside.h",
        "Out/n.h",
        "Secret.hs",
    ] {
        const REFUSAL: &str = "no included folder has such a file";
        let named = engine.compile_haskell(beside.to_str().unwrap(), &including(name));
        fails!(named, Error::Compile(_), REFUSAL);
        std::fs::write(path("granted/A.hs"), including(name)).unwrap();
        let loaded = Engine::new().load(path("granted/A.hs"));
        fails!(loaded, Error::Compile(_), REFUSAL);
    }
    for name in ["Secret", "Out.Secret", "Out.Secrat"] {
        let imported = engine.compile_haskell("A.hs", &format!("import {name}"));
        let message = imported.err().unwrap().to_string();
        assert!(message.contains("cannot find module"), "{message}");
        assert!(!message.contains("did you mean `Out."), "{message}");
    }
}

#[test]
fn a_whole_program_runs_with_host_functions() {
    let folder = tempfile::tempdir().unwrap();
    let (path, out) = (folder.path().join("Main.hs"), Shared::default());
    let source = "import System.Exit\nforeign import host status :: IO Int\nmain = putStr \"x\" >> status >>= exitWith . ExitFailure";
    std::fs::write(&path, source).unwrap();
    let module = Engine::new().load_program(&path).unwrap();
    let guest = module
        .instance()
        .function("status", || 9)
        .stdout(out.clone())
        .build()
        .unwrap();
    assert_eq!(
        (guest.run().unwrap(), &out.0.lock().unwrap()[..]),
        (9, &b"x"[..])
    );
    fails!(
        haskell(SOURCE).instantiate().unwrap().run(),
        Error::Usage(_),
        "no entry"
    );
}

const SYSTEM: &str = r#"
import Data.Time
import System.Directory
import System.Posix
import System.Process
run :: String -> IO String
run word = readProcess "/bin/echo" [word] ""
pipe, probe, own :: IO ()
pipe = () <$ createPipe
probe = getProcessID >>= signalProcess nullSignal
own = () <$ getRealUserID
link, hardLink :: FilePath -> FilePath -> IO ()
link = createFileLink
hardLink = createLink
chmod :: FilePath -> Int -> IO ()
chmod path = setFileMode path . fromIntegral
size :: FilePath -> IO Int
size path = fromIntegral . fileSize <$> getFileStatus path
zone :: IO Int
zone = timeZoneMinutes <$> getTimeZone (UTCTime (fromGregorian 2000 1 1) 0)
"#;

#[test]
fn only_allow_all_grants_processes() {
    let (module, folder) = (haskell(SYSTEM), tempfile::tempdir().unwrap());
    let builder = module
        .instance()
        .inherit_streams()
        .allow_folder(folder.path());
    let mut guest = builder.build().unwrap();
    fails!(
        guest.call::<String>("run", ("a",)),
        Error::Exception(_),
        "permission denied"
    );
    for name in ["pipe", "probe", "own"] {
        fails!(
            guest.call::<()>(name, ()),
            Error::Exception(_),
            "permission denied"
        );
    }
    assert!(matches!(
        guest.call::<i64>("zone", ()),
        Err(Error::Denied(_))
    ));
    let mut trusted = module
        .instance()
        .allow_all()
        .env("TZ", "AAA-2")
        .build()
        .unwrap();
    assert_eq!(
        trusted.call::<String>("run", ("$HOME",)).unwrap(),
        "$HOME\n"
    );
    trusted.call::<()>("probe", ()).unwrap();
    assert_eq!(trusted.call::<i64>("zone", ()).unwrap(), 120);
}

#[test]
fn metadata_stays_within_a_granted_folder() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::create_dir(path("in")).unwrap();
    for name in ["in/a", "outside"] {
        std::fs::write(path(name), "old").unwrap();
    }
    let mut guest = haskell(SYSTEM)
        .instance()
        .allow_folder(path("in"))
        .build()
        .unwrap();
    guest.call::<()>("chmod", (path("in/a"), 0o600)).unwrap();
    guest
        .call::<()>("hardLink", (path("in/a"), path("in/b")))
        .unwrap();
    assert_eq!(guest.call::<i64>("size", (path("in/b"),)).unwrap(), 3);
    for refused in [
        guest.call::<i64>("size", (path("outside"),)).map(drop),
        guest.call("chmod", (path("outside"), 0o600)),
        guest.call("chmod", (path("in/a"), 0o4700)),
        guest.call("hardLink", (path("outside"), path("in/c"))),
        guest.call("link", (path("in/a"), path("in/c"))),
    ] {
        fails!(refused, Error::Exception(_), "permission denied");
    }
}
