//! The lattice of demands: what the rest of a computation surely does to a value.
//!
//! Note [Sure forms]
//! Fleet has no types, so a value that one branch unboxes may be of another kind
//! in a branch that raises (think of a failed `cast`). Strictness can ignore
//! paths that raise, since exceptions are imprecise. Unboxing cannot: it would
//! turn the exception into a fault. A form is therefore `sure` only if every
//! path takes the value apart. Otherwise the callers have to prove its kind.
//!
//! Note [Late demands]
//! Evaluating a strict value early can cost space. In `length a + length b`, where both come
//! from one `span`, evaluating `b` first builds all of `a`. A demand is therefore `late` if a call
//! or a loop may come first, and what is late is evaluated early only for a gain: a thunk that
//! need not be built, or a value that can travel in pieces. If a call or a loop comes first on every
//! path, the demand `waits`. A thunk of unknown origin, or one that works on a part of a lazy pair, is then left alone.

use lazyvm_fleet::{Atom, Con, Var};
use std::rc::Rc;

/// Constructors inside constructors that any analysis in this crate describes.
pub const DEPTH: usize = 2;
/// A constructor with more fields is never described or passed in pieces.
pub const WIDTH: usize = 10;

/// From most to least informative.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Demand {
    /// No path is known to end. Fixpoints start here.
    Unreached,
    /// Every path raises. Evaluating the value would be allowed, but of no use.
    Vacuous,
    Strict(Strict),
    #[default]
    Lazy,
}

/// Every path that returns needs the evaluated value.
#[derive(Clone, Debug, PartialEq)]
pub struct Strict {
    /// Some path runs `eval`. Otherwise the code counts on being given a value.
    pub evaluates: bool,
    pub form: Form,
    /// See Note [Sure forms].
    pub sure: bool,
    /// See Note [Late demands].
    pub late: bool,
    pub waits: bool,
}

/// How every path that returns takes a value apart.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Any,
    Int,
    Float,
    Con(Con, Rc<[Demand]>),
}

impl Demand {
    /// The demand of an operation that needs a value and has no branches.
    pub fn value(form: Form) -> Demand {
        Demand::Strict(Strict {
            evaluates: false,
            sure: form != Form::Any,
            late: false,
            waits: false,
            form,
        })
    }

    /// The demand of a `case` that can return only through `con`.
    pub fn constructor(con: Con, fields: &[Demand], sure: bool) -> Demand {
        if fields.is_empty() || fields.len() > WIDTH {
            return Demand::value(Form::Any);
        }
        let fields = fields.iter().map(|field| field.cut(DEPTH - 1)).collect();
        let demand = Demand::value(Form::Con(con, fields));
        if sure { demand } else { demand.unsure() }
    }

    /// The demand on the operand of an `eval` whose result has this demand.
    pub fn evaluated(&self) -> Demand {
        let (form, sure) = match self {
            Demand::Strict(strict) => (strict.form.clone(), strict.sure),
            Demand::Lazy => (Form::Any, false),
            diverges => return diverges.clone(),
        };
        Demand::Strict(Strict {
            evaluates: true,
            form,
            sure,
            late: false,
            waits: false,
        })
    }

    /// This demand, made after a call or a loop.
    pub fn delayed(&self) -> Demand {
        match self {
            Demand::Strict(strict) if !strict.waits => Demand::Strict(Strict {
                late: true,
                waits: true,
                form: strict.form.map(Demand::delayed),
                ..*strict
            }),
            other => other.clone(),
        }
    }

    /// The part of this demand that whoever passes the value should meet.
    pub fn for_sender(&self) -> Demand {
        match self {
            Demand::Strict(strict) => Demand::Strict(Strict {
                evaluates: strict.evaluates && !(strict.late && strict.form == Form::Any),
                form: strict.form.map(Demand::for_sender),
                ..*strict
            }),
            other => other.clone(),
        }
    }

    pub fn strict(&self) -> Option<&Strict> {
        match self {
            Demand::Strict(strict) => Some(strict),
            _ => None,
        }
    }

    /// The demands on the fields of a value that was built with `con`.
    pub fn fields(&self, con: Con) -> &[Demand] {
        match self.strict().map(|strict| &strict.form) {
            Some(Form::Con(own, fields)) if *own == con => fields,
            _ => &[],
        }
    }

    /// One of the two will be made.
    pub fn either(&self, other: &Demand) -> Demand {
        match (self, other) {
            (Demand::Unreached, demand) | (demand, Demand::Unreached) => demand.clone(),
            (Demand::Vacuous, demand) | (demand, Demand::Vacuous) => demand.unsure(),
            (Demand::Lazy, _) | (_, Demand::Lazy) => Demand::Lazy,
            (Demand::Strict(a), Demand::Strict(b)) => {
                let form = a.form.zip(&b.form, Demand::either);
                Demand::Strict(Strict {
                    evaluates: a.evaluates || b.evaluates,
                    sure: a.sure && b.sure && form.is_some(),
                    late: a.late || b.late,
                    waits: a.waits && b.waits,
                    form: form.unwrap_or(Form::Any),
                })
            }
        }
    }

    /// Both will be made, this one first.
    pub fn both(&self, other: &Demand) -> Demand {
        match (self, other) {
            (Demand::Lazy, demand) | (demand, Demand::Lazy) => demand.clone(),
            (Demand::Unreached, _) | (_, Demand::Unreached) => Demand::Unreached,
            (Demand::Vacuous, demand) | (demand, Demand::Vacuous) => match demand {
                Demand::Strict(strict) if strict.sure => demand.clone(),
                _ => Demand::Vacuous,
            },
            (Demand::Strict(a), Demand::Strict(b)) => {
                let better = if a.form == Form::Any { b } else { a };
                let (form, sure) = match a.form.zip(&b.form, Demand::both) {
                    Some(form) => (form, a.sure || b.sure),
                    None => (better.form.clone(), better.sure),
                };
                Demand::Strict(Strict {
                    evaluates: a.evaluates || b.evaluates,
                    form,
                    sure,
                    late: a.late,
                    waits: a.waits,
                })
            }
        }
    }

    fn unsure(&self) -> Demand {
        match self {
            Demand::Unreached => Demand::Vacuous,
            Demand::Strict(strict) => Demand::Strict(Strict {
                form: strict.form.map(Demand::unsure),
                sure: false,
                ..*strict
            }),
            other => other.clone(),
        }
    }

    /// Forgets constructors that lie deeper than `depth`.
    fn cut(&self, depth: usize) -> Demand {
        match self {
            Demand::Strict(strict) if matches!(strict.form, Form::Con(..)) => {
                Demand::Strict(Strict {
                    evaluates: strict.evaluates,
                    late: strict.late,
                    waits: strict.waits,
                    sure: strict.sure && depth > 0,
                    form: match depth {
                        0 => Form::Any,
                        _ => strict.form.map(|field| field.cut(depth - 1)),
                    },
                })
            }
            other => other.clone(),
        }
    }
}

impl Form {
    fn map(&self, f: impl Fn(&Demand) -> Demand) -> Form {
        match self {
            Form::Con(con, fields) => Form::Con(*con, fields.iter().map(f).collect()),
            other => other.clone(),
        }
    }

    /// Combines two forms that take a value apart in the same way.
    fn zip(&self, other: &Form, f: fn(&Demand, &Demand) -> Demand) -> Option<Form> {
        match (self, other) {
            (Form::Int, Form::Int) | (Form::Float, Form::Float) => Some(self.clone()),
            (Form::Con(con, a), Form::Con(same, b)) if con == same => {
                let fields = a.iter().zip(b.iter()).map(|(a, b)| f(a, b));
                Some(Form::Con(*con, fields.collect()))
            }
            _ => None,
        }
    }
}

/// The demands on all variables in scope. It names a bounded number of them, so
/// every operation takes constant time.
#[derive(Clone, Debug, Default)]
pub struct Demands {
    named: Vec<(Var, Demand)>,
    /// The demand on every other variable. Never `Strict`.
    rest: Demand,
}

impl Demands {
    const CAPACITY: usize = 48;

    pub fn all(rest: Demand) -> Demands {
        Demands {
            named: Vec::new(),
            rest,
        }
    }

    pub fn may_return(&self) -> bool {
        self.rest == Demand::Lazy
    }

    fn place(&self, var: Var) -> Option<usize> {
        self.named.iter().rposition(|(named, _)| *named == var)
    }

    fn get(&self, var: Var) -> &Demand {
        self.place(var).map_or(&self.rest, |at| &self.named[at].1)
    }

    /// Removes a variable as its binder is passed.
    pub fn take(&mut self, var: Var) -> Demand {
        match self.place(var) {
            Some(at) => self.named.remove(at).1,
            None => self.rest.clone(),
        }
    }

    fn insert(&mut self, var: Var, demand: Demand) {
        if demand == self.rest {
            return;
        }
        if self.named.len() == Demands::CAPACITY {
            self.named.remove(0);
            self.rest = self.rest.unsure();
        }
        self.named.push((var, demand));
    }

    pub fn add(&mut self, atom: Atom, demand: &Demand) {
        if let (Atom::Var(var), Demand::Strict(_)) = (atom, demand) {
            let later = self.take(var);
            self.insert(var, demand.both(&later));
        }
    }

    /// Notes that a call or a loop runs before all these demands.
    pub fn delay(&mut self) {
        for (_, demand) in &mut self.named {
            if demand.strict().is_some_and(|strict| !strict.waits) {
                *demand = demand.delayed();
            }
        }
    }

    /// Adds the demands of code that runs first.
    pub fn prepend(&mut self, first: &Demands) {
        if first.may_return() {
            for (var, demand) in &first.named {
                self.add((*var).into(), demand);
            }
        } else {
            self.clone_from(first);
        }
    }

    pub fn either(&self, other: &Demands) -> Demands {
        let mut result = Demands::all(self.rest.either(&other.rest));
        for (var, demand) in &self.named {
            result.insert(*var, demand.either(other.get(*var)));
        }
        if !self.may_return() {
            for (var, demand) in &other.named {
                if self.place(*var).is_none() {
                    result.insert(*var, demand.either(&self.rest));
                }
            }
        }
        result
    }
}

impl PartialEq for Demands {
    fn eq(&self, other: &Demands) -> bool {
        let within = |a: &Demands, b: &Demands| a.named.iter().all(|(v, d)| b.get(*v) == d);
        self.rest == other.rest && within(self, other) && within(other, self)
    }
}
