//! The comments in which a script names its packages, for Cabal or for Stack.

use crate::cabal::{Item, Place, parse, words};

/// The fields between the lines `{- NAME:` and `-}`, and where they start.
pub(crate) fn block(
    text: &str,
    name: &str,
    start: &Place,
) -> Result<Option<(Vec<Item>, Place)>, String> {
    let opening = format!("{{- {name}:");
    if !text.contains(&opening) {
        return Ok(None);
    }
    let mut lines = text.lines().zip(1..);
    let Some((first, line)) = lines.find_map(|(it, line)| Some((it.strip_prefix(&opening)?, line)))
    else {
        return Ok(None);
    };
    let (place, mut body) = (
        Place {
            line,
            ..start.clone()
        },
        String::new(),
    );
    for text in [first.trim_start()].into_iter().chain(lines.map(|it| it.0)) {
        if let Some((last, _)) = text.split_once("-}") {
            return Ok(Some((parse(&(body + last), &place)?, place)));
        }
        body.extend([text, "\n"]);
    }
    Err(place.error("this comment has no closing `-}`"))
}

/// What a comment such as `-- stack script --package split` asks for.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Stack {
    pub packages: Vec<String>,
    /// Versions for packages, which this does not itself make available.
    pub extra_dependencies: Vec<String>,
    pub ghc_options: Vec<String>,
}

/// The comment comes first, after a `#!` line.
pub(crate) fn stack(text: &str) -> Stack {
    let text = match text.strip_prefix("#!") {
        Some(rest) => rest.split_once('\n').unwrap_or_default().1,
        None => text,
    };
    let text = text.trim_start().trim_start_matches("> ");
    let line = text.strip_prefix("--").and_then(|it| it.lines().next());
    let comment = line.or_else(|| Some(text.strip_prefix("{-")?.split_once("-}")?.0));
    let command = comment.and_then(|it| it.trim_start().strip_prefix("stack"));
    let command = command
        .filter(|it| it.starts_with(char::is_whitespace))
        .unwrap_or_default();
    let mut given = Stack::default();
    let command = command.replace("=\"", " \"");
    let mut arguments = words(&command, "").into_iter();
    while let Some(argument) = arguments.next() {
        let (option, joined) = argument.split_once('=').unzip();
        let (list, separators) = match option.unwrap_or(&argument) {
            "--package" => (&mut given.packages, ","),
            "--extra-dep" => (&mut given.extra_dependencies, ","),
            "--ghc-options" => (&mut given.ghc_options, ""),
            _ => continue,
        };
        let value = joined.map(String::from).or_else(|| arguments.next());
        list.extend(words(&value.unwrap_or_default(), separators));
    }
    given
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stack_takes_packages_in_every_spelling() {
        let text = "#!/usr/bin/env stack\n{- stack script\n --resolver lts-22 --package a,b --package \"c d\"\n --package=e --ghc-options=\"-O2 -XCPP\" -}";
        assert_eq!(stack(text).packages, ["a", "b", "c", "d", "e"]);
        assert_eq!(stack(text).ghc_options, ["-O2", "-XCPP"]);
        assert_eq!(
            stack("-- stack runghc --package a\n-- --package b").packages,
            ["a"]
        );
        assert_eq!(stack("-- stacks --package a"), Stack::default());
    }
}
