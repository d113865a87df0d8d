//! Trying other heights for a scan over a ground, when the stated one does not fit.
//!
//! Where the direct and the reflected wave nearly cancel, a tenth of a wavelength in height changes the whole
//! shape of a cut. The feeds are then sought on a wrong model, too far off for a pose to be fitted after.

use super::array::Array;
use super::readings::Readings;
use super::response::Response;
use crate::geometry::Vec3;
use crate::numeric::{fitted_error, index_of_largest};
use crate::radiation::{Place, Sample};
use crate::range::Correct;
use crate::warning::{Warning, WarningCode};
use crate::{Complex, Result};

/// The heights that are tried, in wavelengths. A fitted pose covers what lies between them.
const OFFSETS: [f64; 10] = [-0.25, -0.2, -0.15, -0.1, -0.05, 0.05, 0.1, 0.15, 0.2, 0.25];
/// A fit that leaves this share of the scans has failed, and a scan whose shape changes by this share over
/// those heights may be why.
const FAILED: f64 = 0.2;

fn raised(samples: &[Sample], by: Vec3) -> Vec<Sample> {
    let raise = |own: &Sample| match own.place {
        Place::Near(at) => Sample { place: Place::Near(at + by), ..*own },
        Place::Far(_) => *own,
    };
    samples.iter().map(raise).collect()
}

/// What `solve` gives with its misfit: for the readings as they are, or else with one scan at the other
/// height that fits best, which the note tells of.
pub(super) fn solve_at_a_height<T>(
    readings: &mut Readings,
    array: &Array,
    solve: impl Fn(&Readings) -> Result<(T, f64)>,
) -> Result<(T, Option<Warning>)> {
    let (as_stated, misfit) = solve(readings)?;
    let is_allowed = misfit > FAILED && readings.allowed().corrections.contains(&Correct::Pose);
    let Some(ground) = readings.planner.ground.filter(|_| is_allowed) else {
        return Ok((as_stated, None));
    };
    let lift = |offset: f64| ground.up() * (offset * readings.frequency.wavelength());
    let (lifts, response) = (OFFSETS.map(lift), Response::new(array, None, readings.frequency)?);
    let change = |rows: &std::ops::Range<usize>| {
        let sizes = |by: Vec3| -> Result<Vec<Complex>> {
            let samples = raised(&readings.samples[rows.clone()], by);
            let field = response.field(&[Complex::ONE], &samples, &readings.planner)?;
            Ok(field.iter().map(|own| own.norm().into()).collect())
        };
        let stated = sizes(Vec3::ZERO)?;
        lifts.iter().try_fold(0.0, |most, &by| Ok(fitted_error(&sizes(by)?, &stated).max(most)))
    };
    let changes: Vec<f64> = readings.ranges.iter().map(change).collect::<Result<_>>()?;
    let scan = index_of_largest(changes.iter().copied());
    let rows = readings.ranges[scan].clone();
    let stated = readings.samples[rows.clone()].to_vec();
    let (mut best, mut least) = ((as_stated, Vec3::ZERO), FAILED);
    for by in lifts.into_iter().filter(|_| changes[scan] > FAILED) {
        readings.samples[rows.clone()].copy_from_slice(&raised(&stated, by));
        let (moved, misfit) = solve(readings)?;
        if misfit < least {
            (best, least) = ((moved, by), misfit);
        }
    }
    let (solved, by) = best;
    readings.samples[rows].copy_from_slice(&raised(&stated, by));
    let message = format!(
        "{} lies where the direct and the reflected wave nearly cancel, and fits only about {:.0} mm {} than stated, so it was fitted from there. Check its height and the ground's level, or scan at a height where the beam is stronger.",
        readings.scans[scan].name(),
        1e3 * by.norm(),
        if by.dot(ground.up()) > 0.0 { "higher" } else { "lower" }
    );
    Ok((solved, (least < FAILED).then(|| Warning::note(WarningCode::Corrected, message))))
}
