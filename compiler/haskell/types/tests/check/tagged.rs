//! `TaggedRecords`: the types of records, and the examples of "A Calculus of Tagged Types".

use lazyvm_types::Entity;

const EXTENSIONS: &str = "TaggedRecords KindSignatures";

/// Asserts the type of `x`, and that `x` can be given that type as its signature.
#[track_caller]
fn infers(source: &str, expected: &str) {
    let interface = crate::check(EXTENSIONS, source).unwrap();
    let found = (interface.entities.iter()).find(|(name, _)| name.name.as_str() == "x");
    let Some((_, Entity::Variable(ty))) = found else {
        panic!("no variable `x`")
    };
    assert_eq!(ty.signature(), expected);
    accepts(&format!("{source}\nx :: {expected}"));
}

/// As [`infers`], where the paper gives an equally general type in another form.
#[track_caller]
fn infers_as_paper(source: &str, expected: &str, papers: &str) {
    infers(source, expected);
    accepts(&format!("{source}\nx :: {papers}\nz :: {expected}\nz = x"));
}

#[track_caller]
fn accepts(source: &str) {
    crate::check(EXTENSIONS, source).unwrap();
}

#[track_caller]
fn rejects(source: &str, expected: &str) {
    let errors = crate::check(EXTENSIONS, source).unwrap_err();
    assert!(errors[0].contains(expected), "{errors:#?}");
}

#[test]
fn each_form_has_its_principal_type() {
    infers("x = (b = True, a = 'c')", "Rec (a :: Char, b :: Bool)");
    infers("x = (|)", "Rec ()");
    infers("x = #a", "Rec (a :: a | r) -> a");
    infers("x r = (a = True | r)", "Rec r -> Rec (a :: Bool | r)");
    infers(
        "x r = #a r + #b r",
        "Num a => Rec (a :: a, b :: a | r) -> a",
    );
    infers("x r = #a (#b r)", "Rec (b :: Rec (a :: a | r) | r1) -> a");
    infers("x (a = y) = y", "Rec (a :: a) -> a");
    infers("x (a = y | _) = y", "Rec (a :: a | r) -> a");
    infers("x (a = _ | r) = r", "Rec (a :: a | r) -> Rec (a :: - | r)");
    infers(
        "x (a = _ | r) = (b = True | r)",
        "Rec (a :: a | r) -> Rec (a :: -, b :: Bool | r)",
    );
}

#[test]
fn an_outer_field_hides_an_inner_one() {
    infers(
        "x = (a = True | (a = 'c', b = ()))",
        "Rec (a :: Bool, b :: ())",
    );
    infers(
        "x = [(p = () | (p = True)), (p = () | (p = 'c')), (p = () | (|))]",
        "[Rec (p :: ())]",
    );
    infers(
        "x r = (a = True | (a = 1 | r))",
        "Rec r -> Rec (a :: Bool | r)",
    );
    let source =
        "paint r = (c = True | r)\nw :: Rec (w :: Int | r) -> Int\nw = #w\nx r = w (paint r)";
    infers(source, "Rec (w :: Int | r) -> Int");
    accepts("x :: Rec (a :: Int | (a :: Bool | r)) -> Rec (a :: Int | r)\nx r = r");
}

#[test]
fn a_hidden_field_does_not_count_as_an_occurrence() {
    infers(
        "x r = [#a r, (a = True | r)]",
        "Rec (a :: Rec (a :: Bool | r) | r) -> [Rec (a :: Bool | r)]",
    );
    infers(
        "x r = [r, (a = True | r)]",
        "Rec (a :: Bool | r) -> [Rec (a :: Bool | r)]",
    );
    rejects("x r = [#a r, (b = True | r)]", "infinite type");
}

#[test]
fn a_rigid_row_has_fields_that_nothing_knows() {
    let same = "same r s = [(p = True | r), (p = True | s)]\n";
    accepts(&format!(
        "{same}x :: Rec r -> [Rec (p :: Bool | r)]\nx r = same r (p = () | r)"
    ));
    rejects(
        "x :: Rec r -> Int\nx r = #a r",
        "not known to have a field `a`",
    );
    rejects(
        "x :: Rec (a :: Int | r) -> Rec r\nx (a = _ | r) = r",
        "may differ in their field `a`",
    );
    rejects(
        "x :: Rec r -> Rec r\nx r = (a = True | r)",
        "not known to have a field `a`",
    );
    rejects("x :: Rec r -> Rec s\nx r = r", "rigid type variable");
}

#[test]
fn a_missing_field_is_named_with_those_that_there_are() {
    rejects(
        "x = #widht (width = True, height = ())",
        "1:5: the record has no field `widht` | it has the fields `height`, `width` | did you mean `width`?",
    );
    rejects(
        "f :: Rec (colour :: Bool) -> ()\nf _ = ()\nx = f (color = True)",
        "3:7: the record has no field `colour` | it has the field `color` | did you mean `color`?",
    );
    rejects(
        "x (a = _) = ()\ny = x (a = (), b = ())",
        "no field `b` | it has the field `a`",
    );
    rejects("x = #a (|)", "it has no fields");
}

#[test]
fn rows_and_fields_have_kinds() {
    accepts(
        "type Named r = Rec (name :: String | r)\ndata T r = T (Named r) (Rec r)\nx :: T (a :: Int)\nx = undefined",
    );
    accepts("data P (r :: Row) (f :: * -> *) = P\nx :: P () Maybe\nx = P");
    rejects(
        "x :: Rec Int\nx = x",
        "expected the kind `Row`, found `Type`",
    );
    rejects(
        "x :: Rec r -> r\nx = x",
        "expected the kind `Type`, found `Row`",
    );
    rejects("x :: Rec (a :: Maybe)\nx = x", "needs 1 more type argument");
    rejects("x :: Rec (a :: ?f) -> f\nx = x", "found `Field`");
}

/// The notation of section 2. `T` makes a type of a row, and `same` unifies.
const NOTATION: &str = "
data T (r :: Row)
data A
data B
same :: (a, a) -> a
same = undefined
";

#[test]
fn the_six_types_of_example_1_are_equally_general() {
    let types = [
        "T (p :: ?a, s :: ?c | d) -> T (p :: ?b, s :: ?c | d)",
        "T (p :: ?a | d) -> T (p :: ?b | d)",
        "T (p :: ?a | d) -> T d",
        "T (p :: ?b, s :: ?l | t) -> T (p :: ?w, s :: ?l | t)",
        "T (p :: ?b | t) -> T (p :: ?w | t)",
        "T t -> T (p :: ?w | t)",
    ];
    for one in types {
        for other in types {
            accepts(&format!(
                "{NOTATION}y :: {one}\ny = undefined\nx :: {other}\nx = y"
            ));
        }
    }
    let source = format!(
        "{NOTATION}y :: T d -> T d\ny = undefined\nx :: {}\nx = y",
        types[1]
    );
    rejects(&source, "may differ in their field `p`");
}

#[test]
fn a_pattern_limits_what_a_row_variable_can_be() {
    let source = |instance| {
        let general = "T (p :: a | d of b -> c)";
        format!("{NOTATION}y :: {general}\ny = undefined\nx :: {instance}\nx = y")
    };
    accepts(&source("T (p :: a, q :: l -> m | t of d -> b)"));
    accepts(&source("T (p :: Int | () of A -> B)"));
    rejects(&source("T (p :: a | d)"), "type mismatch");
    rejects(&source("T (p :: a, q :: A | t of d -> b)"), "type mismatch");
    // A constant row has any number of equal fields.
    accepts(&format!(
        "{NOTATION}x :: T (| () of A) -> T (p :: A | () of A)\nx y = y"
    ));
}

#[test]
fn the_unifications_of_section_2_4() {
    let unified =
        |left, right| format!("{NOTATION}y :: ({left}, {right})\ny = undefined\nx = same y");
    infers(
        &unified(
            "T (p :: T s, r :: B -> a | d of A -> a)",
            "T (q :: e, r :: b | t)",
        ),
        "T (p :: T a, q :: A -> b, r :: B -> c | r of A -> a)",
    );
    infers(
        &unified(
            "T (p :: s, r :: B -> a | d of A -> a)",
            "T (q :: e, r :: b | t of b -> c -> n)",
        ),
        "T (p :: a -> b -> c, q :: A -> d, r :: B -> e | r of A -> a -> b)",
    );
    // The paper has a tagged variable for `s`, which cannot be a function.
    rejects(
        &unified(
            "T (p :: T s, r :: B -> a | d of A -> a)",
            "T (q :: e, r :: b | t of b -> c -> n)",
        ),
        "type mismatch",
    );
    infers_as_paper(
        &unified(
            "T d -> T t -> T (p :: A | d)",
            "T d -> T t -> T (p :: A | t)",
        ),
        "T r -> T (p :: ?a | r) -> T (p :: A | r)",
        "T (p :: ?a | r) -> T (p :: ?b | r) -> T (p :: A | r)",
    );
    // Patterns that have only a monotype in common leave a constant.
    infers(
        &unified("T (| d of A -> a)", "T (| t of b -> B)"),
        "T (| () of A -> B)",
    );
    rejects(
        &unified("T (| d of A -> a)", "T (| t of B -> a)"),
        "type mismatch",
    );
}

/// The rules of table 1, for the labels that the examples use.
const CCS: &str = "
data P (r :: Row)
nil :: P r
(#|) :: P r -> P r -> P r
sendP :: m -> P (p :: m | r) -> P (p :: m | r)
receiveP :: (m -> P (p :: m | r)) -> P (p :: m | r)
hideP :: P r -> P (p :: ?f | r)
hideTmp :: P r -> P (tmp :: ?f | r)
tmpForOut :: P (tmp :: m, out :: m | r) -> P (tmp :: m, out :: ?f | r)
tmpForInp :: P (tmp :: m, inp :: m | r) -> P (tmp :: m, inp :: ?f | r)
(nil, (#|), sendP, receiveP, hideP, hideTmp, tmpForOut, tmpForInp) = undefined
one :: Int
one = 1
";

#[test]
fn the_processes_of_section_3() {
    let with = |source| format!("{CCS}{source}");
    infers(&with("x = nil"), "P a");
    infers(
        &with("x = sendP one nil #| receiveP (\\_ -> nil)"),
        "P (p :: Int | r)",
    );
    rejects(
        &with("x = sendP one nil #| sendP True nil"),
        "type mismatch",
    );
    infers(
        &with("x = hideP (sendP one nil) #| sendP True nil"),
        "P (p :: Bool | r)",
    );
    // Recursion is monomorphic, so the restriction does not free the label.
    infers(&with("x = hideP (sendP one x)"), "P (p :: Int | r)");
    infers(
        &with("x = sendP (sendP one nil) nil"),
        "P (p :: P (p :: Int | r) | r1)",
    );
    rejects(&with("x = sendP one one"), "type mismatch");
    rejects(&with("x = receiveP (\\y -> y)"), "infinite type");
    infers_as_paper(
        &with("x a b = hideTmp (tmpForOut (hideTmp a) #| tmpForInp (hideTmp b))"),
        "P (out :: a, tmp :: ?b | r) -> P (inp :: a, tmp :: ?c | r) -> P (tmp :: ?d | r)",
        "P (out :: a | r) -> P (inp :: a, tmp :: ?b | r) -> P (tmp :: ?c | r)",
    );
}
