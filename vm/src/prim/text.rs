//! Properties of characters.

use lazyvm_fleet::Prim;
use unicode_general_category::{GeneralCategory::*, get_general_category};

pub fn character(prim: Prim, code: i64) -> i64 {
    const CATEGORIES: [unicode_general_category::GeneralCategory; 30] = [
        UppercaseLetter,
        LowercaseLetter,
        TitlecaseLetter,
        ModifierLetter,
        OtherLetter,
        NonspacingMark,
        SpacingMark,
        EnclosingMark,
        DecimalNumber,
        LetterNumber,
        OtherNumber,
        ConnectorPunctuation,
        DashPunctuation,
        OpenPunctuation,
        ClosePunctuation,
        InitialPunctuation,
        FinalPunctuation,
        OtherPunctuation,
        MathSymbol,
        CurrencySymbol,
        ModifierSymbol,
        OtherSymbol,
        SpaceSeparator,
        LineSeparator,
        ParagraphSeparator,
        Control,
        Format,
        Surrogate,
        PrivateUse,
        Unassigned,
    ];
    let c = u32::try_from(code).ok().and_then(char::from_u32);
    if prim == Prim::CharCategory {
        let other = if (0xd800..0xe000).contains(&code) {
            Surrogate
        } else {
            Unassigned
        };
        let category = c.map_or(other, get_general_category);
        return CATEGORIES
            .iter()
            .position(|&known| known == category)
            .unwrap_or(29) as i64;
    }
    // Rust has the full mappings. A simple one is the same where that is one character,
    // but for the few that are listed here.
    match (prim, code) {
        (Prim::CharLower, 0x130) => 0x69,
        (Prim::CharLower, _) => c.and_then(|c| single(c.to_lowercase())).unwrap_or(code),
        (Prim::CharTitle, 0x1c4..=0x1cc) => 0x1c5 + (code - 0x1c4) / 3 * 3,
        (Prim::CharTitle, 0x1f1..=0x1f3) => 0x1f2,
        (Prim::CharTitle, 0x10d0..=0x10ff) => code,
        (_, 0x1f80..=0x1f87 | 0x1f90..=0x1f97 | 0x1fa0..=0x1fa7) => code + 8,
        (_, 0x1fb3 | 0x1fc3 | 0x1ff3) => code + 9,
        _ => c.and_then(|c| single(c.to_uppercase())).unwrap_or(code),
    }
}

fn single(mut mapped: impl ExactSizeIterator<Item = char>) -> Option<i64> {
    mapped
        .next()
        .filter(|_| mapped.len() == 0)
        .map(|c| u32::from(c).into())
}
