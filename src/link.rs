//! Gives hand-made Fleet the interface that a typed front end would have left in it.
//!
//! The host passes only `val`s. So each export and each extern whose signature has other
//! representations gets an *adapter*, which boxes and unboxes.

use crate::{Error, Result};
use lazyvm_fleet::{
    Atom, Body, Call, Con, Def, Effect, Function, Global, GlobalId, Object, Op, Pos, Prim, Program,
    Rep, Signature, Stmt, Supply, Tail, Vars,
};
use lazyvm_interface::{GLOBAL, Interface, Item, Shape, TypeId};

/// Does nothing to a program that has an interface. It must verify, and still does afterwards.
pub fn adapt(program: &mut Program) -> Result<()> {
    if program.find(GLOBAL).is_some() {
        return Ok(());
    }
    let mut interface = Interface::default();
    let (bits, signed) = (64, true);
    let int = interface.add("an int", Shape::Int { bits, signed });
    let float = interface.add("a float", Shape::Float { single: false });
    let type_of = |rep: Rep| [TypeId::ANY, int, float][rep as usize];
    for id in program.ids() {
        let Global {
            name,
            def,
            exported,
            ..
        } = &program[id];
        let (name, is_extern, signature) = (
            name.to_string(),
            matches!(def, Def::Extern(_)),
            def.signature(),
        );
        if !is_extern && !exported {
            continue;
        }
        let (mut ty, mut global) = (TypeId::ANY, name.clone());
        if let Some(signature) = signature {
            if let [result] = signature.results[..] {
                ty = type_of(result);
            }
            if signature.params.is_empty() && !is_extern {
                ty = interface.add("an action", Shape::Action(ty));
            }
            for &rep in signature.params.iter().rev() {
                ty = interface.add("a function", Shape::Function(type_of(rep), ty));
            }
            let takes_vals = signature == Signature::uniform(signature.params.len());
            if !(signature.is_uniform() || is_extern && takes_vals) {
                global = format!("{name}$adapter");
                match is_extern {
                    true => adapt_import(program, id, &signature, &global)?,
                    false => adapt_export(program, id, &signature, &global),
                }
            }
        } else if is_extern {
            return Err(Error::compile(format!(
                "`{name}` is `extern`, and a host supplies only functions: declare it as `extern fn`"
            )));
        }
        let place = String::new();
        let items = if is_extern {
            &mut interface.imports
        } else {
            &mut interface.exports
        };
        items.push(Item {
            name,
            global,
            ty,
            place,
        });
    }
    let bytes = Def::Bytes(interface.encode().into());
    program.add(Global {
        exported: true,
        ..Global::new(GLOBAL, bytes, Supply::default())
    });
    lazyvm_fleet::verify(program).map_err(Error::compile)
}

/// The code of an adapter.
#[derive(Default)]
struct Adapter {
    supply: Supply,
    stmts: Vec<Stmt>,
}

impl Adapter {
    fn vars(&mut self, reps: &[Rep]) -> Vars {
        reps.iter().map(|&rep| self.supply.var(rep)).collect()
    }

    fn bind(&mut self, rep: Rep, op: Op) -> Atom {
        let var = self.supply.var(rep);
        self.stmts.push(Stmt::bind(var, op, Pos::NONE));
        var.into()
    }

    fn convert(&mut self, atom: Atom, to: Rep) -> Atom {
        let (prim, operand) = match (atom.rep(), to) {
            (Rep::I64, Rep::Val) => (Prim::IntBox, atom),
            (Rep::F64, Rep::Val) => (Prim::FloatBox, atom),
            (Rep::Val, Rep::I64) => (Prim::IntUnbox, self.bind(Rep::Val, Op::Eval(atom))),
            (Rep::Val, Rep::F64) => (Prim::FloatUnbox, self.bind(Rep::Val, Op::Eval(atom))),
            _ => return atom,
        };
        self.bind(to, Op::Prim(prim, [operand][..].into()))
    }

    fn call(&mut self, callee: GlobalId, params: &Vars, signature: &Signature) -> Vars {
        let pairs = params.iter().zip(&signature.params);
        let args = Vec::from_iter(pairs.map(|(&var, &rep)| self.convert(var.into(), rep)));
        let vars = self.vars(&signature.results);
        self.stmts.push(Stmt::Let {
            vars: vars.clone(),
            op: Op::Call(Call::new(Effect::Io, callee.into(), &args)),
            pos: Pos::NONE,
        });
        vars
    }

    fn finish(self, params: Vars, results: &[Atom]) -> (Def, Supply) {
        let body = Body {
            stmts: self.stmts,
            tail: Tail::Return(results.into()),
        };
        let function = Function {
            results: results.iter().map(|atom| atom.rep()).collect(),
            ..Function::new(params, body)
        };
        (Def::Fun(function), self.supply)
    }
}

/// No result or several become a tuple, and a function of nothing takes one ignored argument.
fn adapt_export(program: &mut Program, id: GlobalId, signature: &Signature, name: &str) {
    let mut code = Adapter::default();
    let params = code.vars(&Signature::uniform(signature.params.len().max(1)).params);
    let results = code.call(id, &params, signature);
    let results = Vec::from_iter(
        results
            .iter()
            .map(|&var| code.convert(var.into(), Rep::Val)),
    );
    let result = match results[..] {
        [] => Atom::UNIT,
        [one] => one,
        _ => {
            let (var, pos) = (code.supply.var(Rep::Val), Pos::NONE);
            let object = Object::Con(Con::boxed(0, results.len() as u16), results[..].into());
            (code.stmts).push(Stmt::Alloc(lazyvm_fleet::Binding { var, object, pos }));
            var.into()
        }
    };
    let (def, supply) = code.finish(params, &[result]);
    program[id].exported = false;
    program.add(Global {
        exported: true,
        ..Global::new(name, def, supply)
    });
}

/// The extern becomes the adapter of a new one.
fn adapt_import(
    program: &mut Program,
    id: GlobalId,
    signature: &Signature,
    name: &str,
) -> Result<()> {
    if signature.results.len() > 1 {
        let name = &program[id].name;
        return Err(Error::compile(format!(
            "the host function `{name}` can have only one result"
        )));
    }
    let plain = Signature::uniform(signature.params.len());
    let import = program.add(Global::new(
        name,
        Def::Extern(Some(plain.clone())),
        Supply::default(),
    ));
    let mut code = Adapter::default();
    let params = code.vars(&signature.params);
    let result = code.call(import, &params, &plain)[0].into();
    let results = Vec::from_iter(
        signature
            .results
            .iter()
            .map(|&rep| code.convert(result, rep)),
    );
    (program[id].def, program[id].supply) = code.finish(params, &results);
    // Each call keeps the mark that it was given. See Note [Effects].
    program[id].hints.inline = lazyvm_fleet::Inline::Never;
    Ok(())
}
