//! Data types and newtypes, with their constructors and fields.

use crate::checker::Checker;
use crate::interface::{Data, DataConstructor, Entity};
use crate::ty::Type;
use crate::written::Bound;
use lazyvm_core::{Constructor, Declaration, Field, Strictness};
use lazyvm_syntax::ast::{self, ConstructorStyle, Fixity, TypeDecl};
use lazyvm_syntax::{Extension, GlobalName, Name, Symbol, known};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// The declared precedences of a module's operators.
pub type Precedences = FxHashMap<Symbol, u8>;

pub fn precedences(module: &ast::Module) -> Precedences {
    let fixities = module.bindings.fixities.iter();
    fixities
        .map(|declaration| (declaration.name.symbol(), declaration.fixity.precedence))
        .collect()
}

/// The constructors that have each field.
type Holders = FxHashMap<Name, Vec<GlobalName>>;

/// A constructor's signature, with its variables rigid.
struct Signature {
    bound: Bound,
    context: Vec<Type>,
    fields: Vec<Type>,
    result: Type,
}

impl Checker<'_> {
    pub(super) fn declare_data(
        &mut self,
        declaration: &TypeDecl,
        data: &ast::DataDecl,
        precedences: &Precedences,
    ) {
        let name = declaration.name.global();
        let parameters = self.bind_type_binders(&declaration.params);
        let datatype_context = self.convert_context(&data.context);
        let mut selectors: FxHashMap<Name, Type> = FxHashMap::default();
        let mut cores = Vec::new();
        let mut holders: Holders = FxHashMap::default();
        for constructor in &data.constructors {
            for label in constructor.fields.iter().filter_map(|field| field.name) {
                holders
                    .entry(label.name)
                    .or_default()
                    .push(constructor.name.global());
            }
        }
        for (tag, written) in (0..).zip(&data.constructors) {
            let signature = self.constructor_signature(name, &parameters, written);
            self.check_constructor_form(declaration, data, written, &signature);
            self.declare_fields(name, written, &signature, &holders, &mut selectors);
            let Signature {
                bound,
                context,
                fields,
                result,
            } = signature;
            let core = Arc::new(Constructor {
                name: written.name.global(),
                tag,
                family_size: data.constructors.len() as u32,
                dictionaries: context.len() as u32,
                fields: written
                    .fields
                    .iter()
                    .zip(&fields)
                    .map(|(f, ty)| layout(f, ty))
                    .collect(),
                newtype: data.is_newtype,
            });
            let mut relevant = datatype_context.clone();
            relevant.retain(|ty| ty.any_variable(|v| fields.iter().any(|field| field.mentions(v))));
            let precedence = precedences.get(&written.name.symbol()).copied();
            let constructor = DataConstructor {
                core: core.clone(),
                datatype_context: bound.close_all(&relevant),
                ty: bound.forall(&context, &Type::functions(fields.into_iter(), result)),
                style: style(written, precedence.is_some()),
                precedence: precedence.unwrap_or(Fixity::default().precedence),
            };
            self.environment
                .declare(core.name, Entity::Constructor(Rc::new(constructor)));
            cores.push(core);
        }
        let constructors = cores.iter().map(|core| core.name).collect();
        let data = Data {
            kind: self.settled_kind(name.into()),
            constructors,
            newtype: data.is_newtype,
        };
        self.environment.declare(name, Entity::Data(Rc::new(data)));
        self.output.push(Declaration::Data(declaration.span, cores));
    }

    fn constructor_signature(
        &mut self,
        data: GlobalName,
        parameters: &Bound,
        written: &ast::Constructor,
    ) -> Signature {
        let mut bound = if written.result.is_some() {
            Bound::default()
        } else {
            parameters.clone()
        };
        bound.extend(self.bind_type_binders(&written.forall));
        let context = self.convert_context(&written.context);
        let mut fields = Vec::new();
        for field in &written.fields {
            let ty = self.convert(&field.ty);
            self.check_rank(field.ty.span, &ty, false);
            fields.push(ty);
        }
        let result = match &written.result {
            Some(result) => self.convert(result),
            None => Type::Con(data).apps(parameters.variables.clone()),
        };
        Signature {
            bound,
            context,
            fields,
            result,
        }
    }

    fn check_constructor_form(
        &mut self,
        declaration: &TypeDecl,
        data: &ast::DataDecl,
        written: &ast::Constructor,
        Signature {
            bound,
            context,
            result,
            ..
        }: &Signature,
    ) {
        let (name, owner) = (written.name, declaration.name);
        if result.head_name() != Some(owner.global()) {
            let span = written
                .result
                .as_ref()
                .map_or(written.span, |result| result.span);
            return self.error(
                span,
                format!("`{name}` must return a `{owner}`, not `{result}`"),
            );
        }
        self.check_monotype(written.span, result);
        if written.result.is_none()
            && !data
                .result_kind
                .iter()
                .all(|k| self.kind(k).split().0.is_empty())
        {
            return self.error(
                written.span,
                format!("`{name}` would not have a type of kind `Type`"),
            );
        }
        let arguments = result.arguments();
        let plain = context.is_empty()
            && arguments.len() == bound.variables.len()
            && bound
                .variables
                .iter()
                .all(|variable| arguments.contains(variable));
        if plain {
            return;
        }
        if data.is_newtype {
            let message = "a newtype's constructor cannot have existential variables, a context or a refined result";
            self.error(written.span, message.to_owned());
        } else if !self.has(Extension::GADTs) {
            let what = "a constructor with existential variables, a context or a refined result";
            self.require(Extension::ExistentialQuantification, written.span, what);
        }
    }

    /// `selectors` has the type of each field that an earlier constructor declared.
    fn declare_fields(
        &mut self,
        data: GlobalName,
        written: &ast::Constructor,
        Signature {
            bound,
            fields,
            result,
            ..
        }: &Signature,
        holders: &Holders,
        selectors: &mut FxHashMap<Name, Type>,
    ) {
        for (field, ty) in written.fields.iter().zip(fields) {
            let Some(name) = field.name else { continue };
            let selector = Type::function(result.clone(), ty.clone());
            let mut variables = Vec::new();
            selector.each_variable(|variable| variables.push(Type::Var(variable.clone())));
            let canonical = selector.close(&variables);
            match selectors.get(&name.name) {
                Some(earlier) if *earlier == canonical => {}
                Some(_) => {
                    let message =
                        format!("the field `{name}` has another type in an earlier constructor");
                    self.error(name.span, message);
                }
                None => {
                    selectors.insert(name.name, canonical);
                    let escapes = ty.any_variable(|variable| !result.mentions(variable));
                    let selector = (!escapes).then(|| bound.clone().quantify(&[], &selector));
                    self.environment.declare(
                        name.global(),
                        Entity::Field {
                            selector,
                            data,
                            constructors: holders[&name.name].as_slice().into(),
                        },
                    );
                }
            }
        }
    }
}

/// A GADT-style constructor counts as infix if it is a binary operator with a declared fixity.
fn style(written: &ast::Constructor, has_fixity: bool) -> ConstructorStyle {
    let is_binary_operator = written.name.symbol().is_operator() && written.fields.len() == 2;
    match written.style {
        ConstructorStyle::Prefix
            if written.result.is_some() && is_binary_operator && has_fixity =>
        {
            ConstructorStyle::Infix
        }
        style => style,
    }
}

fn layout(field: &ast::Field, ty: &Type) -> Field {
    let strictness = match ty {
        Type::Con(known::INT_HASH | known::WORD_HASH | known::CHAR_HASH) => Strictness::UnboxedInt,
        Type::Con(known::DOUBLE_HASH | known::FLOAT_HASH) => Strictness::UnboxedFloat,
        _ if !field.strict => Strictness::Lazy,
        Type::Con(known::INT | known::WORD | known::CHAR) => Strictness::UnboxedInt,
        Type::Con(known::DOUBLE | known::FLOAT) => Strictness::UnboxedFloat,
        _ => Strictness::Strict,
    };
    Field {
        label: field.name.map(|name| name.symbol()),
        strictness,
    }
}
