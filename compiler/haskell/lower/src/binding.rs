//! Lowers `let` and `where`, and pattern bindings wherever they stand.
//!
//! Note [Lazy patterns]
//! Each variable of a lazy pattern is a selector thunk, so that the collector can drop the
//! parts that nothing else needs (see Note [Selector thunks]). If the pattern is one
//! constructor over variables, they select from the matched value itself. Otherwise one
//! thunk matches the whole pattern and yields a tuple of the variables to select from.

use crate::Lowerer;
use crate::emit::Destination;
use crate::failure::{Failure, Otherwise, Reason};
use crate::form::Form;
use crate::function::Merge;
use crate::globals::Entity;
use crate::layout::Layout;
use crate::pattern::{collect_binders, unwrap_newtypes};
use lazyvm_core::{Binder, Binding, BindingGroup, Pattern, Rhs};
use lazyvm_fleet::{Atom, Object, Op, Rep, Tail};
use std::rc::Rc;

/// Whether the variables of a binding exist before it is lowered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    /// They are new locals.
    Plain,
    /// They are the locals of a recursive group.
    Recursive,
    TopLevel,
}

/// An argument of a constructor, and the variable that names it.
type Selection = (usize, Binder);

pub(crate) fn binders(binding: &Binding) -> Vec<Binder> {
    match binding {
        Binding::Value { binder, .. } => vec![*binder],
        Binding::Pattern { pattern, .. } => pattern_binders(pattern),
    }
}

fn pattern_binders(pattern: &Pattern) -> Vec<Binder> {
    let mut binders = Vec::new();
    collect_binders(pattern, &mut binders);
    binders
}

impl Lowerer<'_> {
    pub(crate) fn bind(&mut self, binder: Binder, atom: Atom) {
        self.scope.insert(binder, atom);
    }

    pub(crate) fn bind_groups(&mut self, groups: &[BindingGroup]) {
        for group in groups {
            if group.recursive {
                self.bind_recursive(&group.bindings);
            } else {
                group
                    .bindings
                    .iter()
                    .for_each(|binding| self.bind_plain(binding));
            }
        }
    }

    fn bind_plain(&mut self, binding: &Binding) {
        match binding {
            Binding::Value {
                span,
                binder,
                value,
                ..
            } => self.at(*span, |this| {
                let form = this.form(value);
                let atom = this.subject(form, false);
                this.bind(*binder, atom);
            }),
            Binding::Pattern {
                span,
                pattern_span,
                pattern,
                rhs,
            } => self.at(*span, |this| {
                let failure = Failure::of_pattern(*span, *pattern_span, pattern);
                if let Pattern::Bang(_) = pattern {
                    let value = this.joined(|this, to| this.pattern_rhs(rhs, to));
                    this.match_atom(value, pattern, Otherwise::Raise(failure));
                } else {
                    let subject = match rhs.as_plain() {
                        Some(body) => this.delay_expr(body),
                        None => this.suspend(|this| this.pattern_rhs(rhs, Destination::Return)),
                    };
                    this.bind_lazily(pattern, subject, failure);
                }
            }),
        }
    }

    fn bind_recursive(&mut self, bindings: &[Binding]) {
        for binding in bindings {
            let is_function = matches!(binding, Binding::Value { value, .. } if self.arity(value, Merge::All) > 0);
            for binder in binders(binding) {
                let var = self.code.var(Rep::Val);
                if is_function {
                    self.code.declare_evaluated(var);
                }
                self.bind(binder, var.into());
            }
        }
        let mark = self.code.mark();
        let mut strict = Vec::new();
        for binding in bindings {
            match binding {
                Binding::Value {
                    span,
                    binder,
                    value,
                    ..
                } => self.at(*span, |this| {
                    this.place(Scope::Recursive, Some(*binder), |this| {
                        let form = this.form(value);
                        this.object(form)
                    });
                }),
                Binding::Pattern { pattern, .. } => {
                    let matched = self.bind_pattern(Scope::Recursive, binding);
                    strict.extend(matches!(pattern, Pattern::Bang(_)).then_some(matched));
                }
            }
        }
        self.code.tie(mark);
        for matched in strict {
            self.force(matched);
        }
    }

    /// Lowers a recursive or top-level pattern binding. Yields a thunk that makes the match.
    pub(crate) fn bind_pattern(&mut self, scope: Scope, binding: &Binding) -> Atom {
        let Binding::Pattern {
            span,
            pattern_span,
            pattern,
            rhs,
        } = binding
        else {
            unreachable!("the caller lowers other bindings")
        };
        self.at(*span, |this| {
            let subject = this.place(scope, None, |this| {
                this.thunk(|this| this.pattern_rhs(rhs, Destination::Return))
            });
            this.select(
                scope,
                pattern,
                subject,
                Failure::of_pattern(*span, *pattern_span, pattern),
            )
        })
    }

    fn pattern_rhs(&mut self, rhs: &Rhs, destination: Destination) -> Tail {
        let failure = Failure::new(self.site.span, Reason::Guards);
        self.rhs(rhs, Otherwise::Raise(failure), destination)
    }

    /// Binds the variables of `pattern` without evaluating `subject`.
    pub(crate) fn bind_lazily(&mut self, pattern: &Pattern, subject: Atom, failure: Failure) {
        match unwrap_newtypes(pattern) {
            Pattern::Bind(binder) => self.bind(*binder, subject),
            Pattern::Lazy(_, inner) => self.bind_lazily(inner, subject, failure),
            _ if pattern_binders(pattern).is_empty() => {}
            _ => {
                let subject = self.boxed(subject);
                self.select(Scope::Plain, pattern, subject, failure);
            }
        }
    }

    /// See Note [Lazy patterns]. Yields the atom that the variables select from.
    fn select(&mut self, scope: Scope, pattern: &Pattern, subject: Atom, failure: Failure) -> Atom {
        let otherwise = Otherwise::Raise(failure);
        let (source, layout, selections) = match self.flat_pattern(pattern) {
            Some((layout, selections)) => (subject, layout, selections),
            None => {
                let binders = pattern_binders(pattern);
                let only = if let [only] = binders[..] {
                    Some(only)
                } else {
                    None
                };
                let only = only.filter(|_| !matches!(pattern, Pattern::Bang(_)));
                let matched = self.place(scope, only, |this| {
                    let outer: Vec<_> =
                        binders.iter().map(|b| this.scope.get(b).copied()).collect();
                    let thunk = this.thunk(|this| {
                        this.match_atom(subject, pattern, otherwise);
                        let parts = binders.iter().map(|&binder| Form::Atom(this.bound(binder)));
                        let mut parts: Vec<_> = parts.collect();
                        let result = if only.is_some() {
                            parts.remove(0)
                        } else {
                            this.tuple_form(parts)
                        };
                        this.run(result, Destination::Return)
                    });
                    // Matching has bound the variables to the parts, for that thunk only.
                    this.scope.extend(
                        binders
                            .iter()
                            .zip(outer)
                            .filter_map(|(&b, at)| Some((b, at?))),
                    );
                    thunk
                });
                if only.is_some() {
                    return matched;
                }
                (
                    matched,
                    self.tuple_layout(binders.len()),
                    binders.into_iter().enumerate().collect(),
                )
            }
        };
        for (index, binder) in selections {
            self.place(scope, Some(binder), |this| {
                this.thunk(|this| {
                    // The collector looks for this `eval`, even where it is idle.
                    let value = this.compute(Rep::Val, Op::Eval(source));
                    let args = this.enter_constructor(value.into(), &layout, otherwise);
                    match args[index] {
                        field if field.rep() == Rep::Val => Tail::Eval(field, this.site.pos),
                        raw => this.deliver(raw, Destination::Return),
                    }
                })
            });
        }
        source
    }

    /// If `pattern` is a constructor over variables: its layout, and those variables.
    fn flat_pattern(&mut self, pattern: &Pattern) -> Option<(Rc<Layout>, Vec<Selection>)> {
        let (layout, fields): (_, Vec<_>) = match unwrap_newtypes(pattern) {
            Pattern::Tuple(parts) => (
                self.tuple_layout(parts.len()),
                parts.iter().enumerate().collect(),
            ),
            Pattern::Constructor {
                constructor,
                dictionaries,
                fields,
            } => (
                self.layout(constructor),
                (dictionaries.len()..).zip(fields).collect(),
            ),
            Pattern::Record {
                constructor,
                dictionaries,
                fields,
            } => {
                let fields = fields
                    .iter()
                    .map(|(i, field)| (dictionaries.len() + *i as usize, field));
                (self.layout(constructor), fields.collect())
            }
            _ => return None,
        };
        let mut selections = Vec::new();
        for (index, field) in fields {
            match unwrap_newtypes(field) {
                Pattern::Wildcard => {}
                Pattern::Bind(binder) => selections.push((index, *binder)),
                _ => return None,
            }
        }
        Some((layout, selections))
    }

    /// Builds the object that `emit` makes where `scope` keeps it, as `binder` if there is one.
    fn place(
        &mut self,
        scope: Scope,
        binder: Option<Binder>,
        emit: impl FnOnce(&mut Self) -> Object,
    ) -> Atom {
        match (scope, binder) {
            (Scope::TopLevel, Some(Binder::Global(name))) => {
                let id = self.global(Entity::Value(name));
                self.define(id, emit);
                Atom::Global(id)
            }
            (Scope::TopLevel, _) => {
                let atom = Atom::Global(self.define_private(emit));
                self.scope.extend(binder.map(|binder| (binder, atom)));
                atom
            }
            (Scope::Recursive, Some(binder)) => {
                let var = self
                    .bound(binder)
                    .as_var()
                    .expect("the group's variables are made first");
                let object = emit(self);
                self.allocate_as(var, object);
                var.into()
            }
            _ => {
                let object = emit(self);
                let atom = self.allocate(object);
                self.scope.extend(binder.map(|binder| (binder, atom)));
                atom
            }
        }
    }
}
