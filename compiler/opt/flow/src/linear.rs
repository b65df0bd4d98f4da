//! Finds the variables that copy a reference: those that some path uses after
//! passing them on. The paper calls all others flow-linear.
//!
//! One backward walk computes liveness. A loop needs no fixpoint: a variable from
//! outside it is copied if it is passed on along a path that goes round again.
//! A group of recursive functions is a loop too, entered by mentioning a member.

use lazyvm_fleet::{
    Atom, Binding, Body, Global, Join, Kind, Label, Object, Op, Prim, Rep, Stmt, Tail, Var,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// Live variables that may be copied or merged, for each variable of the global.
const FUEL_PER_VAR: usize = 200;
/// Loops nested deeper than this are not told apart.
const DEEPEST: u8 = 63;

pub struct Linearity {
    /// By the index of the variable.
    pub copied: Vec<bool>,
    /// The free variables of each local function.
    pub captures: FxHashMap<Var, Vec<Var>>,
}

impl Linearity {
    pub fn of(global: &Global) -> Linearity {
        let vars = global.supply.vars as usize;
        let mut walk = Walk {
            found: Linearity {
                copied: vec![false; vars],
                captures: FxHashMap::default(),
            },
            depths: vec![0; vars],
            depth: 0,
            joins: FxHashMap::default(),
            recursing: FxHashMap::default(),
            fuel: FUEL_PER_VAR * (vars + 8),
        };
        if (global.def.body()).is_some_and(|body| walk.body(body).is_none()) {
            walk.found.copied.fill(true);
        }
        walk.found
    }
}

/// What the rest of a path does.
#[derive(Clone, Default)]
struct Later {
    live: FxHashSet<Var>,
    /// A bit for the depth of each loop that it goes round.
    repeats: u64,
}

/// Every method that walks returns `None` once the fuel is spent.
struct Walk {
    found: Linearity,
    /// How many loops enclose each binder.
    depths: Vec<u8>,
    depth: u8,
    joins: FxHashMap<Label, Later>,
    /// The depth of each recursive function whose group is being walked.
    recursing: FxHashMap<Var, u8>,
    fuel: usize,
}

impl Walk {
    fn bind(&mut self, vars: &[Var]) {
        for var in vars {
            self.depths[var.index()] = self.depth.min(DEEPEST - 1);
        }
    }

    /// Walks the scope of some variables.
    fn scope(&mut self, vars: &[Var], body: &Body) -> Option<(Later, bool)> {
        self.bind(vars);
        let mut later = self.body(body)?;
        let used = vars.iter().filter(|var| later.live.remove(var)).count();
        Some((later, used > 0))
    }

    fn look(&mut self, atom: Atom, later: &mut Later) {
        later
            .live
            .extend(atom.as_var().filter(|var| var.rep() == Rep::Val));
    }

    fn pass_on(&mut self, atom: Atom, later: &mut Later) {
        if let Some(var) = atom.as_var().filter(|var| var.rep() == Rep::Val) {
            self.capture(&[var], later);
        }
    }

    /// Notes what is copied if `var` is passed on before `later`, and returns the
    /// loops that this goes round.
    fn meet(&mut self, var: Var, later: &Later) -> u64 {
        let again = later.repeats >> self.depths[var.index()] > 1;
        self.found.copied[var.index()] |= again || later.live.contains(&var);
        let Some(&depth) = self.recursing.get(&var) else {
            return 0;
        };
        // The call may use all that the group captures.
        self.fuel = self.fuel.saturating_sub(later.live.len());
        for other in &later.live {
            self.found.copied[other.index()] |= self.depths[other.index()] < depth;
        }
        1 << depth
    }

    fn merge(&mut self, into: &mut Later, mut other: Later) -> Option<()> {
        if other.live.len() > into.live.len() {
            std::mem::swap(into, &mut other);
        }
        self.fuel = self.fuel.checked_sub(other.live.len())?;
        into.live.extend(other.live);
        into.repeats |= other.repeats;
        Some(())
    }

    fn body(&mut self, body: &Body) -> Option<Later> {
        for stmt in &body.stmts {
            match stmt {
                Stmt::Let { vars, .. } => self.bind(vars),
                Stmt::Alloc(_) | Stmt::Rec(_) => {
                    (stmt.bindings().iter()).for_each(|binding| self.bind(&[binding.var]));
                }
                Stmt::Join(join) => {
                    let (later, _) = self.scope(&join.params, &join.body)?;
                    self.joins.insert(join.label, later);
                }
                Stmt::Loop(joins) => self.cycle(joins)?,
            }
        }
        let mut later = self.tail(&body.tail)?;
        for stmt in body.stmts.iter().rev() {
            match stmt {
                Stmt::Let { vars, op, .. } => {
                    for var in vars {
                        later.live.remove(var);
                    }
                    self.operation(op, &mut later);
                }
                Stmt::Alloc(binding) => {
                    later.live.remove(&binding.var);
                    self.object(binding, &mut later)?;
                }
                Stmt::Rec(bindings) => self.rec(bindings, &mut later)?,
                Stmt::Join(_) | Stmt::Loop(_) => {}
            }
        }
        self.fuel = self.fuel.checked_sub(1)?;
        Some(later)
    }

    /// Walks one loop deeper.
    fn deeper(&mut self, walk: impl FnOnce(&mut Walk, u8) -> Option<Later>) -> Option<Later> {
        let outer = self.depth;
        self.depth = (outer + 1).min(DEEPEST);
        let mut later = walk(self, self.depth)?;
        if outer < DEEPEST {
            later.repeats &= !(1 << self.depth);
        }
        self.depth = outer;
        Some(later)
    }

    fn cycle(&mut self, joins: &[Join]) -> Option<()> {
        let entered = self.deeper(|this, depth| {
            let mut all = Later::default();
            for join in joins {
                this.joins.entry(join.label).or_default().repeats = 1 << depth;
            }
            for join in joins {
                let (later, _) = this.scope(&join.params, &join.body)?;
                this.merge(&mut all, later)?;
            }
            Some(all)
        })?;
        self.fuel = self.fuel.checked_sub(entered.live.len() * joins.len())?;
        (self.joins).extend(joins.iter().map(|join| (join.label, entered.clone())));
        Some(())
    }

    fn rec(&mut self, bindings: &[Binding], later: &mut Later) -> Option<()> {
        let members = || bindings.iter().map(|binding| binding.var);
        let mentioned = members().filter(|var| later.live.remove(var)).count();
        let functions = bindings.iter().all(|b| matches!(b.object, Object::Fun(_)));
        if functions {
            let mut inside = self.deeper(|this, depth| {
                let mut all = Later::default();
                this.recursing.extend(members().map(|var| (var, depth)));
                for binding in bindings {
                    let later = this.closure(&binding.object)?;
                    this.merge(&mut all, later)?;
                }
                Some(all)
            })?;
            // Each member leads to all that the group captures.
            self.fuel = self.fuel.checked_sub(inside.live.len() * bindings.len())?;
            let captures: Vec<Var> = inside.live.iter().copied().collect();
            for var in members() {
                self.recursing.remove(&var);
                self.found.captures.insert(var, captures.clone());
                inside.live.remove(&var);
            }
            self.capture(&Vec::from_iter(inside.live), later);
        } else {
            (bindings.iter()).try_for_each(|binding| self.object(binding, later))?;
        }
        for var in members() {
            later.live.remove(&var);
            self.found.copied[var.index()] |= mentioned > 1 || !functions;
        }
        Some(())
    }

    fn closure(&mut self, object: &Object) -> Option<Later> {
        let (later, _) = match object {
            Object::Fun(function) => self.scope(&function.params, &function.body)?,
            Object::Thunk(thunk) => self.scope(&[], &thunk.body)?,
            Object::Con(..) => return Some(Later::default()),
        };
        self.fuel = self.fuel.checked_sub(later.live.len())?;
        Some(later)
    }

    fn object(&mut self, binding: &Binding, later: &mut Later) -> Option<()> {
        if let Object::Con(_, args) = &binding.object {
            args.iter().for_each(|&arg| self.pass_on(arg, later));
        }
        let captured: Vec<Var> = self.closure(&binding.object)?.live.into_iter().collect();
        self.capture(&captured, later);
        if let Object::Fun(_) = binding.object {
            self.found.captures.insert(binding.var, captured);
        }
        Some(())
    }

    /// Passes on the free variables of a closure. The walk of its body has compared
    /// them with each other, so each meets only what comes after the closure.
    fn capture(&mut self, vars: &[Var], later: &mut Later) {
        let repeats = vars.iter().fold(0, |all, &var| all | self.meet(var, later));
        later.live.extend(vars);
        later.repeats |= repeats;
    }

    fn operation(&mut self, op: &Op, later: &mut Later) {
        let Op::Prim(prim, args) = op else {
            return op.atoms(&mut |&atom| self.pass_on(atom, later));
        };
        for (&arg, kind) in args.iter().zip(prim.params()) {
            match *kind == Kind::Lazy && !only_inspects(*prim) {
                true => self.pass_on(arg, later),
                false => self.look(arg, later),
            }
        }
    }

    fn tail(&mut self, tail: &Tail) -> Option<Later> {
        let mut all = Later::default();
        match tail {
            Tail::Jump(label, _) => {
                all = self.joins[label].clone();
                self.fuel = self.fuel.checked_sub(all.live.len())?;
            }
            Tail::Case(case) => {
                for alt in &case.alts {
                    let (mut later, reads) = self.scope(&alt.fields, &alt.body)?;
                    if reads {
                        self.pass_on(case.value, &mut later);
                    }
                    self.merge(&mut all, later)?;
                }
                if let Some(default) = &case.default {
                    let later = self.body(default)?;
                    self.merge(&mut all, later)?;
                }
                self.look(case.value, &mut all);
                return Some(all);
            }
            Tail::Switch(switch) => {
                for body in switch
                    .arms
                    .iter()
                    .map(|(_, arm)| arm)
                    .chain([&switch.default])
                {
                    let later = self.body(body)?;
                    self.merge(&mut all, later)?;
                }
            }
            _ => {}
        }
        tail.atoms(&mut |&atom| self.pass_on(atom, &mut all));
        Some(all)
    }
}

/// Whether a primitive that accepts thunks neither runs them nor keeps them.
fn only_inspects(prim: Prim) -> bool {
    use Prim::{AssertEvaluated, ValueIsEvaluated, ValueIsFloat, ValueIsSmall, ValueSame};
    matches!(
        prim,
        AssertEvaluated | ValueIsEvaluated | ValueIsFloat | ValueIsSmall | ValueSame
    )
}
