//! Drive, chorus, delay and reverb.
