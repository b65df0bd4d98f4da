//! Lowers literals. One whose type is primitive becomes a constant, with no conversion.

use crate::Lowerer;
use crate::form::Form;
use dashu_int::ops::Gcd;
use lazyvm_core::{Evidence, EvidenceId, InstanceRef};
use lazyvm_fleet::{Atom, Con, Def};
use lazyvm_syntax::ast::{Fraction, Literal};
use lazyvm_syntax::{GlobalName, IBig, known};

/// The negation of a constant, if `instance` is the `Num` of a primitive type.
pub(crate) fn negate(instance: &InstanceRef, operand: Atom) -> Option<Atom> {
    match (instance.head?, operand) {
        (known::INT | known::WORD, Atom::BoxedInt(n)) => Some(Atom::BoxedInt(n.wrapping_neg())),
        (known::INTEGER, Atom::BoxedInt(n)) => n.checked_neg().map(Atom::BoxedInt),
        (known::DOUBLE | known::FLOAT, Atom::BoxedFloat(bits)) => {
            Some(float(-f64::from_bits(bits)))
        }
        _ => None,
    }
}

/// The low 64 bits of `n`, in two's complement.
pub(crate) fn wrap(n: &IBig) -> i64 {
    u64::try_from(n & IBig::from(u64::MAX)).expect("the mask leaves 64 bits") as i64
}

fn float(value: f64) -> Atom {
    Atom::BoxedFloat(value.to_bits())
}

/// The `Float` or `Double` nearest to `mantissa * 10^exponent`.
fn nearest(head: GlobalName, mantissa: &IBig, exponent: i32) -> Atom {
    let text = format!("{mantissa}e{exponent}");
    let value = if head == known::FLOAT {
        text.parse::<f32>().map(f64::from)
    } else {
        text.parse()
    };
    float(value.expect("the text is a decimal number"))
}

impl Lowerer<'_> {
    /// A literal of fixed type.
    pub(crate) fn literal(&mut self, literal: &Literal) -> Form<'static> {
        Form::Atom(match literal {
            Literal::Integer(n) => self.integer(n),
            Literal::Fraction(fraction) => return self.rational(fraction, false),
            Literal::String(text) => return self.string(text),
            Literal::Char(c) | Literal::CharHash(c) => Atom::BoxedInt((*c).into()),
            Literal::IntHash(n) => Atom::BoxedInt(*n),
            Literal::WordHash(n) => Atom::BoxedInt(*n as i64),
            Literal::FloatHash(x) => float((*x).into()),
            Literal::DoubleHash(x) => float(*x),
            // As in GHC, a zero byte ends the text.
            Literal::AddrHash(bytes) => self.bytes(&[bytes, &[0][..]].concat()),
        })
    }

    /// A literal at the type whose `Num`, `Fractional` or `IsString` dictionary is `class`.
    pub(crate) fn overloaded(
        &mut self,
        literal: &Literal,
        negated: bool,
        class: EvidenceId,
    ) -> Form<'static> {
        let (convert, operand) = match (literal, self.primitive_head(class)) {
            (Literal::Integer(_), _) if negated => {
                (known::NEGATE, self.overloaded(literal, false, class))
            }
            (Literal::Integer(n), Some(known::INT | known::WORD)) => {
                return Form::Atom(Atom::BoxedInt(wrap(n)));
            }
            (Literal::Integer(n), Some(head @ (known::DOUBLE | known::FLOAT))) => {
                return Form::Atom(nearest(head, n, 0));
            }
            (Literal::Fraction(fraction), Some(head @ (known::DOUBLE | known::FLOAT))) => {
                return Form::Atom(nearest(head, &signed(fraction, negated), fraction.exponent));
            }
            (Literal::Integer(_), Some(known::INTEGER))
            | (Literal::String(_), Some(known::LIST)) => return self.literal(literal),
            (Literal::Integer(_), _) => (known::FROM_INTEGER, self.literal(literal)),
            (Literal::String(_), _) => (known::FROM_STRING, self.literal(literal)),
            (Literal::Fraction(fraction), _) => {
                (known::FROM_RATIONAL, self.rational(fraction, negated))
            }
            _ => return self.literal(literal),
        };
        self.method_form(
            self.site.span,
            convert,
            vec![Form::Dictionary(class), operand],
        )
    }

    /// The type constructor that `class` is an instance for, if the library declares that instance.
    pub(crate) fn primitive_head(&self, class: EvidenceId) -> Option<GlobalName> {
        let (_, Evidence::Instance(instance, _)) = self.tables.evidence(class) else {
            return None;
        };
        instance
            .head
            .filter(|_| instance.name.module.as_str().starts_with("Lazyvm."))
    }

    pub(crate) fn string(&mut self, utf8: &[u8]) -> Form<'static> {
        if utf8.is_empty() {
            return Form::Atom(Atom::Con(self.nil_layout().con));
        }
        let bytes = self.bytes(utf8);
        self.call_form(known::UNPACK_STRING, vec![Form::Atom(bytes)])
    }

    fn integer(&mut self, n: &IBig) -> Atom {
        match i64::try_from(n) {
            Ok(small) => Atom::BoxedInt(small),
            Err(_) => Atom::Global(self.private_global(Def::Integer(n.clone()))),
        }
    }

    fn rational(&mut self, fraction: &Fraction, negated: bool) -> Form<'static> {
        // The lexer bounds the exponent.
        let exponent = fraction.exponent.unsigned_abs();
        let (mantissa, power) = (
            signed(fraction, negated),
            IBig::from(10).pow(exponent as usize),
        );
        let parts = if fraction.exponent >= 0 {
            [mantissa * power, IBig::ONE]
        } else {
            let common = IBig::from((&mantissa).gcd(&power));
            [mantissa / &common, power / &common]
        };
        let con = Con {
            name: self.program.names.intern(known::RATIO_CON.name.as_str()),
            ..Con::boxed(0, 2)
        };
        let fields = parts.iter().map(|part| self.integer(part)).collect();
        Form::Atom(self.static_data(con, fields))
    }
}

fn signed(fraction: &Fraction, negated: bool) -> IBig {
    if negated {
        -&fraction.mantissa
    } else {
        fraction.mantissa.clone()
    }
}
