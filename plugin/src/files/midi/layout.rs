//! The header of a MIDI file, and where its tracks lie.

use std::ops::Range;

use super::{MAX_TRACKS, MidiError};
use crate::files::riff;

const TRACK: &[u8] = b"MTrk";
const END_OF_TRACK: &[u8] = &[0xff, 0x2f, 0];
const CHUNK_HEADER: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) enum Division {
    TicksPerBeat(f64),
    /// SMPTE time, which the tempo does not change.
    TicksPerSecond(f64),
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub division: Division,
    /// In type 2, the tracks play one after another.
    pub sequential: bool,
    pub tracks: Vec<Range<usize>>,
}

impl Layout {
    pub fn read(file: &[u8], warnings: &mut Vec<String>) -> Result<Self, MidiError> {
        let Range { start, end } = unwrap(file)?;
        let file = &file[..end];
        let fields = file.get(start + CHUNK_HEADER..).and_then(<[u8]>::first_chunk::<6>);
        let fields = fields.ok_or(MidiError::CutHeader)?;
        let [kind, declared, division] =
            [0, 2, 4].map(|at| u16::from_be_bytes([fields[at], fields[at + 1]]));
        if kind > 2 {
            return Err(MidiError::UnknownType(kind));
        }
        let division = read_division(division).ok_or(MidiError::Division(division))?;

        // A later standard may lengthen the header.
        let shortest = start + CHUNK_HEADER + fields.len();
        let header_end = chunk_end(file, start).filter(|&end| is_boundary(file, end));
        let tracks = find_tracks(file, header_end.unwrap_or(0).max(shortest), warnings)?;
        match tracks.len() {
            0 if declared > 0 => return Err(MidiError::NoTracks),
            found if found < declared.into() => warnings.push(format!(
                "only {found} of its {declared} tracks are there: the others' notes are lost"
            )),
            _ => {}
        }
        Ok(Self { division, sequential: kind == 2, tracks })
    }
}

/// Where the MIDI file lies within a RIFF file, or behind a header such as MacBinary's.
fn unwrap(file: &[u8]) -> Result<Range<usize>, MidiError> {
    if file.starts_with(b"RIFF") {
        let data = riff::chunks(file).find(|chunk| chunk.id == b"data");
        let data =
            data.filter(|data| data.onwards.starts_with(b"MThd")).ok_or(MidiError::NotMidi)?;
        let start = file.len() - data.onwards.len();
        return Ok(start..start + data.contents().len());
    }
    match find(&file[..file.len().min(1024)], b"MThd\0") {
        Some(start) => Ok(start..file.len()),
        None if file.is_empty() => Err(MidiError::Empty),
        None if file.starts_with(b"MThd") => Ok(0..file.len()),
        None if file.starts_with(b"SMF2CLIP") => Err(MidiError::Clip),
        None => Err(MidiError::NotMidi),
    }
}

fn read_division(division: u16) -> Option<Division> {
    match division.to_be_bytes() {
        [0, 0] | [0x80..=0xff, 0] => None,
        [0..0x80, _] => Some(Division::TicksPerBeat(division.into())),
        [negated_rate, ticks] => {
            let frames_per_second = match negated_rate.wrapping_neg() {
                29 => 30_000.0 / 1001.0,
                rate => f64::from(rate),
            };
            Some(Division::TicksPerSecond(frames_per_second * f64::from(ticks)))
        }
    }
}

fn find_tracks(
    file: &[u8],
    mut at: usize,
    warnings: &mut Vec<String>,
) -> Result<Vec<Range<usize>>, MidiError> {
    let next_track = |from: usize| find(&file[from..], TRACK).map_or(file.len(), |n| from + n);
    let (mut tracks, mut skipped) = (Vec::new(), 0);
    while at + CHUNK_HEADER <= file.len() {
        let (start, end) = (at + CHUNK_HEADER, chunk_end(file, at));
        if file[at..].starts_with(TRACK) {
            // Where the length is wrong, the track runs up to the next one.
            let fits = |&end: &usize| file[..end].ends_with(END_OF_TRACK) || is_boundary(file, end);
            at = end.filter(fits).unwrap_or_else(|| next_track(start));
            tracks.push(start..at);
        } else if let Some(end) = end {
            at = end;
        } else {
            let junk = &file[at..next_track(at)];
            skipped += if is_padding(junk) { 0 } else { junk.len() };
            at += junk.len();
        }
        if tracks.len() > MAX_TRACKS {
            return Err(MidiError::TooManyTracks);
        }
    }
    if skipped > 0 {
        warnings.push(format!("{skipped} bytes belong to no track: any notes in them are lost"));
    }
    Ok(tracks)
}

/// Where the chunk that starts at `at` ends, if there is a whole chunk there.
fn chunk_end(file: &[u8], at: usize) -> Option<usize> {
    let (id, rest) = file[at..].split_first_chunk()?;
    let (length, contents) = rest.split_first_chunk()?;
    let length = u32::from_be_bytes(*length) as usize;
    (riff::is_chunk_id(id) && length <= contents.len()).then(|| at + CHUNK_HEADER + length)
}

fn is_boundary(file: &[u8], at: usize) -> bool {
    at == file.len() || file[at..].starts_with(TRACK) || chunk_end(file, at).is_some()
}

/// Whether bytes are too few or too plain to have been a note. Old transfer programs pad files.
pub(super) fn is_padding(bytes: &[u8]) -> bool {
    bytes.len() < 3 || bytes.iter().all(|byte| matches!(byte, 0 | 0x1a | b'\r' | b'\n'))
}

fn find(bytes: &[u8], wanted: &[u8]) -> Option<usize> {
    bytes.windows(wanted.len()).position(|window| window == wanted)
}
