//! How pure a steady tone is: all that lies off its harmonics is alias or noise.
//!
//! It takes 65,536 samples from 0.5 s on under a Kaiser window of β = 24, masks 12 bins either side
//! of each harmonic, and looks from 20 Hz to 20 kHz.

use std::ops::Range;
use std::sync::LazyLock;

use crate::analysis::{kaiser, spectrum};
use crate::{db, peak};

pub const SIZE: usize = 1 << 16;
pub const MASK: usize = 12;
pub static WINDOW: LazyLock<Vec<f64>> = LazyLock::new(|| kaiser(SIZE, 24.0));
/// The window's noise bandwidth, in bins.
static BANDWIDTH: LazyLock<f64> =
    LazyLock::new(|| SIZE as f64 * power(&WINDOW) / WINDOW.iter().sum::<f64>().powi(2));

pub struct Purity {
    /// The strongest bin off the harmonics, and the strongest on them.
    pub stray: f64,
    pub strongest: f64,
    /// All power off the harmonics against all on them.
    pub total_db: f64,
    pub cents: f64,
    /// Amplitudes, from the fundamental up to 19 kHz.
    pub harmonics: Vec<f64>,
}

impl Purity {
    /// How many samples [`Self::of`] needs.
    pub fn length(rate: f64) -> usize {
        rate as usize / 2 + SIZE
    }

    pub fn of(samples: &[f64], rate: f64, hz: f64) -> Self {
        let bins = spectrum(&samples[rate as usize / 2..], &WINDOW);
        let spacing = hz / rate * SIZE as f64;
        let mut powers = vec![0.0; (20_000.0 / hz) as usize + 2];
        let (mut stray, mut stray_power, mut top) = (0.0, 0.0, 0);
        for bin in audible(SIZE, rate) {
            let number = (bin as f64 / spacing + 0.5) as usize;
            if (bin as f64 - number as f64 * spacing).abs() <= MASK as f64 {
                powers[number] += bins[bin] * bins[bin];
                top = if top == 0 || bins[bin] > bins[top] { bin } else { top };
            } else {
                stray = bins[bin].max(stray);
                stray_power += bins[bin] * bins[bin];
            }
        }
        let number = centroid(&bins, top) / spacing;
        let harmonics = &powers[1..=(19_000.0 / hz) as usize];
        Self {
            stray,
            strongest: bins[top],
            total_db: db(stray_power / powers.iter().sum::<f64>()) / 2.0,
            cents: 1200.0 * (number / number.round()).log2(),
            harmonics: harmonics.iter().map(|power| (power / *BANDWIDTH).sqrt()).collect(),
        }
    }
}

/// Where a line lies, to a small part of a bin.
pub fn centroid(bins: &[f64], top: usize) -> f64 {
    let lobe = top - MASK..top + MASK + 1;
    lobe.clone().map(|bin| bin as f64 * bins[bin] * bins[bin]).sum::<f64>() / power(&bins[lobe])
}

/// The amplitude of the strongest audible line in a sound of any length.
pub fn strongest_line(samples: &[f64], rate: f64) -> f64 {
    // In a short record, DC would spread to above 20 Hz.
    let window = kaiser(samples.len(), 24.0);
    let dc =
        samples.iter().zip(&window).map(|(x, w)| x * w).sum::<f64>() / window.iter().sum::<f64>();
    let centred: Vec<_> = samples.iter().map(|x| x - dc).collect();
    peak(&spectrum(&centred, &window)[audible(samples.len(), rate)])
}

/// What errors are measured against: the strongest line or, where under a tenth of the wave's
/// power is audible, its full swing.
pub fn yardstick(strongest: f64, audible_power: f64, whole_power: f64, swing: f64) -> f64 {
    if audible_power < 0.1 * whole_power { swing } else { strongest }
}

pub fn power(values: &[f64]) -> f64 {
    values.iter().map(|x| x * x).sum()
}

fn audible(size: usize, rate: f64) -> Range<usize> {
    let bin = |hz: f64| (hz / rate * size as f64).ceil() as usize;
    // Below 44.1 kHz the band ends sooner.
    bin(20.0)..bin(if rate < 44_100.0 { 0.4535 * rate } else { 20_000.0 })
}
