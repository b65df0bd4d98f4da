//! Integers of many limbs in every tier, against the big-integer crate, and under limits.

use crate::harness::{Run, Scratch, TIERS};
use dashu_int::ops::{Abs, BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

const CALCULATOR: &str = "
import Data.Bits

results :: Integer -> Integer -> Int -> [Integer]
results a b n =
  [a + b, a - b, a * b, a * a, gcd a b, a .&. b, a .|. b, xor a b, shiftL a n, shiftR a n]
    ++ [a * (-77), mod a 1000000007, rem a 1000000000000000003, mod a 4096]
    ++ map (toInteger . fromEnum) [a == b, a /= b, a < b, a <= b, a == 5, a < 5, -5 < a, testBit a n]
    ++ concat [[quot a b, rem a b, div a b, mod a b] ++ both (quotRem a b) ++ both (divMod a b) | b /= 0]
  where both (q, r) = [q, r]
{-# NOINLINE results #-}

main = interact (unlines . map (answer . map read . words) . lines)
  where answer [a, b, n] = unwords (map show (results a b (fromInteger n)))
";

fn results(a: &IBig, b: &IBig, n: usize) -> Vec<IBig> {
    let common = if b.is_zero() {
        a.abs()
    } else {
        a.gcd(b).into()
    };
    let mut all = vec![a + b, a - b, a * b, a * a, common, a & b, a | b, a ^ b];
    all.extend([a << n, a >> n]);
    all.push(a * -77);
    let modulo = |m: i64| (a % IBig::from(m) + m) % IBig::from(m);
    all.extend([
        modulo(1_000_000_007),
        a % IBig::from(10i64.pow(18) + 3),
        modulo(4096),
    ]);
    let five = &IBig::from(5);
    let truths = [
        a == b,
        a != b,
        a < b,
        a <= b,
        a == five,
        a < five,
        -five < *a,
    ];
    all.extend(truths.into_iter().chain([(a >> n).bit(0)]).map(IBig::from));
    if !b.is_zero() {
        let (q, r) = a.div_rem(b);
        let away = IBig::from(!r.is_zero() && a.sign() != b.sign());
        let four = [q.clone(), r.clone(), q - &away, r + away * b];
        all.extend([four.clone(), four].concat());
    }
    all
}

/// Its limbs make long carries likely.
fn random(rng: &mut fastrand::Rng, most_limbs: usize) -> IBig {
    let limbs = (0..rng.usize(..=most_limbs)).map(|_| {
        let any = rng.u64(..);
        [0, u64::MAX, 1 << 61, any, any >> rng.u32(..64)][rng.usize(..5)]
    });
    UBig::from_words(&Vec::from_iter(limbs)) * IBig::from([1, -1][rng.usize(..2)])
}

#[test]
fn every_operation_with_every_sign() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut input, mut expected) = (String::new(), Vec::new());
    for round in 0..3000 {
        // The longest are past what is compared in line, and past what is free.
        let most_limbs = match round % 300 {
            0 => 1500,
            1..4 => 200,
            _ => [1, 2, 3, 4, 12][round % 5],
        };
        let b = random(&mut rng, most_limbs);
        let a = match rng.u8(..6) {
            0 => &b + rng.i8(-1..=1),
            1 => &b * random(&mut rng, 2) + rng.i8(-1..=1),
            _ => random(&mut rng, most_limbs),
        };
        let n = rng.usize(..(&a).unsigned_abs().bit_len() + 130) & [!0, !63][rng.usize(..2)];
        input += &format!("{a} {b} {n}\n");
        expected.push(Vec::from_iter(results(&a, &b, n).iter().map(IBig::to_string)).join(" "));
    }
    let scratch = Scratch::with("Calculator.hs", CALCULATOR);
    scratch.write("input", &input);
    for tier in TIERS {
        let args = ["run", "--check-facts", "--tier", tier, "Calculator.hs"];
        let run = scratch.run_with(args, Some(&scratch.path("input")));
        assert_eq!(run.text().lines().count(), expected.len());
        for ((got, expected), asked) in run.text().lines().zip(&expected).zip(input.lines()) {
            assert_eq!(got, expected, "{tier}: {asked}");
        }
    }
}

#[test]
fn ratios_stay_in_lowest_terms() {
    let source = "
import Data.Ratio
import Numeric.Natural

agrees :: Integral a => Ratio a -> Ratio a -> Bool
agrees x y = x + y == (a * d + c * b) % (b * d) && x * y == (a * c) % (b * d)
    && (x < y || x - y == (a * d - c * b) % (b * d)) && (c == 0 || x / y == (a * d) % (b * c))
  where [a, b, c, d] = [numerator x, denominator x, numerator y, denominator y]

ratios :: Integral a => [Ratio a]
ratios = 0 : [n % d | n <- terms, d <- terms] where terms = [1, 6, 35, 2 ^ 28, 15 ^ 9, 14 ^ 40, 6 ^ 90]

main = print (everyPair (ratios ++ map negate ratios :: [Rational]), everyPair (ratios :: [Ratio Natural]))

everyPair :: Integral a => [Ratio a] -> Bool
everyPair xs = and [agrees x y | x <- xs, y <- xs]
";
    let scratch = Scratch::with("Ratios.hs", source);
    scratch.run("run Ratios.hs").prints("(True,True)\n");
}

/// Runs a program in which `big` has 100,000 limbs, which cost about 12,500 fuel to read once.
fn with_big(flags: &str, result: &str) -> Run {
    let source = format!(
        "import Data.Bits\nbig :: Integer\nbig = shiftL 5 6400000 - 3\n{{-# NOINLINE big #-}}\n\
         main = print ({result})\n"
    );
    Scratch::with("Big.hs", source).run(&format!("run {flags} Big.hs"))
}

#[test]
fn reading_a_few_limbs_of_a_long_integer_is_free() {
    let few = "length [() | k <- [2 .. 1001], testBit big k, testBit minus k == (k < 2), \
               big .&. toInteger k <= 1001, shiftR big (6400000 + k) < 2, big /= toInteger k]";
    let result = format!("let minus = negate big in {few}");
    with_big("--fuel 200000", &result).prints("1000\n");
}

#[test]
fn long_arithmetic_is_refused_before_it_starts() {
    let results = [
        "big * big > 0",
        "div big (shiftR big 3200000) > 0",
        "gcd big (big - 2) > 0",
        "take 1 (show big)",
    ];
    for result in results {
        with_big("--fuel 1000000", result).fails(124, "fuel");
        with_big("--max-heap 4m", result).fails(251, "heap");
    }
}

#[test]
fn fuel_for_a_common_divisor_is_subquadratic() {
    // Consecutive odd numbers have none. A quadratic price would be over a billion.
    with_big("--fuel 200000000", "gcd big (big - 2)").prints("1\n");
}
