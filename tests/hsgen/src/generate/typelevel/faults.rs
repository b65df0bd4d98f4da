//! Plants one fault in the text of a topic.

use fastrand::Rng;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The program must be refused.
    Sure,
    /// The change may be harmless, which GHC decides.
    Doubtful,
}

/// Each choice, with the text before it. The last text has no choice.
fn pieces(text: &str) -> impl Iterator<Item = (&str, Vec<&str>)> {
    text.split('»').map(|piece| match piece.split_once('«') {
        Some((before, choices)) => (before, choices.split('¦').collect()),
        None => (piece, vec![""]),
    })
}

fn with_choice(text: &str, chosen: Option<(usize, usize)>) -> String {
    let piece = |(site, (before, choices)): (usize, (&str, Vec<&str>))| {
        let index = chosen.filter(|it| it.0 == site).map_or(0, |it| it.1);
        format!("{before}{}", choices[index].trim_start_matches('¿'))
    };
    pieces(text).enumerate().map(piece).collect()
}

pub fn sound(text: &str) -> String {
    with_choice(text, None)
}

pub fn plant(text: &str, rng: &mut Rng) -> (String, Option<Fault>) {
    let mut written = Vec::new();
    for (site, (_, choices)) in pieces(text).enumerate() {
        for (index, choice) in choices.iter().enumerate().skip(1) {
            let is_sure = !choice.starts_with('¿');
            written.push(((site, index), is_sure));
        }
    }
    match rng.choice(written).filter(|_| rng.bool()) {
        Some((chosen, true)) => (with_choice(text, Some(chosen)), Some(Fault::Sure)),
        Some((chosen, false)) => (with_choice(text, Some(chosen)), Some(Fault::Doubtful)),
        None => (mutated(&sound(text), rng), Some(Fault::Doubtful)),
    }
}

/// Drops a line about types, or changes a word of one to another word of the same sort.
fn mutated(text: &str, rng: &mut Rng) -> String {
    const OTHERS: &str = "Int Bool Maybe Either Show Functor K.Type K.Constraint 'True '[] _ a b f \
        nominal representational phantom";
    let (mut lines, mut words) = (Vec::new(), Vec::new());
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        if let Some(from) = start_of_types(line) {
            lines.push(start..start + line.len());
            words.extend(type_words(&line[from..], start + from));
        }
        start += line.len();
    }
    let mut changed = text.to_owned();
    if rng.u32(0..8) == 0 {
        changed.replace_range(rng.choice(lines).expect("a topic has types"), "");
        return changed;
    }
    let target = words[rng.usize(..words.len())].clone();
    let old = &text[target.clone()];
    let sort = |word: &str| {
        word.starts_with(char::is_lowercase)
            .then_some(word.len() > 2)
    };
    let own = words.iter().map(|word| &text[word.clone()]);
    let others = own.chain(OTHERS.split_whitespace());
    let others = Vec::from_iter(others.filter(|&new| new != old && sort(new) == sort(old)));
    changed.replace_range(target, others[rng.usize(..others.len())]);
    changed
}

/// Where a line that has no expression starts to be about types.
fn start_of_types(line: &str) -> Option<usize> {
    let is_declaration = ["type", "data", "newtype", "class", "instance", "deriving"]
        .contains(&line.split_whitespace().next()?);
    let is_equation = line.starts_with("  ") && line.trim().starts_with(char::is_uppercase);
    match line.split_once(" :: ") {
        _ if is_declaration || is_equation => Some(0),
        Some((name, _)) if !name.trim().contains(' ') => Some(name.len()),
        _ => None,
    }
}

fn type_words(text: &str, offset: usize) -> Vec<Range<usize>> {
    let is_part = |c: char| c.is_alphanumeric() || "%._'<>:".contains(c);
    let is_type = |word: &str| {
        word.starts_with(char::is_uppercase)
            || word.starts_with("<<:") && word.ends_with(">>")
            || word.len() > 1 && word.starts_with('\'')
            || word.len() == 1 && word.starts_with(char::is_lowercase)
            || ["nominal", "representational", "phantom"].contains(&word)
    };
    let (mut start, mut found) = (offset, Vec::new());
    for word in text.split(|c| !is_part(c)) {
        found.extend(is_type(word).then(|| start..start + word.len()));
        start += word.len() + 1;
    }
    found
}
