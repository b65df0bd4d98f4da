//! Patterns, and what follows them: guards, `where` and alternatives.

use super::Generator;
use crate::code::{Code, code};
use crate::table::Row;
use crate::types::Type;

impl Generator {
    /// Brings a variable into scope.
    pub(super) fn variable(&mut self, ty: &Type) -> String {
        let name = self.fresh("x");
        let is_count = ty.name == "Small";
        let ty = if is_count {
            Type::named("Int")
        } else {
            ty.clone()
        };
        self.locals.push(Row::new(&name, ty));
        name
    }

    /// A pattern that every defined value matches. Its variables come into scope.
    pub(super) fn sure_pattern(&mut self, ty: &Type) -> String {
        let constructors = self.constructors(ty);
        match (self.rng.u32(0..10), &constructors[..]) {
            (0, _) if self.is_in("Data", ty) => format!("!{}", self.variable(ty)),
            (1..=6, [(name, fields)]) => {
                let mark = self.pick(&["", "", "~"]);
                let fields: Vec<_> = fields.iter().map(|ty| self.sure_pattern(ty)).collect();
                format!("{mark}({name} {})", fields.join(" "))
            }
            _ => self.variable(ty),
        }
    }

    /// A pattern that may fail. Its variables come into scope.
    pub(super) fn pattern(&mut self, ty: &Type, depth: u32) -> String {
        if depth == 0 || ty.is_variable() {
            return self.sure_pattern(ty);
        }
        if let Some(literal) = self.literal(ty).filter(|text| !text.contains('/'))
            && self.chance(60)
        {
            return literal;
        }
        let Some((name, fields)) = self.rng.choice(self.constructors(ty)) else {
            return self.sure_pattern(ty);
        };
        let mut parts = vec![name];
        for field in &fields {
            parts.push(match self.rng.u32(0..10) {
                0 => "_".into(),
                1..=3 => self.pattern(field, depth - 1),
                _ => self.sure_pattern(field),
            });
        }
        let prefix = match self.rng.u32(0..40) {
            0..=4 => format!("{}@", self.variable(ty)),
            roll if roll - 5 < self.risk => "~".into(),
            _ => String::new(),
        };
        format!("{prefix}({})", parts.join(" "))
    }

    pub(super) fn case(&mut self, ty: &Type, size: usize) -> Code {
        let subject = self.type_in(&["Data"]);
        let share = self.rng.usize(1..=size / 2);
        let value = self.annotated(&subject, share);
        code![
            "(case ",
            value,
            " of ",
            self.alternatives(&subject, ty, size - share),
            ")"
        ]
    }

    pub(super) fn alternatives(&mut self, subject: &Type, ty: &Type, size: usize) -> Code {
        let clauses = self.clauses("", std::slice::from_ref(subject), ty, size, "->", "; ");
        code!["{ ", clauses, " }"]
    }

    /// Equations or alternatives. Unless a bottom is risked, the last takes all that is left.
    pub(super) fn clauses(
        &mut self,
        name: &str,
        params: &[Type],
        ty: &Type,
        size: usize,
        arrow: &str,
        separator: &str,
    ) -> Code {
        let most = if params.is_empty() { 1 } else { 3 };
        let count = self.rng.usize(1..=most).min(size.max(1));
        let mut clauses = Vec::new();
        for (index, size) in self.divide(size, count).into_iter().enumerate() {
            let is_last = index + 1 == count;
            let is_total = is_last && self.rng.u32(0..60) >= self.risk;
            let clause = self.scoped(|this| {
                let mut head = name.to_string();
                for param in params {
                    let is_tested = !is_total && (params.len() == 1 || this.chance(60));
                    head += &format!(" {}", this.pattern(param, if is_tested { 2 } else { 0 }));
                }
                code![head, this.right_side(ty, size, arrow, is_total)]
            });
            clauses.push(match is_last {
                true => clause,
                false => code![clause, separator].optional(),
            });
        }
        clauses.into()
    }

    pub(super) fn right_side(
        &mut self,
        ty: &Type,
        size: usize,
        arrow: &str,
        is_total: bool,
    ) -> Code {
        self.scoped(|this| {
            let (mut size, mut bindings) = (size, Code::from(""));
            if size > 4 && this.chance(25) {
                bindings = code![" where ", this.bindings(size / 2)].optional();
                size -= size / 2;
            }
            if size < 3 || this.chance(70) {
                return code![format!(" {arrow} "), this.expression(ty, size), bindings];
            }
            let guarded = this.scoped(|this| {
                let guard = this.guard(size / 3);
                code![
                    " | ",
                    guard,
                    format!(" {arrow} "),
                    this.expression(ty, size / 3)
                ]
            });
            if !is_total && this.chance(60) {
                return code![guarded, bindings];
            }
            let rest = this.expression(ty, size / 2);
            code![
                guarded.optional(),
                format!(" | otherwise {arrow} "),
                rest,
                bindings
            ]
        })
    }

    fn guard(&mut self, size: usize) -> Code {
        let truth = Type::named("Bool");
        if self.chance(70) {
            return self.expression(&truth, size + 1);
        }
        let ty = self.type_in(&["Data"]);
        let value = self.annotated(&ty, size);
        let pattern = self.pattern(&ty, 2);
        code![
            pattern,
            " <- ",
            value,
            code![", ", self.expression(&truth, 2)].optional()
        ]
    }
}
