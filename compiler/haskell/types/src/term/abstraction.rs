//! Gives an inferred group its dictionary parameters, and takes them away again if it can.
//!
//! Note [Abstracting a group]
//! The bindings of a group are monomorphic in each other, so they take their dictionaries
//! together, and no recursive call passes them again or rebuilds a shared value:
//!
//! ```text
//! f = \d -> letrec f' = ... f' ... in f'
//!
//! group = \d -> letrec f' = ...; g' = ... in (f', g')
//! f = \d -> case group d of (f', _) -> f'
//! ```
//!
//! A larger group is a balanced tree of pairs, so that no selection names all its members.
//!
//! Note [Groups used at one type]
//! Most helpers without a signature are overloaded only by accident: every use passes the same
//! dictionaries. If no other module can use a group, and those dictionaries are in scope where it
//! is defined, it drops its parameters and refers to them directly. That is known only once the
//! module is solved, so each part that may change is a hole.

use super::{binder, placeholder, reference};
use crate::checker::Checker;
use crate::constraint::{Cause, Origin};
use crate::solve::Generalised;
use crate::ty::Type;
use crate::written::Bound;
use lazyvm_core::{
    Binder, Binding, BindingGroup, Clause, Evidence, EvidenceId, Expr, HoleId, Match, MatchKind,
    Pattern, Pragmas, Rhs,
};
use lazyvm_syntax::{Ident, Local, Name, Span};
use rustc_hash::FxHashMap;

/// Dictionaries with more parts than this are not compared. They may be cyclic.
const MAX_DICTIONARY_SIZE: u32 = 64;

/// A variable that a group binds.
pub(super) struct Member {
    pub name: Ident,
    /// Its type inside the group.
    pub ty: Type,
    /// Its type outside.
    pub scheme: Type,
    pub recursive_uses: Vec<HoleId>,
}

/// A group whose uses are all in this module. See Note [Groups used at one type].
pub struct PrivateGroup {
    /// That of the scope around it.
    level: u32,
    parameters: Vec<Local>,
    /// The dictionaries that each use passes.
    uses: Vec<Vec<EvidenceId>>,
    /// What the holes hold if the group drops its parameters.
    plain: Vec<(HoleId, Expr)>,
}

impl Checker<'_> {
    /// `members` are what `bindings` bind, in order.
    pub(super) fn abstract_group(
        &mut self,
        mut inner: Vec<Binding>,
        members: &[Member],
        recursive: bool,
        generalised: &Generalised,
    ) -> Vec<Binding> {
        let (mut plain, mut names, mut locals) = (Vec::new(), Vec::new(), FxHashMap::default());
        for member in members {
            let local = self.locals.fresh(member.name.symbol());
            for &hole in &member.recursive_uses {
                self.tables.fill(hole, Expr::Local(local));
                plain.push((hole, reference(member.name.name)));
            }
            locals.insert(binder(member.name.name), Binder::Local(local));
            names.push(Expr::Local(local));
        }
        // The bindings move inside, and bind those locals. `own` has the functions and variables.
        let mut own = FxHashMap::default();
        for binding in &mut inner {
            match binding {
                Binding::Value {
                    span,
                    binder,
                    pragmas,
                    value,
                } => {
                    *value = Expr::Hole(
                        self.tables
                            .add_hole(std::mem::replace(value, placeholder())),
                    );
                    own.insert(*binder, (*span, *pragmas, value.clone()));
                    *binder = locals[binder];
                }
                Binding::Pattern { pattern, .. } => {
                    rebind(pattern, &locals);
                }
            }
        }
        let has_pattern = own.len() < inner.len();
        let letrec = |body| {
            Expr::Let(
                vec![BindingGroup {
                    recursive,
                    bindings: inner,
                }],
                Box::new(body),
            )
        };
        let parameters = generalised.dictionaries.clone();
        let mut either = |this: &mut Self, abstracted, otherwise| {
            let hole = this.tables.add_hole(abstracted);
            plain.push((hole, otherwise));
            Expr::Hole(hole)
        };

        let mut group_binding = None;
        let values = if members.len() == 1 {
            let body = match own.values().next() {
                Some((_, _, body)) if !recursive => body.clone(),
                _ => letrec(names.remove(0)),
            };
            vec![body.abstracted(parameters.clone())]
        } else {
            let first = members[0].name;
            let group = match first.name {
                Name::Global(_) => self.hidden_global(&format!("group${first}")).into(),
                _ => Name::Local(self.fresh_local()),
            };
            let tuple = letrec(pair_up(&names)).abstracted(parameters.clone());
            let (value, pragmas) = (
                either(self, tuple, Expr::Tuple(Vec::new())),
                Pragmas::default(),
            );
            group_binding = Some(Binding::Value {
                span: first.span,
                binder: binder(group),
                pragmas,
                value,
            });
            self.select_members(group, members, generalised)
        };
        let define = |(member, abstracted): (&Member, Expr)| {
            let binder = binder(member.name.name);
            let (span, pragmas, value) = match own.remove(&binder) {
                Some((span, pragmas, body)) => (span, pragmas, either(self, abstracted, body)),
                None => (member.name.span, Pragmas::default(), abstracted),
            };
            Binding::Value {
                span,
                binder,
                pragmas,
                value,
            }
        };
        let bindings = members
            .iter()
            .zip(values)
            .map(define)
            .chain(group_binding)
            .collect();
        // A pattern has no place outside to go back to.
        if !has_pattern {
            let (level, uses) = (self.level, Vec::new());
            self.track_uses(
                members,
                PrivateGroup {
                    level,
                    parameters,
                    uses,
                    plain,
                },
            );
        }
        bindings
    }

    /// The value of each member, out of the tuple that `group` returns.
    fn select_members(
        &mut self,
        group: Name,
        members: &[Member],
        generalised: &Generalised,
    ) -> Vec<Expr> {
        let select = |(mut index, member): (usize, &Member)| {
            // The member's own type may lack some of the group's variables, which then default.
            let variables =
                generalised.variables_in(generalised.context.iter().chain([&member.ty]));
            let whole = Bound::inferred(variables).quantify(&generalised.context, &member.ty);
            let origin = Cause::Use(member.name.symbol()).at(member.name.span);
            self.under_signature(&member.scheme, &[], |this, body| {
                let mut tree = this.subsume(origin, reference(group), &whole, body);
                let mut size = members.len();
                while size > 1 {
                    let half = size / 2;
                    tree = select_half(origin.span, tree, index >= half, this.fresh_local());
                    (index, size) = if index < half {
                        (index, half)
                    } else {
                        (index - half, size - half)
                    };
                }
                tree
            })
        };
        members.iter().enumerate().map(select).collect()
    }

    fn track_uses(&mut self, members: &[Member], group: PrivateGroup) {
        let is_private = |member: &Member| {
            (self.is_root || matches!(member.name.name, Name::Local(_)))
                && matches!(&member.scheme, Type::Forall(f) if f.context.len() == group.parameters.len())
        };
        if members.iter().all(is_private) {
            for member in members {
                if let Some(value) = self.values.get_mut(&member.name.name) {
                    value.private_group = Some(self.private_groups.len());
                }
            }
            self.private_groups.push(group);
        }
    }

    /// Instantiates a member of a private group, and records the use.
    pub(super) fn use_private(
        &mut self,
        origin: Origin,
        group: usize,
        term: Expr,
        ty: Type,
    ) -> (Expr, Type) {
        let Type::Forall(forall) = &ty else {
            return (term, ty);
        };
        let types = self.flexible_variables(&forall.binders);
        self.note_instance(forall, &types);
        let passed: Vec<_> = forall
            .context
            .iter()
            .map(|ty| self.want(origin, ty.open(&types)))
            .collect();
        let dictionaries = passed.iter().copied().map(Expr::Dictionary).collect();
        let hole = self
            .tables
            .add_hole(term.clone().apply(origin.span, dictionaries));
        self.private_groups[group].uses.push(passed);
        self.private_groups[group].plain.push((hole, term));
        (Expr::Hole(hole), forall.body.open(&types))
    }

    /// A group is used only by later ones, so going backwards settles its users first.
    pub fn drop_constant_parameters(&mut self) {
        while let Some(group) = self.private_groups.pop() {
            let Some(first) = group.uses.first() else {
                continue;
            };
            let agrees = |other: &Vec<EvidenceId>| {
                let mut budget = MAX_DICTIONARY_SIZE;
                self.same_dictionaries(first, other, group.level, &mut budget)
            };
            if group.uses.iter().all(agrees) {
                for (parameter, &passed) in group.parameters.iter().zip(first) {
                    let Some(given) = self.dictionaries.remove(parameter) else {
                        continue;
                    };
                    // A long line of callers must not become a long chain.
                    let (passed, _) = self.tables.evidence(passed);
                    self.tables.solve(given.evidence, Evidence::Same(passed));
                    for selection in given.superclasses {
                        if let Some(instance) = self.known_superclass(selection) {
                            self.tables.solve(selection, instance);
                        }
                    }
                }
                group
                    .plain
                    .into_iter()
                    .for_each(|(hole, expr)| self.tables.fill(hole, expr));
            }
        }
    }

    /// The instance that a selection from a known instance yields, if it has no context.
    /// That turns the `Num` inside `Integral Int` into `Num Int`, whose literals are plain.
    fn known_superclass(&mut self, selection: EvidenceId) -> Option<Evidence> {
        let &Evidence::Superclass { class, index, of } = self.tables.evidence(selection).1 else {
            return None;
        };
        let &Evidence::Instance(subclass, _) = self.tables.evidence(of).1 else {
            return None;
        };
        let class = self.class(class.name).filter(|class| class.arity == 1)?;
        let (superclass, Type::Bound { .. }) = class.superclasses[index as usize].as_unary()?
        else {
            return None;
        };
        let head = subclass.head?;
        let any = Type::bound(0);
        match &self.instances_that_may_match(superclass, Some(head), &any)[..] {
            [only] if only.context.is_empty() => {
                Some(Evidence::Instance(only.reference, Vec::new()))
            }
            _ => None,
        }
    }

    /// Whether the dictionaries are pairwise the same, and in scope at `level`.
    fn same_dictionaries(
        &self,
        left: &[EvidenceId],
        right: &[EvidenceId],
        level: u32,
        budget: &mut u32,
    ) -> bool {
        left.iter().zip(right).all(|(&left, &right)| {
            *budget = budget.saturating_sub(1);
            match (self.tables.evidence(left).1, self.tables.evidence(right).1) {
                _ if *budget == 0 => false,
                (Evidence::Trivial, Evidence::Trivial) => true,
                (Evidence::Given(a), Evidence::Given(b)) => {
                    a == b
                        && self
                            .dictionaries
                            .get(a)
                            .is_some_and(|given| given.level <= level)
                }
                (Evidence::Instance(a, left), Evidence::Instance(b, right)) => {
                    a == b && self.same_dictionaries(left, right, level, budget)
                }
                (
                    Evidence::Superclass { index, of, .. },
                    Evidence::Superclass {
                        index: i,
                        of: other,
                        ..
                    },
                ) => index == i && self.same_dictionaries(&[*of], &[*other], level, budget),
                _ => false,
            }
        })
    }
}

/// Makes `pattern` bind the replacement of each of its variables.
fn rebind(pattern: &mut Pattern, replacements: &FxHashMap<Binder, Binder>) {
    let inside = |pattern: &mut Pattern| rebind(pattern, replacements);
    match pattern {
        Pattern::Wildcard | Pattern::Literal(_) | Pattern::Overloaded { .. } => {}
        Pattern::Bind(binder) | Pattern::Successor { binder, .. } => *binder = replacements[binder],
        Pattern::As(binder, inner) => {
            *binder = replacements[binder];
            inside(inner);
        }
        Pattern::Lazy(_, inner) | Pattern::Bang(inner) | Pattern::View(_, inner) => inside(inner),
        Pattern::Record { fields, .. } => fields.iter_mut().for_each(|(_, field)| inside(field)),
        Pattern::Constructor { fields, .. }
        | Pattern::Synonym { fields, .. }
        | Pattern::Tuple(fields)
        | Pattern::List(fields) => fields.iter_mut().for_each(inside),
    }
}

fn pair_up(leaves: &[Expr]) -> Expr {
    match leaves {
        [only] => only.clone(),
        _ => {
            let (left, right) = leaves.split_at(leaves.len() / 2);
            Expr::Tuple(vec![pair_up(left), pair_up(right)])
        }
    }
}

fn select_half(span: Span, pair: Expr, second: bool, field: Local) -> Expr {
    let mut halves = vec![Pattern::Wildcard; 2];
    halves[usize::from(second)] = Pattern::Bind(Binder::Local(field));
    let clauses = vec![Clause {
        patterns: vec![Pattern::Tuple(halves)],
        rhs: Rhs::plain(Expr::Local(field)),
    }];
    Expr::Case(
        Box::new(pair),
        Box::new(Match {
            span,
            kind: MatchKind::Case,
            arity: 1,
            clauses,
        }),
    )
}
