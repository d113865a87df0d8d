//! A start that is computed from the data.

use super::Magnitudes;
use super::space::Space;
use crate::numeric::dense::{self, Matrix};
use crate::numeric::{norm, normalise, random, scaled};
use crate::operator::{Dense, Operator};
use crate::{Complex, Result};

/// The spectral start: the sources whose field is most concentrated where the readings are strong.
///
/// # Errors
///
/// `Error::Input` if the data do not match the operator. `Error::Solve` if it cannot be factored.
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

/// The field of a basis that is nearest to a multiple of the readings in every group: the leading
/// eigenvector of the groups' projections on it (Kornprobst and others, arXiv:2002.02939).
pub(super) fn consistent(data: &Magnitudes, basis: &dyn Operator) -> Result<Vec<Complex>> {
    let basis = Dense::of(basis)?;
    let alone = (0..data.values.len()).filter(|&row| data.groups.is_alone(row));
    let members: Vec<Vec<(usize, Complex)>> = data
        .groups
        .shared()
        .iter()
        .map(|rows| {
            let mut readings: Vec<Complex> =
                rows.iter().map(|&row| data.phases[row] * data.values[row]).collect();
            normalise(&mut readings);
            rows.iter().copied().zip(readings).collect()
        })
        .chain(alone.map(|row| vec![(row, Complex::ONE)]))
        .collect();
    let overlaps = Matrix::from_fn(members.len(), basis.columns(), |group, mode| {
        members[group].iter().map(|&(row, reading)| reading.conj() * basis.0[(row, mode)]).sum()
    });
    let (_, vectors) = dense::hermitian_eigen(&dense::gram(overlaps.as_ref()))?;
    Ok(basis.apply(vectors.col_as_slice(0)))
}
