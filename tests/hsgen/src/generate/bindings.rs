//! Definitions of values and functions, at the top level or in `let` and `where`.

use super::Generator;
use crate::code::{Code, code};
use crate::table::Row;
use crate::types::{Choices, Type};

const CONTEXTS: [&str; 7] = ["", "", "Data", "Show", "Ord", "Num", "Integral"];

impl Generator {
    pub(super) fn let_in(&mut self, ty: &Type, size: usize) -> Code {
        self.scoped(|this| {
            let bindings = this.bindings(size / 2);
            code![
                "(let ",
                bindings,
                " in ",
                this.expression(ty, size - size / 2),
                ")"
            ]
        })
    }

    /// A block of bindings, which come into scope.
    pub(super) fn bindings(&mut self, size: usize) -> Code {
        let count = self.rng.usize(1..=2);
        let bindings: Vec<Code> = (0..count)
            .map(|_| code![self.binding(size / count + 1), "; "].optional())
            .collect();
        code!["{ ", bindings, "}"]
    }

    fn binding(&mut self, size: usize) -> Code {
        if size > 2 && self.chance(40) {
            let (definition, row) = self.function(size, "; ");
            self.locals.push(row);
            return definition;
        }
        let ty = self.type_in(&[]);
        let value = self.annotated(&ty, size);
        let depth = u32::from(self.rng.u32(0..20) < self.risk);
        code![self.pattern(&ty, depth), " = ", value]
    }

    /// A definition with its signature, and the row by which others use it.
    pub(super) fn function(&mut self, size: usize, separator: &str) -> (Code, Row) {
        self.scoped(|this| {
            let (name, outer) = (this.fresh("f"), this.variables.len());
            let mut params = Vec::new();
            // A parameter of each variable's type makes sure that there is a value of it.
            for _ in 0..this.pick(&[0, 0, 0, 1, 1, 2]) {
                params.push(this.type_variable());
            }
            for _ in 0..this.pick(&[0, 1, 1, 1, 2, 2, 3]) {
                params.push(this.any_type(2));
            }
            this.rng.shuffle(&mut params);
            let result = this.result_type();
            let is_polymorphic = this.variables.len() > outer;
            let itself = (name.as_str(), is_polymorphic);
            let (first, body) = match this.rng.u32(0..10) {
                0..=1 => this.counting(itself, &params, &result, size),
                2..=4 => this.structural(itself, &params, &result, size, separator),
                _ => (
                    None,
                    this.clauses(&name, &params, &result, size, "=", separator),
                ),
            };
            params.splice(0..0, first);
            let ty = Type::function(&params, result);
            let pragma = match this.pick(&["", "", "", "INLINE", "NOINLINE", "NOINLINE"]) {
                "" => "".into(),
                word => code![format!("{separator}{{-# {word} {name} #-}}")].optional(),
            };
            let signature = format!("{name} :: {}{ty}{separator}", this.quantifier(outer));
            (
                code![signature, body, pragma],
                this.generalise(name, &ty, outer),
            )
        })
    }

    fn type_variable(&mut self) -> Type {
        let class = match self
            .rng
            .choice(&self.classes)
            .map(|class| class.name.clone())
        {
            Some(own) if self.chance(60) => own,
            _ => self.pick(&CONTEXTS).into(),
        };
        let name = self.fresh("t");
        let classes = [class].into_iter().filter(|class| !class.is_empty());
        self.variables.push((name.clone(), classes.collect()));
        Type::named(&name)
    }

    fn result_type(&mut self) -> Type {
        let plain = self.plain_type(2);
        let monad = match self.rng.u32(0..24) {
            0 | 1 => return Type::function(&[self.any_type(1)], plain),
            2 => return Type::new("Stream", [plain]),
            3 => Type::named("IO"),
            4 => Type::parse(self.pick(&["Lazy.State Int", "Strict.State Int"])),
            5 => {
                let name = self.fresh("m");
                self.variables.push((name.clone(), vec!["Monad".into()]));
                Type::named(&name)
            }
            _ => return plain,
        };
        Type::new("Act", [monad, plain])
    }

    /// The `forall` and the context for the type variables from `first` on.
    fn quantifier(&self, first: usize) -> String {
        let own = &self.variables[first..];
        if own.is_empty() {
            return String::new();
        }
        let names: Vec<&str> = own.iter().map(|(name, _)| name.as_str()).collect();
        let constraints = own.iter().flat_map(|(name, classes)| {
            let real = classes.iter().filter(|class| *class != "Data");
            real.map(move |class| format!("{class} {name}"))
        });
        let constraints: Vec<String> = constraints.collect();
        format!(
            "forall {}. ({}) => ",
            names.join(" "),
            constraints.join(", ")
        )
    }

    fn generalise(&self, name: String, ty: &Type, first: usize) -> Row {
        let (mut letters, mut context) = (Choices::default(), Vec::new());
        for ((variable, classes), letter) in self.variables[first..].iter().zip(["a", "b", "c"]) {
            let letter = if variable.starts_with('m') {
                "m"
            } else {
                letter
            };
            letters.0.push((variable.clone(), Type::named(letter)));
            context.extend(
                classes
                    .iter()
                    .map(|class| (class.clone(), letter.to_string())),
            );
        }
        Row {
            text: name,
            context,
            ty: ty.with(&letters),
        }
    }

    /// Lets a function call itself on `smaller`.
    fn allow_recursion(
        &mut self,
        (name, is_polymorphic): (&str, bool),
        smaller: &str,
        rest: &Type,
    ) {
        let text = match is_polymorphic {
            true => format!("{name} {smaller} :: {rest}"),
            false => format!("{name} {smaller}"),
        };
        self.locals.push(Row::new(text, rest.clone()));
    }

    /// A right side that is likely to make the recursive call that came into scope last.
    fn recursive_side(&mut self, params: &[Type], result: &Type, size: usize) -> Code {
        let recursion = self.locals.last().expect("it was just allowed").clone();
        self.scoped(|this| {
            let call = this.apply(&recursion, params.len(), Choices::default(), size / 2);
            match this.rng.u32(0..4) {
                0 => code![" = ", call],
                1 => this.right_side(result, size, "=", true),
                _ => {
                    let name = this.variable(result);
                    let value = this.expression(result, size / 2 + 1);
                    code![" = ", value, format!(" where {{ {name} = "), call, " }"]
                }
            }
        })
    }

    fn counting(
        &mut self,
        itself: (&str, bool),
        params: &[Type],
        result: &Type,
        size: usize,
    ) -> (Option<Type>, Code) {
        let small = Type::named("Small");
        let count = self.variable(&small);
        let patterns: Vec<String> = params.iter().map(|ty| self.sure_pattern(ty)).collect();
        let head = format!(
            "{} {count} {} | {count} <= 0 = ",
            itself.0,
            patterns.join(" ")
        );
        let base = self.expression(result, size / 3);
        let rest = Type::function(params, result.clone());
        self.allow_recursion(itself, &format!("({count} - 1)"), &rest);
        let step = self.recursive_side(params, result, size);
        let guard = if step.text().starts_with(" =") {
            " | otherwise"
        } else {
            ""
        };
        (Some(small), code![head, base, guard, step])
    }

    fn structural(
        &mut self,
        itself: (&str, bool),
        params: &[Type],
        result: &Type,
        size: usize,
        separator: &str,
    ) -> (Option<Type>, Code) {
        let mut subject = self.plain_type(1);
        if self.data_named(&subject.name).is_none() {
            subject = Type::new("[]", [subject]);
        }
        let constructors = self.constructors(&subject);
        let (size, rest) = (
            size / constructors.len() + 1,
            Type::function(params, result.clone()),
        );
        let clauses = constructors.iter().map(|(constructor, fields)| {
            self.scoped(|this| {
                let patterns: Vec<String> = params.iter().map(|ty| this.sure_pattern(ty)).collect();
                let names: Vec<String> = fields.iter().map(|ty| this.variable(ty)).collect();
                for (name, _) in names.iter().zip(fields).filter(|(_, ty)| **ty == subject) {
                    this.allow_recursion(itself, name, &rest);
                }
                let side = match fields.contains(&subject) {
                    true => this.recursive_side(params, result, size + 2),
                    false => this.right_side(result, size, "=", true),
                };
                let (names, patterns) = (names.join(" "), patterns.join(" "));
                code![
                    format!("{} ({constructor} {names}) {patterns}", itself.0),
                    side
                ]
            })
        });
        let body = Code::separated(clauses.collect(), separator);
        (Some(subject), body)
    }
}
