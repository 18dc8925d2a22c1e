//! The orthogonal matrices of the reverb. They move energy between its lines, and lose none.

use std::array::from_fn;
use std::f64::consts::TAU;

use super::{Bank, LINES, scatter};
use crate::STEP;
use crate::effects::ramp::Ramp;
use crate::numerics::Reflector;

/// Spreads every line evenly over all sixteen.
///
/// One Householder reflector of 16 lines would leave 7/8 of each where it was. That of 4 lines has
/// entries of ±1/2, so it is applied along the rows of a 4 × 4 grid, and then along the columns.
pub fn spread(bank: &mut Bank) {
    let reflector = Reflector::across([1.0_f32; 4]);
    // This loop is vectorised only if no call is left in it, so it has no iterators or closures.
    for frame in 0..STEP {
        let mut rows = [[[0.0]; 4]; 4];
        for row in 0..4 {
            for at in 0..4 {
                rows[row][at] = [bank[4 * row + at][frame]];
            }
            reflector.apply_to_columns(&mut rows[row]);
        }
        for at in 0..4 {
            let mut column = [rows[0][at], rows[1][at], rows[2][at], rows[3][at]];
            reflector.apply_to_columns(&mut column);
            // Written back transposed. The matrix would otherwise be its own inverse.
            for row in 0..4 {
                [bank[4 * at + row][frame]] = column[row];
            }
        }
    }
}

/// Slowly turns pairs of lines into each other, which keeps the network's resonances moving so that
/// none can ring. Modulating the delays would do so too, but interpolating them loses treble.
pub struct Rotors([Rotor; LINES / 2]);

struct Rotor {
    /// The cosine and sine of the angle, and of its change in one step.
    angle: [f64; 2],
    turn: [f64; 2],
}

impl Rotors {
    const SLOWEST_HZ: f64 = 0.15;
    const FASTEST_HZ: f64 = 0.6;

    pub fn new(sample_rate: f64) -> Self {
        Self(from_fn(|pair| {
            let place = (pair as f64 + f64::from(scatter(pair))) / (LINES / 2) as f64;
            let hz = Self::SLOWEST_HZ + place * (Self::FASTEST_HZ - Self::SLOWEST_HZ);
            Rotor { angle: [1.0, 0.0], turn: unit_vector(hz * STEP as f64 / sample_rate) }
        }))
    }

    pub fn restart(&mut self) {
        for (pair, rotor) in self.0.iter_mut().enumerate() {
            rotor.angle = unit_vector(scatter(LINES + pair).into());
        }
    }

    pub fn rotate(&mut self, bank: &mut Bank) {
        for (rotor, [a, b]) in self.0.iter_mut().zip(bank.as_chunks_mut().0) {
            let ([x, y], [dx, dy]) = (rotor.angle, rotor.turn);
            // In f64, rounding takes weeks to change the vector's length by a millionth.
            rotor.angle = [x * dx - y * dy, x * dy + y * dx];
            let cos = Ramp { from: x as f32, to: rotor.angle[0] as f32 }.block();
            let sin = Ramp { from: y as f32, to: rotor.angle[1] as f32 }.block();
            for (frame, (a, b)) in a.iter_mut().zip(b).enumerate() {
                (*a, *b) = (cos[frame] * *a - sin[frame] * *b, sin[frame] * *a + cos[frame] * *b);
            }
        }
    }
}

fn unit_vector(turns: f64) -> [f64; 2] {
    [(TAU * turns).cos(), (TAU * turns).sin()]
}
