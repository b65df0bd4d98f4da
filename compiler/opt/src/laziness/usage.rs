//! What one global does with each variable, and where each of its bodies may jump.

use lazyvm_fleet::{Atom, Body, Kind, Label, Op, Prim, Rep, Stmt, Supply, Tail, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// A global is left alone if one of its bodies may jump to more join points than this.
const MOST_LABELS: usize = 32;

type Labels = SmallVec<[Label; 4]>;

/// Names a body by its address, which holds until that body, or one around it, is changed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place(*const Body);

impl Place {
    pub fn of(body: &Body) -> Place {
        Place(body)
    }
}

/// What is done with a value, directly or after an `eval`.
#[derive(Clone, Copy, Default)]
pub struct Use {
    pub count: u32,
    pub is_called: bool,
    pub is_inspected: bool,
    pub is_number: bool,
}

pub struct Usage {
    vars: Vec<Use>,
    /// What each variable is the value of.
    sources: FxHashMap<Var, Var>,
    /// What memo cells held.
    contents: FxHashSet<Var>,
    free_labels: FxHashMap<Place, Labels>,
}

impl Usage {
    pub fn of(body: &Body, supply: Supply) -> Option<Usage> {
        let mut usage = Usage {
            vars: vec![Use::default(); supply.vars as usize],
            sources: FxHashMap::default(),
            contents: FxHashSet::default(),
            free_labels: FxHashMap::default(),
        };
        usage.body(body)?;
        Some(usage)
    }

    pub fn var(&self, var: Var) -> Use {
        let mut found = self.vars[var.index()];
        found.is_number |= var.rep() != Rep::Val;
        found
    }

    /// Whether it is what a memo cell held, once evaluated.
    pub fn is_contents(&self, atom: Atom) -> bool {
        (atom.as_var()).is_some_and(|var| {
            self.contents
                .contains(self.sources.get(&var).unwrap_or(&var))
        })
    }

    /// The join points outside a body that it may jump to.
    pub fn free_labels(&self, body: &Body) -> &[Label] {
        (self.free_labels.get(&Place::of(body))).map_or(&[], |labels| labels)
    }

    fn note(&mut self, atom: Atom, change: impl Fn(&mut Use)) {
        let source = atom.as_var().and_then(|it| self.sources.get(&it).copied());
        (atom.as_var().into_iter().chain(source)).for_each(|it| change(&mut self.vars[it.index()]));
    }

    fn count(&mut self, atom: &Atom) {
        if let Atom::Var(var) = atom {
            self.vars[var.index()].count += 1;
        }
    }

    fn op(&mut self, vars: &[Var], op: &Op) {
        match op {
            Op::Eval(Atom::Var(source)) => _ = self.sources.insert(vars[0], *source),
            Op::Call(call) => self.note(call.callee, |it| it.is_called = true),
            Op::Prim(Prim::MemoRead, _) => _ = self.contents.insert(vars[0]),
            Op::Prim(prim, args) => {
                for (&arg, &kind) in args.iter().zip(prim.params()) {
                    if kind == Kind::Integer || matches!(prim, Prim::IntUnbox | Prim::FloatUnbox) {
                        self.note(arg, |it| it.is_number = true);
                    } else if kind != Kind::Lazy {
                        self.note(arg, |it| it.is_inspected = true);
                    }
                }
            }
            _ => {}
        }
    }

    fn body(&mut self, body: &Body) -> Option<Labels> {
        let (mut free, mut fits) = (Labels::new(), true);
        let mut inner = |this: &mut Usage, body: &Body| match this.body(body) {
            Some(labels) => free.extend(labels),
            None => fits = false,
        };
        for stmt in &body.stmts {
            stmt.atoms(&mut |atom| self.count(atom));
            if let Stmt::Let { vars, op, .. } = stmt {
                self.op(vars, op);
            }
            stmt.children(&mut |body| inner(self, body));
        }
        body.tail.atoms(&mut |atom| self.count(atom));
        body.tail.branches(&mut |body| inner(self, body));
        match &body.tail {
            Tail::Call(call, _) => self.note(call.callee, |it| it.is_called = true),
            Tail::Case(case) => self.note(case.value, |it| it.is_inspected = true),
            Tail::Jump(label, _) => free.push(*label),
            _ => {}
        }
        let mut declared: Labels = (body.stmts.iter().flat_map(Stmt::joins))
            .map(|join| join.label)
            .collect();
        declared.sort_unstable();
        free.sort_unstable();
        free.dedup();
        free.retain(|label| declared.binary_search(label).is_err());
        if !free.is_empty() {
            self.free_labels.insert(Place::of(body), free.clone());
        }
        (fits && free.len() <= MOST_LABELS).then_some(free)
    }
}
