//! Emits single Fleet operations, leaving out those that are known to be idle.

use crate::Lowerer;
use lazyvm_fleet::{Atom, Atoms, Binding, Body, Call, Effect, Label, Object, Op, Pos, Position};
use lazyvm_fleet::{Prim, Rep, Stmt, Tail, Thunk, Var, Vars, limits};
use lazyvm_syntax::Span;

/// Where the value of an expression goes.
#[derive(Clone, Copy)]
pub(crate) enum Destination {
    Return,
    Jump(Label),
}

/// The piece of source that is being lowered.
#[derive(Clone, Copy, Default)]
pub(crate) struct Site {
    pub span: Span,
    pub pos: Pos,
}

impl Lowerer<'_> {
    /// Runs `emit` with its statements placed at `span`.
    pub(crate) fn at<T>(&mut self, span: Span, emit: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.site;
        if span != outer.span {
            let lazyvm_syntax::Position { line, column } = self.file.position(span);
            let position = Position {
                file: self.file_name,
                line,
                column,
                inlined_at: Pos::NONE,
            };
            self.site = Site {
                span,
                pos: self.program.positions.intern(position),
            };
        }
        let result = emit(self);
        self.site = outer;
        result
    }

    pub(crate) fn body(&mut self, emit: impl FnOnce(&mut Self) -> Tail) -> Body {
        let mark = self.code.mark();
        self.code.descend();
        let tail = emit(self);
        self.code.close(mark, tail)
    }

    /// Runs `emit`, and goes on with the value that it sends to its destination.
    pub(crate) fn joined(&mut self, emit: impl FnOnce(&mut Self, Destination) -> Tail) -> Atom {
        let (mark, label) = (self.code.mark(), self.code.label());
        match emit(self, Destination::Jump(label)) {
            Tail::Jump(target, args) if target == label && self.code.jumps_to(label) == 1 => {
                self.code.release(label);
                args[0]
            }
            tail => {
                let result = self.code.evaluated_var(Rep::Val);
                self.code
                    .resume_at(mark, tail, label, Vars::from_slice(&[result]));
                result.into()
            }
        }
    }

    /// Binds the result of `op`, which must not be a thunk.
    pub(crate) fn compute(&mut self, rep: Rep, op: Op) -> Var {
        let var = self.code.evaluated_var(rep);
        self.code.push(Stmt::bind(var, op, self.site.pos));
        var
    }

    pub(crate) fn prim(&mut self, prim: Prim, args: &[Atom]) -> Atom {
        self.compute(
            prim.results()[0].rep(),
            Op::Prim(prim, Atoms::from_slice(args)),
        )
        .into()
    }

    /// The value of `atom`, if that needs no `eval`.
    pub(crate) fn known_value(&self, atom: Atom) -> Option<Atom> {
        match atom {
            Atom::Var(var) => self.code.value_of(var).map(Atom::Var),
            Atom::Global(id) => self.globals.is_evaluated(id).then_some(atom),
            _ => Some(atom),
        }
    }

    /// The value of `atom`, in the same representation.
    pub(crate) fn force(&mut self, atom: Atom) -> Atom {
        self.known_value(atom).unwrap_or_else(|| {
            let value = self.compute(Rep::Val, Op::Eval(atom));
            if let Atom::Var(var) = atom {
                self.code.learn_value(var, value);
            }
            value.into()
        })
    }

    /// `atom` as a `val`: the evaluated one, if there is one.
    pub(crate) fn boxed(&mut self, atom: Atom) -> Atom {
        match atom.rep() {
            Rep::Val => self.known_value(atom).unwrap_or(atom),
            Rep::I64 => self.prim(Prim::IntBox, &[atom]),
            Rep::F64 => self.prim(Prim::FloatBox, &[atom]),
        }
    }

    /// The value of `atom`, held as `rep`.
    pub(crate) fn force_as(&mut self, atom: Atom, rep: Rep) -> Atom {
        match (self.force(atom), rep) {
            (value, _) if value.rep() == rep => value,
            (Atom::BoxedInt(n), Rep::I64) => Atom::Int(n),
            (Atom::BoxedFloat(bits), Rep::F64) => Atom::Float(bits),
            (value, _) => {
                // `unsafeCoerce` can ask for an `i64` as an `f64`, so go through a `val`.
                let value = self.boxed(value);
                match rep {
                    Rep::Val => value,
                    Rep::I64 => self.prim(Prim::IntUnbox, &[value]),
                    Rep::F64 => self.prim(Prim::FloatUnbox, &[value]),
                }
            }
        }
    }

    /// Sends the value of `atom` to `destination`.
    pub(crate) fn deliver(&mut self, atom: Atom, destination: Destination) -> Tail {
        match destination {
            Destination::Return if self.known_value(atom).is_none() => {
                Tail::Eval(atom, self.site.pos)
            }
            Destination::Return => Tail::Return(Atoms::from_slice(&[self.boxed(atom)])),
            Destination::Jump(label) => {
                let value = self.force_as(atom, Rep::Val);
                self.code.jump(label, &[value])
            }
        }
    }

    /// Calls `callee`, by a known call as far as its arity is known.
    pub(crate) fn call(&mut self, callee: Atom, args: &[Atom], destination: Destination) -> Tail {
        let callee = self.force_as(callee, Rep::Val);
        let arity = match callee {
            Atom::Global(id) => self.program[id].def.arity(),
            _ => None,
        };
        let (now, later) = args.split_at(args.len().min(arity.unwrap_or(limits::ARITY)));
        let call = Call {
            callee,
            args: Atoms::from_slice(now),
            effect: Effect::Pure,
        };
        if let ([], Destination::Return) = (later, destination) {
            return Tail::Call(call, self.site.pos);
        }
        let result = self.compute(Rep::Val, Op::Call(call)).into();
        if later.is_empty() {
            self.deliver(result, destination)
        } else {
            self.call(result, later, destination)
        }
    }

    pub(crate) fn thunk(&mut self, emit: impl FnOnce(&mut Self) -> Tail) -> Object {
        Object::Thunk(Box::new(Thunk {
            body: self.body(emit),
            once: false,
        }))
    }

    pub(crate) fn allocate_as(&mut self, var: Var, object: Object) {
        if !matches!(object, Object::Thunk(_)) {
            self.code.declare_evaluated(var);
        }
        self.code.push(Stmt::Alloc(Binding {
            var,
            object,
            pos: self.site.pos,
        }));
    }

    /// Builds `object`. Constant data is built once, as a global.
    pub(crate) fn allocate(&mut self, object: Object) -> Atom {
        match object {
            Object::Con(con, fields) if fields.is_empty() => Atom::Con(con),
            Object::Con(con, fields) if fields.iter().all(|field| field.as_var().is_none()) => {
                self.static_data(con, fields)
            }
            object => {
                let var = self.code.var(Rep::Val);
                self.allocate_as(var, object);
                var.into()
            }
        }
    }

    /// Builds a thunk whose body `emit` writes.
    pub(crate) fn suspend(&mut self, emit: impl FnOnce(&mut Self) -> Tail) -> Atom {
        let thunk = self.thunk(emit);
        self.allocate(thunk)
    }
}
