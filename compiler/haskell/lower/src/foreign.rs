//! Lowers `foreign import`.

use crate::Lowerer;
use crate::emit::Destination;
use crate::form::Form;
use crate::globals::Entity;
use lazyvm_core::{Convention, Foreign, ForeignEffect};
use lazyvm_fleet::{Atom, Atoms, Call, Class, Def, Effect, Kind, Op, Prim, Signature};
use lazyvm_fleet::{GlobalId, Rep, Stmt, Tail, Vars, limits};
use lazyvm_syntax::{GlobalName, Symbol, known};

/// The parameters of the import's global. An action has one more than its primitive.
pub(crate) fn arity(foreign: &Foreign) -> usize {
    match (foreign.convention, Prim::from_name(&foreign.entity)) {
        (Convention::Prim, Some(prim)) => {
            prim.params().len() + usize::from(foreign.effect != ForeignEffect::Pure)
        }
        (Convention::Host(count), _) => count + usize::from(foreign.effect != ForeignEffect::Pure),
        _ => 0,
    }
}

/// The extern that the host supplies for an import.
pub fn host_function(variable: GlobalName) -> String {
    format!("{variable}$host")
}

impl Lowerer<'_> {
    pub(crate) fn define_foreign(&mut self, foreign: &Foreign) {
        let id = self.begin(Entity::Value(foreign.name));
        let entity = &foreign.entity;
        if foreign.convention == Convention::Fleet {
            let target = self.value(GlobalName::value(
                known::module::PRIM,
                Symbol::intern(entity),
            ));
            return self.define(id, |this| this.object(Form::Atom(target)));
        }
        if let Convention::Host(count) = foreign.convention {
            return self.define_host_import(id, foreign, count);
        }
        let Some(prim) = Prim::from_name(entity) else {
            return self.reject(format!("there is no primitive `{entity}`"));
        };
        let is_action = foreign.effect != ForeignEffect::Pure;
        if prim.class() >= Class::State && !is_action {
            return self.reject(format!(
                "`{entity}` has an effect, so it must yield an action"
            ));
        }
        self.define(id, |this| {
            this.function(arity(foreign), |this, args| {
                this.wrap_prim(prim, args, is_action)
            })
        });
    }

    fn define_host_import(&mut self, id: GlobalId, foreign: &Foreign, count: usize) {
        if count >= limits::ARITY {
            let limit = limits::ARITY - 1;
            return self.reject(format!("a host function has at most {limit} parameters"));
        }
        let declared = Def::Extern(Some(Signature::uniform(count)));
        let callee = Atom::Global(self.add_global(host_function(foreign.name), declared));
        let call = |this: &mut Self, args: &[Atom]| match foreign.effect {
            ForeignEffect::Pure => {
                let call = Op::Call(Call::new(Effect::Pure, callee, args));
                Tail::Eval(this.compute(Rep::Val, call).into(), this.site.pos)
            }
            _ => Tail::Call(Call::new(Effect::Io, callee, &args[..count]), this.site.pos),
        };
        self.define(id, |this| match arity(foreign) {
            0 => this.thunk(|this| call(this, &[])),
            arity => this.function(arity, call),
        });
    }

    fn wrap_prim(&mut self, prim: Prim, args: &[Atom], is_action: bool) -> Tail {
        let mut operands = Atoms::new();
        for (&kind, &arg) in prim.params().iter().zip(args) {
            operands.push(if kind == Kind::Lazy {
                arg
            } else {
                self.force_as(arg, kind.rep())
            });
        }
        let mut vars = Vars::new();
        for &kind in prim.results() {
            vars.push(match kind {
                Kind::Lazy => self.code.var(kind.rep()),
                _ => self.code.evaluated_var(kind.rep()),
            });
        }
        let mut results: Vec<_> = vars.iter().map(|&var| Form::Atom(var.into())).collect();
        self.code.push(Stmt::Let {
            vars,
            op: Op::Prim(prim, operands),
            pos: self.site.pos,
        });
        let result = if results.len() == 1 {
            results.remove(0)
        } else {
            self.tuple_form(results)
        };
        if is_action {
            Tail::Return(Atoms::from_slice(&[self.delay(result)]))
        } else {
            self.run(result, Destination::Return)
        }
    }
}
