use crate::{TOUR, program};
use lazyvm_fleet::bytecode::{DecodeError, MAGIC, decode, encode};
use lazyvm_fleet::{limits, print, with_deep_stack};

/// Written by the first release. It is never written again.
const VERSION_1: &[u8] = include_bytes!("tour-v1.bc");
const HEADER_BYTES: usize = 24;

/// A file whose header is right for any payload.
fn sealed(payload: &[u8]) -> Vec<u8> {
    let (length, checksum) = (payload.len() as u64, crc32fast::hash(payload));
    [
        &MAGIC[..],
        &[1, 0, 0, 0],
        &length.to_le_bytes(),
        &checksum.to_le_bytes(),
        payload,
    ]
    .concat()
}

/// A file with one thunk, called `t`.
fn with_thunk(body: &[u8]) -> Vec<u8> {
    sealed(&[&[0, 0, 0, 0, 0, 0, 1, 1, b't', 0, 0, 0, 0, 0, 3], body].concat())
}

#[test]
fn version_1_keeps_its_meaning() {
    assert_eq!(print(&decode(VERSION_1).unwrap()), print(&program(TOUR)));
    assert_eq!(encode(&program(TOUR)), VERSION_1);
}

#[test]
fn the_encoding_ignores_numbering_and_unused_entries() {
    let mut sparse = program("data Unused | A  fn f(x) { #0(eval x, A) }");
    sparse.globals[0].supply.vars += 1000;
    let dense = decode(&encode(&sparse)).unwrap();
    assert_eq!(dense.globals[0].supply.vars, 3);
    assert_eq!(encode(&program(&print(&sparse))), encode(&sparse));
}

#[test]
fn each_kind_of_bad_file_has_its_own_error() {
    let error = |bytes: &[u8]| decode(bytes).unwrap_err();
    assert_eq!(error(b""), DecodeError::NotBytecode);
    assert_eq!(error(b"main = return ()"), DecodeError::NotBytecode);
    let mut bytes = VERSION_1.to_vec();
    bytes[MAGIC.len()] = 2;
    assert_eq!(error(&bytes), DecodeError::NewerFormat(2));
    assert!(matches!(
        error(&[VERSION_1, &[0]].concat()),
        DecodeError::Damaged(_)
    ));
    let unknown_primitive = sealed(b"\0\0\0\0\x01\x05int.x\0\0");
    assert_eq!(
        error(&unknown_primitive),
        DecodeError::NewerPrimitive("int.x".into())
    );
    let returns_an_int = with_thunk(&[0, 0, 1, 3, 0]);
    assert!(matches!(error(&returns_an_int), DecodeError::Invalid(_)));
}

#[test]
fn every_truncation_and_changed_bit_is_refused() {
    for length in 1..VERSION_1.len() {
        assert_eq!(
            decode(&VERSION_1[..length]).unwrap_err(),
            DecodeError::Truncated
        );
    }
    for bit in 0..VERSION_1.len() * 8 {
        let mut bytes = VERSION_1.to_vec();
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert!(decode(&bytes).is_err(), "bit {bit}");
    }
}

#[test]
fn whatever_decodes_under_a_right_checksum_survives_printing() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    for _ in 0..20_000 {
        let mut payload = VERSION_1[HEADER_BYTES..].to_vec();
        for _ in 0..random.usize(1..3) {
            let at = random.usize(..payload.len());
            payload[at] = if random.bool() {
                random.u8(..8)
            } else {
                random.u8(..)
            };
        }
        if let Ok(decoded) = decode(&sealed(&payload)) {
            assert_eq!(encode(&program(&print(&decoded))), encode(&decoded));
            accepted += 1;
        }
    }
    assert!(accepted > 100);
}

#[test]
fn counts_cannot_claim_more_than_the_file_holds() {
    let error = decode(&with_thunk(&[0xff, 0xff, 0xff, 0xff, 0xff, 0x7f])).unwrap_err();
    assert_eq!(
        error,
        DecodeError::Damaged("its lists are longer than the file")
    );
    // Each of these bodies claims 127 statements, and starts with a thunk.
    let nested_claims = with_thunk(&[127, 4, 2, 0].repeat(1000));
    assert_eq!(decode(&nested_claims).unwrap_err(), error);
}

#[test]
fn nesting_is_accepted_up_to_the_limit() {
    // Each level is `switch 0 { _ -> ... }`, around `unreachable`.
    let nested =
        |depth: usize| with_thunk(&[[0, 5, 3, 0, 0].repeat(depth - 1), vec![0, 7]].concat());
    with_deep_stack(|| {
        let deepest = nested(limits::NESTING);
        assert!(encode(&decode(&deepest).unwrap()) == deepest);
        let error = decode(&nested(limits::NESTING + 1)).unwrap_err();
        assert_eq!(
            error.to_string(),
            "the bytecode has too many bodies inside bodies: the limit is 200000"
        );
    });
}

#[test]
fn counts_past_a_limit_are_refused_by_name() {
    let error = |bytes: &[u8]| decode(bytes).unwrap_err().to_string();
    // Each count is just past its limit, and is followed by a byte for each item.
    let globals = [
        &[0, 0, 0, 0, 0, 0, 0x81, 0x80, 0x80, 2],
        &vec![0; 1 << 22][..],
    ]
    .concat();
    assert!(error(&sealed(&globals)).ends_with("too many globals: the limit is 4194304"));
    let rec = [&[1, 5, 0x82, 0x80, 0x80, 8], &vec![0; 1 << 24][..]].concat();
    assert!(error(&with_thunk(&rec)).ends_with("variables in one global: the limit is 16777216"));
    let mut huge = vec![0; limits::FILE_BYTES + 1];
    huge[..MAGIC.len()].copy_from_slice(&MAGIC);
    assert!(error(&huge).ends_with("too many bytes: the limit is 268435456"));
}
