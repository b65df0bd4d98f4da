//! The two lattices that decide how a value is passed: its [`Shape`], which flows
//! forward from where it is made, and its [`Uses`], which flow backward.

use crate::demand::{DEPTH, WIDTH};
use lazyvm_fleet::Con;
use std::rc::Rc;

/// What a variable may hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shape {
    pub kind: Kind,
    /// It may be a thunk. `kind` then describes the thunk's value.
    pub thunk: bool,
    /// It may be a box that was made only to be passed here. Never set for `Any`.
    pub fresh: bool,
    /// It may be a box that exists anyway.
    pub shared: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Kind {
    /// No value ever arrives.
    #[default]
    None,
    /// An integer that fits an `i64`.
    Int,
    Float,
    /// A constructor with fields, and their shapes if known.
    Con(Con, Option<Rc<[Shape]>>),
    Any,
}

impl Shape {
    pub const NONE: Shape = Shape::constant(Kind::None);
    pub const VALUE: Shape = Shape::constant(Kind::Any);
    pub const UNKNOWN: Shape = Shape {
        kind: Kind::Any,
        thunk: true,
        fresh: false,
        shared: false,
    };

    pub const fn constant(kind: Kind) -> Shape {
        Shape {
            kind,
            thunk: false,
            fresh: false,
            shared: false,
        }
    }

    pub fn fresh(kind: Kind) -> Shape {
        Shape {
            fresh: true,
            ..Shape::constant(kind)
        }
    }

    /// A constructor of which only one field is given.
    pub fn holding(con: Con, index: usize, field: &Shape) -> Shape {
        let fields = (0..con.field_count()).map(|at| match at == index {
            true => field.cut(DEPTH - 1),
            false => Shape::NONE,
        });
        Shape::constant(Kind::Con(con, Some(fields.collect())))
    }

    /// What a `case` finds in a field.
    pub fn field(&self, con: Con, index: usize) -> Shape {
        match &self.kind {
            Kind::Con(own, Some(fields)) if *own == con => Shape {
                shared: self.shared || fields[index].shared,
                ..fields[index].clone()
            },
            Kind::Con(own, None) if *own == con => Shape::UNKNOWN,
            Kind::Any => Shape::UNKNOWN,
            _ => Shape::NONE,
        }
    }

    /// Narrows this to a kind that is known by other means.
    pub fn assume(&mut self, kind: Kind) {
        let agrees = match (&self.kind, &kind) {
            (Kind::None, _) | (_, Kind::Any) => true,
            (Kind::Con(a, _), Kind::Con(b, _)) => a == b,
            (a, b) => a == b,
        };
        if !agrees {
            (self.kind, self.fresh, self.shared) = (kind, false, true);
        }
    }

    pub fn join(&self, other: &Shape) -> Shape {
        let kind = match (&self.kind, &other.kind) {
            (Kind::None, kind) | (kind, Kind::None) => kind.clone(),
            (Kind::Con(con, a), Kind::Con(same, b)) if con == same => {
                let fields = a.as_ref().zip(b.as_ref());
                let join = |(a, b): (&Rc<[Shape]>, &Rc<[Shape]>)| {
                    a.iter().zip(b.iter()).map(|(a, b)| a.join(b)).collect()
                };
                Kind::Con(*con, fields.map(join))
            }
            (a, b) if a == b => a.clone(),
            _ => Kind::Any,
        };
        let boxed = kind != Kind::Any;
        Shape {
            kind,
            thunk: self.thunk || other.thunk,
            fresh: boxed && (self.fresh || other.fresh),
            shared: boxed && (self.shared || other.shared),
        }
    }

    /// Forgets constructors that lie deeper than `depth`.
    fn cut(&self, depth: usize) -> Shape {
        match &self.kind {
            Kind::Con(..) if depth == 0 => self.join(&Shape::VALUE),
            Kind::Con(con, Some(fields)) => {
                let fields = fields.iter().map(|field| field.cut(depth - 1));
                Shape {
                    kind: Kind::Con(*con, Some(fields.collect())),
                    ..*self
                }
            }
            _ => self.clone(),
        }
    }
}

/// What may be done with a variable.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Uses {
    /// Anything at all. Otherwise the value is absent.
    pub used: bool,
    /// It is unboxed, or taken apart.
    pub opened: bool,
    /// Something looks at more than the parts that `fields` names, or than the low
    /// 64 bits of an integer.
    pub whole: bool,
    /// The box itself is needed, and not just on the way out of a loop.
    pub kept: bool,
    fields: Fields,
}

#[derive(Clone, Debug, Default, PartialEq)]
enum Fields {
    #[default]
    Unused,
    Of(Con, Rc<[Uses]>),
    Untracked,
}

impl Fields {
    fn cover(&self, other: &Fields) -> bool {
        match (self, other) {
            (Fields::Untracked, _) | (_, Fields::Unused) => true,
            (Fields::Of(con, a), Fields::Of(same, b)) if con == same => {
                Rc::ptr_eq(a, b) || a.iter().zip(b.iter()).all(|(a, b)| a.covers(b))
            }
            _ => false,
        }
    }
}

impl Uses {
    pub const NONE: Uses = Uses::new(false, false, false, false);
    pub const TOUCHED: Uses = Uses::new(true, false, false, false);
    pub const OPENED: Uses = Uses::new(true, true, false, false);
    pub const STORED: Uses = Uses::new(true, false, true, true);
    /// Passed on in its box to code that only opens it.
    pub const PASSED: Uses = Uses::new(false, false, false, true);

    const fn new(used: bool, opened: bool, whole: bool, kept: bool) -> Uses {
        Uses {
            used,
            opened,
            whole,
            kept,
            fields: Fields::Unused,
        }
    }

    /// The uses of a constructor whose field is read and then used like this.
    pub fn reading(con: Con, index: usize, field: &Uses) -> Uses {
        let one = |at| match at == index {
            true => field.cut(DEPTH - 1),
            false => Uses::NONE,
        };
        let fields = match con.field_count() {
            count if count <= WIDTH => Fields::Of(con, (0..count).map(one).collect()),
            _ => Fields::Untracked,
        };
        Uses {
            fields,
            ..Uses::OPENED
        }
    }

    /// The uses of what is put in a field.
    pub fn field(&self, con: Con, index: usize) -> Uses {
        let inherited = Uses::new(self.whole, false, self.whole, self.whole || self.kept);
        match &self.fields {
            Fields::Of(own, fields) if *own == con => fields[index].join(&inherited),
            Fields::Untracked => Uses::STORED,
            _ => inherited,
        }
    }

    /// The same uses, made once as a loop or function ends.
    pub fn on_exit(&self) -> Uses {
        Uses {
            kept: false,
            ..self.clone()
        }
    }

    /// Whether joining `other` to this would change nothing.
    pub fn covers(&self, other: &Uses) -> bool {
        self.used >= other.used
            && self.opened >= other.opened
            && self.whole >= other.whole
            && self.kept >= other.kept
            && self.fields.cover(&other.fields)
    }

    /// Shares what it can, since most nodes of a large program have one of few answers.
    pub fn join(&self, other: &Uses) -> Uses {
        let fields = match (&self.fields, &other.fields) {
            (own, others) if others.cover(own) => others.clone(),
            (own, others) if own.cover(others) => own.clone(),
            (Fields::Of(con, a), Fields::Of(same, b)) if con == same => {
                let fields = a.iter().zip(b.iter()).map(|(a, b)| a.join(b));
                Fields::Of(*con, fields.collect())
            }
            _ => Fields::Untracked,
        };
        Uses {
            used: self.used || other.used,
            opened: self.opened || other.opened,
            whole: self.whole || other.whole,
            kept: self.kept || other.kept,
            fields,
        }
    }

    fn cut(&self, depth: usize) -> Uses {
        let fields = match &self.fields {
            Fields::Of(..) if depth == 0 => Fields::Untracked,
            Fields::Of(con, fields) => {
                Fields::Of(*con, fields.iter().map(|f| f.cut(depth - 1)).collect())
            }
            other => other.clone(),
        };
        Uses { fields, ..*self }
    }
}
