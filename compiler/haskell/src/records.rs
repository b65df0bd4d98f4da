//! Gives fixed offsets to the uses of tagged records whose shapes their own module did not see.
//!
//! Note [Shapes of a program]
//! Such a use calls `Lazyvm.Record` with a constant key. Once the program is linked, each call goes
//! instead to a function for that key, which is a `case` over the program's shapes. Flow analysis
//! then removes the alternatives that cannot be reached, and the profile orders the others.
//!
//! The shapes are those that the code builds outright, and those that adding and removing its keys
//! can make of them. If they are few and no host can make another, a constructor
//! tells its shape. Otherwise an alternative also tests the digest, and falls back on the library.

use crate::descriptions::{DESCRIPTION, keys_of};
use lazyvm_fleet::{
    Alt, Atom, Atoms, Binding, Body, Call, Case, Con, Def, Effect, Function, Global, GlobalId,
    Inline, Object, Op, Pos, Program, Rep, Stmt, Supply, Switch, Tail, Vars,
};
use lazyvm_interface::record::{Layout, MAX_MATCHED_FIELDS};
use lazyvm_syntax::known;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// Past this many shapes, no more are derived.
const MAX_SHAPES: usize = 256;
/// A use that more shapes can reach is left to the library.
const MAX_ALTERNATIVES: usize = 16;
const MAX_INLINED_ALTERNATIVES: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Operation {
    Select,
    Replace,
    Set,
    Remove,
}

/// Sorted keys.
type Shape = Vec<i64>;

struct Shapes {
    /// Each with its description, once it has one.
    all: BTreeMap<Shape, Option<GlobalId>>,
    is_complete: bool,
}

impl Operation {
    fn of(global: &Global) -> Option<Operation> {
        let name = global.name.strip_prefix(known::module::RECORD.as_str())?;
        // A clone's name has a suffix.
        let name = name.strip_prefix('.')?.split('$').next()?;
        let operations = [
            (known::SELECT_FIELD, Operation::Select),
            (known::REPLACE_FIELD, Operation::Replace),
            (known::SET_FIELD, Operation::Set),
            (known::REMOVE_FIELD, Operation::Remove),
        ];
        let found = operations.iter().find(|it| it.0.name.as_str() == name)?;
        global.def.arity().map(|_| found.1)
    }

    /// The shape after it, if it applies to `shape`.
    fn result(self, key: i64, shape: &Shape) -> Option<Shape> {
        let mut result = shape.clone();
        match (self, shape.binary_search(&key)) {
            (Operation::Set, Err(index)) => result.insert(index, key),
            (_, Err(_)) => return None,
            (Operation::Remove, Ok(index)) => _ = result.remove(index),
            _ => {}
        }
        Some(result)
    }
}

fn each_call(program: &mut Program, mut visit: impl FnMut(&mut Call)) {
    for body in program
        .globals
        .iter_mut()
        .filter_map(|it| it.def.body_mut())
    {
        body.all_bodies_mut(&mut |body| {
            for stmt in &mut body.stmts {
                if let Stmt::Let {
                    op: Op::Call(call), ..
                } = stmt
                {
                    visit(call);
                }
            }
            if let Tail::Call(call, _) = &mut body.tail {
                visit(call);
            }
        });
    }
}

/// See Note [Shapes of a program].
pub fn fix_offsets(program: &mut Program) {
    let operations = (program.ids()).filter_map(|id| Some((id, Operation::of(&program[id])?)));
    let operations = FxHashMap::from_iter(operations);
    if operations.is_empty() {
        return;
    }
    let use_of = |call: &Call| match (call.callee, call.args.first()?) {
        (Atom::Global(id), &Atom::BoxedInt(key)) => Some((*operations.get(&id)?, key, id.0)),
        _ => None,
    };
    let (mut uses, mut calls, mut mentions) = (BTreeSet::new(), 0, 0);
    each_call(program, |call| {
        calls += usize::from(use_of(call).is_some());
        uses.extend(use_of(call));
    });
    for global in &program.globals {
        global.references(&mut |id| mentions += usize::from(operations.contains_key(&id)));
    }
    let mut shapes = Shapes::built_in(program);
    shapes.is_complete &= calls == mentions;
    shapes.derive(Vec::from_iter(uses.iter().map(|it| (it.0, it.1))));

    // The new functions are filled in last, since they call the library too.
    let mut targets = BTreeMap::new();
    for (operation, key, library) in uses {
        let fitting = shapes
            .all
            .keys()
            .filter(|it| operation.result(key, it).is_some());
        if (1..=MAX_ALTERNATIVES).contains(&fitting.count()) {
            let name = format!("{}${key:x}", program[GlobalId(library)].name);
            let id = program.add(Global::new(name, Def::Extern(None), Supply::default()));
            targets.insert((operation, key, library), id);
        }
    }
    each_call(program, |call| {
        if let Some(&target) = use_of(call).and_then(|it| targets.get(&it)) {
            call.callee = target.into();
        }
    });
    for ((operation, key, library), id) in targets {
        shapes.define(program, id, operation, key, GlobalId(library));
    }
}

fn constructor(shape: &Shape) -> Con {
    Con::boxed(Layout::of_keys(shape).tag(), shape.len() as u16 + 1)
}

impl Shapes {
    fn built_in(program: &Program) -> Shapes {
        let shape = |id| Some((keys_of(program, id)?, Some(id)));
        Shapes {
            all: program.ids().filter_map(shape).collect(),
            is_complete: program.find(lazyvm_interface::GLOBAL).is_none(),
        }
    }

    fn derive(&mut self, mut uses: Vec<(Operation, i64)>) {
        uses.retain(|it| matches!(it.0, Operation::Set | Operation::Remove));
        let mut pending = Vec::from_iter(self.all.keys().cloned());
        let built = self.all.clone();
        while let Some(shape) = pending.pop() {
            for result in uses.iter().filter_map(|it| it.0.result(it.1, &shape)) {
                if self.all.contains_key(&result) {
                    continue;
                }
                if self.all.len() >= MAX_SHAPES {
                    (self.all, self.is_complete) = (built, false);
                    return;
                }
                self.all.insert(result.clone(), None);
                pending.push(result);
            }
        }
    }

    fn description(&mut self, program: &mut Program, shape: &Shape) -> Atom {
        if let Some(&Some(id)) = self.all.get(shape) {
            return id.into();
        }
        let layout = Layout::of_keys(shape);
        let mut add = |def| {
            let name = format!("{}.shape${}", known::module::RECORD, program.globals.len());
            program.add(Global::new(name, def, Supply::default()))
        };
        let keys = add(Def::Bytes(layout.key_bytes().into()));
        let id = add(Def::Con(
            DESCRIPTION,
            [keys.into(), Atom::Int(layout.digest())].into(),
        ));
        self.all
            .entry(shape.clone())
            .and_modify(|it| *it = Some(id));
        id.into()
    }

    /// Defines `id` as `library` at one key. It has the same parameters, and the record is the last.
    fn define(
        &mut self,
        program: &mut Program,
        id: GlobalId,
        operation: Operation,
        key: i64,
        library: GlobalId,
    ) {
        let mut supply = Supply::default();
        let arity = program[library].def.arity().unwrap_or_default();
        let params = Vars::from_iter((0..arity).map(|_| supply.var(Rep::Val)));
        let record = supply.var(Rep::Val);
        let mut args = Atoms::from_iter(params.iter().map(|&param| param.into()));
        args[arity - 1] = record.into();
        let general = || {
            Body::from(Tail::Call(
                Call::new(Effect::Pure, library.into(), &args),
                Pos::NONE,
            ))
        };

        let fitting = self
            .all
            .keys()
            .filter_map(|it| Some((it.clone(), operation.result(key, it)?)));
        let mut fitting = Vec::from_iter(fitting);
        let count = fitting.len();
        fitting.retain(|(shape, _)| shape.len() <= MAX_MATCHED_FIELDS);
        let cons = Vec::from_iter(fitting.iter().map(|(shape, _)| constructor(shape)));
        let mut alts: Vec<Alt> = Vec::new();
        for ((shape, result), &con) in fitting.iter().zip(&cons) {
            if alts.iter().any(|alt| alt.con.tag == con.tag) {
                continue;
            }
            let fields = Vars::from_iter((0..con.vals).map(|_| supply.var(Rep::Val)));
            let field = |key| Atom::from(fields[shape.partition_point(|&it| it < key) + 1]);
            let mut body = if operation == Operation::Select {
                Tail::Eval(field(key), Pos::NONE).into()
            } else {
                let values = result
                    .iter()
                    .map(|&it| if it == key { args[1] } else { field(it) });
                let description = match result == shape {
                    true => fields[0].into(),
                    false => self.description(program, result),
                };
                let values = [description].into_iter().chain(values);
                let (var, pos) = (supply.var(Rep::Val), Pos::NONE);
                let object = Object::Con(constructor(result), values.collect());
                Body {
                    stmts: vec![Stmt::Alloc(Binding { var, object, pos })],
                    tail: Tail::Return([var.into()][..].into()),
                }
            };
            if !self.is_complete || cons.iter().filter(|&&other| other == con).count() > 1 {
                let digest = Layout::of_keys(shape).digest();
                body = if_digest(&mut supply, fields[0].into(), digest, body, general());
            }
            alts.push(Alt { con, fields, body });
        }
        let global = &mut program[id];
        if alts.len() <= MAX_INLINED_ALTERNATIVES {
            global.hints.inline = Inline::Always;
        }
        let default = (!self.is_complete || alts.len() < count).then(general);
        let body = Body {
            stmts: vec![Stmt::bind(
                record,
                Op::Eval(params[arity - 1].into()),
                Pos::NONE,
            )],
            tail: case(record.into(), alts, default),
        };
        (global.def, global.supply) = (Def::Fun(Function::new(params, body)), supply);
    }
}

fn case(value: Atom, alts: Vec<Alt>, default: Option<Body>) -> Tail {
    Tail::Case(Box::new(Case {
        value,
        alts,
        default,
        pos: Pos::NONE,
    }))
}

fn if_digest(supply: &mut Supply, description: Atom, digest: i64, yes: Body, no: Body) -> Body {
    let fields = Vars::from_iter([Rep::Val, Rep::I64].map(|rep| supply.var(rep)));
    let test = Switch {
        value: fields[1].into(),
        arms: vec![(digest, yes)],
        default: no,
    };
    let alt = Alt {
        con: DESCRIPTION,
        fields,
        body: Tail::Switch(Box::new(test)).into(),
    };
    case(description, vec![alt], None).into()
}
