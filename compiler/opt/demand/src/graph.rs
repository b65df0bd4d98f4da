//! The first-order flow of a program: a node for each variable and result, and an
//! edge wherever a value moves without going through unknown code.

use crate::demand::WIDTH;
use crate::shape::{Kind, Shape, Uses};
use lazyvm_fleet::{
    self as fleet, Atom, Binding, Body, Call, Con, Def, Effect, Function, GlobalId, Join, Label,
    Object, Op, Prim, Program, Stmt, Tail, Var,
};
use rustc_hash::FxHashMap;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node(u32);

impl Node {
    const INT: Node = Node(0);
    const FLOAT: Node = Node(1);
    const VALUE: Node = Node(2);
    const CONSTANTS: u32 = 3;

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The nodes of one global: its own, then its variables, then its labels.
#[derive(Clone, Copy)]
pub struct Scope {
    pub node: Node,
    vars: u32,
}

impl Scope {
    pub fn var(self, var: Var) -> Node {
        Node(self.node.0 + 1 + var.index() as u32)
    }

    /// Whether the variable is as old as the graph.
    pub fn has(self, var: Var) -> bool {
        var.index() < self.vars as usize
    }

    pub fn label(self, label: Label) -> Node {
        Node(self.node.0 + 1 + self.vars + label.0)
    }
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub from: Node,
    pub to: Node,
    pub step: Step,
    /// It is taken at most once, as a loop or function ends.
    pub exit: bool,
}

#[derive(Clone, Copy)]
pub enum Step {
    Copy,
    Eval,
    /// From the result of a thunk to the thunk.
    Delay,
    /// From a field's value to the constructor.
    Store(Con, u16),
    /// From a constructor to a field's variable.
    Load(Con, u16),
}

/// A function or join point. The node of its name identifies it.
pub struct Callable {
    pub node: Node,
    pub global: GlobalId,
    pub params: fleet::Vars,
    results: Range<u32>,
    pub place: Place,
    pub called: bool,
    /// Its calls must stay calls of it, and not of a worker.
    pub is_whole: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Global,
    Local,
    Rec,
    Join,
}

impl Callable {
    pub fn results(&self) -> impl Iterator<Item = Node> + use<> {
        self.results.clone().map(Node)
    }
}

#[derive(Default)]
pub struct Graph {
    pub scopes: Vec<Scope>,
    pub edges: Vec<Edge>,
    pub callables: Vec<Callable>,
    /// Shapes and uses that hold whatever the edges carry.
    pub made: Vec<(Node, Shape)>,
    pub used: Vec<(Node, Uses)>,
    /// How often each node is an operand that is not taken apart, up to two.
    pub mentions: Vec<u8>,
    by_node: FxHashMap<Node, usize>,
    first_result: u32,
}

impl Graph {
    pub fn new(program: &Program) -> Graph {
        let mut graph = Graph::default();
        let mut next = Node::CONSTANTS;
        for global in &program.globals {
            let (node, vars) = (Node(next), global.supply.vars);
            graph.scopes.push(Scope { node, vars });
            next += 1 + vars + global.supply.labels;
        }
        graph.first_result = next;
        graph.mentions = vec![0; next as usize];
        graph.made = vec![
            (Node::INT, Shape::constant(Kind::Int)),
            (Node::FLOAT, Shape::constant(Kind::Float)),
            (Node::VALUE, Shape::VALUE),
        ];
        for id in program.ids() {
            if let Def::Fun(function) = &program[id].def {
                let node = graph.scopes[id.index()].node;
                let results = function.results.len();
                graph.declare(node, id, &function.params, results, Place::Global);
            }
        }
        for id in program.ids() {
            let mut builder = Builder {
                scope: graph.scopes[id.index()],
                graph: &mut graph,
                global: id,
                results: 0..0,
                repeats: FxHashMap::default(),
                level: 0,
                exit_edges: Vec::new(),
                exit_uses: Vec::new(),
            };
            builder.global(program);
            let Builder {
                exit_edges,
                exit_uses,
                ..
            } = builder;
            covered(exit_edges).for_each(|index| graph.edges[index].exit = true);
            covered(exit_uses).for_each(|index| graph.used[index].1.kept = false);
        }
        graph
    }

    pub fn size(&self) -> usize {
        self.mentions.len()
    }

    /// Whether a function is used other than in known calls.
    pub fn escapes(&self, callable: &Callable) -> bool {
        self.mentions[callable.node.index()] > 0
    }

    /// Whether several operands name this one variable.
    pub fn is_copied(&self, node: Node) -> bool {
        node.0 >= Node::CONSTANTS && self.mentions[node.index()] > 1
    }

    pub fn is_result(&self, node: Node) -> bool {
        node.0 >= self.first_result
    }

    fn mention(&mut self, node: Node) {
        let count = &mut self.mentions[node.index()];
        *count = (*count + 1).min(2);
    }

    fn new_nodes(&mut self, count: usize) -> Range<u32> {
        let start = self.size() as u32;
        self.mentions.resize(self.size() + count, 0);
        start..self.size() as u32
    }

    fn declare(
        &mut self,
        node: Node,
        global: GlobalId,
        params: &[Var],
        results: usize,
        place: Place,
    ) {
        let results = self.new_nodes(results);
        self.by_node.insert(node, self.callables.len());
        self.callables.push(Callable {
            node,
            global,
            params: params.into(),
            results,
            place,
            called: false,
            is_whole: false,
        });
    }
}

/// The enclosing loops and recursive functions that some code may go round again,
/// as one bit for each level of nesting.
type Repeats = u64;

struct Builder<'a> {
    graph: &'a mut Graph,
    global: GlobalId,
    scope: Scope,
    /// Those of the innermost function or thunk.
    results: Range<u32>,
    /// What calling each function or join point in scope repeats.
    repeats: FxHashMap<Node, Repeats>,
    level: u32,
    /// The stretches of `Graph::edges` and `Graph::used` that exits added. They nest.
    exit_edges: Vec<Range<usize>>,
    exit_uses: Vec<Range<usize>>,
}

impl Builder<'_> {
    fn global(&mut self, program: &Program) {
        let (global, node) = (&program[self.global], self.scope.node);
        let hints = global.hints;
        // Hints describe a signature, so it has to stay.
        let hinted = hints.dictionary || hints.role.is_some() || hints.fusible.is_some();
        if global.exported || hinted || program.entry == Some(self.global) {
            self.store(Atom::Global(self.global));
        }
        if let Some(id) = hints.fusible {
            self.store(Atom::Global(id));
        }
        match &global.def {
            Def::Fun(function) => {
                let callable = &mut self.graph.callables[self.graph.by_node[&node]];
                callable.is_whole = hints.role == Some(fleet::Role::Unshared);
                self.repeats.insert(node, 1);
                self.function(node, function);
            }
            Def::Thunk(body) => drop(self.thunk(node, body)),
            Def::Con(con, args) => {
                self.graph.used.push((node, Uses::STORED.on_exit()));
                self.constructor(node, *con, args, Shape::NONE);
            }
            Def::Extern(None) => self.graph.made.push((node, Shape::UNKNOWN)),
            _ => self.graph.made.push((node, Shape::VALUE)),
        }
    }

    fn node(&self, atom: Atom) -> Node {
        match atom {
            Atom::Var(var) => self.scope.var(var),
            Atom::Global(id) => self.graph.scopes[id.index()].node,
            Atom::BoxedInt(_) => Node::INT,
            Atom::BoxedFloat(_) => Node::FLOAT,
            Atom::Int(_) | Atom::Float(_) | Atom::Con(_) => Node::VALUE,
        }
    }

    fn edge(&mut self, from: Node, to: Node, step: Step, exit: bool) {
        self.graph.edges.push(Edge {
            from,
            to,
            step,
            exit,
        });
    }

    fn pass(&mut self, atom: Atom, to: Node, step: Step, exit: bool) {
        let from = self.node(atom);
        self.graph.mention(from);
        self.edge(from, to, step, exit);
    }

    fn store(&mut self, atom: Atom) {
        let node = self.node(atom);
        self.graph.mention(node);
        self.graph.used.push((node, Uses::STORED));
    }

    /// Records a use that does not keep the box.
    fn inspect(&mut self, atom: Atom, uses: Uses) {
        let node = self.node(atom);
        if self.graph.by_node.contains_key(&node) {
            self.graph.mention(node);
        }
        self.graph.used.push((node, uses));
    }

    fn function(&mut self, node: Node, function: &Function) -> Repeats {
        self.graph.made.push((node, Shape::VALUE));
        let results = self.graph.callables[self.graph.by_node[&node]]
            .results
            .clone();
        self.closure(results, &function.body)
    }

    fn thunk(&mut self, node: Node, body: &Body) -> Repeats {
        let results = self.graph.new_nodes(1);
        let result = Node(results.start);
        let delayed = Shape {
            thunk: true,
            ..Shape::NONE
        };
        self.graph.made.push((node, delayed));
        self.graph.used.push((result, Uses::STORED));
        self.edge(result, node, Step::Delay, false);
        self.closure(results, body)
    }

    fn closure(&mut self, results: Range<u32>, body: &Body) -> Repeats {
        let outer = std::mem::replace(&mut self.results, results);
        let repeats = self.body(body);
        self.results = outer;
        repeats
    }

    fn constructor(&mut self, node: Node, con: Con, args: &[Atom], origin: Shape) {
        if args.len() > WIDTH {
            self.graph.made.push((node, Shape::VALUE));
            return args.iter().for_each(|&arg| self.store(arg));
        }
        self.graph.made.push((node, origin));
        for (index, &arg) in args.iter().enumerate() {
            self.pass(arg, node, Step::Store(con, index as u16), false);
        }
    }

    fn body(&mut self, body: &Body) -> Repeats {
        let mut repeats = 0;
        for stmt in &body.stmts {
            repeats |= match stmt {
                Stmt::Let { vars, op, .. } => self.operation(vars, op),
                Stmt::Alloc(binding) => {
                    self.declare_function(binding, Place::Local);
                    self.object(binding, Shape::fresh(Kind::None))
                }
                Stmt::Rec(bindings) => self.rec(bindings),
                Stmt::Join(join) => {
                    let node = self.declare_join(join);
                    let repeats = self.body(&join.body);
                    self.repeats.insert(node, repeats);
                    0
                }
                Stmt::Loop(joins) => {
                    let nodes: Vec<_> = joins.iter().map(|join| self.declare_join(join)).collect();
                    self.cycle(&nodes, |this| {
                        (joins.iter()).fold(0, |all, join| all | this.body(&join.body))
                    });
                    0
                }
            };
        }
        repeats | self.tail(&body.tail)
    }

    fn declare_function(&mut self, binding: &Binding, place: Place) {
        if let Object::Fun(function) = &binding.object {
            let (node, results) = (self.scope.var(binding.var), function.results.len());
            (self.graph).declare(node, self.global, &function.params, results, place);
        }
    }

    fn declare_join(&mut self, join: &Join) -> Node {
        let node = self.scope.label(join.label);
        (self.graph).declare(node, self.global, &join.params, 0, Place::Join);
        node
    }

    fn rec(&mut self, bindings: &[Binding]) -> Repeats {
        let nodes: Vec<_> = bindings.iter().map(|b| self.scope.var(b.var)).collect();
        (bindings.iter()).for_each(|binding| self.declare_function(binding, Place::Rec));
        let shared = Shape {
            shared: true,
            ..Shape::NONE
        };
        self.cycle(&nodes, |this| {
            (bindings.iter()).fold(0, |all, b| all | this.object(b, shared.clone()))
        })
    }

    /// Walks definitions that may call each other, one level deeper.
    fn cycle(&mut self, nodes: &[Node], walk: impl FnOnce(&mut Self) -> Repeats) -> Repeats {
        self.level += 1;
        let own = 1 << self.level.min(Repeats::BITS - 1);
        self.repeats.extend(nodes.iter().map(|&node| (node, own)));
        let outer = walk(self) & !own;
        self.repeats.extend(nodes.iter().map(|&node| (node, outer)));
        self.level -= 1;
        outer
    }

    fn object(&mut self, binding: &Binding, origin: Shape) -> Repeats {
        let node = self.scope.var(binding.var);
        match &binding.object {
            Object::Con(con, args) => {
                self.constructor(node, *con, args, origin);
                0
            }
            Object::Fun(function) => self.function(node, function),
            Object::Thunk(thunk) => self.thunk(node, &thunk.body),
        }
    }

    fn operation(&mut self, vars: &[Var], op: &Op) -> Repeats {
        let scope = self.scope;
        match op {
            Op::Move(atom) => self.pass(*atom, scope.var(vars[0]), Step::Copy, false),
            Op::Eval(atom) => self.pass(*atom, scope.var(vars[0]), Step::Eval, false),
            Op::Call(call) => return self.call(call, vars.iter().map(|&var| scope.var(var))),
            Op::Prim(prim, args) => {
                for &arg in args {
                    match prim {
                        Prim::IntUnbox | Prim::FloatUnbox => self.inspect(arg, Uses::OPENED),
                        Prim::AssertEvaluated => self.inspect(arg, Uses::TOUCHED),
                        _ => self.store(arg),
                    }
                }
                for (&var, kind) in vars.iter().zip(prim.results()) {
                    let shape = match (prim, kind) {
                        (Prim::IntBox, _) => Shape::fresh(Kind::Int),
                        (Prim::FloatBox, _) => Shape::fresh(Kind::Float),
                        (_, fleet::Kind::Lazy) => Shape::UNKNOWN,
                        _ => Shape::VALUE,
                    };
                    self.graph.made.push((scope.var(var), shape));
                }
            }
        }
        0
    }

    fn call(&mut self, call: &Call, results: impl Iterator<Item = Node>) -> Repeats {
        let callee = self.node(call.callee);
        let known = (self.graph.by_node.get(&callee).copied())
            .filter(|&at| self.graph.callables[at].params.len() == call.args.len());
        if let Some(at) = known {
            for (from, to) in self.graph.callables[at].results().zip(results) {
                self.edge(from, to, Step::Copy, false);
            }
            return self.enter(at, &call.args);
        }
        self.store(call.callee);
        call.args.iter().for_each(|&arg| self.store(arg));
        // A known call of an extern may yield a thunk even if it is pure.
        let evaluated = call.effect == Effect::Pure && matches!(call.callee, Atom::Var(_));
        let shape = if evaluated {
            Shape::VALUE
        } else {
            Shape::UNKNOWN
        };
        (self.graph.made).extend(results.map(|node| (node, shape.clone())));
        0
    }

    fn enter(&mut self, at: usize, args: &[Atom]) -> Repeats {
        let callable = &mut self.graph.callables[at];
        callable.called = true;
        let (node, scope) = (callable.node, self.graph.scopes[callable.global.index()]);
        for (index, &arg) in args.iter().enumerate() {
            let param = scope.var(self.graph.callables[at].params[index]);
            self.pass(arg, param, Step::Copy, false);
        }
        self.repeats.get(&node).copied().unwrap_or(0)
    }

    fn tail(&mut self, tail: &Tail) -> Repeats {
        let results = self.results.clone().map(Node);
        match tail {
            Tail::Return(atoms) => {
                for (&atom, result) in atoms.iter().zip(results) {
                    self.pass(atom, result, Step::Copy, true);
                }
            }
            Tail::Eval(atom, _) => self.pass(*atom, Node(self.results.start), Step::Eval, true),
            Tail::Call(call, _) => return self.call(call, results),
            Tail::Jump(label, args) => {
                return self.enter(self.graph.by_node[&self.scope.label(*label)], args);
            }
            Tail::Case(case) => {
                self.inspect(case.value, Uses::OPENED);
                let value = self.node(case.value);
                for alt in &case.alts {
                    for (index, &field) in alt.fields.iter().enumerate() {
                        let step = Step::Load(alt.con, index as u16);
                        self.edge(value, self.scope.var(field), step, false);
                    }
                }
                return self.branches(tail);
            }
            Tail::Switch(switch) => {
                self.inspect(switch.value, Uses::TOUCHED);
                return self.branches(tail);
            }
            Tail::Raise(atom, ..) => self.store(*atom),
            Tail::Unreachable => {}
        }
        0
    }

    /// Walks each branch. One that fails, or that leaves a loop in which another
    /// stays, is an exit: making a box there costs little.
    fn branches(&mut self, tail: &Tail) -> Repeats {
        let mut walked = Vec::new();
        tail.branches(&mut |branch| {
            let (edges, used) = (self.graph.edges.len(), self.graph.used.len());
            let repeats = self.body(branch);
            let fails = branch.fails();
            let added = (edges..self.graph.edges.len(), used..self.graph.used.len());
            walked.push((repeats, fails, added));
        });
        let all: Repeats = walked.iter().fold(0, |all, branch| all | branch.0);
        let innermost = all.checked_ilog2().map_or(0, |level| 1 << level);
        for (repeats, fails, (edges, used)) in walked {
            if fails || repeats & innermost != innermost {
                self.exit_edges.push(edges);
                self.exit_uses.push(used);
            }
        }
        all
    }
}

/// Each index in any of `ranges`, once.
fn covered(mut ranges: Vec<Range<usize>>) -> impl Iterator<Item = usize> {
    ranges.sort_unstable_by_key(|range| range.start);
    let mut reached = 0;
    ranges.into_iter().flat_map(move |range| {
        let start = range.start.max(reached);
        reached = reached.max(range.end);
        start..range.end
    })
}
