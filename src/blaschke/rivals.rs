//! The other antennas that an answer found from magnitudes must be held against.

use super::{Factored, Grid, Zeros};
use crate::geometry::{Lattice, Vec3};
use crate::numeric::{ZERO, fitted_error, largest};
use crate::radiation::{Dipole, Sources};
use crate::{Complex, Result};

/// Sources under this share of the strongest are no part of the antenna's support.
const DARK: f64 = 0.1;
/// How many zeros of a row, and of a column, are flipped: those that change the sources most.
const FLIPS: usize = 3;
/// The zeros of a longer line are too many for the flip of one to matter.
const LONGEST: usize = 64;

/// The conjugate sources, turned through a centre (3-63). Their far field is the conjugate one.
///
/// ```
/// use huygens::{Complex, Dipole, Frequency, Sources, Vec3, blaschke::twin, scan::Compare};
/// let pair = [Dipole::electric(Vec3::X, Vec3::Z), Dipole::electric(Vec3::Y, Vec3::X).scaled(Complex::I)];
/// let antenna = Sources::new(Frequency::from_wavelength(2.0), pair)?;
/// let [own, other] = [antenna.far_field()?, twin(&antenna, Vec3::ZERO)?.far_field()?];
/// assert!(Compare::new().magnitude(true).run(&other, &own)?.error_db < -60.0);
/// assert!(Compare::new().fit(true).run(&other, &own)?.error_db > -6.0);
/// # Ok::<(), huygens::Error>(())
/// ```
///
/// # Errors
///
/// `Error::Input` if the centre is not finite, or the sources stand over a ground.
pub fn twin(sources: &Sources, centre: Vec3) -> Result<Sources> {
    sources.check_free_space("twins")?;
    let turned = |dipole: &Dipole| {
        Dipole::new(centre * 2.0 - dipole.position, dipole.kind, dipole.moment.conj())
    };
    Sources::new(sources.frequency(), sources.dipoles().iter().map(turned))
}

/// Sources in the same place whose far field has the same modulus, or nearly so.
///
/// The first is always the [`twin`]. Like dipoles on a planar grid are also taken as the product of a
/// row and a column. That gives the flip of each factor (3-64), and of single zeros (3-56).
///
/// # Errors
///
/// `Error::Input` if the sources stand over a ground. `Error::Solve` if a factorisation does not converge.
pub fn rivals(sources: &Sources) -> Result<Vec<Sources>> {
    sources.check_free_space("rivals")?;
    let dipoles = sources.dipoles();
    let positions: Vec<Vec3> = dipoles.iter().map(|dipole| dipole.position).collect();
    let sizes: Vec<f64> = dipoles.iter().map(|dipole| dipole.moment.norm_sqr().sqrt()).collect();
    let Some(lattice) = Lattice::detect(&positions, 1e-6 * sources.frequency().wavelength()) else {
        return Ok(vec![twin(sources, sources.enclosing_sphere().0)?]);
    };
    let peak = largest(sizes.iter().copied());
    let lit = positions.iter().zip(&sizes).filter(|(_, size)| **size >= DARK * peak);
    let (low, high) = Vec3::bounds(lit.map(|(position, _)| *position));
    let mut rivals = vec![twin(sources, (low + high) * 0.5)?];

    let strongest = dipoles[crate::numeric::index_of_largest(sizes.iter().copied())];
    let feed = |dipole: &Dipole| dipole.moment.dot(strongest.moment.conj()) / (peak * peak);
    let is_alike = |(dipole, size): (&Dipole, &f64)| {
        dipole.kind == strongest.kind && feed(dipole).norm() * peak >= 0.99 * size
    };
    if peak == 0.0 || !dipoles.iter().zip(&sizes).all(is_alike) {
        return Ok(rivals);
    }
    let support = lattice.between(low, high);
    let mut values = vec![ZERO; support.count().iter().product()];
    for dipole in dipoles {
        support.index(dipole.position).into_iter().for_each(|cell| values[cell] += feed(dipole));
    }
    for grid in flips(&Grid::new(support.count()[0], values)?)? {
        let place = |(position, &feed): (Vec3, &Complex)| {
            Dipole::new(position, strongest.kind, strongest.moment * feed)
        };
        rivals.push(Sources::new(
            sources.frequency(),
            support.points().into_iter().zip(grid.values()).map(place),
        )?);
    }
    Ok(rivals)
}

fn flips(grid: &Grid) -> Result<Vec<Grid>> {
    let [row, column] = grid.nearest_product()?;
    let mut flips: Vec<Grid> =
        Factored::new([row.clone(), column.clone()]).ambiguity_class().skip(1).take(2).collect();
    for (line, other) in [(&row, &column), (&column, &row)] {
        if line.values().len() > LONGEST {
            continue;
        }
        let zeros = Zeros::of(line.values())?;
        let flipped = |chosen: usize| zeros.flipped(|index, _| index == chosen).sequence();
        let mut singles: Vec<Vec<Complex>> = (0..zeros.zeros().len()).map(flipped).collect();
        singles.sort_by(|a, b| {
            fitted_error(b, line.values()).total_cmp(&fitted_error(a, line.values()))
        });
        for values in singles.into_iter().take(FLIPS) {
            flips.push(Grid::new(line.width(), values)?.convolved(other));
        }
    }
    Ok(flips)
}
