//! A constant that leaks into each channel.

use std::f64::consts::TAU;

use rand::RngExt;

use super::cause::Cause;
use super::run::Run;
use super::term::{Part, Quantity, Term};
use crate::Complex;
use crate::numeric::ZERO;
use crate::numeric::random::Rng;

/// One coefficient for each channel.
pub(super) struct Leakage {
    /// What a coefficient of one adds to a reading.
    unit: f64,
}

impl Leakage {
    pub fn of(run: &Run<'_>) -> Self {
        Self { unit: run.peak }
    }

    /// Adds leakage of this size, in a random phase in each channel.
    pub fn impose(run: &Run<'_>, ratio: f64, rng: &mut Rng, values: &mut [Complex]) {
        let leak = |_| Complex::from_polar(ratio, rng.random_range(0.0..TAU));
        Self::of(run).distort(run, &Vec::from_iter((0..run.channels()).map(leak)), values);
    }
}

impl Term for Leakage {
    fn cause(&self) -> Cause {
        Cause::Leakage
    }

    fn is_risky(&self) -> bool {
        false
    }

    fn parts(&self, run: &Run<'_>) -> Vec<Part> {
        (0..run.channels()).map(|channel| Part::complex(run.channels(), [channel], 0.05)).collect()
    }

    fn quantities(&self, run: &Run<'_>, leaks: &[Complex]) -> Vec<Quantity> {
        let of_channel = |(component, leak): (&crate::Component, &Complex)| {
            Quantity::level(
                &component.to_string(),
                leak.norm() * self.unit / run.peak,
                &format!("a constant leaked into {component} at {{}} against the peak"),
            )
        };
        run.points.components().iter().zip(leaks).map(of_channel).collect()
    }

    fn distort(&self, run: &Run<'_>, leaks: &[Complex], values: &mut [Complex]) {
        values
            .iter_mut()
            .enumerate()
            .for_each(|(reading, value)| *value += leaks[run.channel(reading)] * self.unit);
    }

    /// Towards the edge of a plane the antenna's phase turns and turns, so the mean of the weak
    /// readings is the leakage, if it stands out from their scatter.
    fn guess(&self, run: &Run<'_>, values: &[Complex]) -> Option<Vec<Complex>> {
        /// Under this share of the weak readings' power, leakage does not mislead the prior.
        const STANDS_OUT: f64 = 0.05;
        let of_channel = |channel: usize| {
            let own: Vec<Complex> = (0..values.len())
                .filter(|&i| run.channel(i) == channel)
                .map(|i| values[i])
                .collect();
            let (mut mean, mut precision) = (ZERO, 0.0);
            for _ in 0..4 {
                let levels = own.chunks(8).map(|near| {
                    let level = near.iter().map(|value| (value - mean).norm_sqr()).sum::<f64>()
                        / near.len() as f64;
                    (
                        near.iter().sum::<Complex>(),
                        near.len() as f64,
                        level.max((1e-6 * run.peak).powi(2)),
                    )
                });
                let (sum, weight) = levels.fold((ZERO, 0.0), |(a, b), (sum, count, level)| {
                    (a + sum / level, b + count / level)
                });
                (mean, precision) = (sum / weight, weight);
            }
            let leak = mean / self.unit;
            if mean.norm_sqr() * precision > STANDS_OUT * own.len().max(600) as f64
                && leak.norm() < 0.5
            {
                leak
            } else {
                ZERO
            }
        };
        let leaks: Vec<Complex> =
            (0..run.channels()).filter(|_| run.is_plane).map(of_channel).collect();
        leaks.iter().any(|&leak| leak != ZERO).then_some(leaks)
    }
}
