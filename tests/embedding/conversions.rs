use crate::{fails, haskell};
use lazyvm::{Engine, Error, Instance, Integer, Value};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

const TYPES: &str = r#"
import qualified Data.ByteString as B
import Data.Int
import qualified Data.Map as M
import qualified Data.Set as S
import qualified Data.Text as T
import Data.Word
import Numeric.Natural

data Person = Person { firstName :: String, age :: !Int, height :: !Double, nick :: Maybe T.Text, pet :: !Shape } deriving Show
data Shape = Dot | Circle Double | Line Int !Char | Box { w :: Int, h :: Int } deriving Show
data Tree a = Leaf | Node (Tree a) a (Tree a) deriving Show
newtype Age = Age Int deriving Show
newtype Name = Name { unName :: String } deriving Show
data Nest a = Flat a | Deep (Nest [a])

both :: Show a => a -> (a, String)
both x = (x, show x)
numbers = both :: (Int, Word, Int8, Word16, Integer, Natural, Double, Float) -> ((Int, Word, Int8, Word16, Integer, Natural, Double, Float), String)
texts = both :: (String, T.Text, B.ByteString, Char) -> ((String, T.Text, B.ByteString, Char), String)
nested = both :: [(Maybe Bool, Either String ())] -> ([(Maybe Bool, Either String ())], String)
person = both :: Person -> (Person, String)
shapes = both :: [Shape] -> ([Shape], String)
tree = both :: Tree Int -> (Tree Int, String)
wrapped = both :: (Age, Name) -> ((Age, Name), String)
tables :: (M.Map String Int, S.Set Int, [(Int, Bool)]) -> ((M.Map String Int, S.Set Int, [(Int, Bool)]), String)
tables x@(m, s, ps) = (x, show (M.valid m, M.lookup "é" m, S.valid s, S.findMin s, ps))
byte :: Int8 -> Int8
byte = id
power :: Integer -> Int -> Integer
power = (^)
backwards :: [a] -> [a]
backwards = reverse
overloaded x = x + 1
spine :: Int -> Tree Int
spine n = foldr (Node Leaf) Leaf [1 .. n]
ones = repeat 1 :: [Int]
nest = Deep (Deep (Flat [[1]])) :: Nest Int
partial = Person "Ada" 36 1.6 undefined Dot
"#;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Person {
    age: u8,
    first_name: String,
    pet: Shape,
    nick: Option<String>,
    height: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Box { h: i32, w: i32 },
    Line(i64, char),
    Circle(f32),
    Dot,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Tree {
    Leaf,
    Node(Box<Tree>, i64, Box<Tree>),
}

fn guest() -> Instance {
    haskell(TYPES).instantiate().unwrap()
}

/// The guest sees `shown`, and gives the same back.
#[track_caller]
fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(
    guest: &mut Instance,
    name: &str,
    value: T,
    shown: &str,
) {
    let (back, seen): (T, String) = guest.call(name, (&value,)).unwrap();
    assert_eq!((back, &*seen), (value, shown));
}

#[test]
fn numbers_at_their_edges() {
    let (mut guest, huge) = (guest(), "-1".to_owned() + &"0".repeat(50));
    let numbers = (
        i64::MIN,
        u64::MAX,
        -128i8,
        65535u16,
        huge.parse::<Integer>().unwrap(),
        u128::MAX,
        -0.5f64,
        0.1f32,
    );
    let shown = format!(
        "({},{},-128,65535,{huge},{},-0.5,0.1)",
        i64::MIN,
        u64::MAX,
        u128::MAX
    );
    round_trip(&mut guest, "numbers", numbers, &shown);
    assert_eq!(guest.call::<i128>("power", (-2, 127)).unwrap(), i128::MIN);
    fails!(
        guest.call::<i64>("power", (2, 63)),
        Error::Type(_),
        "9223372036854775808"
    );
    fails!(
        guest.call::<i128>("power", (2, 200)),
        Error::Type(_),
        "lazyvm::Integer"
    );
    fails!(
        guest.call::<i8>("byte", (128,)),
        Error::Type(_),
        "expected Int8, but got 128"
    );
    let big: Integer = guest.call("power", (256, 20)).unwrap();
    assert_eq!(Integer::from_le_bytes(&big.to_le_bytes()), big);
    assert_eq!(serde_json::from_value::<Integer>(json!(big)).unwrap(), big);
}

#[test]
fn text_and_containers() {
    let mut guest = guest();
    let texts = ("λ\0".to_owned(), "😀".to_owned(), vec![0u8, 255], 'é');
    round_trip(
        &mut guest,
        "texts",
        texts,
        r#"("\955\NUL","\128512","\NUL\255",'\233')"#,
    );
    let nested = vec![(None, Ok(())), (Some(true), Err("no".to_owned()))];
    round_trip(
        &mut guest,
        "nested",
        nested,
        r#"[(Nothing,Right ()),(Just True,Left "no")]"#,
    );
    let map = BTreeMap::from_iter(
        ["z", "é", "a", "", "ab"]
            .map(String::from)
            .into_iter()
            .zip(0..),
    );
    let tables = (map, BTreeSet::from([3, -1, 2]), BTreeMap::from([(1, true)]));
    round_trip::<(BTreeMap<_, i64>, _, _)>(
        &mut guest,
        "tables",
        tables,
        "(True,Just 1,True,-1,[(1,True)])",
    );
    assert_eq!(guest.call::<String>("backwards", ("abc",)).unwrap(), "cba");
    let long = Vec::from_iter((0..200_000).map(|n| n.to_string()));
    let reversed: Vec<String> = guest.call("backwards", (&long,)).unwrap();
    assert!(reversed.iter().eq(long.iter().rev()));
}

#[test]
fn the_users_types_match_by_name() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Age(u32);
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Name {
        un_name: String,
    }
    let mut guest = guest();
    let person = Person {
        age: 36,
        first_name: "Ada".into(),
        pet: Shape::Line(1, 'x'),
        nick: None,
        height: 1.5,
    };
    let shown =
        r#"Person {firstName = "Ada", age = 36, height = 1.5, nick = Nothing, pet = Line 1 'x'}"#;
    round_trip(&mut guest, "person", person, shown);
    let shapes = vec![Shape::Dot, Shape::Circle(2.0), Shape::Box { h: 1, w: 2 }];
    round_trip(
        &mut guest,
        "shapes",
        shapes,
        "[Dot,Circle 2.0,Box {w = 2, h = 1}]",
    );
    let tree = Tree::Node(Tree::Leaf.into(), 7, Tree::Leaf.into());
    round_trip(&mut guest, "tree", tree, "Node Leaf 7 Leaf");
    let shown = r#"(Age 3,Name {unName = "n"})"#;
    round_trip(
        &mut guest,
        "wrapped",
        (
            Age(3),
            Name {
                un_name: "n".into(),
            },
        ),
        shown,
    );
    round_trip(&mut guest, "wrapped", (3, "n".to_owned()), shown);
}

#[test]
fn json_passes_both_ways() {
    let mut guest = guest();
    let shapes = json!(["Dot", {"Circle": 2.5}, {"Line": [1, "c"]}, {"Box": {"w": 2, "h": 1}}]);
    round_trip(
        &mut guest,
        "shapes",
        shapes,
        "[Dot,Circle 2.5,Line 1 'c',Box {w = 2, h = 1}]",
    );
    let person = json!({"firstName": "A", "age": 1, "height": 2.0, "nick": "a", "pet": "Dot"});
    let shown = r#"Person {firstName = "A", age = 1, height = 2.0, nick = Just "a", pet = Dot}"#;
    round_trip(&mut guest, "person", person, shown);
    assert_eq!(
        guest.call::<serde_json::Value>("nest", ()).unwrap(),
        json!({"Deep": {"Deep": {"Flat": [[1]]}}})
    );
}

#[test]
fn a_field_that_rust_lacks_is_not_evaluated() {
    #[derive(Deserialize)]
    struct Brief {
        age: i64,
    }
    assert_eq!(guest().call::<Brief>("partial", ()).unwrap().age, 36);
}

#[test]
fn a_mismatch_says_where_it_is() {
    let mut guest = guest();
    fails!(
        guest.call::<Value>("power", (2, "x")),
        Error::Type(_),
        "in `power`: argument 2: expected Int, but got a string"
    );
    fails!(
        guest.call::<Value>("power", (2, 3, 4)),
        Error::Type(_),
        "it takes 2 arguments"
    );
    fails!(
        guest.call::<i64>("power", (2,)),
        Error::Type(_),
        "the result: expected i64, but got Int -> Integer"
    );
    fails!(
        guest.call::<String>("byte", (1,)),
        Error::Type(_),
        "but got Int8"
    );
    fails!(
        guest.call::<Value>("shapes", (json!([{"Box": {"w": 1.5}}]),)),
        Error::Type(_),
        "element 0: field `w`: expected Int"
    );
    fails!(
        guest.call::<Value>("shapes", (json!([{"Box": {"w": 1}}]),)),
        Error::Type(_),
        "the field `h` of `Box` is missing"
    );
    fails!(
        guest.call::<Value>("shapes", (json!([{"Ring": 1}]),)),
        Error::Type(_),
        "expected Shape, but got the constructor `Ring`"
    );
    fails!(
        guest.call::<Value>("overloaded", (1,)),
        Error::Type(_),
        "Num a => a -> a"
    );
    fails!(
        guest.call::<Value>("powr", ()),
        Error::MissingExport { .. },
        "did you mean `power`?"
    );
}

#[test]
fn endless_and_deep_values_are_errors() {
    let mut guest = haskell(TYPES)
        .instance()
        .max_heap(32 << 20)
        .build()
        .unwrap();
    fails!(guest.call::<Vec<i64>>("ones", ()), Error::HeapLimit);
    fails!(guest.call::<Tree>("spine", (1_000_000,)), Error::StackLimit);
    assert!(matches!(
        guest.call("spine", (50,)),
        Ok(Tree::Node(_, 1, _))
    ));
}

#[test]
fn bytecode_and_text_keep_the_types() {
    let (module, engine) = (haskell(TYPES), Engine::new());
    let copies = [
        engine.compile_bytecode(&module.to_bytecode()),
        engine.compile_fleet("t.fleet", &module.to_fleet()),
    ];
    for copy in copies.map(Result::unwrap) {
        assert!(copy.exports().eq(module.exports()));
        round_trip(
            &mut copy.instantiate().unwrap(),
            "shapes",
            vec![Shape::Line(1, 'x')],
            "[Line 1 'x']",
        );
    }
}

/// `tests/fixtures/interface1.hs` is its source.
#[test]
fn the_first_version_of_stored_types_opens() {
    let module = Engine::new()
        .compile_bytecode(include_bytes!("../fixtures/interface1.bc"))
        .unwrap();
    let mut guest = module.instance().function("offset", || 10).build().unwrap();
    let record = json!({"name": "a", "count": 1, "weight": 0.5, "tags": {"k": [true]}, "kind": {"Pair": ["x", 2]}});
    let mut expected = record.clone();
    expected["count"] = json!(11);
    assert_eq!(
        guest.call::<serde_json::Value>("bump", (record,)).unwrap(),
        expected
    );
    fails!(
        guest.call::<()>("refuse", ()),
        Error::Exception(_),
        "user error (no)"
    );
}
