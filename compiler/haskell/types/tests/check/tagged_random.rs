//! Seeded properties of row unification, judged by a model in which a row is a table.

use lazyvm_types::{Entity, Type};
use std::collections::{BTreeMap, BTreeSet};

/// No generated row names the last, which stands for all other labels.
const LABELS: [&str; 4] = ["a", "b", "c", "other"];
/// Two rows, a field and two types.
const VARIABLES: [&str; 5] = ["r", "s", "f", "t", "u"];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Term {
    Named(String),
    Variable(String),
    Absent,
    Present(Box<Term>),
    /// Fields in front of a row.
    Prefixed(Vec<(String, Term)>, Box<Term>),
    /// A field for each of [`LABELS`].
    Table(Vec<Term>),
}
use Term::*;

type Substitution = BTreeMap<String, Term>;

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = (self.0.wrapping_mul(6364136223846793005)).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|index| items.swap(index, self.below(index + 1)));
    }

    fn field(&mut self, depth: usize) -> Term {
        let ty = match self.below(if depth > 0 { 10 } else { 8 }) {
            0 => return Absent,
            1 => return Variable("f".into()),
            2 | 3 => Named("Int".into()),
            4 => Named("Bool".into()),
            5..8 => Variable(VARIABLES[3 + self.below(2)].into()),
            _ => self.row(depth - 1),
        };
        Present(Box::new(ty))
    }

    /// It may have hidden fields.
    fn row(&mut self, depth: usize) -> Term {
        let mut row = match self.below(5) {
            0 => Absent,
            choice => Variable(VARIABLES[choice % 2].into()),
        };
        for _ in 0..1 + self.below(2) {
            let mut labels = LABELS[..3].to_vec();
            self.shuffle(&mut labels);
            labels.truncate(1 + self.below(2));
            let fields = labels.iter().map(|it| (it.to_string(), self.field(depth)));
            row = Prefixed(fields.collect(), Box::new(row));
        }
        row
    }

    /// The source of a row, with each list of fields in any order.
    fn write(&mut self, term: &Term) -> String {
        match term {
            Named(name) | Variable(name) => name.clone(),
            Prefixed(fields, rest) => {
                let field = |(label, field): &(String, Term)| match field {
                    Present(ty) if matches!(**ty, Prefixed(..)) => {
                        format!("{label} :: Rec {}", self.write(ty))
                    }
                    Present(ty) => format!("{label} :: {}", self.write(ty)),
                    Absent => format!("{label} :: -"),
                    _ => format!("{label} :: ?f"),
                };
                let mut fields = Vec::from_iter(fields.iter().map(field));
                self.shuffle(&mut fields);
                format!("({} | {})", fields.join(", "), self.write(rest))
            }
            _ => "()".into(),
        }
    }
}

fn read(ty: &Type) -> Term {
    let Some(name) = ty.head_name() else {
        return Variable(format!("{ty:?}"));
    };
    match (
        name.name.as_str(),
        &Vec::from_iter(ty.arguments().iter().map(read))[..],
    ) {
        ("()", []) => Absent,
        ("Rec", [row]) => Prefixed(Vec::new(), Box::new(row.clone())),
        ("Present", [ty]) => Present(Box::new(ty.clone())),
        (label, [field, rest]) => {
            Prefixed(vec![(label.into(), field.clone())], Box::new(rest.clone()))
        }
        (name, _) => Named(name.into()),
    }
}

fn table(row: &Term, values: &Substitution) -> Vec<Term> {
    match row {
        Table(fields) => fields.clone(),
        Variable(name) if let Some(Table(fields)) = values.get(name) => fields.clone(),
        Variable(name) => LABELS
            .map(|label| Variable(format!("{name}.{label}")))
            .into(),
        Prefixed(fields, rest) => {
            let mut table = table(rest, values);
            for (label, field) in fields {
                table[LABELS.iter().position(|it| it == label).unwrap()] = meaning(field, values);
            }
            table
        }
        _ => vec![Absent; LABELS.len()],
    }
}

/// `term` with its variables replaced, and a table for each row.
fn meaning(term: &Term, values: &Substitution) -> Term {
    match term {
        Variable(name) => values.get(name).unwrap_or(term).clone(),
        Present(ty) => Present(Box::new(meaning(ty, values))),
        Prefixed(..) => Table(table(term, values)),
        _ => term.clone(),
    }
}

/// What the checker makes of [`VARIABLES`] when it equates the rows, if it can.
fn unify(left: &str, right: &str) -> Option<Substitution> {
    let source = format!(
        "given :: (Rec {left}, Rec {right}, (Rec r, Rec s, Rec (a :: ?f), t, u))\n\
         given = undefined\n\
         same :: a -> a -> b -> b\n\
         same _ _ b = b\n\
         x = case given of (left, right, variables) -> same left right variables"
    );
    let interface = match crate::check("TaggedRecords", &source) {
        Ok(interface) => interface,
        Err(errors) if errors[0].starts_with("5:") => return None,
        Err(errors) => panic!("{source}\n{errors:?}"),
    };
    let found = (interface.entities.iter()).find(|(name, _)| name.name.as_str() == "x");
    let ty = match &found.unwrap().1 {
        Entity::Variable(Type::Forall(scheme)) => &scheme.body,
        Entity::Variable(ty) => ty,
        _ => unreachable!(),
    };
    let values = ty.arguments().into_iter();
    let mut values = Vec::from_iter(values.map(|ty| meaning(&read(&ty), &Substitution::new())));
    values[2] = table(&values[2], &Substitution::new()).remove(0);
    Some(
        VARIABLES
            .map(String::from)
            .into_iter()
            .zip(values)
            .collect(),
    )
}

fn is_instance(ground: &Term, general: &Term, values: &mut Substitution) -> bool {
    match (general, ground) {
        (Variable(name), _) => values.entry(name.clone()).or_insert(ground.clone()) == ground,
        (Present(general), Present(ground)) => is_instance(ground, general, values),
        (Table(general), Table(ground)) => (general.iter().zip(ground))
            .all(|(general, ground)| is_instance(ground, general, values)),
        _ => general == ground,
    }
}

fn covers(general: &Substitution, special: &Substitution) -> bool {
    let mut values = Substitution::new();
    (general.iter()).all(|(name, term)| is_instance(&special[name], term, &mut values))
}

/// Every way to give the variables values made of `Int` and `Bool`.
fn ground_substitutions() -> Vec<Substitution> {
    let types = ["Int", "Bool"].map(|name| Named(name.into()));
    let mut fields = Vec::from_iter(types.clone().map(|ty| Present(Box::new(ty))));
    fields.push(Absent);
    let row = |n: usize| {
        let named = [n % 3, n / 3 % 3, n / 9].map(|index| fields[index].clone());
        Table(named.into_iter().chain([Absent]).collect())
    };
    let rows = Vec::from_iter((0..27).map(row));
    let mut all = vec![Substitution::new()];
    for (name, choices) in
        VARIABLES
            .into_iter()
            .zip([&rows, &rows, &fields, &types[..], &types[..]])
    {
        let with = |values: &Substitution, choice: &Term| {
            let mut values = values.clone();
            values.insert(name.into(), choice.clone());
            values
        };
        all = (all
            .iter()
            .flat_map(|it| choices.iter().map(|choice| with(it, choice))))
        .collect();
    }
    all
}

#[test]
fn unification_gives_a_unifier_whatever_the_order_of_fields_and_sides() {
    let mut outcomes = [0, 0];
    for seed in 0..1500 {
        let mut random = Random(seed);
        let (left, right) = (random.row(2), random.row(2));
        let texts = [&left, &right, &right, &left].map(|row| random.write(row));
        let (first, second) = (unify(&texts[0], &texts[1]), unify(&texts[2], &texts[3]));
        outcomes[usize::from(first.is_some())] += 1;
        match (first, second) {
            (Some(first), Some(second)) => {
                assert_eq!(table(&left, &first), table(&right, &first), "{texts:?}");
                assert!(
                    covers(&first, &second) && covers(&second, &first),
                    "{texts:?}"
                );
            }
            (first, second) => assert_eq!(first, second, "{texts:?}"),
        }
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}

#[test]
fn the_unifier_is_the_most_general_and_is_found_if_there_is_one() {
    let (grounds, mut outcomes) = (ground_substitutions(), BTreeSet::new());
    for seed in 0..150 {
        let mut random = Random(seed);
        let (left, right) = (random.row(0), random.row(0));
        let texts = [&left, &right].map(|row| random.write(row));
        let found = unify(&texts[0], &texts[1]);
        outcomes.insert(found.is_some());
        for ground in &grounds {
            let is_covered = found.as_ref().is_some_and(|it| covers(it, ground));
            let is_unifier = table(&left, ground) == table(&right, ground);
            assert_eq!(is_covered, is_unifier, "{texts:?} at {ground:?}");
        }
    }
    assert_eq!(outcomes.len(), 2);
}
