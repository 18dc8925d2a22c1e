//! Text, however an editor saved it.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_16BE, UTF_16LE};

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and ends lines with `\n`.
///
/// For anything else, the code page is guessed. All that matters to the sound is ASCII, so a wrong
/// guess can only misspell a name.
pub(super) fn decode(bytes: &[u8]) -> String {
    // Without a mark, the zeros of the first character, which is ASCII, tell the encoding.
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => UTF_16LE.decode(bytes).0.into_owned(),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => UTF_16BE.decode(bytes).0.into_owned(),
        _ => match str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => legacy(bytes),
        },
    };
    // DOS editors end a file with Ctrl-Z, and converting line ends twice gives two returns.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

fn legacy(bytes: &[u8]) -> String {
    /// Enough for any preset's names, and quick to judge.
    const SAMPLE: usize = 1 << 16;
    let (mut valid, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    if valid > 2 * stray {
        // UTF-8 into which a letter was pasted from an older file.
        let latin = |bytes| encoding_rs::mem::decode_latin1(bytes);
        return bytes
            .utf8_chunks()
            .flat_map(|it| [it.valid().into(), latin(it.invalid())])
            .collect();
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(SAMPLE)], bytes.len() <= SAMPLE);
    detector.guess(None, Utf8Detection::Deny).decode(bytes).0.into_owned()
}

fn utf32(bytes: &[u8], read: fn([u8; 4]) -> u32) -> String {
    let decode = |unit| char::from_u32(read(unit)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().copied().map(decode).collect()
}
