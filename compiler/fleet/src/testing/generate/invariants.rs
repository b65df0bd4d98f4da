//! Random nests of loops and closures, whose costly work depends on some of the scopes around it.

use crate::{Program, parse};
use fastrand::Rng;

const WORK: &str = "
fn shared_work(n: int) -> int {
  if int.le(n, 0) { return 1 } else { return int.add(int.mul(shared_work(int.sub(n, 1)), 3), n) }
}
fn shared_first(a: int, b: int) -> int {
  loop go(i: int, total: int) {
    if int.ge(i, int.and(a, 3)) { return int.xor(total, b) }
    else { jump go(int.add(i, 1), int.add(int.mul(total, 5), shared_work(int.and(a, 1)))) }
  }
  jump go(0, a)
}
fn shared_second(a: int, b: int) -> int { return int.sub(shared_first(b, a), shared_first(a, 2)) }
fn shared_from(n: int) { return #1(box n, thunk { shared_from(int.add(n, shared_work(1))) }) }
fn shared_steps(list) {
  case eval list {
    #1(head, tail) -> return #1(box shared_work(int.and(int.unbox(eval head), 3)), thunk { shared_steps(tail) })
  }
}
fn shared_at(list, n: int) -> int {
  case eval list {
    #1(head, tail) -> {
      if int.eq(n, 0) { return int.unbox(eval head) } else { return shared_at(tail, int.sub(n, 1)) }
    }
  }
}
[noinline] fn shared_held(holder, n: int) -> int { case holder { #0(list) -> return shared_at(list, n) } }
thunk shared_one { return box shared_work(2) }
thunk shared_two { return box shared_work(4) }";

/// A program whose function `invariants() -> int` yields a digest of its work.
pub fn generate(seed: u64) -> Program {
    let mut nest = Nest {
        random: Rng::with_seed(seed),
        names: 0,
        room: 30,
    };
    let scope = Scope {
        numbers: vec!["a".into(), "b".into()],
        ends: vec!["return {}".into()],
        has_state: true,
        ..Scope::default()
    };
    let text = format!(
        "{WORK} {}
         [noinline] fn shared_nest(a: int, b: int) -> int {{ cell = ref.new(box a)  {} }}
         fn invariants() -> int {{
           nests = int.xor(int.mul(shared_nest(3, 6), 31), int.add(shared_nest(6, 1), shared_nest(3, 5)))
           return int.add(nests, int.sub(states(3), states(int.or(int.and(nests, 3), 4))))
         }}",
        super::states::generate(Rng::with_seed(!seed)),
        nest.body(scope)
    );
    parse("invariants.fleet", &text).unwrap_or_else(|error| panic!("seed {seed}: {error}"))
}

#[derive(Clone, Default)]
struct Scope {
    /// Expressions that yield an `int`, from the outside in.
    numbers: Vec<String>,
    functions: Vec<String>,
    /// Tails that take an `int` in place of `{}`, from the outside in.
    ends: Vec<String>,
    has_state: bool,
    /// The loops and functions around it.
    depth: u32,
}

struct Nest {
    random: Rng,
    names: u32,
    room: u32,
}

impl Nest {
    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn number(&mut self, scope: &Scope) -> String {
        match self.random.u32(..10) {
            0 => self.random.u32(..4).to_string(),
            1..4 => scope.numbers[scope.numbers.len() - 1].clone(),
            _ => scope.numbers[self.random.usize(..scope.numbers.len())].clone(),
        }
    }

    fn test(&mut self, scope: &Scope) -> String {
        format!("int.eq(int.and({}, 1), 0)", self.number(scope))
    }

    /// The body of a closure, which has no way out but `end`.
    fn closure(&mut self, scope: &Scope, param: Option<&str>, end: &str) -> String {
        let mut inner = scope.clone();
        (inner.ends, inner.has_state) = (vec![end.into()], false);
        inner.numbers.extend(param.map(Into::into));
        inner.depth += u32::from(param.is_some());
        self.body(inner)
    }

    fn end(&mut self, scope: &Scope) -> String {
        let index = match self.random.u32(..8) {
            0 => self.random.usize(..scope.ends.len()),
            _ => scope.ends.len() - 1,
        };
        let (a, b) = (self.number(scope), &scope.numbers[scope.numbers.len() - 1]);
        match self.random.u32(..3) {
            0 => scope.ends[index].replace("{}", &a),
            _ => scope.ends[index].replace("{}", &format!("int.add(int.mul({a}, 7), {b})")),
        }
    }

    fn body(&mut self, mut scope: Scope) -> String {
        if self.room == 0 || self.random.u32(..5) == 0 && self.room < 25 {
            return self.end(&scope);
        }
        self.room -= 1;
        let (name, a, b) = (self.name("x"), self.number(&scope), self.number(&scope));
        let (statement, number) = match self.random.u32(..15) {
            0..3 if scope.depth < 4 => return self.repeat(scope, name),
            3 | 4 => return self.choose(scope, name),
            5 if scope.depth < 3 => {
                let param = self.name("p");
                let body = self.closure(&scope, Some(&param), "return {}");
                scope.functions.push(name.clone());
                let (first, second) = (format!("{name}({a})"), format!("{name}({b})"));
                let both = format!("{name}r = int.sub({first}, {second})");
                let function = format!("{name} = fn({param}: int) -> int {{ {body} }}");
                (format!("{function}\n{both}"), format!("{name}r"))
            }
            6 => {
                let body = self.closure(&scope, None, "return box {}");
                let thunk = format!("{name} = thunk {{ {body} }}");
                (thunk, format!("int.unbox(eval {name})"))
            }
            7 if scope.has_state => {
                let read = format!("{name} = int.unbox(eval ref.read(cell))");
                let write = format!("ref.write(cell, box int.add({name}, int.or({a}, 1)))");
                (format!("{read}\n{write}"), name)
            }
            8 if !scope.functions.is_empty() && scope.depth < 2 => {
                let function = &scope.functions[self.random.usize(..scope.functions.len())];
                (format!("{name} = {function}({a})"), name)
            }
            9 => (format!("{name} = shared_first({a}, {b})"), name),
            10 => (format!("{name} = shared_second({a}, {b})"), name),
            11 => {
                let knot = format!(
                    "{name}l = #1({name}h, {name}t)  {name}t = thunk {{ shared_steps({name}l) }}"
                );
                let read = format!("{name} = shared_at({name}l, int.and({b}, 3))");
                (format!("{name}h = box {a}\nrec {{ {knot} }}\n{read}"), name)
            }
            12 => {
                let first = if self.random.bool() { "2" } else { &b };
                let list = format!("thunk {{ shared_steps(thunk {{ shared_from({first}) }}) }}");
                (
                    format!("{name} = shared_held(#0({list}), int.and({a}, 15))"),
                    name,
                )
            }
            _ => (format!("{name} = shared_work(int.and({a}, 3))"), name),
        };
        scope.numbers.push(number);
        format!("{statement}\n{}", self.body(scope))
    }

    /// Declares a join point for all that follows, and yields that with the scope before it.
    fn follow(&mut self, scope: &Scope, name: &str) -> (String, Scope) {
        let (mut before, mut after) = (scope.clone(), scope.clone());
        before.ends.push(format!("jump {name}j(box {{}})"));
        after.numbers.push(format!("int.unbox(eval {name})"));
        // What comes before it must have some room too.
        let kept = self.room / 2;
        self.room -= kept;
        let join = format!("join {name}j({name}) {{ {} }}", self.body(after));
        self.room += kept;
        (join, before)
    }

    fn choose(&mut self, scope: Scope, name: String) -> String {
        let ((join, before), test) = (self.follow(&scope, &name), self.test(&scope));
        let [yes, no] = match self.random.u32(..4) {
            1 => [format!("jump {name}j(box 3)"), self.body(before)],
            0 => ["shared_one", "shared_two"].map(|it| format!("jump {name}j({it})")),
            _ => [self.body(before.clone()), self.body(before)],
        };
        format!("{join}\nif {test} {{ {yes} }} else {{ {no} }}")
    }

    fn repeat(&mut self, scope: Scope, name: String) -> String {
        let (join, mut exit) = self.follow(&scope, &name);
        let (count, first) = (self.number(&scope), self.number(&scope));
        let (index, total) = (format!("{name}i"), format!("{name}t"));
        exit.numbers.extend([index.clone(), total.clone()]);
        let mut round = exit.clone();
        round
            .ends
            .push(format!("jump {name}l(int.add({index}, 1), {{}})"));
        round.depth += 1;
        let (round, exit) = (self.body(round), self.body(exit));
        format!(
            "{join}
             loop {name}l({index}: int, {total}: int) {{
               if int.gt({index}, int.and({count}, 2)) {{ {exit} }} else {{ {round} }}
             }}
             jump {name}l(0, {first})"
        )
    }
}
