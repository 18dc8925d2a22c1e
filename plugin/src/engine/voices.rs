//! All the voices, and the lanes that they play in.

use segue_dsp::filter::{FilterControls, FilterLanes};
use segue_dsp::modulation::Envelope;
use segue_dsp::oscillator::{Feed, Load};
use segue_dsp::{InstructionSet, LANES, STEP};

use super::budget::Budget;
use super::controls::Parts;
use super::shared::Shared;
use super::slots::Slots;
use super::voice::Voice;
use super::{Clock, Expression, Strike, VOICE_SLOTS, VoiceControl, settings};
use crate::patch::{Param, Values};

const FADE_SECONDS: f64 = 0.004;
const GROUPS: usize = VOICE_SLOTS / LANES;

pub struct Voices {
    voices: Box<[Voice]>,
    lanes: Box<[FilterLanes]>,
    feed: Box<Feed>,
    active: Slots,
    /// Struck on this very sample.
    new: Slots,
    /// Their oscillators have yet to render this step.
    unrendered: Slots,
    /// Their load has to be worked out again.
    unweighed: Slots,
    has_load_changed: bool,
    /// The sample of the step that comes next.
    position: usize,
    /// The sample at which some voice's envelope needs attention, and each voice's own.
    next_turn: usize,
    turns: [usize; VOICE_SLOTS],
    newest: usize,
    has_fresh_phrase: bool,
    fade_samples: u32,
    notes_struck: u64,
    budget: Budget,
    instructions: InstructionSet,
    sample_rate: f64,
}

impl Voices {
    pub fn new(instructions: InstructionSet, sample_rate: f64, values: &Values) -> Self {
        let lanes = FilterLanes::new(instructions, sample_rate, settings::filter_controls(values));
        Self {
            voices: (0..VOICE_SLOTS)
                .map(|_| Voice::new(instructions, sample_rate, values))
                .collect(),
            lanes: vec![lanes; GROUPS].into(),
            feed: Box::default(),
            active: Slots::default(),
            new: Slots::default(),
            unrendered: Slots::default(),
            unweighed: Slots::default(),
            has_load_changed: false,
            position: 0,
            next_turn: STEP,
            turns: [STEP; VOICE_SLOTS],
            newest: 0,
            has_fresh_phrase: false,
            fade_samples: (FADE_SECONDS * sample_rate) as u32,
            notes_struck: 0,
            budget: Budget::new(sample_rate),
            instructions,
            sample_rate,
        }
    }

    pub fn reset(&mut self, values: &Values) {
        self.lanes.fill(FilterLanes::new(
            self.instructions,
            self.sample_rate,
            settings::filter_controls(values),
        ));
        [self.active, self.new, self.unrendered, self.unweighed] = Default::default();
        (self.position, self.notes_struck, self.has_fresh_phrase) = (0, 0, false);
        self.budget = Budget::new(self.sample_rate);
    }

    pub fn is_empty(&self) -> bool {
        self.active.0 == 0
    }

    /// Whether any voice has made a sound yet.
    pub fn is_sounding(&self) -> bool {
        self.active != self.new
    }

    /// Those that are not fading out after being stolen.
    fn staying(&self) -> impl Iterator<Item = usize> {
        self.active.filter(|&slot| !self.voices[slot].envelopes[0].is_fading())
    }

    pub fn count(&self) -> usize {
        self.staying().count()
    }

    pub fn newest(&self) -> Option<&Voice> {
        let sounding = Slots(self.active.0 & !self.new.0);
        let slot = if sounding.contains(self.newest) { Some(self.newest) } else { sounding.last() };
        slot.map(|slot| &self.voices[slot])
    }

    /// Whether a note has been struck with no other held, since this was last asked.
    pub fn take_fresh_phrase(&mut self) -> bool {
        std::mem::take(&mut self.has_fresh_phrase)
    }

    pub fn set_filter(&mut self, controls: FilterControls) {
        self.lanes.iter_mut().for_each(|lanes| lanes.set(controls));
    }

    pub fn begin_step(&mut self, shared: &Shared, clock: &Clock) {
        self.active.groups().for_each(|group| self.lanes[group].begin_step());
        self.unrendered = self.active;
        self.next_turn = STEP;
        for slot in Slots(self.active.0 & !self.new.0) {
            let voice = &mut self.voices[slot];
            let parts = voice.begin_step(shared, clock);
            if parts.touches(Parts::LANE) {
                self.lanes[slot / LANES].steer(slot, voice.lane);
            }
            if parts.touches(Parts::OSCILLATORS | Parts::RING_AND_NOISE | Parts::WAVES) {
                self.unweighed.set(slot, true);
            }
            self.load_envelopes(slot);
        }
    }

    #[inline]
    fn load_envelopes(&mut self, slot: usize) {
        self.turns[slot] = self.voices[slot].load_envelopes(&mut self.lanes[slot / LANES], slot);
        self.next_turn = self.next_turn.min(self.turns[slot]);
    }

    /// Adds the next samples, which must lie within the step, to their places in `mix`.
    pub fn render(
        &mut self,
        shared: &Shared,
        samples: usize,
        [left, right]: &mut [[f32; STEP]; 2],
    ) {
        let end = self.position + samples;
        if self.unrendered.0 != 0 {
            self.render_oscillators(shared);
        }
        while self.position < end && !self.is_empty() {
            if self.next_turn <= self.position {
                self.next_turn = STEP;
                for slot in self.active {
                    if self.turns[slot] <= self.position {
                        self.voices[slot].catch_up(self.position);
                        self.voices[slot].stir();
                        self.load_envelopes(slot);
                    }
                    self.next_turn = self.next_turn.min(self.turns[slot]);
                }
            }
            let until = self.next_turn.min(end);
            for group in self.active.groups() {
                self.lanes[group].render(self.position..until, left, right);
            }
            self.position = until;
        }
        self.position = end;
    }

    fn render_oscillators(&mut self, shared: &Shared) {
        for slot in std::mem::take(&mut self.new) {
            self.voices[slot].begin_note(shared);
            self.lanes[slot / LANES].start(slot, self.voices[slot].lane);
            self.voices[slot].stir();
            self.load_envelopes(slot);
            self.unweighed.set(slot, true);
        }
        let mut sources = shared.waves.sources();
        for slot in std::mem::take(&mut self.unweighed) {
            self.voices[slot].load = self.voices[slot].oscillators.load(&sources.waves);
            self.has_load_changed = true;
        }
        if std::mem::take(&mut self.has_load_changed) {
            self.keep_to_budget();
        }
        sources.keep = self.budget.keep();
        for slot in std::mem::take(&mut self.unrendered) {
            let (voice, audio) = (&mut self.voices[slot], self.lanes[slot / LANES].audio(slot));
            if voice.envelopes[0].is_fading() && voice.envelopes[0].level() == 0.0 {
                // Stolen before it made a sound.
                *audio = Default::default();
            } else {
                voice.oscillators.render(&sources, &mut self.feed, audio);
            }
        }
    }

    /// Thins the unison and, if even single copies are too much, lets go of the costliest voices.
    fn keep_to_budget(&mut self) {
        loop {
            let loads = self.staying().map(|slot| self.voices[slot].load);
            let total = loads.fold(Load::default(), |total, load| Load {
                least: total.least + load.least,
                optional: total.optional + load.optional,
            });
            if self.budget.fit(total) {
                return;
            }
            let least = |slot: &usize| self.voices[*slot].load.least;
            let Some(costliest) = self.staying().max_by(|a, b| least(a).total_cmp(&least(b)))
            else {
                return;
            };
            self.fade(costliest);
        }
    }

    /// Ends the step, and tells of the voices that have ended.
    pub fn end_step(&mut self, mut ended: impl FnMut(usize)) {
        for slot in self.active {
            let voice = &mut self.voices[slot];
            voice.catch_up(STEP);
            if voice.envelopes[0].has_ended() {
                self.active.set(slot, false);
                self.lanes[slot / LANES].stop(slot);
                self.has_load_changed = true;
                ended(slot);
            }
        }
        self.position = 0;
    }

    fn change_envelopes(&mut self, slot: usize, change: impl FnOnce(&mut Voice)) {
        if self.active.contains(slot) {
            let voice = &mut self.voices[slot];
            voice.catch_up(self.position);
            change(voice);
            voice.stir();
            (self.turns[slot], self.next_turn) = (self.position, self.position);
        }
    }

    fn free_slot(&self) -> usize {
        let level = |slot: &usize| {
            let envelope = &self.voices[*slot].envelopes[0];
            envelope.level() + if envelope.is_fading() { 0.0 } else { 2.0 }
        };
        let quietest = || self.active.min_by(|a, b| level(a).total_cmp(&level(b)));
        Slots(!self.active.0).next().or_else(quietest).unwrap_or(0)
    }
}

impl VoiceControl for Voices {
    fn start(&mut self, strike: Strike) -> usize {
        self.has_fresh_phrase |=
            !{ self.active }.any(|slot| self.voices[slot].envelopes[0].is_held());
        let slot = self.free_slot();
        self.notes_struck += 1;
        self.voices[slot].strike(strike, self.position, self.notes_struck);
        for slots in [&mut self.active, &mut self.new, &mut self.unrendered] {
            slots.set(slot, true);
        }
        self.newest = slot;
        slot
    }

    fn restrike(&mut self, slot: usize, strike: Strike, retrigger: bool) {
        self.change_envelopes(slot, |voice| {
            voice.touch.restrike(strike, retrigger);
            if retrigger {
                voice.retrigger();
            }
        });
    }

    fn release(&mut self, slot: usize) {
        self.change_envelopes(slot, |voice| voice.envelopes.iter_mut().for_each(Envelope::release));
    }

    fn fade(&mut self, slot: usize) {
        let samples = self.fade_samples;
        self.change_envelopes(slot, |voice| voice.envelopes[0].fade(samples));
    }

    fn express(&mut self, slot: usize, expression: Expression) {
        if self.active.contains(slot) {
            self.voices[slot].touch.express(expression);
        }
    }

    fn modulate(&mut self, slot: usize, param: Param, travel: f32) {
        if self.active.contains(slot) {
            self.voices[slot].modulated.offset(param, travel);
        }
    }

    fn loudness(&self, slot: usize) -> Option<f32> {
        let envelope = self.active.contains(slot).then(|| &self.voices[slot].envelopes[0])?;
        Some(if envelope.is_attacking() { 1.0 } else { envelope.level() as f32 })
    }
}
