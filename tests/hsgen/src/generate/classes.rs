//! Declarations of classes, with their instances.
//!
//! A default uses only the methods before it, and an instance uses its own class only at the
//! type's parameters. So methods cannot call each other for ever.

use super::Generator;
use crate::code::{Code, code};
use crate::table::Row;
use crate::types::{Choices, Type};

pub struct Class {
    pub name: String,
    pub superclass: String,
    /// The type constructors that have an instance. `Int` is among them.
    pub instances: Vec<String>,
}

struct Method {
    name: String,
    params: Vec<Type>,
    result: Type,
    has_default: bool,
}

impl Method {
    fn ty(&self) -> Type {
        Type::function(&self.params, self.result.clone())
    }
}

fn at(ty: &Type) -> Choices {
    Choices(vec![("a".into(), ty.clone())])
}

impl Generator {
    pub(super) fn class_named(&self, name: &str) -> Option<&Class> {
        self.classes.iter().find(|class| class.name == name)
    }

    pub(super) fn class(&mut self) -> Code {
        let name = self.fresh("K");
        let (superclass, mut heads) = match self.classes.last() {
            Some(class) => (class.name.clone(), class.instances.clone()),
            None => {
                let own = self.data.iter().filter(|data| data.derives);
                let known = ["Int", "Bool", "Double", "[]", "Maybe", ","].map(String::from);
                let heads = known
                    .into_iter()
                    .chain(own.map(|data| data.ty.name.clone()));
                let heads = heads.collect();
                (self.pick(&["Show", "Ord"]).to_string(), heads)
            }
        };
        heads.retain(|head| head == "Int" || self.rng.u32(0..3) == 0);
        self.classes.push(Class {
            name: name.clone(),
            superclass: superclass.clone(),
            instances: Vec::new(),
        });
        let methods = self.methods();
        let mut parts = vec![self.scoped(|this| {
            let ty = this.class_variable(&name);
            let mut members = Vec::new();
            for method in &methods {
                members
                    .push(format!("  {} :: {}\n", method.name, method.ty().with(&at(&ty))).into());
                if method.has_default {
                    members.push(this.define(method, &ty));
                }
                this.allow(method, &ty);
            }
            code![
                format!("class {superclass} {ty} => {name} {ty} where\n"),
                members
            ]
        })];
        for head in &heads {
            parts.push(
                self.scoped(|this| this.instance(&name, head, &methods))
                    .optional(),
            );
        }
        self.classes
            .last_mut()
            .expect("it was just added")
            .instances = heads;
        self.globals.extend(methods.iter().map(|method| Row {
            text: method.name.clone(),
            context: vec![(name.clone(), "a".into())],
            ty: method.ty(),
        }));
        code![parts, "\n"]
    }

    /// The first is a constant, so that there is a value of each type in the class.
    fn methods(&mut self) -> Vec<Method> {
        let own = Type::named("a");
        let methods = (0..self.rng.usize(2..=3)).map(|index| {
            let mut method = Method {
                name: self.fresh("op"),
                params: Vec::new(),
                result: own.clone(),
                has_default: index > 0 && self.chance(50),
            };
            if index > 0 {
                method.params = vec![own.clone(), self.any_type(1)];
                method.params.truncate(self.rng.usize(1..=2));
                if self.chance(70) {
                    method.result = self.plain_type(1);
                }
            }
            method
        });
        methods.collect()
    }

    fn class_variable(&mut self, class: &str) -> Type {
        let name = self.fresh("t");
        self.variables.push((name.clone(), vec![class.into()]));
        Type::named(&name)
    }

    fn allow(&mut self, method: &Method, instance: &Type) {
        let ty = method.ty().with(&at(instance));
        self.locals
            .push(Row::new(format!("{} :: {ty}", method.name), ty));
    }

    fn define(&mut self, method: &Method, instance: &Type) -> Code {
        let choices = at(instance);
        let params: Vec<Type> = method.params.iter().map(|ty| ty.with(&choices)).collect();
        let (result, size) = (method.result.with(&choices), 1 + 3 * params.len());
        code![
            "  ",
            self.clauses(&method.name, &params, &result, size, "=", "\n  "),
            "\n"
        ]
    }

    fn instance(&mut self, class: &str, head: &str, methods: &[Method]) -> Code {
        let arity = match head {
            "," => 2,
            "[]" | "Maybe" => 1,
            _ => self.data_named(head).map_or(0, |data| data.ty.args.len()),
        };
        let args: Vec<Type> = (0..arity).map(|_| self.class_variable(class)).collect();
        for arg in &args {
            methods.iter().for_each(|method| self.allow(method, arg));
        }
        let context: Vec<String> = args.iter().map(|arg| format!("{class} {arg}")).collect();
        let ty = Type::new(head, args);
        let mut members = Vec::new();
        for method in methods {
            if !method.has_default || self.chance(40) {
                members.push(self.define(method, &ty));
            }
        }
        code![
            format!("instance ({}) => {class} {ty} where\n", context.join(", ")),
            members
        ]
    }
}
