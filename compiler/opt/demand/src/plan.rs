//! Solves the graph, and chooses how each parameter and result is passed.
//!
//! Note [Reboxing]
//! Passing a value in pieces saves the box that the sender would have made, and
//! costs one wherever the receiver needs it whole. So a value is taken apart only
//! if someone opens it, and then either nobody keeps its box, or every box that
//! arrives was made for the trip. A parameter that stays boxed keeps the box of
//! each argument, which may change the choice for those in turn.
//!
//! Note [Results and tail calls]
//! A tail call between functions whose results are passed differently becomes an
//! ordinary call. That never happens on a cycle of tail calls. Shapes and uses
//! flow along tail calls, so they are the same all round a cycle, and the choice
//! depends on nothing else. An unknown tail call makes the shape `Any`, which is
//! passed whole, and so are the results of all who reach it by tail calls.

use crate::demand::{Demand, Form, WIDTH};
use crate::graph::{Callable, Edge, Graph, Node, Place, Step};
use crate::shape::{Kind, Shape, Uses};
use crate::strictness::Strictness;
use crate::{Fact, Facts, Proven};
use lazyvm_fleet::{Con, Pass, PassSet, Program, Rep, Var, limits};
use rustc_hash::FxHashMap;

/// The most parameters that unpacking may give a function, and a join point.
const FUNCTION_PARAMS: usize = 12;
const JOIN_PARAMS: usize = 24;
/// How often choices are revised. See Note [Reboxing].
const REVISIONS: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub struct Passing {
    /// The sender evaluates it.
    pub force: bool,
    pub parts: Parts,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Parts {
    Whole,
    Absent,
    Int,
    Float,
    Fields(Con, Vec<Passing>),
}

impl Passing {
    pub const AS_IS: Passing = Passing {
        force: false,
        parts: Parts::Whole,
    };

    fn width(&self) -> usize {
        match &self.parts {
            Parts::Absent => 0,
            Parts::Fields(_, fields) => fields.iter().map(Passing::width).sum(),
            _ => 1,
        }
    }
}

pub struct Plan {
    pub params: Vec<Passing>,
    /// Empty if all are passed as they are.
    pub results: Vec<Passing>,
    /// The old signature is still needed, so it gets a wrapper.
    pub wrapped: bool,
}

pub struct Plans {
    /// Only for the callables that change.
    pub by_node: FxHashMap<Node, Plan>,
    shapes: Vec<Shape>,
}

impl Plans {
    pub fn choose(
        program: &Program,
        graph: &Graph,
        strictness: &Strictness,
        facts: Option<&dyn Facts>,
        passes: PassSet,
    ) -> Plans {
        let mut solver = Solver::new(graph, strictness, passes);
        if let Some(facts) = facts {
            solver.learn(program, facts);
        }
        solver.seed();
        let mut plans = FxHashMap::default();
        for _ in 0..REVISIONS {
            solver.solve();
            plans = (graph.callables.iter())
                .filter_map(|callable| Some((callable.node, solver.plan(callable)?)))
                .collect();
            if !solver.keep_unopened(&plans) {
                break;
            }
        }
        Plans {
            by_node: plans,
            shapes: solver.shapes,
        }
    }

    pub fn is_evaluated(&self, node: Node) -> bool {
        !self.shapes[node.index()].thunk
    }
}

/// For each node, the edges that leave it or that enter it.
struct Adjacency {
    starts: Vec<u32>,
    edges: Vec<u32>,
}

impl Adjacency {
    fn new(graph: &Graph, end: fn(&Edge) -> Node) -> Adjacency {
        let mut starts = vec![0; graph.size() + 1];
        graph.edges.iter().for_each(|e| starts[end(e).index()] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut edges = vec![0; graph.edges.len()];
        for (at, edge) in graph.edges.iter().enumerate() {
            let start = &mut starts[end(edge).index()];
            *start -= 1;
            edges[*start as usize] = at as u32;
        }
        Adjacency { starts, edges }
    }

    fn places(&self, node: Node) -> std::ops::Range<usize> {
        self.starts[node.index()] as usize..self.starts[node.index() + 1] as usize
    }
}

/// Nodes whose change has yet to be passed on.
struct Worklist {
    queue: std::collections::VecDeque<Node>,
    queued: Vec<bool>,
}

impl Worklist {
    fn new(size: usize) -> Worklist {
        Worklist {
            queue: Default::default(),
            queued: vec![false; size],
        }
    }

    fn push(&mut self, node: Node) {
        if !std::mem::replace(&mut self.queued[node.index()], true) {
            self.queue.push_back(node);
        }
    }

    fn pop(&mut self) -> Option<Node> {
        let node = self.queue.pop_front()?;
        self.queued[node.index()] = false;
        Some(node)
    }
}

/// What is known of a node apart from what flows into it.
#[derive(Clone, Copy, Default)]
struct Given<'a> {
    demand: Option<&'a Demand>,
    fact: Option<Fact>,
    /// A result of a function whose signature cannot change.
    opaque: bool,
}

struct Solver<'a> {
    graph: &'a Graph,
    passes: PassSet,
    given: Vec<Given<'a>>,
    shapes: Vec<Shape>,
    uses: Vec<Uses>,
    leaving: Adjacency,
    entering: Adjacency,
    forward: Worklist,
    backward: Worklist,
}

impl<'a> Solver<'a> {
    fn new(graph: &'a Graph, strictness: &'a Strictness, passes: PassSet) -> Solver<'a> {
        let size = graph.size();
        let mut solver = Solver {
            graph,
            passes,
            given: vec![Given::default(); size],
            shapes: vec![Shape::NONE; size],
            uses: vec![Uses::NONE; size],
            leaving: Adjacency::new(graph, |edge| edge.from),
            entering: Adjacency::new(graph, |edge| edge.to),
            forward: Worklist::new(size),
            backward: Worklist::new(size),
        };
        // If the callee keeps its `eval` and its box, evaluating early gains nothing.
        let forces = passes.has(Pass::EvalElim) || passes.has(Pass::Unboxing);
        for callable in &graph.callables {
            if solver.is_fixed(callable) {
                (callable.results()).for_each(|node| solver.given[node.index()].opaque = true);
            } else if forces {
                for (var, node) in solver.params(callable) {
                    solver.given[node.index()].demand = strictness.demand(callable.global, var);
                }
            }
        }
        solver
    }

    fn learn(&mut self, program: &Program, facts: &dyn Facts) {
        for id in program.ids() {
            let scope = self.graph.scopes[id.index()];
            for index in 0..program[id].supply.vars {
                let var = Var::new(index, Rep::Val);
                self.given[scope.var(var).index()].fact = facts.about(id, var);
            }
        }
    }

    /// A wrapper is worth having only for a function that has known calls, and a
    /// second closure only for one that calls itself.
    fn is_fixed(&self, callable: &Callable) -> bool {
        self.graph.escapes(callable)
            && (!callable.called || callable.is_whole || callable.place == Place::Local)
    }

    fn params<'c>(&self, callable: &'c Callable) -> impl Iterator<Item = (Var, Node)> + use<'c> {
        let scope = self.graph.scopes[callable.global.index()];
        (callable.params.iter()).map(move |&var| (var, scope.var(var)))
    }

    /// Uses are solved first, because shapes depend on them.
    fn seed(&mut self) {
        let graph = self.graph;
        let escaping = || graph.callables.iter().filter(|c| graph.escapes(c));
        for (node, uses) in &graph.used {
            self.add_uses(*node, uses);
        }
        for edge in (graph.edges.iter()).filter(|edge| matches!(edge.step, Step::Eval)) {
            self.add_uses(edge.from, &Uses::TOUCHED);
        }
        for node in escaping().flat_map(Callable::results) {
            self.add_uses(node, &Uses::STORED.on_exit());
        }
        self.solve_uses();
        for (node, shape) in &graph.made {
            self.add_shape(*node, shape.clone());
        }
        for callable in escaping() {
            for (_, node) in self.params(callable) {
                self.add_shape(node, Shape::UNKNOWN);
            }
        }
    }

    fn add_uses(&mut self, node: Node, uses: &Uses) {
        let old = &mut self.uses[node.index()];
        if !old.covers(uses) {
            let new = old.join(uses);
            if new.kept && !old.kept && self.shapes[node.index()] != Shape::NONE {
                self.forward.push(node);
            }
            *old = new;
            self.backward.push(node);
        }
    }

    fn add_shape(&mut self, node: Node, mut shape: Shape) {
        let given = self.given[node.index()];
        if let Some(fact) = given.fact {
            shape.thunk &= !fact.evaluated;
            shape.assume(match fact.kind {
                Proven::Int => Kind::Int,
                Proven::Float => Kind::Float,
                Proven::Con(con) if (1..=WIDTH).contains(&con.field_count()) => {
                    Kind::Con(con, None)
                }
                _ => Kind::Any,
            });
        }
        narrow(&mut shape, given.demand, &self.uses[node.index()]);
        if given.opaque && shape.kind != Kind::None {
            shape.kind = Kind::Any;
        }
        let old = &mut self.shapes[node.index()];
        let new = old.join(&shape);
        if new != *old {
            *old = new;
            self.forward.push(node);
        }
    }

    fn solve_uses(&mut self) {
        while let Some(node) = self.backward.pop() {
            let uses = self.uses[node.index()].clone();
            for at in self.entering.places(node) {
                let edge = self.graph.edges[self.entering.edges[at] as usize];
                let mut sent = match edge.step {
                    Step::Copy | Step::Eval => uses.clone(),
                    Step::Delay => continue,
                    Step::Store(con, index) => uses.field(con, index.into()),
                    Step::Load(con, index) => Uses::reading(con, index.into(), &uses),
                };
                sent.kept &= !edge.exit || self.graph.is_result(edge.from);
                self.add_uses(edge.from, &sent);
            }
        }
    }

    fn solve(&mut self) {
        self.solve_uses();
        while let Some(node) = self.forward.pop() {
            let mut shape = self.shapes[node.index()].clone();
            shape.shared |= self.uses[node.index()].kept && self.graph.is_copied(node);
            for at in self.leaving.places(node) {
                let edge = self.graph.edges[self.leaving.edges[at] as usize];
                let sent = match edge.step {
                    Step::Copy => shape.clone(),
                    Step::Eval => Shape {
                        thunk: false,
                        ..shape.clone()
                    },
                    Step::Delay => Shape {
                        fresh: false,
                        shared: true,
                        ..shape.clone()
                    },
                    Step::Store(con, index) => Shape::holding(con, index.into(), &shape),
                    Step::Load(con, index) => shape.field(con, index.into()),
                };
                self.add_shape(edge.to, sent);
            }
        }
    }

    /// Marks the fresh boxes that a parameter still needs, and returns whether
    /// there were any. See Note [Reboxing].
    fn keep_unopened(&mut self, plans: &FxHashMap<Node, Plan>) -> bool {
        let mut changed = false;
        for callable in &self.graph.callables {
            let plan = plans.get(&callable.node);
            for (index, (_, node)) in self.params(callable).enumerate() {
                let whole = plan.is_none_or(|plan| plan.params[index].parts == Parts::Whole);
                let uses = &self.uses[node.index()];
                if whole && uses.opened && !uses.kept {
                    self.add_uses(node, &Uses::PASSED);
                    changed = true;
                }
            }
        }
        changed
    }

    fn plan(&self, callable: &Callable) -> Option<Plan> {
        if self.is_fixed(callable) {
            return None;
        }
        let limit = match callable.place {
            Place::Join => JOIN_PARAMS,
            _ => FUNCTION_PARAMS,
        };
        let params = self.params(callable).map(|(_, node)| {
            let (shape, uses) = (&self.shapes[node.index()], &self.uses[node.index()]);
            let demand = self.given[node.index()].demand;
            Passing {
                force: evaluates(demand),
                parts: self.parts(shape, uses, demand, false),
            }
        });
        let params = fit(params.collect(), limit);
        let results = callable.results().map(|node| {
            let (shape, uses) = (&self.shapes[node.index()], &self.uses[node.index()]);
            let parts = match shape.fresh && uses.used {
                true => self.parts(shape, uses, None, true),
                false => Parts::Whole,
            };
            Passing {
                force: false,
                parts,
            }
        });
        let mut results = fit(results.collect(), limits::RESULTS);
        if results.iter().all(|passing| *passing == Passing::AS_IS) {
            results.clear();
        }
        let wrapped = self.graph.escapes(callable);
        let gains = |passing: &Passing| match passing.parts {
            Parts::Whole => passing.force,
            Parts::Absent => !wrapped,
            _ => true,
        };
        (params.iter().any(gains) || !results.is_empty()).then_some(Plan {
            params,
            results,
            wrapped,
        })
    }

    /// See Note [Reboxing].
    fn parts(&self, shape: &Shape, uses: &Uses, demand: Option<&Demand>, result: bool) -> Parts {
        if !uses.used && self.passes.has(Pass::Strictness) {
            return Parts::Absent;
        }
        let scalar = matches!(shape.kind, Kind::Int | Kind::Float);
        let pays = match uses.kept {
            true => shape.fresh && !shape.shared,
            // Opening a number early costs nothing if it is never needed whole.
            false => shape.fresh || (scalar && !uses.whole && !result),
        };
        if shape.thunk || !uses.opened || !pays || !self.passes.has(Pass::Unboxing) {
            return Parts::Whole;
        }
        match shape.kind {
            Kind::Int => Parts::Int,
            Kind::Float => Parts::Float,
            // Whoever needs one alternative of a sum whole would only build it again.
            Kind::Con(con, _) if con.tag != 0 && uses.whole => Parts::Whole,
            Kind::Con(con, _) => {
                let demands = demand.map_or(&[][..], |demand| demand.fields(con));
                let field = |index| {
                    let (mut shape, uses) = (shape.field(con, index), uses.field(con, index));
                    let demand = demands.get(index);
                    let force = shape.thunk && evaluates(demand);
                    narrow(&mut shape, demand, &uses);
                    let parts = self.parts(&shape, &uses, demand, result);
                    Passing { force, parts }
                };
                Parts::Fields(con, (0..con.field_count()).map(field).collect())
            }
            Kind::None | Kind::Any => Parts::Whole,
        }
    }
}

fn evaluates(demand: Option<&Demand>) -> bool {
    (demand.and_then(Demand::strict)).is_some_and(|strict| strict.evaluates && !strict.waits)
}

/// Narrows a shape to what holds once the sender has met the demand.
fn narrow(shape: &mut Shape, demand: Option<&Demand>, uses: &Uses) {
    let Some(strict) = demand.and_then(Demand::strict) else {
        return;
    };
    if shape.thunk && strict.evaluates && strict.waits {
        return;
    }
    shape.thunk &= !strict.evaluates && !strict.sure;
    match strict.form {
        _ if !strict.sure => {}
        // `int.unbox` also accepts a big integer, which could not be rebuilt.
        Form::Int if !uses.whole => shape.assume(Kind::Int),
        Form::Float => shape.assume(Kind::Float),
        Form::Con(con, _) => shape.assume(Kind::Con(con, None)),
        _ => {}
    }
}

/// Passes constructors whole, the last first, until the pieces fit `limit`.
fn fit(mut passings: Vec<Passing>, limit: usize) -> Vec<Passing> {
    let mut width: usize = passings.iter().map(Passing::width).sum();
    for passing in passings.iter_mut().rev() {
        if width > limit && passing.width() > 1 {
            width -= passing.width() - 1;
            passing.parts = Parts::Whole;
        }
    }
    passings
}
