//! Numbers in the notation of any locale.

pub(super) struct Typed {
    pub value: f64,
    /// The other reading of a number such as `1,200`, whose separator may mark thousands.
    pub or_thousands: Option<f64>,
    /// What stood beside the number, in lower case.
    pub unit: String,
}

/// Reads a decimal number or a fraction such as `3/2`, with its unit.
pub(super) fn read(text: &str) -> Option<Typed> {
    let is_direction_mark = |c: &char| matches!(c, '\u{200e}' | '\u{200f}' | '\u{61c}');
    let plain: String = text.chars().filter(|c| !is_direction_mark(c)).map(to_ascii).collect();
    let plain = plain.trim().to_lowercase();
    let (sign, plain) = match plain.strip_prefix('-') {
        Some(rest) => (-1.0, rest),
        None => (1.0, plain.strip_prefix('+').unwrap_or(&plain)),
    };
    // People write x2, and Turkish has %50.
    let unprefixed = plain.trim_start_matches(['x', '×', '%']);
    let prefix = &plain[..plain.len() - unprefixed.len()];
    let last_digit = unprefixed.rfind(|c: char| c.is_ascii_digit())?;
    let (digits, suffix) = unprefixed.split_at(last_digit + 1);
    let unit = format!("{prefix}{}", suffix.trim_matches(['.', ',', ' '])).replace(' ', "");

    let (value, or_thousands) = match digits.split_once(['/', ':']) {
        Some((above, below)) => (decimal(above)?.0 / decimal(below)?.0, None),
        None => decimal(digits)?,
    };
    let or_thousands = or_thousands.map(|value| sign * value);
    Some(Typed { value: sign * value + 0.0, or_thousands, unit })
}

fn to_ascii(c: char) -> char {
    /// Arabic, Persian, Devanagari, Bengali and Thai.
    const ZEROS: [u32; 5] = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50];
    let code = u32::from(c);
    match c {
        '−' | '–' | '—' | '‐' | '‑' | 'ー' => '-',
        '٫' => ',',
        '。' | '·' => '.',
        '٪' => '%',
        '\'' | '’' | '٬' => ' ',
        '！'..='～' => char::from((code - 0xfee0) as u8),
        _ if c.is_whitespace() => ' ',
        _ => ZEROS
            .iter()
            .find_map(|zero| char::from_digit(code.checked_sub(*zero)?, 10))
            .unwrap_or(c),
    }
}

/// An unsigned number, and its other reading if it has one.
fn decimal(text: &str) -> Option<(f64, Option<f64>)> {
    let text = text.trim();
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let build = |whole: &str, decimals: &str| {
        let all_digits = whole.bytes().chain(decimals.bytes()).all(|byte| byte.is_ascii_digit());
        format!("{whole}.{decimals}e{exponent}").parse::<f64>().ok().filter(|_| all_digits)
    };
    let as_whole = ungroup(digits).and_then(|whole| build(&whole, ""));
    let as_decimal = digits.rfind(['.', ',']).and_then(|point| {
        let (whole, mark, decimals) =
            (&digits[..point], &digits[point..=point], &digits[point + 1..]);
        build(&ungroup(whole).filter(|_| !whole.contains(mark))?, decimals)
    });
    match as_decimal {
        Some(value) => Some((value, as_whole)),
        None => Some((as_whole?, None)),
    }
}

/// The digits of a whole number, if any separator in it stands between thousands.
fn ungroup(text: &str) -> Option<String> {
    let Some(separator) = text.chars().find(|c| matches!(c, '.' | ',' | ' ')) else {
        return Some(text.into());
    };
    let mut groups = text.split(separator);
    let first = groups.next()?;
    let regular = (1..=3).contains(&first.len()) && !first.starts_with('0');
    (regular && groups.all(|group| group.len() == 3)).then(|| text.replace(separator, ""))
}
