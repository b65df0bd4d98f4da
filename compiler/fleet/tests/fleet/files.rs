//! Files as people save them.

use lazyvm_fleet::{parse_file, print};

const CLEAN: &str = "; A comment.
const text = \"a ; b\"
entry fn main(x) {
  y = eval x ; Another.
  (eval y)(text)
}
";

fn read(bytes: impl AsRef<[u8]>) -> String {
    print(&parse_file("f.fleet", bytes.as_ref(), true).unwrap_or_else(|error| panic!("{error}")))
}

fn error(bytes: impl AsRef<[u8]>) -> String {
    let error = parse_file("f.fleet", bytes.as_ref(), true).unwrap_err();
    format!("{}:{}: {}", error.line, error.column, error.cause)
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_program() {
    for text in [
        format!("\u{feff}{CLEAN}"),
        format!("\u{feff}#!/usr/bin/env -S lazyvm run\r\n{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replacen('\n', "\r\n", 3),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace("  ", "\t"),
        CLEAN.trim_end().into(),
        format!("{CLEAN}; No end"),
        CLEAN.replace('y', "größe").replace("entrgröße", "entry"),
        CLEAN.replace("y)", "λ₁)").replace("y =", "λ₁ ="),
        CLEAN
            .replace("y)", "e\u{301})")
            .replace("y =", "e\u{301} ="),
    ] {
        assert_eq!(read(&text), read(CLEAN), "{text:?}");
    }
}

#[test]
fn a_name_means_the_same_with_and_without_backquotes() {
    let text = "entry fn 主(x) { loop a() { jump é() } and é() { `主`(x) }  jump a() }";
    assert_eq!(read(text), read(read(text)));
}

#[test]
fn stray_bytes_are_accepted_only_in_comments() {
    assert_eq!(read(latin1(&CLEAN.replace("Another", "Café"))), read(CLEAN));
    assert_eq!(read(latin1(&format!("#!/é\n{CLEAN}"))), read(CLEAN));
    let cause = "this is not valid UTF-8; save the file as UTF-8";
    let changed = |from, to| error(latin1(&CLEAN.replace(from, to)));
    assert_eq!(changed("; b", "; é"), format!("2:19: {cause}"));
    assert_eq!(changed("y =", "y'é ="), format!("4:5: {cause}"));
    assert!(read(CLEAN.replace("; b", "\u{ffff}")).contains("\\u{ffff}"));
}

#[test]
fn utf_16_is_named() {
    for text in [CLEAN.into(), format!("\u{feff}{CLEAN}")] {
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(unit).collect();
            assert!(error(bytes).contains("UTF-16"));
        }
    }
}
