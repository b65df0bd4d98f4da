//! Quotes. The renamer has checked their stages, and taken their splices out: see Note [Stages].

use crate::checker::Checker;
use crate::constraint::Cause;
use crate::ty::Type;
use lazyvm_core::Expr;
use lazyvm_syntax::{Span, ast, known};

impl Checker<'_> {
    /// A hole has one type, like a parameter, so no binding in the body is overloaded in it.
    pub fn check_quote(&mut self, span: Span, quote: &ast::Quote, expected: &Type) -> Expr {
        let code = |ty: &Type| Type::Con(known::CODE).app(ty.clone());
        let quoted = self.fresh_type();
        self.unify(Cause::Expression.at(span), &code(&quoted), expected);
        let (mut holes, mut splices) = (Vec::new(), Vec::new());
        for (hole, splice) in &quote.splices {
            let ty = self.fresh_type();
            splices.push(self.check(splice, &code(&ty)));
            self.bind_value((*hole).into(), ty);
            holes.push(*hole);
        }
        // A template is a function, and so needs a parameter.
        if holes.is_empty() {
            holes.push(self.fresh_local());
            splices.push(Expr::Global(known::CONSTANT).apply(span, vec![Expr::Tuple(Vec::new())]));
        }
        let template = self.check(&quote.body, &quoted).lambda(span, &holes);
        Expr::Quote(span, Box::new(template), splices)
    }
}
