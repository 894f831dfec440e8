//! Editing a file's bytes by offsets in its text, which has had its encoding and its line ends taken away.

use encoding_rs::WINDOWS_1252;

use super::change::Splice;
use crate::text;

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Windows1252,
    Utf16 { is_big: bool },
    Utf32 { is_big: bool },
}

const ENCODINGS: [Encoding; 6] = [
    Encoding::Utf8,
    Encoding::Windows1252,
    Encoding::Utf16 { is_big: false },
    Encoding::Utf16 { is_big: true },
    Encoding::Utf32 { is_big: false },
    Encoding::Utf32 { is_big: true },
];

impl Encoding {
    fn push(self, character: char, bytes: &mut Vec<u8>) {
        let mut buffer = [0; 4];
        match self {
            Encoding::Utf8 => bytes.extend(character.encode_utf8(&mut buffer).as_bytes()),
            Encoding::Windows1252 => bytes.extend(WINDOWS_1252.encode(character.encode_utf8(&mut buffer)).0.iter()),
            Encoding::Utf16 { is_big } => {
                for unit in character.encode_utf16(&mut [0; 2]) {
                    bytes.extend(if is_big { unit.to_be_bytes() } else { unit.to_le_bytes() });
                }
            }
            Encoding::Utf32 { is_big: true } => bytes.extend(u32::from(character).to_be_bytes()),
            Encoding::Utf32 { is_big: false } => bytes.extend(u32::from(character).to_le_bytes()),
        }
    }

    fn bytes(self, text: &str) -> Vec<u8> {
        let mut bytes = Vec::new();
        text.chars().for_each(|character| self.push(character, &mut bytes));
        bytes
    }

    /// For each offset in `text`, the one in `bytes`; nothing if those are not that text in this encoding.
    fn align(self, bytes: &[u8], text: &str) -> Option<Vec<usize>> {
        let forms = |all: &[&str]| -> Vec<Vec<u8>> { all.iter().map(|form| self.bytes(form)).collect() };
        let mut unseen = forms(&["\u{feff}", "\u{200b}"]);
        unseen.push("\u{feff}".into());
        let line_ends = forms(&LINE_ENDS);
        let spaces = forms(&[" ", "\u{a0}", "\u{202f}", "\u{3000}"]);
        let length_at =
            |at: usize, forms: &[Vec<u8>]| forms.iter().find(|form| bytes[at..].starts_with(form)).map(Vec::len);

        let (mut offsets, mut at) = (Vec::with_capacity(text.len() + 1), 0);
        let mut plain = [Vec::new()];
        for character in text.chars() {
            while let Some(length) = length_at(at, &unseen) {
                at += length;
            }
            offsets.resize(offsets.len() + character.len_utf8(), at);
            plain[0].clear();
            self.push(character, &mut plain[0]);
            at += match character {
                '\n' => length_at(at, &line_ends)?,
                ' ' => length_at(at, &spaces)?,
                _ => length_at(at, &plain)?,
            };
        }
        offsets.push(at);
        Some(offsets)
    }
}

const LINE_ENDS: [&str; 4] = ["\r\r\n", "\r\n", "\r", "\n"];

/// `bytes`, whose text is `before`, with `splices` made in their own encoding and line ends. It is nothing unless
/// they then read as `after`.
pub(super) fn spliced(bytes: &[u8], before: &str, splices: &[&Splice], after: &str) -> Option<Vec<u8>> {
    let (encoding, offsets) =
        ENCODINGS.into_iter().find_map(|encoding| Some((encoding, encoding.align(bytes, before)?)))?;
    let (mut edited, mut done) = (Vec::new(), 0);
    for Splice { range, text } in splices {
        let nearest_break = before[range.start..].find('\n').map(|at| range.start + at).or_else(|| before.rfind('\n'));
        let is_used =
            |end: &&str| nearest_break.is_some_and(|at| bytes[offsets[at]..].starts_with(&encoding.bytes(end)));
        let line_end = LINE_ENDS.into_iter().find(is_used).unwrap_or("\n");
        edited.extend(&bytes[done..offsets[range.start]]);
        edited.extend(encoding.bytes(&text.replace('\n', line_end)));
        done = offsets[range.end];
    }
    edited.extend(&bytes[done..]);
    (text::decode(edited.clone()) == after).then_some(edited)
}
