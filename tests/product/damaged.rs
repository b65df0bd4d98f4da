//! Damages the cases a little. Each result must compile to code that verifies, or be refused
//! with a place. `LAZYVM_SEEDS=100..5000` runs other seeds.

use crate::harness::{Scratch, check_all, files, root};
use fastrand::Rng;
use std::ops::Range;

/// The sort of the piece of text that starts with `c`. A piece of the same sort is likely to
/// leave the program fit for the later phases.
fn sort(c: char) -> u8 {
    match c {
        _ if c.is_uppercase() => 0,
        _ if c.is_alphabetic() || c == '_' => 1,
        _ if c.is_numeric() => 2,
        _ if "!#$%&*+./<=>?@\\^|-~:".contains(c) => 3,
        _ => 4,
    }
}

/// Words, operators, and what pairs of parentheses hold, each with its sort.
fn pieces(text: &str) -> Vec<(u8, Range<usize>)> {
    let (mut found, mut open) = (Vec::<(u8, Range<usize>)>::new(), Vec::new());
    for (start, c) in text.char_indices() {
        let end = start + c.len_utf8();
        match (sort(c), found.last_mut()) {
            _ if c == '(' => open.push(start),
            _ if c == ')' => found.extend(open.pop().map(|start| (1, start..end))),
            (4, _) => {}
            (next, Some((last, range))) if range.end == start && (next == 3) == (*last == 3) => {
                range.end = end
            }
            (next, _) => found.push((next, start..end)),
        }
    }
    found
}

fn lines(text: &str) -> Vec<(u8, Range<usize>)> {
    let mut end = 0;
    let line = |line: &str| {
        end += line.len();
        (0, end - line.len()..end)
    };
    text.split_inclusive('\n').map(line).collect()
}

/// Deletes, doubles, swaps or replaces one line or piece.
fn damage(text: &mut String, random: &mut Rng) -> Option<()> {
    let all = if random.u8(..4) == 0 {
        lines(text)
    } else {
        pieces(text)
    };
    let index = random.choice(0..all.len())?;
    let (sort, target) = all[index].clone();
    let near = &all[index.saturating_sub(60)..all.len().min(index + 60)];
    let alike: Vec<_> = near.iter().filter(|piece| piece.0 == sort).collect();
    let other = random.choice(alike)?.1.clone();
    let [own, others] = [&target, &other].map(|range| text[range.clone()].to_owned());
    match random.u8(..6) {
        0 => text.replace_range(target, ""),
        1 => text.insert_str(
            target.end,
            &if own.ends_with('\n') {
                own
            } else {
                format!(" {own}")
            },
        ),
        2 if target.end <= other.start => {
            text.replace_range(other, &own);
            text.replace_range(target, &others);
        }
        _ => text.replace_range(target, &others),
    }
    Some(())
}

#[test]
fn damaged_programs_compile_or_are_refused() {
    let mut paths = files(&root().join("tests/cases"));
    paths.retain(|path| {
        path.extension().is_some_and(|it| it == "hs") && path.with_extension("stdout").exists()
    });
    paths.sort();
    let seeds = std::env::var("LAZYVM_SEEDS").unwrap_or("0..100".into());
    let (first, end) = seeds.split_once("..").unwrap();
    check_all(
        (first.parse().unwrap()..end.parse().unwrap()).collect(),
        |seed| {
            let random = &mut Rng::with_seed(seed);
            let path = random.choice(&paths).unwrap();
            let mut text = String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
            for _ in 0..random.u8(1..3) {
                damage(&mut text, random);
            }
            let scratch = Scratch::with("M.hs", &text);
            let mut run = scratch.run("compile -O0 M.hs -o M.bc");
            let is_sound = if run.status == 0 {
                run = scratch.run("check M.bc");
                run.status == 0
            } else {
                run.status == 1 && run.stderr.starts_with("M.hs:")
            };
            (!is_sound)
                .then(|| format!("seed {seed}, status {}: {}\n{text}", run.status, run.stderr))
        },
    );
}
