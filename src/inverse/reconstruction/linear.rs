//! The linear problem of a reconstruction, for a solver of the user's own.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::Reconstruction;
use super::estimate::Starts;
use super::problem::Problem;
use crate::geometry::Turn;
use crate::inverse::phaseless::{Recipe, Rings};
use crate::operator::Operator;
use crate::radiation::Sources;
use crate::uniqueness::PhaseGroups;
use crate::{Complex, Result};

/// The readings y and the operator T of y = T f, with no weights or corrections. Over soil, T has the
/// leading term of [the reflection](crate::Ground) alone.
///
/// ```
/// use huygens::{Dipole, Frequency, Points, Reconstruction, Sources, Surface, Vec3};
///
/// let antenna = Sources::new(Frequency::from_hz(3e8), [Dipole::electric(Vec3::ZERO, Vec3::Z)])?;
/// let scan = antenna.scan(&Points::sphere(3.0, 30.0)?)?;
/// let problem = Reconstruction::new([scan.clone()]).surface(Surface::sphere(0.5)).linear_problem()?;
/// let currents = problem.operator().adjoint(problem.readings());
/// let field = problem.sources(&currents)?.scan(scan.points())?.filled_values();
/// assert!(huygens::numeric::relative_error(&field, &problem.operator().apply(&currents)) < 1e-4);
/// # Ok::<(), huygens::Error>(())
/// ```
pub struct LinearProblem {
    problem: Problem,
    turn: Turn,
}

impl LinearProblem {
    /// From the currents to the readings.
    pub fn operator(&self) -> &dyn Operator {
        self.problem.operator.as_ref()
    }

    /// The readings that count, scan after scan, those with phase first.
    pub fn readings(&self) -> &[Complex] {
        &self.problem.values
    }

    /// The dipoles that some currents stand for.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless there is a finite current for each column.
    pub fn sources(&self, currents: &[Complex]) -> Result<Sources> {
        Ok(self.problem.sources(currents)?.turned(self.turn.back()))
    }

    /// What puts the rows of all scans on one scale.
    pub(crate) fn weights(&self) -> &[f64] {
        &self.problem.weights
    }

    pub(crate) fn groups(&self) -> PhaseGroups {
        self.problem.all_groups()
    }

    /// Rings that hold every row, if there are any.
    pub(crate) fn rings(&self) -> Option<Rings> {
        let rows = Vec::from_iter(0..self.readings().len());
        self.problem.rings(&rows).filter(|rings| rings.rows.len() == rows.len())
    }
}

impl Reconstruction {
    /// The problem that it would solve.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the scans and the settings do not go together.
    pub fn linear_problem(&self) -> Result<LinearProblem> {
        let settings = self.0.clone().facing_z();
        Ok(LinearProblem { problem: Problem::tested(&settings)?, turn: settings.turn })
    }

    /// Counts its products, and searches with these parts.
    pub(crate) fn on_trial(mut self, products: Arc<AtomicU64>, recipe: Recipe) -> Self {
        (self.0.rule.products, self.0.recipe) = (Some(products), recipe);
        self
    }

    /// The best minimum of the search, with no fit after it.
    pub(crate) fn search_alone(&self) -> Result<Sources> {
        let linear = self.linear_problem()?;
        let starts = Starts::search(&linear.problem, &self.0.clone().facing_z(), &[])?;
        linear.sources(&starts.minima[0])
    }
}
