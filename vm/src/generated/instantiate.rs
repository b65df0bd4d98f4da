//! Makes a global of each node of a code value. See Note [Generated code].

use super::graph::{Node, Operand};
use lazyvm_fleet::unit::Overlay;
use lazyvm_fleet::{Atom, Body, Def, Function, Global, GlobalId, Program, Supply};

/// Starts the name of a constant from the heap. Its index follows.
const CONSTANT: &str = "$lifted$";

/// They go on top of `program`, in the order of the nodes.
pub fn globals(program: &Program, nodes: &[Node]) -> Vec<Global> {
    let global = |(index, node): (usize, &Node)| {
        let (name, def) = match node {
            Node::Quote(template, operands) => return fill(&program[*template], operands, index),
            Node::Integer(number) => (format!("$integer${index}"), Def::Integer(number.clone())),
            Node::Constant(index) => (format!("{CONSTANT}{index}"), Def::Extern(None)),
        };
        Global::new(name, def, Supply::default())
    };
    nodes.iter().enumerate().map(global).collect()
}

fn fill(template: &Global, operands: &[Operand], index: usize) -> Global {
    let Def::Fun(function) = &template.def else {
        unreachable!("a template is a function")
    };
    let (holes, params) = function.params.split_at(operands.len());
    let mut body = function.body.clone();
    body.all_atoms_mut(&mut |atom| {
        if let Some(hole) = holes.iter().position(|&hole| *atom == Atom::Var(hole)) {
            *atom = match operands[hole] {
                Operand::Node(node) => Atom::Global(Overlay::added_id(node)),
                Operand::Atom(atom) => atom,
            };
        }
    });
    let def = match params {
        [] => Def::Thunk(body),
        _ => Def::Fun(Function::new(params.into(), body)),
    };
    let owner = template.name.trim_end_matches(|c: char| c.is_ascii_digit());
    let name = format!("{}$code${index}", owner.trim_end_matches('$'));
    Global::new(name, def, template.supply)
}

/// Makes each constant from the heap a thunk, which must be updated before any code runs. Returns
/// those thunks, with the index of each one's constant.
pub fn define_constants(unit: &mut Program, count: usize) -> Vec<(GlobalId, usize)> {
    let mut constants = Vec::new();
    for id in unit.ids() {
        let global = &mut unit[id];
        if let (Def::Extern(None), Some(index)) = (&global.def, global.name.strip_prefix(CONSTANT))
            && let Ok(index) = index.parse()
            && index < count
        {
            global.def = Def::Thunk(Body::default());
            constants.push((id, index));
        }
    }
    constants
}
