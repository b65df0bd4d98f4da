//! Scripts with packages, and where those come from. Every download is from a server of the test's own.

use crate::harness::{Scratch, files};
use crate::projects::tree;
use flate2::{Compression, write::GzEncoder};
use std::io::{self, Read};
use tar::{EntryType, Header};

/// An entry of an archive: its kind, its path, and its contents or its target.
type Entry<'a> = (EntryType, &'a str, &'a str);

/// It checks nothing of the entries. One named `zeros` has that many megabytes of them.
fn archive(entries: &[Entry]) -> Vec<u8> {
    let mut builder = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::fast()));
    for &(kind, path, text) in entries {
        let mut header = Header::new_old();
        header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
        header.set_entry_type(kind);
        let (contents, zeros) = match kind {
            EntryType::Regular if path.ends_with("zeros") => {
                ("", text.parse::<u64>().unwrap() << 20)
            }
            EntryType::Regular => (text, 0),
            _ => {
                header.set_link_name_literal(text).unwrap();
                ("", 0)
            }
        };
        header.set_size(contents.len() as u64 + zeros);
        header.set_cksum();
        builder
            .append(
                &header,
                contents.as_bytes().chain(io::repeat(0).take(zeros)),
            )
            .unwrap();
    }
    builder.into_inner().unwrap().finish().unwrap()
}

/// A package whose module `Greet` has its version, with more entries.
fn greet(version: &str, more: &[Entry]) -> Vec<u8> {
    let [cabal, module] = ["greet.cabal", "src/Greet.hs"].map(|it| format!("greet-{version}/{it}"));
    let description = format!(
        "name: greet\nversion: {version}\nlibrary\n hs-source-dirs: src\n exposed-modules: Greet Broken"
    );
    let source = format!("module Greet where\nhello = {version:?}\nboom = error \"boom\" :: ()");
    let own = [
        (EntryType::Regular, &*cabal, &*description),
        (EntryType::Regular, &*module, &*source),
    ];
    archive(&[&own, more].concat())
}

const HELLO: &str = "import Greet\nmain = putStrLn hello\n";

/// It has a cache, and so a store.
fn script(text: &str) -> Scratch {
    let scratch = Scratch::with("Main.hs", text);
    std::fs::create_dir(scratch.path("cache")).unwrap();
    scratch
}

fn stored(scratch: &Scratch) -> usize {
    scratch
        .path("cache/packages")
        .read_dir()
        .map_or(0, Iterator::count)
}

#[test]
fn a_header_or_an_option_names_packages_and_versions() {
    let scratch = script(HELLO);
    for version in ["1.0", "1.10", "2"] {
        scratch.write(
            &format!("packages/greet-{version}.tar.gz"),
            greet(version, &[]),
        );
    }
    scratch.write(
        "mine/greet.cabal",
        "name: greet\nversion: 7\nlibrary\n exposed-modules: Greet",
    );
    scratch.write("mine/Greet.hs", "module Greet where\nhello = \"mine\"");
    scratch.run("run Main.hs").fails(1, "`--package NAME`");
    for (option, expected) in [
        ("greet", "2\n"),
        ("greet-1.0", "1.0\n"),
        ("./mine", "mine\n"),
    ] {
        scratch
            .run(&format!("run --package {option} Main.hs"))
            .prints(expected);
    }
    (scratch.run_with(
        ["eval", "--package", "greet", "import Greet", "hello"],
        None,
    ))
    .prints("\"2\"\n");
    for (header, expected) in [
        ("{- cabal:\nbuild-depends: base,\n  greet < 2\n-}", "1.10\n"),
        ("{- cabal:\n  build-depends: greet ==1.0\n-}", "1.0\n"),
        (
            "{- cabal:\nbuild-depends: greet\n-}\n{- project:\nconstraints: greet ==1.0\n-}",
            "1.0\n",
        ),
        (
            "{- cabal:\nbuild-depends: greet\n-}\n{- project:\npackages: mine\n-}",
            "mine\n",
        ),
        ("-- stack script --resolver lts-22.0 --package greet", "2\n"),
        (
            "{- stack script\n --package greet --extra-dep greet-1.10\n-}",
            "1.10\n",
        ),
    ] {
        scratch.write(
            "Main.hs",
            format!("#!/usr/bin/env lazyvm\n{header}\n{HELLO}"),
        );
        scratch.run("Main.hs").prints(expected);
    }
}

#[test]
fn what_is_reached_is_compiled_once_for_every_project() {
    let scratch = script("import Greet\nmain = print boom");
    scratch.write("packages/greet-1.tar.gz", greet("1", &[]));
    scratch.write("elsewhere/Other.hs", HELLO);
    let compiled = |file: &str| {
        let run = scratch.run(&format!("run --package greet --stats-json stats {file}"));
        let stats: serde_json::Value = serde_json::from_slice(&scratch.read("stats")).unwrap();
        (stats["modules_compiled"].as_u64().unwrap(), run)
    };
    let (count, run) = compiled("Main.hs");
    assert_eq!(count, 2);
    run.fails(1, "called at greet-1/src/Greet.hs:3:8");
    // The store's sources are not even read again.
    for source in files(&scratch.path("cache/packages"))
        .iter()
        .filter(|it| it.ends_with("Greet.hs"))
    {
        std::fs::write(source, "spoilt").unwrap();
    }
    assert_eq!(compiled("Main.hs").0, 0);
    assert_eq!(compiled("elsewhere/Other.hs").0, 1);
    scratch.run("packages --clear").prints(&format!(
        "removed 1 from {}\n",
        scratch.path("cache/packages").display()
    ));
    assert_eq!(stored(&scratch), 0);
}

#[test]
fn with_no_store_a_package_still_runs() {
    let scratch = Scratch::with("Main.hs", HELLO);
    scratch.write("packages/greet-1.tar.gz", greet("1", &[]));
    scratch.write("temporary/kept", "");
    let mut command = scratch.command();
    let command = command.args(["run", "--package", "greet", "Main.hs"]);
    assert_eq!(
        command
            .env("TMPDIR", scratch.path("temporary"))
            .output()
            .unwrap()
            .stdout,
        b"1\n"
    );
    assert_eq!(scratch.path("temporary").read_dir().unwrap().count(), 1);
}

#[test]
fn imports_alone_lead_to_the_snapshot() {
    let scratch = script("import Data.List.Split\nmain = pure ()");
    let run = scratch.run("run Main.hs");
    run.fails(1, "cannot get the package `split-0.2.5`: lazyvm is offline");
    run.fails(
        1,
        "put split-0.2.5.tar.gz in a folder, and name that in LAZYVM_PACKAGES",
    );
    scratch.write("Main.hs", "import Data.List.Spilt\nmain = pure ()");
    scratch
        .run("run Main.hs")
        .fails(1, "did you mean `Data.List.Split`?");
    scratch.write(
        "Main.hs",
        "{- cabal:\nbuild-depends: base\n-}\nimport Data.List.Split",
    );
    scratch
        .run("run Main.hs")
        .fails(1, "add `split` to `build-depends` at Main.hs:1:1");
    scratch.write(
        "Main.hs",
        "{- cabal:\nbuild-depends: no-such\n-}\nmain = pure ()",
    );
    scratch
        .run("run Main.hs")
        .fails(1, "cannot get the package `no-such`");
}

#[test]
fn a_bound_that_the_snapshot_misses_is_a_warning() {
    let scratch = script("{- cabal:\nbuild-depends: base <4.16, split ==0.2.3\n-}\nmain = print 1");
    let run = scratch.run("run Main.hs");
    run.prints("1\n");
    run.fails(
        0,
        "Main.hs:2:1: warning: this asks for `split ==0.2.3`, but lazyvm uses split-0.2.5",
    );
    run.fails(0, "`--package split-0.2.3`");
    run.fails(0, "`base <4.16`, but lazyvm uses base-4.18");
}

#[test]
fn a_bad_archive_is_refused_and_leaves_the_store_as_it_was() {
    use EntryType::{Fifo, Link, Regular, Symlink};
    let (scratch, whole) = (script(HELLO), greet("1", &[]));
    for (bytes, cause) in [
        (
            greet("1", &[(Regular, "greet-1/../../../out", "")]),
            "leaves the package's folder",
        ),
        (
            greet("1", &[(Regular, scratch.path("out").to_str().unwrap(), "")]),
            "leaves the package's folder",
        ),
        (
            greet("1", &[(Regular, "other/out", "")]),
            "leaves the package's folder",
        ),
        (
            greet("1", &[(Symlink, "greet-1/src/up", "../..")]),
            "the link `src/up` to `../..` leaves",
        ),
        (
            greet(
                "1",
                &[(
                    Symlink,
                    "greet-1/up",
                    scratch.path("Main.hs").to_str().unwrap(),
                )],
            ),
            "the link `up`",
        ),
        (
            greet("1", &[(Link, "greet-1/up", "../Main.hs")]),
            "leaves the package's folder",
        ),
        (
            greet("1", &[(Fifo, "greet-1/pipe", "x")]),
            "is not a plain file",
        ),
        (
            greet("1", &[(Regular, "greet-1/zeros", "128")]),
            "more than the limit of 128 MB",
        ),
        (greet("2", &[]), "it holds greet-2"),
        (whole[..whole.len() / 2].to_vec(), "cut short"),
        (whole[..whole.len() - 1].to_vec(), "cut short"),
        (b"<html>not an archive</html>".to_vec(), "gzip"),
    ] {
        scratch.write("packages/greet-1.tar.gz", bytes);
        let run = scratch.run("run --package greet Main.hs");
        run.fails(1, "greet-1.tar.gz is refused as the package `greet-1`");
        run.fails(1, cause);
        assert!(stored(&scratch) == 0 && !scratch.path("out").exists());
    }
    let links = [
        (Symlink, "greet-1/a", "src"),
        (Symlink, "greet-1/src/loop", ".."),
        (Regular, "greet-1/zeros", "127"),
    ];
    scratch.write("packages/greet-1.tar.gz", greet("1", &links));
    scratch.run("run --package greet Main.hs").prints("1\n");
    assert!(
        files(&scratch.path("cache/packages"))
            .iter()
            .any(|it| it.ends_with("a/Greet.hs"))
    );
}

#[test]
fn a_package_of_the_snapshot_must_have_its_hash() {
    let description = "name: split\nversion: 0.2.5\nlibrary\n exposed-modules: Data.List.Split";
    let (packed, unpacked) = (
        script("import Data.List.Split"),
        script("import Data.List.Split"),
    );
    let entry = (EntryType::Regular, "split-0.2.5/split.cabal", description);
    packed.write("packages/split-0.2.5.tar.gz", archive(&[entry]));
    unpacked.write("packages/split-0.2.5/split.cabal", description);
    for scratch in [packed, unpacked] {
        scratch.run("run Main.hs").fails(1, "but the snapshot has");
        assert_eq!(stored(&scratch), 0);
    }
}

#[test]
fn what_needs_more_than_haskell_is_refused_with_its_chain() {
    let scratch = tree(
        "
== Main.hs
import Middle
main = print deep
== packages/middle-1/middle.cabal
name: middle
version: 1
library
  exposed-modules: Middle
  build-depends: base, deep
== packages/middle-1/Middle.hs
module Middle (deep) where
import Deep
== packages/deep-1/Hsc/Deep.hsc
module Deep where
#include <netdb.h>
== packages/deep-1/Deep.hs
module Deep where
foreign import ccall \"deep_thought\" deep :: Int",
    );
    for (top, fields, need) in [
        (
            "build-type: Custom",
            "",
            "`deep-1`, which needs a custom `Setup`",
        ),
        (
            "",
            "c-sources: deep.c",
            "`deep-1`, which needs a C compiler, for the function `deep_thought`",
        ),
        (
            "",
            "hs-source-dirs: Hsc",
            "`deep-1`, which needs a C compiler for Hsc/Deep.hsc",
        ),
        (
            "",
            "hs-source-dirs: ../..",
            "`../..` leaves the package's folder",
        ),
        ("", "build-depends: ghc", "`ghc`, which needs GHC itself"),
        ("", "build-depends: middle", "in a cycle"),
    ] {
        let library = "library\n exposed-modules: Deep\n default-language: Haskell2010";
        scratch.write(
            "packages/deep-1/deep.cabal",
            format!("name: deep\nversion: 1\n{top}\n{library}\n {fields}"),
        );
        let run = scratch.run("run --package middle Main.hs");
        run.fails(1, need);
        run.fails(1, "Main.hs -> middle -> deep");
    }
}

#[test]
fn runs_may_share_the_store_and_be_killed() {
    let scratch = script(HELLO);
    let names = Vec::from_iter((0..400).map(|it| format!("greet-1/{it}")));
    let entries = Vec::from_iter(
        names
            .iter()
            .map(|it| (EntryType::Regular, it.as_str(), "text")),
    );
    scratch.write("packages/greet-1.tar.gz", greet("1", &entries));
    let start = || {
        let mut command = scratch.command();
        command
            .args(["run", "--package", "greet", "Main.hs"])
            .stdout(std::process::Stdio::piped())
            .spawn()
            .unwrap()
    };
    let mut killed = start();
    while stored(&scratch) == 0 {
        std::thread::yield_now();
    }
    killed.kill().unwrap();
    killed.wait().unwrap();
    for run in [(); 4].map(|()| start()) {
        assert_eq!(run.wait_with_output().unwrap().stdout, b"1\n");
    }
    let whole = files(&scratch.path("cache/packages"));
    assert_eq!(
        whole
            .iter()
            .filter(|it| !it.to_str().unwrap().contains(".partial-"))
            .count(),
        402
    );
}

#[cfg(feature = "download")]
mod downloads {
    use super::*;
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;
    use std::sync::mpsc::{Receiver, channel};

    /// Serves each path's bytes, less as many as are said to be cut. Yields its URL and the paths asked for.
    fn serve(pages: Vec<(&'static str, Vec<u8>, usize)>) -> (String, Receiver<String>) {
        let (listener, (sender, asked)) = (TcpListener::bind("127.0.0.1:0").unwrap(), channel());
        let url = format!("http://{}", listener.local_addr().unwrap());
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let head = Vec::from_iter(lines.take_while(|it| !it.is_empty()));
                let path = head[0].split(' ').nth(1).unwrap();
                _ = sender.send(path.to_owned());
                let page = pages.iter().find(|it| it.0 == path);
                let (status, body, cut) =
                    page.map_or(("404 Not Found", &[][..], 0), |it| ("200 OK", &it.1, it.2));
                let head = format!(
                    "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n",
                    body.len()
                );
                _ = stream.write_all(&[head.as_bytes(), &body[..body.len() - cut]].concat());
            }
        });
        (url, asked)
    }

    /// The output, and then the errors.
    fn online(scratch: &Scratch, url: &str, options: &str) -> String {
        let mut command = scratch.command();
        for name in ["ALL_PROXY", "HTTP_PROXY", "HTTPS_PROXY"] {
            command.env_remove(name).env_remove(name.to_lowercase());
        }
        command
            .env_remove("LAZYVM_OFFLINE")
            .env("LAZYVM_REGISTRY", url);
        let output = command
            .arg("run")
            .args(options.split_whitespace())
            .arg("Main.hs")
            .output()
            .unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    }

    #[test]
    fn a_package_is_downloaded_once() {
        let (url, asked) = serve(vec![
            (
                "/package/greet/preferred",
                br#"{"normal-version":["2","1"],"deprecated-version":["3"]}"#.to_vec(),
                0,
            ),
            ("/package/greet-2/greet-2.tar.gz", greet("2", &[]), 0),
            ("/package/greet-1.tar.gz", greet("1", &[]), 0),
        ]);
        let scratch = script(HELLO);
        assert!(online(&scratch, &url, "--offline --package greet").contains("lazyvm is offline"));
        assert_eq!(asked.try_iter().count(), 0);
        assert_eq!(
            online(&scratch, &url, "--package greet"),
            "2\nlazyvm: downloading greet-2\n"
        );
        assert_eq!(online(&scratch, &url, "--package greet"), "2\n");
        assert_eq!(asked.try_iter().count(), 2);
        assert!(online(&scratch, &url, "--package greet-1").starts_with("1\n"));
        assert!(online(&scratch, &url, "--package greet-4").contains("does not have it"));
        scratch.run("run --package greet-1 Main.hs").prints("1\n");
    }

    #[test]
    fn a_bad_download_leaves_the_store_as_it_was() {
        let (url, _) = serve(vec![
            ("/package/greet-1/greet-1.tar.gz", greet("1", &[]), 10),
            (
                "/package/split-0.2.5/split-0.2.5.tar.gz",
                greet("1", &[]),
                0,
            ),
        ]);
        let scratch = script("import Data.List.Split");
        assert!(online(&scratch, &url, "--package greet-1").contains("failed"));
        assert!(online(&scratch, &url, "").contains("but the snapshot has"));
        assert_eq!(stored(&scratch), 0);
    }
}
