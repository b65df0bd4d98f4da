//! Versions, and the ranges that bound them.

use std::fmt;

/// Parentheses may nest this deep, in a range or a condition.
pub(crate) const MAX_NESTING: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Version(pub Vec<u64>);

impl Version {
    pub fn parse(text: &str) -> Option<Version> {
        let number = |it: &str| it.parse().ok().filter(|_| !it.starts_with('+'));
        text.split('.')
            .map(number)
            .collect::<Option<_>>()
            .map(Version)
    }

    /// The first version that does not start with the first `length` numbers of this one.
    fn after(&self, length: usize) -> Version {
        let mut numbers = self.0.clone();
        numbers.resize(length, 0);
        numbers[length - 1] = numbers[length - 1].saturating_add(1);
        Version(numbers)
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.0.iter().map(u64::to_string)).join("."))
    }
}

/// Such a name is safe in a path and in a URL.
pub(crate) fn is_package_name(name: &str) -> bool {
    name.split('-').all(|part| {
        part.chars().all(char::is_alphanumeric) && part.chars().any(char::is_alphabetic)
    })
}

/// Parts `NAME` or `NAME-VERSION`.
pub(crate) fn split_release(text: &str) -> Option<(&str, Option<Version>)> {
    let versioned =
        (text.rsplit_once('-')).and_then(|it| Some((it.0, Some(Version::parse(it.1)?))));
    Some(versioned.unwrap_or((text, None))).filter(|it| is_package_name(it.0))
}

/// The default has every version.
#[derive(Clone, Debug, Default)]
pub(crate) struct Range {
    text: String,
    test: Test,
}

#[derive(Clone, Debug, Default)]
enum Test {
    #[default]
    Always,
    Is(Version),
    Above(Version),
    From(Version),
    Below(Version),
    Through(Version),
    All(Vec<Test>),
    Any(Vec<Test>),
}

impl Range {
    pub fn parse(text: &str) -> Result<Range, String> {
        let text = Vec::from_iter(text.split_whitespace()).join(" ");
        if text.is_empty() {
            return Ok(Range::default());
        }
        let mut cursor = Cursor(&text);
        match cursor.union(0).filter(|_| cursor.0.is_empty()) {
            Some(test) => Ok(Range { text, test }),
            None => Err(format!(
                "`{text}` is not a range of versions, such as `>= 1.2 && < 2`"
            )),
        }
    }

    pub fn has(&self, version: &Version) -> bool {
        self.test.holds(version)
    }

    /// The one version that it has, if it is written so.
    pub fn exact(&self) -> Option<&Version> {
        match &self.test {
            Test::Is(version) => Some(version),
            _ => None,
        }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Test {
    fn holds(&self, version: &Version) -> bool {
        match self {
            Test::Always => true,
            Test::Is(bound) => version == bound,
            Test::Above(bound) => version > bound,
            Test::From(bound) => version >= bound,
            Test::Below(bound) => version < bound,
            Test::Through(bound) => version <= bound,
            Test::All(tests) => tests.iter().all(|it| it.holds(version)),
            Test::Any(tests) => tests.iter().any(|it| it.holds(version)),
        }
    }

    /// From `version`, for as long as its first `length` numbers stay.
    fn series(version: Version, length: usize) -> Test {
        Test::All(vec![
            Test::Below(version.after(length)),
            Test::From(version),
        ])
    }
}

/// The text that is still to be parsed.
pub(crate) struct Cursor<'t>(pub &'t str);

impl<'t> Cursor<'t> {
    pub fn eat(&mut self, token: &str) -> bool {
        let rest = self.0.trim_start().strip_prefix(token);
        rest.map(|rest| self.0 = rest).is_some()
    }

    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'t str {
        let text = self.0.trim_start();
        let taken;
        (taken, self.0) = text.split_at(text.find(|c| !test(c)).unwrap_or(text.len()));
        taken
    }

    /// The name of a package, a field or a flag. It may be empty.
    pub fn name(&mut self) -> &'t str {
        self.take_while(|c| c.is_alphanumeric() || c == '-' || c == '_')
    }

    fn separated(
        &mut self,
        separator: &str,
        join: fn(Vec<Test>) -> Test,
        mut part: impl FnMut(&mut Self) -> Option<Test>,
    ) -> Option<Test> {
        let mut parts = vec![part(self)?];
        while self.eat(separator) {
            parts.push(part(self)?);
        }
        if parts.len() == 1 {
            parts.pop()
        } else {
            Some(join(parts))
        }
    }

    fn union(&mut self, depth: usize) -> Option<Test> {
        self.separated("||", Test::Any, |it| {
            it.separated("&&", Test::All, |it| it.comparison(depth))
        })
    }

    fn comparison(&mut self, depth: usize) -> Option<Test> {
        if depth < MAX_NESTING && self.eat("(") {
            return self.union(depth + 1).filter(|_| self.eat(")"));
        }
        if self.eat("-any") {
            return Some(Test::Always);
        }
        if self.eat("-none") {
            return Some(Test::Any(Vec::new()));
        }
        let operator = self.take_while(|c| "^<>=".contains(c));
        let bound = |cursor: &mut Self| {
            let text = cursor.take_while(|c| c.is_ascii_digit() || c == '.' || c == '*');
            let series = text.strip_suffix(".*").filter(|_| operator == "==");
            let version = Version::parse(series.unwrap_or(text))?;
            let length = version.0.len();
            Some(match operator {
                "==" if series.is_some() => Test::series(version, length),
                "==" => Test::Is(version),
                "^>=" => Test::series(version, 2),
                ">" => Test::Above(version),
                ">=" => Test::From(version),
                "<" => Test::Below(version),
                "<=" => Test::Through(version),
                _ => return None,
            })
        };
        match self.eat("{") {
            true => (self.separated(",", Test::Any, bound)).filter(|_| self.eat("}")),
            false => bound(self),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_have_what_cabal_says() {
        for (range, inside, outside) in [
            (">=1.2 && <2", "1.2 1.10", "1.1.9 2 2.0"),
            ("^>= 1.2.3", "1.2.3 1.2.9", "1.2 1.3"),
            ("^>=1", "1 1.0.5", "1.1"),
            ("== 1.2.*", "1.2 1.2.7", "1.3 1"),
            ("==1.2", "1.2", "1.2.0"),
            ("<1 || (>2 && <=3)", "0.9 2.0 3", "1 2 3.0"),
            ("^>= { 1.0, 2.1 }", "1.0.1 2.1", "1.1 2.0"),
            ("-none", "", "1"),
        ] {
            let parsed = Range::parse(range).unwrap();
            let has = |version| parsed.has(&Version::parse(version).unwrap());
            assert!(inside.split_whitespace().all(has), "{range}");
            assert!(!outside.split_whitespace().any(has), "{range}");
        }
        for wrong in ["1.2", ">= ", "> 1.*", "(>1", ">1 <2", &"(".repeat(100_000)] {
            assert!(Range::parse(wrong).is_err());
        }
    }

    #[test]
    fn a_release_is_a_name_and_perhaps_a_version() {
        let version = Version::parse("1.2");
        assert_eq!(
            split_release("utf8-string-1.2"),
            Some(("utf8-string", version))
        );
        assert_eq!(split_release("base64"), Some(("base64", None)));
        assert!(
            ["", "a/b", "..", "a--b", "a-1-2"]
                .iter()
                .all(|it| split_release(it).is_none())
        );
    }
}
