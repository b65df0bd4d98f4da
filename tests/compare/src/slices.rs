//! Runs a program inside one thunk, which is stopped and resumed again and again.

use lazyvm_fleet::{
    Atom, Body, Call, Def, Effect, Global, GlobalId, Op, Pos, Program, Rep, Stmt, Supply, Tail,
};
use lazyvm_vm::{Exit, Machine, Stop};

const THUNK: &str = "the whole run";

/// Exports a thunk that calls the entry.
pub fn delay_entry(program: &mut Program) {
    let entry = program.entry.expect("it is executable");
    let call = Call::new(Effect::Io, entry.into(), &[Atom::UNIT]);
    let mut supply = Supply::default();
    let body = Body {
        stmts: vec![Stmt::bind(supply.var(Rep::Val), Op::Call(call), Pos::NONE)],
        tail: Tail::Return([Atom::UNIT][..].into()),
    };
    program.add(Global {
        exported: true,
        ..Global::new(THUNK, Def::Thunk(body), supply)
    });
}

pub fn delayed_entry(program: &Program) -> Option<GlobalId> {
    program.find(THUNK)
}

pub fn run(machine: &mut Machine, thunk: GlobalId, mut fuel: u64) -> Exit {
    let thunk = machine.export(thunk);
    loop {
        machine.set_fuel(fuel);
        machine.begin_turn();
        let exit = machine.evaluate(thunk.clone());
        if !matches!(exit, Exit::Stopped(Stop::OutOfFuel)) {
            return exit;
        }
        machine.end_turn().expect("the output can be written");
        // One primitive may cost more than a slice.
        fuel += 1 + fuel / 64;
    }
}
