//! A shift between the two directions of a serpentine, from play in the drive or a late trigger.

use super::cause::Cause;
use super::run::Run;
use super::term::{Part, Quantity, Term};
use crate::Complex;
use crate::radiation::Sample;

/// The one coefficient is the gap between the directions, in metres or radians. The probe trails by half.
pub(super) struct Backlash {
    /// The coordinate that runs fastest.
    pub axis: usize,
    /// For each point, the sign of the travel along it.
    senses: Vec<f64>,
    step: f64,
}

impl Backlash {
    /// The term, if the scan runs to and fro in lines.
    pub fn of(run: &Run<'_>) -> Option<Self> {
        let (order, rows) = (run.order(), run.points.rows());
        let travel = |axis: usize| {
            order.windows(2).map(move |pair| rows[pair[1]][axis] - rows[pair[0]][axis])
        };
        // Along the fast axis nearly every move is the same step, and that is far from zero.
        let usual = |axis: usize| {
            let step = crate::numeric::quantile(travel(axis).map(f64::abs), 0.5)
                .filter(|&step| step > 0.0)?;
            let count = |sense: f64| {
                travel(axis).filter(|travel| (travel * sense / step - 1.0).abs() < 0.3).count()
            };
            (4 * count(1.0).min(count(-1.0)) > order.len()
                && 4 * (count(1.0) + count(-1.0)) > 3 * order.len())
            .then_some((axis, step))
        };
        let (axis, step) = (0..3).find_map(usual)?;
        let moves: Vec<f64> = travel(axis)
            .map(
                |travel| {
                    if (travel.abs() / step - 1.0).abs() < 0.3 { travel.signum() } else { 0.0 }
                },
            )
            .collect();
        let mut senses = vec![0.0; order.len()];
        for (at, &point) in order.iter().enumerate() {
            let leaving = moves.get(at).copied().filter(|&sense| sense != 0.0);
            senses[point] =
                leaving.unwrap_or_else(|| at.checked_sub(1).map_or(0.0, |before| moves[before]));
        }
        Some(Self { axis, senses, step: if run.is_angle(axis) { step.to_radians() } else { step } })
    }
}

impl Term for Backlash {
    fn cause(&self) -> Cause {
        Cause::Backlash
    }

    fn is_risky(&self) -> bool {
        false
    }

    fn parts(&self, _: &Run<'_>) -> Vec<Part> {
        vec![Part::real(1, [0], self.step / 2.0)]
    }

    fn quantities(&self, run: &Run<'_>, gap: &[Complex]) -> Vec<Quantity> {
        let quantity = if run.is_angle(self.axis) { Quantity::angle } else { Quantity::length };
        vec![quantity("backlash", gap[0].re, "the two directions of travel had a backlash of {}")]
    }

    fn moves(&self) -> bool {
        true
    }

    fn displace(&self, run: &Run<'_>, gap: &[Complex], samples: &mut [Sample]) {
        for (reading, sample) in samples.iter_mut().enumerate() {
            run.advance(
                reading,
                sample,
                self.axis,
                -self.senses[run.point(reading)] * gap[0].re / 2.0,
            );
        }
    }
}
