//! A start that is computed from the data.

use super::Magnitudes;
use super::space::Space;
use crate::numeric::{norm, normalise, random, scaled};
use crate::operator::Operator;
use crate::{Complex, Result};

/// The spectral start: the sources whose field is most concentrated where the readings are strong.
pub fn spectral_start(
    operator: &dyn Operator,
    data: &Magnitudes,
    seed: u64,
) -> Result<Vec<Complex>> {
    data.check(operator, None)?;
    let space = Space::new(operator, 0.1)?;
    let fit = space.fit(&concentrate(data, seed, |field| space.fit(field, None).field), None);
    Ok(scaled(&fit.sources, data.norm() / norm(&fit.field)))
}

/// The leading eigenvector of P diag(I / (I + Ī)) P, by power iteration. The weights level off so
/// that a few strong readings do not decide it.
pub(super) fn concentrate(
    data: &Magnitudes,
    seed: u64,
    project: impl Fn(&[Complex]) -> Vec<Complex>,
) -> Vec<Complex> {
    let mean = data.norm().powi(2) / data.values.len() as f64;
    let mut field = random::gaussian(&mut random::stream(seed, 0), data.values.len());
    for _ in 0..20 {
        field
            .iter_mut()
            .zip(&data.values)
            .for_each(|(value, size)| *value *= size * size / (size * size + mean));
        field = project(&field);
        normalise(&mut field);
    }
    field
}
