//! Lowers `foreign import prim` and `foreign import fleet`.

use crate::Lowerer;
use crate::emit::Destination;
use crate::form::Form;
use crate::globals::Entity;
use lazyvm_core::{Convention, Foreign, ForeignEffect};
use lazyvm_fleet::{Atom, Atoms, Class, Kind, Op, Prim, Stmt, Tail, Vars};
use lazyvm_syntax::{GlobalName, Symbol, known};

/// The parameters of the import's global. An action has one more than its primitive.
pub(crate) fn arity(foreign: &Foreign) -> usize {
    match (foreign.convention, Prim::from_name(&foreign.entity)) {
        (Convention::Prim, Some(prim)) => {
            prim.params().len() + usize::from(foreign.effect != ForeignEffect::Pure)
        }
        _ => 0,
    }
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
