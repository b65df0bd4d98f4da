//! Data types and newtypes, with their constructors and fields.

use crate::checker::Checker;
use crate::interface::{Data, DataConstructor, DataInstance, Entity, ParameterNames};
use crate::ty::Type;
use crate::unify::{Fit, fit};
use crate::written::Bound;
use lazyvm_core::{Constructor, Declaration, Field, Strictness};
use lazyvm_syntax::ast::{self, ConstructorStyle, Fixity};
use lazyvm_syntax::{Extension, GlobalName, Name, Span, Symbol, known};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// The declared fixities of a module's operators.
pub type Fixities = FxHashMap<Symbol, Fixity>;

pub fn fixities(module: &ast::Module) -> Fixities {
    let fixities = module.bindings.fixities.iter();
    fixities
        .map(|declaration| (declaration.name.symbol(), declaration.fixity))
        .collect()
}

/// A data type or a data instance, whose kinds are checked.
pub struct DataHead<'d> {
    pub span: Span,
    pub name: GlobalName,
    pub kind: Type,
    pub names: ParameterNames,
    /// Those that it names. A type application of a constructor gives them first.
    pub kind_variables: Bound,
    pub parameters: Bound,
    /// The type, or the family, applied.
    pub result: Type,
    /// Whether the head as written has the kind `Type`.
    pub is_complete: bool,
    pub data: &'d ast::DataDecl,
}

impl DataHead<'_> {
    fn is_instance(&self) -> bool {
        self.result.head_name() != Some(self.name)
    }

    /// What `result` has for each parameter, if it is an instance of the head.
    fn indices(&self, result: &Type) -> Option<Vec<Type>> {
        if !self.is_instance() {
            return (result.head_name() == Some(self.name)).then(|| result.arguments());
        }
        let variables = &self.parameters.variables;
        let mut bindings = vec![None; variables.len()];
        let fits = fit(&self.result.close(variables), result, &mut bindings) == Fit::Exact;
        bindings.into_iter().collect::<Option<_>>().filter(|_| fits)
    }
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
    pub(super) fn declare_data(&mut self, head: &DataHead, fixities: &Fixities) {
        let (name, data) = (head.name, head.data);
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
            let signature = self.constructor_signature(head, written);
            self.check_constructor_form(head, written, &signature);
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
            let fixity = fixities.get(&written.name.symbol()).copied();
            let instance = head.is_instance().then(|| DataInstance {
                head: head.parameters.clone().forall(&[], &head.result),
                indices: bound.close_all(&head.indices(&result).unwrap_or_default()),
            });
            let constructor = DataConstructor {
                core: core.clone(),
                datatype_context: bound.close_all(&relevant),
                ty: bound.forall(&context, &Type::functions(fields.into_iter(), result)),
                style: style(written, fixity.is_some()),
                fixity: fixity.unwrap_or_default(),
                instance,
            };
            if let Some(variable) = first_variable(&Type::Forall(constructor.ty.clone()))
                && self.errors.is_empty()
            {
                self.error(
                    written.span,
                    format!("the left side does not mention `{variable}`"),
                );
            }
            self.environment
                .declare(core.name, Entity::Constructor(Rc::new(constructor)));
            cores.push(core);
        }
        let constructors = cores.iter().map(|core| core.name).collect();
        let data = Data {
            kind: head.kind.clone(),
            parameters: head.names.clone(),
            roles: Vec::new(),
            is_family: false,
            class_positions: None,
            constructors,
            newtype: data.is_newtype,
        };
        self.environment.declare(name, Entity::Data(Rc::new(data)));
        self.output.push(Declaration::Data(head.span, cores));
    }

    /// This needs the instances of families.
    pub(super) fn check_constructor_types(&mut self, data: &ast::DataDecl) {
        for written in &data.constructors {
            if let Some(Entity::Constructor(it)) = self.entity(written.name.global())
                && it.ty.body.has_own_call()
            {
                self.check_unambiguous(written.span, &Type::Forall(it.ty.clone()));
            }
        }
    }

    fn constructor_signature(&mut self, head: &DataHead, written: &ast::Constructor) -> Signature {
        let mut bound = Bound::default();
        if written.result.is_none() {
            let is_in_kind = |it: &Type| head.parameters.projection_of(it).is_some();
            bound.extend(head.kind_variables.clone().partition(is_in_kind).0);
            bound.extend(head.parameters.clone());
        }
        bound.extend(self.bound_by(&written.forall));
        self.kinds.enclose(&bound);
        let context = self.convert_context(&written.context);
        let mut fields = Vec::new();
        for field in &written.fields {
            let ty = self.convert(&field.ty);
            self.check_rank(field.ty.span, &ty, false);
            fields.push(ty);
        }
        let result = match &written.result {
            Some(result) => self.convert(result),
            None => head.result.clone(),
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
        head: &DataHead,
        written: &ast::Constructor,
        Signature {
            bound,
            context,
            result,
            ..
        }: &Signature,
    ) {
        let (name, data) = (written.name, head.data);
        let Some(arguments) = head.indices(result) else {
            let owner = if head.is_instance() {
                head.result.clone()
            } else {
                head.result.head()
            };
            let span = written
                .result
                .as_ref()
                .map_or(written.span, |result| result.span);
            return self.error(
                span,
                format!("`{name}` must return a `{owner}`, not `{result}`"),
            );
        };
        self.check_monotype(written.span, result);
        if written.result.is_none() && !head.is_complete {
            return self.error(
                written.span,
                format!("`{name}` would not have a type of kind `Type`"),
            );
        }
        let is_kind = |it: &Type| !arguments.contains(it) && bound.projection_of(it).is_some();
        let variables = Vec::from_iter(bound.variables.iter().filter(|it| !is_kind(it)));
        let plain = context.is_empty()
            && arguments.len() == variables.len()
            && variables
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

fn first_variable(ty: &Type) -> Option<Symbol> {
    let mut name = None;
    ty.each_variable(|variable| _ = name.get_or_insert(variable.name));
    name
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

/// Whether it is one of GHC's unlifted types, such as `ByteArray#`.
pub(crate) fn is_primitive(name: GlobalName) -> bool {
    name.module == known::INT_HASH.module && name.name.as_str().ends_with('#')
}

fn layout(field: &ast::Field, ty: &Type) -> Field {
    let strictness = match ty {
        Type::Con(known::INT_HASH | known::WORD_HASH | known::CHAR_HASH) => Strictness::UnboxedInt,
        Type::Con(known::DOUBLE_HASH | known::FLOAT_HASH) => Strictness::UnboxedFloat,
        _ if ty.head_name().is_some_and(is_primitive) => Strictness::Strict,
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
