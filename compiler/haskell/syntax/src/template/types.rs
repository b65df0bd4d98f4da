//! Reads the trees of types.

use super::reader::{Read, number, unknown, width};
use super::{Reader, Term};
use crate::ast::{Type, TypeBinder, TypeKind, Visibility};
use crate::known::{self, module};
use crate::{GlobalName, Namespace};

impl Reader<'_> {
    fn type_at(&self, kind: TypeKind) -> Type {
        Type {
            span: self.span,
            kind,
        }
    }

    pub(super) fn built_in_type(&self, name: GlobalName) -> Type {
        self.type_at(TypeKind::Con(self.ident(name)))
    }

    fn apply(&self, function: Type, argument: Type) -> Type {
        self.type_at(TypeKind::App(Box::new(function), Box::new(argument)))
    }

    pub(super) fn label(&self, text: &Term) -> Type {
        self.built_in_type(known::type_literal(module::STRING_LITERAL, &text.text()))
    }

    pub(super) fn ty(&self, term: &Term) -> Read<Type> {
        let boxed = |term| self.ty(term).map(Box::new);
        let fixed = |name| Ok(self.built_in_type(name));
        let kind = match term.node() {
            ("ForallT", [binders, context, body]) => {
                let (context, mut body) = (self.context(context)?, self.ty(body)?);
                if !context.is_empty() {
                    body = self.type_at(TypeKind::Qualified(context, Box::new(body)));
                }
                match self.type_binders(binders)? {
                    binders if binders.is_empty() => return Ok(body),
                    binders => TypeKind::Forall(binders, Box::new(body)),
                }
            }
            ("ForallVisT", [binders, body]) => {
                let mut binders = self.type_binders(binders)?;
                binders
                    .iter_mut()
                    .for_each(|it| it.visibility = Visibility::Required);
                TypeKind::Forall(binders, boxed(body)?)
            }
            ("AppT", _) => return self.type_application(term),
            ("AppKindT", [function, kind]) => TypeKind::KindApp(boxed(function)?, boxed(kind)?),
            ("SigT", [inner, kind]) => TypeKind::Annotated(boxed(inner)?, boxed(kind)?),
            ("ParensT", [inner]) => return self.ty(inner),
            ("VarT", [name]) => TypeKind::Var(self.type_binder_name(name)?),
            ("ConT", [name]) => return self.named_type(name, false),
            ("PromotedT", [name]) => return self.named_type(name, true),
            (sort @ ("InfixT" | "PromotedInfixT"), [left, name, right]) => {
                let function = self.apply(self.named_type(name, sort != "InfixT")?, self.ty(left)?);
                return Ok(self.apply(function, self.ty(right)?));
            }
            ("UInfixT" | "PromotedUInfixT", _) => {
                let (mut operands, mut operators) = (Vec::new(), Vec::new());
                self.type_chain(term, &mut operands, &mut operators)?;
                TypeKind::Infix(
                    Box::new(operands.remove(0)),
                    operators.into_iter().zip(operands).collect(),
                )
            }
            ("TupleT", [size]) if width(size)? == 1 => TypeKind::Con(self.solo("Solo")),
            ("PromotedTupleT", [size]) if width(size)? == 1 => {
                TypeKind::Promoted(self.solo("MkSolo"))
            }
            ("TupleT", [size]) => return fixed(known::tuple(Namespace::Type, width(size)?)),
            ("PromotedTupleT", [size]) => {
                return fixed(known::tuple(Namespace::Value, width(size)?));
            }
            ("UnboxedTupleT", [size]) => {
                return fixed(known::unboxed_tuple(Namespace::Type, width(size)?));
            }
            ("UnboxedSumT", [size]) if width(size)? > 1 => {
                return fixed(known::unboxed_sum(width(size)?, None));
            }
            ("ArrowT", _) => return fixed(known::ARROW),
            ("EqualityT", _) => return fixed(known::EQUALITY),
            ("ListT", _) => return fixed(known::LIST),
            ("PromotedNilT", _) => return fixed(known::NIL),
            ("PromotedConsT", _) => return fixed(known::CONS),
            ("StarT", _) => return fixed(known::TYPE),
            ("ConstraintT", _) => return fixed(known::CONSTRAINT),
            ("WildCardT", _) => TypeKind::Wildcard,
            ("LitT", [literal]) => {
                return match literal.node() {
                    ("NumTyLit", [Term::Number(value)]) if *value >= 0.into() => fixed(
                        known::type_literal(module::NUMBER_LITERAL, &value.to_string()),
                    ),
                    ("StrTyLit", [text]) => Ok(self.label(text)),
                    ("CharTyLit", [code]) => fixed(known::type_literal(
                        module::CHAR_LITERAL,
                        &Term::Text(vec![number(code)?]).text(),
                    )),
                    _ => unknown(literal),
                };
            }
            ("ImplicitParamT", [name, ty]) => {
                let class = self.apply(
                    self.built_in_type(known::IMPLICIT_PARAMETER),
                    self.label(name),
                );
                return Ok(self.apply(class, self.ty(ty)?));
            }
            _ => return unknown(term),
        };
        Ok(self.type_at(kind))
    }

    fn named_type(&self, name: &Term, is_promoted: bool) -> Read<Type> {
        let space = name
            .parts()
            .last()
            .and_then(|flavour| flavour.parts().first());
        Ok(self.type_at(
            match is_promoted || space.is_some_and(|it| it.node().0 == "DataName") {
                true => TypeKind::Promoted(self.value(name, true)?),
                false => TypeKind::Con(self.name(Namespace::Type, name)?),
            },
        ))
    }

    fn type_application(&self, term: &Term) -> Read<Type> {
        let (mut head, mut arguments) = (term, Vec::new());
        while let ("AppT", [function, argument]) = head.node() {
            // There are no linear types, so the multiplicity of an arrow says nothing.
            if function.node().0 != "MulArrowT" {
                arguments.push(self.ty(argument)?);
            }
            head = function;
        }
        arguments.reverse();
        let count = arguments.len();
        let kind = match head.node() {
            ("ArrowT" | "MulArrowT", _) if count == 2 => {
                let result = Box::new(arguments.remove(1));
                TypeKind::Fun(Box::new(arguments.remove(0)), result)
            }
            ("TupleT", [size]) if width(size)? == count && count > 1 => TypeKind::Tuple(arguments),
            ("UnboxedTupleT", [size]) if width(size)? == count => TypeKind::UnboxedTuple(arguments),
            _ => {
                return Ok(arguments
                    .into_iter()
                    .fold(self.ty(head)?, |function, it| self.apply(function, it)));
            }
        };
        Ok(self.type_at(kind))
    }

    fn type_chain(
        &self,
        term: &Term,
        operands: &mut Vec<Type>,
        operators: &mut Vec<Type>,
    ) -> Read<()> {
        let (sort @ ("UInfixT" | "PromotedUInfixT"), [left, name, right]) = term.node() else {
            operands.push(self.ty(term)?);
            return Ok(());
        };
        self.type_chain(left, operands, operators)?;
        operators.push(self.named_type(name, sort != "UInfixT")?);
        self.type_chain(right, operands, operators)
    }

    pub(super) fn context(&self, list: &Term) -> Read<Vec<Type>> {
        let predicates = self.several(list, Self::ty)?;
        Ok(predicates
            .into_iter()
            .flat_map(crate::parser::constraints)
            .collect())
    }

    pub(super) fn type_binder(&self, term: &Term) -> Read<TypeBinder> {
        let ("PlainTV" | "KindedTV", [name, flag, kind @ ..]) = term.node() else {
            return unknown(term);
        };
        Ok(TypeBinder {
            name: self.type_binder_name(name)?,
            kind: kind.first().map(|it| self.ty(it)).transpose()?,
            visibility: match flag.node().0 {
                "InferredSpec" => Visibility::Inferred,
                _ => Visibility::Specified,
            },
        })
    }

    pub(super) fn type_binders(&self, list: &Term) -> Read<Vec<TypeBinder>> {
        self.several(list, Self::type_binder)
    }
}
