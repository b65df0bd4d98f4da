//! List fusion: `foldr k z (build g) = g k z`.
//!
//! A fold whose list is a deferred thunk runs that thunk under a continuation that folds, so
//! the law is met through any branches and wrappers on the way. A function with a `fusible`
//! hint is swapped for its form in `build` and `foldr` only where it meets a partner. Where it
//! does not, the plain recursion stays, and there is nothing to undo.
//!
//! A function that hands a list on unread, as `augment` does its tail, is no consumer of it. Its
//! fused form would copy that list, which takes quadratic time in a recursion.

use super::calls::Application;
use super::env::{Delayed, Value};
use super::{Cont, ContId, DEAD, Simplifier, Step};
use crate::groups::exits;
use crate::unit::{Unit, Uses};
use crate::world::Stage;
use lazyvm_fleet::var_atoms;
use lazyvm_fleet::{
    Atom, Binding, Body, Con, Effect, Function, GlobalId, Object, Pass, Role, Stmt, Tail,
};

const NIL: Con = Con::boxed(0, 0);
const CONS: Con = Con::boxed(1, 2);

/// How many branches deep a thunk is searched for a producer.
const SEARCH_DEPTH: u32 = 4;
/// The largest function that counts as a producer because it can be inlined.
pub const PRODUCER_SIZE: u32 = 120;
/// The longest literal list that a fold is unrolled over.
const LITERAL_LENGTH: usize = 10;

impl<'w, 'a> Simplifier<'w, 'a> {
    /// Whether calls of `global` must stay recognisable for now.
    pub(super) fn is_kept_for_fusion(&self, global: GlobalId) -> bool {
        let hints = self.world.hints(global);
        let is_released = match hints.role {
            Some(Role::Phased) => self.world.expanding == Some(self.global),
            role => role == Some(Role::Rules),
        };
        self.world.stage <= Stage::Fuse
            && !is_released
            && (hints.role.is_some() || hints.fusible.is_some())
    }

    /// The body to put in place of a fold or a build that is left when a staged global's fusion is
    /// over. A fold stays if its list may yet turn out to be a producer.
    pub(super) fn expansion(&mut self, global: GlobalId, call: &Application) -> Option<&'a Unit> {
        let expands = self.world.expanding == Some(self.global)
            && match (self.world.hints(global).role, &call.args[..]) {
                (Some(Role::Build), _) => true,
                (Some(Role::Foldr), &[step, _, list]) => {
                    !self.is_cons(step) && !self.may_produce(list)
                }
                (role, _) => role == Some(Role::Foldr),
            };
        let unit = self.world.output(global).filter(|it| it.self_mentions == 0);
        unit.filter(|unit| expands && self.may_copy_in(global, call) && self.spend(unit.size))
    }

    fn may_produce(&self, list: Value) -> bool {
        let Some((Delayed::Thunk(body), _)) = self.delayed(list) else {
            return false;
        };
        let mut may_produce = false;
        exits(body, &mut |body| {
            may_produce |= matches!(&body.tail, Tail::Call(call, _) if match call.callee {
                Atom::Global(callee) => self.world.summary(callee).makes_list,
                _ => true,
            });
        });
        may_produce
    }

    pub(super) fn fuse(&mut self, global: GlobalId, call: &mut Application) -> Option<Step<'w>> {
        if self.world.hints(global).role == Some(Role::Foldr) && self.rebuilds_list(&call.args) {
            self.changed = true;
            let cont = self.leave_args(call, 3);
            return Some(self.eval(call.args[2], call.site.pos, cont));
        }
        if !self.is_kept_for_fusion(global) || !self.enabled(Pass::Fusion) {
            return None;
        }
        let is_thunk = |&arg: &Value| matches!(self.delayed(arg), Some((Delayed::Thunk(_), _)));
        self.may_fuse |= call.args.iter().any(is_thunk);
        let arity = self.world.arity(global)?;
        let folded = call.args.len() == arity && matches!(self.cont(call.cont), Cont::Fold { .. });
        match (self.world.hints(global).role, self.cont(call.cont).clone()) {
            (
                Some(Role::Build),
                Cont::Fold {
                    args, site, next, ..
                },
            ) if folded && arity == 1 => {
                let cont = self.push_cont(Cont::Apply {
                    args,
                    effect: Effect::Pure,
                    site,
                    next,
                });
                self.changed = true;
                return Some(self.eval(call.args[0], site.pos, cont));
            }
            (Some(Role::Foldr), _) if arity == 3 && self.literal_length(call.args[2]).is_some() => {
                return Some(self.unroll_fold(global, call));
            }
            (Some(Role::Foldr), _) if arity == 3 && self.is_producer(call.args[2]) => {
                let next = self.leave_args(call, 3);
                let (args, site) = (call.args[..2].into(), call.site);
                let cont = self.push_cont(Cont::Fold {
                    foldr: global,
                    args,
                    site,
                    next,
                });
                return Some(self.eval(call.args[2], site.pos, cont));
            }
            _ => {}
        }
        let (fusible, unit) = self.fusible_form(global)?;
        let produces = folded && self.world.summary(fusible).makes_list;
        let plain = self.world.output(global);
        let consumes = |index: usize| {
            let may_read = Uses::EVALUATED | Uses::CALLED | Uses::FOLDED;
            unit.param(index)
                .is_some_and(|param| param.has(Uses::FOLDED))
                && (plain.and_then(|plain| plain.param(index))).is_none_or(|p| p.has(may_read))
                && self.is_producer(call.args[index])
        };
        let meets = produces || (0..arity).any(consumes);
        let enough = unit.function()?.params.len() <= call.args.len();
        (meets && enough && self.may_copy_in(fusible, call) && self.spend(unit.size)).then(|| {
            let args = std::mem::take(&mut call.args);
            self.inline(fusible, unit, Application { args, ..*call })
        })
    }

    /// Whether these are the arguments of `foldr (:) [] list`, which is `list`.
    fn rebuilds_list(&mut self, args: &[Value]) -> bool {
        let [step, Value::Atom(Atom::Con(nil)), _, ..] = *args else {
            return false;
        };
        // Another type may have constructors of the same shape, and then the copy is equal too.
        nil == NIL && self.is_cons(step)
    }

    /// Whether this is `foldr (:) rest list`. All such calls share one clone, since a copy of the
    /// loop would gain nothing.
    pub(super) fn appends(&mut self, global: GlobalId, call: &Application) -> bool {
        self.world.hints(global).role == Some(Role::Foldr) && self.is_cons(call.args[0])
    }

    fn is_cons(&mut self, step: Value) -> bool {
        let function = match (step, self.delayed(step)) {
            (_, Some((Delayed::Fun(function), _))) => Some(function),
            (Value::Atom(Atom::Global(global)), _) => {
                self.world.force(global);
                self.world.output(global).and_then(Unit::function)
            }
            (Value::Atom(atom), _) => self.local_of(atom).map(|local| self.local(local).function),
            _ => None,
        };
        function.is_some_and(is_cons)
    }

    fn fusible_form(&mut self, global: GlobalId) -> Option<(GlobalId, &'a Unit)> {
        let Atom::Global(fusible) = self.world.resolve(self.world.hints(global).twin()?) else {
            return None;
        };
        self.world.force(fusible);
        Some((fusible, self.world.output(fusible)?))
    }

    fn is_producer(&mut self, value: Value) -> bool {
        match self.delayed(value) {
            Some((Delayed::Thunk(body), _)) => self.produces(body, SEARCH_DEPTH),
            _ => self.literal_length(value).is_some_and(|length| length > 0),
        }
    }

    /// The length of a short list that is static or has not been built.
    fn literal_length(&mut self, mut list: Value) -> Option<usize> {
        for length in 0..=LITERAL_LENGTH {
            if matches!(list, Value::Atom(Atom::Var(_))) {
                return None;
            }
            match self.known_constructor(list)? {
                (con, _) if con == NIL => return Some(length),
                (con, fields) if con == CONS => list = fields[1],
                _ => return None,
            }
        }
        None
    }

    /// `foldr k z [] = z`, and `foldr k z (x : xs) = k x (foldr k z xs)`.
    fn unroll_fold(&mut self, foldr: GlobalId, call: &mut Application) -> Step<'w> {
        let (next, site) = (self.leave_args(call, 3), call.site);
        self.changed = true;
        let (_, fields) = self
            .known_constructor(call.args[2])
            .expect("it is a literal");
        let [head, tail] = fields[..] else {
            return self.eval(call.args[1], site.pos, next);
        };
        let step = Value::Atom(self.pin(call.args[0]));
        let args = [step, call.args[1], tail].into_iter().collect();
        let rest = self.push_cont(Cont::Fold {
            foldr,
            args,
            site,
            next: DEAD,
        });
        let args = [head, self.defer(Delayed::Fold(rest), site)]
            .into_iter()
            .collect();
        let cont = self.push_cont(Cont::Apply {
            args,
            effect: Effect::Pure,
            site,
            next,
        });
        self.eval(step, site.pos, cont)
    }

    pub(super) fn resume_fold(&mut self, rest: ContId, cont: ContId) -> Step<'w> {
        let Cont::Fold {
            foldr, args, site, ..
        } = self.cont(rest).clone()
        else {
            unreachable!("a deferred fold is kept as one");
        };
        self.call(
            Value::Atom(Atom::Global(foldr)),
            args,
            Effect::Pure,
            site,
            cont,
        )
    }

    fn produces(&mut self, body: &Body, depth: u32) -> bool {
        let Tail::Call(call, _) = &body.tail else {
            let mut any = false;
            if depth > 0 {
                body.tail
                    .branches(&mut |branch| any = any || self.produces(branch, depth - 1));
            }
            return any;
        };
        let Atom::Global(callee) = call.callee else {
            return false;
        };
        if self.world.hints(callee).role == Some(Role::Build) {
            return true;
        }
        match self.fusible_form(callee) {
            Some((fusible, _)) => self.world.summary(fusible).makes_list,
            None => {
                self.world.summary(callee).makes_list
                    && !self.world.is_recursive(callee)
                    && self
                        .world
                        .output(callee)
                        .is_some_and(|unit| unit.size <= PRODUCER_SIZE)
            }
        }
    }
}

fn is_cons(function: &Function) -> bool {
    let (
        [
            Stmt::Alloc(Binding {
                var,
                object: Object::Con(con, fields),
                ..
            }),
        ],
        Tail::Return(result),
    ) = (&function.body.stmts[..], &function.body.tail)
    else {
        return false;
    };
    *con == CONS && *fields == var_atoms(&function.params) && result[..] == [Atom::Var(*var)]
}
