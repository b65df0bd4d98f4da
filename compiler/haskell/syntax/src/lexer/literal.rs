//! Lexes numbers, characters and strings.

use super::{Lex, Lexer, LiteralId, Tok};
use crate::ast::{Fraction, Literal};
use crate::{Diagnostic, Extension, IBig, Span};
use lazyvm_decode::STRAY_BYTE;

/// The largest exponent of a fractional literal, whose exact value a program may ask for.
const MAX_EXPONENT: u32 = 100_000;

/// The most digits in one number. Converting them takes more than linear time.
const MAX_DIGITS: usize = 100_000;

/// The names of the control characters, in order of their codes.
const CONTROL_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR",
    "SO", "SI", "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC",
    "FS", "GS", "RS", "US", "SP",
];

impl Lexer<'_> {
    fn literal(&mut self, literal: Literal) -> Tok {
        self.literals.push(literal);
        Tok::Literal(LiteralId(self.literals.len() as u32 - 1))
    }

    fn eat_magic_hash(&mut self) -> bool {
        self.extensions.has(Extension::MagicHash) && self.eat('#')
    }

    /// Fails for the first use only: one pragma mends them all.
    fn require(&mut self, extension: Extension, what: &str, start: usize) -> Lex<()> {
        if self.extensions.has(extension) {
            return Ok(());
        }
        self.extensions.enable(extension);
        Err(Box::new(Diagnostic::needs_extension(
            Span::new(start, self.offset),
            what,
            extension,
        )))
    }

    /// Whether the `-` here is the sign of a literal, as in `-1#`.
    pub(super) fn at_negative_literal(&self) -> bool {
        let digits = &self.rest()[1..];
        if !digits.starts_with(|c: char| c.is_ascii_digit()) || self.follows_operand(self.offset) {
            return false;
        }
        self.extensions.has(Extension::NegativeLiterals)
            || self.extensions.has(Extension::MagicHash)
                && digits
                    .trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '.' || c == '_')
                    .starts_with('#')
    }

    pub(super) fn number(&mut self) -> Lex<Tok> {
        let start = self.offset;
        let sign = if self.eat('-') { -1 } else { 1 };
        let radix = self.radix_prefix();
        let mut digits = self.digits(radix);
        let has_fractions =
            radix == 10 || radix == 16 && self.extensions.has(Extension::HexFloatLiterals);
        let whole_digits = digits.len();
        if has_fractions
            && self
                .rest()
                .strip_prefix('.')
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_digit(radix)))
        {
            self.offset += 1;
            digits += &self.digits(radix);
        }
        if digits.len() > MAX_DIGITS {
            return Err(self.error(
                start,
                format!("this number is longer than the limit of {MAX_DIGITS} digits"),
            ));
        }
        let places = (digits.len() - whole_digits) as i32;
        let exponent = if has_fractions {
            self.exponent(radix, start)?
        } else {
            None
        };
        if radix == 2 {
            self.require(Extension::BinaryLiterals, "a binary literal", start)?;
        }
        if self.text[start..self.offset].contains('_') {
            self.require(
                Extension::NumericUnderscores,
                "an underscore in a number",
                start,
            )?;
        }

        let value = IBig::from_str_radix(&digits, radix).expect("these are digits") * sign;
        let hashes = (0..2).take_while(|_| self.eat_magic_hash()).count();
        if places == 0 && exponent.is_none() {
            let low_bits =
                || u64::try_from(&value & IBig::from(u64::MAX)).expect("the mask leaves 64 bits");
            return Ok(self.literal(match hashes {
                0 => Literal::Integer(value),
                1 => Literal::IntHash(low_bits() as i64),
                _ => Literal::WordHash(low_bits()),
            }));
        }
        let exponent = exponent.unwrap_or(0);
        let fraction = if radix == 10 {
            Fraction {
                mantissa: value,
                exponent: exponent - places,
            }
        } else {
            binary_fraction(value, exponent - 4 * places)
        };
        Ok(self.literal(match hashes {
            0 if self.extensions.has(Extension::NumDecimals)
                && let (whole, divisor) = fraction.to_ratio()
                && divisor == IBig::ONE =>
            {
                Literal::Integer(whole)
            }
            0 => Literal::Fraction(Box::new(fraction)),
            1 => Literal::FloatHash(fraction.to_f32()),
            _ => Literal::DoubleHash(fraction.to_f64()),
        }))
    }

    /// Takes `0x`, `0o` or `0b` if a digit follows it.
    fn radix_prefix(&mut self) -> u32 {
        let radix = match self.rest().as_bytes() {
            [b'0', b'x' | b'X', ..] => 16,
            [b'0', b'o' | b'O', ..] => 8,
            [b'0', b'b' | b'B', ..] => 2,
            _ => return 10,
        };
        if !self.rest()[2..]
            .trim_start_matches('_')
            .starts_with(|c: char| c.is_digit(radix))
        {
            return 10;
        }
        self.offset += 2;
        radix
    }

    /// Takes digits, and the underscores before each. Returns the digits.
    fn digits(&mut self, radix: u32) -> String {
        let start = self.offset;
        let digits = self
            .take_while(|c| c.is_digit(radix) || c == '_')
            .trim_end_matches('_');
        self.offset = start + digits.len();
        digits.replace('_', "")
    }

    fn exponent(&mut self, radix: u32, start: usize) -> Lex<Option<i32>> {
        let letters = if radix == 10 { ['e', 'E'] } else { ['p', 'P'] };
        let Some(signed) = self.rest().trim_start_matches('_').strip_prefix(letters) else {
            return Ok(None);
        };
        let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
        if !unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(None);
        }
        self.offset = self.text.len() - unsigned.len();
        match self.digits(10).parse::<u32>() {
            Ok(size @ 0..=MAX_EXPONENT) => Ok(Some(if signed.starts_with('-') {
                -(size as i32)
            } else {
                size as i32
            })),
            _ => Err(self.error(
                start,
                format!("this exponent is larger than the limit of {MAX_EXPONENT}"),
            )),
        }
    }

    pub(super) fn character(&mut self) -> Lex<Tok> {
        let start = self.offset;
        self.offset += 1;
        let mut ahead = self.rest().chars();
        let code = match (ahead.next(), ahead.next()) {
            (Some('\\'), _) => self.escape()?,
            (Some(c), Some('\'')) if c != '\'' => {
                self.plain_character(c, " in a character literal")?
            }
            _ => return Ok(Tok::Tick),
        };
        if !self.eat('\'') {
            return Err(self.error(start, "this character literal has no closing `'`"));
        }
        let literal = if self.eat_magic_hash() {
            Literal::CharHash(code)
        } else {
            Literal::Char(code)
        };
        Ok(self.literal(literal))
    }

    pub(super) fn string(&mut self) -> Lex<Tok> {
        let start = self.offset;
        self.offset += 1;
        let mut codes = Vec::new();
        while !self.eat('"') {
            match self.peek() {
                None | Some('\n') => {
                    return Err(self.error(
                        start,
                        "unterminated string literal: its line has no closing `\"`",
                    ));
                }
                Some('\\') if self.skip_gap()? => {}
                Some('\\') => codes.push(self.escape()?),
                Some(c) => codes.push(self.plain_character(c, " in a string literal")?),
            }
        }
        let literal = if self.eat_magic_hash() {
            let bytes = codes
                .iter()
                .map(|&code| u8::try_from(code))
                .collect::<Result<_, _>>();
            Literal::AddrHash(bytes.map_err(|_| {
                self.error(
                    start,
                    "a primitive string can hold only characters up to `\\xFF`",
                )
            })?)
        } else {
            Literal::String(encode_string(&codes))
        };
        Ok(self.literal(literal))
    }

    fn plain_character(&mut self, c: char, place: &str) -> Lex<u32> {
        if c.is_control() || c == STRAY_BYTE {
            return Err(self.bad_character(c, place));
        }
        self.offset += c.len_utf8();
        Ok(c.into())
    }

    /// At a backslash, skips `\&` or a gap of white space, if it starts one.
    fn skip_gap(&mut self) -> Lex<bool> {
        let start = self.offset;
        if !self.rest()[1..].starts_with(|c: char| c == '&' || c.is_whitespace()) {
            return Ok(false);
        }
        self.offset += 1;
        if !self.eat('&') {
            self.take_while(char::is_whitespace);
            if !self.eat('\\') {
                return Err(self.error(start, "this gap in a string has no closing `\\`"));
            }
        }
        Ok(true)
    }

    /// At a backslash, takes an escape and returns its code point.
    fn escape(&mut self) -> Lex<u32> {
        let start = self.offset;
        self.offset += 1;
        let rest = self.rest();
        let (code, length) = match *rest.as_bytes() {
            [b'a', ..] => (7, 1),
            [b'b', ..] => (8, 1),
            [b't', ..] => (9, 1),
            [b'n', ..] => (10, 1),
            [b'v', ..] => (11, 1),
            [b'f', ..] => (12, 1),
            [b'r', ..] => (13, 1),
            [byte @ (b'\\' | b'"' | b'\''), ..] => (byte, 1),
            [b'^', byte @ b'@'..=b'_', ..] => (byte - b'@', 2),
            [b'D', b'E', b'L', ..] => (127, 3),
            [b'0'..=b'9', ..] => return self.numeric_escape(start, 0, 10),
            [b'o' | b'O', b'0'..=b'7', ..] => return self.numeric_escape(start, 1, 8),
            [b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => {
                return self.numeric_escape(start, 1, 16);
            }
            // `SOH` comes before `SO`, so the longer one wins.
            _ => match (0..)
                .zip(CONTROL_NAMES)
                .find(|(_, name)| rest.starts_with(name))
            {
                Some((code, name)) => (code, name.len()),
                None => {
                    self.offset += self.peek().filter(|&c| c != '\n').map_or(0, char::len_utf8);
                    let error = self.error(
                        start,
                        format!("unknown escape `{}`", &self.text[start..self.offset]),
                    );
                    return Err(Box::new(
                        error.with_note("a backslash itself is written `\\\\`"),
                    ));
                }
            },
        };
        self.offset += length;
        Ok(code.into())
    }

    fn numeric_escape(&mut self, start: usize, prefix_length: usize, radix: u32) -> Lex<u32> {
        self.offset += prefix_length;
        match u32::from_str_radix(self.take_while(|c| c.is_digit(radix)), radix) {
            Ok(code @ 0..=0x10FFFF) => Ok(code),
            _ => Err(self.error(
                start,
                "this escape is beyond the last character, `\\1114111`",
            )),
        }
    }
}

/// `mantissa * 2^exponent`, which is exact in base ten since `2^-n = 5^n * 10^-n`.
fn binary_fraction(mantissa: IBig, exponent: i32) -> Fraction {
    let base = IBig::from(if exponent < 0 { 5 } else { 2 });
    Fraction {
        mantissa: mantissa * base.pow(exponent.unsigned_abs() as usize),
        exponent: exponent.min(0),
    }
}

/// UTF-8, extended to surrogates.
pub(crate) fn encode_string(codes: &[u32]) -> Box<[u8]> {
    let mut bytes = Vec::with_capacity(codes.len());
    for &code in codes {
        match char::from_u32(code) {
            Some(c) => bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            None => bytes.extend([
                0xE0 | (code >> 12) as u8,
                0x80 | (code >> 6) as u8 & 0x3F,
                0x80 | code as u8 & 0x3F,
            ]),
        }
    }
    bytes.into()
}
