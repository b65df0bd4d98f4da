//! Finds the variables and the functions that yield a lazy list, and those whose list may be endless.
//!
//! A list counts as endless if it comes from a producer that never stops, or that counts to a
//! literal of at least [`LONG`]. This only chooses what gets a reader, so it need not be exact.

use crate::streams::LONG;
use lazyvm_demand::order::components;
use lazyvm_fleet::{
    Atom, Binding, Body, Call, Class, Con, Def, Effect, GlobalId, Label, Object, Op, Prim, Program,
    Stmt, Supply, Tail, Var, Yields,
};
use rustc_hash::FxHashMap;
use std::ops::BitOr;

const CONS: Con = Con::boxed(1, 2);

/// Gives each function its [`Yields`].
pub fn mark_lists(program: &mut Program) {
    let mut group = vec![false; program.globals.len()];
    for members in components(&super::work::mentions(program)) {
        let functions = || {
            let is_function = |&id: &GlobalId| matches!(program[id].def, Def::Fun(_));
            members.iter().map(|&id| GlobalId(id)).filter(is_function)
        };
        functions().for_each(|id| group[id.index()] = true);
        let mut counts_far = false;
        let spines = Vec::from_iter(functions().map(|id| {
            let mut lists = Lists::new(program, program[id].supply, &group);
            let spine = lists.body(program[id].def.body().expect("it is a function"));
            counts_far |= lists.counts_far;
            (id, spine)
        }));
        let all = spines.iter().fold(Spine::NONE, |all, it| all | it.1);
        for (id, spine) in spines {
            group[id.index()] = false;
            if program[id].hints.role.is_none() {
                program[id].hints.yields = spine.within(all).finished(counts_far).yields;
            }
        }
    }
}

/// What is known of a value, or of what a function yields.
#[derive(Clone, Copy)]
struct Spine {
    yields: Yields,
    /// It goes on with a member of the recursive group that is being read.
    recurs: bool,
    may_end: bool,
}

impl Spine {
    const NONE: Spine = Spine {
        yields: Yields::Other,
        recurs: false,
        may_end: false,
    };
    const UNKNOWN: Spine = Spine {
        may_end: true,
        ..Spine::NONE
    };
    const MEMBER: Spine = Spine {
        recurs: true,
        ..Spine::NONE
    };

    fn of(yields: Yields) -> Spine {
        Spine {
            yields,
            recurs: false,
            may_end: yields != Yields::Endless,
        }
    }

    fn listed(self) -> Spine {
        let yields = self.yields.max(Yields::List);
        Spine { yields, ..self }
    }

    fn within(self, group: Spine) -> Spine {
        if self.recurs { self | group } else { self }
    }

    /// For the users of a recursive group.
    fn finished(self, counts_far: bool) -> Spine {
        match self.yields == Yields::List && self.recurs && (counts_far || !self.may_end) {
            true => Spine::of(Yields::Endless),
            false => Spine::of(self.yields),
        }
    }
}

impl BitOr for Spine {
    type Output = Spine;

    fn bitor(self, other: Spine) -> Spine {
        Spine {
            yields: self.yields.max(other.yields),
            recurs: self.recurs || other.recurs,
            may_end: self.may_end || other.may_end,
        }
    }
}

/// The lists of one global.
pub struct Lists<'p> {
    program: &'p Program,
    /// Which globals are being read.
    group: &'p [bool],
    /// A local function has that of its result.
    vars: Vec<Spine>,
    functions: Vec<bool>,
    counts_far: bool,
    /// What the jumps to each join point pass.
    labels: FxHashMap<Label, Vec<Spine>>,
    /// An endless list is returned, stored or passed to unknown code, and so may outlive its user.
    pub leaks_endless: bool,
}

impl<'p> Lists<'p> {
    pub fn of(program: &'p Program, body: &Body, supply: Supply) -> Self {
        let mut lists = Lists::new(program, supply, &[]);
        let result = lists.body(body);
        lists.leaks_endless |= result.yields == Yields::Endless;
        lists
    }

    fn new(program: &'p Program, supply: Supply, group: &'p [bool]) -> Self {
        Lists {
            program,
            group,
            vars: vec![Spine::UNKNOWN; supply.vars as usize],
            functions: vec![false; supply.vars as usize],
            counts_far: false,
            labels: FxHashMap::default(),
            leaks_endless: false,
        }
    }

    pub fn is_endless(&self, var: Var) -> bool {
        self.atom(var.into()).yields == Yields::Endless
    }

    pub fn yields_endless(&self, call: &Call) -> bool {
        self.result(call).yields == Yields::Endless
    }

    fn atom(&self, atom: Atom) -> Spine {
        match atom {
            Atom::Var(var) if !self.functions[var.index()] => self.vars[var.index()],
            _ => Spine::UNKNOWN,
        }
    }

    fn result(&self, call: &Call) -> Spine {
        let own = match call.callee {
            Atom::Global(id) if self.group.get(id.index()) == Some(&true) => Spine::MEMBER,
            Atom::Global(id) => Spine::of(self.program[id].hints.yields),
            Atom::Var(var) if self.functions[var.index()] => self.vars[var.index()],
            _ => Spine::UNKNOWN,
        };
        if own.yields != Yields::List {
            return own;
        }
        // A function from lists to a list is taken to go on as long as one of those does.
        let longer = |arg: &Atom| match self.atom(*arg) {
            _ if is_far(*arg) => Some(Spine::of(Yields::Endless)),
            spine if spine.recurs || spine.yields == Yields::Endless => Some(spine.listed()),
            _ => None,
        };
        let args = call.args.iter().filter_map(longer);
        args.reduce(BitOr::bitor).unwrap_or(own)
    }

    fn bind(&mut self, var: Var, spine: Spine) {
        self.vars[var.index()] = spine;
    }

    fn body(&mut self, body: &Body) -> Spine {
        let mut spine = Spine::NONE;
        for stmt in &body.stmts {
            match stmt {
                Stmt::Let { vars, op, .. } => self.op(vars, op),
                Stmt::Alloc(binding) => {
                    let own = self.object(binding);
                    self.bind(binding.var, own);
                }
                Stmt::Rec(group) => self.group(group),
                Stmt::Join(_) | Stmt::Loop(_) => {}
            }
        }
        match &body.tail {
            Tail::Return(atoms) => match atoms[..] {
                [atom] if !atom.as_var().is_some_and(|it| self.functions[it.index()]) => {
                    spine = self.atom(atom)
                }
                _ => self.lose(atoms),
            },
            Tail::Jump(label, args) => {
                let spines = Vec::from_iter(args.iter().map(|&arg| self.atom(arg)));
                let passed = self.labels.entry(*label).or_insert_with(|| spines.clone());
                (passed.iter_mut().zip(spines)).for_each(|(all, one)| *all = *all | one);
            }
            Tail::Eval(atom, _) => spine = self.atom(*atom),
            Tail::Call(call, _) => spine = self.call(call),
            Tail::Switch(switch) => {
                self.counts_far |= switch.arms.iter().any(|it| is_far(Atom::Int(it.0)))
            }
            Tail::Case(case) => {
                for alt in case.alts.iter().filter(|alt| alt.con == CONS) {
                    let list = self.atom(case.value).listed();
                    self.bind(alt.fields[1], list);
                }
            }
            _ => {}
        }
        (body.tail).branches(&mut |branch| spine = spine | self.body(branch));
        for join in body.stmts.iter().rev().flat_map(Stmt::joins) {
            let passed = self.labels.remove(&join.label).unwrap_or_default();
            (join.params.iter().zip(passed)).for_each(|(&var, spine)| self.bind(var, spine));
            spine = spine | self.body(&join.body);
        }
        spine
    }

    /// Notes values that go where they are not followed. A function counts as its result.
    fn lose(&mut self, atoms: &[Atom]) {
        let mut vars = atoms.iter().filter_map(|it| it.as_var());
        self.leaks_endless |= vars.any(|it| self.vars[it.index()].yields == Yields::Endless);
    }

    fn call(&mut self, call: &Call) -> Spine {
        let is_known = (call.callee.as_var()).is_none_or(|it| self.functions[it.index()]);
        for arg in call.args.iter().filter_map(|it| it.as_var()) {
            if !is_known || call.effect != Effect::Pure || self.functions[arg.index()] {
                self.lose(&[arg.into()]);
            }
        }
        self.result(call)
    }

    fn op(&mut self, vars: &[Var], op: &Op) {
        use Prim::{IntEq, IntGe, IntGt, IntLe, IntLt, IntNe};
        use Prim::{IntegerLe, IntegerLt};
        match (op, vars) {
            (Op::Move(atom) | Op::Eval(atom), [var]) => self.bind(*var, self.atom(*atom)),
            (Op::Call(call), _) => {
                let spine = self.call(call);
                if let [var] = vars {
                    self.bind(*var, spine);
                }
            }
            (Op::Prim(IntEq | IntNe | IntLt | IntLe | IntGt | IntGe, args), _)
            | (Op::Prim(IntegerLt | IntegerLe, args), _) => {
                self.counts_far |= args.iter().any(|&arg| is_far(arg))
            }
            (Op::Prim(prim, args), _) if prim.class() >= Class::State => self.lose(args),
            _ => {}
        }
    }

    fn object(&mut self, binding: &Binding) -> Spine {
        match &binding.object {
            Object::Con(con, fields) if *con == CONS => {
                self.lose(&fields[..1]);
                self.atom(fields[1]).listed()
            }
            Object::Con(_, fields) => {
                self.lose(fields);
                Spine::UNKNOWN
            }
            Object::Thunk(thunk) => self.body(&thunk.body),
            Object::Fun(function) => {
                self.functions[binding.var.index()] = true;
                self.body(&function.body)
            }
        }
    }

    fn group(&mut self, group: &[Binding]) {
        for binding in group {
            self.functions[binding.var.index()] = matches!(binding.object, Object::Fun(_));
            self.bind(binding.var, Spine::MEMBER);
        }
        let outer = std::mem::take(&mut self.counts_far);
        let spines = Vec::from_iter(group.iter().map(|binding| self.object(binding)));
        let lists = spines
            .iter()
            .filter(|it| it.recurs || it.yields != Yields::Other);
        let all = lists.fold(Spine::NONE, |all, it| all | *it);
        for (binding, spine) in group.iter().zip(spines) {
            self.bind(binding.var, spine.within(all).finished(self.counts_far));
        }
        self.counts_far = outer;
    }
}

fn is_far(atom: Atom) -> bool {
    matches!(atom, Atom::Int(n) | Atom::BoxedInt(n) if n.unsigned_abs() >= LONG)
}
