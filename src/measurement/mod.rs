//! The measuring system (§4.4.1.3, chapter 5): its errors, and the receiver for a radar's pulses.

mod noise;

pub use noise::Noise;
