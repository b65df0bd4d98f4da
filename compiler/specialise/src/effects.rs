//! Effects: what each original global may do, and the marks on the calls of residual functions.

use lazyvm_fleet::{Atom, Body, Call, Class, Def, Effect, Global, GlobalId, Object, Op, Prim};
use lazyvm_fleet::{Program, Role, Stmt, Tail};
use rustc_hash::FxHashMap;

/// Larger globals are left as they are, since finding what is live in them takes too long.
const MOST_STATEMENTS: usize = 10_000;

/// What holds of a global. The last three include the code that it mentions, but not the
/// methods in a dictionary, which it may never call.
#[derive(Clone, Copy, Default)]
pub struct Summary {
    pub is_library: bool,
    pub is_too_large: bool,
    pub is_recursive: bool,
    /// It may repeat, or is one that the optimiser has a law for.
    pub loops: bool,
    /// It may do what can be seen from outside.
    pub does_io: bool,
    /// It may start a region, by making a mutable object.
    pub makes_state: bool,
}

pub fn summarise(program: &Program, is_users: &[bool]) -> Vec<Summary> {
    let has_library = is_users[1..].contains(&false);
    let mut summaries = vec![Summary::default(); program.globals.len()];
    for group in lazyvm_demand::order::groups(program) {
        let is_code = |id: &GlobalId| !matches!(program[*id].def, Def::Con(..));
        let members = Vec::from_iter(group.members.iter().copied().filter(is_code));
        let mut all = Summary::default();
        for &id in &members {
            add_own(&program[id], &mut all);
            program[id].references(&mut |used| {
                let used = summaries[used.index()];
                all.loops |= used.loops;
                all.does_io |= used.does_io;
                all.makes_state |= used.makes_state;
            });
        }
        for id in members {
            let body = program[id].def.body();
            let positions = body.map(crate::code::positions).unwrap_or_default();
            summaries[id.index()] = Summary {
                is_library: has_library && !positions.iter().any(|pos| is_users[pos.0 as usize]),
                is_too_large: body.is_some_and(|body| body.size() > MOST_STATEMENTS),
                is_recursive: group.recursive,
                loops: all.loops || group.recursive,
                ..all
            };
        }
    }
    summaries
}

fn add_own(global: &Global, summary: &mut Summary) {
    summary.loops |= global.hints.fusible.is_some()
        || matches!(global.hints.role, Some(Role::Build | Role::Foldr));
    let Some(body) = global.def.body() else {
        return;
    };
    body.all_bodies(&mut |body| {
        for stmt in &body.stmts {
            match stmt {
                Stmt::Loop(_) => summary.loops = true,
                Stmt::Rec(group) => {
                    summary.loops |= group.iter().any(|it| !matches!(it.object, Object::Con(..)))
                }
                Stmt::Let {
                    op: Op::Prim(prim, _),
                    ..
                } => {
                    use Prim::{ArrayNew, BytesNew, MVarNew, MemoNew, RefNew};
                    summary.does_io |= prim.class() == Class::Io;
                    summary.makes_state |=
                        matches!(prim, RefNew | MemoNew | ArrayNew | BytesNew | MVarNew);
                }
                _ => {}
            }
        }
    });
}

/// The most that running a body may do, given that of each call. Closures in it do not run.
pub fn of_body(body: &Body, of_call: &mut impl FnMut(&Call) -> Effect) -> Effect {
    let mut effect = match &body.tail {
        Tail::Call(call, _) => of_call(call),
        Tail::Raise(_, effect, _) => *effect,
        _ => Effect::Pure,
    };
    for stmt in &body.stmts {
        if let Stmt::Let { op, .. } = stmt {
            effect = effect.max(match op {
                Op::Call(call) => of_call(call),
                Op::Prim(prim, _) if prim.class() == Class::Io => Effect::Io,
                Op::Prim(prim, _) if prim.class() == Class::State => Effect::State,
                _ => Effect::Pure,
            });
        }
        for join in stmt.joins() {
            effect = effect.max(of_body(&join.body, of_call));
        }
    }
    (body.tail).branches(&mut |branch| effect = effect.max(of_body(branch, of_call)));
    effect
}

/// Marks each call of one of a root's `functions` with what its callee may do. A residual function holds
/// pieces of many original ones, so none of the original marks describes it.
pub fn mark_calls(globals: &mut [Global], root: GlobalId, functions: &[GlobalId]) {
    let mut callers: FxHashMap<GlobalId, Vec<GlobalId>> = FxHashMap::default();
    let mut effects: FxHashMap<GlobalId, Effect> = FxHashMap::default();
    for &id in functions {
        let body = globals[id.index()].def.body().expect("it is written");
        let own = of_body(body, &mut |call| {
            if let Atom::Global(callee) = call.callee {
                callers.entry(callee).or_default().push(id);
            }
            call.effect
        });
        effects.insert(id, own);
    }
    let mut changed = functions.to_vec();
    while let Some(callee) = changed.pop() {
        for &caller in callers.get(&callee).into_iter().flatten() {
            if effects[&caller] < effects[&callee] {
                effects.insert(caller, effects[&callee]);
                changed.push(caller);
            }
        }
    }
    let mark = |call: &mut Call| {
        if let Atom::Global(callee) = call.callee
            && let Some(&effect) = effects.get(&callee)
        {
            call.effect = effect;
        }
    };
    for &id in functions.iter().chain([&root]) {
        let body = globals[id.index()].def.body_mut().expect("it is written");
        body.all_bodies_mut(&mut |body| {
            for stmt in &mut body.stmts {
                if let Stmt::Let {
                    op: Op::Call(call), ..
                } = stmt
                {
                    mark(call);
                }
            }
            if let Tail::Call(call, _) = &mut body.tail {
                mark(call);
            }
        });
    }
}
