//! Expands `do` under `ApplicativeDo`, by the heuristic of Marlow and others, "Desugaring Haskell's
//! do-Notation into Applicative Operations": statements that do not depend on each other are
//! joined by `<*>`, and keep their order.

use lazyvm_syntax::Symbol;
use lazyvm_syntax::ast::{Arg, Expr, ExprKind, InfixItem, Pat, PatKind, Stmt, Sugar};
use rustc_hash::FxHashSet;

use super::{Build, distinct};
use crate::Renamer;

struct Step {
    stmt: Stmt,
    binds: Vec<Symbol>,
    uses: FxHashSet<Symbol>,
}

impl Step {
    /// Whether its pattern must be matched before the next statement runs.
    fn is_strict(&self) -> bool {
        matches!(&self.stmt, Stmt::Bind(pat, _) if is_strict(pat))
    }
}

fn is_strict(pat: &Pat) -> bool {
    match &pat.kind {
        PatKind::Wildcard | PatKind::Var(_) | PatKind::Lazy(_) => false,
        PatKind::As(_, inner) | PatKind::Typed(inner, _) | PatKind::View(_, inner) => {
            is_strict(inner)
        }
        _ => true,
    }
}

/// What follows the statements.
enum Tail {
    /// The `e` of `return e`, and the `return`.
    Pure(Expr, Expr),
    Action(Expr),
}

impl Tail {
    fn of(last: Expr) -> Tail {
        let (function, value) = match &last.kind {
            ExprKind::App(function, arguments) if let [Arg::Value(value)] = &arguments[..] => {
                (&**function, value.clone())
            }
            ExprKind::Infix(items)
                if let [
                    InfixItem::Operand(function),
                    InfixItem::Operator(dollar),
                    rest @ ..,
                ] = &items[..]
                    && dollar.symbol().as_str() == "$" =>
            {
                (
                    function,
                    Expr {
                        span: last.span,
                        kind: ExprKind::Infix(rest.to_vec()),
                    },
                )
            }
            _ => return Tail::Action(last),
        };
        match function.kind {
            ExprKind::Var(name) if matches!(name.symbol().as_str(), "return" | "pure") => {
                Tail::Pure(value, function.clone())
            }
            _ => Tail::Action(last),
        }
    }

    fn into_action(self, b: Build) -> Expr {
        match self {
            Tail::Pure(value, function) => b.apply(function, [value]),
            Tail::Action(action) => b.expr(ExprKind::Paren(Box::new(action))),
        }
    }
}

impl Renamer<'_> {
    pub(super) fn expand_applicative(
        &mut self,
        b: Build,
        mut stmts: Vec<Stmt>,
        last: Expr,
    ) -> Expr {
        let uses = self.uses_among(b, &mut stmts);
        let step = |(mut stmt, uses)| Step {
            binds: self.binders(std::slice::from_mut(&mut stmt)),
            stmt,
            uses,
        };
        arrange(
            b,
            stmts.into_iter().zip(uses).map(step).collect(),
            Tail::of(last),
        )
    }
}

/// The lengths of the runs of `steps` that are independent of each other.
fn independent_runs(steps: &[Step]) -> Vec<usize> {
    let (mut runs, mut needed, mut length) = (Vec::new(), FxHashSet::<Symbol>::default(), 0);
    let mut has_action = false;
    for (index, step) in steps.iter().enumerate().rev() {
        step.binds.iter().for_each(|name| _ = needed.remove(name));
        needed.extend(&step.uses);
        length += 1;
        has_action |= !matches!(step.stmt, Stmt::Let(_));
        let earlier = &steps[..index];
        let is_tied = earlier
            .last()
            .is_some_and(|it| it.is_strict() || !has_action)
            || earlier
                .iter()
                .rev()
                .any(|it| it.binds.iter().any(|name| needed.contains(name)));
        if !is_tied {
            runs.push(std::mem::take(&mut length));
            has_action = false;
        }
    }
    runs.reverse();
    runs
}

fn arrange(b: Build, mut steps: Vec<Step>, tail: Tail) -> Expr {
    let runs = independent_runs(&steps);
    let is_simple = |step: &Step| !step.is_strict() && !matches!(step.stmt, Stmt::Let(_));
    match (&steps[..], &tail) {
        ([], _) => return tail.into_action(b),
        ([only], Tail::Pure(..)) if is_simple(only) => {}
        ([_], _) => {
            // An expansion must not be expanded again.
            let block = b.monadic(vec![steps.remove(0).stmt], tail.into_action(b));
            return if b.is_custom() {
                block
            } else {
                b.expr(ExprKind::Sugar(Box::new(Sugar::Monadic(block))))
            };
        }
        _ if runs.len() == 1 => {
            let is_free = |index: usize| {
                is_simple(&steps[index])
                    && steps[..index].iter().all(|it| {
                        it.binds
                            .iter()
                            .all(|name| !steps[index].uses.contains(name))
                    })
            };
            let free = (0..steps.len() - 1)
                .take_while(|&index| is_free(index))
                .count();
            let after = steps.split_off(free.max(1));
            return arrange(b, steps, Tail::Action(arrange(b, after, tail)));
        }
        _ => {}
    }
    let (mut patterns, mut actions) = (Vec::new(), Vec::new());
    for length in runs {
        let mut run = Vec::from_iter(steps.drain(..length));
        let (pattern, action) = match &run[..] {
            [only] if is_simple(only) => match run.remove(0).stmt {
                Stmt::Bind(pat, action) => (pat, action),
                Stmt::Expr(action) => (b.pat(PatKind::Wildcard), action),
                other => (
                    b.pat(PatKind::Wildcard),
                    b.expr(ExprKind::Comprehension(
                        Box::new(b.tuple(Vec::new())),
                        vec![other],
                    )),
                ),
            },
            _ => {
                let names = distinct(run.iter().flat_map(|it| &it.binds).copied().collect());
                let function = b.function(if b.is_custom() { "return" } else { "pure" });
                (
                    b.unpack(&names),
                    arrange(b, run, Tail::Pure(b.pack(&names), function)),
                )
            }
        };
        patterns.push(pattern);
        actions.push(action);
    }
    let (body, needs_join) = match tail {
        Tail::Pure(value, _) => (value, false),
        Tail::Action(action) => (action, true),
    };
    let function = patterns
        .into_iter()
        .rfold(body, |body, pat| b.lambda(pat, body));
    let operators = std::iter::once("fmap").chain(std::iter::repeat("<*>"));
    let applied = operators
        .zip(actions)
        .fold(function, |so_far, (operator, action)| {
            b.call(operator, [so_far, action])
        });
    if needs_join {
        b.call("join", [applied])
    } else {
        applied
    }
}
