//! Turns notes and controllers into voices.
