//! Chooses the part of a snapshot that is worth a guard. Each node that stays costs a test at every
//! entry, and a new version if it turns out to change. So what stays is:
//! - busy closures, and the constructors on the way to them;
//! - dictionaries and small trees of data, whole, which the optimiser then has as constants;
//! - a record that stays, such as an array with its bounds, so that no loop has to open it;
//! - of any other number its kind, and of any other object that stays, that it is evaluated.

use crate::snapshot::{Edge, Node, Number, Object, Snapshot, set_fields};
use lazyvm_fleet::{Body, Con, Def, Object as Built, Tail, limits};
use lazyvm_gc::Header;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// After this many calls, data that has not changed is expected to stay.
const TRUSTED_CALLS: u32 = 3;
/// How deep closures are followed that are built anew for each call.
const FRESH_DEPTH: u32 = 1;
/// A root with more parameters than this wins no prize. It loads them all at every entry, and keeps
/// them live, where a closure reads each as it is needed.
const MOST_LEAVES: usize = 24;
const RECORD_DEPTH: u32 = 3;
const RECORD_FIELDS: usize = 8;
/// A tree with so many different constructors may be a program for an interpreter.
const PROGRAM_CONSTRUCTORS: usize = 3;

/// The constructors with raw fields that some code mentions, by their headers. A header counts
/// `int`s and `float`s together, so it stands for a constructor only if that code has just one.
#[derive(Default)]
pub struct RawCons(FxHashMap<u64, Option<Con>>);

impl RawCons {
    fn note(&mut self, mut con: Con) {
        // Its name is in the tables of another program.
        con.name = Default::default();
        if con.field_count() > con.vals.into() {
            let known = self
                .0
                .entry(lazyvm_lir::con_header(con).0)
                .or_insert(Some(con));
            *known = known.filter(|&known| known == con);
        }
    }

    pub fn note_def(&mut self, def: &Def) {
        match def {
            Def::Con(con, _) => self.note(*con),
            _ => def.body().into_iter().for_each(|body| self.note_body(body)),
        }
    }

    pub fn note_body(&mut self, body: &Body) {
        body.all_bodies(&mut |body| {
            for binding in body.stmts.iter().flat_map(|stmt| stmt.bindings()) {
                if let Built::Con(con, _) = binding.object {
                    self.note(con);
                }
            }
            if let Tail::Case(case) = &body.tail {
                case.alts.iter().for_each(|alt| self.note(alt.con));
            }
        });
    }

    pub fn con(&self, header: Header) -> Option<Con> {
        match header.raws() {
            0 => Some(Con::boxed(header.con_tag(), header.vals() as u16)),
            _ => *self.0.get(&header.0)?,
        }
    }
}

/// How an edge was reached.
#[derive(Clone, Copy, Default)]
struct Path {
    /// The objects on the way that the code did not already know.
    depth: u32,
    /// Those on the way that are built anew for each call.
    fresh: u32,
    /// It is an input that the code itself changes, however long it has stayed.
    is_variable: bool,
    /// The records on the way.
    records: u32,
    /// It is inside something that is kept whole.
    is_whole: bool,
}

struct Distiller<'s> {
    all: &'s Snapshot,
    /// Keep only what the code is certain of.
    is_generic: bool,
    /// None while the unit's code is not known.
    cons: Option<&'s RawCons>,
    leads_to_code: Vec<bool>,
    closed: Vec<bool>,
    kept: Vec<Option<usize>>,
    unread: VecDeque<(usize, Path)>,
    result: Snapshot,
    prize: usize,
}

impl Snapshot {
    /// The [prize](Snapshot::prize) for a dictionary. That for a function is 1.
    pub const DICTIONARY_PRIZE: usize = 4;

    /// What a root should be specialised on. None if a root could not take all its leaves.
    pub(crate) fn distil(&self, is_generic: bool, cons: Option<&RawCons>) -> Option<Snapshot> {
        let attempt = |is_generic| {
            let result = Distiller::run(self, is_generic, cons).result;
            let leaves = result.nodes.iter().filter_map(Node::leaf_rep);
            (leaves.count() < limits::ARITY).then_some(result)
        };
        attempt(is_generic).or_else(|| attempt(true))
    }

    /// How many busy functions and dictionaries stay from call to call, that the code does not know.
    pub fn prize(&self) -> usize {
        let Distiller { result, prize, .. } = Distiller::run(self, false, None);
        let leaves = result.nodes.iter().filter_map(Node::leaf_rep);
        if leaves.count() > MOST_LEAVES {
            0
        } else {
            prize
        }
    }

    fn is_dictionary(&self, object: &Object) -> bool {
        let is_method = |edge: &Edge| {
            let field = self.nodes[edge.node].as_object();
            field.is_some_and(|it| it.closure.as_ref().is_some_and(|it| it.is_method))
        };
        object.closure.is_none() && object.fields.iter().any(is_method)
    }

    /// Whether other calls can be expected to bring the like of it.
    fn is_regular(&self, object: &Object) -> bool {
        !object.identity.varies || object.closure.is_some() || self.is_dictionary(object)
    }

    fn is_record(&self, object: &Object) -> bool {
        let is_alike = |edge: &Edge| {
            (self.nodes[edge.node].as_object()).is_some_and(|it| it.header == object.header)
        };
        object.header.con_tag() == 0
            && object.fields.len() <= RECORD_FIELDS
            && !object.fields.iter().any(is_alike)
    }

    fn is_program(&self, root: usize) -> bool {
        let (mut pending, mut seen) = (vec![root], FxHashSet::default());
        let mut headers = FxHashSet::default();
        while let Some(node) = pending.pop() {
            if let Some(object) = self.nodes[node].as_object().filter(|_| seen.insert(node)) {
                headers.insert(object.header.0);
                pending.extend(object.fields.iter().map(|edge| edge.node));
            }
        }
        headers.len() >= PROGRAM_CONSTRUCTORS
    }
}

impl<'s> Distiller<'s> {
    fn run(all: &'s Snapshot, is_generic: bool, cons: Option<&'s RawCons>) -> Distiller<'s> {
        let mut leads_to_code = Vec::from_iter(all.nodes.iter().map(Node::is_code));
        all.spread(&mut leads_to_code, true, |it| all.is_regular(it));
        let mut this = Distiller {
            all,
            is_generic,
            cons,
            leads_to_code,
            closed: all.closed(|it| all.is_regular(it)),
            kept: vec![None; all.nodes.len()],
            unread: VecDeque::new(),
            result: Snapshot::default(),
            prize: 0,
        };
        for (index, &edge) in all.inputs.iter().enumerate() {
            let path = Path {
                is_variable: all.variables.get(index) == Some(&true),
                ..Path::default()
            };
            let edge = this.edge(edge, path);
            this.result.inputs.push(edge);
        }
        while let Some((node, path)) = this.unread.pop_front() {
            let fields = this.edges(all.fields(node), path);
            let kept = this.kept[node].expect("it was kept");
            set_fields(&mut this.result.nodes[kept], fields);
        }
        this
    }

    fn edges(&mut self, edges: &[Edge], path: Path) -> Vec<Edge> {
        edges.iter().map(|&edge| self.edge(edge, path)).collect()
    }

    fn edge(&mut self, edge: Edge, path: Path) -> Edge {
        let original = &self.all.nodes[edge.node];
        let may_guess = !self.is_generic;
        if let Some(node) = self.kept[edge.node].filter(|_| edge.is_certain || may_guess) {
            self.result.is_guarded |= !edge.is_certain;
            return Edge { node, ..edge };
        }
        let is_trusted = may_guess && self.all.calls >= TRUSTED_CALLS;
        let stays = is_trusted && path.fresh == 0 && !path.is_variable;
        let index = self.result.nodes.len();
        let node = match original {
            Node::Object(object) => match self.follow(edge, object, path) {
                Some(inside) => {
                    self.kept[edge.node] = Some(index);
                    self.unread.push_back((edge.node, inside));
                    original.clone()
                }
                None => self.outside(original, stays),
            },
            Node::Unused(_) => original.clone(),
            _ if path.is_whole => original.clone(),
            // One that a closure at hand has captured is too often the counter of an outer loop.
            Node::Number(_) if stays && (path.depth > 1 || path.records > 0) => original.clone(),
            Node::Number(number) if may_guess || !number.is_boxed => Node::Number(Number {
                bits: None,
                ..*number
            }),
            Node::Nullary(_) if stays && path.depth > 0 => original.clone(),
            Node::Static(object) if may_guess && object.is_code => original.clone(),
            Node::Static(object) if is_trusted && object.is_function => original.clone(),
            Node::Static(object) if stays && !object.is_thunk() => original.clone(),
            _ => self.outside(original, stays),
        };
        self.result.is_guarded |= match &node {
            Node::Unused(_) | Node::Any => false,
            Node::Number(number) => number.is_boxed || number.bits.is_some(),
            _ => !edge.is_certain,
        };
        let is_steady = node.as_object().is_none_or(|it| !it.identity.varies);
        let is_function = match &node {
            Node::Static(object) => object.is_function,
            other => other.as_object().is_some_and(|it| it.closure.is_some()),
        };
        let is_prize = node.is_code() || is_function && path.depth == 0;
        let is_dictionary = matches!(node, Node::Static(_)) && !is_function;
        if is_prize && !edge.is_certain && is_steady {
            self.prize += if is_dictionary {
                Snapshot::DICTIONARY_PRIZE
            } else {
                1
            };
        }
        self.result.nodes.push(node);
        Edge {
            node: index,
            ..edge
        }
    }

    fn outside(&self, node: &Node, stays: bool) -> Node {
        let identity = node.identity().filter(|it| stays && !it.varies);
        identity.map_or(Node::Any, Node::Evaluated)
    }

    /// The path to the fields of an object, if it is kept.
    fn follow(&self, edge: Edge, object: &Object, path: Path) -> Option<Path> {
        let inside = Path {
            depth: path.depth + u32::from(!edge.is_certain),
            is_variable: false,
            fresh: path.fresh + u32::from(object.identity.varies && !edge.is_certain),
            ..path
        };
        if object.closure.is_none() && self.cons.is_some_and(|it| it.con(object.header).is_none()) {
            return None;
        } else if edge.is_certain || path.is_whole {
            return Some(inside);
        } else if self.is_generic || object.header.is_thunk() {
            return None;
        }
        let (all, leads_to_code) = (self.all, self.leads_to_code[edge.node]);
        if object.closure.is_some() {
            // One at hand that has not been called may be called by thunks that are piling up.
            let is_at_hand = path.depth == 0 && inside.fresh == 0 && all.calls >= TRUSTED_CALLS;
            return (is_at_hand || leads_to_code && inside.fresh <= FRESH_DEPTH).then_some(inside);
        }
        let stays = all.calls >= TRUSTED_CALLS && inside.fresh == 0 && !path.is_variable;
        let is_constant = leads_to_code || stays && all.is_program(edge.node);
        if self.closed[edge.node] && is_constant {
            return Some(Path {
                is_whole: true,
                ..inside
            });
        }
        if leads_to_code {
            return Some(inside);
        }
        let is_record = stays && path.records < RECORD_DEPTH && all.is_record(object);
        is_record.then_some(Path {
            records: path.records + 1,
            ..inside
        })
    }
}
