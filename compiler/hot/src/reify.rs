//! Writes a root as Fleet: a function of a snapshot's leaves, which builds the rest again and then
//! runs the cell's code. See Note [Specialising on the heap].
//!
//! An object that leads to no leaf becomes a global, on which the optimiser can clone what it is
//! passed to. Any other is built by the root, where the optimiser inlines it or takes it apart.

use crate::entrance::{Entrance, Spot};
use crate::outline::{Outliner, absent, copy_closure, translate_body};
use crate::snapshot::{Node, Number, Object as Described, Snapshot};
use lazyvm_fleet::unit::{Cut, Programs};
use lazyvm_fleet::{
    Atom, Binding, Body, Call, Con, Def, Effect, Function, Global, GlobalId, Inline, Object, Op,
    Pos, Prim, Renamer, Rep, Stmt, Supply, Tail, Vars, var_atoms,
};
use lazyvm_lir::Origin;

/// A busy closure up to this many statements is inlined, if one object alone holds it.
const INLINED_SIZE: usize = 60;

struct Reifier<'r, 'p, P> {
    cut: &'r mut Cut<'p, P>,
    outliner: &'r mut Outliner<'p, P>,
    /// For each node.
    atoms: Vec<Atom>,
}

/// Adds the root to the unit. It takes the leaves in the order of the nodes.
pub fn add_root<'p, P: Programs>(
    cut: &mut Cut<'p, P>,
    outliner: &mut Outliner<'p, P>,
    entrance: &Entrance,
    snapshot: &Snapshot,
) -> GlobalId {
    let (name, closed) = (&entrance.code.name, snapshot.closed(|_| true));
    let (mut supply, mut params, mut stmts) = (Supply::default(), Vars::new(), Vec::new());
    // The thunk that is being entered is run, and not built.
    let skipped = usize::from(entrance.is_thunk());
    let mut atoms = vec![Atom::UNIT; skipped];
    for (node, &is_closed) in snapshot.nodes.iter().zip(&closed).skip(skipped) {
        let leaf = node.leaf_rep().map(|rep| supply.var(rep));
        params.extend(leaf);
        let mut bind = |op| {
            let var = supply.var(Rep::Val);
            stmts.push(Stmt::bind(var, op, Pos::NONE));
            Atom::Var(var)
        };
        atoms.push(match (node, leaf) {
            (Node::Evaluated(_), Some(leaf)) => bind(Op::Eval(leaf.into())),
            (Node::Number(number), Some(leaf)) if number.is_boxed => {
                let boxing = [Prim::IntBox, Prim::FloatBox][usize::from(number.rep == Rep::F64)];
                bind(Op::Prim(boxing, var_atoms(&[leaf])))
            }
            (_, Some(leaf)) => leaf.into(),
            (Node::Number(number), _) => constant(*number),
            (Node::Nullary(tag), _) => Atom::Con(Con::boxed(*tag, 0)),
            (Node::Static(object), _) => Atom::Global(cut.mention(object.home)),
            (Node::Object(object), _) if is_closed => {
                let name = object.closure.as_ref().filter(|it| it.home.is_some());
                let name = name.map_or(&entrance.code.name, |it| &it.code.name);
                let global = Global::new(format!("{name}$0"), Def::Extern(None), Supply::default());
                Atom::Global(cut.add(global))
            }
            (Node::Object(_), _) => supply.var(Rep::Val).into(),
            (Node::Unused(rep), _) => absent(*rep),
            (Node::Any | Node::Evaluated(_), None) => unreachable!("it is a leaf"),
        });
    }
    let mut reifier = Reifier {
        cut,
        outliner,
        atoms,
    };
    let bindings = reifier.objects(snapshot, skipped, &mut supply);
    stmts.extend((!bindings.is_empty()).then_some(Stmt::Rec(bindings)));
    let mut body = reifier.start(entrance, snapshot, &mut supply);
    body.stmts.splice(0..0, stmts);
    let function = Function {
        results: outliner.enclosing(entrance).1,
        ..Function::new(params, body)
    };
    cut.add(Global {
        exported: true,
        ..Global::new(format!("{name}$0"), Def::Fun(function), supply)
    })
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

impl<P: Programs> Reifier<'_, '_, P> {
    /// Defines the objects that are globals, and returns the others.
    fn objects(
        &mut self,
        snapshot: &Snapshot,
        skipped: usize,
        supply: &mut Supply,
    ) -> Vec<Binding> {
        let mut mentions = vec![0; snapshot.nodes.len()];
        let fields = (0..mentions.len()).flat_map(|node| snapshot.fields(node));
        fields.for_each(|edge| mentions[edge.node] += 1);
        let mut bindings = Vec::new();
        for (index, node) in snapshot.nodes.iter().enumerate().skip(skipped) {
            match (node, self.atoms[index]) {
                (Node::Object(described), Atom::Var(var)) => bindings.push(Binding {
                    var,
                    object: self.object(described, var.into(), supply),
                    pos: Pos::NONE,
                }),
                (Node::Object(described), Atom::Global(id)) => {
                    let mut supply = Supply::default();
                    let object = self.object(described, Atom::Global(id), &mut supply);
                    let is_small = object.body().is_some_and(|it| it.size() <= INLINED_SIZE);
                    let is_code = |edge: &crate::snapshot::Edge| {
                        let field = &snapshot.nodes[edge.node];
                        field.is_code() || field.as_object().is_some_and(|it| it.closure.is_some())
                    };
                    let global = &mut self.cut.unit[id];
                    global.supply = supply;
                    global.hints.dictionary =
                        described.closure.is_none() && described.fields.iter().any(is_code);
                    if node.is_code() && is_small && mentions[index] <= 1 {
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

    fn object(&mut self, described: &Described, own: Atom, supply: &mut Supply) -> Object {
        let mut fields = described.fields.iter().map(|edge| self.atoms[edge.node]);
        let Some(closure) = &described.closure else {
            let con = Con::boxed(described.header.con_tag(), fields.len() as u16);
            return Object::Con(con, fields.collect());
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
