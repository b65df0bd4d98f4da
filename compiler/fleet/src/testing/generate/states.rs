//! Random loops and join points whose parameters go from one nest of constructors to another, and
//! calls that a rewrite rule may or may not apply to.

use fastrand::Rng;

const PRELUDE: &str = "
[noinline] fn states_weigh(nest) -> int {
  case eval nest {
    #1(n) -> int.unbox(eval n)
    #2(left, right) -> int.add(int.mul(states_weigh(left), 3), states_weigh(right))
    #3(inner) -> int.sub(5, states_weigh(inner))
    _ -> 1
  }
}
[noinline] [phased] fn states_pack(n, nest) { return #2(#1(n), nest) }
[noinline] [phased] [fusible(states_rules)] fn states_unpack(packed) {
  case eval packed { #2(_, kept) -> eval kept  _ -> #0 }
}
[rules] fn states_rules(_) { return #0(states_left, states_right) }
[rules] fn states_left(n, nest) { return states_unpack(thunk { states_pack(n, nest) }) }
[inline] fn states_right(n, nest) { eval nest }";

/// The text of `states(a: int) -> int`, which yields a digest of the states that it goes through.
pub fn generate(random: Rng) -> String {
    let mut machine = Machine { random, names: 0 };
    let mut scope = Scope {
        numbers: vec!["a".into()],
        ..Scope::default()
    };
    let entry = |machine: &mut Machine| {
        let [s, t] = [(); 2].map(|()| machine.state(&scope, 2));
        format!("jump go(0, {s}, {t}, a)")
    };
    let (first, second) = (entry(&mut machine), entry(&mut machine));
    scope.numbers.extend(["i", "total"].map(Into::into));
    scope.states.extend(["s", "t"].map(Into::into));
    format!(
        "{PRELUDE}
         fn states(a: int) -> int {{
           loop go(i: int, s, t, total: int) {{ if int.ge(i, 7) {{ total }} else {{ {} }} }}
           if int.lt(a, 4) {{ {first} }} else {{ {second} }}
         }}",
        machine.body(scope, 3)
    )
}

#[derive(Clone, Default)]
struct Scope {
    numbers: Vec<String>,
    states: Vec<String>,
    joins: Vec<String>,
}

struct Machine {
    random: Rng,
    names: u32,
}

impl Machine {
    fn name(&mut self) -> String {
        self.names += 1;
        format!("m{}", self.names)
    }

    fn pick(&mut self, names: &[String]) -> String {
        names[self.random.usize(..names.len())].clone()
    }

    fn state(&mut self, scope: &Scope, depth: u32) -> String {
        let number = self.pick(&scope.numbers);
        let kind = self.random.u32(..if depth == 0 { 5 } else { 10 });
        let mut inner = || self.state(scope, depth - 1);
        match kind {
            0..3 if !scope.states.is_empty() => self.pick(&scope.states),
            0 | 3 => "#0".into(),
            1..5 => format!("#1(box {number})"),
            5 | 6 => format!("#2({}, {})", inner(), inner()),
            7 | 8 => format!("#3({})", inner()),
            _ => format!(
                "thunk {{ states_unpack(thunk {{ states_pack(box {number}, {}) }}) }}",
                inner()
            ),
        }
    }

    fn body(&mut self, mut scope: Scope, depth: u32) -> String {
        let (name, subject) = (self.name(), self.pick(&scope.states));
        match self.random.u32(..10) {
            _ if depth == 0 => self.jump(&scope),
            0 => {
                scope.numbers.push(name.clone());
                format!(
                    "{name} = states_weigh({subject})\n{}",
                    self.body(scope, depth - 1)
                )
            }
            1 | 2 => {
                let mut inner = scope.clone();
                inner.states.extend([name.clone(), name.clone()]);
                let join = format!("join {name}j({name}) {{ {} }}", self.body(inner, depth - 1));
                scope.joins.push(format!("{name}j"));
                format!("{join}\n{}", self.body(scope, depth - 1))
            }
            _ => {
                let mut alts = String::new();
                for (pattern, states) in [
                    ("#0", ""),
                    ("#1(@n)", ""),
                    ("#2(@l, @r)", "lr"),
                    ("#3(@l)", "l"),
                    ("_", ""),
                ] {
                    if pattern != "_" && self.random.u32(..3) == 0 {
                        continue;
                    }
                    let (mut inner, name) = (scope.clone(), self.name());
                    (inner.states).extend(states.chars().map(|it| format!("{name}{it}")));
                    (inner.numbers).extend(
                        pattern
                            .contains('n')
                            .then(|| format!("int.unbox(eval {name}n)")),
                    );
                    let depth = self.random.u32(..depth);
                    alts += &format!(
                        "{} -> {{ {} }}\n",
                        pattern.replace('@', &name),
                        self.body(inner, depth)
                    );
                }
                format!("case eval {subject} {{ {alts} }}")
            }
        }
    }

    fn jump(&mut self, scope: &Scope) -> String {
        let [s, t] = [(); 2].map(|()| self.state(scope, 2));
        if !scope.joins.is_empty() && self.random.bool() {
            return format!("jump {}({s})", self.pick(&scope.joins));
        }
        let (number, mark) = (&scope.numbers[scope.numbers.len() - 1], self.names);
        let total = format!("int.add(int.mul(total, 31), int.xor({number}, {mark}))");
        self.names += 1;
        format!("jump go(int.add(i, 1), {s}, {t}, {total})")
    }
}
