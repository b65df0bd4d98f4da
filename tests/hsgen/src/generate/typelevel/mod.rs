//! Declarations that use families, kinds, Generics and roles, and the faults that are planted in them.
//!
//! Each is first a *topic*: text in the notation that `topics.txt` describes. That file holds the
//! topics of a fixed shape. The modules here draw others, and work out what must hold of them.

mod families;
mod faults;
mod generics;
mod roles;

use super::Generator;
use crate::code::{Code, code};
use crate::table::Row;
use crate::types::{Choices, Type};
pub use faults::Fault;

/// A topic with its holes filled.
pub struct Topic {
    /// Each part needs only those before it, so a module may end between two.
    pub parts: Vec<Code>,
    /// What is worth printing.
    pub rows: Vec<Row>,
    pub fault: Option<Fault>,
}

impl Generator {
    pub(super) fn topic(&mut self, is_faulty: bool) -> Topic {
        let mut parts = Vec::new();
        let text = match self.rng.u32(0..10) {
            0..=2 => self.families(),
            3 => self.roles(),
            4 => self.generics(&mut parts),
            _ => {
                let fixed = Vec::from_iter(include_str!("topics.txt").split("\n== ").skip(1));
                let (_title, text) = self.pick(&fixed).split_once('\n').expect("it has lines");
                text.into()
            }
        };
        let (text, fault) = match is_faulty {
            true => faults::plant(&text, &mut self.rng),
            false => (faults::sound(&text), None),
        };
        let mut choices = Choices::default();
        for (name, class) in [("a", "Show"), ("b", "Show"), ("c", "Show"), ("k", "Key")] {
            choices.0.push((name.into(), self.type_in(&[class])));
        }
        let (text, mut rows) = (text.replace('%', &self.fresh("_")), Vec::new());
        for part in text.split("\n--\n") {
            let mut lines = Vec::new();
            for line in part.lines() {
                match line.strip_prefix("? ").map(Row::parse) {
                    Some(row) => rows.push(Row::new(row.text, row.ty.with(&choices))),
                    None => lines.push(code![self.filled(line, &choices), "\n"]),
                }
            }
            parts.push(code![lines, "\n"]);
        }
        Topic { parts, rows, fault }
    }

    fn filled(&mut self, line: &str, choices: &Choices) -> Code {
        let size = 3 * line.matches("<<").count();
        let row = Row::new(line, Type::named("Declaration"));
        self.template(&row, &mut choices.clone(), 0, size).0
    }
}
