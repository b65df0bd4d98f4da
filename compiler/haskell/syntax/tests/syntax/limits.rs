//! Deep, long and damaged input.

use std::path::Path;

use lazyvm_syntax::{MAX_NESTING, ParseOptions};

use crate::{accepted, check_error, parse, refused};

#[test]
fn nesting_is_accepted_up_to_its_limit() {
    let shapes: [fn(usize) -> String; 7] = [
        |n| format!("x = {}1{}", "(".repeat(n), ")".repeat(n)),
        |n| format!("x = 1{}", " + 1".repeat(n)),
        |n| format!("x = do {}a", "b<-a;".repeat(n)),
        |n| format!("x = {}1", "\\y -> ".repeat(n)),
        |n| format!("f {}x{} = 1", "[".repeat(n), "]".repeat(n)),
        |n| format!("x :: {}a", "a -> ".repeat(n)),
        |n| format!("x :: T{}", " a".repeat(n)),
    ];
    let test = move || {
        for shape in shapes {
            accepted(parse("", &shape(MAX_NESTING - 2)));
            let errors = refused(parse("", &shape(MAX_NESTING + 1)));
            assert!(
                errors.len() == 1
                    && errors[0].contains("limit of 150000")
                    && errors[0].len() < 1000
            );
        }
    };
    std::thread::Builder::new()
        .stack_size(1 << 30)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn length_is_not_depth() {
    let source = format!(
        "x = [{}0]\n{}",
        "1 + 1, ".repeat(MAX_NESTING + 1),
        "f 1 = a + b\n".repeat(MAX_NESTING + 1)
    );
    assert_eq!(accepted(parse("", &source)).bindings.iter().count(), 2);
}

#[test]
fn macro_expansion_is_bounded() {
    let chain: String = (0..300)
        .map(|n| format!("#define M{n} M{}\n", n + 1))
        .collect();
    check_error("CPP", &format!("{chain}x = M0"), "301:5", "limit of 200");
}

/// Cuts pieces out of real programs. Each result is a tree, or errors that render.
#[test]
fn damaged_programs_never_panic() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../tests/cases");
    let mut random = fastrand::Rng::with_seed(1);
    let mut paths: Vec<_> = ["language", "extensions"]
        .iter()
        .flat_map(|group| cases.join(group).read_dir().unwrap())
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension == "hs" || extension == "lhs")
    });
    paths.sort();
    assert!(!paths.is_empty());
    for path in paths {
        let (name, bytes) = (path.to_str().unwrap(), std::fs::read(&path).unwrap());
        accepted(lazyvm_syntax::parse(name, &bytes, ParseOptions::default()));
        for _ in 0..200 {
            let start = random.usize(..bytes.len());
            let longest = *random.choice(&[2, 20, bytes.len()]).unwrap();
            let end = bytes.len().min(start + random.usize(1..=longest));
            let parsed = lazyvm_syntax::parse(
                name,
                &[&bytes[..start], &bytes[end..]].concat(),
                ParseOptions::default(),
            );
            for error in parsed.module.err().unwrap_or_default() {
                assert!(error.render(&parsed.file).starts_with(name));
            }
        }
    }
}
