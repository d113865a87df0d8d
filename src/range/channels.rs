//! Imbalance and crosstalk between two channels.

use std::f64::consts::TAU;

use rand::RngExt;

use super::cause::Cause;
use super::run::Run;
use super::term::{Part, Quantity, Term};
use crate::Complex;
use crate::geometry::Coordinates;
use crate::numeric::ZERO;
use crate::numeric::random::Rng;

/// The logarithm of the second channel's gain, and the mean and half the difference of what each
/// channel takes of the other. The difference turns the polarisation everywhere alike, which gives
/// another antenna's field. So it cannot be fitted, and is budgeted at about the size of the mean.
pub(super) struct Channels;

impl Channels {
    pub fn of(run: &Run<'_>) -> Option<Self> {
        matches!(run.points.components(), [first, second] if first.kind == second.kind)
            .then_some(Self)
    }

    /// On a plane or a cylinder any pair of fields is some antenna's. A sphere ties them at its poles.
    pub fn fitted_on(run: &Run<'_>) -> Option<Self> {
        Self::of(run)
            .filter(|_| !run.is_plane && run.points.coordinates() != Coordinates::Cylindrical)
    }

    /// The coefficients of crosstalk of this size, in random phases.
    pub fn crosstalk(ratio: f64, rng: &mut Rng) -> [Complex; 3] {
        let [into_first, into_second] =
            [(); 2].map(|()| Complex::from_polar(ratio, rng.random_range(0.0..TAU)));
        [ZERO, (into_first + into_second) / 2.0, (into_first - into_second) / 2.0]
    }
}

impl Term for Channels {
    fn cause(&self) -> Cause {
        Cause::Channels
    }

    fn parts(&self, _: &Run<'_>) -> Vec<Part> {
        vec![Part::complex(3, [0], 0.2), Part::complex(3, [1, 2], 0.1)]
    }

    fn quantities(&self, run: &Run<'_>, c: &[Complex]) -> Vec<Quantity> {
        let [first, second] = [0, 1].map(|channel| run.points.components()[channel]);
        vec![
            Quantity::level(
                "imbalance_gain",
                c[0].re.exp(),
                &format!("the gain of {second} was {{}} against {first}"),
            ),
            Quantity::angle(
                "imbalance_phase",
                c[0].im,
                &format!("the phase of {second} was {{}} against {first}"),
            ),
            Quantity::level(
                "crosstalk",
                c[1].norm(),
                &format!("{first} and {second} crossed into each other at {{}}"),
            ),
        ]
    }

    fn distort(&self, run: &Run<'_>, c: &[Complex], values: &mut [Complex]) {
        let gain = c[0].exp();
        for second in (0..values.len()).filter(|&reading| run.channel(reading) == 1) {
            if second > 0 && run.point(second - 1) == run.point(second) {
                let (a, b) = (values[second - 1], values[second]);
                (values[second - 1], values[second]) =
                    (a + (c[1] + c[2]) * b, b + (c[1] - c[2]) * a);
            }
            values[second] *= gain;
        }
    }
}
