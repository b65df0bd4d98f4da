//! Lowers one verified Fleet global to LIR: a [`Code`] for it, and one for each
//! closure inside it.
//!
//! Note [Wide closures]
//! A header counts at most 2047 values and 31 raw words. A closure that captures
//! more keeps what does not fit in a chain of constructors behind its last value.

mod origins;
mod probes;

use crate::abi::{ARGUMENTS, Event, cell};
use crate::allowance::{HELD_LIMIT, TooWide};
use crate::captures::Captures;
use crate::{
    Block, BlockId, CLOSURE, Callee, Code, Duty, Inst, NewObject, Operand, Origin, Pattern, Reg,
    Regs,
};
use lazyvm_fleet::{
    Atom, Binding, Body, Call, Case, Class, Con, Def, GlobalId, Kind, Object, Op, Pos, Prim,
    Program, Rep, Stmt, Switch, Tail, Var,
};
use lazyvm_gc::{Cell, Header, Value, layout, tag};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A run of allocations shares a check up to this size.
const GROUP_OBJECTS: usize = 16;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Count every [`Event`].
    pub count: bool,
    /// Burn fuel on entering a function, a thunk or a loop.
    pub fuel: bool,
    pub probing: Option<crate::Probing>,
    /// Update every thunk, whether or not it is marked `once`.
    pub shares_thunks: bool,
}

/// The instance has no room for more code or static data.
#[derive(Clone, Copy, Debug)]
pub struct LowerError;

/// Why a global cannot be lowered.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Refusal {
    #[error("the instance is full")]
    Full,
    #[error(
        "a function keeps too many variables in too many closures and branches: the limit is {HELD_LIMIT} in all"
    )]
    TooWide,
}

impl From<LowerError> for Refusal {
    fn from(_: LowerError) -> Refusal {
        Refusal::Full
    }
}

impl From<TooWide> for Refusal {
    fn from(_: TooWide) -> Refusal {
        Refusal::TooWide
    }
}

/// Where the things that code mentions are, in the instance's area.
pub trait Linker {
    /// The tagged offset of a global's static object.
    fn global(&self, id: GlobalId) -> u32;
    /// The cell of a global function or thunk.
    fn cell_of(&self, id: GlobalId) -> Cell;
    /// The tagged offset of a static float, or of an integer that is too large for a value.
    fn boxed(&mut self, number: Atom) -> Result<u32, LowerError>;
    fn new_cell(&mut self) -> Result<Cell, LowerError>;
    /// The site of a place in the user's source. See Note [Probes].
    fn site(&mut self, _place: lazyvm_fleet::Place) -> u16 {
        0
    }
    /// The number that stands for a constructor's name in a stamp.
    fn label(&mut self, _name: &str) -> u16 {
        0
    }
}

/// The global's own code comes first.
pub fn lower(
    program: &Program,
    id: GlobalId,
    linker: &mut impl Linker,
    options: Options,
) -> Result<Vec<Code>, Refusal> {
    let global = &program[id];
    let body = global
        .def
        .body()
        .expect("only functions and thunks have code");
    let var_count = global.supply.vars as usize;
    let mut lowering = Lowering {
        program,
        options,
        captures: Captures::find(body, var_count)?,
        operands: vec![Operand::Absent; var_count],
        evaluated: vec![false; var_count],
        functions: FxHashMap::default(),
        labels: vec![BlockId::ENTRY; global.supply.labels as usize],
        closures: Vec::new(),
        code: empty_code(global.name.clone(), linker.cell_of(id)),
        linker,
        next_reg: 0,
        pos: Pos::NONE,
        branches: Vec::new(),
        unbuilt: Vec::new(),
        probes: Default::default(),
        origins: Default::default(),
    };
    let mut codes = vec![lowering.global(&global.def, body)?];
    while let Some((binding, cell, is_outermost)) = lowering.closures.pop() {
        lowering.code.cell = cell;
        codes.push(lowering.closure(binding, is_outermost)?);
    }
    Ok(codes)
}

pub fn con_header(con: Con) -> Header {
    Header::con(
        con.tag,
        con.vals.into(),
        usize::from(con.ints) + usize::from(con.floats),
    )
}

fn empty_code(name: Arc<str>, cell: Cell) -> Code {
    Code {
        name,
        cell,
        origin: Origin::Global,
        params: Box::default(),
        duty: Duty::None,
        reg_count: 0,
        loop_count: 0,
        insts: Vec::new(),
        positions: Vec::new(),
        blocks: vec![Block::default()],
    }
}

/// Splits captured variables into the objects that hold them, the closure first.
/// Each gives its values and its raw words. See Note [Wide closures].
fn chunks(captured: &[Var]) -> Vec<(&[Var], &[Var])> {
    let (mut vals, mut raws) =
        captured.split_at(captured.partition_point(|var| var.rep() == Rep::Val));
    let mut chunks = Vec::new();
    while vals.len() > layout::MAX_VALS || raws.len() > layout::MAX_RAWS {
        let (these_vals, these_raws);
        (these_vals, vals) = vals.split_at(vals.len().min(layout::MAX_VALS - 1));
        (these_raws, raws) = raws.split_at(raws.len().min(layout::MAX_RAWS));
        chunks.push((these_vals, these_raws));
    }
    chunks.push((vals, raws));
    chunks
}

/// A block whose instructions are not yet made.
struct Branch<'p> {
    block: BlockId,
    body: &'p Body,
    next_reg: u32,
    /// The constructor that was matched, and the variables for its fields.
    fields: Option<(Reg, &'p [Var])>,
}

struct Lowering<'p, 'l, L> {
    program: &'p Program,
    linker: &'l mut L,
    options: Options,
    captures: Captures,
    /// For each variable index, where the current code has it.
    operands: Vec<Operand>,
    /// For each variable index, whether it cannot be a thunk.
    evaluated: Vec<bool>,
    /// The cell and arity of each local function.
    functions: FxHashMap<Var, (Cell, usize)>,
    labels: Vec<BlockId>,
    /// Closures whose code is not yet made, each with whether the global's own code builds it.
    closures: Vec<(&'p Binding, Cell, bool)>,
    code: Code,
    next_reg: u32,
    pos: Pos,
    branches: Vec<Branch<'p>>,
    /// Objects that wait to share a check of the nursery with later ones.
    unbuilt: Vec<NewObject>,
    probes: probes::Probes,
    origins: origins::Origins,
}

impl<'p, L: Linker> Lowering<'p, '_, L> {
    fn global(&mut self, def: &'p Def, body: &'p Body) -> Result<Code, Refusal> {
        match def {
            Def::Fun(function) => self.start(&function.params),
            _ => {
                self.start(&[]);
                self.code.duty = Duty::Update;
                self.emit(Inst::Blackhole);
            }
        }
        self.inherit_site();
        self.finish(body)
    }

    fn closure(&mut self, binding: &'p Binding, is_outermost: bool) -> Result<Code, Refusal> {
        self.pos = binding.pos;
        let is_once = matches!(&binding.object, Object::Thunk(thunk) if thunk.once)
            && !self.options.shares_thunks;
        self.note_closure(binding.var, is_outermost, is_once);
        match &binding.object {
            Object::Fun(function) => {
                self.start(&function.params);
                self.hold(binding.var, CLOSURE);
                self.load_captured(binding.var, tag::OBJECT);
                self.inherit_site();
                self.finish(&function.body)
            }
            Object::Thunk(thunk) => {
                self.start(&[]);
                self.load_captured(binding.var, 0);
                self.probe_forcing(binding.var);
                self.code.duty = if is_once { Duty::None } else { Duty::Update };
                // Even a thunk that is not updated may stay reachable while it runs.
                self.emit(Inst::Blackhole);
                self.finish(&thunk.body)
            }
            Object::Con(..) => unreachable!("a constructor has no code"),
        }
    }

    fn start(&mut self, params: &[Var]) {
        self.next_reg = 0;
        let closure = self.reg(Rep::Val);
        self.code.params = std::iter::once(closure)
            .chain(params.iter().map(|&var| self.define(var)))
            .collect();
    }

    fn load_captured(&mut self, closure: Var, pointer_tag: u64) {
        let captured = self
            .captures
            .of
            .remove(&closure)
            .expect("each closure is lowered once");
        let chunks = chunks(&captured);
        let (mut object, mut pointer_tag) = (CLOSURE, pointer_tag as i32);
        for (index, (vals, raws)) in chunks.iter().enumerate() {
            let mut dsts: Vec<Reg> = vals.iter().map(|&var| self.define(var)).collect();
            let link = (index + 1 < chunks.len()).then(|| self.reg(Rep::Val));
            dsts.extend(link);
            dsts.extend(raws.iter().map(|&var| self.define(var)));
            for (dst, word) in dsts.into_iter().zip(1..) {
                self.emit(Inst::Load {
                    dst,
                    object,
                    offset_bytes: 8 * word - pointer_tag,
                });
            }
            (object, pointer_tag) = (link.unwrap_or(object), tag::OBJECT as i32);
        }
    }

    /// Lowers the entry block's body and all that it leads to.
    fn finish(&mut self, body: &'p Body) -> Result<Code, Refusal> {
        self.burn();
        self.body(body)?;
        self.code.blocks[0].range = 0..self.code.insts.len();
        while let Some(branch) = self.branches.pop() {
            let start = self.code.insts.len();
            self.next_reg = branch.next_reg;
            if let Some((object, fields)) = branch.fields {
                for (&field, word) in fields.iter().zip(1..) {
                    if self.captures.used[field.index()] {
                        let dst = self.define(field);
                        self.emit(Inst::Load {
                            dst,
                            object,
                            offset_bytes: 8 * word - tag::OBJECT as i32,
                        });
                    }
                }
            }
            if self.code.block(branch.block).is_loop {
                self.note_loop(branch.block);
                self.burn();
            }
            self.body(branch.body)?;
            self.code.blocks[branch.block.index()].range = start..self.code.insts.len();
        }
        let next = empty_code(self.code.name.clone(), self.code.cell);
        let mut code = std::mem::replace(&mut self.code, next);
        code.find_liveness(&mut self.captures.allowance)?;
        for block in &mut code.blocks {
            if block.is_loop && block.live_in.len() <= ARGUMENTS {
                block.cell = Some(self.linker.new_cell()?);
                code.loop_count += 1;
            }
        }
        self.record_loops(&mut code);
        Ok(code)
    }

    fn body(&mut self, body: &'p Body) -> Result<(), LowerError> {
        for stmt in &body.stmts {
            match stmt {
                Stmt::Let { vars, op, pos } => {
                    self.pos = *pos;
                    self.op(vars, op)?;
                }
                Stmt::Alloc(_) | Stmt::Rec(_) => self.allocate(stmt.bindings())?,
                Stmt::Join(_) | Stmt::Loop(_) => {
                    let params: Vec<Box<[Reg]>> = (stmt.joins().iter())
                        .map(|join| join.params.iter().map(|&var| self.define(var)).collect())
                        .collect();
                    for (join, params) in stmt.joins().iter().zip(params) {
                        let id = self.branch(&join.body, None);
                        self.labels[join.label.index()] = id;
                        self.note_label(id, join.label);
                        let block = &mut self.code.blocks[id.index()];
                        (block.params, block.is_join, block.is_loop) =
                            (params, true, matches!(stmt, Stmt::Loop(_)));
                    }
                }
            }
        }
        self.tail(&body.tail)
    }

    fn op(&mut self, vars: &[Var], op: &Op) -> Result<(), LowerError> {
        match op {
            Op::Move(atom) => {
                self.operands[vars[0].index()] = self.operand(*atom)?;
                self.evaluated[vars[0].index()] = self.is_evaluated(*atom);
            }
            Op::Eval(atom) => {
                match self.eval(*atom)? {
                    Operand::Reg(dst) => self.hold(vars[0], dst),
                    constant => self.operands[vars[0].index()] = constant,
                }
                self.evaluated[vars[0].index()] = self.is_evaluated(*atom);
            }
            Op::Call(call) => {
                let (callee, args) = self.call(call)?;
                let dsts = vars.iter().map(|&var| self.define(var)).collect();
                self.emit(Inst::Call { dsts, callee, args });
            }
            Op::Prim(Prim::Catch, args) => {
                let mask = self.reg(Rep::I64);
                self.emit(Inst::Prim {
                    dsts: Regs::from_slice(&[mask]),
                    prim: Prim::MaskGet,
                    args: Box::default(),
                });
                let args = [
                    self.operand(args[1])?,
                    Operand::Reg(mask),
                    self.operand(args[0])?,
                ]
                .into();
                let dsts = Regs::from_slice(&[self.define(vars[0])]);
                self.emit(Inst::Call {
                    dsts,
                    callee: Callee::Known(cell::CATCH),
                    args,
                });
            }
            // Guest code makes the result of these, and returns it as from any call.
            Op::Prim(prim @ (Prim::StmAtomically | Prim::StmAttempt), args) => {
                let (callee, args) = (Callee::Known(cell::prim(*prim)), self.operands(args)?);
                let dsts = Regs::from_slice(&[self.define(vars[0])]);
                self.emit(Inst::Call { dsts, callee, args });
            }
            // A token only orders the optimiser's rewrites.
            Op::Prim(Prim::StateUse, _) => {}
            Op::Prim(Prim::StateToken, _) => {
                let (dst, src) = (self.define(vars[0]), Operand::Bits(0, Rep::I64));
                self.emit(Inst::Move { dst, src });
            }
            Op::Prim(prim, args) => {
                // Only the optimiser and the collector tell a memo cell from a reference.
                let prim = match prim {
                    Prim::MemoRead => &Prim::RefRead,
                    Prim::MemoWrite => &Prim::RefWrite,
                    _ => prim,
                };
                let args = self.operands(args)?;
                let dsts: Regs = vars.iter().map(|&var| self.define(var)).collect();
                for (var, &kind) in vars.iter().zip(prim.results()) {
                    self.evaluated[var.index()] = kind != Kind::Lazy;
                }
                self.count_prim(*prim);
                self.probe_prim(*prim, &args);
                if *prim == Prim::FloatBox {
                    if self.unbuilt.len() > 4 * GROUP_OBJECTS {
                        self.build();
                    }
                    let mut float = NewObject {
                        dst: dsts[0],
                        header: Header::FLOAT,
                        fields: args,
                    };
                    self.probe_new(&mut float, None);
                    self.unbuilt.push(float);
                } else {
                    self.emit(Inst::Prim {
                        dsts,
                        prim: *prim,
                        args,
                    });
                }
            }
        }
        Ok(())
    }

    fn eval(&mut self, atom: Atom) -> Result<Operand, LowerError> {
        let src = self.operand(atom)?;
        if matches!(src, Operand::Bits(..)) {
            return Ok(src);
        }
        let dst = self.reg(Rep::Val);
        self.count(Event::Eval);
        self.probe_use(src);
        self.emit(Inst::Eval { dst, src });
        Ok(Operand::Reg(dst))
    }

    fn call(&mut self, call: &Call) -> Result<(Callee, Box<[Operand]>), LowerError> {
        self.pass_site();
        let mut closure = self.operand(call.callee)?;
        let callee = match call.callee {
            Atom::Global(id) if self.program[id].def.arity() == Some(call.args.len()) => {
                closure = Operand::Absent;
                Callee::Known(self.linker.cell_of(id))
            }
            Atom::Var(var)
                if self
                    .functions
                    .get(&var)
                    .is_some_and(|f| f.1 == call.args.len()) =>
            {
                Callee::Known(self.functions[&var].0)
            }
            _ => {
                self.count(Event::UnknownCall);
                self.count(Event::Check);
                Callee::Unknown
            }
        };
        let args =
            std::iter::once(Ok(closure)).chain(call.args.iter().map(|&atom| self.operand(atom)));
        Ok((callee, args.collect::<Result<_, _>>()?))
    }

    fn allocate(&mut self, bindings: &'p [Binding]) -> Result<(), LowerError> {
        if self.unbuilt.len() >= GROUP_OBJECTS {
            self.build();
        }
        let dsts: Vec<Reg> = bindings
            .iter()
            .map(|binding| self.define(binding.var))
            .collect();
        for (binding, dst) in bindings.iter().zip(dsts) {
            self.pos = binding.pos;
            self.evaluated[binding.var.index()] = !matches!(binding.object, Object::Thunk(_));
            let mut object = match &binding.object {
                Object::Con(con, args) => NewObject {
                    dst,
                    header: con_header(*con),
                    fields: self.operands(args)?,
                },
                _ => self.new_closure(binding, dst)?,
            };
            self.probe_new(&mut object, Some(binding));
            self.unbuilt.push(object);
        }
        Ok(())
    }

    fn new_closure(&mut self, binding: &'p Binding, dst: Reg) -> Result<NewObject, LowerError> {
        let cell = self.linker.new_cell()?;
        let is_outermost = matches!(self.code.origin, Origin::Global);
        self.closures.push((binding, cell, is_outermost));
        let captured = self.captures.of[&binding.var].clone();
        let (mut fields, mut val_count, mut link) = (Vec::new(), 0, None);
        for (index, (vals, raws)) in chunks(&captured).into_iter().enumerate().rev() {
            let operand = |var: &Var| self.operands[var.index()];
            fields = vals
                .iter()
                .map(operand)
                .chain(link)
                .chain(raws.iter().map(operand))
                .collect();
            val_count = fields.len() - raws.len();
            if index > 0 {
                let (dst, header) = (self.reg(Rep::Val), Header::con(0, val_count, raws.len()));
                self.unbuilt.push(NewObject {
                    dst,
                    header,
                    fields: fields.as_slice().into(),
                });
                link = Some(Operand::Reg(dst));
            }
        }
        let header = match &binding.object {
            Object::Fun(function) => {
                self.count(Event::Closure);
                self.functions
                    .insert(binding.var, (cell, function.params.len()));
                let arity = if function.signature().is_uniform() {
                    function.params.len()
                } else {
                    0
                };
                Header::function(cell, arity as u8, val_count, fields.len() - val_count)
            }
            Object::Thunk(thunk) => {
                self.count(Event::Thunk);
                if fields.is_empty() {
                    fields.push(Operand::Absent);
                }
                let exact = matches!(&thunk.body.tail, Tail::Case(case) if case.default.is_some());
                (thunk.body.as_selector())
                    .filter(|_| captured.len() == 1 && !thunk.once)
                    .and_then(|(_, con, field)| {
                        Header::selector(cell, con_header(con), field, exact)
                    })
                    .unwrap_or_else(|| Header::thunk(cell, val_count, fields.len() - val_count))
            }
            Object::Con(..) => unreachable!("a constructor is no closure"),
        };
        Ok(NewObject {
            dst,
            header,
            fields: fields.into(),
        })
    }

    fn tail(&mut self, tail: &'p Tail) -> Result<(), LowerError> {
        let exit = match tail {
            Tail::Return(atoms) if self.code.duty == Duty::Update => {
                let value = self.operand(atoms[0])?;
                self.update(value, self.is_evaluated(atoms[0]))
            }
            Tail::Return(atoms) => {
                let values = self.operands(atoms)?;
                self.final_catch(&values).unwrap_or(Inst::Return(values))
            }
            Tail::Eval(atom, pos) => {
                self.pos = *pos;
                if self.code.duty == Duty::Update {
                    let value = self.eval(*atom)?;
                    self.update(value, self.is_evaluated(*atom))
                } else {
                    self.count(Event::Eval);
                    let value = self.operand(*atom)?;
                    self.probe_use(value);
                    Inst::TailEval(value)
                }
            }
            Tail::Call(call, pos) => {
                self.pos = *pos;
                let (callee, args) = self.call(call)?;
                if self.code.duty == Duty::Update {
                    let dst = self.reg(Rep::Val);
                    self.emit(Inst::Call {
                        dsts: Regs::from_slice(&[dst]),
                        callee,
                        args,
                    });
                    self.update(Operand::Reg(dst), false)
                } else {
                    Inst::TailCall { callee, args }
                }
            }
            Tail::Jump(label, atoms) => Inst::Jump {
                target: self.labels[label.index()],
                args: self.operands(atoms)?,
            },
            Tail::Case(case) => self.case(case)?,
            Tail::Switch(switch) => self.switch(switch)?,
            Tail::Raise(atom, _, pos) => {
                self.pos = *pos;
                Inst::Raise(self.operand(*atom)?)
            }
            Tail::Unreachable => Inst::Fault,
        };
        self.emit(exit);
        Ok(())
    }

    /// Takes back a `catch` whose result is all that is returned, as a tail call. A handler
    /// then runs in place of this frame, so one that tries again takes no stack.
    fn final_catch(&mut self, values: &[Operand]) -> Option<Inst> {
        let Inst::Call { dsts, callee, args } = self.code.insts.last()? else {
            return None;
        };
        let is_final = *callee == Callee::Known(cell::CATCH)
            && values == [Operand::Reg(dsts[0])]
            && self.unbuilt.is_empty();
        let (callee, args) = is_final.then(|| (*callee, args.clone()))?;
        self.code.insts.pop();
        self.code.positions.pop();
        Some(Inst::TailCall { callee, args })
    }

    /// The collector counts on an indirection never leading to a thunk. Even `eval` may
    /// yield one, since nothing checks the result of a thunk that is not updated.
    fn update(&mut self, value: Operand, evaluated: bool) -> Inst {
        if !evaluated {
            self.emit(Inst::Prim {
                dsts: Regs::new(),
                prim: Prim::AssertEvaluated,
                args: [value].into(),
            });
        }
        self.count(Event::Update);
        Inst::Return([value].into())
    }

    fn case(&mut self, case: &'p Case) -> Result<Inst, LowerError> {
        self.pos = case.pos;
        let value = self.in_reg(case.value)?;
        let mut arms: Box<[_]> = (case.alts.iter())
            .map(|alt| {
                let pattern = match alt.con.field_count() {
                    0 => Pattern::Bits(Value::nullary(alt.con.tag).0 as i64),
                    _ => Pattern::Object(con_header(alt.con).0 as u32),
                };
                (pattern, self.branch(&alt.body, Some((value, &alt.fields))))
            })
            .collect();
        arms.sort_unstable();
        let default = case.default.as_ref().map(|body| self.branch(body, None));
        Ok(Inst::Case {
            value,
            arms,
            default,
        })
    }

    fn switch(&mut self, switch: &'p Switch) -> Result<Inst, LowerError> {
        let value = self.in_reg(switch.value)?;
        let mut arms: Box<[_]> = switch
            .arms
            .iter()
            .map(|(n, body)| (Pattern::Bits(*n), self.branch(body, None)))
            .collect();
        arms.sort_unstable();
        Ok(Inst::Case {
            value,
            arms,
            default: Some(self.branch(&switch.default, None)),
        })
    }

    fn branch(&mut self, body: &'p Body, fields: Option<(Reg, &'p [Var])>) -> BlockId {
        let block = BlockId(self.code.blocks.len() as u32);
        self.code.blocks.push(Block::default());
        self.branches.push(Branch {
            block,
            body,
            next_reg: self.next_reg,
            fields,
        });
        block
    }

    fn reg(&mut self, rep: Rep) -> Reg {
        let reg = Reg::new(self.next_reg, rep);
        self.next_reg += 1;
        self.code.reg_count = self.code.reg_count.max(self.next_reg as usize);
        self.note_write(reg, None);
        reg
    }

    fn define(&mut self, var: Var) -> Reg {
        let reg = self.reg(var.rep());
        self.hold(var, reg);
        reg
    }

    fn hold(&mut self, var: Var, reg: Reg) {
        self.operands[var.index()] = Operand::Reg(reg);
        self.note_write(reg, Some(var));
    }

    fn in_reg(&mut self, atom: Atom) -> Result<Reg, LowerError> {
        let src = self.operand(atom)?;
        Ok(src.as_reg().unwrap_or_else(|| {
            let dst = self.reg(src.rep());
            self.emit(Inst::Move { dst, src });
            dst
        }))
    }

    fn operand(&mut self, atom: Atom) -> Result<Operand, LowerError> {
        Ok(match atom {
            Atom::Var(var) => self.operands[var.index()],
            Atom::Global(id) => Operand::Static(self.linker.global(id)),
            Atom::Int(n) => Operand::Bits(n as u64, Rep::I64),
            Atom::Float(bits) => Operand::Bits(bits, Rep::F64),
            Atom::Con(con) => Operand::value(Value::nullary(con.tag)),
            Atom::BoxedInt(n) => match Value::small(n) {
                Some(value) => Operand::value(value),
                None => Operand::Static(self.linker.boxed(atom)?),
            },
            Atom::BoxedFloat(_) => Operand::Static(self.linker.boxed(atom)?),
        })
    }

    fn operands(&mut self, atoms: &[Atom]) -> Result<Box<[Operand]>, LowerError> {
        atoms.iter().map(|&atom| self.operand(atom)).collect()
    }

    fn is_evaluated(&self, atom: Atom) -> bool {
        match atom {
            Atom::Var(var) => self.evaluated[var.index()],
            Atom::Global(id) => !self.program[id].def.may_be_thunk(),
            _ => true,
        }
    }

    fn count(&mut self, event: Event) {
        if self.options.count {
            self.push(Inst::Count(event));
        }
    }

    fn burn(&mut self) {
        if self.options.fuel {
            self.push(Inst::Burn);
        }
    }

    fn count_prim(&mut self, prim: Prim) {
        match prim {
            Prim::IntBox | Prim::FloatBox => self.count(Event::Box),
            Prim::IntUnbox | Prim::FloatUnbox => self.count(Event::Unbox),
            Prim::ValueIsEvaluated | Prim::ValueIsSmall | Prim::ValueIsFloat => {
                self.count(Event::Eval)
            }
            _ => {}
        }
        for kind in prim.params() {
            if kind.rep() == Rep::Val && *kind != Kind::Lazy {
                self.count(Event::Check);
            }
        }
    }

    /// Appends an instruction. Waiting objects go first, unless it is cheap
    /// arithmetic that does not need them.
    fn emit(&mut self, inst: Inst) {
        let mut waits = matches!(inst, Inst::Prim { prim, .. } if prim.class() <= Class::Raises);
        inst.operands(|operand| {
            let is_another = |object: &NewObject| operand != Operand::Reg(object.dst);
            waits = waits && self.unbuilt.iter().all(is_another);
        });
        if !waits || self.unbuilt.len() > GROUP_OBJECTS {
            self.build();
        }
        self.push(inst);
    }

    fn build(&mut self) {
        if !self.unbuilt.is_empty() {
            let objects = std::mem::take(&mut self.unbuilt);
            self.push(Inst::alloc(objects));
            self.stamp_built();
        }
    }

    fn push(&mut self, inst: Inst) {
        self.code.insts.push(inst);
        self.code.positions.push(self.pos);
    }
}
