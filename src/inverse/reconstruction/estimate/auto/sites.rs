//! Learning where the antenna is.

use crate::Complex;
use crate::geometry::{Cells, Vec3};
use crate::radiation::Dipole;

/// The prior is blurred over this many source spacings, which is about 0.7 wavelengths.
const REACH: f64 = 1.5;
/// No site is ruled out.
const FLOOR: f64 = 1e-4;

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

    /// The prior variance of each unknown, up to a factor: the power of these currents around it,
    /// levelling off at one. It is a half at the share `knee` of the power on the antenna.
    pub(super) fn variances(&self, currents: &[Complex], knee: f64) -> Vec<f64> {
        let mut rest = currents.iter();
        let power = |&count: &usize| rest.by_ref().take(count).map(Complex::norm_sqr).sum::<f64>();
        let powers: Vec<f64> = self.counts.iter().map(power).collect();
        let levels = self.cells.blur(&self.positions, &powers);
        let bright =
            levels.iter().map(|level| level * level).sum::<f64>() / levels.iter().sum::<f64>();
        let variance = |level: &f64| (level / (level + knee * bright)).max(FLOOR);
        let each = levels.iter().map(variance).zip(&self.counts);
        each.flat_map(|(variance, &count)| std::iter::repeat_n(variance, count)).collect()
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
