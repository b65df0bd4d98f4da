//! Constraints, and the scopes in which they arise.
//!
//! Checking a term appends to `Checker::wanted`. Closing a scope wraps what was wanted
//! inside it in an [`Implication`], which the solver enters again when more is known.

use crate::checker::Checker;
use crate::family::GivenEquations;
use crate::limit::{Limit, MAX_GIVENS};
use crate::ty::{Forall, Type};
use lazyvm_core::{Evidence, EvidenceId, Expr};
use lazyvm_syntax::{GlobalName, Local, Span, Symbol, known};

pub enum Constraint {
    Class(Wanted),
    Equal(Equation),
    Implication(Implication),
}

#[derive(Clone)]
pub struct Wanted {
    pub predicate: Type,
    pub evidence: EvidenceId,
    pub origin: Origin,
    /// How many instances were used to get here.
    pub depth: u32,
}

pub struct Equation {
    pub actual: Type,
    pub expected: Type,
    pub origin: Origin,
}

pub struct Implication {
    pub level: u32,
    pub givens: Vec<Given>,
    pub wanted: Vec<Constraint>,
}

#[derive(Clone)]
pub struct Given {
    pub predicate: Type,
    pub evidence: EvidenceId,
}

pub struct GivenDictionary {
    pub evidence: EvidenceId,
    /// What is selected from it, each after what that is selected from.
    pub superclasses: Vec<EvidenceId>,
    /// That of the scope that binds it.
    pub level: u32,
}

#[derive(Clone, Copy)]
pub struct Origin {
    pub span: Span,
    pub cause: Cause,
}

/// What in the source gave rise to a constraint.
#[derive(Clone, Copy)]
pub enum Cause {
    Expression,
    Pattern,
    Use(Symbol),
    Literal,
    Statement,
    FailablePattern,
    Signature,
    Superclass,
    Deriving,
    DefaultMethod(Symbol),
    /// A function's clauses have this many patterns.
    Arity(usize),
    /// Something is applied to this many arguments.
    Application(usize),
    Main,
}

impl Cause {
    pub fn at(self, span: Span) -> Origin {
        Origin { span, cause: self }
    }
}

/// What to restore when a scope closes.
pub struct Scope {
    level: u32,
    touchable_level: u32,
    givens: usize,
    assumed: usize,
    equations: GivenEquations,
    wanted: Vec<Constraint>,
}

/// How many scopes are open.
#[derive(Clone, Copy)]
pub struct ScopeMark(usize);

impl Checker<'_> {
    pub fn scope_mark(&self) -> ScopeMark {
        ScopeMark(self.scopes.len())
    }

    /// Opens a scope one level deeper, and returns the mark that closes it.
    pub fn open_scope(&mut self) -> ScopeMark {
        let mark = self.scope_mark();
        self.scopes.push(Scope {
            level: self.level,
            touchable_level: self.touchable_level,
            givens: self.givens.len(),
            assumed: self.assumed.len(),
            equations: self.families.given.clone(),
            wanted: std::mem::take(&mut self.wanted),
        });
        self.level += 1;
        mark
    }

    /// Opens the scope that an implication came from.
    pub fn reopen_scope(&mut self, level: u32, givens: Vec<Given>) -> ScopeMark {
        let mark = self.open_scope();
        self.level = level;
        givens.into_iter().for_each(|given| self.push_given(given));
        self.refine_givens();
        mark
    }

    /// Closes the scopes opened since `mark`.
    pub fn close_scopes(&mut self, mark: ScopeMark) {
        while self.scopes.len() > mark.0
            && let Some(scope) = self.scopes.pop()
        {
            for variable in self.assumed.drain(scope.assumed..) {
                variable.retract();
            }
            let givens = self.givens.split_off(scope.givens);
            let wanted = std::mem::replace(&mut self.wanted, scope.wanted);
            if !wanted.is_empty() {
                let implication = Implication {
                    level: self.level,
                    givens,
                    wanted,
                };
                self.wanted.push(Constraint::Implication(implication));
            }
            self.families.given = scope.equations;
            self.level = scope.level;
            self.touchable_level = scope.touchable_level;
        }
    }

    /// Hands what the innermost scope wants to the one around it.
    /// The scope must have no givens and no rigid variables.
    pub fn dissolve_scope(&mut self) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.wanted.append(&mut self.wanted);
        }
    }

    /// Makes `predicate` hold in the current scope, and returns the variable for its dictionary.
    pub fn give(&mut self, predicate: Type) -> Local {
        let dictionary = self.fresh_local();
        let evidence = self.tables.add_evidence(Evidence::Given(dictionary));
        let first = self.givens.len();
        self.give_with_superclasses(Given {
            predicate,
            evidence,
        });
        let superclasses = self.givens[first..]
            .iter()
            .skip(1)
            .map(|given| given.evidence)
            .collect();
        self.dictionaries.insert(
            dictionary,
            GivenDictionary {
                evidence,
                superclasses,
                level: self.level,
            },
        );
        self.refine_givens();
        dictionary
    }

    pub fn give_with_superclasses(&mut self, given: Given) {
        if self
            .givens
            .iter()
            .any(|known| known.predicate == given.predicate)
            && !matches!(
                given.predicate.head_name(),
                Some(known::HAS_CALL_STACK | known::IMPLICIT_PARAMETER)
            )
        {
            return;
        }
        self.push_given(given.clone());
        for predicate in self.implied_coercions(&given.predicate) {
            self.give_with_superclasses(Given { predicate, ..given });
        }
        let Some((class, superclasses)) = self.superclasses(&given.predicate) else {
            return;
        };
        for (index, predicate) in (0..).zip(superclasses) {
            let evidence = Evidence::Superclass {
                class,
                index,
                of: given.evidence,
            };
            let evidence = self.tables.add_evidence(evidence);
            self.give_with_superclasses(Given {
                predicate,
                evidence,
            });
        }
    }

    fn push_given(&mut self, given: Given) {
        if self.givens.len() == MAX_GIVENS {
            Limit::Givens.exceeded();
        }
        if let Some([left, right]) = arguments_of(known::EQUALITY, &given.predicate) {
            self.assume_equal(&left, &right);
        }
        self.givens.push(given);
    }

    /// Asks for a dictionary, which the solver supplies later.
    pub fn want(&mut self, origin: Origin, predicate: Type) -> EvidenceId {
        if predicate.head_name() == Some(known::HAS_CALL_STACK) {
            return self.call_stack(origin);
        }
        let evidence = self.tables.add_evidence(Evidence::Trivial);
        match arguments_of(known::EQUALITY, &predicate) {
            Some([left, right]) => self.unify(origin, &left, &right),
            None => {
                let wanted = Wanted {
                    predicate,
                    evidence,
                    origin,
                    depth: 0,
                };
                self.wanted.push(Constraint::Class(wanted));
            }
        }
        evidence
    }

    pub fn want_class(&mut self, origin: Origin, class: GlobalName, ty: &Type) -> EvidenceId {
        self.want(origin, Type::Con(class).app(ty.clone()))
    }

    /// The body of `forall` at `arguments`. Its dictionaries are appended to `dictionaries`.
    pub fn instantiate_at(
        &mut self,
        origin: Origin,
        forall: &Forall,
        arguments: &[Type],
        dictionaries: &mut Vec<Expr>,
    ) -> Type {
        self.note_instance(forall, arguments);
        for predicate in &forall.context {
            dictionaries.push(Expr::Dictionary(
                self.want(origin, predicate.open(arguments)),
            ));
        }
        forall.body.open(arguments)
    }

    /// Removes the outer `forall`s of `ty`, at fresh flexible variables.
    pub fn instantiate(&mut self, origin: Origin, ty: &Type, dictionaries: &mut Vec<Expr>) -> Type {
        let mut ty = self.revealed(ty);
        while let Type::Forall(forall) = ty {
            let arguments = self.flexible_variables(&forall.binders);
            ty = self.instantiate_at(origin, &forall, &arguments, dictionaries);
        }
        ty
    }

    /// Removes the outer `forall`s of `ty` at fresh rigid variables, in a scope that is left open.
    pub fn skolemise(&mut self, ty: &Type) -> Skolemised {
        let ty = &self.revealed(ty);
        let mut result = Skolemised {
            variables: Vec::new(),
            dictionaries: Vec::new(),
            body: ty.clone(),
        };
        if matches!(ty, Type::Forall(_)) {
            self.open_scope();
        }
        while let Type::Forall(forall) = result.body {
            let variables = self.rigid_variables(&forall.binders);
            for predicate in &forall.context {
                result
                    .dictionaries
                    .push(self.give(predicate.open(&variables)));
            }
            result.body = forall.body.open(&variables);
            result.variables.extend(variables);
        }
        result
    }

    /// Turns `term`, of type `actual`, into a term of the less general type `expected`.
    pub fn subsume(&mut self, origin: Origin, term: Expr, actual: &Type, expected: &Type) -> Expr {
        let mark = self.scope_mark();
        let expected = self.skolemise(expected);
        let mut dictionaries = Vec::new();
        let actual = self.instantiate(origin, actual, &mut dictionaries);
        self.unify(origin, &actual, &expected.body);
        self.close_scopes(mark);
        term.apply(origin.span, dictionaries)
            .abstracted(expected.dictionaries)
    }
}

pub struct Skolemised {
    pub variables: Vec<Type>,
    pub dictionaries: Vec<Local>,
    pub body: Type,
}

/// The arguments of `ty`, if it is `constructor` applied to `N` of them.
pub fn arguments_of<const N: usize>(constructor: GlobalName, ty: &Type) -> Option<[Type; N]> {
    if ty.head_name()? != constructor {
        return None;
    }
    ty.arguments().try_into().ok()
}
