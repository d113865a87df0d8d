//! The measuring system (§4.4.1.3, chapter 5): its errors, and the receiver for a radar's pulses.
//!
//! A secondary radar sends bursts of three pulses. P1 and P3 leave by the antenna under test, and
//! P2 by an omnidirectional one. So P2 says when a burst came, and P1 how strong the field was.

mod detector;
mod error_rates;
mod noise;
mod receiver;
mod turn;
mod waveform;

pub use detector::{Detection, LogDetector};
pub use error_rates::{detection_error, level_error};
pub use noise::Noise;
pub use receiver::{Burst, Receiver};
pub use turn::{Arc, Turn};
pub use waveform::{P2_DELAY, PULSE_WIDTH, Waveform};
