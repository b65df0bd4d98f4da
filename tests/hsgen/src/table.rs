//! The ways to make an expression. `table.txt` holds those that every program has, and
//! describes the notation.

use crate::types::Type;
use std::sync::LazyLock;

#[derive(Clone, Debug)]
pub struct Row {
    pub text: String,
    /// Classes, with the one-letter types that must be in them.
    pub context: Vec<(String, String)>,
    pub ty: Type,
}

pub struct Section {
    pub name: &'static str,
    pub weight: u32,
    pub rows: Vec<Row>,
}

impl Row {
    pub fn new(text: impl Into<String>, ty: Type) -> Row {
        Row {
            text: text.into(),
            context: Vec::new(),
            ty,
        }
    }

    pub fn parse(line: &str) -> Row {
        let (text, scheme) = line.rsplit_once(" :: ").expect("a row has a type");
        let (context, ty) = scheme.split_once(" => ").unwrap_or(("", scheme));
        let constraints = context.split(", ").filter_map(|part| part.split_once(' '));
        Row {
            text: text.trim().into(),
            context: (constraints.map(|(class, ty)| (class.into(), ty.into()))).collect(),
            ty: Type::parse(ty),
        }
    }
}

pub static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    let mut sections: Vec<Section> = Vec::new();
    for line in include_str!("table.txt").lines() {
        if let Some((name, weight)) = (line.strip_prefix("== ")).and_then(|l| l.split_once(' ')) {
            sections.push(Section {
                name,
                weight: weight.parse().expect("a section has a weight"),
                rows: Vec::new(),
            });
        } else if !line.is_empty() && !line.starts_with('#') {
            let section = sections.last_mut().expect("a row is in a section");
            section.rows.push(Row::parse(line));
        }
    }
    sections
});
