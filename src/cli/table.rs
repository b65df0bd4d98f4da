//! Tables for a terminal, for Markdown and for HTML. A cell stays text in each.

use super::html::escape;
use std::time::Duration;

pub struct Table {
    pub title: String,
    head: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

/// Leaves nothing that a terminal would obey.
pub fn printable(text: &str) -> String {
    let replace = |c: char| match c {
        '\t' | '\n' => ' ',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    };
    text.chars().map(replace).collect()
}

fn markdown(text: &str) -> String {
    let quote = |c| {
        "\\`*_[]<>|&~$#!"
            .contains(c)
            .then_some('\\')
            .into_iter()
            .chain([c])
    };
    printable(text).chars().flat_map(quote).collect()
}

pub fn bytes(count: f64) -> String {
    let units = [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
    match units.into_iter().find(|unit| count >= unit.0) {
        Some((size, unit)) => format!("{:.1} {unit}", count / size),
        None => format!("{count:.0} B"),
    }
}

pub fn seconds(time: f64) -> String {
    match time {
        1.0.. => format!("{time:.2} s"),
        0.1.. => format!("{:.0} ms", time * 1e3),
        _ => format!("{:.1} ms", time * 1e3),
    }
}

pub fn duration(time: Duration) -> String {
    seconds(time.as_secs_f64())
}

pub fn percent(part: f64, whole: f64) -> String {
    format!(
        "{:.0}%",
        if whole > 0.0 {
            100.0 * part / whole
        } else {
            0.0
        }
    )
}

impl Table {
    /// A heading that ends in `>` has its column on the right.
    pub fn new(
        title: impl Into<String>,
        head: &[&str],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Table {
        Table {
            title: title.into(),
            head: head.iter().map(|&it| it.into()).collect(),
            rows: rows.into_iter().collect(),
        }
    }

    fn is_right(&self, column: usize) -> bool {
        self.head[column].ends_with('>')
    }

    fn lines(&self, quote: fn(&str) -> String) -> Vec<Vec<String>> {
        let head = self
            .head
            .iter()
            .map(|it| quote(it.trim_end_matches('>')))
            .collect();
        let rows = self
            .rows
            .iter()
            .map(|row| row.iter().map(|cell| quote(cell)).collect());
        std::iter::once(head).chain(rows).collect()
    }

    pub fn text(&self) -> String {
        let (lines, mut text) = (self.lines(printable), printable(&self.title) + "\n");
        let width = |column: usize| {
            lines
                .iter()
                .filter_map(|line| Some(line.get(column)?.chars().count()))
                .max()
        };
        let widths =
            Vec::from_iter((0..self.head.len()).map(|column: usize| width(column).unwrap_or(0)));
        for line in &lines {
            let cell = |(column, (cell, &width)): (usize, (&String, &usize))| match self
                .is_right(column)
            {
                true => format!("  {cell:>width$}"),
                false => format!("  {cell:width$}"),
            };
            text += String::from_iter(line.iter().zip(&widths).enumerate().map(cell)).trim_end();
            text.push('\n');
        }
        text
    }

    pub fn markdown(&self) -> String {
        let mut lines = self.lines(markdown);
        let rule = |column| if self.is_right(column) { "--:" } else { "---" }.into();
        lines.insert(1, (0..self.head.len()).map(rule).collect());
        let lines = lines
            .iter()
            .map(|line| format!("| {} |\n", line.join(" | ")));
        format!(
            "## {}\n\n{}",
            markdown(&self.title),
            String::from_iter(lines)
        )
    }

    pub fn html(&self) -> String {
        let mut html = format!("<h2>{}</h2><table>", escape(&self.title));
        for (number, line) in self.lines(escape).iter().enumerate() {
            let tag = if number == 0 { "th" } else { "td" };
            html += "<tr>";
            for (column, cell) in line.iter().enumerate() {
                let class = if self.is_right(column) {
                    " class=n"
                } else {
                    ""
                };
                html += &format!("<{tag}{class}>{cell}</{tag}>");
            }
            html += "</tr>\n";
        }
        html + "</table>\n"
    }
}
