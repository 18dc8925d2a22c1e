//! The effects in their order: drive, chorus, delay, reverb.

use segue_dsp::effects::{
    self, Chorus, ChorusSettings, Delay, DelaySettings, Drive, DriveSettings, Reverb,
    ReverbSettings,
};

use crate::patch::{Division, Effect, Values};

/// Calls a method on every effect in order, and gives an array of the results.
macro_rules! each {
    ($rack:ident.$method:ident($($argument:expr),*)) => {[
        $rack.drive.$method($($argument),*),
        $rack.chorus.$method($($argument),*),
        $rack.delay.$method($($argument),*),
        $rack.reverb.$method($($argument),*),
    ]};
}

/// Only [`Rack::new`] allocates. With every effect at 0 %, the samples pass untouched.
pub struct Rack {
    drive: effects::Effect<Drive>,
    chorus: effects::Effect<Chorus>,
    delay: effects::Effect<Delay>,
    reverb: effects::Effect<Reverb>,
}

impl Rack {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            drive: effects::Effect::new(sample_rate),
            chorus: effects::Effect::new(sample_rate),
            delay: effects::Effect::new(sample_rate),
            reverb: effects::Effect::new(sample_rate),
        }
    }

    /// Forgets all sound, and starts the grid anew. The settings stay.
    pub fn reset(&mut self) {
        each!(self.reset());
    }

    /// To be called at the start of a grid step. A silent rack jumps; otherwise it glides.
    pub fn configure(&mut self, values: &Values, beats_per_minute: f64) {
        self.drive.set(DriveSettings { amount: values.fraction(Effect::Drive) });
        self.chorus.set(ChorusSettings {
            mix: values.fraction(Effect::ChorusMix),
            rate_hz: values[Effect::ChorusRate],
            depth: values.fraction(Effect::ChorusDepth),
        });
        self.delay.set(DelaySettings {
            mix: values.fraction(Effect::DelayMix),
            seconds: delay_seconds(values, beats_per_minute),
            feedback: values.fraction(Effect::DelayFeedback),
            damping: values.fraction(Effect::DelayDamping),
            ping_pong: values.is_on(Effect::DelayPingPong),
        });
        self.reverb.set(ReverbSettings {
            mix: values.fraction(Effect::ReverbMix),
            decay_seconds: values[Effect::ReverbDecay],
            size: values.fraction(Effect::ReverbSize),
            damping: values.fraction(Effect::ReverbDamping),
            predelay_seconds: values[Effect::ReverbPredelay],
        });
    }

    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        each!(self.process(left, right));
    }

    /// Fades the tails out in 20 ms. Whatever still sounds after that starts new ones.
    pub fn silence(&mut self) {
        each!(self.silence());
    }

    /// Whether there is neither input nor tail. Whole steps of silence may then be left out.
    pub fn is_silent(&self) -> bool {
        each!(self.is_silent()) == [true; 4]
    }

    /// How long sound can go on after the voices have ended.
    pub fn tail_seconds(&self) -> f32 {
        each!(self.tail_seconds()).iter().sum()
    }
}

/// A synced time that is too long for the delay is halved until it fits, which keeps it on the beat.
fn delay_seconds(values: &Values, beats_per_minute: f64) -> f32 {
    if !values.is_on(Effect::DelaySync) {
        return values[Effect::DelayTime];
    }
    let beats = Division::beats(values.whole(Effect::DelayDivision));
    let mut seconds = (beats * 60.0 / beats_per_minute.max(1.0)) as f32;
    while seconds > Delay::LONGEST_SECONDS {
        seconds /= 2.0;
    }
    seconds
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The frame at which a click's only echo comes, at 8 kHz.
    fn echo_frame(division: &str, beats_per_minute: f64) -> Option<usize> {
        let crate::patch::Kind::Choice(options) = Effect::DelayDivision.param().spec().kind else {
            panic!("the division is a choice");
        };
        let mut values = Values::default();
        values.set(Effect::DelayDivision, options.iter().position(|&o| o == division)? as f32);
        values.set(Effect::DelayMix, 100.0);
        values.set(Effect::DelayFeedback, 0.0);
        let mut rack = Rack::new(8000.0);
        rack.configure(&values, beats_per_minute);
        let (mut left, mut right) = (vec![0.0; 40_000], vec![0.0; 40_000]);
        left[0] = 1.0;
        rack.process(&mut left, &mut right);
        left.iter().position(|&sample| sample > 0.5)
    }

    #[test]
    fn a_synced_delay_follows_the_tempo() {
        assert_eq!(echo_frame("1/4", 120.0), Some(4000));
        assert_eq!(echo_frame("1/8d", 90.0), Some(4000));
        assert_eq!(echo_frame("1/8t", 100.0), Some(1600));
        assert_eq!(echo_frame("2/1", 120.0), Some(32_000));
    }

    #[test]
    fn a_synced_delay_that_is_too_long_stays_on_the_beat() {
        assert_eq!(echo_frame("8/1", 100.0), Some(19_200));
        for broken_tempo in [0.0, -120.0, f64::NAN] {
            assert_eq!(echo_frame("1/4", broken_tempo), Some(30_000));
        }
    }

    #[test]
    fn a_rack_that_is_off_is_silent_only_without_input() {
        let mut rack = Rack::new(48_000.0);
        rack.configure(&Values::default(), 120.0);
        assert!(rack.is_silent());
        rack.process(&mut [0.1; 32], &mut [0.1; 32]);
        assert!(!rack.is_silent());
        rack.process(&mut [0.0; 32], &mut [0.0; 32]);
        assert!(rack.is_silent());
        assert_eq!(rack.tail_seconds(), 0.0);
    }
}
