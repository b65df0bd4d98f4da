//! Each `Note [Title]` that the sources cite is defined somewhere.

use crate::harness::{files, root};
use std::collections::BTreeSet;

#[test]
fn no_citation_dangles() {
    let (mut defined, mut cited) = (BTreeSet::new(), BTreeSet::new());
    for path in [
        "src",
        "gc",
        "vm",
        "compiler",
        "stdlib",
        "docs",
        "tests/hsgen",
    ]
    .iter()
    .flat_map(|folder| files(&root().join(folder)))
    {
        let Ok(text) = std::fs::read_to_string(path) else {
            continue;
        };
        let lines: Vec<&str> = text
            .lines()
            .map(|line| line.trim_start_matches([' ', '/', '!', '-', ';', '{', '|']))
            .collect();
        let headings = lines
            .iter()
            .filter_map(|line| line.strip_prefix("Note [")?.strip_suffix(']'));
        defined.extend(headings.map(String::from));
        let joined = lines.join(" ");
        cited.extend(
            joined
                .split("Note [")
                .skip(1)
                .filter_map(|rest| Some(rest.split_once(']')?.0.to_string())),
        );
    }
    assert!(defined.len() > 10);
    assert_eq!(cited.difference(&defined).collect::<Vec<_>>(), [&""; 0]);
}
