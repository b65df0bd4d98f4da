//! The built-in C preprocessor.

use lazyvm_syntax::ParseOptions;

use crate::{check, check_error, refused};

#[test]
fn macros_expand_outside_strings() {
    check(
        "CPP",
        "#define N 3\n#define SQ(x) (x*x)\na = f SQ(SQ(N)) \"N\" 'N' myN SQ",
        "a = (f ((3 `*` 3) `*` (3 `*` 3)) \"N\" Char(78) myN SQ)",
    );
    check(
        "CPP",
        "#define J(a,b) a/**/b\n#define R \\\n  R 1\na = J(x,y) /* c */ R\n#undef R\nb = R",
        "a = (xy R 1); b = R",
    );
    check(
        "",
        "{-# OPTIONS_GHC -cpp -DN=4 #-}\na = (N, __LINE__)",
        "a = (4, 2)",
    );
}

#[test]
fn conditions() {
    for (condition, holds) in [
        ("defined(A) && !defined B", true),
        ("A + 1 * 2 == 4 ? 0x10 >> 4 : 0", true),
        ("UNKNOWN", false),
        ("0 && 1 / 0", false),
        (
            "__GLASGOW_HASKELL__ >= 906 && MIN_VERSION_base(4,18,2) && MIN_VERSION_filepath(1,4,300)",
            true,
        ),
        (
            "MIN_VERSION_base(4,19,0) || MIN_VERSION_filepath(1,5,0)",
            false,
        ),
    ] {
        let source = format!(
            "#define A 2\n#if {condition}\nx = true\n#elif 1\nx = false\n#else\n#error no\n#endif"
        );
        check("CPP", &source, &format!("x = {holds}"));
    }
    check(
        "CPP",
        "#if 0\n#if (\n(\n#else\n(\n#endif\n#endif\n#ifndef A\n{-# LANGUAGE BinaryLiterals #-}\n#endif\nx = 0b1",
        "x = 1",
    );
}

#[test]
fn lines_keep_their_numbers() {
    check_error(
        "CPP",
        "#define F(a,b) \\\n a\nx = F(1,\n  2)\n/* a\n b */\ny = )",
        "7:5",
        "unexpected `)`",
    );
}

#[test]
fn bad_directives() {
    check_error("CPP", "x = 1\n#if 1\n", "2:1", "no `#endif`");
    check_error("CPP", "#endif", "1:1", "no `#if`");
    check_error("CPP", "#if 1 +\n#endif", "1:1", "incomplete");
    check_error("CPP", "#error too old", "1:1", "too old");
    check_error(
        "CPP",
        "#include \"absent.h\"",
        "1:1",
        "cannot include `absent.h`",
    );
    check_error("CPP", "#define F(a) a\nx = F(1, 2)", "2:5", "takes 1");
}

#[test]
fn included_text_keeps_its_own_positions() {
    let folder = env!("CARGO_TARGET_TMPDIR");
    std::fs::write(format!("{folder}/included.h"), "#define BAD )\na = BAD\n").unwrap();
    let source = b"{-# LANGUAGE CPP #-}\nx = 1\n#include \"included.h\"\nb = BAD";
    let errors = refused(lazyvm_syntax::parse(
        &format!("{folder}/M.hs"),
        source,
        ParseOptions::default(),
    ));
    assert!(
        errors[0].starts_with(&format!("{folder}/included.h:2:5:")),
        "{}",
        errors[0]
    );
    assert!(
        errors[1].starts_with(&format!("{folder}/M.hs:4:5:")),
        "{}",
        errors[1]
    );
}

#[test]
fn the_caller_supplies_macros_and_include_directories() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("headers");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("far.h"), "#define FAR 3\n").unwrap();
    let options = ParseOptions {
        defines: &["FLAG".into(), "SIZE=20".into()],
        include: &[folder],
        ..ParseOptions::default()
    };
    let source = b"{-# LANGUAGE CPP #-}\n#include \"far.h\"\nx = (FLAG, SIZE, FAR)";
    let parsed = lazyvm_syntax::parse("M.hs", source, options);
    let text = parsed.file.text();
    assert!(text.contains("x = (1, 20, 3)"), "{text}");
}
