//! Finds the variables and the functions that yield a lazy list or tree, and where those may go.
//!
//! A list counts as endless if it comes from a producer that never stops, or that counts to a
//! literal of at least [`LONG`] or to a top-level constant. A tree grows as it is read if its
//! producer never stops, or branches and walks no other structure. This only chooses how a value
//! is shared, so it need not be exact.

use crate::streams::LONG;
use lazyvm_demand::order::components;
use lazyvm_fleet::{
    Atom, Binding, Body, Call, Class, Con, Def, Effect, GlobalId, Label, Object, Op, Prim, Program,
    Rep, Stmt, Supply, Tail, Var, Yields,
};
use rustc_hash::FxHashMap;
use std::ops::BitOr;

const CONS: Con = Con::boxed(1, 2);

/// Gives each function, from index `first` on, its [`Yields`].
pub fn mark_lists(program: &mut Program, first: usize) {
    let mut group = vec![false; program.globals.len()];
    for members in components(&super::work::mentions(program, first)) {
        let functions = || {
            let is_function =
                |&id: &GlobalId| id.index() >= first && matches!(program[id].def, Def::Fun(_));
            members.iter().map(|&id| GlobalId(id)).filter(is_function)
        };
        functions().for_each(|id| group[id.index()] = true);
        let mut counts_far = false;
        let spines = Vec::from_iter(functions().map(|id| {
            let mut lists = Lists::new(program, program[id].supply, &group);
            let spine = lists.body(program[id].def.body().expect("it is a function"));
            counts_far |= lists.counts_far;
            (id, spine.grown(lists.walks))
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
    /// It is a constructor, other than a list's, with so many lazy fields that recur.
    branches: u8,
    /// It is a number that may be large.
    is_far: bool,
    /// A bit for each watched variable that it is made from.
    origins: u64,
}

impl Spine {
    const NONE: Spine = Spine {
        yields: Yields::Other,
        recurs: false,
        may_end: false,
        branches: 0,
        is_far: false,
        origins: 0,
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
            may_end: yields < Yields::Endless,
            ..Spine::NONE
        }
    }

    fn listed(self) -> Spine {
        let yields = self.yields.max(Yields::List);
        Spine { yields, ..self }
    }

    /// For what a function yields, given whether it takes some structure apart.
    fn grown(self, walks: bool) -> Spine {
        match self.branches > 0 && !self.may_end || self.branches > 1 && !walks {
            true => Spine::of(Yields::Tree),
            false => self,
        }
    }

    fn within(self, group: Spine) -> Spine {
        if self.recurs { self | group } else { self }
    }

    /// For the users of a recursive group.
    fn finished(self, counts_far: bool) -> Spine {
        let is_endless = self.yields == Yields::List
            && self.branches == 0
            && self.recurs
            && (counts_far || !self.may_end);
        Spine {
            origins: self.origins,
            ..Spine::of(if is_endless {
                Yields::Endless
            } else {
                self.yields
            })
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
            branches: self.branches.max(other.branches),
            is_far: self.is_far || other.is_far,
            origins: self.origins | other.origins,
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
    thunks: Vec<bool>,
    counts_far: bool,
    /// Some constructor of two or more fields is taken apart.
    walks: bool,
    /// The bit of each, in [`Spine::origins`].
    watched: FxHashMap<Var, u64>,
    escaped: u64,
    /// What the jumps to each join point pass.
    labels: FxHashMap<Label, Vec<Spine>>,
    /// An endless list is returned, stored or passed to unknown code, and so may outlive its user.
    pub leaks_endless: bool,
}

impl<'p> Lists<'p> {
    /// [`Lists::escapes`] can be asked about the `watched` variables.
    pub fn of(program: &'p Program, body: &Body, supply: Supply, watched: &[Var]) -> Self {
        let mut lists = Lists::new(program, supply, &[]);
        let bits = (0..).map(|index: u32| 1 << index.min(u64::BITS - 1));
        lists.watched.extend(watched.iter().copied().zip(bits));
        let result = lists.body(body);
        lists.leaks_endless |= result.yields >= Yields::Endless;
        lists.escaped |= result.origins;
        lists
    }

    fn new(program: &'p Program, supply: Supply, group: &'p [bool]) -> Self {
        Lists {
            program,
            group,
            vars: vec![Spine::UNKNOWN; supply.vars as usize],
            functions: vec![false; supply.vars as usize],
            thunks: vec![false; supply.vars as usize],
            counts_far: false,
            walks: false,
            watched: FxHashMap::default(),
            escaped: 0,
            labels: FxHashMap::default(),
            leaks_endless: false,
        }
    }

    pub fn yields(&self, var: Var) -> Yields {
        self.atom(var.into()).yields
    }

    pub fn call_yields(&self, call: &Call) -> Yields {
        self.result(call).yields
    }

    /// Whether it, or a list that is made from it, is returned, stored or passed to unknown code.
    pub fn escapes(&self, var: Var) -> bool {
        self.escaped & self.watched[&var] != 0
    }

    fn is_far(&self, atom: Atom) -> bool {
        match atom {
            Atom::Int(n) | Atom::BoxedInt(n) => n.unsigned_abs() >= LONG,
            Atom::Var(var) => var.rep() == Rep::I64 && self.vars[var.index()].is_far,
            _ => false,
        }
    }

    fn is_member(&self, atom: Atom) -> bool {
        match atom {
            Atom::Global(id) => self.group.get(id.index()) == Some(&true),
            Atom::Var(var) => self.functions[var.index()] && self.vars[var.index()].recurs,
            _ => false,
        }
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
        if own.yields == Yields::Other {
            return own;
        }
        let origins = (call.args.iter()).fold(own.origins, |all, &it| all | self.atom(it).origins);
        // A function from lists to a list is taken to go on as long as one of those does.
        let longer = |arg: &Atom| match self.atom(*arg) {
            _ if own.yields != Yields::List => None,
            _ if self.is_far(*arg) => Some(Spine::of(Yields::Endless)),
            // As in `Node x (map grow xs)`.
            _ if self.is_member(*arg) => Some(Spine {
                recurs: true,
                ..own
            }),
            spine if spine.yields == Yields::Tree => Some(Spine::of(Yields::Endless)),
            spine if spine.recurs || spine.yields == Yields::Endless => Some(spine.listed()),
            _ => None,
        };
        let args = call.args.iter().filter_map(longer);
        Spine {
            origins,
            ..args.reduce(BitOr::bitor).unwrap_or(own)
        }
    }

    fn bind(&mut self, var: Var, spine: Spine) {
        let origins = spine.origins | self.watched.get(&var).unwrap_or(&0);
        self.vars[var.index()] = Spine { origins, ..spine };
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
                self.counts_far |= switch.arms.iter().any(|it| self.is_far(Atom::Int(it.0)))
            }
            Tail::Case(case) => {
                self.walks |= case.alts.iter().any(|alt| alt.fields.len() > 1);
                let whole = self.atom(case.value);
                let part = Spine {
                    origins: whole.origins,
                    ..Spine::UNKNOWN
                };
                for alt in &case.alts {
                    if alt.con == CONS {
                        self.bind(alt.fields[1], whole.listed());
                    } else if matches!(whole.yields, Yields::List | Yields::Endless) {
                        alt.fields.iter().for_each(|&it| self.bind(it, part));
                    }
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
        for var in atoms.iter().filter_map(|it| it.as_var()) {
            let spine = self.vars[var.index()];
            self.leaks_endless |= spine.yields >= Yields::Endless;
            self.escaped |= spine.origins;
        }
    }

    fn call(&mut self, call: &Call) -> Spine {
        let is_known = match call.callee {
            Atom::Global(id) => self.program[id].def.arity() == Some(call.args.len()),
            callee => callee.as_var().is_some_and(|it| self.functions[it.index()]),
        };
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
            (Op::Eval(Atom::Global(_)), [var]) => self.vars[var.index()].is_far = true,
            (Op::Prim(Prim::IntUnbox, args), [var]) => {
                self.vars[var.index()].is_far = self.atom(args[0]).is_far
            }
            (Op::Move(atom) | Op::Eval(atom), [var]) => self.bind(*var, self.atom(*atom)),
            (Op::Call(call), _) => {
                let spine = self.call(call);
                if let [var] = vars {
                    self.bind(*var, spine);
                }
            }
            (Op::Prim(IntEq | IntNe | IntLt | IntLe | IntGt | IntGe, args), _)
            | (Op::Prim(IntegerLt | IntegerLe, args), _) => {
                self.counts_far |= args.iter().any(|&arg| self.is_far(arg))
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
                self.node(fields)
            }
            Object::Thunk(thunk) => {
                self.thunks[binding.var.index()] = true;
                self.body(&thunk.body)
            }
            Object::Fun(function) => {
                self.functions[binding.var.index()] = true;
                let outer = std::mem::take(&mut self.walks);
                let result = self.body(&function.body).grown(self.walks);
                self.walks |= outer;
                self.escaped |= result.origins;
                result
            }
        }
    }

    /// A constructor that is no cell of a list.
    fn node(&self, fields: &[Atom]) -> Spine {
        let branches = fields.iter().filter_map(|it| it.as_var()).map(|var| {
            match (self.thunks[var.index()], self.atom(var.into())) {
                (true, child) if child.recurs => 1 + usize::from(child.yields != Yields::Other),
                _ => 0,
            }
        });
        match branches.sum::<usize>().min(2) {
            // As the result of `span` or `splitAt` does.
            0 if fields
                .iter()
                .any(|&it| self.atom(it).yields != Yields::Other) =>
            {
                Spine::UNKNOWN.listed()
            }
            0 => Spine::UNKNOWN,
            branches => Spine {
                branches: branches as u8,
                ..Spine::MEMBER.listed()
            },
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
