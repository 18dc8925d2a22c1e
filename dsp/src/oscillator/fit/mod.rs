//! Fits cubic pieces to a sampled cycle.
