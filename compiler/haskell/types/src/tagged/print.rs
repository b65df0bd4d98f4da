//! Rows as a programmer writes them.

use super::row::{Row, as_projection, is_nothing, is_row, present_type, row_of};
use crate::print::{MAX_CHARS, Position, Printer};
use crate::ty::{Forall, Type};
use lazyvm_syntax::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

/// What the rows of a signature make of its variables, each given by its position.
#[derive(Default)]
pub struct Quantified {
    /// Those that rows end in.
    pub rows: FxHashSet<u32>,
    /// The field variables that say nothing. `Rec (a :: ?f | r)` is just `Rec r`, if `f` occurs
    /// only so and every other use of `r` hides `a`. The paper calls that expansion equivalence.
    idle: FxHashSet<u32>,
}

fn position(ty: &Type) -> Option<u32> {
    match ty {
        Type::Bound { index, .. } => Some(*index),
        _ => None,
    }
}

impl Quantified {
    pub fn of(forall: &Forall) -> Quantified {
        let mut result = Quantified::default();
        let mut pending = Vec::from_iter(forall.context.iter().chain([&forall.body]).cloned());
        if pending.iter().any(Type::has_forall) {
            return result;
        }
        let mut uses = vec![0; forall.binders.len()];
        // By a row variable and a label, the fields in front of it.
        let mut fields: FxHashMap<(u32, Symbol), Vec<Option<u32>>> = FxHashMap::default();
        while let Some(ty) = pending.pop() {
            result.rows.extend(row_of(&ty).as_ref().and_then(position));
            match &ty {
                _ if is_row(&ty) => {
                    let row = Row::of(&ty);
                    for (label, field) in &row.fields {
                        if let (Some(rest), None) = (position(&row.rest), &row.pattern) {
                            let before = fields.entry((rest, *label)).or_default();
                            before.push(position(field));
                        }
                    }
                    result.rows.extend(position(&row.rest));
                    pending.extend(row.fields.into_iter().map(|it| it.1).chain([row.rest]));
                }
                Type::App(app) => pending.extend([app.0.clone(), app.1.clone()]),
                Type::Bound { depth: 0, index } => uses[*index as usize] += 1,
                Type::Bound { .. } => return Quantified::default(),
                _ => {}
            }
        }
        for ((rest, _), fields) in fields {
            let variables = Vec::from_iter(fields.iter().flatten().copied());
            if let Some(&first) = variables.first()
                && variables.iter().all(|&other| other == first)
                && variables.len() == uses[first as usize]
                && fields.len() == uses[rest as usize]
            {
                result.idle.insert(first);
            }
        }
        result
    }

    pub fn is_idle(&self, index: u32) -> bool {
        self.idle.contains(&index)
    }
}

impl Printer {
    pub fn write_row(&mut self, ty: &Type) {
        let mut row = Row::of(ty);
        let is_idle = |field: &Type| position(field).is_some_and(|it| self.quantified.is_idle(it));
        row.fields.retain(|(_, field)| !is_idle(field));
        if row.fields.is_empty() && row.pattern.is_none() {
            return self.write(&row.rest, Position::Argument);
        }
        self.out.push('(');
        for (index, (label, field)) in row.fields.iter().enumerate() {
            if self.out.len() > MAX_CHARS {
                return;
            }
            self.out.push_str(if index > 0 { ", " } else { "" });
            self.out.push_str(&format!("{label} :: "));
            self.write_field(field);
        }
        if !row.is_closed() {
            self.out
                .push_str(if row.fields.is_empty() { "| " } else { " | " });
            self.write(&row.rest, Position::Top);
        }
        if let Some(pattern) = &row.pattern {
            self.out.push_str(" of ");
            self.write(pattern, Position::Top);
        }
        self.out.push(')');
    }

    fn write_field(&mut self, field: &Type) {
        if let Some(ty) = present_type(field) {
            self.write(&ty, Position::Top);
        } else if is_nothing(field) {
            self.out.push('-');
        } else if let Some((label, row)) = as_projection(field) {
            self.out.push_str(&format!("?(#{label} "));
            self.write(&row, Position::Argument);
            self.out.push(')');
        } else {
            self.out.push('?');
            self.write(field, Position::Argument);
        }
    }
}
