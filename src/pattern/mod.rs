//! The far-field pattern of some sources: directivity, beamwidths, side lobes, polarisation and
//! phase centre.

mod beam;
mod cut;
mod ellipse;
mod far;

pub(crate) use beam::Beam;
pub use cut::Cut;
pub use ellipse::Ellipse;
pub(crate) use far::FarField;

use std::f64::consts::{PI, TAU};

use rayon::prelude::*;

use crate::error::ensure;
use crate::geometry::{CVec3, Turn, Vec3};
use crate::numeric::index_of_largest;
use crate::numeric::quadrature::gauss_legendre;
use crate::numeric::radial::modal_order;

use crate::radiation::{IMPEDANCE, Place, Sources};
use crate::scan::{Points, Scan};
use crate::{Error, Result};

/// The largest antenna whose pattern is integrated, as its radius in wavelengths.
const MAX_RADIUS: f64 = 600.0;

/// The figures of a radiation pattern, over the directions in which its sources are valid.
///
/// ```
/// use huygens::{Dipole, Frequency, Sources, Vec3};
/// let dipole = Sources::new(Frequency::from_hz(1e9), [Dipole::electric(Vec3::ZERO, Vec3::Z)])?;
/// let pattern = dipole.pattern()?;
/// assert!((pattern.directivity_dbi() - 1.761).abs() < 1e-3);
/// assert!((pattern.cuts()[0].beamwidth_deg().unwrap() - 90.0).abs() < 0.01);
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pattern {
    power: f64,
    peak: Vec3,
    /// |r E|² at the peak.
    peak_intensity: f64,
    cuts: [Cut; 2],
}

impl Pattern {
    /// The radiated power in watts.
    pub fn radiated_power(&self) -> f64 {
        self.power
    }

    /// The peak directivity in dBi.
    pub fn directivity_dbi(&self) -> f64 {
        10.0 * (self.eirp() / self.power).log10()
    }

    /// The power in watts that an isotropic antenna would need for the same field at the peak.
    pub fn eirp(&self) -> f64 {
        TAU * self.peak_intensity / IMPEDANCE
    }

    /// The polarisation at the peak.
    pub fn polarisation(&self) -> Ellipse {
        Beam::new(&self.cuts, |_| false).ellipse()
    }

    /// The highest cross-polar level on the cuts between their half-power points, in dB against the
    /// co-polar peak. Co-polar is linear along the peak's major axis, or circular if that is nearer.
    pub fn cross_polar_level_db(&self) -> f64 {
        Beam::new(&self.cuts, |_| true).cross_polar_db()
    }

    /// The peak over the field in the opposite direction, in dB, if the sources hold there.
    pub fn front_to_back_db(&self) -> Option<f64> {
        Beam::new(&self.cuts, |_| false).front_to_back_db()
    }

    /// The point about which the phase is flattest, on the cuts between their half-power points.
    pub fn phase_centre(&self) -> Option<Vec3> {
        Beam::new(&self.cuts, |_| true).phase_centre()
    }

    /// The unit vector of the peak.
    pub fn peak(&self) -> Vec3 {
        self.peak
    }

    /// Two great circles through the peak, at right angles. For a peak within 5° of a pole they are
    /// the planes nearest to φ = 0° and φ = 90°; otherwise the first runs along θ̂.
    pub fn cuts(&self) -> &[Cut; 2] {
        &self.cuts
    }

    pub(crate) fn turned(self, turn: Turn) -> Self {
        Self { peak: turn.of(self.peak), cuts: self.cuts.map(|cut| cut.turned(turn)), ..self }
    }

    /// The highest side lobe on each cut, in dB against the peak.
    pub fn side_lobe_levels_db(&self) -> [Option<f64>; 2] {
        self.cuts.each_ref().map(|cut| cut.side_lobe_level_db(|_| true))
    }

    /// The highest side lobe on either cut among the directions that `counts`, in dB below the peak.
    pub fn side_lobe_level_db(&self, counts: impl Fn(Vec3) -> bool) -> Option<f64> {
        self.cuts.iter().filter_map(|cut| cut.side_lobe_level_db(&counts)).reduce(f64::max)
    }
}

impl Sources {
    /// Integrates the far field and finds its peak and principal cuts.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the sources radiate nothing. `Error::TooLarge` if they are too many
    /// wavelengths across.
    pub fn pattern(&self) -> Result<Pattern> {
        let turn = self.sky().turn();
        if turn != Turn::NONE {
            return Ok(self.turned(turn).pattern()?.turned(turn.back()));
        }
        let (order, far) = (self.angular_order()?, FarField::new(self));
        let [first, last] = self.sky().theta_range().map(|theta| theta.to_radians().cos());
        // |F|² has twice the order of F, which these rules integrate exactly.
        let (rings, around) = (gauss_legendre(order + 1), 2 * order + 2);
        let turns: Vec<(f64, f64)> =
            (0..around).map(|i| (TAU * i as f64 / around as f64).sin_cos()).collect();
        let ring = |&(x, _): &(f64, f64)| {
            let cos = last + (first - last) * (x + 1.0) / 2.0;
            let sin = (1.0 - cos * cos).sqrt();
            turns.iter().map(move |(y, x)| Vec3::new(sin * x, sin * y, cos))
        };
        let mut directions: Vec<Vec3> = rings.iter().flat_map(ring).collect();
        directions.extend([Vec3::Z, -Vec3::Z].into_iter().filter(|&d| self.hold_at(Place::Far(d))));
        let mut intensities = far.intensities(&directions)?;
        // The rings end at a ground that they are level with, and cross any other.
        if let Some(ground) = self.ground() {
            intensities
                .iter_mut()
                .zip(&directions)
                .for_each(|(own, &d)| *own *= ground.share_of(d));
        }
        let integral: f64 = rings
            .iter()
            .zip(intensities.chunks(around))
            .map(|((_, w), ring)| w * ring.iter().sum::<f64>())
            .sum();
        let power = integral * (first - last) / 2.0 * TAU / around as f64 / (2.0 * IMPEDANCE);
        ensure!(power > 0.0, "the sources radiate nothing");

        let spacing = PI / order as f64;
        let (peak, peak_intensity) =
            self.climb(&far, strongest(&directions, &intensities, spacing), spacing)?;
        let tangents = if ellipse::is_near_pole(peak) {
            let along_x = ellipse::first_tangent(peak);
            [along_x, peak.cross(along_x) * peak.z.signum()]
        } else {
            peak.tangents()
        };
        let cut = |index: usize| Cut::new(&far, peak, tangents[index], order);
        let (first, second) = rayon::join(|| cut(0), || cut(1));
        Ok(Pattern { power, peak, peak_intensity, cuts: [first?, second?] })
    }

    /// Eθ and Eφ over the valid directions, on a grid of round angles that samples the pattern
    /// fully: steps of 1° in θ and 5° in φ, or finer for a large antenna. Behind a plane or under a ground
    /// that faces x or y, it is zero.
    ///
    /// # Errors
    ///
    /// `Error::TooLarge` if the sources are too many wavelengths across.
    pub fn far_field(&self) -> Result<Scan> {
        let points =
            Points::far_field_of_order(self.sky().theta_range(), [self.angular_order()?; 2])?;
        let frame = |&[_, theta, phi]: &[f64; 3]| {
            Vec3::spherical_frame(theta.to_radians(), phi.to_radians())
        };
        let directions: Vec<Vec3> = points.rows().par_iter().map(|row| frame(row)[0]).collect();
        let values = FarField::new(self).each(&directions, |index, field| {
            let [_, theta, phi] = frame(&points.rows()[index]);
            let is_valid = self.hold_at(Place::Far(directions[index]));
            [theta, phi].map(|axis| if is_valid { field.dot(axis) } else { crate::Complex::ZERO })
        })?;
        Scan::new(self.frequency(), points, values.into_flattened())
    }

    /// The far field in some directions, to about −80 dB.
    pub(crate) fn far_fields(&self, directions: &[Vec3]) -> Result<Vec<CVec3>> {
        let turn = self.sky().turn();
        let directions: Vec<Vec3> = directions.iter().map(|&d| turn.of(d)).collect();
        FarField::within(&self.turned(turn), 1e-4).each(&directions, |_, f| turn.back().of(f))
    }

    /// The cuts halfway between those of their pattern.
    #[cfg(feature = "cli")]
    pub(crate) fn diagonal_cuts(&self, pattern: &Pattern) -> Result<[Cut; 2]> {
        let (turn, [first, second]) =
            (self.sky().turn(), pattern.cuts.each_ref().map(Cut::heading));
        let (sources, order) = (self.turned(turn), self.angular_order()?);
        let far = FarField::within(&sources, 1e-4);
        let cut = |heading: Vec3| {
            Cut::new(&far, turn.of(pattern.peak), turn.of(heading.unit()), order)
                .map(|cut| cut.turned(turn.back()))
        };
        Ok([cut(first + second)?, cut(second - first)?])
    }

    /// The highest spherical harmonic in the far field about the centre of the sources and their image.
    fn angular_order(&self) -> Result<usize> {
        let radius = self.radiating_sphere().1 / self.frequency().wavelength();
        if radius > MAX_RADIUS {
            return Err(Error::TooLarge(format!(
                "the pattern of sources {radius:.0} wavelengths in radius is past the limit of {MAX_RADIUS}"
            )));
        }
        Ok(modal_order((TAU * radius).max(1.0), 3.0))
    }

    /// The highest of the peaks next to some directions, by a search on shrinking stencils.
    fn climb(&self, far: &FarField<'_>, mut peaks: Vec<Vec3>, spacing: f64) -> Result<(Vec3, f64)> {
        const REACH: i32 = 3;
        let stencil = |centre: Vec3, step: f64| {
            let [u, v] = centre.tangents();
            let offsets = (-REACH..=REACH)
                .flat_map(|i| (-REACH..=REACH).map(move |j| (f64::from(i), f64::from(j))));
            offsets
                .map(move |(i, j)| (centre + (u * i + v * j) * step).unit())
                .map(move |d| if self.hold_at(Place::Far(d)) { d } else { centre })
        };
        let (mut step, mut best) = (spacing / f64::from(REACH), 0.0);
        for round in 0..6 {
            let directions: Vec<Vec3> =
                peaks.iter().flat_map(|&peak| stencil(peak, step)).collect();
            let intensities = far.intensities(&directions)?;
            let size = directions.len() / peaks.len();
            let top = |first: usize, count: usize| {
                first + index_of_largest(intensities[first..][..count].iter().copied())
            };
            // Two rounds are enough to tell which candidate is the highest.
            let tops: Vec<usize> = if round == 0 {
                (0..peaks.len()).map(|i| top(i * size, size)).collect()
            } else {
                vec![top(0, directions.len())]
            };
            (peaks, best) = (tops.iter().map(|&i| directions[i]).collect(), intensities[tops[0]]);
            step /= 4.0;
        }
        Ok((peaks[0], best))
    }
}

/// A few directions, each on its own lobe, one of which is next to the peak. A coarse grid can miss
/// the top of the main lobe by more than the top of another.
fn strongest(directions: &[Vec3], intensities: &[f64], spacing: f64) -> Vec<Vec3> {
    let floor = 0.2 * intensities[index_of_largest(intensities.iter().copied())];
    let mut order: Vec<usize> =
        (0..directions.len()).filter(|&i| intensities[i] >= floor).collect();
    order.sort_by(|&a, &b| intensities[b].total_cmp(&intensities[a]));
    let mut chosen: Vec<Vec3> = Vec::new();
    for direction in order.into_iter().map(|i| directions[i]) {
        if chosen.len() < 8 && chosen.iter().all(|&other| (other - direction).norm() > spacing) {
            chosen.push(direction);
        }
    }
    chosen
}
