//! The RIFF container, which holds WAV files and some MIDI files.

pub(super) struct Chunk<'a> {
    pub id: &'a [u8; 4],
    /// The size that the chunk claims, which may be more than there is.
    pub size: usize,
    /// From the chunk's contents to the end of the file.
    pub onwards: &'a [u8],
}

impl<'a> Chunk<'a> {
    pub fn contents(&self) -> &'a [u8] {
        &self.onwards[..self.size.min(self.onwards.len())]
    }
}

/// The chunks after the file's header. Its own size is ignored, as many programs get it wrong.
pub(super) fn chunks(file: &[u8]) -> impl Iterator<Item = Chunk<'_>> {
    let read_size = if file.starts_with(b"RIFX") { u32::from_be_bytes } else { u32::from_le_bytes };
    let mut rest = file.get(12..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (id, after_id) = rest.split_first_chunk()?;
        let (size, onwards) = after_id.split_first_chunk()?;
        let size = read_size(*size) as usize;
        rest = onwards.get(size..).unwrap_or_default();
        // An odd size is followed by a byte of padding, which some programs forget.
        if size % 2 == 1 && !starts_with_chunk(rest) {
            rest = rest.get(1..).unwrap_or_default();
        }
        Some(Chunk { id, size, onwards })
    })
}

fn starts_with_chunk(bytes: &[u8]) -> bool {
    bytes.first_chunk().is_some_and(is_chunk_id) && bytes[0] != b' '
}

pub(super) fn is_chunk_id(id: &[u8; 4]) -> bool {
    id.iter().all(|byte| (b' '..=b'~').contains(byte))
}
