//! The measuring system (§4.4.1.3, chapter 5): its errors, and the receiver that reads an antenna in service.
//!
//! A [`Receiver`] finds a known [`Signal`] in a detector's samples and reads its strength. An [`Arc`] makes a
//! scan of those readings, if the antenna turns. The thesis's case is a secondary radar, which sends bursts of
//! three pulses. P1 and P3 leave by the antenna under test, and P2 by an omnidirectional one. So P2 says when a
//! burst came, and P1 how strong the field was.

mod curve;
mod detector;
mod error_rates;
mod hilbert;
mod matched;
mod noise;
mod receiver;
mod signal;
mod turn;
mod waveform;

pub use curve::DetectorCurve;
pub use detector::{Detection, LogDetector};
pub use error_rates::{detection_error, level_error};
pub use hilbert::hilbert;
pub use noise::Noise;
pub use receiver::{Burst, Receiver};
pub use signal::{P2_DELAY, PULSE_WIDTH, Signal};
#[cfg(feature = "cli")]
pub(crate) use turn::missed_and_rejected;
pub use turn::{Arc, Turn};
pub use waveform::Waveform;
