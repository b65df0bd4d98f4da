//! Copies a join point or a loop for each shape of constructors that its jumps build and it only
//! takes apart. This is call-pattern specialisation, for local code.
//!
//! The simplifier splits a join point that starts with its `case` (Note [Case of case]), and passes a
//! loop the fields of a constructor that is always the same. That leaves generic code, where
//! `same (from a) (from b)` builds both sides before it opens either, and the loops of streams, whose
//! state goes from one constructor to another. A copy takes the fields, builds the constructors again
//! for the simplifier to cancel, and has only the alternatives for its shape. The copies that a loop
//! goes on to are nested in it, so each is a loop of its own.

use crate::groups::copy_of;
use crate::size;
use lazyvm_fleet::{
    Atom, Atoms, Binding, Body, Con, Def, GlobalId, Join, Label, Object, Op, Pos, Program, Stmt,
    Supply, Tail, Var, Vars, var_atoms,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// Of a join point that is copied, and of all its copies: so many times its own, plus an allowance.
const MOST_SIZE: u32 = 1500;
const GROWTH: u32 = 3;
const ALLOWANCE: u32 = 100;
const MOST_COPIES: usize = 24;
const MOST_PARAMS: usize = 24;
const MOST_DEPTH: u32 = 6;

pub fn unmerge(program: &mut Program, id: GlobalId) {
    let Some(body) = program[id].def.body() else {
        return;
    };
    let mut survey = Survey::default();
    body.all_bodies(&mut |body| survey.note(body));
    survey.follow_fields();
    let mut planner = Planner {
        program,
        survey: &survey,
        supply: program[id].supply,
        room: (0, 0),
        copies: FxHashMap::default(),
        targets: FxHashMap::default(),
    };
    planner.body(body);
    let Planner {
        supply,
        mut copies,
        targets,
        ..
    } = planner;
    if copies.is_empty() {
        return;
    }
    program[id].supply = supply;
    let body = program[id].def.body_mut().expect("it has join points");
    body.all_bodies_mut(&mut |body| {
        for stmt in std::mem::take(&mut body.stmts) {
            let new = stmt.joins().first().and_then(|it| copies.remove(&it.label));
            body.stmts.extend(new.into_iter().flatten().chain([stmt]));
        }
        if let Tail::Jump(label, args) = &mut body.tail
            && let Some(target) = targets.get(&(*label, args.clone()))
        {
            (*label, *args) = target.clone();
        }
    });
}

#[derive(Default)]
struct Survey {
    built: FxHashMap<Var, (Con, Atoms)>,
    /// The arguments of all the jumps to each join point.
    jumps: FxHashMap<Label, Vec<Atoms>>,
    /// What each result of an `eval` is the value of. The tables below have only such sources.
    sources: FxHashMap<Var, Var>,
    /// The alternatives of the `case`s on each variable.
    opened: FxHashMap<Var, Vec<(Con, Vars)>>,
    /// The variables that are used other than by `eval`, `case` and `jump`, or that such a one holds.
    escaping: FxHashSet<Var>,
}

impl Survey {
    fn source(&self, atom: Atom) -> Option<Var> {
        atom.as_var()
            .map(|var| *self.sources.get(&var).unwrap_or(&var))
    }

    fn follow_fields(&mut self) {
        let mut pending = Vec::from_iter(self.escaping.iter().copied());
        while let Some(var) = pending.pop() {
            let fields = self.built.get(&var).map_or(&[][..], |it| &it.1);
            let held = Vec::from_iter(fields.iter().filter_map(|&it| self.source(it)));
            pending.extend(held.into_iter().filter(|&it| self.escaping.insert(it)));
        }
    }

    fn note(&mut self, body: &Body) {
        for stmt in &body.stmts {
            match stmt {
                Stmt::Let {
                    vars,
                    op: Op::Eval(atom),
                    ..
                } => self
                    .sources
                    .extend(self.source(*atom).map(|it| (vars[0], it))),
                Stmt::Alloc(Binding {
                    var,
                    object: Object::Con(con, fields),
                    ..
                }) => {
                    self.built.insert(*var, (*con, fields.clone()));
                }
                _ => stmt.atoms(&mut |&atom| self.escaping.extend(self.source(atom))),
            }
        }
        match &body.tail {
            Tail::Jump(label, args) => self.jumps.entry(*label).or_default().push(args.clone()),
            Tail::Case(case) => {
                if let Some(var) = self.source(case.value) {
                    let alts = case.alts.iter().map(|alt| (alt.con, alt.fields.clone()));
                    self.opened.entry(var).or_default().extend(alts);
                }
            }
            tail => tail.atoms(&mut |&atom| self.escaping.extend(self.source(atom))),
        }
    }
}

/// What a copy knows of one argument.
#[derive(Clone, PartialEq)]
enum Shape {
    Any,
    Con(Con, Vec<Shape>),
}

impl Shape {
    fn has_fields(&self) -> bool {
        matches!(self, Shape::Con(_, fields) if !fields.is_empty())
    }
}

/// The constructors that a copy builds at its start, and those that its variables are known to be.
type Known = FxHashMap<Var, (Con, Atoms)>;

struct Planner<'p> {
    program: &'p Program,
    survey: &'p Survey,
    supply: Supply,
    /// The size and the number of the further copies that one join point may have.
    room: (u32, usize),
    copies: FxHashMap<Label, Vec<Stmt>>,
    targets: FxHashMap<(Label, Atoms), (Label, Atoms)>,
}

impl Planner<'_> {
    /// A join point inside one that is copied waits for the next run of the pass.
    fn body(&mut self, body: &Body) {
        for stmt in &body.stmts {
            if !matches!(stmt.joins(), [join] if self.plan(join).is_some()) {
                stmt.children(&mut |inner| self.body(inner));
            }
        }
        body.tail.branches(&mut |branch| self.body(branch));
    }

    fn plan(&mut self, join: &Join) -> Option<()> {
        let (jumps, nothing) = (self.survey.jumps.get(&join.label)?, Known::default());
        let is_built = |arg: &Atom| {
            arg.as_var()
                .is_some_and(|it| self.survey.built.contains_key(&it))
        };
        if jumps.len() < 2 || !jumps.iter().flatten().any(is_built) {
            return None;
        }
        let shapes = Vec::from_iter(jumps.iter().map(|args| self.shapes(join, args, &nothing).0));
        if shapes.iter().all(|it| *it == shapes[0])
            || !shapes.iter().flatten().any(Shape::has_fields)
        {
            return None;
        }
        let own_size = Some(size::of_body(&join.body)).filter(|&it| it <= MOST_SIZE)?;
        self.room = (GROWTH * own_size + ALLOWANCE, MOST_COPIES);
        let mut entries = Vec::from_iter(jumps);
        join.body.all_bodies(&mut |body| {
            if let Tail::Jump(label, args) = &body.tail
                && *label == join.label
                && let Some(place) = entries.iter().position(|&it| it == args)
            {
                entries.remove(place);
            }
        });
        let (mut open, mut copies, mut targets) = (Vec::new(), Vec::new(), Vec::new());
        for args in entries {
            let (shapes, leaves) = self.shapes(join, args, &nothing);
            let label = self.copy_for(join, shapes, &mut open, &[], &mut copies)?;
            targets.push(((join.label, args.clone()), (label, leaves)));
        }
        self.targets.extend(targets);
        self.copies.insert(join.label, copies);
        Some(())
    }

    /// The label of the copy for `shapes`: one of those `around`, or `beside`, or else a new one there.
    fn copy_for(
        &mut self,
        join: &Join,
        shapes: Vec<Shape>,
        beside: &mut Vec<(Vec<Shape>, Label)>,
        around: &[(Vec<Shape>, Label)],
        copies: &mut Vec<Stmt>,
    ) -> Option<Label> {
        if let Some(found) = around.iter().chain(&*beside).find(|it| it.0 == shapes) {
            return Some(found.1);
        }
        let label = self.supply.label();
        let (mut params, mut stmts, mut known) = (Vars::new(), Vec::new(), Known::default());
        for (&param, shape) in join.params.iter().zip(&shapes) {
            self.rebuild(param, shape, &mut params, &mut stmts, &mut known);
        }
        let mut body = join.body.clone();
        self.prune(&mut body, &mut known);
        self.room = (
            self.room.0.checked_sub(size::of_body(&body))?,
            self.room.1.checked_sub(1)?,
        );
        beside.push((shapes, label));
        let around = [around, &beside[beside.len() - 1..]].concat();
        let (mut next, mut nested, mut fits) =
            (Vec::new(), Vec::new(), params.len() <= MOST_PARAMS);
        let mut is_loop = false;
        body.all_bodies_mut(&mut |body| {
            if let Tail::Jump(target, args) = &mut body.tail
                && *target == join.label
                && fits
            {
                let (shapes, leaves) = self.shapes(join, args, &known);
                match self.copy_for(join, shapes, &mut next, &around, &mut nested) {
                    Some(copy) => (*target, *args, is_loop) = (copy, leaves, true),
                    None => fits = false,
                }
            }
        });
        body.stmts.splice(0..0, stmts);
        let fresh = Vars::from_iter(params.iter().map(|it| self.supply.var(it.rep())));
        let mut body = copy_of(body, &params, &var_atoms(&fresh), &mut self.supply);
        body.stmts.splice(0..0, nested);
        let copy = Join {
            label,
            params: fresh,
            body,
        };
        copies.push(if is_loop {
            Stmt::Loop(vec![copy])
        } else {
            Stmt::Join(copy)
        });
        fits.then_some(label)
    }

    /// Binds `var` to a value of this shape, which is made of new parameters.
    fn rebuild(
        &mut self,
        var: Var,
        shape: &Shape,
        params: &mut Vars,
        stmts: &mut Vec<Stmt>,
        known: &mut Known,
    ) {
        let Shape::Con(con, shapes) = shape else {
            return params.push(var);
        };
        let vars = Vars::from_iter(con.field_reps().map(|rep| self.supply.var(rep)));
        for (&field, shape) in vars.iter().zip(shapes) {
            self.rebuild(field, shape, params, stmts, known);
        }
        known.insert(var, (*con, var_atoms(&vars)));
        stmts.push(match vars.is_empty() {
            true => Stmt::bind(var, Op::Move(Atom::Con(*con)), Pos::NONE),
            false => Stmt::Alloc(Binding {
                var,
                object: Object::Con(*con, var_atoms(&vars)),
                pos: Pos::NONE,
            }),
        });
    }

    /// The shapes of a jump's arguments, and what is left to pass.
    fn shapes(&self, join: &Join, args: &[Atom], known: &Known) -> (Vec<Shape>, Atoms) {
        let mut leaves = Atoms::new();
        let shapes = (join.params.iter().zip(args))
            .map(|(&param, &arg)| self.shape(&[param], arg, known, MOST_DEPTH, &mut leaves));
        (shapes.collect(), leaves)
    }

    /// As far as the code that has the value in one of `vars` takes it apart.
    fn shape(
        &self,
        vars: &[Var],
        value: Atom,
        known: &Known,
        depth: u32,
        leaves: &mut Atoms,
    ) -> Shape {
        let Survey {
            opened, escaping, ..
        } = self.survey;
        let is_opened = depth > 0
            && vars.iter().any(|it| opened.contains_key(it))
            && !vars.iter().any(|it| escaping.contains(it));
        let Some((con, fields)) = self.constructor(value, known).filter(|_| is_opened) else {
            leaves.push(value);
            return Shape::Any;
        };
        let alts = vars.iter().filter_map(|it| opened.get(it)).flatten();
        let alts = Vec::from_iter(alts.filter(|alt| alt.0 == con));
        let field = |(index, &field): (usize, &Atom)| {
            let vars = Vec::from_iter(alts.iter().map(|alt| alt.1[index]));
            self.shape(&vars, field, known, depth - 1, leaves)
        };
        Shape::Con(con, fields.iter().enumerate().map(field).collect())
    }

    fn constructor<'k>(&'k self, atom: Atom, known: &'k Known) -> Option<(Con, &'k [Atom])> {
        match atom {
            Atom::Con(con) => Some((con, &[])),
            Atom::Global(id) => match &self.program[id].def {
                Def::Con(con, fields) => Some((*con, fields)),
                _ => None,
            },
            _ => {
                let var = self.survey.source(atom)?;
                let (con, fields) = known.get(&var).or(self.survey.built.get(&var))?;
                Some((*con, fields))
            }
        }
    }

    /// Drops the alternatives that cannot be taken.
    fn prune(&self, body: &mut Body, known: &mut Known) {
        if let Tail::Case(case) = &mut body.tail
            && let Some((con, fields)) =
                (self.survey.source(case.value)).and_then(|it| known.get(&it).cloned())
        {
            if case.alts.iter().any(|alt| alt.con == con) {
                case.alts.retain(|alt| alt.con == con);
                case.default = None;
                for (&var, field) in case.alts[0].fields.iter().zip(fields) {
                    let value = field.as_var().and_then(|it| known.get(&it).cloned());
                    known.extend(value.map(|it| (var, it)));
                }
            } else if case.default.is_some() {
                (case.alts.iter_mut()).for_each(|alt| alt.body = Tail::Unreachable.into());
            }
        }
        (body.stmts.iter_mut())
            .for_each(|it| it.children_mut(&mut |inner| self.prune(inner, known)));
        body.tail
            .branches_mut(&mut |branch| self.prune(branch, known));
    }
}
