//! Runs the commands of `docs/tuning.md`.

use crate::harness::{Scratch, root};

/// In a `console` block, each line after a command is in what that prints. `...` stands for any text.
#[test]
fn the_guide_to_tuning_holds() {
    let (scratch, mut count) = (Scratch::new(), 0);
    for name in ["Slow.hs", "Fast.hs"] {
        scratch.write(
            name,
            std::fs::read(root().join("examples/tuning").join(name)).unwrap(),
        );
    }
    let guide = std::fs::read_to_string(root().join("docs/tuning.md")).unwrap();
    for block in guide.split("```console\n$ lazyvm ").skip(1) {
        let (command, expected) = block.split("```").next().unwrap().split_once('\n').unwrap();
        let run = scratch.run(command);
        assert_eq!(run.status, 0, "{command}: {}", run.stderr);
        let words = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
        let output = run.text().to_owned() + &run.stderr;
        for line in expected.lines() {
            let matches = |found: &str| {
                let found = words(found);
                line.split("...")
                    .try_fold(&*found, |rest, part| Some(rest.split_once(&words(part))?.1))
                    .is_some()
            };
            assert!(
                output.lines().any(matches),
                "{command}: no {line:?} in\n{output}"
            );
        }
        count += 1;
    }
    assert!(count >= 4);
}
