//! The table of primitives. It only grows: bytecode refers to a row by its name.
//!
//! The verifier reads a row's kinds, the optimiser its class, and the
//! interpreter, constant folder and reference evaluator all run its body, if it
//! has one. Rows without a body need the heap or the host.

use crate::Effect;
use crate::Rep;

/// What a primitive takes or yields. Each kind after `Lazy` is an evaluated `val`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    I64,
    F64,
    /// Any `val`, possibly a thunk.
    Lazy,
    /// Any evaluated `val`.
    Value,
    /// The constructor without fields of tag 0 (false) or 1 (true).
    Bool,
    Integer,
    Float,
    Bytes,
    Array,
    Ref,
    MVar,
}

impl Kind {
    pub fn rep(self) -> Rep {
        match self {
            Kind::I64 => Rep::I64,
            Kind::F64 => Rep::F64,
            _ => Rep::Val,
        }
    }
}

/// What a primitive may do, given operands of the right kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// Always yields, in constant time. May be dropped, shared or run early.
    Pure,
    /// Always yields, but its cost grows with its operands. May be dropped or shared.
    Costly,
    /// May raise, imprecisely. May be shared, but not dropped or run early.
    Raises,
    /// Makes or uses a mutable object, and may raise.
    State,
    /// Can be seen from outside.
    Io,
}

impl Prim {
    /// Whether it is a function of the C library, from floats to a float.
    pub fn calls_libm(self) -> bool {
        use Prim::*;
        matches!(
            self,
            FloatPow
                | FloatPow32
                | FloatExp
                | FloatExp32
                | FloatExpM1
                | FloatExpM132
                | FloatLog
                | FloatLog32
                | FloatLog1P
                | FloatLog1P32
                | FloatSin
                | FloatSin32
                | FloatCos
                | FloatCos32
                | FloatTan
                | FloatTan32
                | FloatAsin
                | FloatAsin32
                | FloatAcos
                | FloatAcos32
                | FloatAtan
                | FloatAtan32
                | FloatSinh
                | FloatSinh32
                | FloatCosh
                | FloatCosh32
                | FloatTanh
                | FloatTanh32
                | FloatAsinh
                | FloatAsinh32
                | FloatAcosh
                | FloatAcosh32
                | FloatAtanh
                | FloatAtanh32
                | FloatCbrt
                | FloatExp2
                | FloatLog2
                | FloatLog10
                | FloatErf
                | FloatErfc
                | FloatLGamma
                | FloatTGamma
                | FloatAtan2
                | FloatHypot
                | FloatFmod
        )
    }

    /// What the code around it must reckon with. See Note [Effects].
    pub fn effect(self) -> Effect {
        match self.class() {
            _ if matches!(self, Prim::MemoNew | Prim::MemoRead | Prim::MemoWrite) => Effect::Pure,
            Class::Io => Effect::Io,
            Class::State => Effect::State,
            Class::Pure | Class::Costly | Class::Raises => Effect::Pure,
        }
    }
}

/// The exceptions that the machine raises itself, each as a `val` integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Raise {
    /// A thunk needs its own value.
    Loop = 1,
    DivideByZero = 2,
    Overflow = 3,
    /// An index or size is out of range, or the bytes are immutable.
    Index = 4,
    /// The thread waits on an MVar, and nothing could wake it.
    Deadlock = 5,
    /// The user pressed Ctrl-C.
    Interrupt = 6,
    /// The guest raises this to make its transaction wait for a variable to change.
    Retry = 7,
    /// The thread's transaction waits, and nothing could wake it.
    StuckTransaction = 8,
    /// A transaction began inside another.
    NestedTransaction = 9,
}

/// The answers of `value.kind`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    Integer = 0,
    Float = 1,
    Con = 2,
    Function = 3,
    Bytes = 4,
    Array = 5,
    Ref = 6,
    MVar = 7,
}

/// Conversion between a body's Rust types and machine words.
trait Scalar {
    fn from_word(word: u64) -> Self;
    fn into_word(self) -> u64;
}

impl Scalar for i64 {
    fn from_word(word: u64) -> i64 {
        word as i64
    }
    fn into_word(self) -> u64 {
        self as u64
    }
}

impl Scalar for f64 {
    fn from_word(word: u64) -> f64 {
        f64::from_bits(word)
    }
    fn into_word(self) -> u64 {
        self.to_bits()
    }
}

impl Scalar for bool {
    fn from_word(word: u64) -> bool {
        word != 0
    }
    fn into_word(self) -> u64 {
        self.into()
    }
}

macro_rules! rust_type {
    (I64) => {
        i64
    };
    (F64) => {
        f64
    };
    (Bool) => {
        bool
    };
}

macro_rules! primitives {
    (
        scalar {$(
            $(#[doc = $sdoc:literal])+
            $sid:ident $sname:literal ($($arg:ident: $akind:ident),+) -> $sresult:ident, $sclass:ident $body:block
        )*}
        machine {$(
            $(#[doc = $doc:literal])+
            $id:ident $name:literal ($($param:ident: $kind:ident),*) -> ($($result:ident),*), $class:ident;
        )*}
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u16)]
        pub enum Prim {
            $($(#[doc = $sdoc])+ $sid,)*
            $($(#[doc = $doc])+ $id,)*
        }

        impl Prim {
            pub const ALL: &[Prim] = &[$(Prim::$sid,)* $(Prim::$id,)*];

            pub fn from_name(name: &str) -> Option<Prim> {
                match name {
                    $($sname => Some(Prim::$sid),)*
                    $($name => Some(Prim::$id),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self { $(Prim::$sid => $sname,)* $(Prim::$id => $name,)* }
            }

            pub fn doc(self) -> &'static str {
                match self {
                    $(Prim::$sid => concat!($($sdoc),+),)*
                    $(Prim::$id => concat!($($doc),+),)*
                }
            }

            pub fn param_names(self) -> &'static [&'static str] {
                match self {
                    $(Prim::$sid => &[$(stringify!($arg)),+],)*
                    $(Prim::$id => &[$(stringify!($param)),*],)*
                }
            }

            #[inline]
            pub fn params(self) -> &'static [Kind] {
                static TABLE: [&[Kind]; Prim::ALL.len()] =
                    [$(&[$(Kind::$akind),+],)* $(&[$(Kind::$kind),*],)*];
                TABLE[self as usize]
            }

            #[inline]
            pub fn results(self) -> &'static [Kind] {
                static TABLE: [&[Kind]; Prim::ALL.len()] =
                    [$(&[Kind::$sresult],)* $(&[$(Kind::$result),*],)*];
                TABLE[self as usize]
            }

            pub fn class(self) -> Class {
                match self { $(Prim::$sid => Class::$sclass,)* $(Prim::$id => Class::$class,)* }
            }

            /// Whether the row has a body: one or two raw operands, and one result.
            #[inline]
            pub fn is_scalar(self) -> bool {
                matches!(self, $(Prim::$sid)|*)
            }

            /// Runs the body of a [scalar](Prim::is_scalar) row on the bits of its
            /// operands. A `Bool` comes back as 0 or 1.
            #[inline(always)]
            pub fn apply(self, operands: [u64; 2]) -> Result<u64, Raise> {
                match self {
                    $(Prim::$sid => {
                        let [$($arg,)+ ..] = operands;
                        $(let $arg = <rust_type!($akind)>::from_word($arg);)+
                        let result: rust_type!($sresult) = $body;
                        Ok(result.into_word())
                    })*
                    _ => unreachable!("{} has no body", self.name()),
                }
            }
        }
    };
}

fn divisor(b: i64) -> Result<i64, Raise> {
    if b == 0 {
        Err(Raise::DivideByZero)
    } else {
        Ok(b)
    }
}

fn floor_rem(a: i64, b: i64) -> i64 {
    let rem = a.wrapping_rem(b);
    if rem != 0 && (rem ^ b) < 0 {
        rem + b
    } else {
        rem
    }
}

primitives! {
    scalar {
        /// Adds, wrapping.
        IntAdd "int.add" (a: I64, b: I64) -> I64, Pure { a.wrapping_add(b) }
        /// Subtracts, wrapping.
        IntSub "int.sub" (a: I64, b: I64) -> I64, Pure { a.wrapping_sub(b) }
        /// Multiplies, wrapping.
        IntMul "int.mul" (a: I64, b: I64) -> I64, Pure { a.wrapping_mul(b) }
        /// Divides toward zero. Raises on a zero divisor or overflow.
        IntQuot "int.quot" (a: I64, b: I64) -> I64, Raises { a.checked_div(divisor(b)?).ok_or(Raise::Overflow)? }
        /// The remainder of `int.quot`. Raises on a zero divisor.
        IntRem "int.rem" (a: I64, b: I64) -> I64, Raises { a.wrapping_rem(divisor(b)?) }
        /// Divides, rounding down. Raises on a zero divisor or overflow.
        IntDiv "int.div" (a: I64, b: I64) -> I64, Raises {
            a.checked_div(divisor(b)?).ok_or(Raise::Overflow)? - i64::from(a % b != floor_rem(a, b))
        }
        /// The remainder of `int.div`. Raises on a zero divisor.
        IntMod "int.mod" (a: I64, b: I64) -> I64, Raises { floor_rem(a, divisor(b)?) }
        /// Bitwise and.
        IntAnd "int.and" (a: I64, b: I64) -> I64, Pure { a & b }
        /// Bitwise or.
        IntOr "int.or" (a: I64, b: I64) -> I64, Pure { a | b }
        /// Bitwise exclusive or.
        IntXor "int.xor" (a: I64, b: I64) -> I64, Pure { a ^ b }
        /// Shifts left by `n` modulo 64.
        IntShl "int.shl" (a: I64, n: I64) -> I64, Pure { a.wrapping_shl(n as u32) }
        /// Shifts right by `n` modulo 64, keeping the sign.
        IntShr "int.shr" (a: I64, n: I64) -> I64, Pure { a.wrapping_shr(n as u32) }
        /// Counts the set bits.
        IntPopCount "int.popcount" (a: I64) -> I64, Pure { a.count_ones().into() }
        /// Counts leading zero bits.
        IntClz "int.clz" (a: I64) -> I64, Pure { a.leading_zeros().into() }
        /// Counts trailing zero bits.
        IntCtz "int.ctz" (a: I64) -> I64, Pure { a.trailing_zeros().into() }
        /// Equal.
        IntEq "int.eq" (a: I64, b: I64) -> Bool, Pure { a == b }
        /// Not equal.
        IntNe "int.ne" (a: I64, b: I64) -> Bool, Pure { a != b }
        /// Less.
        IntLt "int.lt" (a: I64, b: I64) -> Bool, Pure { a < b }
        /// Less or equal.
        IntLe "int.le" (a: I64, b: I64) -> Bool, Pure { a <= b }
        /// Greater.
        IntGt "int.gt" (a: I64, b: I64) -> Bool, Pure { a > b }
        /// Greater or equal.
        IntGe "int.ge" (a: I64, b: I64) -> Bool, Pure { a >= b }
        /// The nearest float.
        IntToFloat "int.to_float" (a: I64) -> F64, Pure { a as f64 }
        /// Unsigned division. Raises on a zero divisor.
        WordQuot "word.quot" (a: I64, b: I64) -> I64, Raises { (a as u64 / divisor(b)? as u64) as i64 }
        /// Unsigned remainder. Raises on a zero divisor.
        WordRem "word.rem" (a: I64, b: I64) -> I64, Raises { (a as u64 % divisor(b)? as u64) as i64 }
        /// Shifts right by `n` modulo 64, filling with zeros.
        WordShr "word.shr" (a: I64, n: I64) -> I64, Pure { (a as u64).wrapping_shr(n as u32) as i64 }
        /// Unsigned less.
        WordLt "word.lt" (a: I64, b: I64) -> Bool, Pure { (a as u64) < b as u64 }
        /// Unsigned less or equal.
        WordLe "word.le" (a: I64, b: I64) -> Bool, Pure { a as u64 <= b as u64 }
        /// The float nearest to an unsigned number.
        WordToFloat "word.to_float" (a: I64) -> F64, Pure { a as u64 as f64 }
        /// Adds.
        FloatAdd "float.add" (a: F64, b: F64) -> F64, Pure { a + b }
        /// Subtracts.
        FloatSub "float.sub" (a: F64, b: F64) -> F64, Pure { a - b }
        /// Multiplies.
        FloatMul "float.mul" (a: F64, b: F64) -> F64, Pure { a * b }
        /// Divides.
        FloatDiv "float.div" (a: F64, b: F64) -> F64, Pure { a / b }
        /// Flips the sign.
        FloatNeg "float.neg" (a: F64) -> F64, Pure { -a }
        /// Clears the sign.
        FloatAbs "float.abs" (a: F64) -> F64, Pure { a.abs() }
        /// The square root.
        FloatSqrt "float.sqrt" (a: F64) -> F64, Pure { a.sqrt() }
        /// Equal. False for a NaN, as are all comparisons but `float.ne`.
        FloatEq "float.eq" (a: F64, b: F64) -> Bool, Pure { a == b }
        /// Not equal.
        FloatNe "float.ne" (a: F64, b: F64) -> Bool, Pure { a != b }
        /// Less.
        FloatLt "float.lt" (a: F64, b: F64) -> Bool, Pure { a < b }
        /// Less or equal.
        FloatLe "float.le" (a: F64, b: F64) -> Bool, Pure { a <= b }
        /// Greater.
        FloatGt "float.gt" (a: F64, b: F64) -> Bool, Pure { a > b }
        /// Greater or equal.
        FloatGe "float.ge" (a: F64, b: F64) -> Bool, Pure { a >= b }
        /// Truncates toward zero. Gives the least `i64` for a NaN or a result out of range.
        FloatToInt "float.to_int" (a: F64) -> I64, Pure { if a.abs() < -(i64::MIN as f64) { a as i64 } else { i64::MIN } }
        /// Rounds down.
        FloatFloor "float.floor" (a: F64) -> F64, Pure { a.floor() }
        /// Rounds up.
        FloatCeil "float.ceil" (a: F64) -> F64, Pure { a.ceil() }
        /// Rounds to the nearest whole number, ties to even.
        FloatRound "float.round" (a: F64) -> F64, Pure { a.round_ties_even() }
        /// Rounds to single precision.
        FloatNarrow "float.narrow" (a: F64) -> F64, Pure { f64::from(a as f32) }
        /// The IEEE 754 bits.
        FloatToBits "float.to_bits" (a: F64) -> I64, Pure { a.to_bits() as i64 }
        /// The float with these bits.
        FloatFromBits "float.from_bits" (a: I64) -> F64, Pure { f64::from_bits(a as u64) }
        /// The 32 bits of the nearest single-precision float.
        FloatToBits32 "float.to_bits32" (a: F64) -> I64, Pure { (a as f32).to_bits().into() }
        /// The single-precision float with these low 32 bits.
        FloatFromBits32 "float.from_bits32" (a: I64) -> F64, Pure { f32::from_bits(a as u32).into() }
        /// `a` to the power `b`.
        FloatPow "float.pow" (a: F64, b: F64) -> F64, Pure { a.powf(b) }
        /// The exponential.
        FloatExp "float.exp" (a: F64) -> F64, Pure { a.exp() }
        /// The exponential, less one.
        FloatExpM1 "float.expm1" (a: F64) -> F64, Pure { a.exp_m1() }
        /// The natural logarithm.
        FloatLog "float.log" (a: F64) -> F64, Pure { a.ln() }
        /// The natural logarithm of one more than `a`.
        FloatLog1P "float.log1p" (a: F64) -> F64, Pure { a.ln_1p() }
        /// The sine.
        FloatSin "float.sin" (a: F64) -> F64, Pure { a.sin() }
        /// The cosine.
        FloatCos "float.cos" (a: F64) -> F64, Pure { a.cos() }
        /// The tangent.
        FloatTan "float.tan" (a: F64) -> F64, Pure { a.tan() }
        /// The inverse sine.
        FloatAsin "float.asin" (a: F64) -> F64, Pure { a.asin() }
        /// The inverse cosine.
        FloatAcos "float.acos" (a: F64) -> F64, Pure { a.acos() }
        /// The inverse tangent.
        FloatAtan "float.atan" (a: F64) -> F64, Pure { a.atan() }
        /// The hyperbolic sine.
        FloatSinh "float.sinh" (a: F64) -> F64, Pure { a.sinh() }
        /// The hyperbolic cosine.
        FloatCosh "float.cosh" (a: F64) -> F64, Pure { a.cosh() }
        /// The hyperbolic tangent.
        FloatTanh "float.tanh" (a: F64) -> F64, Pure { a.tanh() }
        /// `float.pow` at single precision, on operands that are rounded to it.
        FloatPow32 "float.pow32" (a: F64, b: F64) -> F64, Pure { (a as f32).powf(b as f32).into() }
        /// `float.exp` at single precision.
        FloatExp32 "float.exp32" (a: F64) -> F64, Pure { (a as f32).exp().into() }
        /// `float.expm1` at single precision.
        FloatExpM132 "float.expm132" (a: F64) -> F64, Pure { (a as f32).exp_m1().into() }
        /// `float.log` at single precision.
        FloatLog32 "float.log32" (a: F64) -> F64, Pure { (a as f32).ln().into() }
        /// `float.log1p` at single precision.
        FloatLog1P32 "float.log1p32" (a: F64) -> F64, Pure { (a as f32).ln_1p().into() }
        /// `float.sin` at single precision.
        FloatSin32 "float.sin32" (a: F64) -> F64, Pure { (a as f32).sin().into() }
        /// `float.cos` at single precision.
        FloatCos32 "float.cos32" (a: F64) -> F64, Pure { (a as f32).cos().into() }
        /// `float.tan` at single precision.
        FloatTan32 "float.tan32" (a: F64) -> F64, Pure { (a as f32).tan().into() }
        /// `float.asin` at single precision.
        FloatAsin32 "float.asin32" (a: F64) -> F64, Pure { (a as f32).asin().into() }
        /// `float.acos` at single precision.
        FloatAcos32 "float.acos32" (a: F64) -> F64, Pure { (a as f32).acos().into() }
        /// `float.atan` at single precision.
        FloatAtan32 "float.atan32" (a: F64) -> F64, Pure { (a as f32).atan().into() }
        /// `float.sinh` at single precision.
        FloatSinh32 "float.sinh32" (a: F64) -> F64, Pure { (a as f32).sinh().into() }
        /// `float.cosh` at single precision.
        FloatCosh32 "float.cosh32" (a: F64) -> F64, Pure { (a as f32).cosh().into() }
        /// `float.tanh` at single precision.
        FloatTanh32 "float.tanh32" (a: F64) -> F64, Pure { (a as f32).tanh().into() }
    }
    machine {
        /// The integer with this value.
        IntBox "int.box" (a: I64) -> (Integer), Pure;
        /// The low 64 bits of an integer, in two's complement.
        IntUnbox "int.unbox" (a: Integer) -> (I64), Pure;
        /// The float with this value.
        FloatBox "float.box" (a: F64) -> (Float), Pure;
        /// The value of a float.
        FloatUnbox "float.unbox" (a: Float) -> (F64), Pure;
        /// The inverse hyperbolic sine, as the C library computes it.
        FloatAsinh "float.asinh" (a: F64) -> (F64), Pure;
        /// The inverse hyperbolic cosine, as the C library computes it.
        FloatAcosh "float.acosh" (a: F64) -> (F64), Pure;
        /// The inverse hyperbolic tangent, as the C library computes it.
        FloatAtanh "float.atanh" (a: F64) -> (F64), Pure;
        /// `float.asinh` at single precision.
        FloatAsinh32 "float.asinh32" (a: F64) -> (F64), Pure;
        /// `float.acosh` at single precision.
        FloatAcosh32 "float.acosh32" (a: F64) -> (F64), Pure;
        /// `float.atanh` at single precision.
        FloatAtanh32 "float.atanh32" (a: F64) -> (F64), Pure;
        /// For a finite `a` above zero, the shortest digits `d` and the exponent `e` such that
        /// `0.d` times ten to the `e` lies strictly inside the rounding interval of `a`. The
        /// interval is that of single precision unless `single` is 0.
        FloatDigits "float.digits" (a: F64, single: I64) -> (I64, I64), Costly;
        /// The float nearest to `m` times two to the `e`, ties to even.
        FloatEncode "float.encode" (m: Integer, e: I64) -> (F64), Costly;

        /// Adds.
        IntegerAdd "integer.add" (a: Integer, b: Integer) -> (Integer), Costly;
        /// Subtracts.
        IntegerSub "integer.sub" (a: Integer, b: Integer) -> (Integer), Costly;
        /// Multiplies.
        IntegerMul "integer.mul" (a: Integer, b: Integer) -> (Integer), Costly;
        /// Divides toward zero. Raises on a zero divisor.
        IntegerQuot "integer.quot" (a: Integer, b: Integer) -> (Integer), Raises;
        /// The remainder of `integer.quot`. Raises on a zero divisor.
        IntegerRem "integer.rem" (a: Integer, b: Integer) -> (Integer), Raises;
        /// Divides, rounding down. Raises on a zero divisor.
        IntegerDiv "integer.div" (a: Integer, b: Integer) -> (Integer), Raises;
        /// The remainder of `integer.div`. Raises on a zero divisor.
        IntegerMod "integer.mod" (a: Integer, b: Integer) -> (Integer), Raises;
        /// Both `integer.quot` and `integer.rem`.
        IntegerQuotRem "integer.quot_rem" (a: Integer, b: Integer) -> (Integer, Integer), Raises;
        /// Both `integer.div` and `integer.mod`.
        IntegerDivMod "integer.div_mod" (a: Integer, b: Integer) -> (Integer, Integer), Raises;
        /// The greatest common divisor, which is never negative.
        IntegerGcd "integer.gcd" (a: Integer, b: Integer) -> (Integer), Costly;
        /// Equal.
        IntegerEq "integer.eq" (a: Integer, b: Integer) -> (Bool), Costly;
        /// Not equal.
        IntegerNe "integer.ne" (a: Integer, b: Integer) -> (Bool), Costly;
        /// Less.
        IntegerLt "integer.lt" (a: Integer, b: Integer) -> (Bool), Costly;
        /// Less or equal.
        IntegerLe "integer.le" (a: Integer, b: Integer) -> (Bool), Costly;
        /// Bitwise and, in two's complement.
        IntegerAnd "integer.and" (a: Integer, b: Integer) -> (Integer), Costly;
        /// Bitwise or, in two's complement.
        IntegerOr "integer.or" (a: Integer, b: Integer) -> (Integer), Costly;
        /// Bitwise exclusive or, in two's complement.
        IntegerXor "integer.xor" (a: Integer, b: Integer) -> (Integer), Costly;
        /// Multiplies by two to the `n`. Raises overflow if `n` is negative.
        IntegerShl "integer.shl" (a: Integer, n: I64) -> (Integer), Raises;
        /// Divides by two to the `n`, rounding down. Raises overflow if `n` is negative.
        IntegerShr "integer.shr" (a: Integer, n: I64) -> (Integer), Raises;
        /// Counts the set bits of the absolute value.
        IntegerPopCount "integer.popcount" (a: Integer) -> (I64), Costly;
        /// The number of bits in the absolute value.
        IntegerBitLength "integer.bit_length" (a: Integer) -> (I64), Costly;
        /// Whether bit `n` is set, in two's complement. False if `n` is negative.
        IntegerTestBit "integer.test_bit" (a: Integer, n: I64) -> (Bool), Costly;
        /// The integer with this unsigned value.
        IntegerFromWord "integer.from_word" (a: I64) -> (Integer), Pure;
        /// The nearest float, ties to even.
        IntegerToFloat "integer.to_float" (a: Integer) -> (F64), Costly;
        /// The decimal digits in ASCII, after `-` if negative.
        IntegerShow "integer.show" (a: Integer) -> (Bytes), Costly;

        /// 0 for an integer, 1 float, 2 constructor, 3 function, 4 bytes, 5 array, 6 reference, 7 MVar.
        ValueKind "value.kind" (a: Value) -> (I64), Pure;
        /// Whether both are the same object. Exact for bytes, arrays, references and MVars;
        /// equal values of other kinds may give either answer.
        ValueSame "value.same" (a: Lazy, b: Lazy) -> (Bool), Pure;
        /// The value of a thunk that has been evaluated. Anything else comes back as it is,
        /// and so may that thunk.
        ValuePeek "value.peek" (a: Lazy) -> (Lazy), Pure;
        /// Whether `a` can be used without `eval`.
        ValueIsEvaluated "value.is_evaluated" (a: Lazy) -> (Bool), Pure;
        /// True only if `a` is an evaluated integer that fits an `i64`.
        ValueIsSmall "value.is_small" (a: Lazy) -> (Bool), Pure;
        /// True only if `a` is an evaluated float.
        ValueIsFloat "value.is_float" (a: Lazy) -> (Bool), Pure;
        /// Faults if `a` is a thunk. `--check-facts` leaves one where an `eval` was removed.
        AssertEvaluated "assert.evaluated" (a: Lazy) -> (), Raises;
        /// The tag of a constructor.
        ConTag "con.tag" (a: Value) -> (I64), Pure;
        /// The constructor without fields whose tag is the low 24 bits of `tag`.
        ConFromTag "con.from_tag" (tag: I64) -> (Value), Pure;
        /// A `val` field of a constructor. This row and the next three raise if `i` is out of range.
        ConField "con.field" (a: Value, i: I64) -> (Lazy), Raises;
        /// A copy of a constructor, with `b` as one of its `val` fields.
        ConReplace "con.replace" (a: Value, i: I64, b: Lazy) -> (Value), Raises;
        /// A copy with `b` before the `val` field `i`, or after the last, and the low 13 bits of `tag` as its tag. Raises if it would be too large.
        ConInsert "con.insert" (a: Value, i: I64, b: Lazy, tag: I64) -> (Value), Raises;
        /// A copy without one `val` field, and with the low 13 bits of `tag` as its tag.
        ConRemove "con.remove" (a: Value, i: I64, tag: I64) -> (Value), Raises;
        /// The Unicode general category, numbered from 0 (Lu) to 29 (Cn) in the standard's order.
        CharCategory "char.category" (c: I64) -> (I64), Pure;
        /// The simple upper-case mapping.
        CharUpper "char.upper" (c: I64) -> (I64), Pure;
        /// The simple lower-case mapping.
        CharLower "char.lower" (c: I64) -> (I64), Pure;
        /// The simple title-case mapping.
        CharTitle "char.title" (c: I64) -> (I64), Pure;

        /// A new reference.
        RefNew "ref.new" (a: Lazy) -> (Ref), State;
        /// What a reference holds.
        RefRead "ref.read" (r: Ref) -> (Lazy), State;
        /// Replaces what a reference holds.
        RefWrite "ref.write" (r: Ref, a: Lazy) -> (), State;
        /// A new array with `a` in each of `n` places. Raises if `n` is negative.
        ArrayNew "array.new" (n: I64, a: Lazy) -> (Array), State;
        /// The number of places.
        ArrayLength "array.length" (array: Array) -> (I64), Pure;
        /// An element of an array that no longer changes. Every access raises if out of range.
        ArrayIndex "array.index" (array: Array, i: I64) -> (Lazy), Raises;
        /// An element.
        ArrayRead "array.read" (array: Array, i: I64) -> (Lazy), State;
        /// Replaces an element.
        ArrayWrite "array.write" (array: Array, i: I64, a: Lazy) -> (), State;
        /// Copies `n` elements. The ranges may overlap.
        ArrayCopy "array.copy" (from: Array, i: I64, to: Array, j: I64, n: I64) -> (), State;
        /// `n` new zero bytes. Raises if `n` is negative.
        BytesNew "bytes.new" (n: I64) -> (Bytes), State;
        /// The number of bytes.
        BytesLength "bytes.length" (bytes: Bytes) -> (I64), Pure;
        /// The unsigned byte at an offset, of bytes that no longer change.
        BytesIndex8 "bytes.index8" (bytes: Bytes, offset: I64) -> (I64), Raises;
        /// As `bytes.index8`, for 16 bits, little-endian. The offset counts bytes.
        BytesIndex16 "bytes.index16" (bytes: Bytes, offset: I64) -> (I64), Raises;
        /// As `bytes.index16`, for 32 bits.
        BytesIndex32 "bytes.index32" (bytes: Bytes, offset: I64) -> (I64), Raises;
        /// As `bytes.index16`, for 64 bits.
        BytesIndex64 "bytes.index64" (bytes: Bytes, offset: I64) -> (I64), Raises;
        /// The unsigned byte at an offset.
        BytesRead8 "bytes.read8" (bytes: Bytes, offset: I64) -> (I64), State;
        /// As `bytes.read8`, for 16 bits, little-endian. The offset counts bytes.
        BytesRead16 "bytes.read16" (bytes: Bytes, offset: I64) -> (I64), State;
        /// As `bytes.read16`, for 32 bits.
        BytesRead32 "bytes.read32" (bytes: Bytes, offset: I64) -> (I64), State;
        /// As `bytes.read16`, for 64 bits.
        BytesRead64 "bytes.read64" (bytes: Bytes, offset: I64) -> (I64), State;
        /// Stores the low 8 bits of `a`. Every write raises on the bytes of a global.
        BytesWrite8 "bytes.write8" (bytes: Bytes, offset: I64, a: I64) -> (), State;
        /// Stores the low 16 bits of `a`.
        BytesWrite16 "bytes.write16" (bytes: Bytes, offset: I64, a: I64) -> (), State;
        /// Stores the low 32 bits of `a`.
        BytesWrite32 "bytes.write32" (bytes: Bytes, offset: I64, a: I64) -> (), State;
        /// Stores all 64 bits of `a`.
        BytesWrite64 "bytes.write64" (bytes: Bytes, offset: I64, a: I64) -> (), State;
        /// Copies `n` bytes. The ranges may overlap.
        BytesCopy "bytes.copy" (from: Bytes, i: I64, to: Bytes, j: I64, n: I64) -> (), State;
        /// Stores the low 8 bits of `a` in `n` places.
        BytesFill "bytes.fill" (bytes: Bytes, offset: I64, n: I64, a: I64) -> (), State;
        /// -1, 0 or 1 as `n` bytes of `a` sort before, with or after those of `b`, which no longer change.
        BytesCompare "bytes.compare" (a: Bytes, i: I64, b: Bytes, j: I64, n: I64) -> (I64), Raises;
        /// The offset of the first `byte` among `n` that no longer change, or -1.
        BytesFind "bytes.find" (bytes: Bytes, offset: I64, n: I64, byte: I64) -> (I64), Raises;
        /// The offset of the first place among `n` bytes of `a` that holds `m` bytes of `b`, or -1. Neither changes any more.
        BytesSearch "bytes.search" (a: Bytes, i: I64, n: I64, b: Bytes, j: I64, m: I64) -> (I64), Raises;

        /// Evaluates `action` and calls it with one ignored argument. If that raises `e`, evaluates
        /// `handler` and calls it with `e` and one ignored argument. The handler starts with
        /// the mask that held at the `catch`, or 1 if that was 0; restoring it is its job.
        Catch "catch" (action: Lazy, handler: Lazy) -> (Lazy), Io;
        /// The thread's mask: 0 takes exceptions from other threads at any time, 1 only while
        /// it waits, 2 never.
        MaskGet "mask.get" () -> (I64), State;
        /// Sets the thread's mask.
        MaskSet "mask.set" (mask: I64) -> (), Io;
        /// Starts a thread that runs `action` under this thread's mask, and yields its number.
        ThreadFork "thread.fork" (action: Lazy) -> (I64), Io;
        /// This thread's number.
        ThreadSelf "thread.self" () -> (I64), State;
        /// Lets other threads run.
        ThreadYield "thread.yield" () -> (), Io;
        /// Waits for at least this long.
        ThreadDelay "thread.delay" (microseconds: I64) -> (), Io;
        /// Raises `e` in a thread, and waits until that has happened or the thread has ended.
        ThreadThrow "thread.throw" (thread: I64, e: Lazy) -> (), Io;
        /// A new, empty MVar.
        MVarNew "mvar.new" () -> (MVar), State;
        /// Waits until the MVar is full, and empties it. Waiting threads are served in order.
        MVarTake "mvar.take" (m: MVar) -> (Lazy), Io;
        /// Waits until the MVar is full, and yields what it holds.
        MVarRead "mvar.read" (m: MVar) -> (Lazy), Io;
        /// Waits until the MVar is empty, and fills it.
        MVarPut "mvar.put" (m: MVar, a: Lazy) -> (), Io;
        /// `mvar.take` if it need not wait, with whether it did.
        MVarTryTake "mvar.try_take" (m: MVar) -> (Bool, Lazy), Io;
        /// `mvar.read` if it need not wait, with whether it did.
        MVarTryRead "mvar.try_read" (m: MVar) -> (Bool, Lazy), Io;
        /// `mvar.put` if it need not wait. Yields whether it did.
        MVarTryPut "mvar.try_put" (m: MVar, a: Lazy) -> (Bool), Io;

        /// Opens a file to read (mode 0), write (1), append (2) or both read and write (3), and
        /// yields its number. Files 0, 1 and 2 are the standard streams. Every `io` and `fs` row
        /// yields a negated `errno` on failure.
        IoOpen "io.open" (path: Bytes, mode: I64) -> (I64), Io;
        /// Flushes and closes a file. Its number is not used again.
        IoClose "io.close" (file: I64) -> (I64), Io;
        /// Writes a character as UTF-8, or its low byte in binary mode.
        IoPutChar "io.put_char" (file: I64, c: I64) -> (I64), Io;
        /// Writes `n` bytes.
        IoWrite "io.write" (file: I64, bytes: Bytes, offset: I64, n: I64) -> (I64), Io;
        /// Writes out what is buffered. The machine also does so on every exit.
        IoFlush "io.flush" (file: I64) -> (I64), Io;
        /// Reads a character, which stays unread if `peek` is not 0. Yields 0x110000 at the end
        /// of the file, and fails with `EILSEQ` on invalid UTF-8.
        IoGetChar "io.get_char" (file: I64, peek: I64) -> (I64), Io;
        /// Reads whole characters as valid UTF-8, and yields their length in bytes, which is 0 only
        /// at the end of the file. Reads through the next newline if `line` is not 0, and otherwise
        /// what is at hand. In binary mode each byte of the file is one character.
        IoReadText "io.read_text" (file: I64, line: I64) -> (I64, Bytes), Io;
        /// Reads up to `n` bytes that are at hand, and yields their count, which is 0 only at the
        /// end of the file. Stops after a newline if `line` is not 0.
        IoRead "io.read" (file: I64, n: I64, line: I64) -> (I64, Bytes), Io;
        /// Moves to an offset from the start (`from` 0), the current place (1) or the end (2),
        /// and yields the new place.
        IoSeek "io.seek" (file: I64, offset: I64, from: I64) -> (I64), Io;
        /// Reads a setting: 0 buffering (0 none, 1 line, 2 block), 1 binary mode, 2 echo, 3 size
        /// in bytes, 4 is a terminal, 5 has input at hand, 6 can seek.
        IoGet "io.get" (file: I64, setting: I64) -> (I64), Io;
        /// Changes one of the settings 0 to 3. Setting 7 has the signal `value` written to the file as a
        /// byte, and 8 ends that; both need access to processes.
        IoSet "io.set" (file: I64, setting: I64, value: I64) -> (I64), Io;
        /// Describes an `errno` in the C library's words.
        IoErrorText "io.error_text" (errno: I64) -> (Bytes), Costly;
        /// Changes the file system: 0 removes a file, 1 makes a directory, 2 removes one, 3 renames
        /// `path` to `other`, 4 enters a directory, 5 makes an empty file that must be new,
        /// 6 gives `other` the permissions of `path`.
        FsChange "fs.change" (action: I64, path: Bytes, other: Bytes) -> (I64), Io;
        /// Asks about a path: 0 its type (0 file, 1 directory, 2 other), 1 its size, 2 whether it is
        /// a symbolic link, 3 our access to it (4 read + 2 write + 1 execute), 4 when it changed, in
        /// nanoseconds since 1970.
        FsStat "fs.stat" (question: I64, path: Bytes) -> (I64), Io;
        /// Reads names: 0 the entries of a directory, each ended by a zero byte; 1 the canonical path;
        /// 2 that of the program's own file, whatever `path` is.
        FsNames "fs.names" (question: I64, path: Bytes) -> (I64, Bytes), Io;
        /// The program's name and then its arguments, each ended by a zero byte.
        SysArgs "sys.args" () -> (Bytes), Io;
        /// The environment as `NAME=VALUE` entries, each ended by a zero byte.
        SysEnv "sys.env" () -> (Bytes), Io;
        /// Sets a variable of this program's environment, or removes it if `value` is empty.
        SysSetEnv "sys.set_env" (name: Bytes, value: Bytes) -> (), Io;
        /// Nanoseconds of processor time (clock 0), of steady time (1), or since 1970 (2).
        SysClock "sys.clock" (clock: I64) -> (I64), Io;
        /// Collects all garbage now.
        SysCollect "sys.collect" () -> (), Io;
        /// Flushes every file, and ends the program with this status.
        SysExit "sys.exit" (status: I64) -> (), Io;
        /// For a handler that passes its exception on: the next `raise` adds to the stack trace that it has so far, and `sys.exit` shows that trace.
        SysKeepTrace "sys.keep_trace" () -> (), Io;

        /// Compiles a code value, and yields what it stands for, which must equal `meaning`. Yields `meaning` if it cannot.
        CodeCompile "code.compile" (code: Lazy, meaning: Lazy) -> (Lazy), Io;
        /// The Fleet text of a code value after optimisation, or nothing if it cannot be compiled.
        CodeShow "code.show" (code: Lazy) -> (Bytes), Io;

        /// The one reference that stands for a thread, and at first holds its number. A thread that
        /// has one is no longer kept by its number: if it waits, and nothing can reach either this or
        /// what it waits for, a collection interrupts it.
        ThreadHandle "thread.handle" (thread: I64) -> (Ref), Io;
        /// As `io.open`, with mode 4 to read and write a file that must be new. A new file gets the
        /// `permissions` that the umask leaves. A regular file that is opened so has one writer or any
        /// number of readers, and otherwise this fails with `EBUSY`. The collector closes the file
        /// once nothing can reach `owner`.
        IoAcquire "io.acquire" (path: Bytes, mode: I64, permissions: I64, owner: Ref) -> (I64), Io;
        /// Has a file convert characters with the encoding of this name, until setting 1 is next changed. The
        /// name is one of the C library's or `UTF-8BOM`, and may end in `//IGNORE`, `//TRANSLIT` or
        /// `//ROUNDTRIP`. With a negative `file` this only checks the name.
        IoSetEncoding "io.set_encoding" (file: I64, name: Bytes) -> (I64), Io;
        /// As `io.read_text`, but a lone surrogate, which stands for a stray byte, has its three bytes.
        IoReadChars "io.read_chars" (file: I64, line: I64) -> (I64, Bytes), Io;
        /// Opens a copy of a file's descriptor, and yields its number. That is `target`, whose file is
        /// dropped without a flush, unless `target` is negative. It is then new, with an `owner` as for `io.acquire`.
        IoDuplicate "io.duplicate" (file: I64, target: I64, owner: Ref) -> (I64), Io;

        /// A new transactional variable: an array whose first element is its committed value.
        StmNew "stm.new" (a: Lazy) -> (Array), Io;
        /// Runs `action` as `catch` does, as a transaction that it must end with `stm.commit`. An
        /// exception undoes its writes. If it raises 7, or another thread changes a variable that it
        /// has used, it runs again: in the first case once such a variable has changed.
        StmAtomically "stm.atomically" (action: Lazy) -> (Lazy), Io;
        /// As `catch`, for a part of a transaction, which `action` must end with `stm.commit`. The
        /// handler starts with the part's writes undone and the mask as it was. It sees no exception
        /// from another thread. This row and the next three fault outside a transaction.
        StmAttempt "stm.attempt" (action: Lazy, handler: Lazy) -> (Lazy), Io;
        /// Ends the innermost part or transaction, keeps its writes, and yields `result`.
        StmCommit "stm.commit" (result: Lazy) -> (Lazy), Io;
        /// The value of a variable in this transaction.
        StmRead "stm.read" (variable: Array) -> (Lazy), Io;
        /// Gives a variable a value in this transaction.
        StmWrite "stm.write" (variable: Array, a: Lazy) -> (), Io;

        /// The number of a new weak pointer, which keeps `value` and `finaliser` while something else
        /// keeps `key`. A collection then ends it, and runs the finaliser in a new thread if `runs` is not 0.
        WeakNew "weak.new" (key: Lazy, value: Lazy, finaliser: Lazy, runs: I64) -> (I64), Io;
        /// Whether a weak pointer has yet to end, and if so its value.
        WeakRead "weak.read" (weak: I64) -> (Bool, Lazy), Io;
        /// Ends a weak pointer. Yields whether a finaliser is now the caller's to run, and if so that.
        WeakEnd "weak.end" (weak: I64) -> (Bool, Lazy), Io;
        /// For an object, a number that no other has had, and 0. It stays the same as long as the
        /// object lives, unless that is a thunk which is then evaluated. For any other value, 0 and its bits.
        WeakName "weak.name" (a: Lazy) -> (I64, I64), Io;
        /// Does nothing. As with any effect of its class, no evaluation that follows it moves before it.
        SysBarrier "sys.barrier" () -> (), Io;
        /// A new memo cell: a reference that holds the constructor `#0`, and that the collector may
        /// set back to that at any time.
        MemoNew "memo.new" () -> (Ref), State;
        /// What a memo cell holds.
        MemoRead "memo.read" (cell: Ref) -> (Lazy), State;
        /// Fills a memo cell. All that is written to one cell must be the result of the same pure
        /// work, so code that uses memo cells still counts as pure.
        MemoWrite "memo.write" (cell: Ref, a: Lazy) -> (), State;

        /// As `bytes.find`, for the last such byte.
        BytesFindLast "bytes.find_last" (bytes: Bytes, offset: I64, n: I64, byte: I64) -> (I64), Raises;
        /// How often `byte` occurs among `n` that no longer change.
        BytesCount "bytes.count" (bytes: Bytes, offset: I64, n: I64, byte: I64) -> (I64), Raises;
        /// The offset at which the valid UTF-8 ends, at the front of `n` bytes that no longer change.
        BytesValidUtf8 "bytes.valid_utf8" (bytes: Bytes, offset: I64, n: I64) -> (I64), Raises;
        /// New bytes that hold `n` bytes of `a` and then `m` of `b`.
        BytesJoin "bytes.join" (a: Bytes, i: I64, n: I64, b: Bytes, j: I64, m: I64) -> (Bytes), State;
        /// New bytes that hold the UTF-8 of `n` characters, each of which is one of these bytes.
        BytesFromLatin1 "bytes.from_latin1" (bytes: Bytes, offset: I64, n: I64) -> (Bytes), State;
        /// As `bytes.new`, with the low 8 bits of `a` in each place.
        BytesReplicate "bytes.replicate" (n: I64, a: I64) -> (Bytes), State;
        /// As `io.read` without `line`, into bytes that exist. Raises as `bytes.fill` does, before it reads.
        IoReadInto "io.read_into" (file: I64, bytes: Bytes, offset: I64, n: I64) -> (I64), Io;

        /// What the file system keeps about a path, through links (`question` 0) or not (1), as 16
        /// numbers of 64 bits: device, inode, mode, links, user, group, special device and size; the
        /// seconds and nanoseconds of the last access, modification and change; block size and blocks.
        /// Question 2 yields the text of a symbolic link.
        FsDescribe "fs.describe" (question: I64, path: Bytes) -> (I64, Bytes), Io;
        /// Changes `path`: 0 sets its mode to `a`, 1 makes it a directory of that mode, 2 and 3 set the
        /// time of its last access or modification to `a` seconds and `b` nanoseconds, or to now if `b`
        /// is negative, 4 sets its size, 5 and 6 make it a hard or a symbolic link to `other`, 7 sets its
        /// user and group unless they are negative, 8 makes it a named pipe, and 9 sets the mask of new
        /// files' modes to `a` and yields the old one. The last four, and
        /// modes above 0o777, need access to all files.
        FsAlter "fs.alter" (action: I64, path: Bytes, other: Bytes, a: I64, b: I64) -> (I64), Io;
        /// The local time zone at so many seconds since 1970: twice its offset east in seconds, plus 1
        /// in summer time, and its name. It needs access to the clock.
        SysTimeZone "sys.time_zone" (seconds: I64) -> (I64, Bytes), Io;
        /// Makes a pipe, and yields the number of the end to read. The end to write has the next number.
        /// The owners are as for `io.acquire`. Every `process` row needs access to processes, and
        /// yields a negated `errno` on failure.
        ProcessPipe "process.pipe" (reader: Ref, writer: Ref) -> (I64), Io;
        /// Starts a program, and yields its process id. `command` holds its folder, which may be empty,
        /// its file, its name and its arguments, each ended by a zero byte. `environment` is as from
        /// `sys.env`. A negative file stands for `/dev/null`. Flag 1 starts a process group, and 2 a session.
        ProcessSpawn "process.spawn" (command: Bytes, environment: Bytes, input: I64, output: I64, errors: I64, flags: I64) -> (I64), Io;
        /// The exit status of a program that `process.spawn` started, or 256 plus the signal that
        /// ended it, or 512 if it still runs. An end is reported once.
        ProcessStatus "process.status" (id: I64) -> (I64), Io;
        /// Sends a signal, as `kill` does.
        ProcessSignal "process.signal" (id: I64, signal: I64) -> (I64), Io;
        /// The id of this process (0), its parent (1), its real and effective user (2, 3) or group (4, 5).
        ProcessIdentity "process.identity" (question: I64) -> (I64), Io;
        /// The cube root, as the C library computes it.
        FloatCbrt "float.cbrt" (a: F64) -> (F64), Pure;
        /// Two to the power `a`, as the C library computes it.
        FloatExp2 "float.exp2" (a: F64) -> (F64), Pure;
        /// The logarithm to base 2, as the C library computes it.
        FloatLog2 "float.log2" (a: F64) -> (F64), Pure;
        /// The logarithm to base 10, as the C library computes it.
        FloatLog10 "float.log10" (a: F64) -> (F64), Pure;
        /// The error function, as the C library computes it.
        FloatErf "float.erf" (a: F64) -> (F64), Pure;
        /// One less the error function, as the C library computes it.
        FloatErfc "float.erfc" (a: F64) -> (F64), Pure;
        /// The logarithm of the absolute value of the gamma function, as the C library computes it.
        FloatLGamma "float.lgamma" (a: F64) -> (F64), Pure;
        /// The gamma function, as the C library computes it.
        FloatTGamma "float.tgamma" (a: F64) -> (F64), Pure;
        /// The angle of the point whose coordinates are `b` and `a`, as the C library computes it.
        FloatAtan2 "float.atan2" (a: F64, b: F64) -> (F64), Pure;
        /// The distance of a point from the origin, as the C library computes it.
        FloatHypot "float.hypot" (a: F64, b: F64) -> (F64), Pure;
        /// The exact remainder of `a` over `b`, with the sign of `a`, as the C library computes it.
        FloatFmod "float.fmod" (a: F64, b: F64) -> (F64), Pure;
        /// Cuts bytes down to their first `n`, in place. They keep their memory. Code that had them
        /// before may go on seeing the old length: it sees the new one once a `noinline` call has
        /// returned them. Raises as `bytes.fill` does.
        BytesShrink "bytes.shrink" (bytes: Bytes, n: I64) -> (), State;
        /// What a thread is doing: 0 it can run, 1 it has ended, or it waits for 2 an MVar, 3 a thunk,
        /// 4 a thread to take its exception, 5 a transactional variable, 6 the host, 7 a time or a file.
        ThreadStatus "thread.status" (thread: I64) -> (I64), Io;
        /// The numbers of the threads that have not ended, in order, each in 64 bits.
        ThreadList "thread.list" () -> (Bytes), Io;
        /// A count of the collector's: 0 bytes allocated, 1 bytes copied, 2 the most bytes found live,
        /// 3 the bytes that it now keeps, 4 minor and 5 major collections.
        SysCount "sys.count" (count: I64) -> (I64), Io;
        /// As `sys.set_env`, but an empty value is a value.
        SysPutEnv "sys.put_env" (name: Bytes, value: Bytes) -> (), Io;
        /// Converts characters of 32 bits each to the encoding of this name, which is as for
        /// `io.set_encoding`. Yields the length and the bytes.
        IoEncode "io.encode" (name: Bytes, codes: Bytes) -> (I64, Bytes), Io;
        /// The inverse of `io.encode`.
        IoDecode "io.decode" (name: Bytes, bytes: Bytes) -> (I64, Bytes), Io;

        /// The number 0, which no pass can see through. Pure code that takes it stays after the effects
        /// before this. It is dropped if it is not used.
        StateToken "state.token" () -> (I64), State;
        /// Does nothing, but the pure code that yields `token` stays before the effects after this.
        StateUse "state.use" (token: I64) -> (), State;
        /// Keeps a value alive up to this point.
        ValueTouch "value.touch" (a: Lazy) -> (), State;
        /// As `bytes.read8`, for a byte that is changed only by `bytes.fill`. A loop that makes no call
        /// may read it once, and so not see what another thread does.
        BytesReadFlag "bytes.read_flag" (bytes: Bytes, offset: I64) -> (I64), State;
    }
}
