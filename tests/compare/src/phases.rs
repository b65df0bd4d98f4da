//! Random programs for tier 2. A few loops run trees of closures, and each phase changes its tree a
//! little: one number, one closure, or whether something is evaluated or shared. So guards are made,
//! fail at every sort of test, and run out of versions.

use fastrand::Rng;
use lazyvm_fleet::{Program, parse_executable};

const DRIVERS: [&str; 7] = [
    "by_loop",
    "by_loop_in_thunk",
    "by_nested_loops",
    "by_accumulator",
    "by_local_function",
    "by_stream",
    "by_sparse_stream",
];

/// `F` stands for a subtree, `I`, `X` and `V` for an `int`, a `float` and a boxed integer, and `B`
/// for a truth value.
const LEAVES: [&str; 9] = [
    "double",
    "negate",
    "early",
    "late",
    "constant(V)",
    "shifted(V)",
    "scaled(I)",
    "stretched(X)",
    "weighed(box X)",
];
const BRANCHES: [&str; 15] = [
    "sum(F, F)",
    "compose(F, F)",
    "shared(F)",
    "partial(F, V)",
    "halving(F)",
    "knot(F)",
    "switched(B, F)",
    "with_ints(Ints(F, I, I))",
    "with_floats(Floats(F, I, X))",
    "with_either(Left(F))",
    "with_either(Right(F))",
    "with_ops(ops(F))",
    "thunk { hidden(F) }",
    "hidden(F)",
    "sum(F, F)",
];

struct Tree {
    form: &'static str,
    /// Fills the holes of the form that are not subtrees.
    seed: u64,
    children: Vec<Tree>,
}

/// The parts of a form, in which each hole stands alone.
fn parts(form: &str) -> impl Iterator<Item = &str> {
    let pieces = form.split_inclusive(['(', ' ']);
    pieces.flat_map(|it| {
        let (word, rest) = it.split_at(it.find([',', ')']).unwrap_or(it.len()));
        [word, rest]
    })
}

impl Tree {
    fn new(random: &mut Rng, depth: u32) -> Tree {
        let mut tree = Tree {
            form: "",
            seed: random.u64(..),
            children: Vec::new(),
        };
        tree.reform(random, depth);
        tree
    }

    /// Takes another form, and keeps as many subtrees as fit it.
    fn reform(&mut self, random: &mut Rng, depth: u32) {
        let forms: &[_] = if depth == 0 || random.u8(..5) == 0 {
            &LEAVES
        } else {
            &BRANCHES
        };
        self.form = forms[random.usize(..forms.len())];
        let count = parts(self.form).filter(|&it| it == "F").count();
        (self.children).resize_with(count, || Tree::new(random, depth - 1));
    }

    fn change(&mut self, random: &mut Rng) {
        match random.u8(..5) {
            0..3 if !self.children.is_empty() => {
                let index = random.usize(..self.children.len());
                self.children[index].change(random)
            }
            0 | 3 => self.seed = random.u64(..),
            _ => self.reform(random, 1),
        }
    }

    fn text(&self) -> String {
        let (mut random, mut children) = (Rng::with_seed(self.seed), self.children.iter());
        let part = |part| match (part, random.i64(-3..9)) {
            ("F", _) => children.next().expect("they were counted").text(),
            ("I", n) => n.to_string(),
            ("X", n) => format!("{n}.5"),
            ("B", n) => format!("#{}", n & 1),
            ("V", -3) => "box 0x4000000000000001".into(),
            ("V", n @ ..0) => format!("thunk {{ double(box {n}) }}"),
            ("V", n) => format!("box {n}"),
            (text, _) => str::to_owned(text),
        };
        parts(self.form).map(part).collect()
    }
}

/// It ends with status 0, and has one right output.
pub fn generate(seed: u64) -> Program {
    let random = &mut Rng::with_seed(seed);
    let depth = random.u32(..4);
    let mut tree = Tree::new(random, depth);
    let drivers = [(); 2].map(|()| DRIVERS[random.usize(..DRIVERS.len())]);
    let mut phases = String::new();
    for _ in 0..random.u32(1..9) {
        let (driver, count) = (drivers[usize::from(random.u8(..4) == 0)], random.u32(1..70));
        let function = match random.u8(..8) {
            0 => format!("failing({}, {})", tree.text(), random.u32(..count)),
            _ => tree.text(),
        };
        phases += &format!("  io report(thunk {{ box {driver}({function}, {count}) }})\n");
        tree.change(random);
    }
    let text = format!(
        "{}\nentry fn main(_) {{\n{phases}  return #0\n}}",
        include_str!("phases.fleet")
    );
    let mut program = parse_executable("phases.fleet", &text)
        .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    program.prune();
    program
}
