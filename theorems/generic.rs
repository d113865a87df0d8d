//! What it means for magnitudes to determine generic sources.

use huygens::inverse::phaseless::{Magnitudes, Recovery};
use huygens::uniqueness::{FieldSpace, Identifiability};

use crate::support::*;

const NOISE: f64 = 1e-3;

/// Random sources are determined locally, as the Jacobian of their magnitudes has rank 2N − 1, and
/// globally, as a search that is shown only the magnitudes finds them, with noise or without.
pub fn generically_unique(evidence: &mut Evidence, setting: &str, operator: &dyn Operator) {
    let sources = || vec(phasor(), operator.columns());
    evidence.always(&format!("{setting}: only the global phase is free"), 16, sources(), |f| {
        Ok(Identifiability::at(operator, &f)?.free_directions == 0)
    });
    let statement = format!("{setting}: finite differences give the same conditioning");
    evidence.holds(&statement, 1, 1e-4, sources(), |f| {
        let stated = Identifiability::at(operator, &f)?.conditioning;
        Ok((stated / conditioning_by_differences(operator, &f)? - 1.0).abs())
    });
    evidence.holds(&format!("{setting}: random sources are recovered"), 16, 1e-2, sources(), |f| {
        let found = Recovery::new(operator, &Magnitudes::of(&operator.apply(&f))?).solve()?;
        Ok(fitted_error(&found.solution.coefficients, &f))
    });
    // To first order, least squares magnifies the noise by one over the conditioning at most.
    let statement =
        format!("{setting}: with noise at −60 dB, the ratio of the error to its first-order bound");
    let noise = vec(-1.0..1.0f64, operator.rows());
    evidence.holds(&statement, 16, 1.0, (sources(), noise), |(f, noise)| {
        let exact = magnitudes(&operator.apply(&f));
        let size = NOISE * norm(&complex(&exact)) / norm(&complex(&noise));
        let read = exact.iter().zip(noise).map(|(own, noise)| (own + size * noise).abs());
        let found = Recovery::new(operator, &Magnitudes::new(read.collect())?).solve()?;
        let bound = NOISE / Identifiability::at(operator, &f)?.conditioning;
        Ok(fitted_error(&found.solution.coefficients, &f) / bound)
    });
}

/// The weakest singular value of the Jacobian, the global phase apart, over the strongest.
fn conditioning_by_differences(operator: &dyn Operator, sources: &[Complex]) -> Result<f64> {
    const STEP: f64 = 1e-6;
    let unknowns = 2 * sources.len();
    let read = |unknown: usize, step: f64| {
        let mut changed = sources.to_vec();
        changed[unknown / 2] += [Complex::ONE, Complex::I][unknown % 2] * step;
        complex(&magnitudes(&operator.apply(&changed)))
    };
    let slope = |unknown: usize| moved(&read(unknown, STEP), -1.0, &read(unknown, -STEP));
    let slopes: Vec<Vec<Complex>> = (0..unknowns).map(slope).collect();
    let jacobian = Dense::from_fn(operator.rows(), unknowns, |row, unknown| slopes[unknown][row])?;
    let space = FieldSpace::new(&jacobian)?;
    Ok(space.singular_values()[unknowns - 2] / space.singular_values()[0])
}
