//! Finds the Haddock comments of a source file, and the names that they are about.
//!
//! It reads lines and not tokens, so it needs no options, and works on a file that does not parse.

use lazyvm_syntax::Namespace;

/// The comments of some modules. It is text, so that a build can embed it: a line
/// `MODULE value NAME` or `MODULE type NAME`, and then the lines of the comment, each after a space.
#[derive(Default)]
pub struct Comments(pub String);

type Subject<'a> = (Namespace, &'a str);

fn heading(module: &str, (namespace, name): Subject) -> String {
    match namespace {
        Namespace::Type => format!("{module} type {name}"),
        Namespace::Value => format!("{module} value {name}"),
    }
}

/// The last comment on a name, in the text of some [`Comments`].
pub(crate) fn find(comments: &str, module: &str, subject: Subject) -> Option<String> {
    let (_, rest) = comments.rsplit_once(&format!("\n{}\n", heading(module, subject)))?;
    let lines = rest.lines().map_while(|line| line.strip_prefix(' '));
    Some(Vec::from_iter(lines).join("\n"))
}

impl Comments {
    pub fn add(&mut self, module: &str, source: &str) {
        let mut lines = source.lines().peekable();
        // What the last code declared, and a comment that waits for the next.
        let (mut previous, mut waiting) = (Vec::new(), None);
        let mut has_members = false;
        while let Some(line) = lines.next() {
            let (code, comment) = split_comment(line);
            if !code.trim().is_empty() && !code.trim().starts_with("{-#") {
                let first = code.split_whitespace().next().unwrap_or_default();
                if code.starts_with(first) {
                    has_members = ["class", "data", "newtype"].contains(&first);
                }
                let is_member = has_members || code.starts_with(first);
                let subjects = Vec::from_iter(subjects(code).into_iter().filter(|_| is_member));
                // The line may only open a record, whose first field is still to come.
                if !subjects.is_empty() || code.trim().len() > 1 {
                    (waiting.take()).inspect(|text: &Vec<_>| self.push(module, &subjects, text));
                }
                previous = subjects;
            }
            let Some(comment) = comment else { continue };
            let mut text = vec![comment[2..].trim_start()];
            if comment.starts_with("{-") {
                while !text[text.len() - 1].contains("-}")
                    && let Some(more) = lines.next()
                {
                    text.push(more);
                }
                let last = text.len() - 1;
                text[last] = text[last].split("-}").next().unwrap_or_default();
            } else {
                let goes_on = |line: &&str| {
                    let rest = line.trim_start().strip_prefix("--");
                    rest.is_some_and(|it| !it.trim_start().starts_with(['|', '^', '-']))
                };
                while let Some(more) = lines.next_if(goes_on) {
                    let more = &more.trim_start()[2..];
                    text.push(more.strip_prefix(' ').unwrap_or(more));
                }
            }
            if let Some(rest) = text[0].strip_prefix('|') {
                text[0] = rest;
                waiting = Some(text);
            } else if let Some(rest) = text[0].strip_prefix('^') {
                text[0] = rest;
                self.push(module, &previous, &text);
            }
        }
    }

    fn push(&mut self, module: &str, subjects: &[Subject], lines: &[&str]) {
        let text = lines.join("\n").trim().replace('\n', "\n ");
        for &subject in subjects {
            self.0 += &format!("\n{}\n {text}", heading(module, subject));
        }
    }
}

/// The code of a line, and the comment that starts on it, with its opening mark.
fn split_comment(line: &str) -> (&str, Option<&str>) {
    let starts = ["--", "{-"]
        .into_iter()
        .flat_map(|it| line.match_indices(it));
    let is_comment = |&start: &usize| {
        let (before, after) = (&line[..start], &line[start + 2..]);
        before.matches('"').count() % 2 == 0
            && before.chars().next_back().is_none_or(char::is_whitespace)
            && !after.starts_with(['#', '>'])
    };
    match starts.map(|it| it.0).filter(is_comment).min() {
        Some(start) => (&line[..start], Some(&line[start..])),
        None => (line, None),
    }
}

/// What a line declares first: a type, a constructor, or the names of a signature or a clause.
fn subjects(code: &str) -> Vec<Subject<'_>> {
    const KEYWORDS: [&str; 5] = ["data", "newtype", "type", "class", "family"];
    let code = code.trim().trim_start_matches(['=', '|', '{', ',', ' ']);
    let first = code.split_whitespace().next().unwrap_or_default();
    let bare = |word| str::trim_matches(word, ['(', ')', '`', ' ']);
    if KEYWORDS.contains(&first) {
        let head = code.split([';', '|']).next().unwrap_or(code);
        let head = head.split(" = ").next().unwrap_or(head);
        let head = head.split_once(" => ").map_or(head, |it| it.1);
        let mut words = head.split_whitespace().filter(|it| !KEYWORDS.contains(it));
        // The name may follow a variable, and be an operator.
        let name = words.find(|it| *it == "instance" || !it.starts_with(char::is_lowercase));
        return Vec::from_iter(name.map(|name| (Namespace::Type, bare(name))));
    }
    let code = code.strip_prefix("pattern ").unwrap_or(code);
    let names = match code.split_once("::") {
        Some((names, _)) if names.split(',').all(|it| !it.trim().contains(' ')) => names,
        _ => code.split_whitespace().next().unwrap_or_default(),
    };
    let names = names.split(',').map(bare);
    let names = names.filter(|it| !["", "module", "instance", "import"].contains(it));
    names.map(|name| (Namespace::Value, name)).collect()
}
