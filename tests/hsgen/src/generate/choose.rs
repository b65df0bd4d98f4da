//! Chooses types, and knows which classes they are in.

use super::Generator;
use crate::types::{Choices, Type};

const KEYS: [&str; 6] = ["Int", "Int", "Integer", "Word", "Char", "Bool"];

impl Generator {
    pub(super) fn is_in(&self, class: &str, ty: &Type) -> bool {
        let name = ty.name.as_str();
        if let Some((_, given)) = self.variables.iter().find(|(other, _)| other == name) {
            return given.iter().any(|given| self.implies(given, class));
        }
        let all_args = || ty.args.iter().all(|arg| self.is_in(class, arg));
        match class {
            "Monad" => true,
            "Data" => !["->", "Act"].contains(&name),
            "Show" | "Eq" | "Ord" => {
                !["->", "Act", "Stream"].contains(&name)
                    && self.data_named(name).is_none_or(|data| data.derives)
                    && all_args()
            }
            "Key" => KEYS.contains(&name),
            "Enum" => KEYS.contains(&name) || self.data_named(name).is_some_and(|d| d.is_enum()),
            "Num" => ["Int", "Integer", "Word", "Double"].contains(&name),
            "Fixed" => ["Int", "Word", "Double"].contains(&name),
            "Integral" | "Bits" => ["Int", "Integer", "Word"].contains(&name),
            _ => {
                let own = self.class_named(class).expect("the class is declared");
                // Of the tuples, only pairs have an instance.
                ty.args.len() <= 2 && own.instances.iter().any(|head| head == name) && all_args()
            }
        }
    }

    pub(super) fn implies(&self, given: &str, wanted: &str) -> bool {
        let above: &[&str] = match given {
            "Integral" => &["Num", "Ord", "Enum"],
            "Ord" => &["Eq"],
            "Eq" | "Show" | "Num" => &["Data"],
            _ => match self.class_named(given) {
                Some(class) => &[class.superclass.as_str()],
                None => &[],
            },
        };
        given == wanted || above.iter().any(|class| self.implies(class, wanted))
    }

    /// Chooses a type for each one-letter name in `ty` that has none yet.
    pub(super) fn choose_rest(
        &mut self,
        ty: &Type,
        context: &[(String, String)],
        choices: &mut Choices,
    ) {
        for part in ty.parts() {
            if part.is_wildcard() && choices.get(&part.name).is_none() {
                let wanted = context.iter().filter(|(_, name)| *name == part.name);
                let classes: Vec<&str> = wanted.map(|(class, _)| class.as_str()).collect();
                choices.0.push((part.name.clone(), self.type_in(&classes)));
            }
        }
    }

    /// A type in all these classes. It is often one that is at hand, so that variables get used.
    pub(super) fn type_in(&mut self, classes: &[&str]) -> Type {
        for _ in 0..8 {
            let at_hand = self.chance(55).then(|| self.type_at_hand()).flatten();
            let ty = at_hand.unwrap_or_else(|| self.any_type(2));
            if classes.iter().all(|class| self.is_in(class, &ty)) {
                return ty;
            }
        }
        Type::named("Int")
    }

    fn type_at_hand(&mut self) -> Option<Type> {
        let local = self.rng.choice(self.locals.iter().rev().take(6))?;
        let parts = local.ty.parts();
        let is_usable =
            |part: &&Type| !part.is_wildcard() && !["Act", "Small"].contains(&&*part.name);
        (parts.iter().all(is_usable)).then(|| parts[self.rng.usize(0..parts.len())].clone())
    }

    pub(super) fn any_type(&mut self, depth: u32) -> Type {
        match self.rng.u32(0..20) {
            0 | 1 if depth > 0 => {
                let param = self.any_type(depth - 1);
                Type::function(&[param], self.any_type(depth - 1))
            }
            2 if depth > 0 => Type::new("Stream", [self.plain_type(depth - 1)]),
            3 if depth > 0 => {
                let shape = self.pick(&["[]", "Maybe"]);
                Type::new(shape, [self.any_type(depth - 1)])
            }
            4 if !self.data.is_empty() => {
                let index = self.rng.usize(0..self.data.len());
                self.instance_of(index)
            }
            _ => self.plain_type(depth),
        }
    }

    /// A type that can be shown if its variables can.
    pub(super) fn plain_type(&mut self, depth: u32) -> Type {
        let shapes = [
            ("[]", 1),
            ("[]", 1),
            ("[]", 1),
            ("[]", 1),
            ("Maybe", 1),
            (",", 2),
            (",", 2),
        ];
        let (name, arity) = match self.rng.usize(0..if depth > 0 { 26 } else { 14 }) {
            0..=2 if !self.variables.is_empty() => {
                let (name, classes) = self.pick(&self.variables.clone());
                let is_monad = classes.iter().any(|class| class == "Monad");
                return Type::named(if is_monad { "Int" } else { &name });
            }
            3..=5 if !self.data.is_empty() => {
                let index = self.rng.usize(0..self.data.len());
                if self.data[index].derives {
                    return self.instance_of(index);
                }
                ("Int", 0)
            }
            0..=8 => ("Int", 0),
            9..=13 => {
                let others = [
                    "Integer", "Integer", "Word", "Double", "Bool", "Bool", "Char",
                ];
                (self.pick(&others), 0)
            }
            14 if self.chance(50) => {
                let key = Type::named(self.pick(&KEYS));
                return Type::new("M.Map", [key, self.plain_type(depth - 1)]);
            }
            14 | 15 => self.pick(&[("Either", 2), ("Either", 2), (",", 3), ("Ordering", 0)]),
            _ => self.pick(&shapes),
        };
        let args: Vec<Type> = (0..arity).map(|_| self.plain_type(depth - 1)).collect();
        Type::new(name, args)
    }

    fn instance_of(&mut self, index: usize) -> Type {
        let mut ty = self.data[index].ty.clone();
        for arg in &mut ty.args {
            *arg = Type::named(self.pick(&KEYS));
        }
        ty
    }
}
