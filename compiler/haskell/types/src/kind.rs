//! Kinds, and their unification.
//!
//! Kinds are not polymorphic. Where `PolyKinds` would quantify, a kind is [`Kind::Any`],
//! which fits every kind afresh at each use.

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
        match self.resolved() {
            Kind::Unknown(cell) => {
                cell.replace(Some(default.clone()));
                default.clone()
            }
            Kind::Function(f) => Kind::function(f.0.settled(default), f.1.settled(default)),
            kind => kind,
        }
    }

    /// Makes the kinds equal, if it can.
    pub fn unify(&self, other: &Kind) -> bool {
        match (self.resolved(), other.resolved()) {
            (Kind::Any, _) | (_, Kind::Any) => true,
            (Kind::Type, Kind::Type) | (Kind::Constraint, Kind::Constraint) => true,
            (Kind::Unknown(a), Kind::Unknown(b)) if Rc::ptr_eq(&a, &b) => true,
            (Kind::Unknown(cell), kind) | (kind, Kind::Unknown(cell)) => {
                let finite = !kind.mentions(&cell);
                if finite {
                    cell.replace(Some(kind));
                }
                finite
            }
            (Kind::Function(a), Kind::Function(b)) => a.0.unify(&b.0) && a.1.unify(&b.1),
            _ => false,
        }
    }

    fn mentions(&self, cell: &Rc<RefCell<Option<Kind>>>) -> bool {
        match self.resolved() {
            Kind::Unknown(other) => Rc::ptr_eq(cell, &other),
            Kind::Function(f) => f.0.mentions(cell) || f.1.mentions(cell),
            _ => false,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.resolved() {
            Kind::Type => out.write_str("Type"),
            Kind::Constraint => out.write_str("Constraint"),
            Kind::Any | Kind::Unknown(_) => out.write_str("k"),
            Kind::Function(f) => match f.0.resolved() {
                Kind::Function(_) => write!(out, "({}) -> {}", f.0, f.1),
                _ => write!(out, "{} -> {}", f.0, f.1),
            },
        }
    }
}
