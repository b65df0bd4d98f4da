//! Makes the code that stands in a root's cell. It checks the call against the snapshot, and hands
//! the leaves to the root. See Note [Specialising on the heap].
//!
//! No verifier sees this code, so memory safety rests on it: it reads a field only after it has
//! checked the object's header, or where lowering would have read it unchecked.

use crate::Root;
use crate::outline::absent;
use crate::snapshot::{Edge, Node, Number, Object, Snapshot};
use lazyvm_fleet::{Atom, Prim, Rep};
use lazyvm_gc::{Cell, Value, tag};
use lazyvm_lir::abi::Event;
use lazyvm_lir::{BlockId, Callee, Code, Duty, Inst, Operand, Options, Pattern, Reg, Regs};

#[derive(Clone, Copy)]
pub struct Targets {
    /// The guard's own cell.
    pub guard: Cell,
    pub root: Cell,
    /// Takes the calls that do not fit. There is one if the snapshot is guarded.
    pub fallback: Option<Cell>,
}

/// Goes to the fallback.
const FAILURE: BlockId = BlockId(1);

struct Guard<'s> {
    snapshot: &'s Snapshot,
    counts: bool,
    blocks: Vec<Vec<Inst>>,
    current: usize,
    reg_count: u32,
    /// For each node, its value, once an edge has led to it.
    values: Vec<Option<Reg>>,
}

pub fn guard(root: &Root, targets: Targets, options: Options) -> Code {
    let (entrance, snapshot) = (&root.entrance, &root.snapshot);
    let mut guard = Guard {
        snapshot,
        counts: options.count,
        blocks: vec![Vec::new()],
        current: 0,
        reg_count: 0,
        values: vec![None; snapshot.nodes.len()],
    };
    let params: Box<[Reg]> = (entrance.params().iter().map(|it| guard.reg(it.rep()))).collect();
    if let Some(fallback) = targets.fallback {
        let passed = entrance.params().iter().zip(&params);
        let args = passed.map(
            |(&old, &new)| match (entrance.reads(old), absent(new.rep())) {
                (true, _) => Operand::Reg(new),
                (false, Atom::Con(_)) => Operand::Absent,
                (false, _) => Operand::Bits(0, new.rep()),
            },
        );
        guard.blocks.push(vec![Inst::TailCall {
            callee: Callee::Known(fallback),
            args: args.collect(),
        }]);
    }
    // A thunk cannot wait before it is blackholed.
    if options.fuel && !entrance.is_thunk() {
        guard.push(Inst::Burn);
    }
    for (&edge, &param) in snapshot.inputs.iter().zip(&params) {
        guard.arrive(edge, param);
    }
    let mut args = vec![Operand::Absent];
    for (index, node) in snapshot.nodes.iter().enumerate() {
        let value = guard.values[index].expect("its parent came before it");
        let leaf = guard.open(node, value);
        args.extend(node.leaf_rep().map(|_| Operand::Reg(leaf)));
    }
    let (callee, args) = (Callee::Known(targets.root), args.into());
    let updates = entrance.is_thunk() || entrance.code.duty == Duty::Update;
    if entrance.is_thunk() {
        guard.push(Inst::Blackhole);
    }
    if updates {
        let result = guard.reg(Rep::Val);
        let (dsts, results) = (Regs::from_slice(&[result]), [Operand::Reg(result)]);
        guard.push(Inst::Call { dsts, callee, args });
        guard.push(Inst::Prim {
            dsts: Regs::new(),
            prim: Prim::AssertEvaluated,
            args: results.into(),
        });
        guard.count(Event::Update);
        guard.push(Inst::Return(results.into()));
    } else {
        guard.push(Inst::TailCall { callee, args });
    }
    let duty = if updates { Duty::Update } else { Duty::None };
    lazyvm_lir::assemble(
        &entrance.code.name,
        targets.guard,
        params,
        duty,
        guard.blocks,
    )
}

impl Guard<'_> {
    /// Takes `value` as that of the node at the end of `edge`, and checks what makes it that node.
    fn arrive(&mut self, edge: Edge, mut value: Reg) {
        let node = &self.snapshot.nodes[edge.node];
        let is_opened = match node {
            Node::Unused(_) | Node::Any => false,
            Node::Static(object) => !object.is_thunk(),
            _ => value.rep() == Rep::Val && !edge.is_certain,
        };
        if is_opened {
            value = self.prim(Prim::ValuePeek, &[Operand::Reg(value)]);
        }
        if let Some(first) = self.values[edge.node] {
            // Without a guard, all that is followed is certain, and so is its sharing.
            if self.snapshot.is_guarded {
                self.require(Prim::ValueSame, &[Operand::Reg(value), Operand::Reg(first)]);
            }
            return;
        }
        self.values[edge.node] = Some(value);
        if let Node::Object(object) = node
            && !edge.is_certain
        {
            self.check_header(object, value);
        }
    }

    /// Checks a node that is no object, or reads the fields of one. Yields it as a root takes it.
    fn open(&mut self, node: &Node, value: Reg) -> Reg {
        let operand = Operand::Reg(value);
        match node {
            Node::Unused(_) | Node::Any => {}
            Node::Evaluated(_) => self.require(Prim::ValueIsEvaluated, &[operand]),
            Node::Number(number) => return self.number(*number, value),
            Node::Nullary(tag) => self.require(
                Prim::ValueSame,
                &[operand, Operand::value(Value::nullary(*tag))],
            ),
            Node::Static(object) => {
                self.require(Prim::ValueSame, &[operand, Operand::Static(object.offset)])
            }
            Node::Object(object) => {
                for (&edge, word) in object.fields.iter().zip(1..) {
                    let rep = match &self.snapshot.nodes[edge.node] {
                        Node::Number(number) if !number.is_boxed => number.rep,
                        _ => Rep::Val,
                    };
                    let field = self.load(object, value, word, rep);
                    self.arrive(edge, field);
                }
            }
        }
        value
    }

    fn number(&mut self, number: Number, mut value: Reg) -> Reg {
        if number.is_boxed {
            let (test, unbox) = match number.rep {
                Rep::F64 => (Prim::ValueIsFloat, Prim::FloatUnbox),
                _ => (Prim::ValueIsSmall, Prim::IntUnbox),
            };
            self.require(test, &[Operand::Reg(value)]);
            self.count(Event::Unbox);
            value = self.prim(unbox, &[Operand::Reg(value)]);
        }
        if let Some(bits) = number.bits {
            let word = match number.rep {
                Rep::F64 => self.prim(Prim::FloatToBits, &[Operand::Reg(value)]),
                _ => value,
            };
            self.branch(word, Pattern::Bits(bits as i64));
        }
        value
    }

    fn check_header(&mut self, object: &Object, value: Reg) {
        self.count(Event::Eval);
        let is_evaluated = self.prim(Prim::ValueIsEvaluated, &[Operand::Reg(value)]);
        self.expect(is_evaluated, !object.header.is_thunk());
        if !object.header.is_thunk() {
            self.count(Event::Check);
            self.branch(value, Pattern::Object(object.header.0 as u32));
        }
        if object.closure.is_some() {
            let header = self.load(object, value, 0, Rep::I64);
            let shift = [Operand::Reg(header), Operand::Bits(32, Rep::I64)];
            let cell = self.prim(Prim::WordShr, &shift);
            self.branch(cell, Pattern::Bits(object.header.cell().0.into()));
        }
    }

    /// Word 0 is the header.
    fn load(&mut self, described: &Object, object: Reg, word: i32, rep: Rep) -> Reg {
        let pointer_tag = if described.header.is_thunk() {
            0
        } else {
            tag::OBJECT
        };
        let dst = self.reg(rep);
        self.push(Inst::Load {
            dst,
            object,
            offset_bytes: 8 * word - pointer_tag as i32,
        });
        dst
    }

    fn require(&mut self, test: Prim, args: &[Operand]) {
        self.count(if test == Prim::ValueSame {
            Event::Check
        } else {
            Event::Eval
        });
        let answer = self.prim(test, args);
        self.expect(answer, true);
    }

    fn expect(&mut self, answer: Reg, truth: bool) {
        self.branch(answer, Pattern::Bits(Value::bool(truth).0 as i64));
    }

    /// Goes on if `value`, which is no thunk, matches.
    fn branch(&mut self, value: Reg, pattern: Pattern) {
        assert!(self.snapshot.is_guarded, "there is no fallback");
        let [matched, other] = [0, 1].map(|it| BlockId(self.blocks.len() as u32 + it));
        self.push(Inst::Case {
            value,
            arms: [(pattern, matched)].into(),
            default: Some(other),
        });
        let jump = Inst::Jump {
            target: FAILURE,
            args: Box::default(),
        };
        self.blocks.extend([Vec::new(), vec![jump]]);
        self.current = matched.index();
    }

    fn prim(&mut self, prim: Prim, args: &[Operand]) -> Reg {
        let dst = self.reg(prim.results()[0].rep());
        self.push(Inst::Prim {
            dsts: Regs::from_slice(&[dst]),
            prim,
            args: args.into(),
        });
        dst
    }

    fn count(&mut self, event: Event) {
        if self.counts {
            self.push(Inst::Count(event));
        }
    }

    fn reg(&mut self, rep: Rep) -> Reg {
        self.reg_count += 1;
        Reg::new(self.reg_count - 1, rep)
    }

    fn push(&mut self, inst: Inst) {
        self.blocks[self.current].push(inst);
    }
}
