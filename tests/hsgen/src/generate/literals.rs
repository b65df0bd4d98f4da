//! Literals, and the least expression of each type.

use super::Generator;
use crate::types::Type;

/// The edges of 32 bits, of exact doubles, of small integers, and of a word.
const EDGE_BITS: [u32; 9] = [31, 32, 53, 60, 61, 62, 63, 63, 64];

const DOUBLES: [&str; 14] = [
    "0.5",
    "2.5",
    "(-1.5)",
    "0.1",
    "1e7",
    "0.0",
    "(-0.0)",
    "5.0e-324",
    "1.7976931348623157e308",
    "9007199254740993",
    "9.223372036854775807e18",
    "(1 / 0)",
    "(0 / 0)",
    "123456.789",
];

impl Generator {
    pub(super) fn literal(&mut self, ty: &Type) -> Option<String> {
        Some(match ty.name.as_str() {
            "Small" => signed(self.rng.i128(-1..8)),
            "Double" if self.chance(60) => self.pick(&DOUBLES).into(),
            "Char" => (self.pick(&["'a'", "'b'", "'z'", "' '", "'\\n'", "'\\955'"])).into(),
            "[]" if ty.args[0].name == "Char" => {
                (self.pick(&["\"\"", "\"a\"", "\"lazy dog\"", "\"b\\955\\\"\""])).into()
            }
            name if self.is_in("Num", ty) => self.number(name),
            _ => return None,
        })
    }

    pub(super) fn number(&mut self, ty: &str) -> String {
        if self.chance(80) {
            return signed(self.rng.i128(if ty == "Word" { 0 } else { -2 }..10));
        }
        let edge = (1i128 << self.pick(&EDGE_BITS)) + self.rng.i128(-2..=1);
        let value = if self.chance(35) { -edge } else { edge };
        signed(match ty {
            "Int" => (value as i64).into(),
            "Word" => (value as u64).into(),
            _ if self.chance(20) => value * i128::from(self.rng.u64(..) >> 2),
            _ => value,
        })
    }

    pub(super) fn simplest(&self, ty: &Type) -> String {
        match ty.name.as_str() {
            "Char" => "'a'".into(),
            "M.Map" => "M.empty".into(),
            "Stream" => format!("(repeat {})", self.simplest(&ty.args[0])),
            "->" => format!("(\\_ -> {})", self.simplest(&ty.args[1])),
            "Act" => format!("(return {})", self.simplest(&ty.args[1])),
            name if name == "Small" || self.is_in("Num", ty) => "1".into(),
            _ => match self.constructors(ty).first() {
                Some((name, fields)) if fields.is_empty() => name.clone(),
                Some((name, fields)) => {
                    let fields: Vec<_> = fields.iter().map(|ty| self.simplest(ty)).collect();
                    format!("({name} {})", fields.join(" "))
                }
                None => (self.locals.iter().find(|local| local.ty == *ty))
                    .map_or("undefined".into(), |local| format!("({})", local.text)),
            },
        }
    }
}

fn signed(value: i128) -> String {
    match value < 0 {
        true => format!("({value})"),
        false => value.to_string(),
    }
}
