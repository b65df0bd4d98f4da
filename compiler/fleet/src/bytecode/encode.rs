//! Writes the records of a verified program. `decode` mirrors it, function by function.

use super::wire::{ATOM_CODE_BITS, Writer, atom, def, object, stmt, tail};
use crate::{
    Atom, Binding, Body, Call, Con, Def, Function, Global, Join, Label, NameId, Object, Op, Pos,
    Prim, Program, Stmt, Tail, Var,
};
use dashu_int::IBig;
use rustc_hash::FxHashMap;
use std::hash::Hash;

#[derive(Default)]
pub struct Table {
    pub records: Writer,
    /// Where each record ends.
    pub ends: Vec<usize>,
}

/// The tables of names, positions, primitives, constructors and globals.
pub fn tables(program: &Program) -> [Table; 5] {
    let mut encoder = Encoder {
        program,
        out: Writer::default(),
        names: Interned::new(),
        positions: Interned::new(),
        prims: Interned::new(),
        cons: Interned::new(),
        vars: Numbering::default(),
        labels: Numbering::default(),
    };
    let ends = (program.globals.iter())
        .map(|global| {
            encoder.global(global);
            encoder.out.0.len()
        })
        .collect();
    let records = encoder.out;
    [
        encoder.names.table,
        encoder.positions.table,
        encoder.prims.table,
        encoder.cons.table,
        Table { records, ends },
    ]
}

/// A table that gains a record the first time each key is used.
struct Interned<K> {
    table: Table,
    indices: FxHashMap<K, u32>,
}

impl<K: Hash + Eq> Interned<K> {
    fn new() -> Self {
        Interned {
            table: Table::default(),
            indices: FxHashMap::default(),
        }
    }

    fn index(&mut self, key: K, write: impl FnOnce(&mut Writer)) -> u32 {
        *self.indices.entry(key).or_insert_with(|| {
            write(&mut self.table.records);
            self.table.ends.push(self.table.records.0.len());
            self.table.ends.len() as u32 - 1
        })
    }
}

/// Numbers variables or labels in the order in which they are bound.
#[derive(Default)]
struct Numbering {
    numbers: Vec<u32>,
    bound: u32,
}

impl Numbering {
    fn reset(&mut self, supply: u32) {
        self.numbers.resize(supply as usize, 0);
        self.bound = 0;
    }

    fn bind(&mut self, index: usize) {
        self.bound += 1;
        self.numbers[index] = self.bound;
    }

    /// How many have been bound since. Most uses are near their binding, so this is short.
    fn distance(&self, index: usize) -> u32 {
        self.bound - self.numbers[index]
    }
}

struct Encoder<'a> {
    program: &'a Program,
    out: Writer,
    names: Interned<NameId>,
    positions: Interned<Pos>,
    prims: Interned<Prim>,
    cons: Interned<(Con, NameId)>,
    vars: Numbering,
    labels: Numbering,
}

impl Encoder<'_> {
    fn global(&mut self, global: &Global) {
        self.vars.reset(global.supply.vars);
        self.labels.reset(global.supply.labels);
        self.out.bytes(global.name.as_bytes());
        self.out.choice(global.exported);
        self.out.choice((global.hints.inline, global.hints.yields));
        self.out
            .choice((global.hints.dictionary, global.hints.cost));
        self.out.choice(global.hints.role);
        self.out
            .number(global.hints.fusible.map_or(0, |id| id.0 + 1));
        match &global.def {
            Def::Extern(None) => self.out.byte(def::EXTERN),
            Def::Extern(Some(signature)) => {
                self.out.byte(def::EXTERN_FUN);
                self.out.reps(signature.params.iter().copied());
                self.out.reps(signature.results.iter().copied());
            }
            Def::Fun(function) => {
                self.out.byte(def::FUN);
                self.function(function);
            }
            Def::Thunk(body) => {
                self.out.byte(def::THUNK);
                self.body(body);
            }
            Def::Con(con, fields) => {
                self.out.byte(def::CON);
                self.construction(*con, fields);
            }
            Def::Bytes(bytes) => {
                self.out.byte(def::BYTES);
                self.out.bytes(bytes);
            }
            Def::Integer(integer) => {
                self.out.byte(def::INTEGER);
                self.out.choice(*integer < IBig::ZERO);
                self.out
                    .bytes(&integer.clone().into_parts().1.to_le_bytes());
            }
        }
    }

    fn function(&mut self, function: &Function) {
        self.binders(&function.params);
        self.out.reps(function.results.iter().copied());
        self.out.choice(function.one_shot);
        self.body(&function.body);
    }

    fn body(&mut self, body: &Body) {
        self.out.count(body.stmts.len());
        body.stmts.iter().for_each(|stmt| self.stmt(stmt));
        self.tail(&body.tail);
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Let { vars, op, pos } => {
                self.op(op, vars);
                self.pos(*pos);
            }
            Stmt::Alloc(binding) => {
                self.out.byte(stmt::ALLOC);
                self.object(binding);
                self.bind(&[binding.var]);
            }
            Stmt::Rec(bindings) => {
                self.out.byte(stmt::REC);
                self.out.count(bindings.len());
                bindings.iter().for_each(|b| self.bind(&[b.var]));
                bindings.iter().for_each(|b| self.object(b));
            }
            Stmt::Join(join) => {
                self.out.byte(stmt::JOIN);
                self.join(join);
                self.labels.bind(join.label.index());
            }
            Stmt::Loop(joins) => {
                self.out.byte(stmt::LOOP);
                self.out.count(joins.len());
                joins.iter().for_each(|j| self.labels.bind(j.label.index()));
                joins.iter().for_each(|j| self.join(j));
            }
        }
    }

    fn op(&mut self, op: &Op, results: &[Var]) {
        match op {
            Op::Move(atom) => {
                self.out.byte(stmt::MOVE);
                self.atom(*atom);
            }
            Op::Eval(atom) => {
                self.out.byte(stmt::EVAL);
                self.atom(*atom);
            }
            Op::Call(call) => {
                self.out.byte(stmt::CALL);
                self.call(call);
                // Only a call's results do not follow from what has been read.
                return self.binders(results);
            }
            Op::Prim(prim, args) => {
                self.out.byte(stmt::PRIM);
                let name = prim.name().as_bytes();
                self.out
                    .number(self.prims.index(*prim, |out| out.bytes(name)));
                args.iter().for_each(|&arg| self.atom(arg));
            }
        }
        self.bind(results);
    }

    fn call(&mut self, call: &Call) {
        self.atom(call.callee);
        self.atoms(&call.args);
        self.out.choice(call.effect);
    }

    fn object(&mut self, binding: &Binding) {
        match &binding.object {
            Object::Con(con, fields) => {
                self.out.byte(object::CON);
                self.construction(*con, fields);
            }
            Object::Fun(function) => {
                self.out.byte(object::FUN);
                self.function(function);
            }
            Object::Thunk(thunk) => {
                self.out.byte(object::THUNK);
                self.out.choice(thunk.once);
                self.body(&thunk.body);
            }
        }
        self.pos(binding.pos);
    }

    fn construction(&mut self, con: Con, fields: &[Atom]) {
        let index = self.con_index(con);
        self.out.number(index);
        fields.iter().for_each(|&field| self.atom(field));
    }

    fn join(&mut self, join: &Join) {
        self.binders(&join.params);
        self.body(&join.body);
    }

    fn tail(&mut self, tail: &Tail) {
        match tail {
            Tail::Return(atoms) => {
                self.out.byte(tail::RETURN);
                self.atoms(atoms);
            }
            Tail::Eval(atom, pos) => {
                self.out.byte(tail::EVAL);
                self.atom(*atom);
                self.pos(*pos);
            }
            Tail::Call(call, pos) => {
                self.out.byte(tail::CALL);
                self.call(call);
                self.pos(*pos);
            }
            Tail::Jump(label, args) => {
                self.out.byte(tail::JUMP);
                self.label(*label);
                self.atoms(args);
            }
            Tail::Case(case) => {
                self.out.byte(tail::CASE);
                self.atom(case.value);
                self.pos(case.pos);
                self.out.count(case.alts.len());
                for alt in &case.alts {
                    let index = self.con_index(alt.con);
                    self.out.number(index);
                    self.binders(&alt.fields);
                    self.body(&alt.body);
                }
                self.out.choice(case.default.is_some());
                case.default.iter().for_each(|body| self.body(body));
            }
            Tail::Switch(switch) => {
                self.out.byte(tail::SWITCH);
                self.atom(switch.value);
                self.out.count(switch.arms.len());
                for (number, body) in &switch.arms {
                    self.out.signed(*number);
                    self.body(body);
                }
                self.body(&switch.default);
            }
            Tail::Raise(atom, effect, pos) => {
                self.out.byte(tail::RAISE);
                self.atom(*atom);
                self.out.choice(*effect);
                self.pos(*pos);
            }
            Tail::Unreachable => self.out.byte(tail::UNREACHABLE),
        }
    }

    fn binders(&mut self, vars: &[Var]) {
        self.out.reps(vars.iter().map(|var| var.rep()));
        self.bind(vars);
    }

    fn bind(&mut self, vars: &[Var]) {
        vars.iter().for_each(|var| self.vars.bind(var.index()));
    }

    fn label(&mut self, label: Label) {
        self.out.number(self.labels.distance(label.index()));
    }

    fn atoms(&mut self, atoms: &[Atom]) {
        self.out.count(atoms.len());
        atoms.iter().for_each(|&atom| self.atom(atom));
    }

    fn atom(&mut self, atom: Atom) {
        let (code, index) = match atom {
            Atom::Var(var) => (atom::VAR, self.vars.distance(var.index())),
            Atom::Global(id) => (atom::GLOBAL, id.0),
            Atom::Con(con) => (atom::CON, self.con_index(con)),
            Atom::Int(_) => (atom::INT, 0),
            Atom::BoxedInt(_) => (atom::BOXED_INT, 0),
            Atom::Float(_) => (atom::FLOAT, 0),
            Atom::BoxedFloat(_) => (atom::BOXED_FLOAT, 0),
        };
        self.out
            .number(u64::from(index) << ATOM_CODE_BITS | u64::from(code));
        match atom {
            Atom::Int(int) | Atom::BoxedInt(int) => self.out.signed(int),
            Atom::Float(bits) | Atom::BoxedFloat(bits) => self.out.0.extend(bits.to_le_bytes()),
            Atom::Var(_) | Atom::Global(_) | Atom::Con(_) => {}
        }
    }

    fn con_index(&mut self, con: Con) -> u32 {
        let name = self.name_number(con.name);
        self.cons.index((con, con.name), |out| {
            for number in [
                con.tag,
                con.vals.into(),
                con.ints.into(),
                con.floats.into(),
                name,
            ] {
                out.number(number);
            }
        })
    }

    /// Counts from 1, since 0 is the empty name.
    fn name_number(&mut self, name: NameId) -> u32 {
        match self.program.names.get(name) {
            None | Some("") => 0,
            Some(text) => 1 + self.names.index(name, |out| out.bytes(text.as_bytes())),
        }
    }

    fn pos(&mut self, pos: Pos) {
        let number = self.pos_number(pos);
        self.out.number(number);
    }

    /// Counts from 1, since 0 is no position.
    fn pos_number(&mut self, pos: Pos) -> u32 {
        let Some(position) = self.program.positions.get(pos) else {
            return 0;
        };
        let (file, outer) = (
            self.name_number(position.file),
            self.pos_number(position.inlined_at),
        );
        1 + self.positions.index(pos, |out| {
            for number in [file, position.line, position.column, outer] {
                out.number(number);
            }
        })
    }
}
