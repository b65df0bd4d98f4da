//! Makes a failing program as small as it can be while it still fails.
//!
//! Each edit that is kept lowers [`size`], so shrinking ends.

use crate::edit::{with_body, zero};
use lazyvm_fleet::{Atom, Body, Program, Rep, Stmt, Tail, Var, verify_executable};
use std::ops::Range;

#[derive(Clone)]
enum Edit {
    /// The body is never run.
    Unreachable,
    /// The body ends by returning constants.
    Return,
    /// The body goes on with this branch, whatever the value is.
    Branch(usize),
    DropArm(usize),
    /// What these statements bind becomes a constant.
    Drop(Range<usize>),
    /// The result of this statement becomes the operand with this index.
    Forward(usize, usize),
}

/// The number of statements and tails, leaving out `unreachable`, and of arms.
pub fn size(program: &Program) -> usize {
    let mut size = 0;
    for body in program.globals.iter().filter_map(|g| g.def.body()) {
        body.all_bodies(&mut |body| {
            size += 1 + body.stmts.len() + usize::from(!matches!(body.tail, Tail::Unreachable))
        });
    }
    size
}

/// Every program that `fails` is given is a verified executable.
pub fn shrink(mut program: Program, mut fails: impl FnMut(&Program) -> bool) -> Program {
    loop {
        let before = size(&program);
        let mut indices = 0..;
        while let Some(index) = indices.next()
            && let Some(edits) = with_body(&mut program, index, |body, _| edits(body))
        {
            for edit in edits {
                let mut smaller = program.clone();
                with_body(&mut smaller, index, |body, results| {
                    edit.apply(body, results)
                });
                if size(&smaller) < size(&program)
                    && verify_executable(&smaller).is_ok()
                    && fails(&smaller)
                {
                    program = smaller;
                }
            }
        }
        let mut pruned = program.clone();
        pruned.prune();
        if size(&pruned) < size(&program) && fails(&pruned) {
            program = pruned;
        }
        if size(&program) == before {
            return program;
        }
    }
}

/// The boldest come first. Later statements go before earlier ones, which they may use.
fn edits(body: &Body) -> Vec<Edit> {
    let mut arms = 0;
    body.tail.branches(&mut |_| arms += 1);
    let mut edits = vec![Edit::Unreachable, Edit::Return];
    edits.extend((0..arms).map(Edit::Branch));
    edits.extend((0..arms).rev().map(Edit::DropArm));
    let count = body.stmts.len();
    let lengths = std::iter::successors(Some(count), |&n| (n > 1).then_some(n.div_ceil(4)));
    for length in lengths.filter(|&length| length > 0) {
        let starts = (0..count).step_by(length).rev();
        edits.extend(starts.map(|start| Edit::Drop(start..start + length)));
    }
    for index in (0..count).rev() {
        edits.extend((0..3).map(|operand| Edit::Forward(index, operand)));
    }
    edits
}

impl Edit {
    /// Does nothing if earlier edits have taken away what it is about.
    fn apply(&self, body: &mut Body, results: &[Rep]) -> Option<()> {
        match *self {
            Edit::Unreachable => *body = Body::default(),
            Edit::Return => {
                body.tail = Tail::Return(results.iter().map(|&rep| zero(rep)).collect());
            }
            Edit::Branch(index) => {
                let mut branches = Vec::new();
                body.tail
                    .branches(&mut |branch| branches.push(branch.clone()));
                let mut branch = branches.into_iter().nth(index)?;
                if let Tail::Case(case) = &body.tail
                    && let Some(alt) = case.alts.get(index)
                {
                    zero_all(&mut branch, &alt.fields);
                }
                body.stmts.append(&mut branch.stmts);
                body.tail = branch.tail;
            }
            Edit::DropArm(index) => match &mut body.tail {
                Tail::Case(case) if index < case.alts.len() => _ = case.alts.remove(index),
                Tail::Case(case) => case.default = None,
                Tail::Switch(switch) if index < switch.arms.len() => _ = switch.arms.remove(index),
                _ => {}
            },
            Edit::Drop(ref range) => {
                let range = range.start..range.end.min(body.stmts.len());
                let bound: Vec<Var> = body
                    .stmts
                    .get(range.clone())?
                    .iter()
                    .flat_map(bound)
                    .collect();
                body.stmts.drain(range);
                zero_all(body, &bound);
            }
            Edit::Forward(index, operand) => {
                let (stmt, mut operands) = (body.stmts.get(index)?, Vec::new());
                stmt.atoms(&mut |&atom| operands.push(atom));
                let (&[var], &atom) = (&bound(stmt)[..], operands.get(operand)?) else {
                    return None;
                };
                if var.rep() == atom.rep() {
                    body.stmts.remove(index);
                    body.all_atoms_mut(&mut |used| {
                        if *used == Atom::Var(var) {
                            *used = atom;
                        }
                    });
                }
            }
        }
        Some(())
    }
}

fn bound(stmt: &Stmt) -> Vec<Var> {
    match stmt {
        Stmt::Let { vars, .. } => vars.to_vec(),
        _ => stmt.bindings().iter().map(|binding| binding.var).collect(),
    }
}

fn zero_all(body: &mut Body, vars: &[Var]) {
    body.all_atoms_mut(&mut |atom| {
        if atom.as_var().is_some_and(|var| vars.contains(&var)) {
            *atom = zero(atom.rep());
        }
    });
}
