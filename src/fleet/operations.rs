//! The builder's methods that compute, and that make objects.

use super::block::{Block, Item, Made};
use super::{Atom, Builder};
use lazyvm_fleet::{self as ir, Call, Con, Effect, Kind, Op, Prim, Rep, Var, limits};

/// Computing.
impl Builder {
    /// The value of an atom. Each operation that needs one does this by itself.
    pub fn eval(&mut self, value: Atom) -> Atom {
        if value.is_evaluated {
            return value;
        }
        let op = Op::Eval(self.operand(value));
        let var = self.bind(Rep::Val, op);
        self.local(var, true)
    }

    /// Calls a function that has no effect. Too few arguments make a partial application, and extra
    /// ones go to the result. The arguments are not evaluated, and the result is.
    pub fn call(&mut self, function: Atom, arguments: &[Atom]) -> Atom {
        self.call_with(Effect::Pure, function, arguments)
    }

    /// As [`Builder::call`], if the function may use mutable objects that the caller can see.
    pub fn call_state(&mut self, function: Atom, arguments: &[Atom]) -> Atom {
        self.call_with(Effect::State, function, arguments)
    }

    /// As [`Builder::call`], if the function may also do what can be seen from outside.
    pub fn call_io(&mut self, function: Atom, arguments: &[Atom]) -> Atom {
        self.call_with(Effect::Io, function, arguments)
    }

    /// Runs a primitive, such as `integer.add`, from the table in `docs/primitives.md`. Operands are
    /// evaluated unless the table calls them lazy. Two results come in a constructor of tag 0.
    pub fn prim(&mut self, name: &str, operands: &[Atom]) -> Atom {
        let Some(prim) = Prim::from_name(name) else {
            return self.fail(&format!("there is no primitive `{name}`"));
        };
        if prim.params().len() != operands.len() {
            return self.fail(&format!(
                "`{name}` takes {} operands, not {}",
                prim.params().len(),
                operands.len()
            ));
        }
        let operands = (prim.params().iter().zip(operands))
            .map(|(&kind, &atom)| self.operand_of_kind(kind, atom));
        let op = Op::Prim(prim, operands.collect());
        let vars: ir::Vars = prim
            .results()
            .iter()
            .map(|kind| self.supply.var(kind.rep()))
            .collect();
        self.push(Item::Let(vars.clone(), op, self.pos));
        let results = Vec::from_iter(
            vars.into_iter()
                .zip(prim.results())
                .map(|(var, &kind)| self.boxed(var, kind)),
        );
        match results[..] {
            [one] => one,
            _ => self.construct(0, &results),
        }
    }

    /// Raises any value, imprecisely: see `docs/fleet.md`. What is appended after this never runs.
    pub fn raise(&mut self, exception: Atom) -> Atom {
        self.raise_with(Effect::Pure, exception)
    }

    /// As [`Builder::raise`], in order with other effects.
    pub fn raise_io(&mut self, exception: Atom) -> Atom {
        self.raise_with(Effect::Io, exception)
    }
}

/// Making objects.
impl Builder {
    /// A constructor, which is known by its tag and its number of fields. They are not evaluated.
    pub fn construct(&mut self, tag: u32, fields: &[Atom]) -> Atom {
        if fields.is_empty() {
            return Atom::nullary(tag);
        }
        let con = self.con(tag, fields.len());
        let fields = fields.iter().map(|&field| self.operand(field)).collect();
        self.make(Made::Con(con, fields))
    }

    /// Delays code until its value is first needed. Code that only makes objects needs no thunk, and gets none.
    pub fn thunk(&mut self, build: impl FnOnce(&mut Builder) -> Atom) -> Atom {
        let mut result = Atom::FALSE;
        let (_, block) = self.block(0, |b, _| {
            result = build(b);
            result
        });
        if block
            .items
            .iter()
            .all(|it| matches!(it, Item::Object(..) | Item::Recursive(..)))
        {
            block.items.into_iter().for_each(|item| self.push(item));
            return result;
        }
        self.make(Made::Thunk(block))
    }

    /// A closure of one or more parameters. `build` is given them, and yields the result.
    pub fn function(
        &mut self,
        parameters: usize,
        build: impl FnOnce(&mut Builder, &[Atom]) -> Atom,
    ) -> Atom {
        if parameters == 0 {
            return self.fail("a function needs a parameter");
        }
        let (params, block) = self.block(parameters, build);
        self.make(Made::Function(params, block))
    }

    /// Lazy values that may use each other. `build` is called for each with its index, and all of them.
    pub fn recursive(
        &mut self,
        count: usize,
        mut build: impl FnMut(&mut Builder, usize, &[Atom]) -> Atom,
    ) -> Vec<Atom> {
        let vars = Vec::from_iter((0..count).map(|_| self.supply.var(Rep::Val)));
        let mut atoms = Vec::from_iter(vars.iter().map(|&var| self.local(var, false)));
        let mut members = Vec::new();
        for (index, var) in vars.into_iter().enumerate() {
            let made = only_object(self.block(0, |b, _| build(b, index, &atoms)).1);
            atoms[index].is_evaluated = !matches!(made, Made::Thunk(_));
            members.push((var, made));
        }
        if count > 0 {
            self.push(Item::Recursive(members, self.pos));
        }
        atoms
    }
}

/// The one object that a block makes and yields, or else a thunk of it.
fn only_object(mut block: Block) -> Made {
    match &block.items[..] {
        [Item::Object(var, ..)] if block.result == (*var).into() => match block.items.remove(0) {
            Item::Object(_, made, _) => made,
            _ => unreachable!("it is an object"),
        },
        _ => Made::Thunk(block),
    }
}

impl Builder {
    fn bind(&mut self, rep: Rep, op: Op) -> Var {
        let var = self.supply.var(rep);
        self.push(Item::Let([var][..].into(), op, self.pos));
        var
    }

    fn make(&mut self, made: Made) -> Atom {
        let (var, is_evaluated) = (self.supply.var(Rep::Val), !matches!(made, Made::Thunk(_)));
        self.push(Item::Object(var, made, self.pos));
        self.local(var, is_evaluated)
    }

    pub(super) fn con(&mut self, tag: u32, fields: usize) -> Con {
        if fields > limits::VAL_FIELDS {
            self.fail(&format!(
                "a constructor has at most {} fields",
                limits::VAL_FIELDS
            ));
        }
        Con::boxed(tag, fields as u16)
    }

    pub(super) fn operand_of_kind(&mut self, kind: Kind, atom: Atom) -> ir::Atom {
        let atom = if kind == Kind::Lazy {
            atom
        } else {
            self.eval(atom)
        };
        let (rep, unbox, operand) = match (kind, self.operand(atom)) {
            (Kind::I64, ir::Atom::BoxedInt(n)) => return ir::Atom::Int(n),
            (Kind::F64, ir::Atom::BoxedFloat(bits)) => return ir::Atom::Float(bits),
            (Kind::I64, operand) => (Rep::I64, Prim::IntUnbox, operand),
            (Kind::F64, operand) => (Rep::F64, Prim::FloatUnbox, operand),
            (_, operand) => return operand,
        };
        self.bind(rep, Op::Prim(unbox, [operand][..].into())).into()
    }

    fn boxed(&mut self, var: Var, kind: Kind) -> Atom {
        let var = match kind {
            Kind::I64 => self.bind(Rep::Val, Op::Prim(Prim::IntBox, [var.into()][..].into())),
            Kind::F64 => self.bind(Rep::Val, Op::Prim(Prim::FloatBox, [var.into()][..].into())),
            _ => var,
        };
        self.local(var, kind != Kind::Lazy)
    }

    fn call_with(&mut self, effect: Effect, function: Atom, arguments: &[Atom]) -> Atom {
        let is_import_of_nothing = self
            .id_of(function)
            .is_some_and(|id| self.program[id].def.arity() == Some(0));
        if arguments.is_empty() && !is_import_of_nothing {
            return self.eval(function);
        }
        let callee = self.operand_of_kind(Kind::Value, function);
        let arguments = Vec::from_iter(arguments.iter().map(|&argument| self.operand(argument)));
        let var = self.bind(Rep::Val, Op::Call(Call::new(effect, callee, &arguments)));
        self.local(var, true)
    }

    fn raise_with(&mut self, effect: Effect, exception: Atom) -> Atom {
        let exception = self.operand(exception);
        self.push(Item::Raise(exception, effect, self.pos));
        Atom::FALSE
    }
}
