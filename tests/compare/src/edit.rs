//! What the tools that change programs have in common.

use lazyvm_fleet::{Atom, Body, Def, Object, Program, Rep, Reps, Stmt};

/// The simplest constant of a representation.
pub fn zero(rep: Rep) -> Atom {
    match rep {
        Rep::Val => Atom::BoxedInt(0),
        Rep::I64 => Atom::Int(0),
        Rep::F64 => Atom::Float(0),
    }
}

/// Visits every body, outer ones first, with the results of the function or thunk that it is in.
pub fn each_body(program: &mut Program, visit: &mut impl FnMut(&mut Body, &[Rep])) {
    for global in &mut program.globals {
        match &mut global.def {
            Def::Fun(function) => walk(&mut function.body, &function.results, visit),
            Def::Thunk(body) => walk(body, &[Rep::Val], visit),
            _ => {}
        }
    }
}

/// Changes the body that [`each_body`] visits at this index.
pub fn with_body<T>(
    program: &mut Program,
    index: usize,
    change: impl FnOnce(&mut Body, &[Rep]) -> T,
) -> Option<T> {
    let (mut change, mut result, mut indices) = (Some(change), None, 0..);
    each_body(program, &mut |body, results| {
        if let Some(change) = change.take_if(|_| indices.next() == Some(index)) {
            result = Some(change(body, results));
        }
    });
    result
}

fn walk(body: &mut Body, results: &[Rep], visit: &mut impl FnMut(&mut Body, &[Rep])) {
    visit(body, results);
    for stmt in &mut body.stmts {
        inner_bodies(stmt, results, visit);
    }
    (body.tail).branches_mut(&mut |branch| walk(branch, results, visit));
}

fn inner_bodies(stmt: &mut Stmt, results: &[Rep], visit: &mut impl FnMut(&mut Body, &[Rep])) {
    for binding in stmt.bindings_mut() {
        let results = match &binding.object {
            Object::Fun(function) => function.results.clone(),
            _ => Reps::from_slice(&[Rep::Val]),
        };
        if let Some(body) = binding.object.body_mut() {
            walk(body, &results, visit);
        }
    }
    for join in stmt.joins_mut() {
        walk(&mut join.body, results, visit);
    }
}
