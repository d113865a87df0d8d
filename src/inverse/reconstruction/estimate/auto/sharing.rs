//! Sharing a fitted field out between the antenna and the surfaces that are ignored.
//!
//! Two bodies can radiate some waves alike, and only the prior says whose those are. A real source lies inside
//! its surface, and radiates little of what that surface radiates weakly. So each body's field gets the
//! covariance (T Tᴴ)² in the place of white currents' T Tᴴ, at the power that the fit gave it.

use crate::convergence::StopRule;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::with_phase::lsqr;
use crate::numeric::{add_scaled, difference, norm, random, scaled};
use crate::operator::{Beside, Operator, Weighted};
use crate::{Complex, Result};

/// The most steps under that prior. The solve for what it leaves may take three times as many.
const STEPS: usize = 100;

/// Other currents with the same field at the samples, which have these `weights`, to a relative `tolerance`.
pub(super) fn shared_out(
    problem: &Problem,
    weights: &[f64],
    currents: Vec<Complex>,
    tolerance: f64,
) -> Result<Vec<Complex>> {
    let grid = &problem.grid;
    if grid.fixtures.is_empty() || norm(&currents) == 0.0 {
        return Ok(currents);
    }
    let tolerance = tolerance.clamp(1e-6, 0.1);
    let planner = problem.planner.clone().kind(Default::default());
    let bodies = grid.fixtures.iter().map(|own| own.columns.clone());
    let bodies = Vec::from_iter(std::iter::once(0..grid.own().len()).chain(bodies));
    let operators =
        bodies.iter().map(|own| planner.plan(&grid.basis[own.clone()], &problem.samples));
    let operators: Vec<_> = operators.collect::<Result<_>>()?;
    let white = random::gaussian(&mut random::stream(0, 0), weights.len());
    let mut grams = Vec::new();
    for (operator, columns) in operators.iter().zip(bodies) {
        let mut gram = Gram { operator: Weighted::new(operator.as_ref(), weights)?, scale: 1.0 };
        let size = norm(&gram.operator.apply(&currents[columns]));
        gram.scale = size / norm(&(&gram).apply(&white)).max(f64::MIN_POSITIVE.sqrt());
        grams.push(gram);
    }

    let whole = Weighted::new(problem.operator.as_ref(), weights)?;
    let (field, rule) = (whole.apply(&currents), StopRule::new().max_iterations(STEPS));
    let all = Beside(grams.iter().map(|gram| Box::new(gram) as _).collect());
    let found = lsqr(&all, &field, &rule.clone().tolerance(tolerance))?.coefficients;
    let each = grams.iter().zip(found.chunks(weights.len()));
    let mut smooth = Vec::from_iter(each.flat_map(|(gram, own)| gram.currents(own)));
    // That prior is slow to reach the weakest waves, which white currents now put back.
    let left = difference(&field, &whole.apply(&smooth));
    let share = tolerance * norm(&field) / norm(&left);
    if share < 1.0 {
        let rule = rule.tolerance(share).max_iterations(3 * STEPS);
        add_scaled(&mut smooth, 1.0, &lsqr(&whole, &left, &rule)?.coefficients);
    }
    Ok(smooth)
}

/// s T Tᴴ, for one body.
struct Gram<'a> {
    operator: Weighted<'a>,
    scale: f64,
}

impl Gram<'_> {
    fn currents(&self, x: &[Complex]) -> Vec<Complex> {
        scaled(&self.operator.adjoint(x), self.scale)
    }
}

impl Operator for &Gram<'_> {
    fn rows(&self) -> usize {
        self.operator.rows()
    }

    fn columns(&self) -> usize {
        self.operator.rows()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        self.operator.apply(&self.currents(x))
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        self.apply(y)
    }

    fn name(&self) -> String {
        self.operator.name()
    }
}
