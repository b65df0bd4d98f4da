//! Random loops over arrays, with the indices, comparisons and floats that the passes of the back
//! end reason about. An access may be out of range, which ends the loop with an exception.

use crate::{Program, parse};
use fastrand::Rng;

const PRELUDE: &str = "
fn kernel_mix(digest: int, n: int) -> int { int.add(int.mul(digest, 0x9e3779b97f4a7c15), n) }
; The sign and payload of a NaN depend on which instructions made it.
fn kernel_bits(x: float) -> int { if float.ne(x, x) { 1 } else { float.to_bits(x) } }
fn kernel_handler(_, _) { mask.set(0)  box 77 }
[noinline] fn kernel_hide(n: int) -> int { n }
[noinline] fn kernel_hide_float(x: float) -> float { x }
fn kernel_unbox(x) -> int {
  seen = value.peek(x)
  if value.is_small(seen) { int.unbox(seen) } else { kernel_unbox_slowly(x) }
}
fn kernel_unbox_slowly(x) -> int {
  seen = value.peek(x)
  if value.is_evaluated(seen) { int.unbox(seen) } else { int.unbox(eval x) }
}
[noinline] fn kernel_delayed(x, n: int) {
  if int.lt(n, 4) { return eval x } else { box int.xor(int.unbox(eval x), n) }
}";

const EDGES: [i64; 8] = [
    i64::MIN,
    i64::MAX,
    1 << 61,
    1 << 62,
    -1 << 61,
    1 << 32,
    -1,
    0,
];
const FLOATS: [&str; 10] = [
    "0.5",
    "-3.0",
    "0.1",
    "1e-40",
    "1e30",
    "-0.0",
    "16777217.0",
    "1.25",
    "inf",
    "nan",
];
/// What each round passes on, after its counter.
const CARRIED: &str = "digest, x, y";

struct Kernel {
    random: Rng,
    text: String,
    /// The names in scope.
    ints: Vec<String>,
    floats: Vec<String>,
    names: usize,
}

/// A program whose function `kernel() -> int` yields a digest of what a loop does.
pub fn generate(seed: u64) -> Program {
    let mut kernel = Kernel {
        random: Rng::with_seed(seed),
        text: PRELUDE.into(),
        ints: ["i", "i", "i", "first", "last", "digest"]
            .map(Into::into)
            .into(),
        floats: ["x", "y", "z"].map(Into::into).into(),
        names: 0,
    };
    kernel.program();
    parse("kernel.fleet", &kernel.text).unwrap_or_else(|error| panic!("seed {seed}: {error}"))
}

impl Kernel {
    fn program(&mut self) {
        let (length, rounds) = (self.random.i64(8..24), self.random.i64(0..16));
        let low = match self.one_in(8) {
            true => self.choose(&EDGES).wrapping_sub(self.random.i64(0..8)),
            false => self.random.i64(0..5),
        };
        let (rises, high) = (!self.one_in(3), low.wrapping_add(rounds));
        let [first, last] = if rises { [low, high] } else { [high, low] }.map(|n| self.hidden(n));
        let (step, before) = if rises { ("add", "lt") } else { ("sub", "gt") };
        let invariants = "first: int, last: int, z: float, raw, singles, doubles, boxes, cell";
        let passed = "first, last, z, raw, singles, doubles, boxes, cell";
        let is_function = self.one_in(3);
        let again = match is_function {
            true => format!("return state kernel_loop(int.{step}(i, 1), {CARRIED}, {passed})"),
            false => format!("jump round(int.{step}(i, 1), {CARRIED})"),
        };
        let end = "kernel_mix(kernel_mix(digest, kernel_bits(x)), kernel_bits(y))";
        let variants = "i: int, digest: int, x: float, y: float";
        self.text += &format!("\n[noinline] fn kernel_loop({variants}, {invariants}) -> int {{\n");
        if !is_function {
            self.text += &format!("if int.{before}(last, first) {{ 0 }} else {{\ni = {first}\n");
            self.text += &format!("loop round({variants}) {{\n");
        }
        let tail = match self.random.u8(..3) {
            0 => format!("if int.eq(i, last) {{ {end} }} else {{ {again} }}"),
            1 => format!("if int.ne(last, i) {{ {again} }} else {{ {end} }}"),
            _ => format!("if int.{before}(i, last) {{ {again} }} else {{ {end} }}"),
        };
        let count = self.random.u32(2..10);
        self.body(count, &tail);
        if !is_function {
            self.text += &format!(" }}\njump round(i, {CARRIED}) }}");
        }
        let [x, y, z] = [(); 3].map(|()| {
            let float = format!("kernel_hide_float({})", self.choose(&FLOATS));
            if self.one_in(4) {
                float
            } else {
                format!("float.narrow({float})")
            }
        });
        let raw_bytes = 8 * length + self.random.i64(0..8);
        let (search, searched) = self.search(raw_bytes);
        self.text += &format!(
            "}}
             {search}
             fn kernel() -> int {{
               raw = bytes.new({raw_bytes})  singles = bytes.new({})  doubles = bytes.new({})
               boxes = array.new({length}, box 3)  cell = ref.new(box 5)
               first = {first}  last = {last}  z = {z}
               action = fn(_) {{ box state kernel_loop(first, 1, {x}, {y}, {passed}) }}
               loop again(left: int, digest: int) {{
                 switch left {{
                   0 -> kernel_mix(kernel_mix(digest, bytes.read64(raw, 16)), int.unbox(eval ref.read(cell)))
                   _ -> jump again(int.sub(left, 1), kernel_mix(digest, int.unbox(eval catch(action, kernel_handler))))
                 }}
               }}
               search = fn(_) {{ box state kernel_search(raw, {searched}) }}
               jump again(3, int.unbox(eval catch(search, kernel_handler)))
             }}",
            4 * length,
            8 * length,
        );
    }

    /// A function that looks for a byte, and its arguments after the bytes. It puts the byte in first.
    fn search(&mut self, length: i64) -> (String, String) {
        let (counter, step) = (self.choose(&["i", "next"]), self.choose(&[1, 1, 1, 2]));
        let test = self.choose(&["int.lt", "int.le", "int.ne", "word.lt"]);
        let again = "jump round(next)";
        let unless_found = |rest: &str| {
            format!("if int.eq(bytes.read8(raw, i), wanted) {{ i }} else {{ {rest} }}")
        };
        let unless_ended = |rest: &str| {
            format!("if {test}({counter}, end) {{ {rest} }} else {{ int.sub(-1, i) }}")
        };
        let round = match self.random.bool() {
            true => unless_found(&unless_ended(again)),
            false => unless_ended(&unless_found(again)),
        };
        let place = self.random.i64(0..length);
        let function = format!(
            "[noinline] fn kernel_search(raw, start: int, end: int, wanted: int) -> int {{
               bytes.write8(raw, {place}, wanted)
               loop round(i: int) {{ next = int.add(i, {step})  {round} }}
               jump round(start)
             }}"
        );
        let start = self.choose(&[-1, 0, 0, 1, place, place + 1]);
        let end = self.choose(&[-1, place, place + 1, length - 1, length, length + 1]);
        let wanted = self.choose(&[0, 7, 255, 256 + 7, -1]);
        (
            function,
            [start, end, wanted].map(|n| self.hidden(n)).join(", "),
        )
    }

    fn body(&mut self, count: u32, tail: &str) {
        for done in 0..count {
            if self.one_in(7) {
                return self.branch(count - done - 1, tail);
            }
            self.statement();
        }
        self.text += tail;
    }

    fn statement(&mut self) {
        let (n, float) = (self.int(), self.float());
        let bits = self.choose(&[8, 16, 32, 64]);
        match self.random.u8(..13) {
            0 | 1 => {
                let offset = self.offset(bits / 8);
                self.bind_int(format!("bytes.read{bits}(raw, {offset})"))
            }
            2 => {
                let offset = self.offset(bits / 8);
                self.line(format!("bytes.write{bits}(raw, {offset}, {n})"))
            }
            3 => {
                let (from, to) = (self.index(), self.index());
                self.bind_int(format!("kernel_unbox(array.read(boxes, {from}))"));
                self.line(format!(
                    "array.write(boxes, {to}, thunk {{ kernel_delayed(box {n}, i) }})"
                ))
            }
            4 => {
                self.bind_int("int.unbox(eval ref.read(cell))".into());
                self.line(format!("ref.write(cell, box {n})"))
            }
            5 => {
                let (from, to) = (self.offset_aligned(4), self.offset_aligned(4));
                self.line(format!(
                    "bytes.write32(singles, {to}, float.to_bits32({float}))"
                ));
                self.bind_float(format!("float.from_bits32(bytes.read32(singles, {from}))"))
            }
            6 => {
                let (from, to) = (self.offset_aligned(8), self.offset_aligned(8));
                self.line(format!(
                    "bytes.write64(doubles, {to}, float.to_bits({float}))"
                ));
                self.bind_float(format!("float.from_bits(bytes.read64(doubles, {from}))"))
            }
            7..10 => {
                let (op, other) = (self.choose(&["add", "sub", "mul", "div"]), self.float());
                let result = match self.random.u8(..8) {
                    0 => format!(
                        "float.{}({float})",
                        self.choose(&["sqrt", "neg", "abs", "sin", "atan"])
                    ),
                    1 => format!("{}.to_float({n})", self.choose(&["int", "word"])),
                    _ => format!("float.{op}({float}, {other})"),
                };
                let is_double = self.one_in(6);
                self.bind_float(if is_double {
                    result
                } else {
                    format!("float.narrow({result})")
                })
            }
            10 => {
                let left = self.random.u32(1..64);
                let right = 64 - left - u32::from(self.one_in(4));
                self.bind_int(format!(
                    "int.or(int.shl({n}, {left}), word.shr({n}, {right}))"
                ))
            }
            _ => {
                let value = self.arithmetic();
                self.bind_int(value)
            }
        }
    }

    /// Runs more statements under a test, and then joins the rest of the body.
    fn branch(&mut self, rest: u32, tail: &str) {
        let order = self.choose(&["lt", "le", "gt", "ge", "eq", "ne"]);
        let test = match self.random.u8(..6) {
            0 | 3 => format!("float.{order}({}, {})", self.float(), self.float()),
            1 => format!(
                "word.{}({}, {})",
                self.choose(&["lt", "le"]),
                self.index(),
                self.int()
            ),
            2 => format!(
                "int.{order}({}, int.shr(bytes.length(raw), 3))",
                self.index()
            ),
            _ => format!("int.{order}({}, {})", self.index(), self.int()),
        };
        let (join, scope) = (self.name(), (self.ints.clone(), self.floats.clone()));
        let (boxed, unboxed) = match self.one_in(3) {
            true => (
                "box",
                "(a, b, y: float) { digest = int.unbox(a)  x = float.unbox(b)",
            ),
            false => ("", "(digest: int, x: float, y: float) {"),
        };
        self.line(format!("join {join}{unboxed}"));
        self.body(rest, tail);
        (self.ints, self.floats) = scope;
        self.line(format!("}}\nif {test} {{"));
        self.body(
            rest.min(2),
            &format!("jump {join}({boxed} digest, {boxed} x, y)"),
        );
        self.line(format!(
            "}} else {{ jump {join}({boxed} int.add(digest, 1), {boxed} y, x) }}"
        ));
    }

    fn arithmetic(&mut self) -> String {
        let (a, b, k) = (self.index(), self.int(), self.random.i64(1..10));
        match self.random.u8(..7) {
            6 => {
                let divisor = self.choose(&[k, 1_000_003, i64::MIN, i64::MAX, i64::MIN + k, -k]);
                format!("word.{}({b}, {divisor})", self.choose(&["quot", "rem"]))
            }
            0 => format!(
                "int.{}({a}, {k})",
                self.choose(&["quot", "rem", "div", "mod"])
            ),
            1 => format!(
                "{}({a}, {k})",
                self.choose(&["int.shl", "int.shr", "word.shr", "int.mul"])
            ),
            2 => format!(
                "int.and({a}, {})",
                self.choose(&[3, 7, 12, 255, -8, i64::MAX])
            ),
            3 => format!("int.unbox(box {a})"),
            _ => format!(
                "int.{}({a}, {b})",
                self.choose(&["add", "sub", "mul", "xor", "or", "and", "shl"])
            ),
        }
    }

    /// Mostly in range, or near it.
    fn index(&mut self) -> String {
        let (n, k) = (self.int(), self.random.i64(0..3));
        match self.random.u8(..16) {
            0 => n,
            1 => format!("int.add(i, {})", self.choose(&EDGES)),
            2..5 => format!("int.and({n}, 7)"),
            5 => format!("int.mod({n}, {})", self.random.i64(1..10)),
            6 => k.to_string(),
            7 => format!("int.sub(i, {k})"),
            8..11 => format!("int.add(i, {k})"),
            _ => "i".into(),
        }
    }

    fn offset_aligned(&mut self, width: u32) -> String {
        match (self.index(), self.random.bool()) {
            (index, true) => format!("int.mul({index}, {width})"),
            (index, false) => format!("int.shl({index}, {})", width.ilog2()),
        }
    }

    fn offset(&mut self, width: u32) -> String {
        match self.random.u8(..8) {
            0 => self.index(),
            1 => format!(
                "int.sub(bytes.length(raw), {})",
                self.random.u32(width - 1..12)
            ),
            2 => self.offset_aligned(8),
            _ => self.offset_aligned(width),
        }
    }

    fn int(&mut self) -> String {
        match self.random.u8(..12) {
            0 => self.choose(&EDGES).to_string(),
            1 | 2 => self.random.i64(-1..12).to_string(),
            _ => self.ints[self.random.usize(..self.ints.len())].clone(),
        }
    }

    fn float(&mut self) -> String {
        match self.one_in(5) {
            true => self.choose(&FLOATS).into(),
            false => self.floats[self.random.usize(..self.floats.len())].clone(),
        }
    }

    /// A number that the optimiser may not see.
    fn hidden(&mut self, n: i64) -> String {
        if self.one_in(2) {
            format!("kernel_hide({n})")
        } else {
            n.to_string()
        }
    }

    fn bind_int(&mut self, value: String) {
        let name = self.name();
        self.line(format!(
            "{name} = {value}  digest = int.add(int.mul(digest, 31), {name})"
        ));
        self.ints.push(name);
    }

    fn bind_float(&mut self, value: String) {
        let (name, carried) = (self.name(), self.choose(&["x", "y"]));
        self.line(format!("{name} = {value}  {carried} = {name}"));
        self.floats.push(name);
    }

    fn line(&mut self, line: String) {
        self.text += &(line + "\n");
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("k{}", self.names)
    }

    fn one_in(&mut self, n: u32) -> bool {
        self.random.u32(..n) == 0
    }

    fn choose<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())]
    }
}
