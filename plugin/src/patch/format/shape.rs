//! A drawn wave as JSON: a shape file, or a part of a preset.

use segue_dsp::oscillator::{Drawing, Segment};

use super::FormatError;
use super::json::{self, Json};

/// Reads a shape file.
pub fn shape_from_json(bytes: &[u8]) -> Result<Drawing, FormatError> {
    read(&Json::parse(bytes)?)
}

/// Writes a shape file.
pub fn shape_to_json(drawing: &Drawing) -> String {
    write(drawing) + "\n"
}

pub(super) fn read(shape: &Json) -> Result<Drawing, FormatError> {
    let numbered = (1..).zip(shape.required("segments", Json::list)?);
    let segments = numbered
        .map(|(n, piece)| read_piece(piece).map_err(|error| error.within(&format!("piece {n}"))));
    let mut segments = segments.collect::<Result<Vec<_>, _>>()?;
    // A script that adds up widths misses 1 by a rounding error.
    if let [.., before, last] = &mut segments[..]
        && (last.end - 1.0).abs() < 1e-9
        && before.end < 1.0
    {
        last.end = 1.0;
    }
    Ok(Drawing::new(segments)?)
}

fn read_piece(piece: &Json) -> Result<Segment, FormatError> {
    let ordinates = |bezier: &Json| match bezier.list()? {
        [a, b, c, d] => Ok([a.number()?, b.number()?, c.number()?, d.number()?]),
        _ => Err(bezier.is_not("a list of 4 numbers")),
    };
    let end = piece.required("end", Json::number)?;
    Ok(Segment { end, bezier: piece.required("bezier", ordinates)? })
}

pub(super) fn write(drawing: &Drawing) -> String {
    let pieces = drawing.segments().iter().map(|segment| {
        let (end, bezier) = (json::number(segment.end), segment.bezier.map(json::number));
        format!(r#"{{"end": {end}, "bezier": [{}]}}"#, bezier.join(", "))
    });
    format!(r#"{{"segments": [{}]}}"#, json::indented(pieces))
}
