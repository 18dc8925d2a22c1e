//! MIDI in, through midir.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use midir::{Ignore, MidiInput, MidiInputConnection};
use rtrb::{Consumer, Producer, RingBuffer};

use super::message::Message;

const CLIENT: &str = "Segue";
const QUEUE: usize = 1024;
const SYSTEM_RESET: u8 = 0xFF;

/// Carries messages from whichever port is open to whichever audio device is. The audio thread
/// holds the other end of the queue, and not the lock.
#[derive(Clone, Default)]
pub struct Inlet(Arc<Mutex<Option<Producer<Message>>>>);

impl Inlet {
    pub fn connect(&self) -> Consumer<Message> {
        let (producer, consumer) = RingBuffer::new(QUEUE);
        *self.producer() = Some(producer);
        consumer
    }

    pub fn send(&self, bytes: &[u8]) {
        if let (Some(producer), Some(message)) = (&mut *self.producer(), Message::new(bytes)) {
            // The queue is only ever full while no device is playing.
            let _ = producer.push(message);
        }
    }

    fn producer(&self) -> MutexGuard<'_, Option<Producer<Message>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn names() -> Result<Vec<String>, String> {
    let client = MidiInput::new(CLIENT).map_err(|error| error.to_string())?;
    Ok(client.ports().iter().filter_map(|port| client.port_name(port).ok()).collect())
}

/// Whether a port is a device, and not one of the loops that Linux always has.
pub fn is_keyboard(name: &str) -> bool {
    !name.starts_with("Midi Through") && !name.starts_with("PipeWire")
}

/// A port that plays until this is dropped.
pub struct Input {
    connection: Option<MidiInputConnection<()>>,
    inlet: Inlet,
}

impl Input {
    pub fn open(name: &str, inlet: &Inlet) -> Result<Self, String> {
        let mut client = MidiInput::new(CLIENT).map_err(|error| error.to_string())?;
        client.ignore(Ignore::TimeAndActiveSense);
        let is_wanted = |port: &_| client.port_name(port).is_ok_and(|found| found == name);
        let port = client.ports().into_iter().find(is_wanted).ok_or("it is not connected")?;
        let sink = inlet.clone();
        let connection = client
            .connect(&port, "MIDI in", move |_, bytes, ()| sink.send(bytes), ())
            .map_err(|error| error.to_string())?;
        Ok(Self { connection: Some(connection), inlet: inlet.clone() })
    }
}

/// A keyboard that is gone cannot send its note-offs.
impl Drop for Input {
    fn drop(&mut self) {
        self.connection = None;
        self.inlet.send(&[SYSTEM_RESET]);
    }
}
