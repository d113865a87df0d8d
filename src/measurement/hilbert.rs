//! The second half of the Hilbert detector (figure 5-3): the quadrature of the field, from its part in phase.

use std::f64::consts::{PI, TAU};

use super::receiver::Burst;
use super::turn::{in_rhythm, usual_period};
use crate::error::ensure;
use crate::numeric::fft;
use crate::{Complex, Result};

/// From one burst to the next, the offset must turn the phase by this share of a cycle more than whole or half turns.
const LEAST_TURN: f64 = 0.1;
/// A sharp end would ring through the transform, so this many bursts at each end are faded, and then dropped.
const FADED: usize = 16;

/// Completes the bursts of a [Hilbert detector](super::Detection::Hilbert) by (3-38).
///
/// That needs a causal field. An oscillator that is `offset` hertz below the carrier makes it so, as it turns
/// the phase from burst to burst: a quarter of a cycle is best. The field itself must turn by less than that.
/// A burst that was not heard counts as zero, which is right in a null and wrong if it was not sent.
/// The first and the last 16 are left out.
///
/// # Errors
///
/// `Error::Input` unless the bursts come at one period, in which the offset gives a tenth to four tenths of
/// a cycle more or less than whole ones.
pub fn hilbert(bursts: &[Burst], offset: f64) -> Result<Vec<Burst>> {
    let rough = usual_period(bursts)?;
    let kept = in_rhythm(bursts, rough);
    let mut slots = vec![0];
    for [a, b] in kept.array_windows() {
        let beats = (b.time - a.time) / rough;
        ensure!(
            (beats - beats.round()).abs() < 0.25 && (0.5..1e6).contains(&beats),
            "the Hilbert detector needs a signal that repeats at one period"
        );
        slots.push(slots[slots.len() - 1] + beats.round() as usize);
    }
    let last = slots[slots.len() - 1];
    crate::scan::check_count(last as f64)?;
    let period = (kept[kept.len() - 1].time - kept[0].time) / last as f64;
    let turn = offset * period - (offset * period).round();
    ensure!(
        (LEAST_TURN..=0.5 - LEAST_TURN).contains(&turn.abs()),
        "an offset of {offset} Hz turns the phase by {turn:.2} of a cycle between bursts; the Hilbert detector needs about a quarter, as at {:.4e} Hz",
        0.25 / period
    );
    let mut real = vec![0.0; fft::fast_length(2 * (last + 1))];
    for (&slot, burst) in slots.iter().zip(&kept) {
        let share = slot.min(last - slot).min(FADED) as f64 / FADED as f64;
        real[slot] = burst.amplitude.re * (PI / 2.0 * share).sin().powi(2);
    }
    let analytic =
        real.iter().zip(fft::hilbert(&real)).map(|(&re, im)| Complex::new(re, im * turn.signum()));
    let burst = |(slot, value): (usize, Complex)| {
        let time = kept[0].time + period * slot as f64;
        Burst {
            time,
            amplitude: value * Complex::cis(-TAU * (offset * time).fract()),
            saturated: false,
        }
    };
    Ok(analytic.enumerate().take((last + 1).saturating_sub(FADED)).skip(FADED).map(burst).collect())
}
