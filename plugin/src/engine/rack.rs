//! The effects, in their order.
