//! Unifies rows, by cases 4 to 7 of the algorithm in the paper's appendix. See Note [Rows].
//!
//! Note [Unifying rows]
//! The paper walks the fields, keeps the set `L` of labels that it has seen, and extracts a label
//! that one side lacks from that side's variable. At the end it expands both variables for all of
//! `L` before it joins them, so that the fields which `L` hides may differ. We take the same steps
//! in another order. `L` is known from the start, so the variables come first and are expanded in
//! one go. What is left is a pair of fields for each label.
//!
//! Of two variables, only one needs to be expanded for the labels that its own side hides: the
//! other may keep those fields inside, where nothing else sees them. That gives an equivalent
//! type, and the row of a long-lived variable does not grow with each use.

use super::report::FieldMismatch;
use super::row::{
    Row, as_hole, is_nothing, pattern_of, prefixed, present, present_type, with_pattern,
};
use crate::checker::Checker;
use crate::limit::Walk;
use crate::ty::{Rigidity, Type, Variable};
use crate::unify::{Fit, Mismatch};
use lazyvm_syntax::{Symbol, known};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The variable that a row ends in, if it is flexible.
fn open_end(row: &Row) -> Option<Rc<Variable>> {
    row.rest.variable().filter(|it| it.is_flexible())
}

fn labels_of(left: &Row, right: &Row) -> Vec<Symbol> {
    let mut labels = Vec::from_iter(left.labels().chain(right.labels()));
    labels.sort();
    labels.dedup();
    labels
}

impl Checker<'_> {
    pub fn fresh_row(&mut self) -> Type {
        self.records.in_use = true;
        self.new_variable(known::sym::ROW_VARIABLE, Rigidity::Flexible)
    }

    /// See Note [Unifying rows].
    pub fn unify_rows(
        &mut self,
        actual: &Type,
        expected: &Type,
        walk: &mut Walk,
    ) -> Result<(), Mismatch> {
        self.records.in_use = true;
        // A variable alone can usually stand for the other row as it is.
        for (side, other) in [(actual, expected), (expected, actual)] {
            if let Some(variable) = side.variable().filter(|it| it.is_flexible())
                && self.assign(&variable, other).is_ok()
            {
                return Ok(());
            }
        }
        let (left, right) = (Row::of(actual), Row::of(expected));
        if self.absorb(&left, &right) {
            return self.unify_fields([actual, expected], [&left, &right], left.labels(), walk);
        }
        if self.absorb(&right, &left) {
            return self.unify_fields([actual, expected], [&left, &right], right.labels(), walk);
        }
        let labels = labels_of(&left, &right);
        let ends = self.unify_ends(&left, &right, &labels);
        if ends.is_err() && (open_end(&left).is_some() || open_end(&right).is_some()) {
            return ends;
        }
        let rows = [&Row::of(actual), &Row::of(expected)];
        let fields = self.unify_fields([actual, expected], rows, labels.into_iter(), walk);
        fields.and(ends)
    }

    /// The commonest case, with no new variable for each field: `part` asks for some of the fields
    /// of `whole`, and its own end can take the others. Says whether that was done.
    fn absorb(&mut self, part: &Row, whole: &Row) -> bool {
        let is_inner = |it: &Rc<Variable>| {
            open_end(whole).is_none_or(|end| (end.level.get(), end.id) < (it.level.get(), it.id))
        };
        let Some(variable) = open_end(part).filter(is_inner) else {
            return false;
        };
        if part.pattern.is_some() || part.labels().any(|label| whole.listed(label).is_none()) {
            return false;
        }
        let mut fields = whole.fields.clone();
        for (label, field) in &mut fields {
            if part.listed(*label).is_some() {
                *field = self.fresh_field();
            }
        }
        let others = prefixed(fields.into_iter(), whole.tail());
        self.assign_as_it_is(&variable, &others).is_ok()
    }

    fn fresh_field(&mut self) -> Type {
        self.new_variable(known::sym::FIELD_VARIABLE, Rigidity::Flexible)
    }

    /// The rows are the normal forms of the types.
    fn unify_fields(
        &mut self,
        [actual, expected]: [&Type; 2],
        [left, right]: [&Row; 2],
        labels: impl Iterator<Item = Symbol>,
        walk: &mut Walk,
    ) -> Result<(), Mismatch> {
        // Such a variable could not be solved, and the report finds out why.
        let was_left_over = |field: &Type| {
            (field.variable()).is_some_and(|it| it.rigidity.get() == Rigidity::Generalised)
        };
        let mut result = Ok(());
        let mut worst: Option<FieldMismatch> = None;
        for label in labels {
            let (ours, theirs) = (left.field(label), right.field(label));
            if let (Some(ours), Some(theirs)) = (present_type(&ours), present_type(&theirs)) {
                result = result.and(self.unify_parts(&ours, &theirs, walk));
                continue;
            }
            match self.unify_parts(&ours, &theirs, walk) {
                Err(Mismatch::Clash { .. }) if !was_left_over(&ours) && !was_left_over(&theirs) => {
                    let found = FieldMismatch::new(label, actual, expected, &ours, &theirs);
                    if worst.as_ref().is_none_or(|it| found.is_plainer_than(it)) {
                        worst = Some(found);
                    }
                }
                other => result = result.and(other),
            }
        }
        worst.map_or(result, |it| Err(Mismatch::Field(Box::new(it))))
    }

    /// Makes the rows agree on all labels but `labels`, and gives both a field for each of those.
    fn unify_ends(&mut self, left: &Row, right: &Row, labels: &[Symbol]) -> Result<(), Mismatch> {
        let clash = || Mismatch::Clash {
            actual: left.tail(),
            expected: right.tail(),
        };
        let unlisted = |rows: &[&Row]| {
            let is_unlisted = |label: &Symbol| rows.iter().any(|row| row.listed(*label).is_none());
            Vec::from_iter(labels.iter().copied().filter(is_unlisted))
        };
        let ends = [left, right].map(open_end);
        // A step that succeeds at each attempt would look like progress to the solver.
        let mut flexible = ends.iter().flatten();
        if let Some(outer) = flexible.find(|it| it.level.get() < self.touchable_level) {
            return Err(Mismatch::Untouchable(Type::Var(outer.clone())));
        }
        let pattern = self.common_pattern(left, right).ok_or_else(clash)?;
        let (kept, replaced) = match &ends {
            [None, None] => {
                return (left.tail() == right.tail())
                    .then_some(())
                    .ok_or_else(clash);
            }
            [Some(a), Some(b)] if a.id == b.id => {
                return self.expand(left, &unlisted(&[left, right]), None).map(drop);
            }
            [Some(a), Some(b)] if (a.level.get(), a.id) < (b.level.get(), b.id) => (left, right),
            [None, Some(_)] => (left, right),
            _ => (right, left),
        };
        let end = match open_end(kept) {
            Some(_) if pattern == kept.pattern => self.expand(kept, &unlisted(&[kept]), None)?,
            Some(_) => {
                let end = with_pattern(pattern, self.fresh_row());
                self.expand(kept, labels, Some(end))?
            }
            None if pattern == kept.pattern => kept.tail(),
            None => return Err(clash()),
        };
        self.expand(replaced, labels, Some(end)).map(drop)
    }

    /// Gives the flexible end of `row` a new field for each label, and then `end` or else a
    /// variable like itself. Yields what follows the fields.
    fn expand(
        &mut self,
        row: &Row,
        labels: &[Symbol],
        end: Option<Type>,
    ) -> Result<Type, Mismatch> {
        let variable = open_end(row).expect("only a flexible end is expanded");
        let end = match end {
            Some(end) => end,
            None if labels.is_empty() => return Ok(row.tail()),
            None => with_pattern(row.pattern.clone(), self.fresh_row()),
        };
        let fields = labels.iter().map(|&label| {
            let field = match &row.pattern {
                Some(pattern) => present(self.fill_holes(pattern, &mut FxHashMap::default())),
                None => self.fresh_field(),
            };
            (label, field)
        });
        let solution = prefixed(Vec::from_iter(fields).into_iter(), end.clone());
        self.assign(&variable, &solution).map(|()| end)
    }

    /// The paper's `Extract`: the field of `label`, for which a flexible end is expanded.
    pub fn extract(&mut self, row: &Type, label: Symbol) -> Option<Type> {
        let mut found = None;
        let end = Row::walk(row, |other, field| {
            found = (other == label).then(|| field.clone());
            found.is_none()
        });
        match (found, open_end(&end)) {
            (Some(field), _) => Some(field),
            (None, None) => Some(end.field(label)),
            (None, Some(_)) => {
                self.expand(&end, &[label], None).ok()?;
                self.extract(&end.rest, label)
            }
        }
    }

    /// The most general pattern that is an instance of those of both ends, if there is one.
    fn common_pattern(&mut self, left: &Row, right: &Row) -> Option<Option<Type>> {
        let (Some(a), Some(b)) = (&left.pattern, &right.pattern) else {
            return Some(left.pattern.clone().or(right.pattern.clone()));
        };
        let progress = self.oldest_solved;
        let [a, b] = [a, b].map(|it| self.fill_holes(it, &mut FxHashMap::default()));
        let result = self.try_unify(&a, &b);
        self.oldest_solved = progress;
        result.ok().map(|()| Some(pattern_of(&a)))
    }

    fn fill_holes(&mut self, pattern: &Type, holes: &mut FxHashMap<Symbol, Type>) -> Type {
        match pattern {
            Type::App(app) => (self.fill_holes(&app.0, holes)).app(self.fill_holes(&app.1, holes)),
            _ => match as_hole(pattern) {
                Some(hole) => (holes.entry(hole).or_insert_with(|| self.fresh_type())).clone(),
                None => pattern.clone(),
            },
        }
    }

    /// What follows from two rows being equal, as far as it can be said without new variables.
    pub fn assume_rows(&mut self, left: &Type, right: &Type) {
        let (left, right) = (Row::of(left), Row::of(right));
        for (label, field) in &left.fields {
            if let Some(other) = right.listed(*label) {
                self.assume_equal(field, other);
            }
        }
    }
}

/// Matches a row with the row in an instance head or a given constraint. The pattern's variable
/// stands for the fields that the pattern does not name.
pub fn fit_rows(pattern: &Type, ty: &Type, mut fit: impl FnMut(&Type, &Type) -> Fit) -> Fit {
    let (pattern, mut row) = (Row::of(pattern), Row::of(ty));
    let is_unknown = open_end(&row).is_some();
    let mut worst = Fit::Exact;
    for (label, field) in &pattern.fields {
        worst = worst.max(match row.listed(*label) {
            None if is_unknown => Fit::Later,
            _ => fit(field, &row.field(*label)),
        });
    }
    row.fields.retain(|it| pattern.listed(it.0).is_none());
    if is_nothing(&pattern.rest) {
        for (label, field) in std::mem::take(&mut row.fields) {
            worst = worst.max(fit(&pattern.field(label), &field));
        }
    }
    worst.max(match &pattern.rest {
        _ if pattern.pattern != row.pattern && pattern.pattern.is_some() => Fit::Never,
        Type::Bound { .. } => fit(&pattern.rest, &row.into_type()),
        _ if row.fields.is_empty() && pattern.pattern == row.pattern => {
            fit(&pattern.rest, &row.rest)
        }
        _ if is_unknown || open_end(&pattern).is_some() => Fit::Later,
        _ => Fit::Never,
    })
}
