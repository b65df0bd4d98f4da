//! Copies a join point for each shape of constructor that its jumps build and it only takes apart.
//!
//! The simplifier splits a join point that starts with its `case` (Note [Case of case]). Generic code
//! often looks later, as `same (from a) (from b)` builds both sides before it opens either. Each copy
//! keeps only the alternatives for its shape, and the simplifier then passes it the fields.

use crate::groups::copy_of;
use crate::size;
use lazyvm_fleet::{
    Atom, Atoms, Body, Con, Def, GlobalId, Join, Label, Object, Op, Program, Stmt, Supply, Tail,
    Var, Vars, var_atoms,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// Of a join point that is copied, and of all its copies: so many times its own, plus an allowance.
const MOST_SIZE: u32 = 1500;
const GROWTH: u32 = 3;
const ALLOWANCE: u32 = 100;
const MOST_JUMPS: usize = 40;

pub fn unmerge(program: &mut Program, id: GlobalId) {
    let Some(body) = program[id].def.body() else {
        return;
    };
    let mut survey = Survey::default();
    body.all_bodies(&mut |body| survey.note(body));
    let mut planner = Planner {
        program,
        survey: &survey,
        supply: program[id].supply,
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
            body.stmts.push(stmt);
            body.stmts.extend(new.into_iter().flatten().map(Stmt::Join));
        }
        if let Tail::Jump(label, args) = &mut body.tail {
            let target = args
                .iter()
                .enumerate()
                .find_map(|(index, &arg)| targets.get(&(*label, index, arg)));
            *label = *target.unwrap_or(label);
        }
    });
}

#[derive(Default)]
struct Survey {
    built: FxHashMap<Var, (Con, Atoms)>,
    /// The arguments of all the jumps to each join point.
    jumps: FxHashMap<Label, Vec<Atoms>>,
    /// The variables that are used other than by `eval` and `case`.
    escaping: FxHashSet<Var>,
}

impl Survey {
    fn note(&mut self, body: &Body) {
        for stmt in &body.stmts {
            if !matches!(
                stmt,
                Stmt::Let {
                    op: Op::Eval(_),
                    ..
                }
            ) {
                stmt.atoms(&mut |atom| self.escaping.extend(atom.as_var()));
            }
            if let Stmt::Alloc(binding) = stmt
                && let Object::Con(con, fields) = &binding.object
            {
                self.built.insert(binding.var, (*con, fields.clone()));
            }
        }
        if let Tail::Jump(label, args) = &body.tail {
            self.jumps.entry(*label).or_default().push(args.clone());
        }
        if !matches!(body.tail, Tail::Case(_)) {
            body.tail
                .atoms(&mut |atom| self.escaping.extend(atom.as_var()));
        }
    }
}

struct Planner<'p> {
    program: &'p Program,
    survey: &'p Survey,
    supply: Supply,
    copies: FxHashMap<Label, Vec<Join>>,
    /// Where a jump goes that has this argument at this index.
    targets: FxHashMap<(Label, usize, Atom), Label>,
}

/// A join point's body, less the alternatives that an argument rules out.
struct Pruned {
    body: Body,
    /// The constructors that decided that, in the order in which they were met.
    shape: Vec<Con>,
}

impl Planner<'_> {
    /// A join point inside one that is copied waits for the next run of the pass.
    fn body(&mut self, body: &Body) {
        for stmt in &body.stmts {
            if !matches!(stmt, Stmt::Join(join) if self.copy(join)) {
                stmt.children(&mut |inner| self.body(inner));
            }
        }
        body.tail.branches(&mut |branch| self.body(branch));
    }

    fn copy(&mut self, join: &Join) -> bool {
        let Survey {
            built,
            jumps,
            escaping,
        } = self.survey;
        let Some(jumps) = jumps
            .get(&join.label)
            .filter(|it| (2..=MOST_JUMPS).contains(&it.len()))
        else {
            return false;
        };
        let is_built = |arg: Atom| arg.as_var().is_some_and(|it| built.contains_key(&it));
        let is_worthwhile = |&(index, param): &(usize, &Var)| {
            !escaping.contains(param) && jumps.iter().any(|args| is_built(args[index]))
        };
        let Some((index, &param)) = join.params.iter().enumerate().find(is_worthwhile) else {
            return false;
        };
        let own_size = size::of_body(&join.body);
        if own_size > MOST_SIZE {
            return false;
        }
        let (mut shapes, mut chosen) = (Vec::<Pruned>::new(), Vec::new());
        for arg in jumps.iter().map(|args| args[index]) {
            let (body, shape) = (join.body.clone(), Vec::new());
            let mut pruned = Pruned { body, shape };
            let mut known = FxHashMap::from_iter([(param.into(), arg)]);
            self.prune(&mut pruned.body, &mut known, &mut pruned.shape);
            if !pruned.shape.is_empty() {
                let place = shapes.iter().position(|it| it.shape == pruned.shape);
                chosen.push((arg, place.unwrap_or(shapes.len())));
                shapes.extend(place.is_none().then_some(pruned));
            }
        }
        let total: u32 = shapes.iter().map(|it| size::of_body(&it.body)).sum();
        let is_uniform = shapes.len() == 1 && chosen.len() == jumps.len();
        if shapes.is_empty() || is_uniform || total > GROWTH * own_size + ALLOWANCE {
            return false;
        }
        let copies = Vec::from_iter(shapes.into_iter().map(|Pruned { body, .. }| {
            let params = Vars::from_iter(join.params.iter().map(|it| self.supply.var(it.rep())));
            let body = copy_of(body, &join.params, &var_atoms(&params), &mut self.supply);
            let label = self.supply.label();
            Join {
                label,
                params,
                body,
            }
        }));
        let target = |(arg, place): (Atom, usize)| ((join.label, index, arg), copies[place].label);
        self.targets.extend(chosen.into_iter().map(target));
        self.copies.insert(join.label, copies);
        true
    }

    /// `known` gives variables of the body their values, which are atoms at the jump.
    fn prune(&self, body: &mut Body, known: &mut FxHashMap<Atom, Atom>, shape: &mut Vec<Con>) {
        for stmt in &body.stmts {
            if let Stmt::Let {
                vars,
                op: Op::Eval(source),
                ..
            } = stmt
                && let Some(&value) = known.get(source)
            {
                known.insert(vars[0].into(), value);
            }
        }
        if let Tail::Case(case) = &mut body.tail
            && let Some((con, fields)) = known.get(&case.value).and_then(|&it| self.constructor(it))
        {
            shape.push(con);
            if case.alts.iter().any(|alt| alt.con == con) {
                case.alts.retain(|alt| alt.con == con);
                case.default = None;
                known.extend(
                    var_atoms(&case.alts[0].fields)
                        .into_iter()
                        .zip(fields.iter().copied()),
                );
            } else if case.default.is_some() {
                case.alts
                    .iter_mut()
                    .for_each(|alt| alt.body = Tail::Unreachable.into());
            }
        }
        (body.stmts.iter_mut())
            .for_each(|it| it.children_mut(&mut |inner| self.prune(inner, known, shape)));
        body.tail
            .branches_mut(&mut |branch| self.prune(branch, known, shape));
    }

    fn constructor(&self, atom: Atom) -> Option<(Con, &[Atom])> {
        match atom {
            Atom::Con(con) => Some((con, &[])),
            Atom::Var(var) => self.survey.built.get(&var).map(|it| (it.0, &it.1[..])),
            Atom::Global(id) => match &self.program[id].def {
                Def::Con(con, fields) => Some((*con, fields)),
                _ => None,
            },
            _ => None,
        }
    }
}
