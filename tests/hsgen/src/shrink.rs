//! Makes a program smaller while it keeps some property.
//!
//! A step drops an optional part, or replaces an expression by the simplest of its type or by
//! one inside it. The guards that end recursion are in neither kind of part, so every step keeps
//! termination. It may leave a name unbound: the property must not hold of such a program.

use crate::code::{Code, Program};
use crate::types::Type;

/// How many of the expressions inside one are tried in its place.
const INNER_CANDIDATES: usize = 6;

pub fn shrink(mut program: Program, holds: &mut dyn FnMut(&Program) -> bool) -> Program {
    while shrink_at(&mut program, &mut Vec::new(), holds) {}
    program
}

fn at<'p>(program: &'p mut Program, path: &[usize]) -> &'p mut Code {
    (path.iter()).fold(&mut program.modules, |code, &index| {
        &mut code.children_mut()[index]
    })
}

/// Shrinks the part at `path`, and then its parts. Yields whether anything changed.
fn shrink_at(
    program: &mut Program,
    path: &mut Vec<usize>,
    holds: &mut dyn FnMut(&Program) -> bool,
) -> bool {
    let mut changed = false;
    for candidate in candidates(at(program, path)) {
        let old = std::mem::replace(at(program, path), candidate);
        if holds(program) {
            changed = true;
            break;
        }
        *at(program, path) = old;
    }
    // Later parts use earlier ones, and so must go first.
    for index in (0..at(program, path).children().len()).rev() {
        path.push(index);
        changed |= shrink_at(program, path, holds);
        path.pop();
    }
    changed
}

fn candidates(part: &Code) -> Vec<Code> {
    match part {
        Code::Optional(_) => vec!["".into()],
        Code::Expression { ty, simplest, code } if code.text().len() > simplest.len() => {
            let mut found = vec![simplest.as_str().into()];
            outermost(code, ty, &mut found);
            found.truncate(1 + INNER_CANDIDATES);
            found
        }
        _ => Vec::new(),
    }
}

fn outermost(code: &Code, wanted: &Type, found: &mut Vec<Code>) {
    match code {
        Code::Expression { ty, .. } if ty == wanted => found.push(code.clone()),
        _ => (code.children().iter()).for_each(|child| outermost(child, wanted, found)),
    }
}

#[cfg(test)]
mod tests {
    use crate::{Program, generate, shrink};

    fn text(program: &Program) -> String {
        program.files().into_iter().map(|(_, text)| text).collect()
    }

    #[test]
    fn keeps_the_property_and_little_else() {
        let holds = |program: &Program| text(program).contains("zipWith");
        let program = (0..).map(generate).find(holds).unwrap();
        let small = shrink(program.clone(), &mut |program| holds(program));
        let bare = shrink(program.clone(), &mut |_| true);
        assert!(holds(&small) && !holds(&bare));
        let own = |program: &Program| text(program).len() - text(&bare).len();
        assert!(own(&small) * 4 < own(&program), "{}", text(&small));
    }

    #[test]
    fn a_seed_names_one_program() {
        assert_eq!(text(&generate(7)), text(&generate(7)));
        assert_ne!(generate(7).modules.text(), generate(8).modules.text());
    }
}
