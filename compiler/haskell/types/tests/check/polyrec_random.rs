//! Random recursive groups: the types that `InferPolyRec` infers hold as signatures.

use crate::polyrec::signatures;

/// Makes one recursive group, with no thought for its types.
struct Generator {
    state: u64,
    /// The functions in scope, with their numbers of parameters.
    functions: Vec<(String, usize)>,
    variables: Vec<String>,
    names: usize,
    has_local_group: bool,
}

impl Generator {
    fn new(seed: u64) -> Generator {
        Generator {
            state: seed,
            functions: Vec::new(),
            variables: Vec::new(),
            names: 0,
            has_local_group: false,
        }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.state = (self.state ^ self.state >> 29)
            .wrapping_mul(0x5851_f42d_4c95_7f2d)
            .wrapping_add(1);
        (self.state >> 33) as usize % bound
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// The definitions of a group, each of which calls the next.
    fn group(&mut self, size: usize, depth: usize) -> Vec<String> {
        let first = self.functions.len();
        for _ in 0..size {
            let function = (self.name("f"), 1 + self.below(2));
            self.functions.push(function);
        }
        let define = |index: usize| {
            let (name, arity) = self.functions[first + index].clone();
            let parameters: Vec<_> = (0..arity).map(|_| self.name("x")).collect();
            let outer = self.variables.len();
            self.variables.extend(parameters.clone());
            let (body, next) = (self.term(depth), self.call(first + (index + 1) % size, 1));
            self.variables.truncate(outer);
            format!("{name} {} = const {body} {next}", parameters.join(" "))
        };
        (0..size).map(define).collect()
    }

    fn call(&mut self, function: usize, depth: usize) -> String {
        let (name, arity) = self.functions[function].clone();
        let arguments: Vec<_> = (0..arity).map(|_| self.term(depth - 1)).collect();
        format!("({name} {})", arguments.join(" "))
    }

    fn term(&mut self, depth: usize) -> String {
        if depth == 0 {
            let index = self.below(self.variables.len() + 2);
            let constant = ["True", "int", "[int]", "1"][self.below(4)];
            return self.variables.get(index).map_or(constant, |v| v).to_owned();
        }
        let shapes = [
            "(_, _)",
            "[_]",
            "(const _ _)",
            "(const _ _)",
            "(_ == _)",
            "(_ + _)",
            "(fst _)",
            "(if True then _ else _)",
            "(_ _)",
        ];
        match self.below(shapes.len() + 7) {
            index if index < shapes.len() => {
                let mut pieces = shapes[index].split('_');
                let start = pieces.next().unwrap_or_default().to_owned();
                pieces.fold(start, |text, piece| text + &self.term(depth - 1) + piece)
            }
            index if index == shapes.len() => {
                self.has_local_group = true;
                let outer = self.functions.len();
                let size = 1 + self.below(2);
                let (group, body) = (self.group(size, depth - 1), self.call(outer, depth));
                self.functions.truncate(outer);
                format!("(let {{ {} }} in {body})", group.join("; "))
            }
            index if index % 2 == 0 => self.term(0),
            _ => {
                let function = self.below(self.functions.len());
                self.call(function, depth)
            }
        }
    }
}

#[test]
fn an_inferred_type_is_accepted_as_a_signature() {
    let (mut plain, mut polymorphic, mut overloaded, mut refused) = (0, 0, 0, 0);
    for seed in 0..1000 {
        let mut generator = Generator::new(seed);
        let (size, depth) = (1 + generator.below(3), 1 + generator.below(3));
        let source = generator.group(size, depth).join("\n");
        let inferred = signatures("InferPolyRec", &source);
        let context = format!("seed {seed}\n{source}\n{inferred:#?}");
        let errors = match signatures("", &source) {
            Err(errors) => errors,
            usual => {
                assert_eq!(inferred, usual, "{context}");
                plain += 1;
                continue;
            }
        };
        let is_advised = errors.iter().any(|error| error.contains("InferPolyRec"));
        assert_eq!(is_advised, inferred.is_ok(), "{context}\n{errors:#?}");
        let Ok(inferred) = inferred else {
            refused += 1;
            continue;
        };
        // A local group has no signatures, so it may still need the extension.
        let extensions = match generator.has_local_group {
            true => "InferPolyRec",
            false => "",
        };
        let signed = signatures(extensions, &format!("{}\n{source}", inferred.join("\n")));
        let signed = signed.unwrap_or_else(|errors| panic!("{context}\n{errors:#?}"));
        assert_eq!(signed[..size], inferred, "{context}");
        polymorphic += 1;
        overloaded += usize::from(inferred.iter().any(|ty| ty.contains("=>")));
    }
    let counts = [plain, polymorphic, overloaded, refused];
    assert!(counts.iter().all(|&count| count >= 15), "{counts:?}");
}
