//! Builds the objects that could not be done away with: constructors, thunks and
//! partial applications.

use super::env::{Delayed, FrameId, Value};
use super::facts::{Computed, Fact};
use super::{Cont, ContId, Mark, RETURN, Simplifier, Site, Step};
use crate::groups::into_bindings;
use crate::size;
use crate::world::Stage;
use lazyvm_fleet::{
    Atom, Atoms, Binding, Body, Call, Con, Effect, Function, Object, Op, Pass, Prim, Rep, Stmt,
    Tail, Thunk, Var, Vars,
};

/// A thunk gives way to at most this much eager work, with an inner thunk counting as more.
const EAGER_COST: usize = 12;
const INNER_THUNK_COST: usize = 3;

impl<'w> Simplifier<'w, '_> {
    pub(super) fn allocate(&mut self, binding: &'w Binding, frame: FrameId, cont: ContId) {
        let what = match &binding.object {
            Object::Con(con, fields) => Delayed::Con(*con, fields),
            Object::Fun(function) => Delayed::Fun(function),
            Object::Thunk(thunk) => Delayed::Thunk(&thunk.body),
        };
        let site = self.site(frame, binding.pos);
        let value = self.defer(what, site);
        self.bind(frame, binding.var, value, cont);
    }

    pub(super) fn build(&mut self, what: Delayed<'w>, site: Site) -> Atom {
        match what {
            Delayed::Fun(function) => self.declare_function(function, site),
            Delayed::Box(prim, raw) => self.prim(prim, &[self.lookup(site.frame, raw)], site)[0],
            Delayed::Con(con, fields) => {
                let fields = self.deeper(|this| this.atoms(&this.lookup_all(site.frame, fields)));
                fields.map_or(Atom::UNIT, |fields| self.construct(con, fields, site))
            }
            Delayed::Thunk(body) => self.build_thunk(site, |_| Step::run(body, site.frame, RETURN)),
            Delayed::Fold(rest) => self.build_thunk(site, |this| this.resume_fold(rest, RETURN)),
            Delayed::Partial(call) => {
                let callee = self.lookup(site.frame, call.callee);
                self.partial(callee, &self.lookup_all(site.frame, &call.args), site)
            }
            Delayed::Callee(_) => unreachable!("its one use is a call"),
        }
    }

    fn write_object(&mut self, object: Object, fact: Fact, site: Site) -> Atom {
        let var = self.fresh(Rep::Val);
        self.facts.define(var, fact);
        self.out.push(Stmt::Alloc(Binding {
            var,
            object,
            pos: site.pos,
        }));
        var.into()
    }

    pub(super) fn construct(&mut self, con: Con, fields: Atoms, site: Site) -> Atom {
        if self.enabled(Pass::Simplify) {
            let is_static = |field: &Atom| match *field {
                Atom::Global(id) => !self.world.is_memo(id),
                other => other.as_var().is_none(),
            };
            if fields.iter().all(is_static) {
                return Atom::Global(self.world.static_data(self.global, con, fields));
            }
            if let Some(equal) = self.taken_apart(con, &fields) {
                return equal;
            }
        }
        let fact = Fact::Con(con, self.facts.store(&fields));
        self.write_object(Object::Con(con, fields), fact, site)
    }

    /// The object that a `case` took these very fields from.
    fn taken_apart(&self, con: Con, fields: &[Atom]) -> Option<Atom> {
        let owner = self.facts.recall(Computed::Owner(fields[0].as_var()?))?;
        match self.facts.of(owner.as_var()?) {
            Fact::Con(known, span) if known == con && known.name == con.name => {
                (self.facts.atoms(span) == fields).then_some(owner)
            }
            _ => None,
        }
    }

    /// Writes a thunk that starts with `first`, unless it is cheap enough to give way to its value.
    fn build_thunk(&mut self, site: Site, first: impl FnOnce(&mut Self) -> Step<'w>) -> Atom {
        let mark = self.mark();
        let tail = self.in_closure(|this| {
            let step = first(this);
            this.finish(step, mark)
        });
        if let Some(value) = self.eager_value(mark, &tail) {
            self.changed = true;
            return value;
        }
        let mut body = self.take_body(mark, tail);
        self.restore_selector(&mut body);
        self.write_object(thunk(body), Fact::Unknown, site)
    }

    /// The value of a thunk whose statements, from `mark` on, may as well run now.
    fn eager_value(&mut self, mark: Mark, tail: &Tail) -> Option<Atom> {
        let Tail::Return(atoms) = tail else {
            return None;
        };
        let (stmts, alias) = match &self.out[mark.out..] {
            [
                before @ ..,
                Stmt::Let {
                    vars,
                    op: Op::Eval(other),
                    ..
                },
            ] if atoms[0] == vars[0].into() => (before, Some(*other)),
            stmts => (stmts, None),
        };
        // This thunk is what keeps the value between its uses. See Note [Memos].
        if matches!(alias, Some(Atom::Global(id)) if self.world.is_memo(id)) {
            return None;
        }
        let mut room = EAGER_COST;
        for stmt in stmts {
            room = room.checked_sub(self.eager_cost(stmt)?)?;
        }
        if !self.enabled(Pass::Simplify) {
            return None;
        }
        self.out.truncate(mark.out + stmts.len());
        Some(alias.unwrap_or(atoms[0]))
    }

    fn eager_cost(&self, stmt: &Stmt) -> Option<usize> {
        let speculates = self.enabled(Pass::ThunkElim);
        match stmt {
            Stmt::Let {
                op: Op::Prim(Prim::IntBox, _),
                ..
            } => speculates.then_some(0),
            Stmt::Let {
                op: Op::Prim(prim, args),
                ..
            } => (speculates && size::is_speculable(*prim, args)).then_some(1),
            Stmt::Let {
                vars,
                op: Op::Call(_),
                ..
            } => self
                .partial_of((*vars.first()?).into())
                .filter(|_| speculates)
                .map(|_| 1),
            Stmt::Let { .. } => None,
            _ if !stmt.joins().is_empty() || !speculates => None,
            _ => {
                let cost = |binding: &Binding| match binding.object {
                    Object::Thunk(_) => INNER_THUNK_COST,
                    _ => 1,
                };
                Some(stmt.bindings().iter().map(cost).sum())
            }
        }
    }

    /// A selector of a value that is known to be evaluated has lost its `eval`, but the
    /// collector must still recognise it. See Note [Selector thunks].
    fn restore_selector(&mut self, body: &mut Body) {
        let is_assertion = |stmt: &Stmt| {
            matches!(
                stmt,
                Stmt::Let {
                    op: Op::Prim(Prim::AssertEvaluated, _),
                    ..
                }
            )
        };
        if let Tail::Case(case) = &mut body.tail
            && body.stmts.iter().all(is_assertion)
            && case.value.as_var().is_some()
            && let [alt] = &case.alts[..]
            && let (Tail::Eval(Atom::Var(field), _), []) = (&alt.body.tail, &alt.body.stmts[..])
            && alt.fields.contains(field)
        {
            let value = self.fresh(Rep::Val);
            let source = std::mem::replace(&mut case.value, value.into());
            body.stmts = vec![Stmt::bind(value, Op::Eval(source), case.pos)];
        }
    }

    /// The value of a known function applied to too few arguments.
    pub(super) fn partial(&mut self, callee: Value, args: &[Value], site: Site) -> Atom {
        let mut callee = self.atom(callee);
        let mut args = self.atoms(args);
        if let Some((inner, earlier)) = self.partial_of(callee) {
            args.insert_from_slice(0, &earlier);
            callee = inner;
        }
        if let Atom::Global(global) = callee {
            let mut values = args.iter().map(|&atom| Value::Atom(atom)).collect();
            if let Some(clone) = self.specialise_partial(global, &mut values) {
                (callee, args) = (Atom::Global(clone), self.atoms(&values));
            }
        }
        if args.is_empty() {
            return callee;
        }
        if let Some(closure) = self.expand_partial(callee, &args, site) {
            return closure;
        }
        let var = self.fresh(Rep::Val);
        let parts: Atoms = std::iter::once(callee)
            .chain(args.iter().copied())
            .collect();
        let fact = Fact::Partial(self.facts.store(&parts));
        self.facts.define(var, fact);
        let call = Call {
            callee,
            args,
            effect: Effect::Pure,
        };
        self.out.push(Stmt::bind(var, Op::Call(call), site.pos));
        var.into()
    }

    /// Writes a partial application as a function, so that the callee can be inlined or
    /// specialised there. A constant needs that to become a global function. Elsewhere it
    /// waits until fusion is over, since a partial application is quicker to take apart.
    fn expand_partial(&mut self, callee: Atom, args: &[Atom], site: Site) -> Option<Atom> {
        let Atom::Global(global) = callee else {
            return None;
        };
        let wanted = self.is_constant || matches!(self.world.stage, Stage::Main | Stage::Late);
        if !wanted
            || !self.enabled(Pass::Simplify)
            || self.frame(site.frame).depth >= super::inline::MAX_DEPTH
        {
            return None;
        }
        self.world.force(global);
        let missing = self.world.arity(global)? - args.len();
        if !self.spend(size::CLOSURE + missing as u32) {
            return None;
        }
        let effect = self.world.effect(global);
        let args = args.iter().map(|&atom| Value::Atom(atom)).collect();
        let mut params = Vars::new();
        let next = self.apply_fresh(missing, effect, site, &mut params);
        let cont = self.push_cont(Cont::Apply {
            args,
            effect,
            site,
            next,
        });
        let call = |this: &mut Self| this.block(|this| this.result(&[Value::Atom(callee)], cont));
        let body = self.repeatedly(true, |this| this.in_closure(call));
        Some(self.write_function(Function::new(params, body), site))
    }

    /// Makes an argument that will be called at most once take its `count` arguments
    /// straight away. See Note [Raising arity].
    pub(super) fn expand_argument(
        &mut self,
        value: Value,
        count: usize,
        effect: Effect,
        site: Site,
    ) -> Value {
        let expandable = match self.delayed(value) {
            Some((Delayed::Thunk(body), _)) => body.as_selector().is_none(),
            Some((Delayed::Partial(_), _)) => true,
            Some((Delayed::Fun(function), _)) => function.params.len() < count,
            _ => false,
        };
        if !expandable {
            return value;
        }
        let mut params = Vars::new();
        let cont = self.apply_fresh(count, effect, site, &mut params);
        let body = self.in_closure(|this| this.block(|this| this.eval(value, site.pos, cont)));
        let function = Function {
            one_shot: true,
            ..Function::new(params, body)
        };
        Value::Atom(self.write_function(function, site))
    }

    fn write_function(&mut self, function: Function, site: Site) -> Atom {
        self.changed = true;
        self.write_object(Object::Fun(Box::new(function)), Fact::Evaluated, site)
    }

    /// The bindings for a member `var` of a `rec` group that is a thunk. If it only builds
    /// objects and yields the last, those join the group instead.
    pub(super) fn recursive_thunk(&mut self, var: Var, body: &'w Body, site: Site) -> Vec<Binding> {
        let mut body = self.in_closure(|this| this.block(|_| Step::run(body, site.frame, RETURN)));
        self.restore_selector(&mut body);
        let is_object = |stmt: &Stmt| stmt.joins().is_empty() && !matches!(stmt, Stmt::Let { .. });
        let yields_last = matches!(
            (&body.tail, body.stmts.last()),
            (Tail::Return(atoms), Some(Stmt::Alloc(last))) if atoms[0] == last.var.into()
        );
        let small = body.stmts.len() <= EAGER_COST && self.enabled(Pass::ThunkElim);
        if !(yields_last && small && body.stmts.iter().all(is_object)) {
            return vec![Binding {
                var,
                object: thunk(body),
                pos: site.pos,
            }];
        }
        self.changed = true;
        let mut bindings: Vec<Binding> = body.stmts.into_iter().flat_map(into_bindings).collect();
        bindings.last_mut().expect("it yields one").var = var;
        bindings
    }
}

fn thunk(body: Body) -> Object {
    Object::Thunk(Box::new(Thunk { body, once: false }))
}
