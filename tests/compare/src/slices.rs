//! Runs a program inside one thunk, which is stopped and resumed again and again.

use lazyvm_fleet::{
    Atom, Body, Call, Def, Effect, Global, Op, Pos, Program, Rep, Stmt, Supply, Tail,
};
use lazyvm_vm::{Access, Exit, Image, Machine, Options, Outcome, Settings, Stop};
use std::sync::Arc;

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

pub fn run(program: Program, options: Options, settings: Settings, mut fuel: u64) -> Outcome {
    let thunk = program.find(THUNK).expect("exports keep their names");
    let image = Image::new(Arc::new(program), options).expect("the program is small");
    let mut machine = Machine::new(image, settings, Access::of_process()).expect("there is memory");
    let thunk = machine.export(thunk);
    loop {
        machine.set_fuel(fuel);
        machine.begin_turn();
        let exit = machine.evaluate(thunk.clone());
        if !matches!(exit, Exit::Stopped(Stop::OutOfFuel)) {
            return machine.finish(exit);
        }
        machine.end_turn().expect("the output can be written");
        // One primitive may cost more than a slice.
        fuel += 1 + fuel / 64;
    }
}
