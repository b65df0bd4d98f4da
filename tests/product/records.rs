//! `TaggedRecords` through the command: the prompt, the cache, wide records and the CCS example.

use crate::harness::{Scratch, TIERS, root};

const PRAGMA: &str = "{-# LANGUAGE TaggedRecords #-}\n";

#[test]
fn the_prompt_infers_and_keeps_records() {
    let input = ":set -XTaggedRecords
area r = #width r * #height r
:type area
:type \\r -> (colour = \"red\" | r)
box = (width = 3, height = 4 :: Int)
:type box
(area box, area (depth = 'z' | box))
(height = h | rest) <- return box
(h, rest)
#widht box
#width box
";
    let scratch = Scratch::with("input", input);
    let run = scratch.run_with(["repl"], Some(&scratch.path("input")));
    assert_eq!(
        run.text(),
        "area :: Num a => Rec (height :: a, width :: a | r) -> a
\\r -> (colour = \"red\" | r) :: Rec r -> Rec (colour :: String | r)
box :: Num a => Rec (height :: Int, width :: a)
(12,12)
(4,(width = 3))
3
"
    );
    assert!(run.stderr.contains("did you mean `width`?"), "{run:?}");
}

#[test]
fn a_cached_module_serves_new_shapes_and_a_changed_shape_is_seen() {
    let library = |fields| {
        format!("{PRAGMA}module Lib where\ngrow r = (n = #n r + 1 | r)\nbase = ({fields})")
    };
    let main = |record| format!("{PRAGMA}import Lib\nmain = print (grow {record})");
    let scratch = Scratch::with("Lib.hs", library("n = 1 :: Int"));
    std::fs::create_dir(scratch.path("cache")).unwrap();
    let compiled = |expected| {
        (scratch.run("run --stats-json stats.json Main.hs")).prints(expected);
        let stats: serde_json::Value = serde_json::from_slice(&scratch.read("stats.json")).unwrap();
        stats["modules_compiled"].as_u64().unwrap()
    };
    scratch.write("Main.hs", main("base"));
    assert_eq!([compiled("(n = 2)\n"), compiled("(n = 2)\n")], [2, 0]);
    scratch.write("Main.hs", main("(m = 'm' | base)"));
    assert_eq!(compiled("(m = 'm', n = 2)\n"), 1);
    scratch.write("Lib.hs", library("n = 5 :: Int, a = ()"));
    assert_eq!(compiled("(a = (), m = 'm', n = 6)\n"), 2);
}

fn numbered(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(part)).join(separator)
}

#[test]
fn a_record_of_a_thousand_fields() {
    let source = format!(
        "{PRAGMA}wide :: Rec ({})\nwide = ({})\ntotal r = sum [{}]\nrest (f0 = _, f1 = _ | r) = r\n\
         main = print (total wide, total (f7 = 0, g = () | wide), #f999 (rest wide), \
         wide < (f999 = 1000 | wide), take 20 (show (rest wide)))",
        numbered(1000, ", ", |i| format!("f{i} :: Int")),
        numbered(1000, ", ", |i| format!("f{0} = {0}", 999 - i)),
        numbered(1000, ", ", |i| format!("#f{i} r")),
    );
    let scratch = Scratch::with("Wide.hs", source);
    for tier in TIERS {
        (scratch.run(&format!("run --tier {tier} Wide.hs")))
            .prints("(499500,499493,999,True,\"(f10 = 10, f100 = 10\")\n");
    }
}

#[test]
fn the_widest_record_and_one_field_more() {
    let run = |count, more| {
        let fields = numbered(count, ", ", |i| format!("f{i} = 'x'"));
        let source = format!("{PRAGMA}r = ({fields})\nmain = print (#f0 {more})");
        Scratch::with("Wide.hs", source).run("run Wide.hs")
    };
    run(2046, "(f1 = () | r)").prints("'x'\n");
    run(2047, "r").fails(1, "Wide.hs:2:5");
    run(2047, "r").fails(1, "the limit of 2046 fields");
    run(2046, "(g = () | r)").fails(1, "the limit of 2046 fields");
}

#[test]
fn bad_records_are_refused_at_their_place() {
    for (source, place, message) in [
        ("x = (a = 1, a = 2)", "2:13", "the field `a` is given twice"),
        ("x = (a = 1, 2)", "2:13", "expected a label"),
        ("x = (a = 1, b)", "2:14", "expected `=`"),
        ("x = (a = 1 |)", "2:13", "expected an expression"),
        (
            "x = (a = 1 | True)",
            "2:14",
            "expected `Rec r`, found `Bool`",
        ),
        ("x :: Rec (a :: Int, b)\nx = x", "2:22", "expected `::`"),
        (
            "x :: Rec r -> String\nx = show",
            "3:5",
            "only if all its fields are known",
        ),
        ("x = succ (a = 'a')", "2:5", "only `Eq`, `Ord` and `Show`"),
        (
            "x = show (a = not)",
            "2:5",
            "no instance for `Show (Bool -> Bool)`",
        ),
    ] {
        let run = Scratch::with("Bad.hs", format!("{PRAGMA}{source}\nmain = return ()"))
            .run("check Bad.hs");
        run.fails(1, &format!("Bad.hs:{place}"));
        run.fails(1, message);
    }
    Scratch::with("Off.hs", "main = print (a = 1)")
        .run("check Off.hs")
        .fails(1, "Off.hs:1:17");
}

/// Whole-program optimisation leaves no search for a label.
#[test]
fn known_shapes_are_loads_at_fixed_offsets() {
    let code = |name: &str| {
        let path = root().join("benches/records").join(name);
        let path = path.to_str().unwrap();
        let scratch = Scratch::new();
        (scratch.run_with(["run", "--tier", "opt", path, "10000", "10"], None))
            .prints("499951\n180235\n");
        scratch.run_with(["dis", path], None).text().to_owned()
    };
    for name in [
        "declared.hs",
        "closed.hs",
        "polymorphic.hs",
        "imported/Main.hs",
    ] {
        let code = code(name);
        assert!(
            code.contains("1000003") && !code.contains("con.field"),
            "{name}"
        );
    }
}

#[test]
fn a_loop_does_not_carry_the_description_of_its_record() {
    for next in ["(a = a, b = b)", "(a = a, b = b | r)"] {
        let source = format!(
            "{PRAGMA}import System.Environment\n\
             go :: Int -> Rec (a :: Int, b :: Int) -> Rec (a :: Int, b :: Int)\ngo 0 r = r\n\
             go n r = let {{ a = #b r; b = #a r + 7777 }} in a `seq` b `seq` go (n - 1) {next}\n\
             {{-# NOINLINE make #-}}\nmake n = Just $! go n (a = 0, b = 1)\n\
             main = getArgs >>= print . make . (+ 3) . length"
        );
        let scratch = Scratch::with("Loop.hs", source);
        (scratch.run("run --tier opt --check-facts Loop.hs"))
            .prints("Just (a = 7778, b = 15554)\n");
        let code = scratch.run("dis --no-positions Loop.hs");
        let mut after = code.text().split_once("7777").unwrap().1.lines();
        let jump = after.find(|line| line.contains("jump")).unwrap();
        assert_eq!(jump.split(',').count(), 3, "{jump}");
    }
}

fn with_ccs(source: &str) -> Scratch {
    let scratch = Scratch::with("Main.hs", format!("{PRAGMA}import CCS\n{source}"));
    scratch.write(
        "CCS.hs",
        std::fs::read(root().join("examples/ccs/CCS.hs")).unwrap(),
    );
    scratch
}

#[test]
fn the_ccs_example_runs() {
    let main = root().join("examples/ccs/Main.hs");
    for tier in TIERS {
        (Scratch::new().run_with(["run", "--tier", tier, main.to_str().unwrap()], None))
            .prints("got *\ngot **\ngot ***\ncounted 2\n");
    }
}

#[test]
fn a_mismatch_on_a_channel_is_a_compile_error() {
    let parts = "private = restrict (\\c r -> (a = c | r))\n\
                 flag = send #a True stop\n\
                 text = receive #a (\\line -> emit line stop)\n";
    let check = |main: &str| with_ccs(&format!("{parts}main = run ({main})")).run("run Main.hs");
    for wrong in ["flag <|> text", "flag <+> text", "send #a 'c' flag"] {
        let run = check(&format!("private ({wrong})"));
        run.fails(1, "Main.hs:6:");
        run.fails(1, "`Bool`");
    }
    check("flag").fails(1, "no field `a`");
    // Restriction ends the scope of a channel, and so of its type.
    check("private (private flag <|> text <|> send #a \"met\" stop)").prints("met\n");
    check("private (private (send #a \"apart\" stop) <|> text)").prints("");
}
