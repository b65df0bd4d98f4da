//! Writes a root as Fleet: a function of a snapshot's leaves, which builds the rest again and then
//! runs the cell's code. See Note [Specialising on the heap].
//!
//! An object that leads to no leaf becomes a global, on which the optimiser can clone what it is
//! passed to. Any other is built by the root, where the optimiser inlines it or takes it apart.

use crate::distil::RawCons;
use crate::entrance::{Entrance, Spot};
use crate::outline::{Outliner, absent, copy_closure, translate_body};
use crate::snapshot::{Edge, Node, Number, Object as Described, Snapshot};
use lazyvm_fleet::unit::{Cut, Home, Programs};
use lazyvm_fleet::{
    Atom, Binding, Body, Call, Con, Def, Effect, Function, Global, GlobalId, Inline, Object, Op,
    Pos, Prim, Renamer, Rep, Stmt, Supply, Tail, Vars, limits, var_atoms,
};
use lazyvm_lir::Origin;
use rustc_hash::FxHashMap;

/// A busy closure is inlined at every call if it has at most this many statements, with those that
/// are then inlined into it.
const INLINED_SIZE: usize = 120;

pub struct Reifier<'r, 'p, P> {
    cut: &'r mut Cut<'p, P>,
    outliner: &'r mut Outliner<'p, P>,
    cons: &'r RawCons,
    /// For each node.
    atoms: Vec<Atom>,
    /// What the root does before it builds the objects.
    stmts: Vec<Stmt>,
}

impl<'r, 'p, P: Programs> Reifier<'r, 'p, P> {
    pub fn new(
        cut: &'r mut Cut<'p, P>,
        outliner: &'r mut Outliner<'p, P>,
        cons: &'r RawCons,
    ) -> Self {
        Reifier {
            cut,
            outliner,
            cons,
            atoms: Vec::new(),
            stmts: Vec::new(),
        }
    }

    /// Adds a root to the unit. It takes the leaves in the order of the nodes.
    pub fn add_root(mut self, entrance: &Entrance, snapshot: &Snapshot) -> GlobalId {
        let (name, mut supply) = (&entrance.code.name, Supply::default());
        // The thunk that is being entered is run, and not built.
        let params = self.build(
            name,
            snapshot,
            usize::from(entrance.is_thunk()),
            &mut supply,
        );
        let mut body = self.start(entrance, snapshot, &mut supply);
        body.stmts.splice(0..0, self.stmts);
        let function = Function {
            results: self.outliner.enclosing(entrance).1,
            ..Function::new(params, body)
        };
        self.cut.add(Global {
            exported: true,
            ..Global::new(format!("{name}$0"), Def::Fun(function), supply)
        })
    }

    /// Defines the unit's global for a top-level constant as the value that it has.
    pub fn define_constant(mut self, home: Home, value: &Snapshot) {
        let (id, name) = (
            self.cut.mention(home),
            &self.outliner.programs.global(home).name,
        );
        self.build(name, value, 0, &mut Supply::default());
        let result = [self.atoms[0]].into_iter().collect();
        self.cut.unit[id].def = Def::Thunk(Tail::Return(result).into());
    }

    /// Gives an atom to each node but the first `skipped`. Yields the variables of the leaves.
    fn build(
        &mut self,
        name: &str,
        snapshot: &Snapshot,
        skipped: usize,
        supply: &mut Supply,
    ) -> Vars {
        let (closed, mut params) = (snapshot.closed(|_| true), Vars::new());
        self.atoms = vec![Atom::UNIT; skipped];
        for (node, &is_closed) in snapshot.nodes.iter().zip(&closed).skip(skipped) {
            let leaf = node.leaf_rep().map(|rep| supply.var(rep));
            params.extend(leaf);
            let mut bind = |op| {
                let var = supply.var(Rep::Val);
                self.stmts.push(Stmt::bind(var, op, Pos::NONE));
                Atom::Var(var)
            };
            self.atoms.push(match (node, leaf) {
                (Node::Evaluated(_), Some(leaf)) => bind(Op::Eval(leaf.into())),
                (Node::Number(number), Some(leaf)) if number.is_boxed => {
                    let boxing =
                        [Prim::IntBox, Prim::FloatBox][usize::from(number.rep == Rep::F64)];
                    bind(Op::Prim(boxing, var_atoms(&[leaf])))
                }
                (_, Some(leaf)) => leaf.into(),
                (Node::Number(number), _) => constant(*number),
                (Node::Nullary(tag), _) => Atom::Con(Con::boxed(*tag, 0)),
                (Node::Static(object), _) => Atom::Global(self.cut.mention(object.home)),
                (Node::Object(object), _) if is_closed => {
                    let closure = object.closure.as_ref().filter(|it| it.home.is_some());
                    let name = format!("{}$0", closure.map_or(name, |it| &it.code.name));
                    Atom::Global(self.cut.add(Global::new(
                        name,
                        Def::Extern(None),
                        Supply::default(),
                    )))
                }
                (Node::Object(_), _) => supply.var(Rep::Val).into(),
                (Node::Unused(rep), _) => absent(*rep),
                (Node::Any | Node::Evaluated(_), None) => unreachable!("it is a leaf"),
            });
        }
        let bindings = self.objects(snapshot, skipped, supply);
        (self.stmts).extend((!bindings.is_empty()).then_some(Stmt::Rec(bindings)));
        params
    }

    /// Defines the objects that are globals, and returns the others.
    fn objects(
        &mut self,
        snapshot: &Snapshot,
        skipped: usize,
        supply: &mut Supply,
    ) -> Vec<Binding> {
        let (inlined, mut bindings) = (self.inlined(snapshot), Vec::new());
        for (index, node) in snapshot.nodes.iter().enumerate().skip(skipped) {
            match (node, self.atoms[index]) {
                (Node::Object(described), Atom::Var(var)) => bindings.push(Binding {
                    var,
                    object: match inlined[index] {
                        true => self.wrapper(described, supply),
                        false => self.object(described, var.into(), supply),
                    },
                    pos: Pos::NONE,
                }),
                (Node::Object(described), Atom::Global(id)) => {
                    let mut supply = Supply::default();
                    let object = self.object(described, Atom::Global(id), &mut supply);
                    let is_code = |edge: &Edge| {
                        let field = &snapshot.nodes[edge.node];
                        field.is_code() || field.as_object().is_some_and(|it| it.closure.is_some())
                    };
                    let global = &mut self.cut.unit[id];
                    global.supply = supply;
                    global.hints.dictionary =
                        described.closure.is_none() && described.fields.iter().any(is_code);
                    if inlined[index] {
                        global.hints.inline = Inline::Always;
                    }
                    global.def = match object {
                        Object::Con(con, fields) => Def::Con(con, fields),
                        Object::Fun(function) => Def::Fun(*function),
                        Object::Thunk(thunk) => Def::Thunk(thunk.body),
                    };
                }
                _ => {}
            }
        }
        bindings
    }

    /// For each node, whether it is a closure to inline. Such a one does not lead back to itself.
    fn inlined(&mut self, snapshot: &Snapshot) -> Vec<bool> {
        let mut sizes: Vec<Option<usize>> = vec![None; snapshot.nodes.len()];
        // A constant is part of the program, and is inlined as if it had been written so.
        if snapshot.is_constant {
            return vec![false; sizes.len()];
        }
        let mut is_in_cycle = vec![false; sizes.len()];
        for (index, node) in snapshot.nodes.iter().enumerate().rev() {
            let fields = snapshot.fields(index);
            let is_object = |edge: &Edge| snapshot.nodes[edge.node].as_object().is_some();
            let leads_back = |it: &Edge| it.node <= index && is_object(it) || is_in_cycle[it.node];
            is_in_cycle[index] = fields.iter().any(leads_back);
            let closure = node.as_object().and_then(|it| it.closure.as_ref());
            let Some((home, origin)) = closure.and_then(|it| it.home.zip(it.origin())) else {
                continue;
            };
            let Object::Fun(function) = self.outliner.object(home, origin.var) else {
                continue;
            };
            let captured = origin.captured.iter().flatten();
            // A function that is known may not be one that can be passed.
            let is_plain = captured.clone().all(|it| !it.is_function)
                && fields.len() + function.params.len() <= limits::ARITY;
            let mut size = function.body.size();
            if !node.is_code() || is_in_cycle[index] || !is_plain || size > INLINED_SIZE {
                continue;
            }
            let added = captured
                .zip(fields)
                .map(|(it, edge)| (Atom::Var(it.var), sizes[edge.node]));
            let mut added = FxHashMap::from_iter(added);
            added.insert(origin.var.into(), Some(INLINED_SIZE));
            (function.body)
                .all_atoms(&mut |it| size += added.get(it).copied().flatten().unwrap_or(0));
            sizes[index] = Some(size).filter(|&size| size <= INLINED_SIZE);
        }
        sizes.iter().map(Option::is_some).collect()
    }

    /// A local function that only calls a global copy of a closure, since only a global can ask to be inlined.
    fn wrapper(&mut self, described: &Described, supply: &mut Supply) -> Object {
        let closure = described.closure.as_ref().expect("it is a closure");
        let (home, origin) = (closure.home.zip(closure.origin())).expect("it has Fleet");
        let (mut own, captured) = (Supply::default(), origin.captured.iter().flatten());
        let held: Vars = captured.clone().map(|it| own.var(it.var.rep())).collect();
        let values = captured.map(|it| it.var).zip(var_atoms(&held));
        let original = self.outliner.object(home, origin.var);
        let Object::Fun(mut function) = copy_closure(self.cut, (home, original), values, &mut own)
        else {
            unreachable!("only functions are inlined")
        };
        let params: Vars = function
            .params
            .iter()
            .map(|it| supply.var(it.rep()))
            .collect();
        let results = function.results.clone();
        function.params.insert_from_slice(0, &held);
        let mut global = Global::new(format!("{}$0", closure.code.name), Def::Fun(*function), own);
        global.hints.inline = Inline::Always;
        let fields = described.fields.iter().map(|edge| self.atoms[edge.node]);
        let body = call(
            Atom::Global(self.cut.add(global)),
            fields.chain(var_atoms(&params)),
        );
        Object::Fun(Box::new(Function {
            results,
            ..Function::new(params, body)
        }))
    }

    fn object(&mut self, described: &Described, own: Atom, supply: &mut Supply) -> Object {
        let mut fields = described.fields.iter().map(|edge| self.atoms[edge.node]);
        let Some(closure) = &described.closure else {
            let con = self.cons.con(described.header).expect("it was followed");
            let field = |(field, rep)| match (field, rep) {
                (Atom::Int(bits), Rep::F64) => Atom::Float(bits as u64),
                (_, Rep::F64) => {
                    let (var, op) = (
                        supply.var(rep),
                        Op::Prim(Prim::FloatFromBits, [field].into_iter().collect()),
                    );
                    self.stmts.push(Stmt::bind(var, op, Pos::NONE));
                    var.into()
                }
                _ => field,
            };
            return Object::Con(con, fields.zip(con.field_reps()).map(field).collect());
        };
        if let Origin::Partial { missing, .. } = closure.code.origin {
            let params: Vars = (0..missing).map(|_| supply.var(Rep::Val)).collect();
            let callee = fields.next().expect("it holds a function");
            let body = call(callee, fields.chain(var_atoms(&params)));
            return Object::Fun(Box::new(Function::new(params, body)));
        }
        let (home, origin) = (closure.home.zip(closure.origin())).expect("it has Fleet");
        let captured = origin.captured.iter().flatten().map(|it| it.var);
        // A thunk that mentions itself has captured itself, which overrides this.
        let values = [(origin.var, own)].into_iter().chain(captured.zip(fields));
        let original = self.outliner.object(home, origin.var);
        copy_closure(self.cut, (home, original), values, supply)
    }

    /// What the cell does, once its inputs are built.
    fn start(&mut self, entrance: &Entrance, snapshot: &Snapshot, supply: &mut Supply) -> Body {
        let inputs = Vec::from_iter(snapshot.inputs.iter().map(|edge| self.atoms[edge.node]));
        let args = inputs.iter().skip(1).copied();
        match (entrance.spot(), entrance.is_thunk()) {
            (Spot::Loop(label), _) => {
                let origin = entrance.code.block(entrance.block).origin.as_ref();
                let live = origin.iter().flat_map(|it| &it.live).zip(inputs);
                let live = live.filter_map(|(it, value)| Some((it.as_ref()?.var, value)));
                (self.outliner).enter_loop(self.cut, (entrance, label), &live.collect(), supply)
            }
            (Spot::Global, false) => call(Atom::Global(self.cut.mention(entrance.home)), args),
            (Spot::Closure(_), false) => call(inputs[0], args),
            (Spot::Global, true) => {
                let original = self.outliner.enclosing(entrance).0.clone();
                let mut body = translate_body(self.cut, entrance.home, original);
                let mut renamer = Renamer::continuing(*supply);
                renamer.body(&mut body);
                *supply = renamer.supply;
                body
            }
            (Spot::Closure(_), true) => {
                let thunk = snapshot.nodes[0].as_object().expect("it is the closure");
                let mut copy = self.object(thunk, Atom::UNIT, supply);
                std::mem::take(copy.body_mut().expect("a thunk has code"))
            }
        }
    }
}

fn constant(number: Number) -> Atom {
    let bits = number.bits.expect("it is no leaf");
    match (number.rep, number.is_boxed) {
        (Rep::F64, true) => Atom::BoxedFloat(bits),
        (Rep::F64, false) => Atom::Float(bits),
        (_, true) => Atom::BoxedInt(bits as i64),
        (_, false) => Atom::Int(bits as i64),
    }
}

/// Nothing is known of what the callee does, until the optimiser reads it.
fn call(callee: Atom, args: impl IntoIterator<Item = Atom>) -> Body {
    let call = Call {
        callee,
        args: args.into_iter().collect(),
        effect: Effect::Io,
    };
    Tail::Call(call, Pos::NONE).into()
}
