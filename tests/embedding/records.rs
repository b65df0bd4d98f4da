//! Tagged records, to and from Rust's structs.

use crate::{fails, haskell, in_every_way};
use lazyvm::{Engine, Error, Value};
use serde::{Deserialize, Serialize};
use serde_json::json;

const SOURCE: &str = r#"{-# LANGUAGE TaggedRecords #-}
type Server = Rec (hostName :: String, port :: Int, limits :: Maybe (Rec (low :: Double, high :: Double)))

server :: Server
server = (port = 80, hostName = "a", limits = Just (low = 0.5, high = 2))

next :: Server -> Server
next s = (port = #port s + 1 | s)

describe :: Server -> String
describe = show

portOf :: Rec (port :: Int | r) -> Int
portOf = #port

secure :: Rec (port :: Int | r) -> Rec (port :: Int, tls :: Bool | r)
secure r = (tls = True, port = #port r + 363 | r)

partial :: Rec (good :: Int, bad :: Int)
partial = (good = 1, bad = error "unset")

empty :: Rec () -> Rec ()
empty r = r

foreign import host lookUp :: Rec (key :: String) -> Rec (found :: Bool, value :: Int)

ask :: String -> String
ask name = show (lookUp (key = name))
"#;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Limits {
    low: f64,
    high: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Server {
    port: u16,
    host_name: String,
    limits: Option<Limits>,
}

#[derive(Serialize, Deserialize)]
struct Key {
    key: String,
}

#[derive(Serialize)]
struct Answer {
    value: usize,
    found: bool,
}

fn instance(module: &lazyvm::Module) -> lazyvm::Instance {
    let look_up = |Key { key }| Answer {
        value: key.len(),
        found: true,
    };
    module
        .instance()
        .function("lookUp", look_up)
        .build()
        .unwrap()
}

fn server(port: u16) -> Server {
    Server {
        port,
        host_name: "a".into(),
        limits: Some(Limits {
            low: 0.5,
            high: 2.0,
        }),
    }
}

#[test]
fn closed_records_cross_in_both_directions() {
    in_every_way(SOURCE, |module| {
        let mut guest = instance(&module);
        assert_eq!(guest.call::<Server>("server", ()).unwrap(), server(80));
        assert_eq!(
            guest.call::<Server>("next", (server(1),)).unwrap(),
            server(2)
        );
        assert_eq!(
            guest.call::<String>("describe", (server(1),)).unwrap(),
            r#"(hostName = "a", limits = Just (high = 2.0, low = 0.5), port = 1)"#
        );
        assert_eq!(
            guest.call::<String>("ask", ("abc",)).unwrap(),
            "(found = True, value = 3)"
        );
    });
}

#[test]
fn an_open_record_carries_the_fields_that_its_type_does_not_name() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Secure {
        host_name: String,
        port: u16,
        tls: bool,
    }
    in_every_way(SOURCE, |module| {
        let mut guest = instance(&module);
        assert_eq!(guest.call::<u16>("portOf", (server(7),)).unwrap(), 7);
        let secure = Secure {
            host_name: "a".into(),
            port: 443,
            tls: true,
        };
        assert_eq!(
            guest.call::<Secure>("secure", (server(80),)).unwrap(),
            secure
        );
        let whole = guest.export("server").unwrap();
        assert_eq!(guest.call::<u16>("portOf", (whole,)).unwrap(), 80);
    });
}

#[test]
fn maps_are_records_and_fields_stay_lazy() {
    let mut guest = instance(&haskell(SOURCE));
    let given = json!({"port": 1, "hostName": "b"});
    let result: serde_json::Value = guest.call("next", (given,)).unwrap();
    assert_eq!(result, json!({"port": 2, "hostName": "b", "limits": null}));
    assert_eq!(
        guest
            .call::<serde_json::Value>("empty", (json!({}),))
            .unwrap(),
        json!({})
    );
    let partial: Value = guest.export("partial").unwrap();
    assert_eq!(guest.field::<i64>(&partial, "good").unwrap(), 1);
    fails!(
        guest.field::<i64>(&partial, "bad"),
        Error::Exception(_),
        "unset"
    );
}

#[test]
fn a_record_that_does_not_fit_is_refused() {
    let mut guest = instance(&haskell(SOURCE));
    let mut next = |given| guest.call::<Server>("next", (given,));
    fails!(
        next(json!({"port": 1})),
        Error::Type(_),
        "`hostName` of `Rec` is missing"
    );
    fails!(next(json!({"prot": 1})), Error::Type(_), "no field `prot`");
    fails!(next(json!({"port": "x"})), Error::Type(_), "field `port`");
    fails!(
        guest.call::<Server>("partial", ()),
        Error::Type(_),
        "missing field"
    );
    let partial = guest.export("partial").unwrap();
    fails!(
        guest.call::<u16>("portOf", (partial,)),
        Error::Type(_),
        "Rec (bad :: Int, good :: Int)"
    );
}

#[test]
fn bytecode_keeps_the_types_of_records() {
    let bytes = haskell(SOURCE).to_bytecode();
    let mut guest = instance(&Engine::new().compile_bytecode(&bytes).unwrap());
    assert_eq!(
        guest.call::<Server>("next", (server(1),)).unwrap(),
        server(2)
    );
}
