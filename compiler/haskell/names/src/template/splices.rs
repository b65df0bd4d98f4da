//! The splices that are outside all quotes: finds those that must be run, and puts in what they made.
//!
//! See Note [Running splices].

use std::mem;

use lazyvm_syntax::ast::{Expr, ExprKind, Quoted, Splice, SpliceKind};
use lazyvm_syntax::{Diagnostic, Extension, Ident, Local, Span};

use super::Place;
use crate::Renamer;

/// A splice that has not been run.
pub struct Pending {
    pub span: Span,
    /// Renamed, and of type `Q Made`.
    pub action: Expr,
    /// The local variables that are in scope around it.
    pub locals: Vec<Local>,
    /// Whether it is in the operand of another, which is found only once this has run.
    pub is_nested: bool,
}

/// What a search for splices has found.
#[derive(Default)]
pub(crate) struct Search {
    pub pending: Vec<Pending>,
    /// Those of the operands. Any other may go away once the splices have run.
    pub errors: Vec<Diagnostic>,
}

impl Renamer<'_> {
    /// The code that a splice has made. If there is none yet, notes the splice.
    pub(crate) fn expansion_of(&mut self, splice: &Splice, place: Place) -> Option<Quoted> {
        if let Some(code) = self.expansions.get(&splice.span) {
            return Some(code.clone());
        }
        let (span, errors) = (splice.span, self.errors.len());
        if !matches!(splice.kind, SpliceKind::Quasi(_))
            && !self.extensions.has(Extension::TemplateHaskell)
        {
            self.errors.push(Diagnostic::needs_extension(
                span,
                "a splice outside a quote",
                Extension::TemplateHaskell,
            ));
        } else if splice.kind == SpliceKind::Typed && place != Place::Expr {
            self.errors.push(Diagnostic::error(
                span,
                "only an expression can be a typed splice",
            ));
        } else if !self.is_probing {
            let found = self.search.pending.len();
            let pending = self.operand_of(splice.clone(), place);
            if self.search.pending.len() > found {
                return None;
            }
            self.search.pending.push(pending);
        }
        self.search.errors.extend_from_slice(&self.errors[errors..]);
        None
    }

    fn operand_of(
        &mut self,
        Splice {
            span,
            kind,
            mut operand,
        }: Splice,
        place: Place,
    ) -> Pending {
        let context = self.stages.new_context(0);
        let (outer, open) = (
            self.switch_context(context),
            mem::take(&mut self.quotes.open),
        );
        let implicit = self.implicit.take();
        let running = self.quotes.running.replace(context);
        self.expr(&mut operand);
        (self.quotes.running, self.quotes.open, self.implicit) = (running, open, implicit);
        self.switch_context(outer);

        let locals = self.values.visible();
        let tree = self.tree(span);
        let maker = match place {
            _ if kind == SpliceKind::Typed => "makeTyped",
            Place::Expr => "makeExp",
            Place::Pat => "makePat",
            Place::Type => "makeType",
            Place::Declarations => "makeDecs",
        };
        let action = match &kind {
            SpliceKind::Quasi(text) => tree.quasi_quote(operand, text, place),
            _ => operand,
        };
        Pending {
            span,
            action: tree.call(maker, [action]),
            locals,
            is_nested: running.is_some(),
        }
    }

    pub(super) fn spliced_expr(&mut self, splice: &Splice) -> ExprKind {
        let Some(Quoted::Expr(mut expr)) = self.expansion_of(splice, Place::Expr) else {
            return ExprKind::List(Vec::new());
        };
        self.expr(&mut expr);
        expr.kind
    }

    /// Reports a value of this module, if the operand of a splice would need it.
    pub(crate) fn check_stage_restriction(&mut self, name: Ident) {
        if self.quotes.running.is_some() && self.open_quote().is_none() {
            let message =
                format!("`{name}` is defined in this module, so a splice of it cannot run it");
            let error = Diagnostic::error(name.span, message)
                .with_note("move it to a module of its own, and import that");
            self.errors.push(error);
        }
    }
}
