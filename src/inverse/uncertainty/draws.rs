//! Draws of the sources' whole error, from which any figure gets its error bar.

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use rayon::prelude::*;

use crate::error::ensure;
use crate::estimation::Drawn;
use crate::geometry::Turn;
use crate::numeric::dense::{self, Matrix};
use crate::numeric::{J, random};
use crate::radiation::{Dipole, Sources};
use crate::range::hartley;
use crate::{Complex, Result};

/// How many draws there are, up to each number of unknowns. Even at random, n draws leave a deviation in
/// doubt by 1/√(2n). There are fewer where their file would be over some 10 MB, 200 MB and 400 MB.
const COUNTS: [(usize, usize); 4] = [(8_000, 64), (300_000, 32), (1_000_000, 16), (usize::MAX, 8)];

/// Equally likely errors of some sources, each with every cause in it.
///
/// ```
/// use huygens::{Dipole, Frequency, Points, Reconstruction, Sample, Sources, Surface, Vec3};
///
/// let dipole = Dipole::electric(Vec3::new(0.1, 0.0, 0.05), Vec3::Z);
/// let scan = Sources::new(Frequency::from_hz(3e8), [dipole])?.scan(&Points::sphere(3.0, 15.0)?)?;
/// let result = Reconstruction::new([scan]).surface(Surface::sphere(0.5)).solve()?;
///
/// // The level of the field a metre away, which a typical range knows to about 0.3 dB.
/// let at = [Sample::electric(Vec3::X, Vec3::Z)];
/// let level = |sources: &Sources| Ok(20.0 * sources.field(&at)?[0].norm().log10());
/// let std = result.draws().expect("error bars are on unless turned off").std(level)?;
/// assert!((0.25..0.45).contains(&std));
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone)]
pub struct Draws {
    sources: Sources,
    basis: Arc<[Dipole]>,
    /// Error n is `parts` times column n of `mixing`, in the coefficients of the basis.
    parts: Arc<Matrix>,
    mixing: Matrix,
}

impl Draws {
    /// Sums of the errors of each cause. Across the sums, the strongest errors have orthogonal weights,
    /// so that the variance of a figure is that of all the errors and gains little scatter.
    pub(super) fn mixed(
        sources: &Sources,
        basis: &[Dipole],
        causes: &[(&Drawn, f64)],
        seed: u64,
    ) -> Self {
        let count = COUNTS.iter().find(|own| basis.len() <= own.0).map_or(2, |own| own.1);
        let (mut columns, mut independent) = (Vec::new(), Vec::new());
        for &(Drawn { draws, parts, .. }, power) in causes {
            let any_phase = vec![FRAC_1_SQRT_2.into(), J * FRAC_1_SQRT_2];
            let factors = parts.map_or(any_phase, |_| Drawn::factors(*parts));
            for draw in draws {
                let each = factors.iter().map(|factor| factor / (draws.len() as f64).sqrt());
                independent.extend(each.map(|own| (columns.len(), own, power * own.norm_sqr())));
                columns.push(draw);
            }
        }
        independent.sort_by(|a, b| b.2.total_cmp(&a.2));
        let (mut mixing, rng) =
            (Matrix::zeros(columns.len(), count), &mut random::stream(seed, 500));
        for (rank, (column, factor, _)) in independent.into_iter().enumerate() {
            // Row 0 is left out, which gives the errors a mean of zero. The rows are taken to and fro, so a
            // strong error shares its row with a weak one.
            let (lap, place) = (rank / (count - 1), rank % (count - 1));
            let row = if lap % 2 == 0 { place + 1 } else { count - 1 - place };
            let factor = factor * random::normal(rng).signum();
            (0..count).for_each(|n| mixing[(column, n)] += factor * hartley(row, n, count));
        }
        let parts = Matrix::from_fn(basis.len(), columns.len(), |row, own| columns[own][row]);
        Self { sources: sources.clone(), basis: basis.into(), parts: Arc::new(parts), mixing }
    }

    /// The draws whose errors are the columns of a matrix.
    pub(crate) fn of(sources: Sources, basis: Vec<Dipole>, errors: Matrix) -> Self {
        let mixing = Matrix::identity(errors.ncols(), errors.ncols());
        Self { sources, basis: basis.into(), parts: Arc::new(errors), mixing }
    }

    pub(crate) fn turned(&mut self, turn: Turn) {
        self.sources = self.sources.turned(turn);
        self.basis = self.basis.iter().map(|dipole| dipole.turned(turn)).collect();
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.mixing.ncols()
    }

    /// The sources that they are errors of.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Each error in turn, as dipoles where the sources are. A few are made at a time.
    pub(crate) fn errors(&self) -> impl Iterator<Item = Result<Sources>> {
        const AT_ONCE: usize = 16;
        (0..self.count()).step_by(AT_ONCE).flat_map(|first| {
            let mixing = self.mixing.subcols(first, AT_ONCE.min(self.count() - first));
            let errors = dense::product(self.parts.as_ref().as_ref(), mixing);
            let error = |n: usize| {
                Sources::from_basis(self.sources.frequency(), &self.basis, errors.col_as_slice(n))
            };
            (0..errors.ncols()).into_par_iter().map(error).collect::<Vec<_>>()
        })
    }

    /// The sources with each error added in turn: antennas that are as likely as they are.
    ///
    /// # Errors
    ///
    /// An item is `Error::Input` if its moments overflow.
    pub fn iter(&self) -> impl Iterator<Item = Result<Sources>> {
        self.errors().map(|error| {
            let (error, own) = (error?, &self.sources);
            let both = own.dipoles().chunk_by(|a, b| a.position == b.position);
            let both = both.zip(error.dipoles().chunk_by(|a, b| a.position == b.position));
            let all = Vec::from_iter(both.flat_map(|(a, b)| [a, b]).flatten().copied());
            let sum = Sources::from_basis(own.frequency(), &all, &vec![Complex::ONE; all.len()])?;
            Ok(sum.in_place_of(own))
        })
    }

    /// The standard deviation of any figure of the sources: the RMS of its change over the draws.
    ///
    /// # Errors
    ///
    /// Those of `figure`. `Error::Input` if it gives a value that is not finite.
    pub fn std(&self, mut figure: impl FnMut(&Sources) -> Result<f64>) -> Result<f64> {
        let (value, mut squares) = (figure(&self.sources)?, 0.0);
        for drawn in self.iter() {
            squares += (figure(&drawn?)? - value).powi(2);
        }
        ensure!(
            squares.is_finite(),
            "the figure is not finite for the sources or one of their draws"
        );
        Ok((squares / self.count() as f64).sqrt())
    }
}

impl std::fmt::Debug for Draws {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Draws({})", self.count())
    }
}
