//! The currents that were fitted and left out of a result.

use super::problem::Problem;
use crate::geometry::Surface;
use crate::numeric::{ZERO, decibels, norm};
use crate::operator::Operator;
use crate::radiation::{Dipole, Sources};
use crate::{Complex, Result};

/// The currents on a surface that was [ignored](crate::Reconstruction::ignore).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ignored {
    /// The surface.
    pub surface: Surface,
    /// The currents on it.
    pub sources: Sources,
    /// Their field at the samples, in dB against the antenna's.
    pub level_db: f64,
}

impl Ignored {
    pub(super) fn all(problem: &Problem, currents: &[Complex]) -> Result<Vec<Self>> {
        let (grid, operator) = (&problem.grid, problem.weighted()?);
        let field = |columns: std::ops::Range<usize>| {
            let mut own = vec![ZERO; currents.len()];
            own[columns.clone()].copy_from_slice(&currents[columns]);
            norm(&operator.apply(&own))
        };
        let mut all = Vec::new();
        for fixture in &grid.fixtures {
            let columns = || fixture.columns.clone();
            let basis =
                Vec::from_iter(grid.basis[columns()].iter().map(|own| Dipole { body: 0, ..*own }));
            let sources = Sources::from_basis(problem.frequency, &basis, &currents[columns()])?;
            all.push(Self {
                surface: fixture.surface.clone(),
                sources: sources.with_ground(problem.planner.ground),
                level_db: decibels(field(columns()) / field(0..grid.own().len())),
            });
        }
        Ok(all)
    }
}
