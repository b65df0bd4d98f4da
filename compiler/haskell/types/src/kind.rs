//! Kinds, and their unification.
//!
//! Kinds are not polymorphic. Where `PolyKinds` would quantify, a kind is [`Kind::Any`],
//! which fits every kind afresh at each use.

use crate::limit::Walk;
use crate::print::{MAX_CHARS, shortened};
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Kind {
    Type,
    Constraint,
    Any,
    Function(Rc<(Kind, Kind)>),
    /// See Note [Rows].
    Row,
    Field,
    /// Never in an interface.
    #[serde(skip)]
    Unknown(Rc<RefCell<Option<Kind>>>),
}

impl Kind {
    pub fn unknown() -> Kind {
        Kind::Unknown(Rc::default())
    }

    pub fn function(parameter: Kind, result: Kind) -> Kind {
        Kind::Function(Rc::new((parameter, result)))
    }

    pub fn functions(parameters: impl DoubleEndedIterator<Item = Kind>, result: Kind) -> Kind {
        parameters.rfold(result, |result, parameter| {
            Kind::function(parameter, result)
        })
    }

    /// This kind, with no solved unknown at its root.
    pub fn resolved(&self) -> Kind {
        let mut current = self.clone();
        while let Kind::Unknown(cell) = &current {
            let Some(value) = cell.borrow().clone() else {
                break;
            };
            current = value;
        }
        current
    }

    /// The kinds of all the parameters, and that of the result.
    pub fn split(&self) -> (Vec<Kind>, Kind) {
        let (mut parameters, mut result) = (Vec::new(), self.resolved());
        while let Kind::Function(function) = result {
            parameters.push(function.0.clone());
            result = function.1.resolved();
        }
        (parameters, result)
    }

    /// Solves what is still unknown as `default`, and returns the kind free of unknowns.
    pub fn settled(&self, default: &Kind) -> Kind {
        self.settle(default, &mut Walk::of_kind())
    }

    fn settle(&self, default: &Kind, walk: &mut Walk) -> Kind {
        walk.step();
        match self.resolved() {
            Kind::Unknown(cell) => {
                cell.replace(Some(default.clone()));
                default.clone()
            }
            Kind::Function(f) => {
                Kind::function(f.0.settle(default, walk), f.1.settle(default, walk))
            }
            kind => kind,
        }
    }

    /// Makes the kinds equal, if it can.
    pub fn unify(&self, other: &Kind) -> bool {
        self.unify_parts(other, &mut Walk::of_kind())
    }

    fn unify_parts(&self, other: &Kind, walk: &mut Walk) -> bool {
        walk.step();
        match (self.resolved(), other.resolved()) {
            (Kind::Any, _) | (_, Kind::Any) => true,
            (Kind::Type, Kind::Type) | (Kind::Constraint, Kind::Constraint) => true,
            (Kind::Row, Kind::Row) | (Kind::Field, Kind::Field) => true,
            (Kind::Unknown(a), Kind::Unknown(b)) if Rc::ptr_eq(&a, &b) => true,
            (Kind::Unknown(cell), kind) | (kind, Kind::Unknown(cell)) => {
                let finite = !kind.mentions(&cell, &mut Walk::of_kind());
                if finite {
                    cell.replace(Some(kind));
                }
                finite
            }
            (Kind::Function(a), Kind::Function(b)) => {
                a.0.unify_parts(&b.0, walk) && a.1.unify_parts(&b.1, walk)
            }
            _ => false,
        }
    }

    fn mentions(&self, cell: &Rc<RefCell<Option<Kind>>>, walk: &mut Walk) -> bool {
        walk.step();
        match self.resolved() {
            Kind::Unknown(other) => Rc::ptr_eq(cell, &other),
            Kind::Function(f) => f.0.mentions(cell, walk) || f.1.mentions(cell, walk),
            _ => false,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut text = String::new();
        self.write(&mut text);
        out.write_str(&shortened(text))
    }
}

impl Kind {
    fn write(&self, out: &mut String) {
        match self.resolved() {
            _ if out.len() > MAX_CHARS => {}
            Kind::Type => out.push_str("Type"),
            Kind::Constraint => out.push_str("Constraint"),
            Kind::Row => out.push_str("Row"),
            Kind::Field => out.push_str("Field"),
            Kind::Any | Kind::Unknown(_) => out.push('k'),
            Kind::Function(f) => {
                let is_nested = matches!(f.0.resolved(), Kind::Function(_));
                out.push_str(if is_nested { "(" } else { "" });
                f.0.write(out);
                out.push_str(if is_nested { ") -> " } else { " -> " });
                f.1.write(out);
            }
        }
    }
}
