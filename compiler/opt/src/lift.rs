//! Moves local functions to the top level, where they need no closure.
//!
//! A function without free variables always goes, and so does a string literal. One whose
//! uses are all known calls can take its free variables as parameters instead. That is done
//! only if they fit in the argument registers, and if no closure that now holds the function
//! would have to hold more in its place.

use crate::clones::{FreshNames, closed_definition};
use crate::groups::into_bindings;
use crate::memo;
use crate::streams;
use crate::survey::Survey;
use lazyvm_fleet::var_atoms;
use lazyvm_fleet::{
    Atom, Binding, Body, Call, Def, Global, GlobalId, Object, Op, Program, Role, Stmt, Supply,
    Tail, Thunk, Var, Vars,
};
use rustc_hash::{FxHashMap, FxHashSet};

pub const ARGUMENT_REGISTERS: usize = 10;
/// A recursive function saves its parameters across each call, so it gains only this many.
const RECURSIVE_EXTRAS: usize = 3;

/// What to lift besides closed functions and string literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Closed,
    /// Constant expressions. See Note [Memos].
    Constants,
    /// Functions that need further parameters.
    KnownCalls,
}

pub fn lift(program: &mut Program, names: &mut FreshNames, goal: Goal) {
    let first_new = program.globals.len();
    for id in program.ids() {
        let Some(body) = program[id].def.body() else {
            continue;
        };
        let mut survey = Survey::new(program[id].supply);
        survey.body(body);
        if survey.free.is_empty() && goal != Goal::Constants {
            continue;
        }
        let repeats = memo::may_repeat(program, id);
        let mut def = std::mem::replace(&mut program[id].def, Def::Extern(None));
        let mut lifter = Lifter {
            program,
            names,
            parent: id,
            survey,
            goal,
            lifted: FxHashMap::default(),
        };
        lifter.body(def.body_mut().expect("it had a body"), repeats);
        program[id].def = def;
    }
    streams::unshare(program, first_new);
}

struct Lifter<'p> {
    program: &'p mut Program,
    names: &'p mut FreshNames,
    parent: GlobalId,
    survey: Survey,
    goal: Goal,
    /// The global that each lifted variable became, and the further arguments that it takes.
    lifted: FxHashMap<Var, (GlobalId, Vars)>,
}

impl Lifter<'_> {
    /// `repeats` says whether the body may run more than once.
    fn body(&mut self, body: &mut Body, repeats: bool) {
        for mut stmt in std::mem::take(&mut body.stmts) {
            let extras = self.extras(&stmt, repeats);
            let is_memo = extras.is_some() && stmt.bindings().iter().any(|it| self.is_memo(it));
            for binding in stmt
                .bindings()
                .iter()
                .filter(|_| extras.is_some() && !is_memo)
            {
                let name = self.names.after(&self.program[self.parent].name);
                let id = self
                    .program
                    .add(Global::new(name, Def::Extern(None), Supply::default()));
                self.lifted
                    .insert(binding.var, (id, extras.clone().unwrap_or_default()));
            }
            if let Stmt::Let {
                op: Op::Call(call), ..
            } = &mut stmt
            {
                self.call(call);
            }
            stmt.atoms_mut(&mut |atom| self.atom(atom));
            let is_called = |binding: &Binding| matches!(&binding.object, Object::Fun(function) if !function.one_shot);
            let inner_repeats = (repeats && extras.is_none())
                || matches!(stmt, Stmt::Loop(_))
                || stmt.bindings().iter().any(is_called);
            stmt.children_mut(&mut |inner| self.body(inner, inner_repeats));
            match extras {
                Some(_) if is_memo => body.stmts.push(self.share(stmt)),
                Some(extras) => into_bindings(stmt)
                    .into_iter()
                    .for_each(|binding| self.define(binding, &extras)),
                None => body.stmts.push(stmt),
            }
        }
        if let Tail::Call(call, _) = &mut body.tail {
            self.call(call);
        }
        body.tail.atoms_mut(&mut |atom| self.atom(atom));
        body.tail
            .branches_mut(&mut |branch| self.body(branch, repeats));
        if repeats && self.goal == Goal::Constants {
            let (parent, mut supply) = (
                self.program[self.parent].name.clone(),
                self.program[self.parent].supply,
            );
            memo::share_calls(self.program, body, &mut supply, &mut || {
                self.names.after(&parent)
            });
            self.program[self.parent].supply = supply;
        }
    }

    /// If the statement's objects should be lifted: the parameters that they would gain.
    fn extras(&self, stmt: &Stmt, repeats: bool) -> Option<Vars> {
        let group = stmt.bindings();
        let mut most_params = None;
        for binding in group {
            match &binding.object {
                Object::Fun(function) => most_params = most_params.max(Some(function.params.len())),
                Object::Thunk(thunk)
                    if repeats
                        && self.is_shared(&thunk.body)
                        && (group.len() == 1 || !self.is_memo(binding)) =>
                {
                    most_params = most_params.max(Some(0))
                }
                _ => return None,
            }
        }
        let room = ARGUMENT_REGISTERS.saturating_sub(most_params?);
        let members: FxHashSet<Var> = group.iter().map(|binding| binding.var).collect();
        let mut extras = Vars::new();
        for free in group
            .iter()
            .flat_map(|binding| &self.survey.free[&binding.var])
        {
            let needed = self
                .lifted
                .get(free)
                .map_or(std::slice::from_ref(free), |(_, extras)| extras);
            for &var in needed.iter().filter(|var| !members.contains(var)) {
                // As a parameter, a local function would no longer be known.
                if self.goal != Goal::KnownCalls
                    || extras.len() > room
                    || self.survey.vars[var.index()].arity.is_some()
                {
                    return None;
                }
                if !extras.contains(&var) {
                    extras.push(var);
                }
            }
        }
        let holders = || {
            group
                .iter()
                .filter_map(|binding| self.survey.holders.get(&binding.var))
                .flatten()
        };
        let most = if !holders().all(|&holder| self.survey.is_only_called(holder)) {
            1
        } else if matches!(stmt, Stmt::Rec(_)) {
            RECURSIVE_EXTRAS
        } else {
            room
        };
        let only_called = members.iter().all(|&var| self.survey.is_only_called(var));
        (extras.is_empty() || only_called && extras.len() <= most.min(room)).then_some(extras)
    }

    fn is_memo(&self, binding: &Binding) -> bool {
        matches!(&binding.object, Object::Thunk(thunk) if !memo::is_literal(self.program, &thunk.body))
    }

    /// Makes a memo of one closed thunk, and yields what holds its value for this call.
    fn share(&mut self, mut stmt: Stmt) -> Stmt {
        let thunk = |body| Object::Thunk(Box::new(Thunk { body, once: false }));
        let (var, pos) = (stmt.bindings()[0].var, stmt.bindings()[0].pos);
        let value = match &mut stmt {
            Stmt::Alloc(binding) => std::mem::replace(&mut binding.object, thunk(Body::default())),
            _ => thunk(Body {
                stmts: vec![stmt],
                tail: Tail::Eval(var.into(), pos),
            }),
        };
        let (name, (def, supply)) = (
            self.names.after(&self.program[self.parent].name),
            closed_definition(value),
        );
        let mut global = Global::new(name, def, supply);
        global.hints.role = Some(Role::Memo);
        let object = thunk(Tail::Eval(Atom::Global(self.program.add(global)), pos).into());
        Stmt::Alloc(Binding { var, object, pos })
    }

    fn is_shared(&self, thunk: &Body) -> bool {
        memo::is_literal(self.program, thunk)
            || self.goal == Goal::Constants && memo::is_worth_sharing(self.program, thunk)
    }

    fn call(&self, call: &mut Call) {
        if let Some((_, extras)) = call.callee.as_var().and_then(|var| self.lifted.get(&var)) {
            call.args.extend(var_atoms(extras));
        }
    }

    fn atom(&self, atom: &mut Atom) {
        if let Some((id, _)) = atom.as_var().and_then(|var| self.lifted.get(&var)) {
            *atom = Atom::Global(*id);
        }
    }

    fn define(&mut self, mut binding: Binding, extras: &[Var]) {
        if let Object::Fun(function) = &mut binding.object {
            function.params.extend_from_slice(extras);
        }
        let global = &mut self.program[self.lifted[&binding.var].0];
        (global.def, global.supply) = closed_definition(binding.object);
    }
}
