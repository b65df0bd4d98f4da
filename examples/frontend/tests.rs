use crate::{PROGRAMS, evaluate};

/// What `nix-instantiate --eval --strict` prints.
const OUTPUTS: [&str; 3] = [
    include_str!("programs/recursion.out"),
    include_str!("programs/lists.out"),
    include_str!("programs/attrsets.out"),
];

fn outcome(source: &str) -> String {
    evaluate("t.nix", source).map_or_else(|error| error.to_string(), |(text, _)| text)
}

#[test]
fn the_programs_give_what_nix_does_and_reach_tier_2() {
    for ((file, source), expected) in PROGRAMS.into_iter().zip(OUTPUTS) {
        let (text, instance) = evaluate(file, source).unwrap();
        assert_eq!(text, expected.trim_end());
        let has_jit = cfg!(all(feature = "jit", target_arch = "x86_64"));
        assert_eq!(instance.stats().optimised_functions > 0, has_jit);
    }
}

#[test]
fn each_form_has_its_value() {
    let source = r#"let a = 5; s = rec { inherit a; b = c + a; c = 2; "x${toString a}" = 1; }; in [
      s (s.z.y or 7) (s ? b) (1 ? b) (builtins.length [ (throw "unused") ])
      (builtins.mapAttrs (name: value: "${name}!") { p = 1; })
      (builtins.listToAttrs [ { name = "k"; value = 1; } { name = "k"; value = 2; } ])
      ({ a = [ 1 ]; } == { a = [ 1 ]; }) ({ a = 1; } == { b = 1; }) (null == false) ({ } == { })
      ("ab" < "abc") (-7 / 2) (!true || false) (({ a, b ? a + 1 }: b) { a = 1; }) (x: x) ]"#;
    let expected = r#"[ { a = 5; b = 7; c = 2; x5 = 1; } 7 true false 1 { p = "p!"; } { k = 1; } true false false true true -3 false 2 <LAMBDA> ]"#;
    assert_eq!(outcome(source), expected);
}

#[test]
fn errors_have_their_places() {
    for (source, expected) in [
        ("let a = 1;\nin b", "t.nix:2:4: undefined variable 'b'"),
        ("[ 1 2", "t.nix:1:6: syntax error: expected an expression"),
        (
            "{ a = 1; a = 2; }",
            "t.nix:1:10: attribute 'a' is already defined",
        ),
        ("{ a = 1; }\n .b", "t.nix:2:3: attribute 'b' missing"),
        (
            "1 + \"a\"",
            "t.nix:1:3: value is a string while an integer was expected",
        ),
        (
            "(x: x) 1 2",
            "t.nix:1:2: value is an integer while a function was expected",
        ),
        (
            "if 1 then 2 else 3",
            "t.nix:1:1: value is an integer while a Boolean was expected",
        ),
        (
            " builtins.head [ ]",
            "t.nix:1:2: list index is out of bounds",
        ),
        ("1 / 0", "t.nix:1:3: division by zero"),
        (
            "({ a }: a) { a = 1; b = 2; }",
            "t.nix:1:2: called with an unexpected argument",
        ),
        ("let x = x + 1; in x", "<<loop>>"),
    ] {
        assert_eq!(outcome(source), expected);
    }
}
