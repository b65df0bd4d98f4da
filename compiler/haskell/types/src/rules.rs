//! Decides whether a rewrite rule can be applied without types. See Note [Rewrite rules].

use crate::Type;
use rustc_hash::FxHashMap;

/// Whether `rule` is the type `left`, but for variables that it fixes to plain constructors and whose
/// dictionaries show that.
pub fn holds_of_all_calls(left: &Type, rule: &Type) -> bool {
    let (context, left) = parts(left);
    let mut values = FxHashMap::default();
    let is_shown = |variable: u32| {
        let is_argument = |mut predicate: &Type| {
            while let Type::App(application) = predicate {
                if matches!(application.1, Type::Bound { index, .. } if index == variable) {
                    return true;
                }
                predicate = &application.0;
            }
            false
        };
        context.iter().any(is_argument)
    };
    instantiates(left, parts(rule).1, &mut values)
        && values.iter().all(|(&variable, value)| match value {
            Type::Bound { index, .. } => {
                let is_same =
                    |it: &&&Type| matches!(it, Type::Bound { index: other, .. } if other == index);
                values.values().filter(is_same).count() == 1
            }
            _ => matches!(value, Type::Con(_)) && is_shown(variable),
        })
}

fn parts(ty: &Type) -> (&[Type], &Type) {
    match ty {
        Type::Forall(forall) => (&forall.context, &forall.body),
        _ => (&[], ty),
    }
}

/// The second type is known to be an instance of the first, so one place shows each variable's value.
fn instantiates<'t>(general: &Type, ty: &'t Type, values: &mut FxHashMap<u32, &'t Type>) -> bool {
    let mut pending = vec![(general, ty)];
    while let Some(pair) = pending.pop() {
        match pair {
            (Type::Bound { index, .. }, value) => _ = values.insert(*index, value),
            (Type::App(a), Type::App(b)) => pending.extend([(&a.0, &b.0), (&a.1, &b.1)]),
            (Type::Call(a), Type::Call(b)) if a.family == b.family => {
                pending.extend(a.arguments.iter().zip(&b.arguments))
            }
            (Type::Arrow, Type::Arrow)
            | (Type::Star, Type::Star)
            | (Type::Con(_), Type::Con(_)) => {}
            _ => return false,
        }
    }
    true
}
