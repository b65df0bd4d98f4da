//! Random groups of recursive data types, and the coercions that their roles allow.

use crate::generate::Generator;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Phantom,
    Representational,
    Nominal,
}

const ROLES: [(Role, &str); 3] = [
    (Role::Phantom, "phantom"),
    (Role::Representational, "representational"),
    (Role::Nominal, "nominal"),
];
/// For each role, the furthest type from `Int` that it lets `coerce` reach.
const TARGETS: [&str; 3] = ["Bool", "Age%", "Int"];
const PARAMS: [&str; 2] = ["a", "b"];

/// A type in which `@` stands for a parameter, the role that this needs, and a value at `Int`.
const USES: [(&str, Role, &str); 9] = [
    ("@", Role::Representational, "<<Int>>"),
    ("[@]", Role::Representational, "<<[Int]>>"),
    ("(Maybe (Int, @))", Role::Representational, "(Just (1, 2))"),
    ("(M.Map Int @)", Role::Representational, "<<M.Map Int Int>>"),
    ("(M.Map @ Int)", Role::Nominal, "<<M.Map Int Int>>"),
    ("(Same% @)", Role::Nominal, "<<Int>>"),
    ("(Px.Proxy @)", Role::Phantom, "Px.Proxy"),
    ("(Px.Proxy (Same% @))", Role::Phantom, "Px.Proxy"),
    ("[Px.Proxy (Set.Set @)]", Role::Phantom, "[Px.Proxy]"),
];

enum Field {
    /// A row of `USES`, and the parameter.
    Use(usize, usize),
    /// `Maybe` of a type of the group, at these parameters.
    Member(usize, [usize; 2]),
}

struct Member {
    fields: Vec<Field>,
    annotated: [Option<Role>; 2],
}

/// The least roles that the fields and the annotations allow.
fn infer(group: &[Member]) -> Vec<[Role; 2]> {
    let least = |it: &Member| it.annotated.map(|role| role.unwrap_or(Role::Phantom));
    let mut roles = Vec::from_iter(group.iter().map(least));
    loop {
        let before = roles.clone();
        for (member, own) in group.iter().zip(&mut roles) {
            let mut raise = |param: usize, role: Role| own[param] = role.max(own[param]);
            for field in &member.fields {
                match *field {
                    Field::Use(row, param) => raise(param, USES[row].1),
                    Field::Member(other, params) => {
                        (params.into_iter().zip(before[other])).for_each(|(at, it)| raise(at, it))
                    }
                }
            }
        }
        if roles == before {
            return roles;
        }
    }
}

fn value(group: &[Member], index: usize, depth: u32) -> String {
    let fields = group[index].fields.iter().map(|field| match *field {
        Field::Use(row, _) => format!(" {}", USES[row].2),
        Field::Member(..) if depth == 0 => " Nothing".into(),
        Field::Member(other, _) => format!(" (Just {})", value(group, other, depth - 1)),
    });
    format!("(R{index}%{})", String::from_iter(fields))
}

impl Generator {
    pub(super) fn roles(&mut self) -> String {
        let count = self.rng.usize(1..=3);
        let group = Vec::from_iter((0..count).map(|_| self.member(count)));
        let mut text = "newtype Age% = Age% Int deriving Show\n\
            type family Same% a where\n  Same% a = a\n--\n"
            .to_owned();
        let roles = infer(&group);
        for (index, member) in group.iter().enumerate() {
            let fields = member.fields.iter().map(|field| match *field {
                Field::Use(row, param) => format!(" {}", USES[row].0.replace('@', PARAMS[param])),
                Field::Member(other, [a, b]) => {
                    format!(" (Maybe (R{other}% {} {}))", PARAMS[a], PARAMS[b])
                }
            });
            let fields = String::from_iter(fields);
            text += &format!("data R{index}% a b = R{index}%{fields} deriving Show\n");
            if member.annotated != [None; 2] {
                let [a, b] = [0, 1].map(|at| match (member.annotated[at], roles[index][at]) {
                    (None, _) => "_".into(),
                    (Some(written), needed) if written < needed => {
                        format!(
                            "«{}¦{}»",
                            ROLES[needed as usize].1, ROLES[written as usize].1
                        )
                    }
                    (Some(written), _) => ROLES[written as usize].1.into(),
                });
                text += &format!("type role R{index}% {a} {b}\n");
            }
        }
        text += "--\n";
        for (index, roles) in roles.iter().enumerate() {
            let [a, b] = roles.map(|role| {
                let targets = Vec::from_iter(TARGETS[..=role as usize].iter().rev().copied());
                format!("«{}»", targets.join("¦"))
            });
            text += &format!(
                "cast{index}% :: R{index}% Int Int -> R{index}% {a} {b}\ncast{index}% = Co.coerce\n\
                 shown{index}% :: [Char]\nshown{index}% = show (cast{index}% {})\n\
                 ? shown{index}% :: [Char]\n",
                value(&group, index, 1)
            );
        }
        text
    }

    fn member(&mut self, count: usize) -> Member {
        let fields = (0..self.rng.usize(1..=3)).map(|_| match self.chance(40) {
            true => Field::Member(
                self.rng.usize(..count),
                [(); 2].map(|()| self.rng.usize(..2)),
            ),
            false => Field::Use(self.rng.usize(..USES.len()), self.rng.usize(..2)),
        });
        Member {
            fields: fields.collect(),
            annotated: [(); 2].map(|()| self.chance(20).then(|| self.pick(&ROLES).0)),
        }
    }
}
