//! Writes declarations back as Haskell, for a person who asks about a name.

use crate::environment::{built_in, methods_name};
use crate::interface::{Class, Data, DataConstructor, Entity, Imports, Instance, ParameterNames};
use crate::kind::split_kind;
use crate::print::Printer;
use crate::ty::{Forall, Type, TypeBinder};
use lazyvm_core::{Constructor, Strictness};
use lazyvm_syntax::ast::Visibility;
use lazyvm_syntax::{GlobalName, Symbol, known};
use std::rc::Rc;
use std::sync::Arc;

pub fn prefix_name(name: Symbol) -> String {
    match name.is_operator() {
        true => format!("({name})"),
        false => name.to_string(),
    }
}

pub fn declared_type(name: GlobalName, imports: &dyn Imports) -> Option<Type> {
    match entity(name, imports)? {
        Entity::Variable(ty) | Entity::Method { ty, .. } => Some(ty),
        Entity::Constructor(constructor) => Some(Type::Forall(constructor.ty.clone())),
        _ => None,
    }
}

pub fn declared_kind(name: GlobalName, imports: &dyn Imports) -> Option<Type> {
    match entity(name, imports)? {
        Entity::Data(data) => Some(data.kind.clone()),
        Entity::Synonym(synonym) => Some(synonym.kind.clone()),
        Entity::Class(class) => Some(class.kind.clone()),
        Entity::Family(family) => Some(family.kind.clone()),
        _ => None,
    }
}

/// One line: a value with its type, or a type or a class with its kind.
pub fn summary(name: GlobalName, imports: &dyn Imports) -> Option<String> {
    match declared_kind(name, imports) {
        Some(kind) => Some(format!(
            "type {} :: {}",
            prefix_name(name.name),
            kind.signature()
        )),
        None => declaration(name, imports).into_iter().next(),
    }
}

/// The constructors of a value of type `ty`, each with the types of its fields. In place of a type
/// that a constructor hides there is one without constructors.
pub fn constructors(ty: &Type, imports: &dyn Imports) -> Vec<(Arc<Constructor>, Vec<Type>)> {
    let Some(Entity::Data(data)) = ty.head_name().and_then(|name| entity(name, imports)) else {
        return Vec::new();
    };
    let at_type = |&name: &GlobalName| {
        let Entity::Constructor(constructor) = entity(name, imports)? else {
            return None;
        };
        let (bindings, _) = constructor.match_result(&ty.arguments());
        let variables = bindings.into_iter().map(|ty| ty.unwrap_or(Type::Star));
        let (fields, _) = constructor.signature(&Vec::from_iter(variables));
        Some((constructor.core.clone(), fields))
    };
    data.constructors.iter().filter_map(at_type).collect()
}

/// The declaration of `name`, or of the type or class that it is part of, in lines.
pub fn declaration(name: GlobalName, imports: &dyn Imports) -> Vec<String> {
    let typed = |ty: &Type| {
        vec![format!(
            "{} :: {}",
            prefix_name(name.name),
            Printer::signature(ty)
        )]
    };
    match entity(name, imports) {
        Some(Entity::Variable(ty)) => typed(&ty),
        Some(Entity::Method { ty, class }) => {
            [typed(&ty), vec![part_of("a method of", class)]].concat()
        }
        Some(Entity::Field { selector, data, .. }) => [
            selector.as_ref().map_or(Vec::new(), typed),
            vec![part_of("a field of", data)],
        ]
        .concat(),
        Some(Entity::Constructor(constructor)) => {
            let data = constructor.result().head_name();
            let mut lines = typed(&Type::Forall(constructor.ty.clone()));
            lines.extend(data.map(|data| part_of("a constructor of", data)));
            lines
        }
        Some(Entity::PatternSynonym(synonym)) => {
            vec![format!(
                "pattern {}",
                typed(&synonym.builder_type()).concat()
            )]
        }
        Some(Entity::Synonym(synonym)) => {
            let (mut printer, head) = applied(name, &synonym.parameters, synonym.arity as usize);
            vec![format!("type {head} = {}", printer.show(&synonym.body))]
        }
        Some(Entity::Family(family)) => {
            let (_, head) = applied(name, &family.parameters, family.arity as usize);
            let ending = if family.equations.is_some() {
                " where"
            } else {
                ""
            };
            let equations = family
                .equations
                .iter()
                .flatten()
                .map(|it| format!("  {}", equation(it)));
            [format!("type family {head}{ending}")]
                .into_iter()
                .chain(equations)
                .collect()
        }
        Some(Entity::Data(data)) if data.is_family => {
            vec![format!(
                "data family {}",
                applied(name, &data.parameters, split_kind(&data.kind).0.len()).1
            )]
        }
        Some(Entity::Data(data)) => vec![data_declaration(name, &data, imports)],
        Some(Entity::Class(class)) => class_declaration(name, &class, imports),
        Some(Entity::Methods(_) | Entity::Sufficient(_)) | None => Vec::new(),
    }
}

/// The heading of an instance, if it is of this class or of this type, and all else in it `is_known`.
pub fn instance_heading(
    instance: &Instance,
    name: GlobalName,
    is_known: &dyn Fn(GlobalName) -> bool,
) -> Option<String> {
    let parts = [vec![instance.head.clone()], instance.head.arguments()].concat();
    let heads = Vec::from_iter(parts.iter().filter_map(Type::head_name));
    let is_shown =
        |&head: &GlobalName| head == name || head.module == known::module::PRIM || is_known(head);
    (heads.contains(&name) && heads.iter().all(is_shown)).then(|| {
        if let Some(value) = &instance.value {
            let is_data = value
                .head_name()
                .is_some_and(|it| it.name.as_str().starts_with('$'));
            return match is_data {
                true => format!(
                    "data instance {}",
                    Printer::under(&instance.binders).show(&instance.head)
                ),
                false => format!("type instance {}", equation(instance)),
            };
        }
        let ty = Type::Forall(Rc::new(Forall {
            binders: instance.binders.clone(),
            context: instance.context.clone(),
            body: instance.head.clone(),
        }));
        format!("instance {}", Printer::signature(&ty))
    })
}

fn equation(equation: &Instance) -> String {
    let mut printer = Printer::under(&equation.binders);
    let sides = [&equation.head].into_iter().chain(&equation.value);
    Vec::from_iter(sides.map(|side| printer.show(side))).join(" = ")
}

pub(crate) fn entity(name: GlobalName, imports: &dyn Imports) -> Option<Entity> {
    match name.module {
        known::module::PRIM => built_in(name),
        _ => imports.entity(name),
    }
}

fn part_of(role: &str, whole: GlobalName) -> String {
    format!("  -- {role} {}", prefix_name(whole.name))
}

/// A printer for what is under the parameters of a type or class, and that with its parameters.
fn applied(name: GlobalName, written: &ParameterNames, count: usize) -> (Printer, String) {
    let named = |text| TypeBinder::plain(Symbol::intern(text), Visibility::Specified);
    let mut binders = Vec::from_iter(written.iter().map(named));
    let unnamed = TypeBinder::plain(known::sym::ELEMENT, Visibility::Inferred);
    binders.resize(count, unnamed);
    let mut printer = Printer::under(&binders);
    let head = printer.show(&Type::con(name).apps((0..count).map(Type::bound)));
    (printer, head)
}

fn data_declaration(name: GlobalName, data: &Data, imports: &dyn Imports) -> String {
    let count = split_kind(&data.kind).0.len();
    let (mut printer, head) = applied(name, &data.parameters, count);
    let mut text = format!("{} {head}", if data.newtype { "newtype" } else { "data" });
    let constructors =
        Vec::from_iter(
            data.constructors
                .iter()
                .filter_map(|&name| match entity(name, imports)? {
                    Entity::Constructor(constructor) => Some(constructor),
                    _ => None,
                }),
        );
    let parameters = Vec::from_iter((0..count).map(Type::bound));
    let plain = constructors
        .iter()
        .map(|it| plain_constructor(it, &parameters, &mut printer));
    match plain.collect::<Option<Vec<_>>>() {
        Some(plain) if plain.is_empty() => {}
        Some(plain) => text += &format!(" = {}", plain.join(" | ")),
        None => {
            text += " where";
            for constructor in constructors {
                let ty = Printer::signature(&Type::Forall(constructor.ty.clone()));
                text += &format!("\n  {} :: {ty}", prefix_name(constructor.core.name.name));
            }
        }
    }
    text
}

/// None if Haskell 2010 cannot declare it.
fn plain_constructor(
    constructor: &DataConstructor,
    parameters: &[Type],
    printer: &mut Printer,
) -> Option<String> {
    let types = constructor.plain_fields(parameters)?;
    let (name, fields) = (
        prefix_name(constructor.core.name.name),
        &constructor.core.fields,
    );
    let shown = Vec::from_iter(fields.iter().zip(&types).map(|(field, ty)| {
        let ty = match (field.strictness, field.label) {
            (Strictness::Lazy, Some(_)) => printer.show(ty),
            (Strictness::Lazy, None) => printer.show_argument(ty),
            _ => format!("!{}", printer.show_argument(ty)),
        };
        field.label.map_or(ty.clone(), |label| {
            format!("{} :: {ty}", prefix_name(label))
        })
    }));
    Some(match fields.first().map(|field| field.label) {
        None => name,
        Some(None) => format!("{name} {}", shown.join(" ")),
        Some(Some(_)) => format!("{name} {{{}}}", shown.join(", ")),
    })
}

fn class_declaration(name: GlobalName, class: &Class, imports: &dyn Imports) -> Vec<String> {
    let (mut printer, head) = applied(name, &class.parameters, class.arity as usize);
    let context = Vec::from_iter(class.superclasses.iter().map(|ty| printer.show(ty)));
    let mut lines = vec![match &context[..] {
        [] => format!("class {head}"),
        [one] => format!("class {one} => {head}"),
        _ => format!("class ({}) => {head}", context.join(", ")),
    }];
    if let Some(Entity::Methods(methods)) = imports.entity(methods_name(name))
        && !methods.is_empty()
    {
        lines[0] += " where";
        for method in methods.iter() {
            let ty = printer.show_signature(&method.ty);
            lines.push(format!("  {} :: {ty}", prefix_name(method.name.name)));
        }
    }
    lines
}
