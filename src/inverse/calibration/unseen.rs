//! The errors that a range is taken to have where readings without phase cannot show them.

use super::screen::Linearised;
use super::setup::Candidate;
use crate::numeric::{ZERO, add_scaled, fit_constant, norm, scaled};
use crate::range::{Cause, Term};
use crate::{Complex, Result};

/// Each part is taken to change the complex field by this share, or to be `MOST` of the largest that is
/// plausible, whichever is less.
const LEVEL: f64 = 0.03;
const MOST: f64 = 0.2;

/// The size of each part of a term, in RMS. The first scan fixes the frame, and errors of the channels
/// are another antenna's field with phase too, so those have none.
pub(super) fn sizes(linear: &Linearised<'_>, candidate: &Candidate) -> Result<Vec<Vec<Complex>>> {
    let (Candidate { scans, term, count, .. }, setup) = (candidate, linear.setup);
    let is_left_out =
        term.cause() == Cause::Channels || (term.cause(), scans[0]) == (Cause::Pose, 0);
    let mut field = vec![ZERO; setup.values.len()];
    for rows in scans.iter().map(|&scan| setup.ranges[scan].clone()) {
        field[rows.clone()].copy_from_slice(&linear.pass.fit.field[rows]);
    }
    let size = |shape: &Vec<Complex>| {
        if is_left_out {
            return Ok(vec![ZERO; *count]);
        }
        let mut change = linear.error(scans, term.as_ref(), shape, Term::distort)?;
        let common = fit_constant(&field, &change);
        add_scaled(&mut change, -common, &field);
        let share = (LEVEL * norm(&field) / norm(&change)).min(MOST);
        Ok(scaled(shape, share))
    };
    term.parts(&setup.runs[scans[0]])
        .iter()
        .map(|part| size(&part.shapes[part.shapes.len() / 4]))
        .collect()
}
