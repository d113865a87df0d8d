//! The thesis's methods of successive projections (§3.3.2.2a).

use super::Magnitudes;
use super::domains::{AnySurfaces, Defocused, Domains, Planes};
use super::space::Space;
use crate::convergence::{Solution, StopRule, relax};
use crate::error::ensure;
use crate::inverse::with_phase::FourierPlane;
use crate::numeric::{ZERO, relative_error, with_modulus};
use crate::operator::{Operator, Rows, Scaled};
use crate::{Complex, Result};

type SourceConstraint<'a> = Box<dyn Fn(&mut [Complex]) + 'a>;
type FieldConstraint<'a> = Box<dyn Fn(usize, &mut [Complex]) + 'a>;

/// How the sources reach the readings.
#[derive(Clone, Copy)]
enum Link<'a> {
    Operator(&'a dyn Operator),
    Defocused(&'a dyn Operator, &'a [f64]),
    Planes(&'a [FourierPlane]),
}

/// The generalised method of successive projections, MPS (figure 3-15).
///
/// On each surface in turn, the sources radiate, the measured magnitudes are imposed, and the
/// inverse operator (3-87) gives new sources. With no constraint added this is the generalised
/// Anderson method (figure 3-13). A cycle ends on the last surface, which it therefore fits best.
pub struct SuccessiveProjections<'a> {
    link: Link<'a>,
    data: &'a Magnitudes,
    cutoff: f64,
    watches_change: bool,
    on_sources: Option<SourceConstraint<'a>>,
    on_field: Option<FieldConstraint<'a>>,
}

impl<'a> SuccessiveProjections<'a> {
    /// The generalised Anderson method on the surfaces of `data`.
    pub fn new(operator: &'a dyn Operator, data: &'a Magnitudes) -> Self {
        Self::through(Link::Operator(operator), data)
    }

    /// The same between parallel planes by FFT, as §4.2.4 runs it. Each plane's filter is its constraint 𝓡E
    /// on the bandwidth, and takes the place of the cutoff. The sources are the moments on the planes'
    /// common [grid](FourierPlane::grid), and `data` holds one whole plane after another.
    ///
    /// ```
    /// use huygens::inverse::phaseless::{Magnitudes, SuccessiveProjections};
    /// use huygens::{Complex, Frequency, convergence::StopRule, geometry::Lattice};
    /// use huygens::{inverse::with_phase::FourierPlane, numeric::fitted_error};
    ///
    /// let plane = |z| FourierPlane::new(Frequency::from_wavelength(1.0), Lattice::centred([32; 2], 0.5, z), 0.0, 2.0);
    /// let planes = [plane(12.0)?.bandwidth(0.7), plane(3.0)?];
    /// let beam = |curvature: f64| -> Vec<Complex> {
    ///     let places = planes[0].grid().points().into_iter();
    ///     places.map(|at| (Complex::new(-0.3, curvature) * at.dot(at)).exp()).collect()
    /// };
    /// let fields = planes.each_ref().map(|plane| plane.predict(&beam(0.1))).concat();
    /// let data = Magnitudes::of(&fields)?.on_surfaces((0..2048).map(|row| row / 1024).collect())?;
    /// let found = SuccessiveProjections::on_planes(&planes, &data).solve(&beam(0.0), &StopRule::exactly(200))?;
    /// assert!(fitted_error(&found.coefficients, &beam(0.1)) < 0.01);
    /// # Ok::<(), huygens::Error>(())
    /// ```
    pub fn on_planes(planes: &'a [FourierPlane], data: &'a Magnitudes) -> Self {
        Self::through(Link::Planes(planes), data)
    }

    /// Misell's method (3-84). `data` holds the operator's rows twice, as two surfaces. The second was
    /// read with each source's phase advanced by `defocus` radians, as Δx² in (3-82).
    pub fn defocused(operator: &'a dyn Operator, data: &'a Magnitudes, defocus: &'a [f64]) -> Self {
        Self::through(Link::Defocused(operator, defocus), data)
    }

    fn through(link: Link<'a>, data: &'a Magnitudes) -> Self {
        Self { link, data, cutoff: 0.02, watches_change: false, on_sources: None, on_field: None }
    }

    /// Puts the relative change of the sources over each cycle in the place of the residual, in the
    /// history and for the stop rule. That is the thesis's criterion (§4.2.4).
    #[must_use]
    pub fn watching_change(self) -> Self {
        Self { watches_change: true, ..self }
    }

    /// The weakest singular value that the inverse operators keep, over the strongest; 0.02 unless set.
    #[must_use]
    pub fn cutoff(self, cutoff: f64) -> Self {
        Self { cutoff, ..self }
    }

    /// A constraint 𝓡f to apply to the sources after each surface.
    #[must_use]
    pub fn source_constraint(self, constraint: impl Fn(&mut [Complex]) + 'a) -> Self {
        Self { on_sources: Some(Box::new(constraint)), ..self }
    }

    /// The constraint of finite support (3-32): sources are zero where `inside` is false. Those past
    /// its end are free.
    #[must_use]
    pub fn support(self, inside: &'a [bool]) -> Self {
        self.source_constraint(move |sources| {
            sources
                .iter_mut()
                .zip(inside)
                .filter(|(_, inside)| !**inside)
                .for_each(|(source, _)| *source = ZERO)
        })
    }

    /// The constraint of Gerchberg and Saxton (3-81): the sources take these moduli, at the level that
    /// is nearest to theirs. Those past its end are free.
    #[must_use]
    pub fn moduli(self, moduli: &'a [f64]) -> Self {
        self.source_constraint(move |sources| {
            let pairs = || sources.iter().zip(moduli);
            let level = pairs().map(|(own, size)| own.norm() * size).sum::<f64>()
                / pairs().map(|(_, size)| size * size).sum::<f64>();
            impose_moduli(sources, moduli, level)
        })
    }

    /// A further constraint 𝓡E, given a surface's number and its field.
    #[must_use]
    pub fn field_constraint(self, constraint: impl Fn(usize, &mut [Complex]) + 'a) -> Self {
        Self { on_field: Some(Box::new(constraint)), ..self }
    }

    /// Iterates from `start`. The history is the residual on all surfaces after each cycle.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the data or the start do not match the operator. `Error::Solve` if the
    /// iteration diverges.
    pub fn solve(&self, start: &[Complex], rule: &StopRule) -> Result<Solution> {
        let rows = Vec::from_iter((0..self.data.surface_count()).map(|own| self.data.rows_of(own)));
        let are_runs = |sizes: &[usize]| {
            rows.iter().map(Vec::len).eq(sizes.iter().copied()) && rows.concat().is_sorted()
        };
        match self.link {
            Link::Operator(operator) => {
                self.data.check(operator, Some(start))?;
                let parts =
                    Vec::from_iter(rows.iter().map(|own| Rows { operator, rows: own.clone() }));
                let spaces = parts.iter().map(|part| Space::new(part, self.cutoff));
                let spaces = spaces.collect::<Result<_>>()?;
                self.cycle(&AnySurfaces { parts: &parts, spaces }, &rows, start, rule)
            }
            Link::Defocused(operator, defocus) => {
                ensure!(
                    [defocus.len(), start.len()] == [operator.columns(); 2],
                    "every source needs its defocusing phase and its start"
                );
                ensure!(
                    are_runs(&[operator.rows(); 2]),
                    "the magnitudes must be of each row twice"
                );
                let second = Scaled {
                    operator,
                    factors: defocus.iter().copied().map(Complex::cis).collect(),
                };
                let space = Space::new(operator, self.cutoff)?;
                self.cycle(&Defocused { second, space }, &rows, start, rule)
            }
            Link::Planes(planes) => {
                ensure!(
                    are_runs(&Vec::from_iter(planes.iter().map(FourierPlane::scanned))),
                    "the magnitudes must be of one whole plane after another"
                );
                let grid = planes[0].grid();
                ensure!(
                    planes.iter().all(|own| own.grid() == grid)
                        && start.len() == grid.x.count * grid.y.count,
                    "the planes need one grid, and the start a value at each of its points"
                );
                self.cycle(&Planes(planes), &rows, start, rule)
            }
        }
    }

    fn cycle(
        &self,
        domains: &dyn Domains,
        rows: &[Vec<usize>],
        start: &[Complex],
        rule: &StopRule,
    ) -> Result<Solution> {
        let readings = Vec::from_iter(rows.iter().map(|own| self.data.part(own)));
        relax(start.to_vec(), 1.0, rule, |before| {
            let mut everywhere = (!self.watches_change).then(|| domains.radiate(before));
            let residual = everywhere.as_ref().map(|field| self.data.residual(field));
            let mut sources = before.to_vec();
            for (surface, readings) in readings.iter().enumerate() {
                let impose = |field: &[Complex]| {
                    let mut imposed = readings.impose(field);
                    self.on_field.iter().for_each(|constraint| constraint(surface, &mut imposed));
                    imposed
                };
                sources = domains.revise(surface, sources, everywhere.take(), &impose);
                self.on_sources.iter().for_each(|constraint| constraint(&mut sources));
            }
            let watched = residual.unwrap_or_else(|| relative_error(before, &sources));
            (sources, watched)
        })
    }
}

fn impose_moduli(sources: &mut [Complex], moduli: &[f64], level: f64) {
    sources.iter_mut().zip(moduli).for_each(|(own, size)| *own = with_modulus(*own, level * size))
}

/// The Gerchberg-Saxton method (3-81): magnitudes are known on the sources and on the field.
///
/// # Errors
///
/// `Error::Input` if the data, the moduli or the start do not match the operator. `Error::Solve` if
/// the iteration diverges.
pub fn gerchberg_saxton(
    operator: &dyn Operator,
    data: &Magnitudes,
    source_moduli: &[f64],
    start: &[Complex],
    rule: &StopRule,
) -> Result<Solution> {
    ensure!(source_moduli.len() == operator.columns(), "every source needs its modulus");
    let impose = |sources: &mut [Complex]| impose_moduli(sources, source_moduli, 1.0);
    SuccessiveProjections::new(operator, data).source_constraint(impose).solve(start, rule)
}

/// The quasi-Gerchberg-Saxton method (§4.2.4.2): of the sources, only the support is known. All
/// readings count as one surface. A hole in the support is Greenaway's interior gap.
///
/// # Errors
///
/// `Error::Input` if the data, the support or the start do not match the operator. `Error::Solve`
/// if the iteration diverges.
pub fn quasi_gerchberg_saxton(
    operator: &dyn Operator,
    data: &Magnitudes,
    support: &[bool],
    start: &[Complex],
    rule: &StopRule,
) -> Result<Solution> {
    ensure!(support.len() == operator.columns(), "every source must be inside the support or not");
    let merged = Magnitudes { surfaces: vec![0; data.values.len()], ..data.clone() };
    SuccessiveProjections::new(operator, &merged).support(support).solve(start, rule)
}

/// Misell's method (3-84): the same operator is read twice, the second time with each source's
/// phase advanced by `defocus` radians, as Δx² in (3-82).
///
/// # Errors
///
/// `Error::Input` if the data, the defocus or the start do not match the operator. `Error::Solve`
/// if the iteration diverges.
pub fn misell(
    operator: &dyn Operator,
    data: [&Magnitudes; 2],
    defocus: &[f64],
    start: &[Complex],
    rule: &StopRule,
) -> Result<Solution> {
    data.iter().try_for_each(|data| data.check(operator, Some(start)))?;
    SuccessiveProjections::defocused(operator, &data[0].followed_by(data[1]), defocus)
        .solve(start, rule)
}
