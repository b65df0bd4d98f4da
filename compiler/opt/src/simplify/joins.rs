//! Join points and loops. A join point is written after all its jumps (see Note [Scopes]), so
//! its parameters are chosen from what the jumps pass: one that always has the same value goes,
//! and one that is always boxed is passed raw. Jumps are placeholders until the sweep ends.
//!
//! Note [Case of case]
//! When a jump passes a known value to a join point that starts by taking it apart, the join
//! point is *split*. Its short prefix and its `case` are read again at each such jump, and each
//! branch becomes a join point of its own, so no branch is copied. A branch needs the variables
//! that the prefix bound, and *carries* them as further parameters.

use super::env::{FrameId, Value, Values};
use super::facts::Fact;
use super::{Code, Cont, ContId, DEAD, Declared, Simplifier, Step};
use crate::rename::var_atoms;
use crate::unit::Uses;
use lazyvm_fleet::{
    Alt, Atom, Atoms, Body, Case, Class, Con, Join, Label, Op, Pass, Pos, Prim, Rep, Stmt, Tail,
    Var, Vars,
};
use smallvec::SmallVec;

/// The longest prefix of a split join point, and the most variables that its parts carry.
const PREFIX: usize = 8;
const CARRIED: usize = 48;
/// A parameter is passed as its fields only if it has at most this many.
const FIELDS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct JoinId(u32);

impl JoinId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(super) struct JoinPoint<'w> {
    params: &'w [Var],
    carried: Vars,
    code: Code<'w>,
    pub cont: ContId,
    pub diverges: bool,
    /// Its parameter is the value of a thunk.
    evaluated: bool,
    mode: Mode,
    /// Variables from this index on are not in scope at its declaration.
    watermark: u32,
    jumps: Vec<usize>,
    split: Option<Split>,
}

#[derive(Clone)]
enum Mode {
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

/// How a loop takes one of its parameters.
#[derive(Clone, Copy)]
enum Passing {
    Not,
    Whole,
    Fields(Con),
}

/// See Note [Case of case].
#[derive(Clone)]
struct Split {
    prefix: usize,
    /// The branches of the tail, if the prefix reaches one; otherwise the rest of the code.
    targets: Vec<JoinId>,
    /// The join points that the prefix declares.
    declared: Vec<JoinId>,
}

pub(super) struct Jump {
    label: Label,
    args: Atoms,
    facts: SmallVec<[Fact; 2]>,
}

/// The parameters of a join point that is being written, each with what every jump passes.
struct Columns {
    watermark: u32,
    params: Vars,
    args: Vec<Vec<Atom>>,
}

impl<'w> Simplifier<'w, '_> {
    fn add_join(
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
            evaluated: false,
            mode,
            watermark: self.supply.vars,
            jumps: Vec::new(),
            split: None,
        });
        JoinId(self.joins.len() as u32 - 1)
    }

    /// The mode for code with several jumps to it.
    fn shared_mode(&self, code: Code<'w>) -> Mode {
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

    fn declared_mode(&self, join: &'w Join, frame: FrameId) -> Mode {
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
            Mode::Looping { label, passing } => Step::Done(self.back_edge(label, &passing, args)),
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

    fn placeholder(&mut self, jump: Jump) -> Tail {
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

    /// The number of leading statements that are cheap enough to read at every jump.
    fn prefix_length(&self, code: Code<'w>) -> usize {
        let cheap = |stmt: &&Stmt| match stmt {
            Stmt::Join(_) => true,
            Stmt::Let { vars, op, .. } => {
                let mut plain = !self.is_next_callee(vars, code.frame);
                op.atoms(&mut |&atom| {
                    plain &= matches!(self.lookup(code.frame, atom), Value::Atom(_))
                });
                plain
                    && match op {
                        Op::Eval(_) | Op::Prim(Prim::AssertEvaluated, _) => true,
                        Op::Prim(prim, _) => {
                            prim.class() == Class::Pure
                                && !matches!(prim, Prim::IntBox | Prim::FloatBox)
                        }
                        _ => false,
                    }
            }
            _ => false,
        };
        code.stmts.iter().take(PREFIX).take_while(cheap).count()
    }

    /// Whether the start of a join point would fold away, given these arguments. If so, splits it.
    fn gains_by_split(&mut self, id: JoinId, args: &[Atom]) -> bool {
        let join = &self.joins[id.index()];
        let (params, code, carried) = (join.params, join.code, join.carried.clone());
        if !self.enabled(Pass::Simplify) || params.len() + carried.len() > CARRIED {
            return false;
        }
        let mut known = Vars::new();
        let carried_args: Values = carried
            .iter()
            .map(|&var| self.lookup(code.frame, var.into()))
            .collect();
        let given = args
            .iter()
            .map(|&atom| Value::Atom(atom))
            .chain(carried_args);
        for (&var, value) in params.iter().chain(&carried).zip(given) {
            let Value::Atom(atom) = value else { continue };
            let atom = self.resolve(atom);
            if matches!(atom, Atom::Int(_))
                || matches!(self.fact(atom), Fact::Con(..) | Fact::Boxed(_) | Fact::Test)
            {
                known.push(var);
            }
        }
        if known.is_empty() {
            return false;
        }
        let split = self.joins[id.index()]
            .split
            .as_ref()
            .map(|split| split.prefix);
        let prefix = split.unwrap_or_else(|| self.prefix_length(code));
        let mut gains = false;
        for stmt in &code.stmts[..prefix] {
            match stmt {
                Stmt::Let {
                    vars,
                    op: Op::Eval(Atom::Var(var)),
                    ..
                } if known.contains(var) => known.push(vars[0]),
                Stmt::Let {
                    op: Op::Prim(Prim::IntUnbox | Prim::FloatUnbox | Prim::ConTag, args),
                    ..
                } => {
                    gains |= args[0].as_var().is_some_and(|var| known.contains(&var));
                }
                _ => {}
            }
        }
        if self.reaches_branch(code, prefix) {
            code.tail
                .atoms(&mut |atom| gains |= atom.as_var().is_some_and(|var| known.contains(&var)));
        }
        gains && self.spend(prefix as u32 + 2) && (split.is_some() || self.split(id, prefix))
    }

    fn reaches_branch(&self, code: Code<'w>, prefix: usize) -> bool {
        prefix == code.stmts.len() && matches!(code.tail, Tail::Case(_) | Tail::Switch(_))
    }

    /// Yields whether the join point could be split.
    fn split(&mut self, id: JoinId, prefix: usize) -> bool {
        let JoinPoint {
            params,
            code,
            cont,
            watermark,
            ..
        } = self.joins[id.index()];
        let frame = code.frame;
        let mut branches_on_atom = true;
        code.tail.atoms(&mut |&atom| {
            branches_on_atom &= matches!(self.lookup(frame, atom), Value::Atom(_))
        });
        let reaches = self.reaches_branch(code, prefix);
        if reaches && !branches_on_atom {
            return false;
        }
        let unit = self.frame(frame).unit;
        let live = |vars: &'w [Var]| {
            vars.iter()
                .copied()
                .filter(move |&var| !unit.occurrence(var).is_dead())
        };
        let mut carried = self.joins[id.index()].carried.clone();
        carried.extend(live(params));
        let first = self.joins.len();
        let mut declared = Vec::new();
        for stmt in &code.stmts[..prefix] {
            match stmt {
                Stmt::Let { vars, .. } => carried.extend(live(vars)),
                Stmt::Join(join) => {
                    let mode = self.declared_mode(join, frame);
                    let part = self.add_join(
                        &join.params,
                        carried.clone(),
                        Code::new(&join.body, frame),
                        cont,
                        mode,
                    );
                    self.set_join(frame, join.label, part);
                    declared.push(part);
                }
                _ => unreachable!("not part of a prefix"),
            }
        }
        let parts: Vec<(Code<'w>, &'w [Var])> = match code.tail {
            Tail::Case(case) if reaches => {
                (case.alts.iter().map(|alt| (&alt.body, &alt.fields[..])))
                    .chain(case.default.iter().map(|body| (body, &[][..])))
                    .map(|(body, fields)| (Code::new(body, frame), fields))
                    .collect()
            }
            Tail::Switch(switch) if reaches => (switch
                .arms
                .iter()
                .map(|(_, body)| body)
                .chain([&switch.default]))
            .map(|body| (Code::new(body, frame), &[][..]))
            .collect(),
            _ => vec![(
                Code {
                    stmts: &code.stmts[prefix..],
                    ..code
                },
                &[],
            )],
        };
        let mut targets = Vec::new();
        for (part, fields) in parts {
            let carried = carried.iter().copied().chain(live(fields)).collect();
            let mode = self.shared_mode(part);
            targets.push(self.add_join(&[], carried, part, cont, mode));
        }
        self.joins[first..]
            .iter_mut()
            .for_each(|part| part.watermark = watermark);
        self.joins[id.index()].split = Some(Split {
            prefix,
            targets,
            declared,
        });
        true
    }

    /// Reads the prefix of a split join point, whose variables have been set.
    fn read_prefix(&mut self, id: JoinId) -> Step<'w> {
        let JoinPoint { code, cont, .. } = self.joins[id.index()];
        let split = self.joins[id.index()].split.clone().expect("it is split");
        for stmt in &code.stmts[..split.prefix] {
            if let Stmt::Let { vars, op, pos } = stmt {
                let site = self.site(code.frame, *pos);
                self.simple_let(vars, op, site, cont);
            }
        }
        match code.tail {
            _ if !self.reaches_branch(code, split.prefix) => self.jump(split.targets[0], &[], cont),
            Tail::Case(case) => self.case(case, code.frame, cont, Some(&split.targets)),
            Tail::Switch(switch) => self.switch(switch, code.frame, cont, Some(&split.targets)),
            _ => unreachable!("it reaches a branch"),
        }
    }

    pub(super) fn close_join(&mut self, id: JoinId, placeholder: usize) {
        let mut written = Vec::new();
        self.write_join(id, &mut written);
        self.out.splice(
            placeholder..=placeholder,
            written.into_iter().rev().map(Stmt::Join),
        );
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

    fn settle(&mut self, jumps: &[usize], label: Label, columns: &Columns) {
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
        let atom = self.column(columns, atoms);
        if facts.iter().all(|fact| !matches!(fact, Fact::Unknown)) {
            self.facts.note_evaluated(atom);
        }
        if let Atom::Var(var) = atom
            && matches!(self.facts.of(var), Fact::Evaluated)
            && uses.has(Uses::CASED)
            && let Some((con, fields)) = self.common_fields(&facts)
        {
            let fields: Atoms = fields
                .into_iter()
                .map(|field| self.column(columns, field))
                .collect();
            let fact = Fact::Con(con, self.facts.store(&fields));
            self.facts.refine(var, fact);
        }
        atom
    }

    /// If all the facts are of one constructor: that, and for each field what they hold.
    fn common_fields(&self, facts: &[Fact]) -> Option<(Con, Vec<Vec<Atom>>)> {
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
            .take(CARRIED)
            .position(|column| *column == args)
        {
            Some(index) => columns.params[index].into(),
            None => self.new_column(columns, args).into(),
        }
    }

    fn new_column(&mut self, columns: &mut Columns, args: Vec<Atom>) -> Var {
        let param = self.fresh(args[0].rep());
        columns.params.push(param);
        columns.args.push(args);
        param
    }

    /// Declares a loop of the code being read, and yields the continuation for its scope.
    pub(super) fn declare_loop(
        &mut self,
        joins: &'w [Join],
        frame: FrameId,
        cont: ContId,
    ) -> ContId {
        let cont = self.make_shareable(cont);
        let mut ids = Vec::new();
        for join in joins {
            let mode = Mode::Loop {
                label: self.supply.label(),
                alone: joins.len() == 1,
            };
            let id = self.add_join(
                &join.params,
                Vars::new(),
                Code::new(&join.body, frame),
                cont,
                mode,
            );
            self.set_join(frame, join.label, id);
            ids.push(id);
        }
        self.open_scope(Declared::Loop(ids));
        cont
    }

    pub(super) fn close_loop(&mut self, ids: &[JoinId]) -> Stmt {
        if ids.iter().all(|id| self.joins[id.index()].jumps.is_empty()) {
            return Stmt::Loop(Vec::new());
        }
        let first_jump = self.jumps.len();
        let heads: Vec<_> = ids.iter().map(|&id| self.enter_loop(id)).collect();
        let mut joins = Vec::new();
        for (&id, (label, params, bound)) in ids.iter().zip(heads) {
            let JoinPoint { code, cont, .. } = self.joins[id.index()];
            let body = self.block(|this| {
                for (var, con, atoms) in bound {
                    let site = this.site(code.frame, Pos::NONE);
                    let atom = con
                        .map_or_else(|| atoms[0], |con| this.construct(con, atoms.clone(), site));
                    this.set(code.frame, var, Value::Atom(atom));
                }
                Step::Run(code, cont)
            });
            joins.push(Join {
                label,
                params,
                body,
            });
        }
        let goes_round = |join: &Join| {
            self.jumps[first_jump..]
                .iter()
                .any(|jump| jump.facts.is_empty() && jump.label == join.label)
        };
        match joins.pop_if(|join| ids.len() == 1 && !goes_round(join)) {
            Some(join) => {
                self.changed = true;
                Stmt::Join(join)
            }
            None => Stmt::Loop(joins),
        }
    }

    /// Chooses the parameters of a loop from its entries and from what analysis saw of its back
    /// edges. Yields them, and for each old parameter its value or its constructor and fields.
    fn enter_loop(&mut self, id: JoinId) -> (Label, Vars, Vec<(Var, Option<Con>, Atoms)>) {
        let jumps = std::mem::take(&mut self.joins[id.index()].jumps);
        let JoinPoint {
            params,
            code,
            watermark,
            mode: Mode::Loop { label, alone },
            ..
        } = self.joins[id.index()]
        else {
            unreachable!("a loop is entered once");
        };
        let unit = self.frame(code.frame).unit;
        let alone = alone && self.enabled(Pass::Simplify);
        let mut columns = Columns {
            watermark,
            params: Vars::new(),
            args: Vec::new(),
        };
        let (mut passing, mut bound) = (Vec::new(), Vec::new());
        for (index, &param) in params.iter().enumerate() {
            let occurrence = unit.occurrence(param);
            let atoms: Vec<Atom> = jumps
                .iter()
                .map(|&jump| self.jumps[jump].args[index])
                .collect();
            let facts: Vec<Fact> = jumps
                .iter()
                .map(|&jump| self.jumps[jump].facts[index])
                .collect();
            let constant = (alone && !occurrence.has(Uses::VARIES))
                .then(|| columns.in_scope(&atoms))
                .flatten();
            let constant = constant
                .filter(|&atom| !occurrence.has(Uses::PASSED_EVALUATED) || self.is_evaluated(atom));
            let reboxed = occurrence.has(Uses::ESCAPES) && occurrence.has(Uses::PASSED_ON);
            let shape = unit
                .loop_shapes
                .get(&param)
                .filter(|_| alone && occurrence.has(Uses::CASED) && !reboxed);
            let fields = shape.and_then(|&con| {
                self.common_fields(&facts)
                    .filter(|(entry, _)| *entry == con)
            });
            if occurrence.is_dead() || constant.is_some() {
                passing.push(Passing::Not);
                bound.push((
                    param,
                    None,
                    [constant.unwrap_or(Atom::UNIT)].into_iter().collect(),
                ));
                self.changed = true;
            } else if let Some((con, fields)) = fields {
                let vars: Vars = fields
                    .into_iter()
                    .map(|field| self.new_column(&mut columns, field))
                    .collect();
                passing.push(Passing::Fields(con));
                bound.push((param, Some(con), var_atoms(&vars)));
                self.changed = true;
            } else {
                let var = self.fresh(param.rep());
                columns.params.push(var);
                columns.args.push(atoms);
                passing.push(Passing::Whole);
                bound.push((param, None, var_atoms(&[var])));
            }
        }
        self.settle(&jumps, label, &columns);
        self.joins[id.index()].mode = Mode::Looping { label, passing };
        (label, columns.params, bound)
    }

    fn back_edge(&mut self, label: Label, passing: &[Passing], values: &[Value]) -> Tail {
        let (mut args, mut unknown) = (Atoms::new(), Vec::new());
        for (&passing, &value) in passing.iter().zip(values) {
            let con = match passing {
                Passing::Not => continue,
                Passing::Whole => {
                    args.push(self.atom(value));
                    continue;
                }
                Passing::Fields(con) => con,
            };
            let value = self.atom(value);
            if let Fact::Con(_, fields) = self.fact(value) {
                args.extend_from_slice(self.facts.atoms(fields));
            } else {
                let fields: Vars = con.field_reps().map(|rep| self.fresh(rep)).collect();
                args.extend(var_atoms(&fields));
                unknown.push((value, con, fields));
            }
        }
        let jump = self.placeholder(Jump {
            label,
            args,
            facts: SmallVec::new(),
        });
        unknown
            .into_iter()
            .fold(jump, |tail, (value, con, fields)| {
                let alts = vec![Alt {
                    con,
                    fields,
                    body: tail.into(),
                }];
                Tail::Case(Box::new(Case {
                    value,
                    alts,
                    default: None,
                    pos: Pos::NONE,
                }))
            })
    }
}

impl Columns {
    /// The one atom that all of `args` are, if the join point can see it.
    fn in_scope(&self, args: &[Atom]) -> Option<Atom> {
        let first = *args.first()?;
        let visible = first
            .as_var()
            .is_none_or(|var| (var.index() as u32) < self.watermark);
        (visible && args.iter().all(|&arg| arg == first)).then_some(first)
    }
}
