//! `InferPolyRec`: a recursive group with no signatures may be used at several types inside itself.
//!
//! `attempts` chooses the groups that need it, `rounds` iterates one to its fixed point, `member`
//! infers one binding in a round, and `lineage` recognises the groups that are refused. This file
//! has what they share, and the places where the rest of the checker meets them.

mod attempts;
mod lineage;
mod member;
mod refusal;
mod rounds;

pub use attempts::check_as_needed;

use crate::checker::Checker;
use crate::term::Signatures;
use crate::ty::Type;
use lazyvm_core::Binding;
use lazyvm_syntax::{Diagnostic, Name, Span, ast};
use member::{Assumption, Use};
use rustc_hash::{FxHashMap, FxHashSet};

/// A recursive group without signatures, known by its first variable in every attempt.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct GroupId(Name);

/// The groups that are polymorphic inside themselves.
#[derive(Default)]
enum Choice {
    #[default]
    None,
    Only(FxHashSet<GroupId>),
    All,
}

/// The state of one attempt to check a module.
#[derive(Default)]
pub struct Recursion {
    choice: Choice,
    survey: Survey,
    /// What is assumed of the variables of the groups that are being iterated.
    assumptions: FxHashMap<Name, Assumption>,
    /// For each of those groups, outermost first, its uses in the binding that is being inferred.
    uses: Vec<Vec<Use>>,
    /// The variables bound inside those bindings, which the next round must bind afresh.
    bound: Vec<Name>,
    /// How each group's last visit ended. See Note [Nested groups].
    visits: FxHashMap<GroupId, rounds::Visit>,
    /// Whether an inner group has stopped short of its fixed point.
    is_unsettled: bool,
    /// The type variables and parts of types that the outermost group may still make.
    fuel: usize,
}

/// What an attempt finds out about the recursive groups.
#[derive(Default)]
pub struct Survey {
    /// Where their bindings are, each before those inside it.
    places: Vec<(Span, GroupId)>,
    /// Their types, without contexts and with `()` for each variable from outside.
    shapes: FxHashMap<GroupId, Vec<Type>>,
    /// For each group that reached a fixed point, what to tell a module without the extension.
    advice: FxHashMap<GroupId, refusal::Advice>,
    /// By the start of its error, each group that was refused for an infinite type.
    infinite: FxHashMap<u32, GroupId>,
    /// Whether a limit cut the attempt short.
    gave_up: bool,
}

impl Recursion {
    pub fn is_iterating(&self) -> bool {
        !self.uses.is_empty()
    }

    pub fn note_bound(&mut self, name: Name) {
        if self.is_iterating() {
            self.bound.push(name);
        }
    }

    /// Adds to the error of Note [Giving up].
    pub fn explain_limit(&mut self, error: &mut Diagnostic) {
        self.survey.gave_up = true;
        if self.is_iterating() {
            let note = "write a type signature for the recursive definition around it";
            error.notes.push(note.to_owned());
        }
    }

    pub fn take_survey(&mut self) -> Survey {
        std::mem::take(&mut self.survey)
    }
}

impl Checker<'_> {
    /// Infers bindings that use each other and have no signatures.
    pub fn infer_recursive(
        &mut self,
        bindings: &[&ast::Binding],
        signatures: &Signatures,
    ) -> Vec<Binding> {
        let mut first = None;
        for binding in bindings {
            self.each_binder(binding, &mut |name| _ = first.get_or_insert(name.name));
        }
        let Some(id) = first.map(GroupId) else {
            return self.infer_bindings(bindings, true, signatures);
        };
        let is_chosen = match &self.recursion.choice {
            Choice::None => {
                let places = bindings.iter().map(|binding| (binding.span, id));
                self.recursion.survey.places.extend(places);
                return self.infer_bindings(bindings, true, signatures);
            }
            Choice::Only(chosen) => chosen.contains(&id),
            // Rounds would take an overloaded pattern's dictionaries away.
            Choice::All => bindings.iter().all(|binding| {
                !matches!(binding.kind, ast::BindingKind::Pattern { .. })
                    || self.is_restricted(binding, signatures)
            }),
        };
        let checked = match is_chosen {
            true => self.infer_by_rounds(id, bindings, signatures),
            false => Some(self.infer_bindings(bindings, true, signatures)),
        };
        checked
            .inspect(|_| self.record_shapes(id, bindings))
            .unwrap_or_default()
    }

    fn record_shapes(&mut self, id: GroupId, bindings: &[&ast::Binding]) {
        let mut shapes = Vec::new();
        for binding in bindings {
            self.each_binder(binding, &mut |name| {
                let body = match &self.values[&name.name].ty {
                    Type::Forall(forall) => &forall.body,
                    ty => ty,
                };
                shapes.push(body.replace_variables(|_, _| Some(Type::tuple(Vec::new()))));
            });
        }
        self.recursion.survey.shapes.insert(id, shapes);
    }
}
