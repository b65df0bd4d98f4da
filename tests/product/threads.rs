//! Threads and files, where a case cannot show it: slow pipes, modes, and limits of the process.

use crate::harness::{Scratch, check_all};
use lazyvm_hsgen::threads::Trial;
use std::collections::HashSet;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Stdio};

const IMPORTS: &str = "import Control.Concurrent
import Control.Exception
import Control.Monad
import qualified Data.ByteString.Char8 as B
import qualified Data.Text.IO as T
import System.Directory
import System.IO
import System.Timeout
";

fn program(main: &str) -> Scratch {
    Scratch::with("Main.hs", format!("{IMPORTS}{main}"))
}

/// Starts it on pipes, and waits for the first line of its error stream.
fn start(scratch: &Scratch, expected: &str) -> Child {
    let mut child = (scratch
        .command()
        .args(["run", "--timeout", "60", "Main.hs"]))
    .stdin(Stdio::piped())
    .stdout(Stdio::piped())
    .stderr(Stdio::piped())
    .spawn()
    .unwrap();
    child.stdin.as_mut().unwrap().write_all(b"par").unwrap();
    let mut line = String::new();
    let mut errors = BufReader::new(child.stderr.as_mut().unwrap());
    errors.read_line(&mut line).unwrap();
    assert_eq!(line.trim_end(), expected);
    child
}

fn rest_of(mut child: Child, input: &[u8]) -> String {
    _ = child.stdin.take().unwrap().write_all(input);
    let mut output = String::new();
    let mut stdout = child.stdout.take().unwrap();
    stdout.read_to_string(&mut output).unwrap();
    assert!(child.wait().unwrap().success());
    output
}

#[test]
fn a_read_that_times_out_loses_no_input() {
    let scratch = program(
        "main = do
  hWaitForInput stdin (-1)
  lines <- mapM (timeout 10000) [void getLine, void T.getLine]
  lazy <- getContents
  all <- timeout 10000 (evaluate (length lazy))
  hPrint stderr (lines, all)
  putStr lazy",
    );
    let child = start(&scratch, "([Nothing,Nothing],Nothing)");
    assert_eq!(rest_of(child, b"tial\n"), "partial\n");
}

#[test]
fn writes_that_wait_stop_no_other_thread_and_are_not_mixed() {
    let scratch = program(
        "main = do
  done <- newEmptyMVar
  forM_ \"abc\" $ \\c -> forkIO (B.putStr (B.replicate 400000 c) >> putMVar done ())
  yield >> timeout 10000 (B.putStr (B.pack \"never\")) >>= hPrint stderr
  replicateM_ 3 (takeMVar done)",
    );
    let mut output = rest_of(start(&scratch, "Nothing"), b"").into_bytes();
    assert_eq!(output.len(), 1_200_000);
    output.dedup();
    output.sort_unstable();
    assert_eq!(output, b"abc");
}

#[test]
fn threads_talk_through_a_named_pipe() {
    let scratch = program(
        "main = do
  timeout 10000 (openFile \"pipe\" WriteMode) >>= print
  forkIO (writeFile \"pipe\" (replicate 200000 'x'))
  threadDelay 1000 >> readFile \"pipe\" >>= print . length",
    );
    let output = scratch.shell("mkfifo pipe && lazyvm run --timeout 60 Main.hs");
    assert_eq!(output, "Nothing\n200000\n");
}

#[test]
fn files_keep_their_modes_names_and_locks() {
    let scratch = program(
        "main = do
  (path, h) <- openTempFile \".\" \"t\"
  hClose h >> renameFile path \"temporary\" >> copyFile \"script\" \"copy\"
  listDirectory \"odd\" >>= filterM (doesFileExist . (\"odd/\" ++)) >>= print . length
  text <- readFile \"script\"
  try (writeFile \"link\" \"\") >>= either (\\e -> print (e :: IOException)) return
  putStr text",
    );
    scratch.write("script", "text");
    std::fs::hard_link(scratch.path("script"), scratch.path("link")).unwrap();
    std::fs::set_permissions(scratch.path("script"), PermissionsExt::from_mode(0o751)).unwrap();
    std::fs::create_dir(scratch.path("odd")).unwrap();
    let names: [&[u8]; 6] = [
        b"\xe9\xa9",
        b"\xc3\xa9\xa9",
        b"\xc0\xaf",
        b"\xed\xb2\x80",
        b"\xf4\x90\x80\x80",
        b"\xf0\x9f\x98\x80",
    ];
    for name in names.map(std::ffi::OsStr::from_bytes) {
        std::fs::write(scratch.path("odd").join(name), "").unwrap();
    }
    (scratch.run("run Main.hs")).prints("6\nlink: openFile: resource busy (file is locked)\ntext");
    let mode = |name| scratch.path(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!(["temporary", "copy"].map(mode), [0o600, 0o751]);
}

#[test]
fn running_out_of_descriptors_collects_first() {
    let scratch = program(
        "main = replicateM_ 300 (openFile \"Main.hs\" ReadMode >> listDirectory \".\") >> print 0",
    );
    assert_eq!(scratch.shell("ulimit -n 20; lazyvm run Main.hs"), "0\n");
}

#[test]
fn buffers_count_against_the_heap() {
    let scratch = program(
        "main = replicateM 900 (openFile \"Main.hs\" ReadMode >>= \\h -> h <$ hGetChar h) >>= mapM_ hClose",
    );
    scratch.run("run --max-heap 32m Main.hs").prints("");
    (scratch.run("run --max-heap 4m Main.hs")).fails(251, "heap exhausted");
}

#[test]
fn a_waiting_thread_takes_under_two_kilobytes() {
    let scratch = program(
        "main = do
  gate <- newEmptyMVar
  replicateM_ 20000 (forkIO (readMVar gate))
  yield >> putMVar gate () >> yield >> print 0",
    );
    scratch.run("run --max-heap 40m Main.hs").prints("0\n");
}

#[test]
fn closing_stdout_ends_the_pipe() {
    let scratch =
        program("main = putStr \"all\" >> hClose stdout >> hPutStrLn stderr \"closed\" >> getLine");
    let mut child = start(&scratch, "closed");
    let mut output = String::new();
    (child.stdout.as_mut().unwrap().read_to_string(&mut output)).unwrap();
    assert_eq!((&*output, child.try_wait().unwrap()), ("all", None));
    assert_eq!(rest_of(child, b"\n"), "");
}

#[test]
fn a_seed_decides_the_schedule_and_timers_take_no_time() {
    let scratch = program(
        "main = do
  done <- newEmptyMVar
  forM_ \"abc\" $ \\name -> forkIO (replicateM_ 20 (putChar name) >> threadDelay 3600000000 >> putMVar done ())
  replicateM_ 3 (takeMVar done)",
    );
    let orders = [1, 1, 2, 3].map(|seed| {
        let run = scratch.run(&format!("run --timeout 60 --schedule {seed} Main.hs"));
        assert_eq!((run.status, run.text().len()), (0, 60), "{run:?}");
        run.text().to_owned()
    });
    assert_eq!(orders[0], orders[1]);
    assert!(
        orders[1] != orders[2] && orders[2] != orders[3],
        "{orders:?}"
    );
}

#[test]
fn a_thread_that_is_about_to_get_an_exception_is_not_found_deadlocked() {
    let scratch = program(
        "import System.Mem
main = do
  _ <- forkIO (forever (performGC >> yield))
  done <- newEmptyMVar
  _ <- forkIO (replicateM 300 (timeout 5 (newEmptyMVar >>= takeMVar)) >>= putMVar done . all (== (Nothing :: Maybe ())))
  takeMVar done >>= print",
    );
    for flags in ["-O0 --tier interp", "--tier auto", "--tier opt"] {
        (scratch.run(&format!("run {flags} --schedule 1 Main.hs"))).prints("True\n");
    }
}

#[test]
fn generated_programs_keep_their_invariants_under_many_schedules() {
    check_all((0..6).collect(), |seed| {
        let trial = Trial::new(env!("CARGO_BIN_EXE_lazyvm").as_ref(), seed).unwrap();
        let runs = (0..60).map(|schedule| trial.run(schedule).unwrap());
        match runs.collect::<Result<HashSet<String>, String>>() {
            Ok(orders) if orders.len() > 1 => None,
            Ok(_) => Some(format!("seed {seed} has only one order of events")),
            Err(finding) => Some(format!("seed {seed}, {finding}")),
        }
    });
}

#[test]
fn released_bytecode_still_has_threads_transactions_and_files() {
    let scratch = Scratch::with("old.bc", include_bytes!("../fixtures/threads1.bc"));
    for tier in ["auto", "interp", "baseline", "opt"] {
        (scratch.run(&format!("run --tier {tier} old.bc"))).prints("1\n2\n3\n4\nNothing\n");
    }
}
