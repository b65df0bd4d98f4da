//! Lowers list comprehensions and `do` blocks.

use crate::Lowerer;
use crate::binding::binders;
use crate::emit::Destination;
use crate::failure::{Failure, Otherwise, Reason};
use crate::form::Form;
use crate::pattern::collect_binders;
use lazyvm_core::{Binder, Expr, MatchKind, Pattern, Qualifier, Statement};
use lazyvm_fleet::{Atom, Tail};
use lazyvm_syntax::{NESTED_STATEMENTS, Span, known};

/// Makes an element of a comprehension, once its variables are bound.
type Element<'a, 'm> = &'a dyn Fn(&mut Lowerer<'m>) -> Atom;

/// Emits what follows some statements.
type Rest<'a, 'm> = &'a dyn Fn(&mut Lowerer<'m>, Destination) -> Tail;

impl<'m> Lowerer<'m> {
    /// `build (\cons nil -> ...)`, which fuses with the list's producers and its consumer.
    pub(crate) fn comprehension(
        &mut self,
        qualifiers: &[Qualifier],
        element: Element<'_, 'm>,
    ) -> Form<'static> {
        let producer = self.function(2, |this, args| {
            this.generate(qualifiers, element, args[0], args[1])
        });
        let producer = self.allocate(producer);
        self.call_form(known::BUILD, vec![Form::Atom(producer)])
    }

    /// Returns the elements that `qualifiers` admit, put by `cons` in front of `rest`.
    fn generate(
        &mut self,
        mut qualifiers: &[Qualifier],
        element: Element<'_, 'm>,
        cons: Atom,
        rest: Atom,
    ) -> Tail {
        while let [first, later @ ..] = qualifiers {
            qualifiers = later;
            let list = match first {
                Qualifier::Bind(_, list) => self.delay_expr(list),
                Qualifier::Parallel(branches) => self.zip(branches),
                Qualifier::Test(_) | Qualifier::Let(_) => {
                    self.guard(first, Otherwise::Return(rest));
                    continue;
                }
            };
            let step = self.function(2, |this, args| {
                let skip = Otherwise::Return(args[1]);
                match first {
                    Qualifier::Parallel(branches) => {
                        this.match_atom(args[0], &zipped(branches), skip)
                    }
                    Qualifier::Bind(pattern, _) => this.match_atom(args[0], pattern, skip),
                    _ => unreachable!("no other qualifier draws from a list"),
                }
                this.generate(later, element, cons, args[1])
            });
            let args = [self.allocate(step), self.boxed(rest), list];
            let fold = self.value(known::FOLDR_LIST);
            return self.call(fold, &args, Destination::Return);
        }
        let element = element(self);
        self.call(cons, &[element, rest], Destination::Return)
    }

    /// The list that pairs the variables of the first branch with those of the others.
    fn zip(&mut self, branches: &[Vec<Qualifier>]) -> Atom {
        let (first, others) = branches.split_first().expect("there is a branch");
        let list = self.comprehension(first, &|this| {
            let parts = variables(first)
                .into_iter()
                .map(|binder| Form::Atom(this.bound(binder)));
            let tuple = this.tuple_form(parts.collect());
            this.delay(tuple)
        });
        if others.is_empty() {
            return self.delay(list);
        }
        let args = vec![list, Form::Atom(self.zip(others))];
        let pairs = self.call_form(known::ZIP, args);
        self.delay(pairs)
    }

    pub(crate) fn statements(
        &mut self,
        mut statements: &[Statement],
        last: Rest<'_, 'm>,
        destination: Destination,
    ) -> Tail {
        while let [Statement::Let(groups), rest @ ..] = statements {
            self.bind_groups(groups);
            statements = rest;
        }
        let run = statements
            .iter()
            .take_while(|s| matches!(s, Statement::Run { .. }))
            .count();
        if run > NESTED_STATEMENTS {
            return self.long_run(statements.split_at(run), last, destination);
        }
        match statements {
            [Statement::Run { span, then, action }, rest @ ..] => self.at(*span, |this| {
                let rest = this.suspend(|this| this.statements(rest, last, Destination::Return));
                this.combine(then, action, rest, destination)
            }),
            [
                Statement::Bind {
                    span,
                    bind,
                    fail,
                    pattern,
                    action,
                },
                rest @ ..,
            ] => self.at(*span, |this| {
                let continuation = this.function(1, |this, args| {
                    let matched = this.attempt(|this, otherwise| {
                        this.match_atom(args[0], pattern, otherwise);
                        this.statements(rest, last, Destination::Return)
                    });
                    matched.unwrap_or_else(|| this.fail_statement(*span, fail.as_ref()))
                });
                let continuation = this.allocate(continuation);
                this.combine(bind, action, continuation, destination)
            }),
            _ => last(self, destination),
        }
    }

    /// Cuts `run` into pieces that stand side by side, each a thunk that ends in the next.
    fn long_run(
        &mut self,
        (run, after): (&[Statement], &[Statement]),
        last: Rest<'_, 'm>,
        destination: Destination,
    ) -> Tail {
        let after = self.suspend(|this| this.statements(after, last, Destination::Return));
        let first = run.chunks(NESTED_STATEMENTS).rfold(after, |next, piece| {
            let next: Rest = &|this, to| this.deliver(next, to);
            self.suspend(|this| this.statements(piece, next, Destination::Return))
        });
        self.deliver(first, destination)
    }

    fn combine(&mut self, operator: &Expr, action: &Expr, rest: Atom, to: Destination) -> Tail {
        let args = vec![self.form(action), Form::Atom(rest)];
        let call = self.form(operator).apply(self.site.span, args);
        self.run(call, to)
    }

    fn fail_statement(&mut self, span: Span, fail: Option<&Expr>) -> Tail {
        let Some(fail) = fail else {
            return self.raise(Failure::new(span, Reason::Match(MatchKind::Lambda)));
        };
        let place = self.file.describe(span);
        let message = format!("Pattern match failure in do expression at {place}");
        let message = self.string(message.as_bytes());
        let call = self.form(fail).apply(span, vec![message]);
        self.run(call, Destination::Return)
    }
}

/// What the qualifiers of a parallel branch bind.
fn variables(qualifiers: &[Qualifier]) -> Vec<Binder> {
    let mut found = Vec::new();
    for qualifier in qualifiers {
        match qualifier {
            Qualifier::Test(_) => {}
            Qualifier::Bind(pattern, _) => collect_binders(pattern, &mut found),
            Qualifier::Let(groups) => {
                found.extend(
                    groups
                        .iter()
                        .flat_map(|group| &group.bindings)
                        .flat_map(binders),
                );
            }
            Qualifier::Parallel(branches) => {
                found.extend(branches.iter().flat_map(|b| variables(b)))
            }
        }
    }
    found
}

/// The pattern for an element of what `zip` makes of `branches`.
fn zipped(branches: &[Vec<Qualifier>]) -> Pattern {
    let tuples = branches
        .iter()
        .rev()
        .map(|branch| Pattern::Tuple(variables(branch).into_iter().map(Pattern::Bind).collect()));
    tuples
        .reduce(|others, first| Pattern::Tuple(vec![first, others]))
        .expect("there is a branch")
}
