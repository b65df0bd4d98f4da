//! Translates a `.hsc` file as `hsc2hs` would, from a table of facts about C in place of a compiler.
//!
//! The table, `hsc.tsv`, covers the headers whose functions the library supplies. Conditionals are left to
//! `CPP`, and whatever the table lacks becomes an `#error`, so that it counts only in a branch that is taken.

/// Gives the text of one of the package's own headers.
type Headers<'a> = &'a dyn Fn(&str) -> Option<String>;

/// `refusal` starts the message for what cannot be translated.
pub(crate) fn translate(source: &str, refusal: &str, headers: Headers) -> String {
    let gap = if source.starts_with('#') { '\n' } else { ' ' };
    let mut output = format!("{{-# LANGUAGE CPP #-}}{gap}");
    let can_include = |name: &str| {
        fact("include", name).is_some() || headers(name).is_some_and(|it| is_unused(&it, source))
    };
    let mut rest = source;
    while !rest.is_empty() {
        let (piece, after) = rest.split_at(piece_length(rest));
        match piece.strip_prefix('#').filter(|it| !it.is_empty()) {
            Some("#") => output.push('#'),
            Some(construct) => {
                let inside = construct
                    .strip_prefix('{')
                    .map(|it| it.trim_end_matches('}'));
                let words = Vec::from_iter(inside.unwrap_or(construct).split_whitespace());
                let text = Vec::from_iter(words.into_iter().filter(|it| *it != "\\")).join(" ");
                let unknown = || format!("\n#error {refusal}: it does not know `#{text}`\n");
                output += &expand(&text, can_include).unwrap_or_else(unknown);
                output.extend(piece.matches('\n'));
            }
            None => output += piece,
        }
        rest = after;
    }
    output
}

fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The bytes of the comment, literal, construct or character that the text starts with.
fn piece_length(text: &str) -> usize {
    let through = |found: Option<usize>, end: &str| found.map_or(text.len(), |at| at + end.len());
    match text.as_bytes() {
        [b'-', b'-', ..] => through(text.find('\n'), ""),
        [b'{', b'-', ..] => comment_length(text),
        [b'\'', b'"' | b'#', b'\'', ..] => 3,
        [b'\\', b'"', ..] | [b'#', b'#', ..] => 2,
        [b'"', ..] => 1 + unescaped_length(&text[1..], |c| c == '"') + 1,
        [b'#', b'{', ..] => through(text.find('}'), "}"),
        [b'#', ..]
            if text[1..]
                .trim_start_matches([' ', '\t'])
                .starts_with(is_name_char) =>
        {
            let mut depth = 0;
            unescaped_length(text, |c| {
                depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
                depth < 0 || depth == 0 && c == '\n'
            })
        }
        _ => text.chars().next().map_or(0, char::len_utf8),
    }
    .min(text.len())
}

/// The bytes before the first character that ends a piece and has no backslash before it.
fn unescaped_length(text: &str, mut is_end: impl FnMut(char) -> bool) -> usize {
    let mut characters = text.char_indices();
    while let Some((at, c)) = characters.next() {
        if c == '\\' {
            characters.next();
        } else if is_end(c) {
            return at;
        }
    }
    text.len()
}

fn comment_length(text: &str) -> usize {
    let (mut depth, mut at) = (0, 0);
    while at < text.len() {
        let step = match text.as_bytes()[at..] {
            [b'{', b'-', ..] => 1,
            [b'-', b'}', ..] => -1,
            _ => 0,
        };
        depth += step;
        at += if step == 0 { 1 } else { 2 };
        if depth == 0 {
            break;
        }
    }
    at
}

fn fact(sort: &str, subject: &str) -> Option<&'static str> {
    let subject = Vec::from_iter(subject.split(',').map(str::trim)).join(",");
    let key = format!("{sort}\t{subject}\t");
    (include_str!("hsc.tsv").lines()).find_map(|line| line.strip_prefix(&key))
}

fn constant(expression: &str) -> Option<&str> {
    let expression = expression.trim();
    match expression.strip_prefix("sizeof") {
        Some(operand) => fact("size", operand.trim_matches([' ', '(', ')'])),
        None if expression.parse::<u64>().is_ok() => Some(expression),
        None => fact("const", expression),
    }
}

/// The Haskell, or the directive, for a construct without its `#`.
fn expand(construct: &str, can_include: impl Fn(&str) -> bool) -> Option<String> {
    let keyword_length = construct
        .find(|c| !is_name_char(c))
        .unwrap_or(construct.len());
    let (keyword, operand) = construct.split_at(keyword_length);
    let operand = operand.trim();
    let at_field = |function| {
        let offset = fact("offset", operand)?;
        Some(format!("(\\hsc_ptr -> {function} hsc_ptr {offset})"))
    };
    match keyword {
        "if" | "elif" | "ifdef" | "ifndef" => Some(format!("#{}", condition(construct))),
        "else" | "endif" | "define" | "undef" | "error" | "warning" => {
            Some(format!("#{construct}"))
        }
        "include" => can_include(operand.trim_matches(['<', '>', '"'])).then(String::new),
        "const" => constant(operand).map(String::from),
        "type" | "size" | "alignment" | "offset" => fact(keyword, operand).map(String::from),
        "peek" => at_field("peekByteOff"),
        "poke" => at_field("pokeByteOff"),
        "ptr" => at_field("plusPtr"),
        "enum" => enumeration(operand),
        _ => None,
    }
}

/// Whether a header defines no macro that the source names.
fn is_unused(header: &str, source: &str) -> bool {
    let directives = header.lines().filter_map(|it| it.trim().strip_prefix('#'));
    let definitions = directives.filter_map(|it| it.trim().strip_prefix("define"));
    let mut macros = definitions.filter_map(|it| it.trim().split(|c| !is_name_char(c)).next());
    !macros.any(|name| source.split(|c| !is_name_char(c)).any(|it| it == name))
}

/// Puts in the table's constants, which are no macros to `CPP`.
fn condition(directive: &str) -> String {
    let mut is_tested = false;
    String::from_iter(
        directive
            .split_inclusive(|c| !is_name_char(c))
            .flat_map(|piece| {
                let (name, end) =
                    piece.split_at(piece.trim_end_matches(|c| !is_name_char(c)).len());
                let known =
                    fact("const", name).map(|value| if is_tested { "__LAZYVM__" } else { value });
                is_tested =
                    matches!(name, "defined" | "ifdef" | "ifndef") || is_tested && name.is_empty();
                [known.unwrap_or(name), end]
            }),
    )
}

/// `TYPE, CONSTRUCTOR, name = CONSTANT, ...`. A constant with no name gets its own, in camel case.
fn enumeration(operand: &str) -> Option<String> {
    let mut parts = operand.split(',').map(str::trim);
    let (ty, constructor) = (parts.next()?, parts.next()?);
    let definitions = parts.map(|part| {
        let camel = || {
            let lower = part.to_ascii_lowercase();
            let mut words = lower.split('_');
            let first = words.next().unwrap_or_default().to_owned();
            words.fold(first, |name, word| {
                let (start, rest) = word.split_at_checked(1).unwrap_or_default();
                name + &start.to_ascii_uppercase() + rest
            })
        };
        let (name, value) = (part.split_once('=')).map_or_else(
            || (camel(), part),
            |(name, value)| (name.trim().into(), value),
        );
        let value = constant(value)?;
        Some(format!("{name} :: {ty}; {name} = {constructor} {value}"))
    });
    Some(Option::<Vec<_>>::from_iter(definitions)?.join("; "))
}

#[cfg(test)]
mod tests {
    fn translated(source: &str) -> String {
        let headers = |name: &str| match name {
            "plain.h" => Some("#define PLAIN_H\nvoid f(void);".to_owned()),
            "sizes.h" => Some("#define SIZE 8".to_owned()),
            _ => None,
        };
        let output = super::translate(source, "no", &headers);
        output["{-# LANGUAGE CPP #-} ".len()..].to_owned()
    }

    #[test]
    fn constructs_take_their_values_from_the_table() {
        let cases = [
            ("f (#const sizeof(regex_t)) x", "f (64) x"),
            ("x :: #{type time_t} <- y", "x :: Int64 <- y"),
            (
                "(#peek regmatch_t, rm_eo) p",
                "((\\hsc_ptr -> peekByteOff hsc_ptr 4)) p",
            ),
            ("#include <time.h>\n#  include \"plain.h\"\nx", "\n\nx"),
            (
                "#if defined (CLOCK_BOOTTIME) && REG_ICASE > 1",
                "#if defined (__LAZYVM__) && 2 > 1",
            ),
            (
                "#enum T, C, \\\n a = REG_ICASE, REG_NOSUB\nx",
                "a :: T; a = C 2; regNosub :: T; regNosub = C 8\n\nx",
            ),
        ];
        for (source, expected) in cases {
            assert_eq!(translated(source), expected);
        }
    }

    #[test]
    fn comments_and_literals_stay() {
        let source = "-- #const A\n{- {- #size -} #type -} \"\\\"#peek é\" '\"' '#' \"é";
        assert_eq!(translated(source), source);
        assert_eq!(translated("I## x"), "I# x");
    }

    #[test]
    fn what_is_unknown_is_an_error_of_its_branch() {
        for construct in ["#const AF_INET", "#include <netdb.h>", "#let f = 1"] {
            let expected = format!("\n#error no: it does not know `{construct}`\n");
            assert_eq!(translated(construct), expected);
        }
        assert!(translated("#include \"sizes.h\"\n#ifdef SIZE").contains("#error"));
    }
}
