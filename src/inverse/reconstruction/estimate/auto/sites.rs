//! Learning where the antenna is.

use crate::Complex;
use crate::geometry::{Cells, Vec3};
use crate::radiation::Dipole;

/// The prior is blurred over this many source spacings, which is about 0.7 wavelengths.
const REACH: f64 = 1.5;
/// No site is ruled out.
const FLOOR: f64 = 1e-4;

/// Currents are strong above this share of the antenna's level. They begin to be outlying at this many
/// times the size of the rectangle around those. A Gaussian beam is 29 dB down there, and 80 where they are wholly so.
const STRONG: f64 = 0.1;
const OUTLYING: f64 = 1.5;

/// The points that carry the unknown currents.
pub(crate) struct Sites {
    positions: Vec<Vec3>,
    /// The number of unknowns at each.
    counts: Vec<usize>,
    cells: Cells,
}

impl Sites {
    /// The sites of a basis whose points are about `spacing` apart.
    pub fn new(basis: &[Dipole], spacing: f64) -> Self {
        let sites = basis.chunk_by(|a, b| a.position == b.position);
        let (positions, counts): (Vec<Vec3>, _) =
            sites.map(|site| (site[0].position, site.len())).unzip();
        Self { cells: Cells::around(&positions, REACH * spacing), positions, counts }
    }

    /// The power of some currents around each site, and its level on the antenna.
    fn levels(&self, currents: &[Complex]) -> (Vec<f64>, f64) {
        let mut rest = currents.iter();
        let power = |&count: &usize| rest.by_ref().take(count).map(Complex::norm_sqr).sum::<f64>();
        let powers: Vec<f64> = self.counts.iter().map(power).collect();
        let levels = self.cells.blur(&self.positions, &powers);
        let bright =
            levels.iter().map(|level| level * level).sum::<f64>() / levels.iter().sum::<f64>();
        (levels, bright)
    }

    /// The prior variance of each unknown, up to a factor: the power of these currents around it,
    /// levelling off at one. It is a half at the share `knee` of the power on the antenna.
    pub(super) fn variances(&self, currents: &[Complex], knee: f64) -> Vec<f64> {
        let (levels, bright) = self.levels(currents);
        let variance = |level: &f64| (level / (level + knee * bright)).max(FLOOR);
        let each = levels.iter().map(variance).zip(&self.counts);
        each.flat_map(|(variance, &count)| std::iter::repeat_n(variance, count)).collect()
    }

    /// The currents on a plane that lie well outside the strong ones, or within a wavelength of its rim.
    pub(super) fn outlying(&self, currents: &[Complex], wavelength: f64) -> Vec<Complex> {
        let (levels, bright) = self.levels(currents);
        let strong = self.positions.iter().zip(levels).filter(|own| own.1 > STRONG * bright);
        let (low, high) = Vec3::bounds(strong.map(|own| *own.0));
        let plane = Vec3::bounds(self.positions.iter().copied());
        let share = |(&at, &count): (&Vec3, &usize)| {
            let (offset, size) = (at * 2.0 - low - high, high - low);
            let reach = (offset.x / size.x).abs().max((offset.y / size.y).abs());
            let inside = [at - plane.0, plane.1 - at].map(|to| to.x.min(to.y));
            let rim = 1.0 - inside[0].min(inside[1]) / wavelength;
            std::iter::repeat_n((reach - OUTLYING).max(rim).clamp(0.0, 1.0), count)
        };
        let shares = self.positions.iter().zip(&self.counts).flat_map(share);
        currents.iter().zip(shares).map(|(current, share)| current * share).collect()
    }

    /// The radius of the disc that would spread as widely as these variances do.
    pub(super) fn lit_radius(&self, variances: &[f64]) -> f64 {
        let firsts =
            self.counts.iter().scan(0, |end, count| Some(std::mem::replace(end, *end + count)));
        let sites = self.positions.iter().zip(firsts).map(|(&at, first)| (at, variances[first]));
        let total: f64 = sites.clone().map(|site| site.1).sum();
        let centre = sites.clone().fold(Vec3::ZERO, |sum, (at, share)| sum + at * (share / total));
        let spread: f64 = sites.map(|(at, share)| (at - centre).dot(at - centre) * share).sum();
        (2.0 * spread / total).sqrt().min(Vec3::enclosing_sphere(self.positions.iter().copied()).1)
    }
}
