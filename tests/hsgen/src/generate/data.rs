//! Declarations of data types, records and newtypes.

use super::Generator;
use crate::code::Code;
use crate::table::Row;
use crate::types::{Choices, Type};

/// A name that can be applied to the fields, and their types.
pub type Constructor = (String, Vec<Type>);

pub struct Data {
    /// With `a` as its parameter, if it has one.
    pub ty: Type,
    /// The first is not recursive.
    constructors: Vec<Constructor>,
    /// Whether it has `Eq`, `Ord` and `Show`. If not, it may hold functions.
    pub derives: bool,
    pub is_functor: bool,
}

impl Data {
    pub fn is_enum(&self) -> bool {
        let is_bare = |(_, fields): &Constructor| fields.is_empty();
        self.derives && self.ty.args.is_empty() && self.constructors.iter().all(is_bare)
    }
}

impl Generator {
    pub(super) fn data_named(&self, name: &str) -> Option<&Data> {
        self.data.iter().find(|data| data.ty.name == name)
    }

    /// Empty for a type that patterns cannot take apart.
    pub(super) fn constructors(&self, ty: &Type) -> Vec<Constructor> {
        let bare = |name: &str| (name.to_string(), Vec::new());
        let holding = |name: &str, index: usize| (name.to_string(), vec![ty.args[index].clone()]);
        let cons = || ("(:)".to_string(), vec![ty.args[0].clone(), ty.clone()]);
        match ty.name.as_str() {
            "()" => vec![bare("()")],
            "Bool" => vec![bare("False"), bare("True")],
            "Ordering" => vec![bare("LT"), bare("EQ"), bare("GT")],
            "[]" => vec![bare("[]"), cons()],
            "Maybe" => vec![bare("Nothing"), holding("Just", 0)],
            "Either" => vec![holding("Left", 0), holding("Right", 1)],
            "," => vec![(
                format!("({})", ",".repeat(ty.args.len() - 1)),
                ty.args.clone(),
            )],
            name => self.data_named(name).map_or(Vec::new(), |data| {
                let mut choices = Choices::default();
                data.ty.matches(ty, &mut choices);
                let instance = |(name, fields): &Constructor| {
                    (
                        name.clone(),
                        fields.iter().map(|ty| ty.with(&choices)).collect(),
                    )
                };
                data.constructors.iter().map(instance).collect()
            }),
        }
    }

    pub(super) fn data_type(&mut self) -> Code {
        let (name, has_param) = (self.fresh("T"), self.chance(35));
        let head = format!("{name}{}", if has_param { " a" } else { "" });
        let (is_newtype, is_enum) = (self.chance(15), self.chance(15));
        let mut data = Data {
            ty: Type::parse(&head),
            constructors: Vec::new(),
            derives: is_newtype || self.chance(85),
            is_functor: false,
        };
        let count = if is_newtype {
            1
        } else {
            self.pick(&[1, 1, 2, 2, 3, 4, 9])
        };
        let mut texts = Vec::new();
        for index in 0..count {
            let arity = match () {
                _ if is_newtype => 1,
                _ if is_enum || (count > 4 && index % 4 != 1) => 0,
                _ => self.rng.usize(usize::from(count == 1)..=3),
            };
            let fields: Vec<Type> = (0..arity).map(|_| self.field(&data, index > 0)).collect();
            let constructor = (self.fresh("C"), fields);
            texts.push(self.constructor(&data.ty, &constructor, !is_newtype, count == 1));
            data.constructors.push(constructor);
        }
        let mut classes = Vec::new();
        if data.derives {
            classes.extend(["Eq", "Ord", "Show"]);
        }
        if data.is_enum() {
            classes.extend(["Enum", "Bounded"]);
            self.declare(&[
                format!("fromEnum <<{name}>> :: Int"),
                format!("[minBound .. <<{name}>>] :: [{name}]"),
            ]);
        }
        // Where only recursion passes the parameter on, GHC's folds are lazier than ours.
        let fields = || data.constructors.iter().flat_map(|(_, fields)| fields);
        let holds = |ty: &Type| *ty != data.ty && ty.parts().iter().any(|part| part.is_wildcard());
        let is_only_passed_on = fields().any(|ty| *ty == data.ty) && !fields().any(holds);
        data.is_functor = data.derives && has_param && !is_only_passed_on;
        if data.is_functor {
            classes.extend(["Functor", "Foldable", "Traversable"]);
            self.declare(&[
                format!("fmap :: Key b => (b -> a) -> {name} b -> {name} a"),
                format!("foldr :: Key b => (b -> a -> a) -> a -> {name} b -> a"),
                format!("length :: Key b => {name} b -> Int"),
                format!("traverse :: Key b => (b -> Act m a) -> {name} b -> Act m ({name} a)"),
            ]);
        }
        self.data.push(data);
        let keyword = if is_newtype { "newtype" } else { "data" };
        let (texts, classes) = (texts.join(" | "), classes.join(", "));
        format!("{keyword} {head} = {texts} deriving ({classes})\n\n").into()
    }

    fn declare(&mut self, rows: &[String]) {
        self.globals.extend(rows.iter().map(|row| Row::parse(row)));
    }

    fn field(&mut self, data: &Data, may_recurse: bool) -> Type {
        match self.rng.u32(0..10) {
            0..=2 if may_recurse => data.ty.clone(),
            3..=6 if !data.ty.args.is_empty() => {
                Type::parse(self.pick(&["a", "a", "a", "[a]", "Maybe a", "(Int, a)"]))
            }
            _ if !data.derives && self.chance(60) => {
                let param = self.plain_type(0);
                Type::function(&[param], self.any_type(1))
            }
            _ => {
                let depth = self.pick(&[0, 0, 1]);
                self.plain_type(depth)
            }
        }
    }

    /// The text of a constructor. If it is a record's, its uses by field name are declared.
    fn constructor(
        &mut self,
        ty: &Type,
        (name, fields): &Constructor,
        may_be_strict: bool,
        is_only: bool,
    ) -> String {
        let mut texts = Vec::new();
        for field in fields {
            let is_strict = may_be_strict && field.name != "->" && self.chance(40);
            texts.push(format!("{}{field}", if is_strict { "!" } else { "" }));
        }
        if fields.is_empty() || self.chance(55) {
            return format!("{name} {}", texts.join(" "));
        }
        let labels: Vec<String> = fields.iter().map(|_| self.fresh("r")).collect();
        let context: Vec<_> = ty.args.iter().map(|_| ("Key".into(), "a".into())).collect();
        let holes = labels.iter().zip(fields).rev();
        let holes: Vec<String> =
            (holes.map(|(l, f)| format!("{l} = <<{}>>", f.notation()))).collect();
        let mut rows = vec![Row::new(
            format!("{name} {{ {} }}", holes.join(", ")),
            ty.clone(),
        )];
        if is_only || self.risk > 1 {
            let update = format!("\\$x -> $x {{ {} }}", self.pick(&holes));
            rows.push(Row::new(
                update,
                Type::function(std::slice::from_ref(ty), ty.clone()),
            ));
            rows.extend(labels.iter().zip(fields).map(|(label, field)| {
                Row::new(
                    label,
                    Type::function(std::slice::from_ref(ty), field.clone()),
                )
            }));
        }
        for mut row in rows {
            row.context = context.clone();
            self.globals.push(row);
        }
        let typed = labels
            .iter()
            .zip(texts)
            .map(|(l, text)| format!("{l} :: {text}"));
        format!("{name} {{ {} }}", typed.collect::<Vec<_>>().join(", "))
    }
}
