//! The conditions of `if` sections, for the platform and the compiler that we claim to be.

use lazyvm_haskell::GHC_VERSION;

use super::{Field, Flags, Item};
use crate::version::{Cursor, MAX_NESTING, Range, Version};

/// The items that apply, with each `if`, `elif` and `else` replaced by its own if it is taken.
pub(crate) fn taken<'i>(items: &'i [Item], flags: &Flags) -> Result<Vec<&'i Item>, String> {
    // Whether a branch of the current conditional has been taken, if there is one.
    let (mut result, mut is_settled) = (Vec::new(), None);
    for item in items {
        match item {
            Item::Section(heading, inner) if ["if", "elif", "else"].contains(&&*heading.name) => {
                let was_settled = match (&*heading.name, is_settled) {
                    ("if", _) => false,
                    (_, Some(it)) => it,
                    (name, None) => {
                        return Err(heading.place.error(format!("this `{name}` has no `if`")));
                    }
                };
                let is_last = heading.name == "else";
                let is_taken = !was_settled && (is_last || holds(heading, flags)?);
                if is_taken {
                    result.extend(taken(inner, flags)?);
                }
                is_settled = (!is_last).then_some(was_settled || is_taken);
            }
            _ => {
                result.push(item);
                is_settled = None;
            }
        }
    }
    Ok(result)
}

fn holds(heading: &Field, flags: &Flags) -> Result<bool, String> {
    let mut cursor = Cursor(&heading.value);
    let result = any(&mut cursor, flags, 0).and_then(|result| match cursor.0.trim() {
        "" => Ok(result),
        rest => Err(format!("unexpected `{rest}`")),
    });
    result.map_err(|cause| heading.place.error(format!("in this condition, {cause}")))
}

fn any(cursor: &mut Cursor, flags: &Flags, depth: usize) -> Result<bool, String> {
    let (mut earlier, mut current) = (false, test(cursor, flags, depth)?);
    loop {
        if cursor.eat("&&") {
            current &= test(cursor, flags, depth)?;
        } else if cursor.eat("||") {
            (earlier, current) = (earlier || current, test(cursor, flags, depth)?);
        } else {
            return Ok(earlier || current);
        }
    }
}

fn test(cursor: &mut Cursor, flags: &Flags, depth: usize) -> Result<bool, String> {
    if depth > MAX_NESTING {
        return Err(format!("the nesting is deeper than {MAX_NESTING}"));
    }
    if cursor.eat("!") {
        return Ok(!test(cursor, flags, depth + 1)?);
    }
    let function = cursor.name().to_lowercase();
    if let Ok(constant) = function.parse() {
        return Ok(constant);
    }
    if !cursor.eat("(") {
        return Err("expected a test such as `flag(NAME)` or `os(linux)`".into());
    }
    let result = if function.is_empty() {
        any(cursor, flags, depth + 1)?
    } else {
        let argument = cursor.name().to_lowercase();
        match &*function {
            "os" => argument == "linux",
            "arch" => argument == "x86_64" || argument == "amd64",
            "flag" => *(flags.get(&argument)).ok_or(format!("there is no flag `{argument}`"))?,
            "impl" => {
                let open = std::cell::Cell::new(0);
                let range = cursor.take_while(|c| {
                    open.set(open.get() + i32::from(c == '(') - i32::from(c == ')'));
                    open.get() >= 0
                });
                let version = Version::parse(GHC_VERSION).expect("it is valid");
                Range::parse(range)?.has(&version) && argument == "ghc"
            }
            _ => return Err(format!("there is no test `{function}`")),
        }
    };
    cursor
        .eat(")")
        .then_some(result)
        .ok_or("expected `)`".into())
}

#[cfg(test)]
mod tests {
    use super::super::{Place, parse};
    use super::*;

    fn fields(text: &str) -> Result<String, String> {
        let items = parse(text, &Place::start_of("a.cabal".as_ref()))?;
        let flags = Flags::from([("on".into(), true), ("off".into(), false)]);
        let taken = taken(&items, &flags)?;
        Ok(taken.iter().map(|it| &*it.field().unwrap().name).collect())
    }

    #[test]
    fn conditions_hold_as_for_ghc_on_linux() {
        for (condition, expected) in [
            ("os(Linux) && !arch(i386)", "a"),
            ("flag(On) || flag(off) && false", "a"),
            ("(flag(on) || flag(off)) && False", "b"),
            ("impl (ghc >= 9.6 && (< 9.7))", "a"),
            ("impl(ghcjs) || impl(ghc == 9.4.*)", "b"),
        ] {
            let text = format!("if {condition}\n a: 1\nelif true\n b: 1\nelse\n c: 1");
            assert_eq!(fields(&text).unwrap(), expected, "{condition}");
        }
        assert!(
            fields("if flag(x)\n a: 1")
                .unwrap_err()
                .contains("no flag `x`")
        );
        assert!(fields("a: 1\nelse\n b: 1").unwrap_err().contains("2:1"));
    }
}
