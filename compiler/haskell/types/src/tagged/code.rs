//! Writes the Core that builds records and takes them apart.
//!
//! Each shape is a constructor, laid out as Note [Tagged records] says. Where the shapes that can
//! arrive are known, an operation is a `case` over them, which is what a declared record gets. The
//! optimiser's own analyses and the profile then narrow and order its alternatives. All other
//! records go to `Lazyvm.Record`, but see Note [Shapes of a program].

use super::flow::{Flow, Shapes};
use super::row::{Row, present_type};
use crate::checker::Checker;
use crate::term::placeholder;
use crate::ty::Type;
use lazyvm_core::{
    Binder, Clause, Constructor, Expr, HoleId, Match, MatchKind, Pattern, Rhs, Strictness,
};
use lazyvm_interface::record::{Layout, MAX_MATCHED_FIELDS, TAGS, key};
use lazyvm_syntax::ast::Literal;
use lazyvm_syntax::{GlobalName, Local, Span, Symbol, known};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::Arc;

/// A use of an evaluated record, whose code waits until the module is solved.
pub struct Site {
    hole: HoleId,
    span: Span,
    subject: Local,
    row: Type,
    operation: Operation,
}

pub enum Operation {
    Select(Symbol),
    Extend(Vec<(Symbol, Local)>),
    /// Makes a tuple of these fields, and perhaps of a record of the others.
    Split {
        labels: Vec<Symbol>,
        has_rest: bool,
    },
}

pub struct Shape {
    layout: Layout,
    /// In the order of the object.
    labels: Vec<Symbol>,
    /// By label, its place in the object. The description comes first.
    places: FxHashMap<Symbol, usize>,
    /// For building, and for a `case` that nothing else can reach.
    alone: Arc<Constructor>,
    among_others: Arc<Constructor>,
}

/// The fields of a record, by label.
type Fields = Vec<(Symbol, Expr)>;

fn int(n: i64) -> Expr {
    Expr::Literal(Literal::IntHash(n))
}

fn key_of(label: Symbol) -> Expr {
    int(key(label.as_str()))
}

fn constructor(name: &str, tag: u32, family_size: u32, fields: usize) -> Constructor {
    let name = GlobalName::value(known::module::RECORD, Symbol::intern(name));
    let mut constructor = Constructor::plain(name, tag, family_size, fields);
    constructor.fields[0].strictness = Strictness::Strict;
    constructor
}

/// The constructor of `Lazyvm.Record.Shape`.
fn description() -> Arc<Constructor> {
    let mut constructor = constructor("Shape", 0, 1, 2);
    constructor.fields[1].strictness = Strictness::UnboxedInt;
    Arc::new(constructor)
}

fn case(span: Span, subject: Expr, alternatives: Vec<(Pattern, Expr)>) -> Expr {
    let clause = |(pattern, body)| Clause {
        patterns: vec![pattern],
        rhs: Rhs::plain(body),
    };
    let matched = Match {
        span,
        kind: MatchKind::Case,
        arity: 1,
        clauses: alternatives.into_iter().map(clause).collect(),
    };
    Expr::Case(Box::new(subject), Box::new(matched))
}

/// `case subject of !local -> body`.
pub fn evaluating(span: Span, subject: Expr, local: Local, body: Expr) -> Expr {
    let pattern = Pattern::Bang(Box::new(Pattern::Bind(Binder::Local(local))));
    case(span, subject, vec![(pattern, body)])
}

impl Shape {
    fn is_wide(&self) -> bool {
        self.labels.len() > MAX_MATCHED_FIELDS
    }

    fn build(&self, span: Span, description: Expr, mut fields: Fields) -> Expr {
        fields.sort_by_key(|field| self.places[&field.0]);
        let values = fields.into_iter().map(|field| field.1);
        let arguments = [description].into_iter().chain(values).collect();
        Expr::Constructor(self.alone.clone()).apply(span, arguments)
    }

    fn field_at(&self, span: Span, subject: Local, label: Symbol) -> Expr {
        let place = int(self.places[&label] as i64);
        Expr::Global(known::FIELD_AT).apply(span, vec![Expr::Local(subject), place])
    }
}

impl Checker<'_> {
    pub(super) fn add_site(
        &mut self,
        span: Span,
        subject: Local,
        row: Type,
        operation: Operation,
    ) -> Expr {
        let hole = self.tables.add_hole(placeholder());
        self.records.sites.push(Site {
            hole,
            span,
            subject,
            row,
            operation,
        });
        Expr::Hole(hole)
    }

    /// Writes the code of every site. The module must be solved.
    pub fn complete_records(&mut self) {
        if !self.errors.is_empty() {
            return;
        }
        let schemes = std::mem::take(&mut self.records.schemes);
        let mut flow = Flow::new(&schemes);
        // The sites of a wide record mostly share one row, which is costly to read.
        let sites = std::mem::take(&mut self.records.sites);
        let mut latest: Option<(Type, Vec<Rc<Shape>>, bool)> = None;
        for site in &sites {
            self.place = site.span;
            latest.take_if(|(row, ..)| *row != site.row);
            let (_, shapes, is_complete) = latest.get_or_insert_with(|| {
                let Shapes { found, is_complete } = flow.shapes(&site.row);
                let shapes = found.into_iter().map(|it| self.shape(site.span, it));
                (site.row.clone(), shapes.collect(), is_complete)
            });
            let code = self.site_code(site, shapes.clone(), *is_complete);
            self.tables.fill(site.hole, code);
        }
    }

    /// `labels` are in alphabetical order.
    fn shape(&mut self, span: Span, labels: Vec<Symbol>) -> Rc<Shape> {
        if let Some(shape) = self.records.shapes.get(&labels) {
            return shape.clone();
        }
        let layout = Layout::new(labels.iter().map(|label| label.as_str()));
        if let Some([a, b]) = layout.collision() {
            let (a, b) = (labels[a], labels[b]);
            let message = format!("the labels `{a}` and `{b}` have the same hash; rename one");
            self.error(span, message);
        }
        let stored = Vec::from_iter(layout.order().map(|index| labels[index]));
        // Lowering tells constructors apart by their names.
        let named = |prefix: &str, family_size| {
            let name = format!("{prefix}{:x}", layout.digest());
            Arc::new(constructor(
                &name,
                layout.tag(),
                family_size,
                labels.len() + 1,
            ))
        };
        let shape = Rc::new(Shape {
            alone: named("Rec_", 1),
            among_others: named("Rec'", TAGS + 1),
            places: stored.iter().copied().zip(1..).collect(),
            labels: stored,
            layout,
        });
        self.records.shapes.insert(labels, shape.clone());
        shape
    }

    pub(super) fn construct_record(&mut self, span: Span, mut fields: Fields) -> Expr {
        fields.sort_by_key(|field| field.0);
        let shape = self.shape(span, fields.iter().map(|field| field.0).collect());
        let keys = Expr::Literal(Literal::AddrHash(shape.layout.key_bytes().into()));
        let description =
            Expr::Constructor(description()).apply(span, vec![keys, int(shape.layout.digest())]);
        shape.build(span, description, fields)
    }

    /// Takes apart a record that has just `labels`. `body` is given the fields in that order.
    pub(super) fn with_fields(
        &mut self,
        span: Span,
        subject: Local,
        labels: &[Symbol],
        body: impl FnOnce(&mut Self, Vec<Expr>) -> Expr,
    ) -> Expr {
        let shape = self.shape(span, labels.to_vec());
        let (pattern, fields) = if shape.is_wide() {
            let field = |&label: &Symbol| shape.field_at(span, subject, label);
            let pattern = Pattern::Bang(Box::new(Pattern::Wildcard));
            (pattern, labels.iter().map(field).collect())
        } else {
            let (pattern, mut fields) = self.shape_pattern(&shape, &shape.alone, Pattern::Wildcard);
            fields.sort_by_key(|field| field.0);
            (pattern, fields.into_iter().map(|field| field.1).collect())
        };
        case(
            span,
            Expr::Local(subject),
            vec![(pattern, body(self, fields))],
        )
    }

    fn shape_pattern(
        &mut self,
        shape: &Shape,
        constructor: &Arc<Constructor>,
        description: Pattern,
    ) -> (Pattern, Fields) {
        let (mut patterns, mut fields) = (vec![description], Vec::new());
        for &label in &shape.labels {
            let local = self.locals.fresh(label);
            patterns.push(Pattern::Bind(Binder::Local(local)));
            fields.push((label, Expr::Local(local)));
        }
        let pattern = Pattern::Constructor {
            constructor: constructor.clone(),
            dictionaries: Vec::new(),
            fields: patterns,
        };
        (pattern, fields)
    }

    fn site_code(&mut self, site: &Site, mut shapes: Vec<Rc<Shape>>, is_complete: bool) -> Expr {
        // Under a given equality, a row has fields that some of its variable's shapes lack.
        let needed = match &site.operation {
            Operation::Select(label) => std::slice::from_ref(label),
            Operation::Extend(_) => &[],
            Operation::Split { labels, .. } => labels,
        };
        shapes.retain(|shape| needed.iter().all(|it| shape.places.contains_key(it)));
        if let (true, [only]) = (is_complete, &shapes[..])
            && only.is_wide()
        {
            return site.general_code(|label| only.field_at(site.span, site.subject, label));
        }
        let (count, mut tags) = (shapes.len(), FxHashSet::default());
        shapes.retain(|shape| !shape.is_wide() && tags.insert(shape.layout.tag()));
        let is_complete = is_complete && shapes.len() == count && count > 0;
        let mut alternatives = Vec::new();
        for shape in &shapes {
            let (constructor, test) = match (is_complete, count) {
                (true, 1) => (&shape.alone, Pattern::Wildcard),
                (true, _) => (&shape.among_others, Pattern::Wildcard),
                // Another shape may have the same tag.
                (false, _) => (&shape.among_others, digest_pattern(shape)),
            };
            let description = self.fresh_local();
            let test = Pattern::As(Binder::Local(description), Box::new(test));
            let (pattern, fields) = self.shape_pattern(shape, constructor, test);
            alternatives.push((pattern, self.known_code(site, shape, description, fields)));
        }
        if !is_complete {
            let search = |label| {
                let arguments = vec![key_of(label), Expr::Local(site.subject)];
                Expr::Global(known::SELECT_FIELD).apply(site.span, arguments)
            };
            alternatives.push((Pattern::Wildcard, site.general_code(search)));
        }
        case(site.span, Expr::Local(site.subject), alternatives)
    }

    /// The operation on a record whose fields are at hand.
    fn known_code(
        &mut self,
        site: &Site,
        shape: &Shape,
        description: Local,
        fields: Fields,
    ) -> Expr {
        let mut fields = FxHashMap::from_iter(fields);
        let mut take = |label| fields.remove(label).expect("the row has the label");
        match &site.operation {
            Operation::Select(label) => take(label),
            Operation::Extend(new) => {
                fields.extend(new.iter().map(|&(label, it)| (label, Expr::Local(it))));
                if fields.len() > shape.labels.len() {
                    return self.construct_record(site.span, fields.into_iter().collect());
                }
                // With the old description, a loop of updates passes that round unchanged.
                shape.build(
                    site.span,
                    Expr::Local(description),
                    fields.into_iter().collect(),
                )
            }
            Operation::Split { labels, has_rest } => {
                let mut parts = Vec::from_iter(labels.iter().map(take));
                if *has_rest {
                    parts.push(self.construct_record(site.span, fields.into_iter().collect()));
                }
                Expr::Tuple(parts)
            }
        }
    }
}

fn digest_pattern(shape: &Shape) -> Pattern {
    let digest = Pattern::Literal(Literal::IntHash(shape.layout.digest()));
    Pattern::Constructor {
        constructor: description(),
        dictionaries: Vec::new(),
        fields: vec![Pattern::Wildcard, digest],
    }
}

impl Site {
    /// The operation on any record, given the code that selects a field.
    fn general_code(&self, select: impl Fn(Symbol) -> Expr) -> Expr {
        let (span, subject) = (self.span, Expr::Local(self.subject));
        match &self.operation {
            Operation::Select(label) => select(*label),
            Operation::Extend(fields) => {
                let row = Row::of(&self.row);
                fields.iter().fold(subject, |record, &(label, value)| {
                    let function = match row.listed(label).and_then(present_type) {
                        Some(_) => known::REPLACE_FIELD,
                        None => known::SET_FIELD,
                    };
                    let arguments = vec![key_of(label), Expr::Local(value), record];
                    Expr::Global(function).apply(span, arguments)
                })
            }
            Operation::Split { labels, has_rest } => {
                let remove = |record, &label: &Symbol| {
                    Expr::Global(known::REMOVE_FIELD).apply(span, vec![key_of(label), record])
                };
                let rest = has_rest.then(|| labels.iter().fold(subject, remove));
                Expr::Tuple(labels.iter().copied().map(select).chain(rest).collect())
            }
        }
    }
}
