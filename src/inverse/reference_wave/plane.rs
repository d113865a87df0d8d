//! A known reference wave on a plane, in the near field or the far (§3.3.2.1a).
//!
//! With U = E/R, the magnitudes give |1 + U|². A reference that comes from one side moves the spectrum of U
//! into a half plane, and that of U* into the other. So U is causal, and its real part fixes it.

use std::f64::consts::TAU;
use std::str::FromStr;

use crate::convergence::{StopRule, relax};
use crate::error::{ensure, input};
use crate::geometry::{Axis, Lattice};
use crate::numeric::fft::{self, Forward, Inverse};
use crate::numeric::{ZERO, largest, norm, relative_error, scaled};
use crate::scan::Scan;
use crate::{Complex, Error, Result};

/// The reference must turn by this many cycles over the scan, or the two halves of the spectrum run together.
const LEAST_FRINGES: f64 = 4.0;
/// The spectrum is taken to cross the edge of its half plane if over `MOST_AT_EDGE` of its amplitude lies
/// within this share of the carrier from it.
const EDGE: f64 = 0.1;
const MOST_AT_EDGE: f64 = 0.03;

/// How the antenna's field is told from the term |E|² of a hologram.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separation {
    /// (3-72): the term is dropped, which leaves an error of about |E/R|.
    Weak,
    /// (3-73): it is taken from the step before. The reference must be the stronger everywhere.
    #[default]
    SemiWeak,
    /// (3-79): by the logarithm, in one step. It needs the same, and a finer grid.
    ZeroShifting,
    /// (3-76): by a filter, at any strength. It keeps the waves within a third of the reference's sine.
    OffAxis,
}

impl FromStr for Separation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "weak" => Ok(Self::Weak),
            "semi-weak" => Ok(Self::SemiWeak),
            "zero-shifting" => Ok(Self::ZeroShifting),
            "off-axis" => Ok(Self::OffAxis),
            _ => Err(input!("`{text}` is none of weak, semi-weak, zero-shifting and off-axis")),
        }
    }
}

/// The spectrum over a grid, against the carrier at which the antenna's broadside wave lies in U.
struct Spectrum {
    counts: [usize; 2],
    /// Twice as long, so that the two rims do not meet.
    padded: [usize; 2],
    /// In cycles for each step.
    carrier: [f64; 2],
}

impl Spectrum {
    fn new(lattice: &Lattice, reference: &[Complex]) -> Result<Self> {
        let counts = lattice.count();
        let along_x = reference.chunks(counts[0]).flat_map(|row| row.iter().zip(&row[1..]));
        let along_y = reference.iter().zip(&reference[counts[0]..]);
        let turn = |(a, b): (&Complex, &Complex)| a * b.conj();
        let sums: [Complex; 2] = [along_x.map(turn).sum(), along_y.map(turn).sum()];
        let carrier = sums.map(|sum| sum.arg() / TAU);
        ensure!(
            (carrier[0] * counts[0] as f64).hypot(carrier[1] * counts[1] as f64) >= LEAST_FRINGES,
            "the reference wave must cross the plane at a slant, so that its phase turns {LEAST_FRINGES} times or more over the scan"
        );
        Ok(Self { counts, padded: counts.map(|count| fft::fast_length(2 * count)), carrier })
    }

    /// Multiplies the spectrum by a function of each wave's place along the carrier and across it, in its length.
    fn filter(&self, values: &[Complex], gain: impl Fn(f64, f64) -> f64) -> Vec<Complex> {
        let ([width, height], [x, y]) = (self.padded, self.carrier);
        let mut padded = vec![ZERO; width * height];
        for (row, own) in padded.chunks_mut(width).zip(values.chunks(self.counts[0])) {
            row[..own.len()].copy_from_slice(own);
        }
        let mut spectrum = fft::transform_and_transpose(padded, width, Forward);
        let cycles = |bin: usize, count: usize| fft::signed_bin(bin, count) as f64 / count as f64;
        for (cell, value) in spectrum.iter_mut().enumerate() {
            let (u, v, square) =
                (cycles(cell / height, width), cycles(cell % height, height), x * x + y * y);
            *value *=
                gain((u * x + v * y) / square, (v * x - u * y) / square) / (width * height) as f64;
        }
        let padded = fft::transform_and_transpose(spectrum, height, Inverse);
        let rows = padded.chunks(width).take(self.counts[1]);
        rows.flat_map(|row| &row[..self.counts[0]]).copied().collect()
    }

    /// U from U + U*.
    fn causal(&self, twice_real: impl Iterator<Item = f64>) -> Vec<Complex> {
        let values = Vec::from_iter(twice_real.map(Complex::from));
        self.filter(&values, |along, _| 0.5 + (1e6 * along).clamp(-0.5, 0.5))
    }

    /// U from |1 + U|².
    fn separate(&self, intensity: &[f64], separation: Separation) -> Result<Vec<Complex>> {
        let fringes = || intensity.iter().map(|own| own - 1.0);
        Ok(match separation {
            Separation::Weak => self.causal(fringes()),
            Separation::SemiWeak => {
                let step = |ratio: &[Complex]| {
                    let next = self.causal(fringes().zip(ratio).map(|(own, u)| own - u.norm_sqr()));
                    let change = relative_error(ratio, &next);
                    (next, change)
                };
                let rule = StopRule::new().max_iterations(200);
                let diverged = |_| {
                    Error::Solve("the iteration diverged, as the antenna's field is too strong beside the reference; use a stronger reference, or off-axis separation".into())
                };
                relax(self.causal(fringes()), 1.0, &rule, step).map_err(diverged)?.coefficients
            }
            Separation::ZeroShifting => {
                ensure!(!intensity.contains(&0.0), "zero shifting needs magnitudes with no zero");
                let logarithm = self.causal(intensity.iter().map(|own| own.ln()));
                logarithm.into_iter().map(|own| own.exp() - 1.0).collect()
            }
            // |U|² has twice the bandwidth of U.
            Separation::OffAxis => self
                .filter(&Vec::from_iter(fringes().map(Complex::from)), |along, across| {
                    f64::from((along - 1.0).hypot(across) < 1.0 / 3.0)
                }),
        })
    }
}

/// The antenna's field with its phase, from the magnitudes of its `sum` with a known `reference` wave.
///
/// Both are read at the same points of a regular plane. The reference must be more oblique than the
/// antenna's waves on its side, and the step fine enough for the fringes between them: λ/4 always is.
///
/// ```
/// use huygens::inverse::reference_wave::{Separation, remove_reference};
/// use huygens::{Complex, Component, Frequency, Points, Scan, numeric::relative_error};
/// let points = Points::plane([64, 64], 0.25, 2.0, &[Component::EX])?;
/// let scan = |field: &dyn Fn(f64, f64) -> Complex| {
///     let values = points.positions().into_iter().map(|at| field(at.x, at.y));
///     Scan::new(Frequency::from_wavelength(1.0), points.clone(), values)
/// };
/// let beam = |x: f64, y: f64| Complex::from_polar((-0.2 * (x * x + y * y)).exp(), 0.1 * y * y);
/// let wave = |x: f64, _: f64| Complex::from_polar(2.5, -5.0 * x);
/// let sum = scan(&|x, y| beam(x, y) + wave(x, y))?.without_phase();
/// let found = remove_reference(&sum, &scan(&wave)?, Separation::SemiWeak)?;
/// assert!(relative_error(&found.filled_values(), &scan(&beam)?.filled_values()) < 1e-4);
/// # Ok::<(), huygens::Error>(())
/// ```
///
/// # Errors
///
/// `Error::Input` unless both fill one regular plane at one frequency, and the reference has phase, a slant and
/// no zero. `Error::Solve` if the iteration diverges.
pub fn remove_reference(sum: &Scan, reference: &Scan, separation: Separation) -> Result<Scan> {
    let (points, names) = (sum.points(), [sum.name(), reference.name()]);
    let lattice_of = |scan: &Scan| {
        let fills = |lattice: &Lattice| {
            let cells = scan.points().positions().into_iter().map(|at| lattice.index(at));
            let count = lattice.x.count * lattice.y.count;
            cells.len() == count && std::collections::HashSet::<_>::from_iter(cells).len() == count
        };
        let lattice = scan.points().lattice(1e-3 * scan.frequency().wavelength());
        let lattice =
            lattice.filter(|own| own.is_two_dimensional() && scan.missing() == 0 && fills(own));
        lattice.ok_or_else(|| {
            input!("{} must have one value at each point of a regular plane", scan.name())
        })
    };
    let (lattice, other) = (lattice_of(sum)?, lattice_of(reference)?);
    let is_near = |a: f64, b: f64| (a - b).abs() < 1e-3 * sum.frequency().wavelength();
    let agree = |a: Axis, b: Axis| {
        a.count == b.count && is_near(a.start, b.start) && is_near(a.end(), b.end())
    };
    ensure!(
        agree(lattice.x, other.x)
            && agree(lattice.y, other.y)
            && is_near(lattice.z, other.z)
            && sum.frequency().matches(reference.frequency()),
        "{} and {} must be at the same points and frequency",
        names[0],
        names[1]
    );
    ensure!(reference.has_phase(), "the reference wave in {} needs its phase", names[1]);

    let (mut fields, mut doubts) = (Vec::new(), Vec::new());
    for &component in points.components() {
        let lacks = || input!("{} lacks {component}, or is zero at some point", names[1]);
        let wave = reference.on_lattice(component, &other).filter(|own| !own.contains(&ZERO));
        let (wave, read) = wave.zip(sum.on_lattice(component, &lattice)).ok_or_else(lacks)?;
        let intensity = Vec::from_iter(read.iter().zip(&wave).map(|(a, b)| (a / b).norm_sqr()));
        let spectrum = Spectrum::new(&lattice, &scaled(&wave, norm(&wave).recip()))?;
        let ratio = spectrum.separate(&intensity, separation)?;
        doubts.extend(doubt(&spectrum, &intensity, &ratio, separation));
        fields.push(Vec::from_iter(ratio.iter().zip(wave).map(|(ratio, wave)| ratio * wave)));
    }
    let cells = points.positions().into_iter().filter_map(|at| lattice.index(at));
    let values = cells.flat_map(|cell| fields.iter().map(move |field| field[cell]));
    let mut found = Scan::new(sum.frequency(), points.clone(), values)?.named(names[0]);
    if sum.has_any_phase() {
        found.remark(false, "its own phase was not used");
    }
    doubts.into_iter().for_each(|doubt| found.remark(true, doubt));
    if sum.weights().is_empty() { Ok(found) } else { found.weighted(sum.weights().to_vec()) }
}

/// Which premise the answer breaks, if any.
fn doubt(
    spectrum: &Spectrum,
    intensity: &[f64],
    ratio: &[Complex],
    separation: Separation,
) -> Option<&'static str> {
    let at_edge = norm(&spectrum.filter(ratio, |along, _| f64::from(along.abs() < EDGE)));
    let fringes = Vec::from_iter(intensity.iter().map(|own| Complex::from(own - 1.0)));
    let again = Vec::from_iter(ratio.iter().map(|own| Complex::from((own + 1.0).norm_sqr() - 1.0)));
    if separation != Separation::OffAxis && largest(ratio.iter().map(|own| own.norm())) >= 1.0 {
        Some(
            "the antenna's field is stronger than the reference at some points, so the phase that was found may be wrong",
        )
    } else if at_edge > MOST_AT_EDGE * norm(ratio) {
        Some(
            "some of the field that was found is as oblique as the reference; check the reference's level, or tilt it further",
        )
    } else {
        (relative_error(&again, &fringes) > 0.1).then_some("the field that was found misses the magnitudes by over a tenth; check the reference's level, or use another separation")
    }
}
