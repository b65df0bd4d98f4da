//! Renames quotes and splices, and keeps each local variable to its own stage.
//!
//! Note [Stages]
//! The scopes form a stack of *contexts*. A quote pushes an empty one, a splice pops the top one,
//! and a local variable can be used only while its own context is on top. So the operand of a
//! splice sees nothing that its quote binds, and can be moved out in front of it:
//! `[|| f $$c ||]` becomes `let box h = c in box (f h)`. What is left is closed but for its holes.

use std::mem;

use lazyvm_syntax::ast::{Expr, ExprKind, Quote};
use lazyvm_syntax::{Diagnostic, Ident, Local, known};

use crate::Renamer;
use crate::scope::Entry;

/// Two quotes may be of one stage, and still do not share their variables.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Context {
    pub stage: usize,
    number: u32,
}

#[derive(Default)]
pub(crate) struct Stages {
    /// The quotes around this place that no splice has left, outermost first.
    quotes: Vec<OpenQuote>,
    context_count: u32,
}

impl Stages {
    pub fn new_context(&mut self, stage: usize) -> Context {
        self.context_count += 1;
        Context {
            stage,
            number: self.context_count,
        }
    }
}

struct OpenQuote {
    outer: Context,
    splices: Vec<(Local, Expr)>,
}

impl Renamer<'_> {
    pub(crate) fn quote(&mut self, quote: &mut Quote) {
        let context = self.stages.new_context(self.stages.quotes.len() + 1);
        let outer = self.switch_context(context);
        let splices = Vec::new();
        self.stages.quotes.push(OpenQuote { outer, splices });
        self.expr(&mut quote.body);
        quote.splices = self.stages.quotes.pop().expect("it is open").splices;
        self.switch_context(outer);
    }

    /// Moves the operand of a splice to its quote, and leaves a hole.
    pub(crate) fn splice(&mut self, splice: &mut Expr) {
        let hole = self.supply.fresh(known::sym::TEMPORARY);
        let hole_use = ExprKind::Var(Ident::new(hole, splice.span));
        let ExprKind::Splice(mut operand) = mem::replace(&mut splice.kind, hole_use) else {
            unreachable!("the caller has matched it")
        };
        let Some(mut quote) = self.stages.quotes.pop() else {
            let message = "this splice is at stage 0, where there is no quote to splice into";
            let advice = "to get the value of some code, use `run` from Lazyvm.Code";
            let error = Diagnostic::error(splice.span, message).with_note(advice);
            return self.errors.push(error);
        };
        let inner = self.switch_context(quote.outer);
        self.expr(&mut operand);
        self.switch_context(inner);
        quote.splices.push((hole, *operand));
        self.stages.quotes.push(quote);
    }

    pub(crate) fn switch_context(&mut self, context: Context) -> Context {
        self.type_variables.context = context;
        mem::replace(&mut self.values.context, context)
    }

    /// Whether a splice has left `context` behind.
    fn is_left(&self, context: Context) -> bool {
        let open = self.stages.quotes.get(context.stage);
        open.map_or(self.values.context, |quote| quote.outer) != context
    }

    /// Reports the use of a variable from another context.
    #[cold]
    pub(crate) fn wrong_stage(&mut self, name: Ident, entry: Entry) {
        let (bound, used) = (entry.context.stage, self.values.context.stage);
        let (whose, advice) = match self.is_left(entry.context) {
            true => (
                if bound > used {
                    ""
                } else {
                    "in another quote "
                },
                format!(
                    "code is closed, so a splice cannot see the variables of the quote around it; \
                     splice a function and apply it, as in `$$(...) {name}`"
                ),
            ),
            false => (
                "",
                format!(
                    "a quote can use top-level names and its own variables; splice `{name}` if it \
                     is code, write `$$(lift {name})` if it is data, or define it at the top level"
                ),
            ),
        };
        let message =
            format!("`{name}` is bound {whose}at stage {bound}, but is used at stage {used}");
        let mut error = Diagnostic::error(name.span, message).with_note(advice);
        error.related = vec![(entry.span, format!("`{name}` is bound here"))];
        self.errors.push(error);
    }

    /// Types are erased, so a quote can use those of an earlier stage.
    pub(crate) fn check_type_stage(&mut self, name: Ident, entry: Entry) {
        if !self.cross_type_stage(entry) && self.is_left(entry.context) {
            let message = format!(
                "the type variable `{name}` is bound inside a quote at stage {}, so a splice of \
                 that quote cannot use it",
                entry.context.stage
            );
            self.errors.push(Diagnostic::error(name.span, message));
        }
    }
}
