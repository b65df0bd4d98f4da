//! Writes a program as text, one statement a line and with no nested operands.
//!
//! It also prints programs that do not verify, since that is when one most
//! wants to read them.

use super::lexer::{is_reserved, is_word};
use super::literal::{float_text, quote};
use crate::{
    Atom, Binding, Body, Call, Con, Cost, Def, Effect, Function, Global, GlobalId, Inline, Join,
    Label, NameId, Object, Op, PassSet, Pos, Program, Rep, Role, Stmt, Tail, Var, Yields, limits,
};
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// Deeper code is indented no further, which keeps the text linear in the program.
const MAX_INDENT: usize = 40;

pub fn print(program: &Program) -> String {
    Printer::new(program, Style::Full).program()
}

pub fn print_without_positions(program: &Program) -> String {
    Printer::new(program, Style::WithoutPositions).program()
}

/// One global, whose variables and labels keep the numbers that the verifier's errors use.
pub fn print_global(program: &Program, id: GlobalId) -> String {
    let mut printer = Printer::new(program, Style::Debugging);
    printer.global(id);
    printer.out
}

/// One global, with the position of each line apart from its text.
pub fn print_lines(program: &Program, id: GlobalId) -> Vec<(String, Pos)> {
    let mut printer = Printer::new(program, Style::WithoutPositions);
    printer.global(id);
    let (mut left_out, mut end) = (printer.left_out.into_iter().peekable(), 0);
    let line = |text: &str| {
        end += text.len() + 1;
        let pos = std::iter::from_fn(|| left_out.next_if(|it| it.0 < end)).last();
        (text.into(), pos.map_or(Pos::NONE, |it| it.1))
    };
    printer.out.split_terminator('\n').map(line).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Full,
    WithoutPositions,
    Debugging,
}

struct Printer<'a> {
    program: &'a Program,
    style: Style,
    out: String,
    indent: usize,
    /// The positions that are not printed, each with where it would be.
    left_out: Vec<(usize, Pos)>,
    /// The `data` declarations of the constructors met so far.
    declarations: String,
    cons: FxHashMap<(Con, NameId), String>,
    /// Every top-level name in use, with the last suffix that was tried on it.
    taken: FxHashMap<String, usize>,
    /// Variables and labels are numbered as they appear, so that equal programs print alike.
    vars: FxHashMap<usize, usize>,
    labels: FxHashMap<usize, usize>,
}

macro_rules! put {
    ($printer:expr, $($format:tt)+) => {{ _ = write!($printer.out, $($format)+); }};
}

/// A top-level name, in backquotes if it could be read as anything else.
fn spelling(name: &str) -> String {
    let like_variable = name
        .strip_prefix(['v', 'i', 'f'])
        .is_some_and(|rest| rest.parse::<u64>().is_ok());
    match is_word(name) && !is_reserved(name) && !like_variable {
        true => name.into(),
        false => quote(name.as_bytes(), '`'),
    }
}

fn rep_list(reps: impl IntoIterator<Item = Rep>) -> String {
    let names: Vec<String> = reps.into_iter().map(|rep| rep.to_string()).collect();
    format!("({})", names.join(", "))
}

fn effect_prefix(effect: Effect) -> &'static str {
    match effect {
        Effect::Pure => "",
        Effect::State => "state ",
        Effect::Io => "io ",
    }
}

fn once_prefix(once: bool) -> &'static str {
    if once { "once " } else { "" }
}

/// Whether a body can be written on one line, and without braces as an arm.
fn is_short(body: &Body) -> bool {
    body.stmts.is_empty()
        && match &body.tail {
            Tail::Case(_) | Tail::Switch(_) => false,
            Tail::Return(atoms) => !atoms.is_empty(),
            _ => true,
        }
}

impl<'a> Printer<'a> {
    fn new(program: &'a Program, style: Style) -> Self {
        Printer {
            program,
            style,
            out: String::new(),
            indent: 0,
            left_out: Vec::new(),
            declarations: String::new(),
            cons: FxHashMap::default(),
            taken: program
                .globals
                .iter()
                .map(|g| (g.name.to_string(), 1))
                .collect(),
            vars: FxHashMap::default(),
            labels: FxHashMap::default(),
        }
    }

    fn program(mut self) -> String {
        let program = self.program;
        if program.passes != PassSet::NONE {
            let names: Vec<_> = program
                .passes
                .iter()
                .map(|p| format!("{:?}", p.name()))
                .collect();
            self.declarations = format!("passes({})\n", names.join(", "));
        }
        let mut after_body = true;
        for id in program.ids() {
            let has_body = program[id].def.body().is_some();
            if has_body || after_body {
                self.out.push('\n');
            }
            after_body = has_body;
            self.global(id);
        }
        match self.declarations.is_empty() {
            true => self.out.trim_start().into(),
            false => self.declarations + &self.out,
        }
    }

    fn global(&mut self, id: GlobalId) {
        let global = &self.program[id];
        self.vars = FxHashMap::default();
        self.labels = FxHashMap::default();
        self.modifiers(global);
        if self.program.entry == Some(id) {
            put!(self, "entry ");
        }
        let name = spelling(&global.name);
        match &global.def {
            Def::Extern(None) => put!(self, "extern {name}"),
            Def::Extern(Some(signature)) => {
                put!(
                    self,
                    "extern fn {name}{}",
                    rep_list(signature.params.clone())
                );
                self.results(&signature.results);
            }
            Def::Fun(function) => {
                put!(self, "{}fn {name}", once_prefix(function.one_shot));
                self.function(function, Pos::NONE);
            }
            Def::Thunk(body) => {
                put!(self, "thunk {name} ");
                self.body(body);
            }
            Def::Con(con, fields) => {
                put!(self, "const {name} = ");
                self.con(*con);
                self.operands(fields);
            }
            Def::Bytes(bytes) => put!(self, "const {name} = {}", quote(bytes, '"')),
            Def::Integer(integer) => put!(self, "const {name} = box {integer}"),
        }
        self.out.push('\n');
    }

    fn modifiers(
        &mut self,
        Global {
            hints, exported, ..
        }: &Global,
    ) {
        match hints.inline {
            Inline::Auto => {}
            Inline::Always => put!(self, "[inline] "),
            Inline::Never => put!(self, "[noinline] "),
            Inline::Overloaded => put!(self, "[overloaded] "),
        }
        match hints.cost {
            Cost::Unknown => {}
            Cost::Cheap => put!(self, "[cheap] "),
            Cost::Costly => put!(self, "[costly] "),
        }
        match hints.yields {
            Yields::Other => {}
            Yields::List => put!(self, "[list] "),
            Yields::Endless => put!(self, "[endless] "),
            Yields::Tree => put!(self, "[tree] "),
        }
        if hints.dictionary {
            put!(self, "[dictionary] ");
        }
        match hints.role {
            None => {}
            Some(Role::Build) => put!(self, "[build] "),
            Some(Role::Foldr) => put!(self, "[foldr] "),
            Some(Role::OneShot) => put!(self, "[one_shot] "),
            Some(Role::Unshared) => put!(self, "[unshared] "),
            Some(Role::Phased) => put!(self, "[phased] "),
            Some(Role::Rules) => put!(self, "[rules] "),
            Some(Role::Memo) => put!(self, "[memo] "),
            Some(Role::Template) => put!(self, "[template] "),
        }
        if let Some(id) = hints.fusible {
            put!(self, "[fusible(");
            self.atom(Atom::Global(id));
            put!(self, ")] ");
        }
        if *exported {
            put!(self, "export ");
        }
    }

    fn function(&mut self, function: &Function, pos: Pos) {
        self.params(&function.params);
        self.results(&function.results);
        self.pos(pos);
        self.out.push(' ');
        self.body(&function.body);
    }

    fn results(&mut self, results: &[Rep]) {
        match results {
            [Rep::Val] => {}
            [rep] => put!(self, " -> {rep}"),
            _ => put!(self, " -> {}", rep_list(results.iter().copied())),
        }
    }

    fn newline(&mut self) {
        self.out.push('\n');
        self.out
            .extend(std::iter::repeat_n("  ", self.indent.min(MAX_INDENT)));
    }

    fn braces(&mut self, lines: impl FnOnce(&mut Self)) {
        self.out.push('{');
        self.indent += 1;
        lines(self);
        self.indent -= 1;
        self.newline();
        self.out.push('}');
    }

    fn body(&mut self, body: &Body) {
        if is_short(body) {
            put!(self, "{{ ");
            self.tail(&body.tail);
            return put!(self, " }}");
        }
        self.braces(|printer| {
            body.stmts.iter().for_each(|stmt| printer.stmt(stmt));
            printer.newline();
            printer.tail(&body.tail);
        });
    }

    fn arm(&mut self, body: &Body) {
        put!(self, " -> ");
        match is_short(body) {
            true => self.tail(&body.tail),
            false => self.body(body),
        }
    }

    fn default_arm(&mut self, body: &Body) {
        self.newline();
        self.out.push('_');
        self.arm(body);
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Let { vars, op, pos } => {
                self.newline();
                if !vars.is_empty() {
                    self.commas(vars, Self::var);
                    put!(self, " = ");
                }
                self.op(op);
                self.pos(*pos);
            }
            Stmt::Alloc(binding) => self.binding(binding),
            Stmt::Rec(bindings) => {
                self.newline();
                put!(self, "rec ");
                self.braces(|printer| bindings.iter().for_each(|b| printer.binding(b)));
            }
            Stmt::Join(join) => self.join("join", join),
            Stmt::Loop(joins) => {
                for (index, join) in joins.iter().enumerate() {
                    self.join(if index == 0 { "loop" } else { "and" }, join);
                }
            }
        }
    }

    fn op(&mut self, op: &Op) {
        match op {
            Op::Move(atom) => self.atom(*atom),
            Op::Eval(atom) => {
                put!(self, "eval ");
                self.atom(*atom);
            }
            Op::Call(call) => self.call(call),
            Op::Prim(prim, args) => {
                self.out.push_str(prim.name());
                self.operands(args);
            }
        }
    }

    fn call(&mut self, call: &Call) {
        self.out.push_str(effect_prefix(call.effect));
        match call.callee {
            Atom::Var(_) | Atom::Global(_) => self.atom(call.callee),
            _ => self.operands(&[call.callee]),
        }
        self.operands(&call.args);
    }

    fn binding(&mut self, binding: &Binding) {
        self.newline();
        self.var(binding.var);
        put!(self, " = ");
        match &binding.object {
            Object::Con(con, fields) => {
                self.con(*con);
                self.operands(fields);
                self.pos(binding.pos);
            }
            Object::Fun(function) => {
                put!(self, "{}fn", once_prefix(function.one_shot));
                self.function(function, binding.pos);
            }
            Object::Thunk(thunk) => {
                put!(self, "{}thunk", once_prefix(thunk.once));
                self.pos(binding.pos);
                self.out.push(' ');
                self.body(&thunk.body);
            }
        }
    }

    fn join(&mut self, keyword: &str, join: &Join) {
        self.newline();
        put!(self, "{keyword} ");
        self.label(join.label);
        self.params(&join.params);
        self.out.push(' ');
        self.body(&join.body);
    }

    fn tail(&mut self, tail: &Tail) {
        match tail {
            Tail::Return(atoms) => {
                self.out.push_str(if atoms.is_empty() {
                    "return"
                } else {
                    "return "
                });
                self.commas(atoms, Self::atom);
            }
            Tail::Eval(atom, pos) => {
                put!(self, "return eval ");
                self.atom(*atom);
                self.pos(*pos);
            }
            Tail::Call(call, pos) => {
                put!(self, "return ");
                self.call(call);
                self.pos(*pos);
            }
            Tail::Jump(label, args) => {
                put!(self, "jump ");
                self.label(*label);
                self.operands(args);
            }
            Tail::Case(case) => {
                put!(self, "case ");
                self.atom(case.value);
                self.pos(case.pos);
                self.out.push(' ');
                self.braces(|printer| {
                    for alt in &case.alts {
                        printer.newline();
                        printer.con(alt.con);
                        if !alt.fields.is_empty() {
                            printer.params(&alt.fields);
                        }
                        printer.arm(&alt.body);
                    }
                    case.default
                        .iter()
                        .for_each(|body| printer.default_arm(body));
                });
            }
            Tail::Switch(switch) => {
                put!(self, "switch ");
                self.atom(switch.value);
                self.out.push(' ');
                self.braces(|printer| {
                    for (number, body) in &switch.arms {
                        printer.newline();
                        put!(printer, "{number}");
                        printer.arm(body);
                    }
                    printer.default_arm(&switch.default);
                });
            }
            Tail::Raise(atom, effect, pos) => {
                put!(self, "raise {}", effect_prefix(*effect));
                self.atom(*atom);
                self.pos(*pos);
            }
            Tail::Unreachable => put!(self, "unreachable"),
        }
    }

    fn commas<T: Copy>(&mut self, items: &[T], print: fn(&mut Self, T)) {
        for (index, &item) in items.iter().enumerate() {
            if index > 0 {
                put!(self, ", ");
            }
            print(self, item);
        }
    }

    fn operands(&mut self, atoms: &[Atom]) {
        self.out.push('(');
        self.commas(atoms, Self::atom);
        self.out.push(')');
    }

    fn params(&mut self, vars: &[Var]) {
        self.out.push('(');
        self.commas(vars, |printer, var| {
            printer.var(var);
            if var.rep() != Rep::Val {
                put!(printer, ": {}", var.rep());
            }
        });
        self.out.push(')');
    }

    fn atom(&mut self, atom: Atom) {
        match atom {
            Atom::Var(var) => self.var(var),
            Atom::Global(id) => match self.program.globals.get(id.index()) {
                Some(global) => self.out.push_str(&spelling(&global.name)),
                None => put!(self, "<global {}>", id.0),
            },
            Atom::Int(int) => put!(self, "{int}"),
            Atom::Float(bits) => put!(self, "{}", float_text(bits)),
            Atom::BoxedInt(int) => put!(self, "box {int}"),
            Atom::BoxedFloat(bits) => put!(self, "box {}", float_text(bits)),
            Atom::Con(con) => self.con(con),
        }
    }

    fn var(&mut self, var: Var) {
        let number = self.style.number(&mut self.vars, var.index());
        put!(self, "{:?}", Var::new(number as u32, var.rep()));
    }

    fn label(&mut self, label: Label) {
        let number = self.style.number(&mut self.labels, label.index());
        put!(self, "j{number}");
    }

    fn con(&mut self, con: Con) {
        let name = self.program.names.get(con.name).unwrap_or_default();
        if name.is_empty() {
            return put!(self, "#{}", con.tag);
        }
        if !self.cons.contains_key(&(con, con.name)) {
            let spelt = self.declare(con, name);
            self.cons.insert((con, con.name), spelt);
        }
        self.out.push_str(&self.cons[&(con, con.name)]);
    }

    /// Constructors need not have distinct names, so one may be declared under another.
    fn declare(&mut self, con: Con, name: &str) -> String {
        let mut unique = name.to_string();
        while self.taken.contains_key(&unique) {
            let suffix = self.taken.entry(name.into()).or_default();
            *suffix += 1;
            unique = format!("{name}'{suffix}");
        }
        let spelt = spelling(&unique);
        let fields = match con.field_count() {
            0 => String::new(),
            _ => rep_list(con.field_reps()),
        };
        let alias = match unique == name {
            true => String::new(),
            false => format!(" as {}", quote(name.as_bytes(), '"')),
        };
        _ = writeln!(
            self.declarations,
            "data {spelt}{fields} = {}{alias}",
            con.tag
        );
        self.taken.insert(unique, 1);
        spelt
    }

    fn pos(&mut self, pos: Pos) {
        if self.style != Style::Full {
            return self.left_out.push((self.out.len(), pos));
        }
        let Program {
            positions, names, ..
        } = self.program;
        let chain = positions.chain(pos);
        for at in chain.take(limits::INLINING_CHAIN) {
            let file = quote(names.get(at.file).unwrap_or_default().as_bytes(), '"');
            put!(self, " @{file}:{}:{}", at.line, at.column);
        }
    }
}

impl Style {
    fn number(self, numbers: &mut FxHashMap<usize, usize>, index: usize) -> usize {
        let next = if self == Style::Debugging {
            index
        } else {
            numbers.len()
        };
        *numbers.entry(index).or_insert(next)
    }
}
