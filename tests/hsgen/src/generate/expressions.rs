//! Expressions of a given type and about a given size.

use super::Generator;
use crate::code::{Code, code};
use crate::table::{Row, SECTIONS};
use crate::types::{Choices, Type};

/// A row, how many arguments make it the type that is wanted, and the choices that this forces.
type Fit = (Row, usize, Choices);

impl Generator {
    pub(super) fn expression(&mut self, ty: &Type, size: usize) -> Code {
        let code = match size {
            _ if ty.name == "Small" && size > 1 => {
                code![
                    "(",
                    self.annotated(&Type::named("Int"), size - 1),
                    " `mod` 7)"
                ]
            }
            0 | 1 => self.leaf(ty),
            _ => self.compound(ty, size - 1),
        };
        let code = match self.risk == 0 && size > 1 && self.chance(12) {
            true => code![format!("(D.trace \"{}\" ", self.fresh("")), code, ")"],
            false => code,
        };
        Code::Expression {
            ty: ty.clone(),
            simplest: self.simplest(ty),
            code: Box::new(code),
        }
    }

    /// An expression for a place that does not settle its type.
    pub(super) fn annotated(&mut self, ty: &Type, size: usize) -> Code {
        self.expression(ty, size).annotated(ty)
    }

    fn leaf(&mut self, ty: &Type) -> Code {
        if let Some(code) = self.use_neglected(ty) {
            return code;
        }
        let known: Vec<String> = (self.locals.iter().chain(&self.globals))
            .filter(|row| row.ty == *ty && !row.text.contains("<<"))
            .map(|row| row.text.clone())
            .collect();
        if !known.is_empty() && (ty.is_variable() || self.chance(80)) {
            let text = self.pick(&known);
            self.used.insert(text.clone());
            return bracketed(text.into());
        }
        if self.rng.u32(0..200) < self.risk {
            return "undefined".into();
        }
        self.construct(ty, 0)
    }

    /// Makes the result depend on a local that nothing has used. Otherwise most code would be dead.
    fn use_neglected(&mut self, ty: &Type) -> Option<Code> {
        let mut recent = self.locals.iter().rev().take(5);
        let local = recent.find(|row| !self.used.contains(&row.text) && row.context.is_empty())?;
        let (text, own) = (local.text.clone(), local.ty.clone());
        if own == *ty {
            self.used.insert(text.clone());
            return Some(bracketed(text.into()));
        }
        let is_vague = own
            .parts()
            .iter()
            .any(|part| part.is_wildcard() || part.name == "Small");
        if is_vague || ty.name == "Small" || self.chance(60) {
            return None;
        }
        let is_number = self.is_in("Integral", &own);
        let template = match own.name.as_str() {
            _ if is_number && self.is_in("Num", ty) => "fromIntegral ? :: b",
            _ if is_number && ty.name == "Bool" => "even ? :: b",
            _ if is_number => "if ? > 2 then <<b>> else <<b>> :: b",
            "[]" => "foldr (\\$x $r -> <<b | $r :: b; $x :: a>>) <<b>> ? :: b",
            "Stream" => "let { $x = ? !! 2 } in <<b | $x :: a>> :: b",
            "M.Map" => "let { $x = M.elems ? } in <<b | $x :: [c]>> :: b",
            "->" => "let { $x = ? <<a>> } in <<b | $x :: c>> :: b",
            "Act" if ty.name == "Act" && ty.args[0] == own.args[0] => {
                "? >>= \\$x -> <<b | $x :: c>> :: b"
            }
            _ if self.constructors(&own).is_empty() => return None,
            _ => {
                self.used.insert(text.clone());
                return Some(code![
                    format!("(case {text} of "),
                    self.alternatives(&own, ty, 2),
                    ")"
                ]);
            }
        };
        let row = Row::parse(&template.replace('?', &format!("({text})")));
        self.used.insert(text);
        let args = ["a", "c"].map(String::from).into_iter().zip(own.args);
        let choices = Choices(args.chain([("b".into(), ty.clone())]).collect());
        Some(self.apply(&row, 0, choices, 0))
    }

    fn compound(&mut self, ty: &Type, size: usize) -> Code {
        let is_function = ty.name == "->";
        loop {
            let fit = match self.rng.u32(0..100) {
                _ if is_function && self.chance(65) => return self.construct(ty, size),
                0..=17 => self.fit(|this| &this.locals, ty),
                18..=29 => self.fit(|this| &this.globals, ty),
                30..=37 if size > 2 => return self.case(ty, size),
                38..=43 if size > 2 => return self.let_in(ty, size),
                44..=51 if ty.name != "Act" && !self.is_in("Key", ty) && !ty.is_variable() => {
                    return self.construct(ty, size);
                }
                52.. => self.fit_from_table(ty),
                _ => None,
            };
            if let Some((row, count, choices)) = fit {
                return self.apply(&row, count, choices, size);
            }
        }
    }

    /// A literal, a constructor or a lambda.
    fn construct(&mut self, ty: &Type, size: usize) -> Code {
        if let Some(literal) = self.literal(ty) {
            return literal.into();
        }
        let template = match ty.name.as_str() {
            "->" => return self.lambda(ty, size),
            "[]" => {
                let length = self.pick(&[0, 1, 2, 3, 3, 4]);
                let items = (0..length).map(|_| self.expression(&ty.args[0], size / length));
                return code!["[", Code::separated(items.collect(), ", "), "]"];
            }
            "Stream" => "cycle [<<a>>, <<a>>] :: Stream a",
            "M.Map" => "M.fromList [<<(k, a)>>, <<(k, a)>>] :: M.Map k a",
            "Act" => "return <<a>> :: Act m a",
            _ => {
                let mut constructors = self.constructors(ty);
                if size == 0 && self.chance(60) {
                    constructors.retain(|(_, fields)| !fields.contains(ty));
                }
                let Some((name, fields)) = self.rng.choice(constructors) else {
                    return self.simplest(ty).into();
                };
                // Left to chance, a constructor with several recursive fields might never end.
                let is_wide = size == 0 && fields.iter().filter(|field| *field == ty).count() > 1;
                let args = fields.iter().map(|field| match is_wide && field == ty {
                    true => self.simplest(ty).into(),
                    false => self.expression(field, size / fields.len()),
                });
                let parts = std::iter::once(name.into()).chain(args).collect();
                return bracketed(Code::separated(parts, " "));
            }
        };
        let (row, mut choices) = (Row::parse(template), Choices::default());
        row.ty.matches(ty, &mut choices);
        self.apply(&row, 0, choices, size)
    }

    fn lambda(&mut self, mut ty: &Type, size: usize) -> Code {
        if let Some((param, result)) = ty.as_function()
            && size > 4
            && self.chance(10)
        {
            return code!["(\\case ", self.alternatives(param, result, size), ")"];
        }
        self.scoped(|this| {
            let mut params = Vec::new();
            while let Some((param, result)) = ty.as_function()
                && (params.is_empty() || this.chance(85))
            {
                params.push(code![" ", this.sure_pattern(param)]);
                ty = result;
            }
            code!["(\\", params, " -> ", this.expression(ty, size), ")"]
        })
    }

    fn fits(&self, rows: &[Row], target: &Type) -> Vec<(usize, usize, Choices)> {
        let mut found = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            for (count, rest) in row.ty.results().enumerate() {
                let mut choices = Choices::default();
                if rest.matches(target, &mut choices)
                    && (row.context.iter()).all(|(class, name)| {
                        choices.get(name).is_none_or(|ty| self.is_in(class, ty))
                    })
                {
                    found.push((index, count, choices));
                }
            }
        }
        found
    }

    fn fit(&mut self, rows: impl Fn(&Self) -> &[Row], target: &Type) -> Option<Fit> {
        let mut fits = self.fits(rows(self), target);
        // A bare variable would waste the size that is left.
        if self.chance(85) {
            fits.retain(|&(index, count, _)| count > 0 || rows(self)[index].text.contains(' '));
        }
        let (index, count, choices) = self.rng.choice(fits)?;
        Some((rows(self)[index].clone(), count, choices))
    }

    fn fit_from_table(&mut self, target: &Type) -> Option<Fit> {
        let weights = SECTIONS.iter().map(|section| match section.name {
            "bottoms" => section.weight * self.risk,
            _ => section.weight,
        });
        let weights: Vec<u32> = weights.collect();
        // The sections for any type always fit, so this ends.
        loop {
            let mut ticket = self.rng.u32(0..weights.iter().sum());
            let index = weights.iter().position(|&weight| {
                let is_hit = ticket < weight;
                ticket = ticket.saturating_sub(weight);
                is_hit
            })?;
            if let Some(fit) = self.fit(|_| &SECTIONS[index].rows, target) {
                return Some(fit);
            }
        }
    }

    /// Fills the holes of `row`, and gives it `count` arguments.
    pub(super) fn apply(
        &mut self,
        row: &Row,
        count: usize,
        mut choices: Choices,
        size: usize,
    ) -> Code {
        let settled = row
            .ty
            .results()
            .nth(count)
            .expect("the row takes this many")
            .parts();
        self.used.insert(row.text.clone());
        let (head, mut sizes) = self.template(row, &mut choices, count, size);
        let mut size = || sizes.next().expect("each part has a size");
        let (mut call, mut ty) = (vec![bracketed(head)], &row.ty);
        for index in 0..count {
            let (param, result) = ty.as_function().expect("the row takes this many");
            let is_open = |part: &&Type| part.is_wildcard() && !settled.contains(part);
            // The Haskell function may be more general than its row, as `sum` and `mapM` are.
            let needs_type = index + 1 == count || param.parts().iter().any(is_open);
            let param = self.chosen(param, row, &mut choices);
            call.push(match needs_type {
                true => self.annotated(&param, size()),
                false => self.expression(&param, size()),
            });
            ty = result;
        }
        match count {
            0 => call.remove(0),
            _ => code!["(", Code::separated(call, " "), ")"],
        }
    }

    /// The text of `row` with its holes filled, and the sizes that are left for `count` arguments.
    pub(super) fn template(
        &mut self,
        row: &Row,
        choices: &mut Choices,
        count: usize,
        size: usize,
    ) -> (Code, std::vec::IntoIter<usize>) {
        let text = self.with_fresh_names(&row.text);
        let parts = count + text.matches("<<").count() - text.matches("<<:").count();
        let mut sizes = self.divide(size, parts).into_iter();
        let (mut head, mut rest) = (Vec::new(), text.as_str());
        while let Some((before, after)) = rest.split_once("<<") {
            let (hole, after) = after.split_once(">>").expect("a hole is closed");
            rest = after;
            head.push(before.into());
            head.push(match hole.strip_prefix(':') {
                Some(ty) => (self.chosen(&Type::parse(ty), row, choices).to_string()).into(),
                None => {
                    let size = sizes.next().expect("each part has a size");
                    self.fill(hole, row, choices, size)
                }
            });
        }
        head.push(rest.into());
        (head.into(), sizes)
    }

    fn chosen(&mut self, ty: &Type, row: &Row, choices: &mut Choices) -> Type {
        self.choose_rest(ty, &row.context, choices);
        ty.with(choices)
    }

    fn fill(&mut self, hole: &str, row: &Row, choices: &mut Choices, size: usize) -> Code {
        let (written, entries) = hole.split_once(" | ").unwrap_or((hole, ""));
        let written = Type::parse(written);
        let ty = self.chosen(&written, row, choices);
        let outer = self.locals.clone();
        for entry in entries.split("; ").filter(|entry| !entry.is_empty()) {
            if entry == "-" {
                (self.locals).retain(|local| local.ty.parts().iter().all(|part| part.name != "IO"));
                continue;
            }
            let mut local = Row::parse(entry);
            if local.context.is_empty() {
                local.ty = self.chosen(&local.ty, row, choices);
            }
            self.locals.push(local);
        }
        let code = match written == row.ty {
            true => self.expression(&ty, size),
            false => self.annotated(&ty, size),
        };
        self.locals = outer;
        code
    }

    /// Replaces each `$name`.
    fn with_fresh_names(&mut self, text: &str) -> String {
        let number = self.fresh("");
        let mut pieces = text.split('$');
        let mut result = pieces.next().unwrap_or_default().to_string();
        for piece in pieces {
            let end = (piece.find(|c: char| !c.is_lowercase())).unwrap_or(piece.len());
            result += &match piece.split_at(end) {
                ("", rest) => format!("${rest}"),
                (name, rest) => format!("{name}{number}{rest}"),
            };
        }
        result
    }

    pub(super) fn divide(&mut self, size: usize, parts: usize) -> Vec<usize> {
        let mut sizes = vec![1; parts];
        for _ in (0..size).skip(parts).take_while(|_| parts > 0) {
            sizes[self.rng.usize(0..parts)] += 1;
        }
        sizes
    }
}

fn bracketed(code: Code) -> Code {
    match code.text().contains(' ') {
        true => code!["(", code, ")"],
        false => code,
    }
}
