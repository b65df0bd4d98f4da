//! Random list pipelines, written with a fold and a build so that they can be fused.

use crate::{Program, parse};

const LISTS: &str = "
data Nil | Cons(val, val)
fn list_cons(x, xs) { return Cons(x, xs) }
[build] fn list_build(g) { f = eval g  return f(list_cons, Nil) }
[foldr] fn list_foldr(k, z, xs) {
  case eval xs {
    Nil -> return eval z
    Cons(x, rest) -> { f = eval k  return f(x, thunk { list_foldr(k, z, rest) }) }
  }
}";

/// A program whose function `pipeline() -> int` yields a digest of a list.
pub fn generate(seed: u64) -> Program {
    let mut random = fastrand::Rng::with_seed(seed);
    let length = random.u32(..40);
    let mut text = format!(
        "{LISTS}
         fn pipeline() -> int {{
           list = thunk {{ list_build(fn(c, nil) {{
             rec {{ go = fn(i: int) {{
               if int.eq(i, 0) {{ return eval nil }}
               else {{ f = eval c  return f(box i, thunk {{ go(int.sub(i, 1)) }}) }}
             }} }}
             return go({length})
           }}) }}"
    );
    for _ in 0..random.u32(1..5) {
        let k = random.u32(2..9);
        let multiple = format!("int.eq(int.rem(int.unbox(eval x), {k}), 0)");
        let (step, end) = match random.u32(..6) {
            0 => (
                format!("return f(thunk {{ box int.mul(int.unbox(eval x), {k}) }}, rest)"),
                "nil",
            ),
            1 => (
                format!("if {multiple} {{ return eval rest }} else {{ return f(x, rest) }}"),
                "nil",
            ),
            2 => (
                format!("if {multiple} {{ return eval nil }} else {{ return f(x, rest) }}"),
                "nil",
            ),
            3 => (format!("return f(x, thunk {{ f(box {k}, rest) }})"), "nil"),
            // A list with two consumers must stay shared.
            4 => (
                "return f(x, rest)".into(),
                "thunk { list_foldr(c, nil, list) }",
            ),
            _ => ("return f(x, nil)".into(), "nil"),
        };
        text += &format!(
            "
             list = thunk {{ list_build(fn(c, nil) {{
               return list_foldr(fn(x, rest) {{ f = eval c  {step} }}, {end}, list)
             }}) }}"
        );
    }
    text += "
         mix = fn(x, rest) { box int.add(int.mul(int.unbox(eval rest), 31), int.unbox(eval x)) }
         return int.unbox(list_foldr(mix, box 7, list)) }";
    parse("pipeline.fleet", &text).unwrap_or_else(|error| panic!("seed {seed}: {error}"))
}
