use crate::{fails, haskell, in_every_way};
use lazyvm::{Error, Value, View};

const SOURCE: &str = "
import Data.IORef
data Point = Point { x :: Int, y :: Int }
primes = sieve [2 ..] :: [Int] where sieve (p : ns) = p : sieve [n | n <- ns, n `mod` p /= 0]
from :: Int -> [Int]
from n = [n ..]
half = Point 1 (error \"no y\")
faulty = [1, 2, error \"third\"] :: [Int]
adder :: Int -> Int -> Int
adder n = let k = sum [1 .. n] in (+ k)
total :: Int -> [Int] -> Int
total n = sum . take n
churn :: Int -> Int
churn n = length (reverse [1 .. n])
counter :: IO (IO Int)
counter = newIORef 0 >>= \\r -> return (modifyIORef r (+ 1) >> readIORef r)
";

#[test]
fn a_handle_stays_lazy() {
    let mut guest = haskell(SOURCE).instantiate().unwrap();
    let half = guest.export("half").unwrap();
    let View::Constructor {
        tag: 0,
        name,
        fields,
        ..
    } = guest.view(&half).unwrap()
    else {
        panic!("it is a constructor")
    };
    assert_eq!(
        (&*name, guest.type_of(&fields[1]).unwrap()),
        ("Point", "Int")
    );
    assert!(!guest.is_evaluated(&fields[1]).unwrap());
    assert_eq!(guest.field::<i64>(&half, "x").unwrap(), 1);
    for _ in 0..2 {
        fails!(guest.force(&fields[1]), Error::Exception(_), "no y");
    }
    fails!(
        guest.field::<i64>(&half, "z"),
        Error::Type(_),
        "no field `z`"
    );
}

#[test]
fn handles_survive_collection() {
    in_every_way(SOURCE, |module| {
        let mut guest = module.instantiate().unwrap();
        let tick: Value = guest
            .export("counter")
            .and_then(|counter| guest.apply(&counter, ()))
            .unwrap();
        let mut held = Vec::new();
        for n in 0..60 {
            let (list, add): (Value, Value) = (
                guest.call("from", (n,)).unwrap(),
                guest.call("adder", (n,)).unwrap(),
            );
            held.push((n, list, add));
            assert_eq!(guest.call::<i64>("churn", (3000,)).unwrap(), 3000);
            assert_eq!(guest.apply::<i64>(&tick, ()).unwrap(), n + 1);
            if n % 20 == 0 {
                guest.shrink().unwrap();
            }
        }
        for (n, list, add) in held {
            assert_eq!(guest.call::<i64>("total", (2, list)).unwrap(), 2 * n + 1);
            assert_eq!(guest.apply::<i64>(&add, (1,)).unwrap(), n * (n + 1) / 2 + 1);
        }
    });
}

#[test]
fn an_endless_list_is_an_iterator_in_constant_space() {
    let mut guest = haskell(SOURCE)
        .instance()
        .max_heap(4 << 20)
        .build()
        .unwrap();
    let primes = guest.export("primes").unwrap();
    assert_eq!(guest.iter::<u32>(primes).nth(99).unwrap().unwrap(), 541);
    let numbers = guest.call("from", (1,)).unwrap();
    assert_eq!(
        guest.iter::<i64>(numbers).nth(999_999).unwrap().unwrap(),
        1_000_000
    );
    let faulty = guest.export("faulty").unwrap();
    assert_eq!(
        Vec::from_iter(guest.iter::<i64>(faulty).map(Result::ok)),
        [Some(1), Some(2), None]
    );
}

#[test]
fn a_handle_belongs_to_its_instance_and_its_type() {
    let module = haskell(SOURCE);
    let [mut own, mut other] = [(); 2].map(|()| module.instantiate().unwrap());
    let (primes, half) = (own.export("primes").unwrap(), own.export("half").unwrap());
    fails!(other.force(&primes), Error::WrongInstance);
    fails!(other.view(&primes), Error::WrongInstance);
    fails!(other.apply::<Value>(&primes, ()), Error::WrongInstance);
    fails!(
        other.call::<i64>("total", (1, &primes)),
        Error::WrongInstance
    );
    fails!(
        other.iter::<i64>(primes.clone()).next().unwrap(),
        Error::WrongInstance
    );
    fails!(
        own.call::<i64>("total", (1, half)),
        Error::Type(_),
        "expected [Int], but got a value of type Point"
    );
    assert!(serde_json::to_string(&primes).is_err());
    // The next instance has the same memory.
    drop(own);
    fails!(
        module.instantiate().unwrap().force(&primes),
        Error::WrongInstance
    );
}
