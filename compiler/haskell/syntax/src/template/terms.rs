//! Reads the trees of expressions, patterns and statements.

use dashu_int::ops::{BitTest, UnsignedAbs};

use super::reader::{Read, number, unknown, width};
use super::{Reader, Term};
use crate::ast::{
    Alt, Arg, Body, Clause, Expr, ExprKind, FieldBinding, Fraction, Guarded, InfixItem, Literal,
    Pat, PatKind, RecordFields, Rhs, Stmt, Sugar,
};
use crate::lexer::encode_string;
use crate::{GlobalName, IBig, Ident, MAX_WIDTH, Namespace, Symbol, known};

/// The digits that are kept of a fraction whose own never end.
const FRACTION_DIGITS: usize = 40;

/// A `Rational` as a decimal, and whether that is exact.
fn fraction(ratio: &Term) -> Read<(Fraction, bool)> {
    let [Term::Number(numerator), Term::Number(denominator)] = ratio.parts() else {
        return unknown(ratio);
    };
    if *denominator <= IBig::ZERO {
        return unknown(ratio);
    }
    let places = denominator.unsigned_abs().bit_len() + FRACTION_DIGITS;
    let scaled = numerator * IBig::from(10).pow(places);
    let exponent = -number::<i32>(&Term::number(places))?;
    Ok((
        Fraction {
            mantissa: &scaled / denominator,
            exponent,
        },
        scaled % denominator == IBig::ZERO,
    ))
}

fn literal(term: &Term) -> Read<Literal> {
    let bytes = |list: &Term| list.parts().iter().map(number).collect::<Read<_>>();
    Ok(match term.node() {
        ("IntegerL", [Term::Number(value)]) => Literal::Integer(value.clone()),
        ("RationalL", [ratio]) => Literal::Fraction(Box::new(fraction(ratio)?.0)),
        ("CharL", [code]) => Literal::Char(number(code)?),
        ("StringL", [Term::Text(codes)]) => Literal::String(encode_string(codes)),
        ("IntPrimL", [value]) => Literal::IntHash(number(value)?),
        ("WordPrimL", [value]) => Literal::WordHash(number(value)?),
        ("CharPrimL", [code]) => Literal::CharHash(number(code)?),
        ("FloatPrimL", [ratio]) => Literal::FloatHash(fraction(ratio)?.0.to_f32()),
        ("DoublePrimL", [ratio]) => Literal::DoubleHash(fraction(ratio)?.0.to_f64()),
        ("StringPrimL" | "BytesPrimL", [list]) => Literal::AddrHash(bytes(list)?),
        _ => return unknown(term),
    })
}

fn sum(alternative: &Term, arity: &Term) -> Read<GlobalName> {
    match (width(alternative)?, width(arity)?) {
        (alternative @ 1.., arity @ 2..) if alternative <= arity => {
            Ok(known::unboxed_sum(arity, Some(alternative - 1)))
        }
        (alternative, arity) => Err(format!("a sum has no alternative {alternative} of {arity}")),
    }
}

impl Reader<'_> {
    fn at(&self, kind: ExprKind) -> Expr {
        Expr {
            span: self.span,
            kind,
        }
    }

    fn named(&self, name: Ident) -> Expr {
        self.at(if name.symbol().is_constructor() {
            ExprKind::Con(name)
        } else {
            ExprKind::Var(name)
        })
    }

    fn call<const N: usize>(&self, function: Expr, arguments: [Expr; N]) -> Expr {
        self.at(ExprKind::App(
            Box::new(function),
            arguments.map(Arg::Value).into(),
        ))
    }

    /// `method @"label"`.
    fn labelled(&self, method: GlobalName, label: &Term) -> Expr {
        let method = Box::new(self.named(self.ident(method)));
        self.at(ExprKind::App(method, vec![Arg::Type(self.label(label))]))
    }

    pub(super) fn expr(&self, term: &Term) -> Read<Expr> {
        let boxed = |term| self.expr(term).map(Box::new);
        let kind = match term.node() {
            ("VarE", [name]) => ExprKind::Var(self.value(name, false)?),
            ("ConE", [name]) => ExprKind::Con(self.value(name, true)?),
            ("UnboundVarE", [name]) => return Ok(self.named(self.name(Namespace::Value, name)?)),
            ("LitE", [value]) => match value.node() {
                ("RationalL", [ratio]) if !fraction(ratio)?.1 => {
                    let part = |index: usize| {
                        number(&ratio.parts()[index])
                            .map(|it| self.at(ExprKind::Lit(Literal::Integer(it))))
                    };
                    let ratio = self.call(
                        self.named(self.ident(known::RATIO_CON)),
                        [part(0)?, part(1)?],
                    );
                    return Ok(self.call(self.named(self.ident(known::FROM_RATIONAL)), [ratio]));
                }
                _ => ExprKind::Lit(literal(value)?),
            },
            (sort @ ("AppE" | "AppTypeE"), [function, argument]) => {
                let mut function = self.expr(function)?;
                let argument = match sort {
                    "AppE" => Arg::Value(self.expr(argument)?),
                    _ => Arg::Type(self.ty(argument)?),
                };
                match &mut function.kind {
                    ExprKind::App(_, arguments) if arguments.len() < MAX_WIDTH => {
                        arguments.push(argument);
                        return Ok(function);
                    }
                    _ => ExprKind::App(Box::new(function), vec![argument]),
                }
            }
            ("InfixE", [left, op, right]) => {
                return self.infix(
                    self.maybe(left, Self::expr)?,
                    self.expr(op)?,
                    self.maybe(right, Self::expr)?,
                );
            }
            ("UInfixE", _) => {
                let operator = |op: &Term| match self.expr(op)?.kind {
                    ExprKind::Var(name) | ExprKind::Con(name) => Ok(name),
                    _ => Err("the operator of a `UInfixE` must be a name".to_owned()),
                };
                let mut items = Vec::new();
                self.chain(term, "UInfixE", &operator, Self::expr, &mut items)?;
                ExprKind::Paren(Box::new(self.at(ExprKind::Infix(items))))
            }
            ("ParensE", [inner]) => return self.expr(inner),
            ("LamE", [pats, body]) if pats.parts().is_empty() => return self.expr(body),
            ("LamE", [pats, body]) => {
                ExprKind::Lambda(self.several(pats, Self::pat)?, boxed(body)?)
            }
            ("LamCaseE", [alts]) => ExprKind::LambdaCase(self.each(alts, Self::alt)?),
            ("LamCasesE", [clauses]) => ExprKind::LambdaCases(self.clauses(clauses)?),
            (sort @ ("TupE" | "UnboxedTupE"), [parts]) => {
                let parts = self.several(parts, |_, it| self.maybe(it, Self::expr))?;
                let (count, is_whole) = (parts.len(), parts.iter().all(Option::is_some));
                match (sort == "TupE", is_whole) {
                    (true, _) if count == 0 => ExprKind::Con(self.ident(known::UNIT)),
                    (true, _) if count == 1 => {
                        let solo = self.named(self.solo("MkSolo"));
                        return Ok(parts
                            .into_iter()
                            .flatten()
                            .fold(solo, |solo, it| self.call(solo, [it])));
                    }
                    (true, true) => ExprKind::Tuple(parts.into_iter().flatten().collect()),
                    (true, false) => ExprKind::TupleSection(parts),
                    (false, true) => ExprKind::UnboxedTuple(parts.into_iter().flatten().collect()),
                    (false, false) => ExprKind::UnboxedTupleSection(parts),
                }
            }
            ("UnboxedSumE", [inner, alternative, arity]) => {
                return Ok(self.call(
                    self.named(self.ident(sum(alternative, arity)?)),
                    [self.expr(inner)?],
                ));
            }
            ("CondE", [test, yes, no]) => ExprKind::If(boxed(test)?, boxed(yes)?, boxed(no)?),
            ("MultiIfE", [branches]) => ExprKind::MultiIf(self.guarded(branches)?),
            ("LetE", [bindings, body]) => {
                ExprKind::Let(Box::new(self.local_bindings(bindings)?), boxed(body)?)
            }
            ("CaseE", [scrutinee, alts]) => {
                ExprKind::Case(boxed(scrutinee)?, self.each(alts, Self::alt)?)
            }
            (sort @ ("DoE" | "MDoE"), [qualifier, stmts]) => {
                let (stmts, last) = self.block(stmts.parts())?;
                let qualifier = qualifier
                    .parts()
                    .first()
                    .map(|it| Symbol::intern(&it.text()));
                ExprKind::Sugar(Box::new(Sugar::Do {
                    qualifier,
                    is_recursive: sort == "MDoE",
                    stmts,
                    last,
                }))
            }
            ("CompE", [stmts]) => match stmts.parts() {
                [first, last]
                    if let ("ParS", [branches]) = first.node()
                        && branches.parts().len() > 1 =>
                {
                    let element = Box::new(self.block(std::slice::from_ref(last))?.1);
                    ExprKind::ParallelComprehension(
                        element,
                        self.several(branches, |_, it| self.chained(it, Self::stmt))?,
                    )
                }
                stmts => self
                    .block(stmts)
                    .map(|(stmts, element)| match stmts.is_empty() {
                        true => ExprKind::List(vec![element]),
                        false => ExprKind::Comprehension(Box::new(element), stmts),
                    })?,
            },
            ("ArithSeqE", [range]) => {
                let (from, then, to) = match range.node() {
                    ("FromR", [from]) => (from, None, None),
                    ("FromThenR", [from, then]) => (from, Some(then), None),
                    ("FromToR", [from, to]) => (from, None, Some(to)),
                    ("FromThenToR", [from, then, to]) => (from, Some(then), Some(to)),
                    _ => return unknown(range),
                };
                ExprKind::Range {
                    from: boxed(from)?,
                    then: then.map(boxed).transpose()?,
                    to: to.map(boxed).transpose()?,
                }
            }
            ("ListE", [elements]) if elements.parts().is_empty() => {
                ExprKind::Con(self.ident(known::NIL))
            }
            ("ListE", [elements]) => ExprKind::List(self.each(elements, Self::expr)?),
            ("SigE", [inner, ty]) => ExprKind::Typed(boxed(inner)?, Box::new(self.ty(ty)?.into())),
            ("RecConE", [name, fields]) => {
                ExprKind::RecordCon(self.value(name, true)?, self.fields(fields, Self::expr)?)
            }
            ("RecUpdE", [record, fields]) if !fields.parts().is_empty() => {
                ExprKind::RecordUpdate(boxed(record)?, self.fields(fields, Self::expr)?.fields)
            }
            ("LabelE", [label]) => return Ok(self.labelled(known::FROM_LABEL, label)),
            ("ImplicitParamVarE", [name]) => return Ok(self.labelled(known::IMPLICIT_VALUE, name)),
            ("GetFieldE", [record, label]) => {
                return Ok(self.call(self.labelled(known::GET_FIELD, label), [self.expr(record)?]));
            }
            ("ProjectionE", [labels])
                if let [first, rest] = labels.parts()
                    && rest.parts().len() < MAX_WIDTH =>
            {
                let select = |label| self.labelled(known::GET_FIELD, label);
                let compose = |inner, label| {
                    self.call(
                        self.named(self.ident(known::COMPOSE)),
                        [select(label), inner],
                    )
                };
                return Ok(rest.parts().iter().fold(select(first), compose));
            }
            _ => return unknown(term),
        };
        Ok(self.at(kind))
    }

    fn infix(&self, left: Option<Expr>, op: Expr, right: Option<Expr>) -> Read<Expr> {
        let (&ExprKind::Var(name) | &ExprKind::Con(name)) = &op.kind else {
            return match (left, right) {
                (Some(left), Some(right)) => Ok(self.call(op, [left, right])),
                _ => Err("the operator of a section must be a name".to_owned()),
            };
        };
        let op = Box::new(op);
        Ok(self.at(match (left, right) {
            (Some(left), Some(right)) => {
                let items = vec![
                    InfixItem::Operand(left),
                    InfixItem::Operator(name),
                    InfixItem::Operand(right),
                ];
                ExprKind::Paren(Box::new(self.at(ExprKind::Infix(items))))
            }
            (Some(left), None) => ExprKind::LeftSection {
                operand: Box::new(left),
                op,
            },
            (None, Some(right)) => ExprKind::RightSection {
                op,
                operand: Box::new(right),
            },
            (None, None) => op.kind,
        }))
    }

    /// Flattens a tree of the constructor `sort`, whose fixities are not yet known.
    fn chain<T>(
        &self,
        term: &Term,
        sort: &str,
        operator: &dyn Fn(&Term) -> Read<Ident>,
        operand: fn(&Self, &Term) -> Read<T>,
        items: &mut Vec<InfixItem<T>>,
    ) -> Read<()> {
        match term.node() {
            _ if items.len() > crate::MAX_NESTING / 8 => {
                return Err("it has too many operators in a row".to_owned());
            }
            (constructor, [left, op, right]) if constructor == sort => {
                self.chain(left, sort, operator, operand, items)?;
                items.push(InfixItem::Operator(operator(op)?));
                self.chain(right, sort, operator, operand, items)?;
            }
            _ => items.push(InfixItem::Operand(operand(self, term)?)),
        }
        Ok(())
    }

    fn fields<T>(
        &self,
        list: &Term,
        read: fn(&Self, &Term) -> Read<T>,
    ) -> Read<Box<RecordFields<T>>> {
        let fields = self.several(list, |_, pair| match pair.parts() {
            [name, value] => Ok(FieldBinding {
                field: self.value(name, false)?,
                value: read(self, value)?,
            }),
            _ => unknown(pair),
        })?;
        Ok(Box::new(RecordFields {
            fields,
            wildcard: None,
        }))
    }

    fn block(&self, stmts: &[Term]) -> Read<(Vec<Stmt>, Expr)> {
        let mut stmts = self.chained(&Term::List(stmts.to_vec()), Self::stmt)?;
        match stmts.pop() {
            Some(Stmt::Expr(last)) => Ok((stmts, last)),
            _ => Err("the last statement of a block must be an expression".to_owned()),
        }
    }

    fn stmt(&self, term: &Term) -> Read<Stmt> {
        Ok(match term.node() {
            ("BindS", [pat, source]) => Stmt::Bind(self.pat(pat)?, self.expr(source)?),
            ("LetS", [bindings]) => Stmt::Let(self.local_bindings(bindings)?),
            ("NoBindS", [expr]) => Stmt::Expr(self.expr(expr)?),
            ("RecS", [stmts]) => Stmt::Rec(self.span, self.chained(stmts, Self::stmt)?),
            _ => return unknown(term),
        })
    }

    fn guarded(&self, branches: &Term) -> Read<Vec<Guarded>> {
        if branches.parts().is_empty() {
            return Err("a guarded body has no guards".to_owned());
        }
        self.each(branches, |_, branch| {
            let [guard, expr] = branch.parts() else {
                return unknown(branch);
            };
            let guards = match guard.node() {
                ("NormalG", [test]) => vec![Stmt::Expr(self.expr(test)?)],
                ("PatG", [stmts]) => self.chained(stmts, Self::stmt)?,
                _ => return unknown(guard),
            };
            Ok(Guarded {
                guards,
                expr: self.expr(expr)?,
            })
        })
    }

    pub(super) fn rhs(&self, body: &Term, local: &Term) -> Read<Rhs> {
        let body = match body.node() {
            ("NormalB", [expr]) => Body::Plain(self.expr(expr)?),
            ("GuardedB", [branches]) => Body::Guarded(self.guarded(branches)?),
            _ => return unknown(body),
        };
        let bindings =
            (!local.parts().is_empty()).then(|| self.local_bindings(local).map(Box::new));
        Ok(Rhs {
            body,
            bindings: bindings.transpose()?,
        })
    }

    fn alt(&self, term: &Term) -> Read<Alt> {
        let [pat, body, local] = term.parts() else {
            return unknown(term);
        };
        Ok(Alt {
            span: self.span,
            pat: self.pat(pat)?,
            rhs: self.rhs(body, local)?,
        })
    }

    pub(super) fn clauses(&self, list: &Term) -> Read<Vec<Clause>> {
        let clauses = self.each(list, |_, clause| {
            let [pats, body, local] = clause.parts() else {
                return unknown(clause);
            };
            Ok(Clause {
                span: self.span,
                pats: self.several(pats, Self::pat)?,
                rhs: self.rhs(body, local)?,
            })
        })?;
        match clauses.first().map(|first| first.pats.len()) {
            None => Err("a function has no equations".to_owned()),
            Some(arity) if clauses.iter().all(|it| it.pats.len() == arity) => Ok(clauses),
            Some(_) => {
                Err("the equations of a function have different numbers of arguments".to_owned())
            }
        }
    }

    pub(super) fn pat(&self, term: &Term) -> Read<Pat> {
        let boxed = |term| self.pat(term).map(Box::new);
        let constant = |name| PatKind::Con(self.ident(name), Vec::new());
        let at = |kind| Pat {
            span: self.span,
            kind,
        };
        Ok(at(match term.node() {
            ("LitP", [value]) => PatKind::Lit(literal(value)?),
            ("VarP", [name]) => PatKind::Var(self.variable_binder(name)?),
            ("WildP", _) => PatKind::Wildcard,
            ("TupP", [parts]) => match parts.parts() {
                [] => constant(known::UNIT),
                [only] => PatKind::Con(self.solo("MkSolo"), vec![self.pat(only)?]),
                _ => PatKind::Tuple(self.several(parts, Self::pat)?),
            },
            ("UnboxedTupP", [parts]) => PatKind::UnboxedTuple(self.several(parts, Self::pat)?),
            ("UnboxedSumP", [inner, alternative, arity]) => {
                PatKind::Con(self.ident(sum(alternative, arity)?), vec![self.pat(inner)?])
            }
            ("ConP", [name, types, fields]) => {
                let mut arguments = self.several(types, |_, ty| {
                    Ok(at(PatKind::Type(Box::new(self.ty(ty)?.into()))))
                })?;
                arguments.extend(self.several(fields, Self::pat)?);
                PatKind::Con(self.value(name, true)?, arguments)
            }
            ("InfixP", [left, name, right]) => PatKind::Con(
                self.value(name, true)?,
                vec![self.pat(left)?, self.pat(right)?],
            ),
            ("UInfixP", _) => {
                let mut items = Vec::new();
                self.chain(
                    term,
                    "UInfixP",
                    &|name| self.value(name, true),
                    Self::pat,
                    &mut items,
                )?;
                PatKind::Infix(items)
            }
            ("ParensP", [inner]) => return self.pat(inner),
            ("TildeP", [inner]) => PatKind::Lazy(boxed(inner)?),
            ("BangP", [inner]) => PatKind::Bang(boxed(inner)?),
            ("AsP", [name, inner]) => PatKind::As(self.variable_binder(name)?, boxed(inner)?),
            ("RecP", [name, fields]) => {
                PatKind::Record(self.value(name, true)?, self.fields(fields, Self::pat)?)
            }
            ("ListP", [parts]) if parts.parts().is_empty() => constant(known::NIL),
            ("ListP", [parts]) => PatKind::List(self.chained(parts, Self::pat)?),
            ("SigP", [inner, ty]) => PatKind::Typed(boxed(inner)?, Box::new(self.ty(ty)?.into())),
            ("ViewP", [view, inner]) => PatKind::View(Box::new(self.expr(view)?), boxed(inner)?),
            _ => return unknown(term),
        }))
    }
}
