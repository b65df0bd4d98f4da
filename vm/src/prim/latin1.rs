//! Converts Latin-1 to UTF-8, a block at a time.
//!
//! Most text is nearly all ASCII. So a block is copied whole, and then for each other byte, what
//! follows it is copied again one place further on.

const BLOCK_BYTES: usize = 32;
/// The most that a block's copies write, from where it starts in the target.
pub const SLACK_BYTES: usize = 3 * BLOCK_BYTES;
/// A block with the next one, which its copies read too.
type Window = [u8; 2 * BLOCK_BYTES];

pub fn utf8_length(text: &[u8]) -> usize {
    let (blocks, rest) = text.as_chunks::<BLOCK_BYTES>();
    let mut length = text.len() + rest.iter().filter(|byte| !byte.is_ascii()).count();
    // A count for each place in a block is vectorised, and so many fit in a byte.
    for group in blocks.chunks(u8::MAX.into()) {
        let mut counts = [0; BLOCK_BYTES];
        for block in group {
            counts = std::array::from_fn(|place| counts[place] + (block[place] >> 7));
        }
        length += counts.into_iter().map(u32::from).sum::<u32>() as usize;
    }
    length
}

/// The target has room for [`utf8_length`], and then for [`SLACK_BYTES`] that get any contents.
pub fn to_utf8(mut text: &[u8], mut target: &mut [u8]) {
    while let Some(window) = text.first_chunk() {
        target = convert_block(window, target);
        text = &text[BLOCK_BYTES..];
    }
    let mut padded = [0; 3 * BLOCK_BYTES];
    padded[..text.len()].copy_from_slice(text);
    for start in (0..text.len()).step_by(BLOCK_BYTES) {
        let window = padded[start..].first_chunk().expect("it is padded");
        target = convert_block(window, target);
    }
}

/// Yields what is left of the target.
#[inline(always)]
fn convert_block<'t>(window: &Window, target: &'t mut [u8]) -> &'t mut [u8] {
    let room: &mut [u8; SLACK_BYTES] = target.first_chunk_mut().expect("it has slack");
    let block = window.first_chunk().expect("it has two");
    room[..BLOCK_BYTES].copy_from_slice(block);
    let (mut wide, mut added) = (top_bits(block), 0);
    while wide != 0 {
        let place = wide.trailing_zeros() as usize;
        // The remainder changes nothing, but spares a check of bounds.
        let (pair, rest) = room[place + added % BLOCK_BYTES..].split_at_mut(2);
        pair.copy_from_slice(&[0xC0 | window[place] >> 6, window[place] & 0xBF]);
        rest[..BLOCK_BYTES].copy_from_slice(&window[place + 1..][..BLOCK_BYTES]);
        (wide, added) = (wide & (wide - 1), added + 1);
    }
    &mut target[BLOCK_BYTES + added..]
}

/// The top bit of each byte, with that of the first lowest.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
#[allow(unsafe_code)]
fn top_bits(block: &[u8; BLOCK_BYTES]) -> u32 {
    use std::arch::x86_64::{_mm_loadu_si128, _mm_movemask_epi8};
    // SAFETY: every such processor has SSE2, and each half has the 16 bytes that are read.
    let of_half =
        |half: &[u8; 16]| unsafe { _mm_movemask_epi8(_mm_loadu_si128(half.as_ptr().cast())) };
    let halves = block.as_chunks().0;
    (of_half(&halves[0]) | of_half(&halves[1]) << 16) as u32
}

#[cfg(not(target_arch = "x86_64"))]
fn top_bits(block: &[u8; BLOCK_BYTES]) -> u32 {
    (block.iter()).rfold(0, |bits, byte| bits << 1 | u32::from(byte >> 7))
}

#[cfg(test)]
mod tests {
    use super::{SLACK_BYTES, to_utf8, utf8_length};

    #[test]
    fn it_agrees_with_the_standard_library() {
        for (length, gap) in (0..300)
            .chain([20_000])
            .flat_map(|n| [1, 2, 7, 31, 32, 33, 500].map(|gap| (n, gap)))
        {
            let byte =
                |i: usize| (37 * i) as u8 & 0x7F | u8::from((length - i) % gap == 1 % gap) << 7;
            let text = Vec::from_iter((0..length).map(byte));
            let expected = String::from_iter(text.iter().copied().map(char::from));
            assert_eq!(utf8_length(&text), expected.len());
            let mut target = vec![0; expected.len() + SLACK_BYTES];
            to_utf8(&text, &mut target);
            assert_eq!(&target[..expected.len()], expected.as_bytes());
        }
    }
}
