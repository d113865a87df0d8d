//! Of all currents that give one field outside, Love's (2-24): those that give none inside.

use crate::convergence::StopRule;
use crate::error::ensure;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::with_phase::lsqr;
use crate::numeric::{ZERO, add_scaled, decibels, difference, norm};
use crate::operator::{Operator, Planner, Weighted};
use crate::radiation::{IMPEDANCE, Kind, Place, Region, Sample};
use crate::warning::{Warning, WarningCode};
use crate::{Complex, Result};

/// The share of the field inside that may be left without a warning.
const LEFT_INSIDE: f64 = 0.1;

/// Replaces the coefficients by Love's currents with the same field at the samples.
pub(super) fn impose(
    problem: &Problem,
    coefficients: &mut Vec<Complex>,
) -> Result<Option<Warning>> {
    let inner = samples_inside(problem)?;
    if norm(coefficients) == 0.0 {
        return Ok(None);
    }
    let planner = Planner::new(problem.frequency).ground(problem.planner.ground).tolerance(1e-4);
    let (outside, inside) = (problem.weighted()?, planner.plan(&problem.grid.basis, &inner)?);
    let units: Vec<f64> = inner
        .iter()
        .map(|sample| if sample.kind == Kind::Magnetic { IMPEDANCE * IMPEDANCE } else { 1.0 })
        .collect();
    let field = outside.apply(coefficients);
    // The currents at hand fill the inside about as strongly as the surface: that sets the scale.
    let scale =
        (norm(&field) / norm(&Weighted::new(inside.as_ref(), &units)?.apply(coefficients))).powi(2);
    let inside =
        Weighted::new(inside.as_ref(), &units.iter().map(|unit| unit * scale).collect::<Vec<_>>())?;

    let rule = StopRule::new().max_iterations(300);
    let wanted = [field.clone(), vec![ZERO; inner.len()]].concat();
    *coefficients =
        lsqr(&Joined(&outside, &inside), &wanted, &rule.clone().tolerance(2e-3).stagnation(0.01))?
            .coefficients;
    // The fit to the scans comes first: what it lost is put back with the least current.
    let lost = difference(&field, &outside.apply(coefficients));
    let tolerance = 1e-4 * norm(&field) / norm(&lost);
    if tolerance < 1.0 {
        add_scaled(
            coefficients,
            1.0,
            &lsqr(&outside, &lost, &rule.max_iterations(200).tolerance(tolerance))?.coefficients,
        );
    }
    let left = norm(&inside.apply(coefficients)) / norm(&field);
    Ok((left > LEFT_INSIDE && problem.grid.surface.is_closed()).then(|| Warning::note(WarningCode::PoorFit, format!(
        "The field inside the surface fell by only {:.0} dB, so the currents are not quite the physical ones. The surface may cut through the antenna.", -decibels(left)
    ))))
}

/// Tangential **E** and **H**, so that no resonance escapes, one spacing under each source point:
/// from there the dipoles look like a sheet.
fn samples_inside(problem: &Problem) -> Result<Vec<Sample>> {
    let (grid, surface) = (&problem.grid, &problem.grid.surface);
    ensure!(
        surface.is_closed() || surface.is_flat(),
        "--currents love needs a closed or a flat source surface"
    );
    let half = surface.half_size();
    let depth = match grid.region {
        Region::Above(_) => grid.spacing,
        Region::Below(_) => -grid.spacing,
        _ => grid.spacing.min(0.6 * half.x.min(half.y).min(half.z)),
    };
    let mut samples = Vec::new();
    for patch in &grid.patches {
        let point = patch.position - patch.normal() * depth;
        if surface.is_flat() || surface.distance(point) < -0.6 * depth {
            samples.extend([Kind::Electric, Kind::Magnetic].into_iter().flat_map(|kind| {
                patch.tangents.map(|axis| Sample::new(Place::Near(point), kind, axis))
            }));
        }
    }
    ensure!(!samples.is_empty(), "the source surface is too thin for --currents love");
    Ok(samples)
}

/// The rows of one operator, and then those of another.
struct Joined<'a>(&'a dyn Operator, &'a dyn Operator);

impl Operator for Joined<'_> {
    fn rows(&self) -> usize {
        self.0.rows() + self.1.rows()
    }

    fn columns(&self) -> usize {
        self.0.columns()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        [self.0.apply(x), self.1.apply(x)].concat()
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        let (first, second) = y.split_at(self.0.rows());
        let mut x = self.0.adjoint(first);
        add_scaled(&mut x, 1.0, &self.1.adjoint(second));
        x
    }

    fn name(&self) -> String {
        self.0.name()
    }
}
