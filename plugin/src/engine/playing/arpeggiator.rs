//! Plays the held keys one after another.

use super::notes::{NoteList, Serial};
use super::rhythm::{Grid, Rhythm};
use super::{Clock, Player};
use crate::engine::VoiceControl;
use crate::patch::{Arp, Division, Values};

const SEED: u64 = 1;

#[derive(Clone, Copy, PartialEq)]
enum Order {
    Up,
    Down,
    UpDown,
    Played,
    Random,
    Chord,
}

impl Order {
    fn of(values: &Values) -> Self {
        match values.whole(Arp::Order) {
            0 => Self::Up,
            1 => Self::Down,
            2 => Self::UpDown,
            3 => Self::Played,
            4 => Self::Random,
            _ => Self::Chord,
        }
    }
}

pub(super) struct Arpeggiator {
    rhythm: Option<Rhythm>,
    /// The sample at which the present step's notes are released.
    gate_end: Option<u64>,
    steps_played: usize,
    last_random_place: usize,
    random: fastrand::Rng,
    /// Room to sort the held keys in.
    keys: Vec<(u8, Serial)>,
}

impl Arpeggiator {
    pub fn new() -> Self {
        Self {
            rhythm: None,
            gate_end: None,
            steps_played: 0,
            last_random_place: 0,
            random: fastrand::Rng::with_seed(SEED),
            keys: Vec::with_capacity(NoteList::capacity()),
        }
    }

    pub fn reset(&mut self) {
        self.stop();
        self.last_random_place = 0;
        self.random.seed(SEED);
    }

    pub fn stop(&mut self) {
        self.rhythm = None;
        self.gate_end = None;
        self.rewind();
    }

    /// Starts the pattern again, and keeps the rhythm.
    pub fn rewind(&mut self) {
        self.steps_played = 0;
    }

    /// The next place in a pattern of this length, counted from its lowest note.
    fn next_place(&mut self, order: Order, length: usize) -> usize {
        let step = self.steps_played;
        self.steps_played += 1;
        match order {
            _ if length < 2 => 0,
            Order::Up | Order::Played | Order::Chord => step % length,
            Order::Down => length - 1 - step % length,
            Order::UpDown => {
                let period = 2 * (length - 1);
                (step % period).min(period - step % period)
            }
            Order::Random => {
                // Any place but the last one.
                let leap = self.random.usize(1..length);
                self.last_random_place = (self.last_random_place + leap) % length;
                self.last_random_place
            }
        }
    }
}

impl Player {
    /// Plays what is due, and returns the number of samples until more is. Some note must be held.
    pub(super) fn run_arpeggio(
        &mut self,
        clock: &mut Clock,
        values: &Values,
        voices: &mut impl VoiceControl,
    ) -> usize {
        let grid = Grid {
            step_beats: Division::beats(values.whole(Arp::Rate)),
            swing: f64::from(values.fraction(Arp::Swing)) / 2.0,
        };
        let now = clock.samples();
        if self.arpeggiator.gate_end.take_if(|end| *end <= now).is_some() {
            self.pool.release(voices, |_| true);
        }

        let rhythm = self.arpeggiator.rhythm.get_or_insert_with(|| {
            clock.rewind_if_stopped();
            Rhythm::new(self.sample_rate)
        });
        let step_samples = rhythm.take_step(grid, clock);
        let to_next_step = rhythm.samples_to_next_step(grid, clock);
        if let Some(samples) = step_samples {
            self.play_step(values, voices);
            // A full gate lasts into the next step, which in legato ties the two.
            let gate = f64::from(values.fraction(Arp::Gate));
            self.arpeggiator.gate_end =
                (gate < 1.0).then(|| now + (gate * samples).round().max(1.0) as u64);
        }
        self.arpeggiator.gate_end.map_or(to_next_step, |end| to_next_step.min((end - now) as usize))
    }

    fn play_step(&mut self, values: &Values, voices: &mut impl VoiceControl) {
        let order = Order::of(values);
        let keys = &mut self.arpeggiator.keys;
        keys.clear();
        keys.extend(self.notes.held().map(|played| (played.note.key, played.serial)));
        if order != Order::Played {
            keys.sort_unstable();
        }

        let (key_count, octaves) = (keys.len(), values.whole(Arp::Octaves));
        let (chosen, octave) = if order == Order::Chord {
            (0..key_count, self.arpeggiator.next_place(order, octaves))
        } else {
            let place = self.arpeggiator.next_place(order, key_count * octaves);
            let key = place % key_count;
            (key..key + 1, place / key_count)
        };
        for position in chosen {
            self.sound(self.arpeggiator.keys[position].1, octave as u8, voices);
        }
        self.pool.release(voices, |voice| voice.instant != self.instant);
        self.notes.forget_finished();
    }
}
