//! The events of one track.

use super::layout::is_padding;

const SYSEX: u8 = 0xf0;
const END_OF_SYSEX: u8 = 0xf7;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Content {
    Midi([u8; 3]),
    SysEx(Vec<u8>),
    MicrosecondsPerBeat(u32),
    /// Makes no sound, but counts towards the track's length.
    Other,
}

impl Content {
    pub fn starts_note(&self) -> bool {
        matches!(self, Self::Midi([0x90..=0x9f, _, 1..=0x7f]))
    }
}

/// Why a track goes no further.
#[derive(Clone, Copy, Debug, thiserror::Error)]
enum Stop {
    #[error("has {0} more bytes after its end-of-track event: any notes in them are lost")]
    Ended(usize),
    #[error("has no end-of-track event: if it was cut off, its last notes are lost")]
    Unended,
    #[error("is cut off in the middle of an event: any later notes are lost")]
    Cut,
    #[error("is damaged ({0}): the notes in its last {1} bytes are lost")]
    Damaged(&'static str, usize),
}

/// Gives each event with its time in ticks.
pub(super) struct Track<'a> {
    rest: &'a [u8],
    tick: u64,
    /// The standard cancels it at meta and system-exclusive events, but files rely on its lasting.
    running_status: Option<u8>,
    /// The packets so far of a system-exclusive message that is sent in several.
    sysex: Vec<u8>,
    stop: Option<Stop>,
    oversized_bytes: usize,
    invalid_tempos: usize,
}

impl Iterator for Track<'_> {
    type Item = (u64, Content);

    fn next(&mut self) -> Option<Self::Item> {
        if self.stop.is_some() {
            return None;
        }
        self.event().inspect_err(|&stop| self.stop = Some(stop)).ok()
    }
}

impl<'a> Track<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            rest: bytes,
            tick: 0,
            running_status: None,
            sysex: Vec::new(),
            stop: None,
            oversized_bytes: 0,
            invalid_tempos: 0,
        }
    }

    /// What was wrong with a track that has been read to its end.
    pub fn damage(&self) -> Vec<String> {
        let stop =
            self.stop.filter(|stop| !matches!(stop, Stop::Ended(_) if is_padding(self.rest)));
        let counted = [
            (self.oversized_bytes, "data bytes above 127, which are read as 127"),
            (self.invalid_tempos, "invalid tempos, which are ignored"),
        ];
        let counted = counted.into_iter().filter(|&(count, _)| count > 0);
        let counted = counted.map(|(count, what)| format!("has {what} ({count} in all)"));
        counted.chain(stop.map(|stop| stop.to_string())).collect()
    }

    fn event(&mut self) -> Result<(u64, Content), Stop> {
        if self.rest.is_empty() {
            return Err(Stop::Unended);
        }
        self.tick += u64::from(self.quantity()?);
        let status = match *self.rest.first().ok_or(Stop::Cut)? {
            0x80.. => self.take(1)?[0],
            _ => self.running_status.ok_or(self.damaged("data with no status byte"))?,
        };
        let content = match status {
            ..SYSEX => self.channel_message(status)?,
            SYSEX | END_OF_SYSEX => self.sysex_packet(status)?,
            0xff => self.meta_event()?,
            // System messages do not belong in a file, but their lengths are known.
            0xf1 | 0xf3 => self.take(1).map(|_| Content::Other)?,
            0xf2 => self.take(2).map(|_| Content::Other)?,
            _ => Content::Other,
        };
        Ok((self.tick, content))
    }

    fn channel_message(&mut self, status: u8) -> Result<Content, Stop> {
        self.running_status = Some(status);
        let mut message = [status, 0, 0];
        for (slot, &byte) in message[1..].iter_mut().zip(self.take(data_length(status))?) {
            self.oversized_bytes += usize::from(byte > 0x7f);
            *slot = byte.min(0x7f);
        }
        Ok(Content::Midi(message))
    }

    fn sysex_packet(&mut self, status: u8) -> Result<Content, Stop> {
        match (status, self.counted_bytes()?) {
            (SYSEX, packet) => self.sysex = [&[SYSEX], packet].concat(),
            (_, packet) if !self.sysex.is_empty() => self.sysex.extend(packet),
            // With no message to continue, the packet is an escape: bytes to be sent as they are.
            (_, packet @ [SYSEX, ..]) => self.sysex = packet.into(),
            (_, &[status @ 0x80..SYSEX, first @ 0..0x80, second @ 0..0x80]) => {
                return Ok(Content::Midi([status, first, second]));
            }
            (_, &[status @ 0xc0..0xe0, only @ 0..0x80]) => {
                return Ok(Content::Midi([status, only, 0]));
            }
            _ => {}
        }
        Ok(match self.sysex.last() {
            Some(&END_OF_SYSEX) => Content::SysEx(std::mem::take(&mut self.sysex)),
            _ => Content::Other,
        })
    }

    fn meta_event(&mut self) -> Result<Content, Stop> {
        const END_OF_TRACK: u8 = 0x2f;
        const TEMPO: u8 = 0x51;
        let kind = self.take(1)?[0];
        if kind == END_OF_TRACK {
            // Its length byte says nothing, so a file that lacks only that has lost nothing.
            self.rest = self.rest.get(1..).unwrap_or_default();
            self.stop = Some(Stop::Ended(self.rest.len()));
            return Ok(Content::Other);
        }
        Ok(match (kind, self.counted_bytes()?) {
            (TEMPO, &[a, b, c, ..]) if [a, b, c] != [0; 3] => {
                Content::MicrosecondsPerBeat(u32::from_be_bytes([0, a, b, c]))
            }
            _ => {
                self.invalid_tempos += usize::from(kind == TEMPO);
                Content::Other
            }
        })
    }

    /// A variable-length quantity: seven bits a byte, in up to four bytes.
    fn quantity(&mut self) -> Result<u32, Stop> {
        let mut value = 0;
        for _ in 0..4 {
            let byte = self.take(1)?[0];
            value = value << 7 | u32::from(byte & 0x7f);
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(self.damaged("a number of more than four bytes"))
    }

    fn counted_bytes(&mut self) -> Result<&'a [u8], Stop> {
        let count = self.quantity()?;
        self.take(count as usize)
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8], Stop> {
        self.rest.split_off(..count).ok_or(Stop::Cut)
    }

    fn damaged(&self, how: &'static str) -> Stop {
        Stop::Damaged(how, self.rest.len())
    }
}

fn data_length(status: u8) -> usize {
    // Program change and channel pressure.
    if (0xc0..0xe0).contains(&status) { 1 } else { 2 }
}
