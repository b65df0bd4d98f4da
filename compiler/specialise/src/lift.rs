//! Moves static values into the residual program.
//!
//! Note [Lifting]
//! An object is built when dynamic code first needs it, and not where the original made it.
//! A constructor or a function stays static as well. A thunk or a reference has a state, which
//! must be in one place, so it *becomes* its variable: the thunk is then evaluated once, by the
//! run, and the reference starts with what it holds now. The body of a lifted closure runs at
//! an unknown time, so every thunk and reference that it can reach is lifted with it.

use crate::code::CodeId;
use crate::report::{Cause, Why};
use crate::value::{ConstantId, Kind, LocalId, Node, Value};
use crate::{Specialiser, Step, Stop};
use lazyvm_fleet::{Alt, Atom, Atoms, Binding, Body, Case, Con, Def, Function, Object, Op, Pos};
use lazyvm_fleet::{Prim, Rep, Reps, Stmt, Tail, Thunk, Var, Vars};
use rustc_hash::FxHashSet;

/// Objects inside objects. This bounds the recursion of `lift`.
const MOST_NESTED: usize = 5_000;

/// The objects that one call of `lift` builds.
#[derive(Default)]
pub struct Group {
    /// Those that have a variable, and whose parts are still being built.
    open: FxHashSet<Var>,
    is_cyclic: bool,
    /// Each after its parts, cycles aside.
    done: Vec<Built>,
}

enum Built {
    Object(Binding),
    Reference(Var, Atom, Pos),
}

impl<'p> Specialiser<'p> {
    pub(crate) fn lift_all(&mut self, values: &[Value]) -> Step<Atoms> {
        values.iter().map(|&value| self.lift(value)).collect()
    }

    /// For a value that the specialiser is to forget.
    pub(crate) fn lift_to_var(&mut self, value: Value, cause: Cause) -> Step<Var> {
        if let Value::Dynamic(var) = self.resolve(value) {
            return Ok(var);
        }
        let is_stateful = matches!(self.kind(self.resolve(value)), Some(Kind::Thunk(_)));
        Ok(match self.lift(value)? {
            Atom::Var(var) => {
                if !is_stateful || self.block.cause(var).why == Why::Late {
                    self.block.blame(var, cause);
                }
                var
            }
            atom => {
                let var = self.block.var(atom.rep(), cause);
                self.block.push(Stmt::bind(var, Op::Move(atom), Pos::NONE));
                var
            }
        })
    }

    pub(crate) fn lift(&mut self, value: Value) -> Step<Atom> {
        self.settle(value);
        let id = match self.resolve(value) {
            Value::Literal(atom) => return Ok(atom),
            Value::Dynamic(var) => return Ok(var.into()),
            Value::Constant(id) => return Ok(self.lift_constant(id)),
            Value::Local(id) => id,
        };
        let node = self.heap[id].clone();
        if let Some(atom) = (node.twin.map(Atom::Var)).or(self.block.built.get(&id).copied()) {
            return Ok(atom);
        }
        if let Kind::Test(prim) = node.kind {
            let operands = self.lift_all(&node.fields)?;
            let cause = self.cause_of(&operands, Why::Late);
            let var = self.block.var(Rep::Val, cause);
            self.pass.times.leave(node.at, cause);
            (self.block).push(Stmt::bind(var, Op::Prim(prim, operands), node.at));
            self.block.learn_evaluation(var, var);
            self.heap.replace(id, Value::Dynamic(var));
            return Ok(var.into());
        }
        self.spend(1)?;
        if self.block.group.open.len() > MOST_NESTED {
            return Err(Stop::OutOfSteps);
        }
        let var = self.block.var(Rep::Val, self.cause(Why::Escapes));
        self.block.group.open.insert(var);
        let atom = self.build(id, node, var)?;
        self.block.group.open.remove(&var);
        if self.block.group.open.is_empty() {
            self.write_group();
        }
        Ok(atom)
    }

    fn lift_constant(&mut self, id: ConstantId) -> Atom {
        let Some(origin) = self.constants[id].origin else {
            return self.constant_atom(Value::Constant(id));
        };
        let thunk = Op::Eval(self.constant_atom(Value::Constant(origin)));
        let var = self.block.var(Rep::Val, Cause::default());
        self.block.push(Stmt::bind(var, thunk, Pos::NONE));
        var.into()
    }

    fn build(&mut self, id: LocalId, node: Node, var: Var) -> Step<Atom> {
        let (object, parts) = match node.kind {
            Kind::Con(con) => {
                self.heap.change(id).twin = Some(var);
                let fields = self.lift_all(&node.fields)?;
                if fields.iter().all(|field| field.as_var().is_none()) {
                    let atom = self.closed_data(con, fields);
                    self.heap.change(id).twin = None;
                    self.block.built.insert(id, atom);
                    return Ok(atom);
                }
                (Object::Con(con, fields.clone()), fields)
            }
            Kind::Fun(_) | Kind::Partial => {
                self.block.built.insert(id, var.into());
                self.build_function(id, node.at)?
            }
            Kind::Thunk(code) => {
                self.heap.replace(id, Value::Dynamic(var));
                let (body, parts) = self.build_thunk(code, &node)?;
                let cause = self.cause_of(&parts, Why::Late);
                self.block.blame(var, cause);
                (Object::Thunk(Box::new(Thunk { body, once: false })), parts)
            }
            Kind::Ref => {
                self.heap.replace(id, Value::Dynamic(var));
                self.note_dynamic_reference(node.at, self.cause(Why::Escapes));
                let contents = self.lift(node.fields[0])?;
                self.add_built(Built::Reference(var, contents, node.at), &[contents]);
                return Ok(var.into());
            }
            Kind::Borrowed => return Err(self.division.unlend(node.at)),
            Kind::Blackhole(code) => return Err(self.division.delay(code)),
            kind => unreachable!("{kind:?} is no local object"),
        };
        let pos = node.at;
        self.add_built(Built::Object(Binding { var, object, pos }), &parts);
        Ok(var.into())
    }

    fn add_built(&mut self, built: Built, parts: &[Atom]) {
        let group = &mut self.block.group;
        let mut vars = parts.iter().filter_map(|part| part.as_var());
        group.is_cyclic |= vars.any(|var| group.open.contains(&var));
        group.done.push(built);
    }

    /// A `rec` cannot make a reference, so those of a cycle are made first and filled last.
    fn write_group(&mut self) {
        let group = std::mem::take(&mut self.block.group);
        let new = |var, atom, pos| Stmt::bind(var, Op::Prim(Prim::RefNew, [atom][..].into()), pos);
        let (mut bindings, mut writes) = (Vec::new(), Vec::new());
        for built in group.done {
            match (built, group.is_cyclic) {
                (Built::Object(binding), false) => self.block.push(Stmt::Alloc(binding)),
                (Built::Object(binding), true) => bindings.push(binding),
                (Built::Reference(var, atom, pos), false) => self.block.push(new(var, atom, pos)),
                (Built::Reference(var, atom, pos), true) => {
                    self.block.push(new(var, Atom::UNIT, pos));
                    let (vars, op) = (
                        Vars::new(),
                        Op::Prim(Prim::RefWrite, [var.into(), atom].into()),
                    );
                    writes.push(Stmt::Let { vars, op, pos });
                }
            }
        }
        let objects = (!bindings.is_empty()).then_some(Stmt::Rec(bindings));
        (objects.into_iter().chain(writes)).for_each(|stmt| self.block.push(stmt));
    }

    /// A constructor with no dynamic part is built once, as a global.
    fn closed_data(&mut self, con: Con, fields: Atoms) -> Atom {
        let key = (con, fields);
        if let Some(&id) = self.pass.data.get(&key) {
            return Atom::Global(id);
        }
        let id = self.add_residual(Def::Con(con, key.1.clone()));
        self.pass.size += 1;
        self.pass.data.insert(key, id);
        Atom::Global(id)
    }

    /// The code of a function or a partial application, and the arguments that it has.
    pub(crate) fn callee(&self, mut function: Value) -> (CodeId, usize) {
        let mut given = 0;
        loop {
            let node = self.node(self.resolve(function)).expect("it is a function");
            match node.kind {
                Kind::Fun(code) => return (code, given),
                _ => (function, given) = (node.fields[0], given + node.fields.len() - 1),
            }
        }
    }

    fn build_function(&mut self, id: LocalId, at: Pos) -> Step<(Object, Atoms)> {
        let (code, given) = self.callee(Value::Local(id));
        let cause = Cause::new(Why::Argument, if at == Pos::NONE { self.here } else { at });
        let params = self.codes[code].params()[given..].iter();
        let params: Vars = params.map(|it| self.block.var(it.rep(), cause)).collect();
        let args = params.iter().copied().map(Value::Dynamic);
        let frames = vec![
            Node::new(Kind::Apply(self.codes[code].effect()), args, at),
            Node::new(Kind::Give, [Value::Local(id)], at),
        ];
        let call = self.call_for_closure(frames, code)?;
        let parts = call.args.clone();
        let function = Function {
            one_shot: given == 0 && self.codes[code].function.is_some_and(|it| it.one_shot),
            ..Function::new(params, Tail::Call(call, at).into())
        };
        Ok((Object::Fun(Box::new(function)), parts))
    }

    fn build_thunk(&mut self, code: CodeId, thunk: &Node) -> Step<(Body, Atoms)> {
        let body = self.codes[code].body;
        let (Some((_, con, index)), &[source]) = (body.as_selector(), &thunk.fields[..]) else {
            return self.thunk_call(code, thunk);
        };
        let source = self.lift(source)?;
        // The thunk's own code knows what to do with any other constructor.
        let (default, mut parts) = match &body.tail {
            Tail::Case(case) if case.default.is_some() => {
                let (call, parts) = self.thunk_call(code, thunk)?;
                (Some(call), parts)
            }
            _ => (None, Atoms::new()),
        };
        parts.push(source);
        Ok((
            self.selector(source, (con, index), default, thunk.at),
            parts,
        ))
    }

    /// A call of the residual function for a thunk's body, and its arguments.
    fn thunk_call(&mut self, code: CodeId, thunk: &Node) -> Step<(Body, Atoms)> {
        let body = self.codes[code].body;
        let point = self.codes.point(code, body, 0, false);
        let free = &self.codes[code].free;
        let captured =
            |var| thunk.fields[free.iter().position(|it| it == var).expect("it is free")];
        let live = self.codes[point].live.iter().map(captured);
        let frame = Node::new(Kind::At(point), live, thunk.at);
        let call = self.call_for_closure(vec![frame], code)?;
        let parts = call.args.clone();
        Ok((Tail::Call(call, thunk.at).into(), parts))
    }

    /// Keeps the shape that the collector knows. See Note [Selector thunks].
    fn selector(
        &mut self,
        source: Atom,
        (con, index): (Con, usize),
        default: Option<Body>,
        pos: Pos,
    ) -> Body {
        let reps: Reps = std::iter::once(Rep::Val).chain(con.field_reps()).collect();
        let mut fields: Vars =
            (reps.iter().map(|&it| self.block.var(it, Cause::default()))).collect();
        let value = fields.remove(0);
        let body = Tail::Eval(fields[index].into(), pos).into();
        Body {
            stmts: vec![Stmt::bind(value, Op::Eval(source), pos)],
            tail: Tail::Case(Box::new(Case {
                value: value.into(),
                alts: vec![Alt { con, fields, body }],
                default,
                pos,
            })),
        }
    }
}
