//! The preprocessor's macros: their definitions, and their expansion in text.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use lazyvm_decode::MAX_SOURCE_BYTES;

const MAX_EXPANSION_DEPTH: usize = 200;

/// The least that one expansion counts towards the limit on expanded text, so that
/// the limit also bounds the time spent on macros that expand to nothing.
const EXPANSION_COST_BYTES: usize = 64;

/// Marks where a C comment stood in a directive. It parts two names until the
/// arguments are in, which is how `a/**/b` pastes them.
const COMMENT_MARK: &str = "\u{1}";

struct Macro {
    params: Option<Vec<String>>,
    body: String,
}

#[derive(Default)]
pub(super) struct Macros {
    table: FxHashMap<String, Rc<Macro>>,
    /// The macros being expanded, which do not expand again.
    active: Vec<Rc<Macro>>,
    depth: usize,
    expanded_bytes: usize,
    /// What `__FILE__` and `__LINE__` stand for.
    pub path: String,
    pub line: usize,
}

impl Macros {
    /// Takes what follows `#define`.
    pub fn define(&mut self, definition: &str) -> Result<(), String> {
        let (name, mut body) = split_identifier(definition);
        if name.is_empty() {
            return Err("`#define` needs a name".to_owned());
        }
        let mut params = None;
        if let Some(rest) = body.strip_prefix('(') {
            let list;
            (list, body) = rest
                .split_once(')')
                .ok_or("the macro's parameters have no closing `)`")?;
            params = Some(
                list.split(',')
                    .map(|param| param.trim().to_owned())
                    .collect(),
            );
        }
        let body = body
            .trim_matches(|c: char| c.is_whitespace() || COMMENT_MARK.contains(c))
            .to_owned();
        self.table
            .insert(name.to_owned(), Rc::new(Macro { params, body }));
        Ok(())
    }

    pub fn undefine(&mut self, name: &str) {
        self.table.remove(name);
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.table.contains_key(name)
    }

    /// Expands whole lines from `self.line` on. A call that spans lines ends up on its
    /// first. An error comes with its offset in `text`.
    pub fn expand_lines(&mut self, text: &str, out: &mut String) -> Result<(), (usize, String)> {
        let mut rest = text;
        let mut owed_line_ends = 0;
        while !rest.is_empty() {
            let (token, after) = rest.split_at(token_length(rest));
            let after = match token {
                "\n" => {
                    out.extend(std::iter::repeat_n('\n', owed_line_ends + 1));
                    self.line += std::mem::take(&mut owed_line_ends) + 1;
                    after
                }
                _ => {
                    let end = self
                        .expand_token(token, after, out)
                        .map_err(|message| (text.len() - rest.len(), message))?;
                    owed_line_ends += after[..after.len() - end.len()].matches('\n').count();
                    end
                }
            };
            rest = after;
        }
        Ok(())
    }

    pub fn expand(&mut self, text: &str) -> Result<String, String> {
        self.depth += 1;
        if self.depth > MAX_EXPANSION_DEPTH {
            return Err(format!(
                "macros are nested deeper than the limit of {MAX_EXPANSION_DEPTH}"
            ));
        }
        let (mut rest, mut out) = (text, String::new());
        while !rest.is_empty() {
            let (token, after) = rest.split_at(token_length(rest));
            rest = self.expand_token(token, after, &mut out)?;
        }
        self.depth -= 1;
        Ok(out)
    }

    /// Writes `token` or its expansion. Returns what is left of `after` once any arguments are taken.
    fn expand_token<'a>(
        &mut self,
        token: &str,
        after: &'a str,
        out: &mut String,
    ) -> Result<&'a str, String> {
        let callable = self.table.get(token).filter(|found| {
            !self.active.iter().any(|active| Rc::ptr_eq(active, found))
                && (found.params.is_none()
                    || after.trim_start_matches([' ', '\t']).starts_with('('))
        });
        let Some(found) = callable.cloned() else {
            match token {
                COMMENT_MARK => {}
                "__LINE__" => out.push_str(&self.line.to_string()),
                "__FILE__" => out.push_str(&format!("{:?}", self.path)),
                _ => out.push_str(token),
            }
            return Ok(after);
        };
        let (body, rest) = match &found.params {
            None => (found.body.clone(), after),
            Some(params) => {
                let (args, rest) = split_arguments(after).ok_or_else(|| {
                    format!("this call of the macro `{token}` has no closing `)`")
                })?;
                if args.len() != params.len() {
                    return Err(format!(
                        "the macro `{token}` takes {} arguments, but is given {}",
                        params.len(),
                        args.len()
                    ));
                }
                let args = args
                    .iter()
                    .map(|arg| self.expand(&arg.replace('\n', " ")))
                    .collect::<Result<Vec<_>, _>>()?;
                (substitute(&found.body, params, &args), rest)
            }
        };
        self.expanded_bytes += body.len().max(EXPANSION_COST_BYTES);
        if self.expanded_bytes > MAX_SOURCE_BYTES {
            return Err(format!(
                "macros expand to more than the limit of {} MB",
                MAX_SOURCE_BYTES >> 20
            ));
        }
        self.active.push(found);
        out.push_str(&self.expand(&body.replace(COMMENT_MARK, ""))?);
        self.active.pop();
        Ok(rest)
    }
}

/// Puts `args` for `params` in `body`. As is traditional, it does so inside strings too.
fn substitute(body: &str, params: &[String], args: &[String]) -> String {
    let (mut rest, mut out) = (body, String::new());
    while let Some(first) = rest
        .chars()
        .next()
        .filter(|_| out.len() <= MAX_SOURCE_BYTES)
    {
        let (word, after) = rest.split_at(split_identifier(rest).0.len().max(first.len_utf8()));
        out.push_str(
            params
                .iter()
                .position(|param| param == word)
                .map_or(word, |index| &args[index]),
        );
        rest = after;
    }
    out
}

/// The arguments in the first parentheses of `text`, and what follows them.
fn split_arguments(text: &str) -> Option<(Vec<&str>, &str)> {
    let mut start = text.find('(')? + 1;
    let (mut args, mut offset, mut depth) = (Vec::new(), start, 0);
    loop {
        match text.as_bytes().get(offset)? {
            b'(' => depth += 1,
            b')' if depth > 0 => depth -= 1,
            b')' => {
                args.push(&text[start..offset]);
                return Some((args, &text[offset + 1..]));
            }
            b',' if depth == 0 => {
                args.push(&text[start..offset]);
                start = offset + 1;
            }
            _ => {}
        }
        offset += token_length(&text[offset..]);
    }
}

/// Splits off the letters, digits and underscores that `text` starts with.
pub(super) fn split_identifier(text: &str) -> (&str, &str) {
    text.split_at(
        text.find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(text.len()),
    )
}

/// The length of the word, string, character literal or other character that `text` starts with.
fn token_length(text: &str) -> usize {
    match text.as_bytes() {
        [b'\'', b'\\', b'"' | b'\'', b'\'', ..] => 4,
        [
            b'\'',
            b'"' | b'(' | b')' | b',' | b'A'..=b'Z' | b'a'..=b'z' | b'_',
            b'\'',
            ..,
        ] => 3,
        bytes @ [b'"', ..] => {
            let mut length = 1;
            loop {
                match bytes[length..] {
                    [] | [b'\n', ..] => return length,
                    [b'"', ..] => return length + 1,
                    [b'\\', b'"' | b'\\', ..] => length += 2,
                    _ => length += 1,
                }
            }
        }
        _ => split_identifier(text)
            .0
            .len()
            .max(text.chars().next().map_or(0, char::len_utf8)),
    }
}

/// Replaces each C comment by `COMMENT_MARK` and the comment's line ends. A `/*`
/// in a Haskell line comment, or one that is never closed, is left alone.
pub(super) fn strip_comments(text: &str) -> String {
    let last_close = text.rfind("*/");
    let (mut rest, mut out) = (text, String::with_capacity(text.len()));
    let mut in_line_comment = false;
    while !rest.is_empty() {
        let closed = last_close.is_some_and(|close| close >= text.len() - rest.len() + 2);
        if closed
            && !in_line_comment
            && let Some((comment, after)) = rest
                .strip_prefix("/*")
                .and_then(|rest| rest.split_once("*/"))
        {
            out.push_str(COMMENT_MARK);
            out.extend(comment.matches('\n'));
            rest = after;
            continue;
        }
        in_line_comment = (in_line_comment || rest.starts_with("-- ")) && !rest.starts_with('\n');
        let (token, after) = rest.split_at(token_length(rest));
        out.push_str(token);
        rest = after;
    }
    out
}
