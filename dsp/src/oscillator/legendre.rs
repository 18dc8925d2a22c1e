//! Gauss–Legendre quadrature and least-squares polynomials, both on [-1, 1].

/// A quadrature node: where to sample, and the sample's weight. The weights add up to 2.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub at: f64,
    pub weight: f64,
}

/// Exact for polynomials of degree below 2N.
pub(super) const fn gauss<const N: usize>() -> [Node; N] {
    let mut nodes = [Node { at: 0.0, weight: 0.0 }; N];
    let mut index = 0;
    while index < N {
        // Newton's method, from a short series for the sine that lies near this root.
        let angle = std::f64::consts::PI * ((index as f64 + 0.75) / (N as f64 + 0.5) - 0.5);
        let square = angle * angle;
        let mut x = angle * (1.0 - square / 6.0 * (1.0 - square / 20.0 * (1.0 - square / 42.0)));
        let (mut slope, mut round) = (1.0, 0);
        while round < 8 {
            let (mut lower, mut value, mut n) = (1.0, x, 1.0);
            while n < N as f64 {
                (lower, value) = (value, ((2.0 * n + 1.0) * x * value - n * lower) / (n + 1.0));
                n += 1.0;
            }
            slope = n * (x * value - lower) / (x * x - 1.0);
            x -= value / slope;
            round += 1;
        }
        nodes[index] = Node { at: x, weight: 2.0 / ((1.0 - x * x) * slope * slope) };
        index += 1;
    }
    nodes
}

/// Nodes that are exact for the product of two pieces, or of a piece and a window.
pub(super) const FOR_PIECES: [Node; 8] = gauss();
/// Nodes for what is smooth, but no polynomial.
pub(super) const FINE: [Node; 16] = gauss();

/// The nodes moved to `from..to`, as position and weight.
#[inline]
pub(super) fn nodes_over(nodes: &[Node], from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    let half = (to - from) / 2.0;
    nodes.iter().map(move |node| (from + half * (node.at + 1.0), half * node.weight))
}

/// Adds `amount` times xᵏ to moment k.
#[inline]
pub(super) fn add_moments(moments: &mut [f64], x: f64, mut amount: f64) {
    for moment in moments {
        *moment += amount;
        amount *= x;
    }
}

/// The ascending coefficients of the one polynomial whose integrals against 1, x, x²… are these.
/// That is the least-squares fit to any function with the same moments.
pub(super) fn from_moments<const TERMS: usize>(moments: [f64; TERMS]) -> [f64; TERMS] {
    let mut fit = [0.0; TERMS];
    let (mut lower, mut legendre) = ([0.0; TERMS], [0.0; TERMS]);
    legendre[0] = 1.0;
    for n in (0..TERMS).map(|n| n as f64) {
        let share = (n + 0.5) * legendre.iter().zip(moments).map(|(c, m)| c * m).sum::<f64>();
        fit = std::array::from_fn(|k| fit[k] + share * legendre[k]);
        let times_x = |k: usize| if k == 0 { 0.0 } else { legendre[k - 1] };
        let higher =
            std::array::from_fn(|k| ((2.0 * n + 1.0) * times_x(k) - n * lower[k]) / (n + 1.0));
        (lower, legendre) = (legendre, higher);
    }
    fit
}

/// The least-squares polynomial for a smooth function.
pub(super) fn project<const TERMS: usize>(function: impl Fn(f64) -> f64) -> [f64; TERMS] {
    let mut moments = [0.0; TERMS];
    for (x, weight) in nodes_over(&FINE, -1.0, 1.0) {
        add_moments(&mut moments, x, weight * function(x));
    }
    from_moments(moments)
}
