//! Makes ill-kinded programs from good ones. They still verify, so the machine must
//! fault or go on, and never crash. See Note [Kinds].

use crate::edit::{each_body, with_body};
use fastrand::Rng;
use lazyvm_fleet::{
    Atom, Body, Con, Effect, GlobalId, Object, Op, Program, Rep, Role, Stmt, Tail, verify,
};

/// Makes a few changes, each of which may break a rule that only a run can check.
pub fn spoil(program: &mut Program, random: &mut Rng) {
    const ATTEMPTS: usize = 20;
    let mut bodies = 0;
    each_body(program, &mut |_, _| bodies += 1);
    let mut wanted = random.usize(1..4);
    for _ in 0..ATTEMPTS {
        let mut changed = program.clone();
        let global = GlobalId(random.u32(..program.globals.len() as u32));
        let is_changed = match random.u8(..12) {
            0 => wrong_hint(&mut changed, global, random),
            _ => with_body(&mut changed, random.usize(..bodies), |body, _| {
                spoil_body(body, global, random)
            })
            .flatten(),
        };
        if is_changed.is_some() && verify(&changed).is_ok() {
            *program = changed;
            wanted -= 1;
            if wanted == 0 {
                return;
            }
        }
    }
}

fn wrong_hint(program: &mut Program, global: GlobalId, random: &mut Rng) -> Option<()> {
    let other = random.choice(0..program.globals.len() as u32).map(GlobalId);
    let hints = &mut program[global].hints;
    match random.u8(..4) {
        0 => hints.dictionary = true,
        1 => hints.fusible = other,
        _ => hints.role = random.choice([Role::Build, Role::Foldr, Role::OneShot, Role::Memo]),
    }
    Some(())
}

fn spoil_body(body: &mut Body, global: GlobalId, random: &mut Rng) -> Option<()> {
    let mut vals = Vec::new();
    each_val(body, &mut |atom| vals.push(*atom));
    let other = match random.u8(..8) {
        0 => Atom::Global(global),
        1 => random.choice([Atom::UNIT, Atom::BoxedInt(1), Atom::BoxedFloat(0)])?,
        2 => Atom::BoxedInt(i64::MIN),
        _ => *random.choice(&vals)?,
    };
    if random.bool() {
        let (chosen, mut indices) = (random.choice(0..vals.len())?, 0..);
        each_val(body, &mut |atom| {
            if indices.next() == Some(chosen) {
                *atom = other;
            }
        });
        return (vals[chosen] != other).then_some(());
    }
    let index = random.usize(..=body.stmts.len());
    match body.stmts.get_mut(index) {
        Some(stmt) => spoil_stmt(stmt, other, random),
        None => spoil_tail(&mut body.tail, other, random),
    }
}

fn each_val(body: &mut Body, visit: &mut impl FnMut(&mut Atom)) {
    let mut if_val = |atom: &mut Atom| {
        if atom.rep() == Rep::Val {
            visit(atom);
        }
    };
    for stmt in &mut body.stmts {
        stmt.atoms_mut(&mut if_val);
    }
    body.tail.atoms_mut(&mut if_val);
}

fn spoil_stmt(stmt: &mut Stmt, other: Atom, random: &mut Rng) -> Option<()> {
    let Stmt::Let { op, .. } = stmt else {
        match &mut stmt.bindings_mut().first_mut()?.object {
            Object::Thunk(thunk) => thunk.once = true,
            Object::Fun(function) => function.one_shot = true,
            Object::Con(con, fields) => {
                *con = Con::boxed(con.tag, 1);
                *fields = [other][..].into();
            }
        }
        return Some(());
    };
    match (&mut *op, random.u8(..3)) {
        (Op::Eval(atom), _) => *op = Op::Move(*atom),
        (Op::Call(call), 0) => call.args.push(other),
        (Op::Call(call), 1) => _ = call.args.pop()?,
        (Op::Call(call), _) if call.effect != Effect::Pure => call.effect = Effect::Pure,
        _ => return None,
    }
    Some(())
}

fn spoil_tail(tail: &mut Tail, other: Atom, random: &mut Rng) -> Option<()> {
    match tail {
        Tail::Eval(atom, _) => *tail = Tail::Return([*atom][..].into()),
        Tail::Call(call, _) if random.bool() => call.args.push(other),
        Tail::Call(call, _) => _ = call.args.pop()?,
        Tail::Case(case) if random.bool() => _ = case.default.take()?,
        Tail::Case(case) => _ = case.alts.remove(random.choice(0..case.alts.len())?),
        _ => return None,
    }
    Some(())
}
