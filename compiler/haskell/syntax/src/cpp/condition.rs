//! Evaluates the condition of an `#if`: a C expression over 64-bit integers.

use super::macros::{Macros, split_identifier};

const MAX_DEPTH: usize = 200;

/// Binary operators with their precedences. Longer spellings come first.
const OPERATORS: &[(&str, u8)] = &[
    ("||", 1),
    ("&&", 2),
    ("==", 6),
    ("!=", 6),
    ("<=", 7),
    (">=", 7),
    ("<<", 8),
    (">>", 8),
    ("|", 3),
    ("^", 4),
    ("&", 5),
    ("<", 7),
    (">", 7),
    ("+", 9),
    ("-", 9),
    ("*", 10),
    ("/", 10),
    ("%", 10),
];

pub(super) fn evaluate(condition: &str, macros: &mut Macros) -> Result<bool, String> {
    let expanded = macros.expand(&resolve_defined(condition, macros))?;
    let mut reader = Reader {
        rest: &expanded,
        depth: 0,
    };
    let value = reader.expression()?;
    if !reader.rest.trim().is_empty() {
        return Err(reader.malformed());
    }
    value
        .map(|value| value != 0)
        .ok_or_else(|| "this condition divides by zero".to_owned())
}

/// Replaces `defined X` and `defined(X)` by 0 or 1, before `X` can expand.
fn resolve_defined(condition: &str, macros: &Macros) -> String {
    let (mut rest, mut out) = (condition, String::new());
    while let Some(first) = rest.chars().next() {
        let word;
        (word, rest) = rest.split_at(split_identifier(rest).0.len().max(first.len_utf8()));
        if word != "defined" {
            out.push_str(word);
            continue;
        }
        // Any parentheses stay, around the answer.
        let operand = rest.trim_start_matches([' ', '\t', '(']);
        out.push_str(&rest[..rest.len() - operand.len()]);
        let name;
        (name, rest) = split_identifier(operand);
        out.push(if macros.is_defined(name) { '1' } else { '0' });
    }
    out
}

/// `None` is a division by zero, which is an error only if the result needs it.
type Value = Option<i64>;

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
}

impl Reader<'_> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest
            .trim_start()
            .strip_prefix(text)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn expect(&mut self, text: &str) -> Result<(), String> {
        if self.eat(text) {
            Ok(())
        } else {
            Err(self.malformed())
        }
    }

    fn malformed(&self) -> String {
        match self.rest.split_whitespace().next() {
            Some(word) => format!("unexpected `{word}` in this condition"),
            None => "this condition is incomplete".to_owned(),
        }
    }

    fn nested(&mut self, read: fn(&mut Self) -> Result<Value, String>) -> Result<Value, String> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!(
                "this condition is nested deeper than the limit of {MAX_DEPTH}"
            ));
        }
        let value = read(self);
        self.depth -= 1;
        value
    }

    fn expression(&mut self) -> Result<Value, String> {
        let test = self.binary(1)?;
        if !self.eat("?") {
            return Ok(test);
        }
        let yes = self.nested(Self::expression)?;
        self.expect(":")?;
        let no = self.nested(Self::expression)?;
        Ok(test.and_then(|test| if test != 0 { yes } else { no }))
    }

    fn binary(&mut self, lowest: u8) -> Result<Value, String> {
        let mut left = self.unary()?;
        loop {
            let next = OPERATORS
                .iter()
                .find(|(text, _)| self.rest.trim_start().starts_with(text));
            let Some(&(operator, precedence)) = next.filter(|next| next.1 >= lowest) else {
                return Ok(left);
            };
            self.eat(operator);
            let right = self.binary(precedence + 1)?;
            left = left.and_then(|left| apply(operator, left, right));
        }
    }

    fn unary(&mut self) -> Result<Value, String> {
        if let Some(operator) = ["!", "-", "~", "+"].into_iter().find(|text| self.eat(text)) {
            return Ok(self.nested(Self::unary)?.map(|value| match operator {
                "!" => i64::from(value == 0),
                "-" => value.wrapping_neg(),
                "~" => !value,
                _ => value,
            }));
        }
        if self.eat("(") {
            let value = self.nested(Self::expression)?;
            self.expect(")")?;
            return Ok(value);
        }
        let (word, rest) = split_identifier(self.rest.trim_start());
        let digits = word.trim_end_matches(['u', 'U', 'l', 'L']);
        let value = match word.as_bytes() {
            [b'0', b'x' | b'X', ..] => i64::from_str_radix(&digits[2..], 16),
            [b'0', ..] => i64::from_str_radix(digits, 8),
            [] | [b'1'..=b'9', ..] => digits.parse(),
            // A name that is not a macro.
            _ => Ok(0),
        };
        let value = value.map_err(|_| self.malformed())?;
        self.rest = rest;
        Ok(Some(value))
    }
}

fn apply(operator: &str, left: i64, right: Value) -> Value {
    Some(match operator {
        "||" => i64::from(left != 0 || right? != 0),
        "&&" => i64::from(left != 0 && right? != 0),
        "==" => i64::from(left == right?),
        "!=" => i64::from(left != right?),
        "<=" => i64::from(left <= right?),
        ">=" => i64::from(left >= right?),
        "<" => i64::from(left < right?),
        ">" => i64::from(left > right?),
        "<<" => left.wrapping_shl(right? as u32),
        ">>" => left.wrapping_shr(right? as u32),
        "|" => left | right?,
        "^" => left ^ right?,
        "&" => left & right?,
        "+" => left.wrapping_add(right?),
        "-" => left.wrapping_sub(right?),
        "*" => left.wrapping_mul(right?),
        "/" => left.checked_div(right?)?,
        "%" => left.checked_rem(right?)?,
        _ => unreachable!("`{operator}` is not in OPERATORS"),
    })
}
