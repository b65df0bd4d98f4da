//! Random families of types: closed, open and associated. A query says what a call reduces to.

use crate::generate::Generator;
use crate::types::{Choices, Type};

const GROUND: [&str; 3] = ["Int", "Bool", "Char"];
const SHAPES: [(&str, usize); 4] = [("[]", 1), ("Maybe", 1), (",", 2), ("Either", 2)];
/// A larger result is not queried.
const MAX_RESULT_PARTS: usize = 24;

#[derive(Clone)]
struct Equation {
    left: Type,
    right: Type,
}

impl Equation {
    fn at(&self, choices: &Choices) -> Equation {
        let (left, right) = (self.left.with(choices), self.right.with(choices));
        Equation { left, right }
    }

    fn text(&self) -> String {
        let args = Vec::from_iter(self.left.args.iter().map(Type::to_string));
        format!("{} {} = {}", self.left.name, args.join(" "), self.right)
    }
}

/// On a type without variables, the first equation that matches is the one that applies.
fn reduced(ty: &Type, equations: &[Equation]) -> Type {
    let args = ty.args.iter().map(|arg| reduced(arg, equations));
    let ty = Type::new(&ty.name, Vec::from_iter(args));
    let value = equations.iter().find_map(|equation| {
        let mut choices = Choices::default();
        (equation.left.matches(&ty, &mut choices)).then(|| equation.right.with(&choices))
    });
    value.map_or(ty, |value| reduced(&value, equations))
}

fn variables(ty: &Type) -> Vec<Type> {
    let parts = ty.parts().into_iter();
    parts.filter(|part| part.is_variable()).cloned().collect()
}

impl Generator {
    pub(super) fn families(&mut self) -> String {
        // The closed families so far. Each has an equation for any arguments.
        let (mut total, mut all, mut text) = (Vec::new(), Vec::new(), String::new());
        for index in 0..self.rng.usize(1..=3) {
            let params = Vec::from_iter(["a", "b"].map(Type::named));
            let head = Type::new(&format!("F{index}%"), &params[..self.rng.usize(1..=2)]);
            let (declarations, equations) = match self.rng.u32(0..4) {
                0 | 1 => {
                    let closed = self.closed_family(&head, &total);
                    total.push(head);
                    closed
                }
                sort => self.open_family(&head, &total, sort == 3),
            };
            all.extend(equations.iter().cloned());
            text += &format!("{declarations}--\n");
            for query in 0..2 {
                let equation = self.pick(&equations);
                text += &self.query(&format!("q{index}{query}%"), &equation, &all);
            }
        }
        text
    }

    fn closed_family(&mut self, head: &Type, total: &[Type]) -> (String, Vec<Equation>) {
        let mut equations = Vec::new();
        for _ in 0..self.rng.usize(1..=3) {
            let first = self.shape(2, &[Type::named("a"), Type::named("b")]);
            equations.push(self.equation(head, first, total, true));
        }
        let right = self.family_value(2, &head.args, total);
        let left = head.clone();
        equations.push(Equation { left, right });
        let lines = equations.iter().map(|it| format!("  {}\n", it.text()));
        let text = format!(
            "type family {} where\n{}«¦type instance {}\n»",
            bare(head),
            String::from_iter(lines),
            equations[0].text()
        );
        (text, equations)
    }

    fn open_family(
        &mut self,
        head: &Type,
        total: &[Type],
        is_associated: bool,
    ) -> (String, Vec<Equation>) {
        let mut equations: Vec<Equation> = Vec::new();
        for _ in 0..3 {
            let first = self.shape(2, &[Type::named("a"), Type::named("b")]);
            let is_new = |other: &Equation| other.left.args[0].name != first.name;
            if equations.is_empty() || !first.is_variable() && equations.iter().all(is_new) {
                equations.push(self.equation(head, first, total, false));
            }
            if equations[0].left.args[0].is_variable() {
                break;
            }
        }
        let special = self.pick(&equations);
        let special = special.at(&self.choices_for(&special.left, &[Type::named("c")]));
        let mut conflicting = special.clone();
        conflicting.right = Type::new("[]", [special.right.clone()]);
        let (special, conflicting, family) = (special.text(), conflicting.text(), bare(head));
        if !is_associated {
            let lines = (equations.iter()).map(|it| format!("type instance {}\n--\n", it.text()));
            let lines = String::from_iter(lines);
            let last = format!("type instance «{special}¦{conflicting}»\n");
            return (format!("type family {family}\n{lines}{last}"), equations);
        }
        let (class, default) = (format!("C{}", head.name), self.shape(1, &head.args));
        let mut text = format!(
            "class {class} (a :: K.Type) where\n  type {family}\n  type {family} = {default}\n\
             «¦type instance {special}\n»"
        );
        for equation in &mut equations {
            let first = equation.left.args[0].clone();
            text += &format!("--\ninstance {class} {first} where\n");
            if self.chance(70) {
                text += &format!("  type {}\n", equation.text());
                continue;
            }
            let args = [("a".into(), first), ("b".into(), Type::named("c"))];
            let (left, right) = (head.clone(), default.clone());
            *equation = Equation { left, right }.at(&Choices(args.into()));
        }
        (text, equations)
    }

    /// Only a closed family may recur, on a part of its first argument.
    fn equation(&mut self, head: &Type, first: Type, total: &[Type], recurs: bool) -> Equation {
        let mut left = head.clone();
        for arg in &mut left.args[1..] {
            *arg = self.shape(1, &[Type::named("a"), Type::named("c")]);
        }
        left.args[0] = first.clone();
        let mut leaves = variables(&left);
        if let Some(part) = self.rng.choice(variables(&first))
            && recurs
            && part != first
        {
            let mut call = left.clone();
            call.args[0] = part;
            leaves.push(call);
        }
        let right = self.family_value(2, &leaves, total);
        Equation { left, right }
    }

    fn family_value(&mut self, depth: u32, leaves: &[Type], total: &[Type]) -> Type {
        let mut leaves = leaves.to_vec();
        if let Some(mut call) = self.rng.choice(total).cloned() {
            (call.args.iter_mut()).for_each(|arg| *arg = self.shape(1, &leaves));
            leaves.push(call);
        }
        self.shape(depth, &leaves)
    }

    /// A type that is built of `leaves` and of types without variables.
    fn shape(&mut self, depth: u32, leaves: &[Type]) -> Type {
        if depth > 0 && self.chance(30 * depth) {
            let (name, arity) = self.pick(&SHAPES);
            let args = Vec::from_iter((0..arity).map(|_| self.shape(depth - 1, leaves)));
            Type::new(name, args)
        } else if !leaves.is_empty() && self.chance(65) {
            self.pick(leaves)
        } else {
            Type::named(self.pick(&GROUND))
        }
    }

    fn choices_for(&mut self, ty: &Type, leaves: &[Type]) -> Choices {
        let names = variables(ty).into_iter();
        Choices(Vec::from_iter(
            names.map(|it| (it.name, self.shape(1, leaves))),
        ))
    }

    /// Whether `equation` applies while its variables are unknown is left to GHC.
    fn query(&mut self, name: &str, equation: &Equation, all: &[Equation]) -> String {
        let call = equation.left.with(&self.choices_for(&equation.left, &[]));
        let result = reduced(&call, all);
        if result.parts().len() > MAX_RESULT_PARTS {
            return String::new();
        }
        let (Equation { left, right }, notation) = (equation, result.notation());
        let witness = Type::new(",", left.args.clone());
        format!(
            "{name} :: «{call} -> {result}¦{call} -> [{result}]¦[{call}] -> {result}»\n\
             {name} x = x\n\
             «¦¿open{name} :: {witness} -> {left} -> {right}\nopen{name} _ x = x\n»\
             ? {name} :: {notation} -> {notation}\n"
        )
    }
}

fn bare(head: &Type) -> String {
    head.to_string().trim_matches(['(', ')']).into()
}
