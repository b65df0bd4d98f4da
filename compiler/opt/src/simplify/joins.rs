//! Join points. Each is written after all its jumps (see Note [Scopes]), so
//! its parameters are chosen from what the jumps pass: one that always has the same value goes,
//! and one that is always boxed is passed raw. Jumps are placeholders until the sweep ends.

use super::env::{FrameId, Value};
use super::facts::Fact;
use super::loops::Passing;
use super::split::Split;
use super::{Code, Cont, ContId, DEAD, Declared, Simplifier, Step};
use crate::unit::Uses;
use lazyvm_fleet::{Atom, Atoms, Body, Con, Join, Label, Pass, Pos, Prim, Rep, Tail, Var, Vars};
use smallvec::SmallVec;

/// A parameter is passed as its fields only if it has at most this many.
const FIELDS: usize = 8;
/// How many constructors deep a parameter's shape is followed.
const SHAPE_DEPTH: u32 = 6;
/// So many parameters are searched for an equal one.
const COLUMN_SEARCH: usize = 48;

#[derive(Clone, Copy)]
pub(super) struct JoinId(u32);

impl JoinId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(super) struct JoinPoint<'w> {
    pub params: &'w [Var],
    pub carried: Vars,
    pub code: Code<'w>,
    pub cont: ContId,
    pub diverges: bool,
    /// It is a loop, and a back edge has been written.
    pub goes_round: bool,
    /// Its parameter is the value of a thunk.
    pub evaluated: bool,
    pub mode: Mode,
    /// Variables from this index on are not in scope at its declaration.
    pub watermark: u32,
    pub jumps: Vec<usize>,
    pub split: Option<Split>,
}

#[derive(Clone)]
pub(super) enum Mode {
    /// It has one jump, and is read there.
    Once,
    /// It is no larger than a jump, and is read at each.
    Trivial,
    Shared,
    Loop {
        label: Label,
        alone: bool,
    },
    /// Its body is being written, with these parameters.
    Looping {
        label: Label,
        passing: Vec<Passing>,
    },
}

pub(super) struct Jump {
    pub label: Label,
    pub args: Atoms,
    pub facts: SmallVec<[Fact; 2]>,
}

/// The parameters of a join point that is being written, each with what every jump passes.
pub(super) struct Columns {
    pub watermark: u32,
    pub params: Vars,
    pub args: Vec<Vec<Atom>>,
}

impl<'w> Simplifier<'w, '_> {
    pub(super) fn add_join(
        &mut self,
        params: &'w [Var],
        carried: Vars,
        code: Code<'w>,
        cont: ContId,
        mode: Mode,
    ) -> JoinId {
        self.joins.push(JoinPoint {
            params,
            carried,
            code,
            cont,
            diverges: false,
            goes_round: false,
            evaluated: false,
            mode,
            watermark: self.supply.vars,
            jumps: Vec::new(),
            split: None,
        });
        JoinId(self.joins.len() as u32 - 1)
    }

    /// The mode for code with several jumps to it.
    pub(super) fn shared_mode(&self, code: Code<'w>) -> Mode {
        let mut plain = code.stmts.is_empty();
        code.tail
            .atoms(&mut |&atom| plain &= matches!(self.lookup(code.frame, atom), Value::Atom(_)));
        let trivial = match code.tail {
            Tail::Return(_) | Tail::Unreachable => plain,
            Tail::Jump(label, _) => {
                plain
                    && !matches!(
                        self.joins[self.join_at(code.frame, *label).index()].mode,
                        Mode::Once
                    )
            }
            _ => false,
        };
        if trivial { Mode::Trivial } else { Mode::Shared }
    }

    /// Declares a join point of the code being read, and yields the continuation for its scope.
    pub(super) fn declare_join(&mut self, join: &'w Join, frame: FrameId, cont: ContId) -> ContId {
        let code = Code::new(&join.body, frame);
        let mode = self.declared_mode(join, frame);
        let diverges = self.diverges(code);
        let (own, cont) = match (&mode, self.cont(cont)) {
            (Mode::Once | Mode::Trivial, _) | (_, Cont::Return) => (cont, cont),
            _ if diverges => (DEAD, cont),
            _ => {
                let shared = self.make_shareable(cont);
                (shared, shared)
            }
        };
        let opens = matches!(mode, Mode::Shared);
        let id = self.add_join(&join.params, Vars::new(), code, own, mode);
        self.joins[id.index()].diverges = diverges;
        self.set_join(frame, join.label, id);
        if opens {
            self.open_scope(Declared::Join(id));
        }
        cont
    }

    pub(super) fn declared_mode(&self, join: &'w Join, frame: FrameId) -> Mode {
        match self.frame(frame).unit.jumps_to(join.label) {
            1 => Mode::Once,
            _ => self.shared_mode(Code::new(&join.body, frame)),
        }
    }

    /// An equal continuation that may be used in several branches.
    pub(super) fn make_shareable(&mut self, cont: ContId) -> ContId {
        let mut shared = self.cont(cont).clone();
        match &mut shared {
            Cont::Return | Cont::Dead | Cont::Jump(_) => return cont,
            Cont::Apply { args, next, .. } | Cont::Fold { args, next, .. } => {
                *next = self.make_shareable(*next);
                for arg in args {
                    if !self.may_copy(*arg) {
                        *arg = Value::Atom(self.pin(*arg));
                    }
                }
            }
            &mut Cont::Bind {
                vars,
                rest,
                evaluated,
                next,
            } => {
                let mode = self.shared_mode(rest);
                let opens = matches!(mode, Mode::Shared);
                let next = self.make_shareable(next);
                let id = self.add_join(vars, Vars::new(), rest, next, mode);
                self.joins[id.index()].evaluated = evaluated;
                if opens {
                    self.open_scope(Declared::Join(id));
                }
                shared = Cont::Jump(id);
            }
        }
        self.push_cont(shared)
    }

    /// Jumps from code that runs under `cont`.
    pub(super) fn jump(&mut self, id: JoinId, args: &[Value], cont: ContId) -> Step<'w> {
        let JoinPoint { params, code, .. } = self.joins[id.index()];
        match self.joins[id.index()].mode.clone() {
            mode @ (Mode::Once | Mode::Trivial) => {
                self.changed |= matches!(mode, Mode::Once);
                for (&param, &arg) in params.iter().zip(args) {
                    self.bind(code.frame, param, arg, cont);
                }
                Step::Run(code, cont)
            }
            Mode::Looping { label, passing } => {
                self.joins[id.index()].goes_round = true;
                Step::Done(self.back_edge(label, &passing, args))
            }
            mode => {
                let mut atoms = Atoms::new();
                for (&param, &arg) in params.iter().zip(args) {
                    let dead = self.occurrence(code.frame, param).is_dead();
                    atoms.push(if dead { Atom::UNIT } else { self.atom(arg) });
                }
                if matches!(mode, Mode::Shared) && self.gains_by_split(id, &atoms) {
                    for (&param, &atom) in params.iter().zip(&atoms) {
                        self.set(code.frame, param, Value::Atom(atom));
                    }
                    self.changed = true;
                    return self.read_prefix(id);
                }
                for var in self.joins[id.index()].carried.clone() {
                    atoms.push(self.atom(self.lookup(code.frame, var.into())));
                }
                let facts = atoms.iter().map(|&atom| self.fact(atom)).collect();
                self.joins[id.index()].jumps.push(self.jumps.len());
                Step::Done(self.placeholder(Jump {
                    label: Label(0),
                    args: atoms,
                    facts,
                }))
            }
        }
    }

    pub(super) fn placeholder(&mut self, jump: Jump) -> Tail {
        self.jumps.push(jump);
        Tail::Jump(Label(self.jumps.len() as u32 - 1), Atoms::new())
    }

    pub(super) fn patch_jumps(&mut self, body: &mut Body) {
        if self.jumps.is_empty() {
            return;
        }
        body.all_bodies_mut(&mut |body| {
            if let Tail::Jump(label, args) = &mut body.tail {
                let jump = &mut self.jumps[label.index()];
                (*label, *args) = (jump.label, std::mem::take(&mut jump.args));
            }
        });
    }

    pub(super) fn close_join(&mut self, id: JoinId) -> Vec<Join> {
        let mut written = Vec::new();
        self.write_join(id, &mut written);
        written.reverse();
        written
    }

    /// Writes a join point and then its parts, so that each comes before those that it jumps to.
    fn write_join(&mut self, id: JoinId, written: &mut Vec<Join>) {
        let jumps = std::mem::take(&mut self.joins[id.index()].jumps);
        let JoinPoint {
            code,
            cont,
            watermark,
            ..
        } = self.joins[id.index()];
        let split = self.joins[id.index()].split.clone();
        if !jumps.is_empty() {
            for target in split.iter().flat_map(|split| &split.targets) {
                let part = &mut self.joins[target.index()];
                if part.jumps.is_empty() && part.split.is_none() {
                    part.mode = Mode::Once;
                }
            }
            self.changed |= jumps.len() == 1;
            let mut columns = Columns {
                watermark,
                params: Vars::new(),
                args: Vec::new(),
            };
            let body = self.block(|this| {
                let join = &this.joins[id.index()];
                let evaluated = join.evaluated;
                let vars: Vars = join.params.iter().chain(&join.carried).copied().collect();
                for (index, var) in vars.into_iter().enumerate() {
                    let occurrence = this.occurrence(code.frame, var);
                    if !occurrence.is_dead() {
                        let atom = this.parameter(&mut columns, &jumps, index, occurrence.uses);
                        this.set(code.frame, var, Value::Atom(atom));
                        if evaluated {
                            this.facts.note_evaluated(atom);
                        }
                    }
                }
                if split.is_some() {
                    this.read_prefix(id)
                } else {
                    Step::Run(code, cont)
                }
            });
            let label = self.supply.label();
            self.settle(&jumps, label, &columns);
            written.push(Join {
                label,
                params: columns.params,
                body,
            });
        }
        for &part in split
            .iter()
            .flat_map(|split| split.targets.iter().chain(split.declared.iter().rev()))
        {
            self.write_join(part, written);
        }
    }

    pub(super) fn settle(&mut self, jumps: &[usize], label: Label, columns: &Columns) {
        for (row, &jump) in jumps.iter().enumerate() {
            let jump = &mut self.jumps[jump];
            jump.label = label;
            jump.args = columns.args.iter().map(|column| column[row]).collect();
        }
    }

    /// Takes the argument at `index` of all the jumps, in the best form that they share.
    fn parameter(
        &mut self,
        columns: &mut Columns,
        jumps: &[usize],
        index: usize,
        uses: Uses,
    ) -> Atom {
        let atoms: Vec<Atom> = jumps
            .iter()
            .map(|&jump| self.jumps[jump].args[index])
            .collect();
        let facts: Vec<Fact> = jumps
            .iter()
            .map(|&jump| self.jumps[jump].facts[index])
            .collect();
        let outer = columns.in_scope(&atoms).is_some();
        let raws: Option<Vec<Atom>> = (facts.iter())
            .map(|fact| {
                if let Fact::Boxed(raw) = fact {
                    Some(*raw)
                } else {
                    None
                }
            })
            .collect();
        if let Some(raws) = raws.filter(|raws| raws.iter().all(|raw| raw.rep() == raws[0].rep()))
            && !outer
            && uses.has(Uses::INSPECTED)
            && self.enabled(Pass::Unboxing)
        {
            let raw = self.column(columns, raws);
            let prim = if raw.rep() == Rep::I64 {
                Prim::IntBox
            } else {
                Prim::FloatBox
            };
            self.changed = true;
            return self.write_prim(prim, [raw].into_iter().collect(), Pos::NONE)[0];
        }
        let inspected = uses.has(Uses::CASED) || self.world.memory.is_interpreting(self.global);
        self.shaped_column(
            columns,
            atoms,
            &facts,
            if inspected { SHAPE_DEPTH } else { 0 },
        )
    }

    /// The atom for `atoms`, along with the constructors that they share, to some `depth`.
    /// The parameters for whatever the body does not use are dropped later.
    fn shaped_column(
        &mut self,
        columns: &mut Columns,
        atoms: Vec<Atom>,
        facts: &[Fact],
        depth: u32,
    ) -> Atom {
        let atom = self.column(columns, atoms);
        if facts
            .iter()
            .all(|fact| !matches!(fact, Fact::Unknown | Fact::Same(_)))
        {
            self.facts.note_evaluated(atom);
        }
        if let Atom::Var(var) = atom
            && matches!(self.facts.of(var), Fact::Evaluated)
            && depth > 0
            && columns.params.len() < COLUMN_SEARCH
            && let Some((con, fields)) = self.common_fields(facts)
        {
            let field = |atoms: Vec<Atom>| {
                let facts: Vec<Fact> = atoms.iter().map(|&atom| self.fact(atom)).collect();
                self.shaped_column(columns, atoms, &facts, depth - 1)
            };
            let fields: Atoms = fields.into_iter().map(field).collect();
            let fact = Fact::Con(con, self.facts.store(&fields));
            self.facts.refine(var, fact);
        }
        atom
    }

    /// If all the facts are of one constructor: that, and for each field what they hold.
    pub(super) fn common_fields(&self, facts: &[Fact]) -> Option<(Con, Vec<Vec<Atom>>)> {
        let Fact::Con(con, _) = facts[0] else {
            return None;
        };
        if con.field_count() > FIELDS || !self.enabled(Pass::Simplify) {
            return None;
        }
        let mut fields = vec![Vec::new(); con.field_count()];
        for fact in facts {
            let Fact::Con(other, span) = *fact else {
                return None;
            };
            if other != con {
                return None;
            }
            fields
                .iter_mut()
                .zip(self.facts.atoms(span))
                .for_each(|(field, &atom)| field.push(atom));
        }
        Some((con, fields))
    }

    /// The atom that stands for `args`, one from each jump.
    fn column(&mut self, columns: &mut Columns, args: Vec<Atom>) -> Atom {
        if let Some(atom) = columns.in_scope(&args) {
            return atom;
        }
        match columns
            .args
            .iter()
            .take(COLUMN_SEARCH)
            .position(|column| *column == args)
        {
            Some(index) => columns.params[index].into(),
            None => self.new_column(columns, args).into(),
        }
    }

    pub(super) fn new_column(&mut self, columns: &mut Columns, args: Vec<Atom>) -> Var {
        let param = self.fresh(args[0].rep());
        columns.params.push(param);
        columns.args.push(args);
        param
    }
}

impl Columns {
    /// The one atom that all of `args` are, if the join point can see it.
    pub(super) fn in_scope(&self, args: &[Atom]) -> Option<Atom> {
        let first = *args.first()?;
        let visible = first
            .as_var()
            .is_none_or(|var| (var.index() as u32) < self.watermark);
        (visible && args.iter().all(|&arg| arg == first)).then_some(first)
    }
}
