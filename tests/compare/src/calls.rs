//! Random programs that call the primitives of the table, on operands at their edges. They have no
//! right output: they are for a [confined](crate::confined) run, which must not crash.

use fastrand::Rng;
use lazyvm_fleet::{Kind, Prim, Program, parse_executable};

/// A program writes this plus the index of a primitive to its standard error, as a character, once
/// that primitive has yielded.
pub const FIRST_MARK: u32 = 0x100;

const INTS: &str = "0 0 0 0 1 1 1 2 2 3 4 5 7 8 9 16 23 24 25 64 255 4096 -1 -8 0xd800 0x110000 \
    0x7fffffff 0x100000000 0x2000000000000000 0x7ffffffffffffff8 0x7fffffffffffffff \
    -9223372036854775808";
const MILD_INTS: &str = "0 0 1";
const FLOATS: &str = "0.0 -0.0 0.5 1.0 -1.0 -2.5 171.7 1e300 5e-324 inf -inf nan";
const TEXTS: [&str; 7] = [
    "",
    "file",
    "UTF-16",
    "ASCII//TRANSLIT",
    "A=B",
    "folder\\x00file\\x00name\\x00",
    "λ and more than a word\\n",
];
const PRELUDE: &str = "
const huge = box -340282366920938463463374607431768211457
[noinline] fn opaque(n: int) -> int { n }
fn handler(_, _) {
  mask.set(0)
  #0
}
";
/// The objects that all of a program shares.
const OBJECTS: [(Kind, &str); 6] = [
    (Kind::Bytes, "bytes.new(24)"),
    (Kind::Array, "array.new(4, box 1)"),
    (Kind::Array, "stm.new(box 2)"),
    (Kind::Ref, "ref.new(box 3)"),
    (Kind::MVar, "mvar.new()"),
    (Kind::Value, "#1(box 4, huge)"),
];

struct Generator {
    random: Rng,
    /// The variables in scope.
    known: Vec<(Kind, String)>,
    names: usize,
    depth: u32,
    /// Whether operands are such that most calls succeed.
    is_mild: bool,
}

/// Each seed has a primitive of the table in turn, so that a run of seeds has them all.
pub fn generate(seed: u64) -> Program {
    let mut generator = Generator {
        random: Rng::with_seed(seed),
        known: Vec::new(),
        names: 0,
        depth: 0,
        is_mild: false,
    };
    let mut text = PRELUDE.to_owned();
    for (index, constant) in TEXTS.iter().enumerate() {
        text += &format!("const text{index} = \"{constant}\"\n");
    }
    text += "entry fn main(_) {\nsink = ref.new(#0)\n";
    for (kind, object) in OBJECTS {
        text += &format!("{} = {object}\n", generator.variable(kind));
    }
    let mut subject = seed as usize % Prim::ALL.len();
    for _ in 0..generator.random.usize(2..5) {
        text += &generator.attempt(subject);
        subject = generator.near(subject);
    }
    parse_executable("calls.fleet", &format!("{text}#0 }}"))
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

impl Generator {
    fn variable(&mut self, kind: Kind) -> String {
        self.names += 1;
        self.known.push((kind, format!("v{}", self.names)));
        format!("v{}", self.names)
    }

    /// Mostly the index of a primitive on the same subject.
    fn near(&mut self, index: usize) -> usize {
        let subject = |index: usize| Prim::ALL[index].name().split('.').next();
        let is_free = self.random.u8(..4) == 0;
        let all = (0..Prim::ALL.len()).filter(|&it| match is_free {
            true => !Prim::ALL[it].is_scalar(),
            false => subject(it) == subject(index),
        });
        (self.random.choice(Vec::from_iter(all))).expect("there is one")
    }

    /// A loop around a few calls, whose exception is caught. Its counter is often their operand.
    fn attempt(&mut self, subject: usize) -> String {
        let outer = self.known.len();
        let counter = self.variable(Kind::I64);
        self.is_mild = self.random.u8(..3) == 0;
        let mut calls = String::new();
        for _ in 0..self.random.usize(..if self.is_mild { 1 } else { 3 }) {
            let other = self.near(subject);
            calls += &self.call(other);
        }
        calls += &self.call(subject);
        self.known.truncate(outer);
        let rounds = [1, 1, 3, 26][self.random.usize(..if self.is_mild { 1 } else { 4 })];
        let in_transaction = Prim::ALL[subject].name().starts_with("stm.") && self.random.bool();
        let end = ["#0", "stm.commit(#0)"][usize::from(in_transaction)];
        let action = format!(
            "fn(_) {{\nloop go({counter}: int) {{ if int.lt({counter}, {rounds}) {{\n{calls}\
             jump go(int.add({counter}, 1)) }} else {{\nio.put_char(2, {})\n{end} }} }}\njump go(0) }}",
            FIRST_MARK as usize + subject
        );
        match in_transaction {
            true => format!("catch(fn(_) {{ stm.atomically({action}) }}, handler)\n"),
            false => format!("catch({action}, handler)\n"),
        }
    }

    /// Its results are stored, so that no pass drops it.
    fn call(&mut self, index: usize) -> String {
        let prim = Prim::ALL[index];
        let params = prim.params().iter().zip(prim.param_names());
        let operands = Vec::from_iter(params.map(|(&kind, &name)| match name {
            "action" | "finaliser" if kind == Kind::Lazy && self.depth < 2 => self.action(index),
            "handler" => "handler".into(),
            _ => self.operand(kind),
        }));
        let mut text = format!("{}({})\n", prim.name(), operands.join(", "));
        let results = Vec::from_iter(prim.results().iter().map(|&kind| self.variable(kind)));
        if !results.is_empty() {
            text = format!("{} = {text}", results.join(", "));
        }
        for (result, kind) in results.iter().zip(prim.results()) {
            text += &match kind {
                Kind::I64 | Kind::F64 => format!("ref.write(sink, box {result})\n"),
                _ => format!("ref.write(sink, {result})\n"),
            };
        }
        text
    }

    fn action(&mut self, user: usize) -> String {
        let (outer, inner) = (self.known.len(), self.near(user));
        self.depth += 1;
        let call = self.call(inner);
        self.depth -= 1;
        self.known.truncate(outer);
        match Prim::ALL[user].name().starts_with("stm.") {
            true => format!("fn(_) {{\n{call}stm.commit(#0) }}"),
            false => format!("fn(_) {{\n{call}#0 }}"),
        }
    }

    fn one_of(&mut self, words: &'static str) -> &'static str {
        let words = Vec::from_iter(words.split_whitespace());
        words[self.random.usize(..words.len())]
    }

    fn operand(&mut self, kind: Kind) -> String {
        let fits = |other: Kind| match kind {
            Kind::Lazy => other.rep() == kind.rep(),
            Kind::Value if !self.is_mild => other.rep() == kind.rep() && other != Kind::Lazy,
            _ => other == kind,
        };
        let known = Vec::from_iter(self.known.iter().filter(|it| fits(it.0)));
        let known = self.random.choice(known).map(|it| it.1.clone());
        match (kind, known, self.random.u8(..4)) {
            (Kind::I64, ..) if self.is_mild => self.one_of(MILD_INTS).into(),
            (_, Some(known), _) if self.is_mild => known,
            (Kind::I64, _, 0) => format!("opaque({})", self.one_of(INTS)),
            (Kind::I64, _, 1 | 2) | (Kind::I64, None, _) => self.one_of(INTS).into(),
            (Kind::Bytes, _, 0) => format!("text{}", self.random.usize(..TEXTS.len())),
            (Kind::Lazy, _, 0) => format!("thunk {{ {} }}", self.operand(Kind::Integer)),
            (_, Some(known), _) => known,
            (Kind::F64, ..) => self.one_of(FLOATS).into(),
            (Kind::Float, ..) => format!("box {}", self.one_of(FLOATS)),
            (_, _, 0) => "huge".into(),
            _ => format!("box {}", self.one_of(INTS)),
        }
    }
}
