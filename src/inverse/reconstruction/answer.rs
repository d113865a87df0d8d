//! What follows from an estimate: its sources and pattern, its misfit, and the angle that is valid.

use std::ops::Range;

use super::estimate::Estimate;
use super::problem::Problem;
use crate::error::input;
use crate::estimation::smooth_share;
use crate::geometry::{Surface, Vec3};
use crate::numeric::{ZERO, difference, norm};
use crate::pattern::Pattern;
use crate::radiation::{IMPEDANCE, Sources};
use crate::sampling::Survey;
use crate::uniqueness::PhaseGroups;
use crate::{Complex, Result};

pub(super) struct Answer {
    pub sources: Sources,
    pub pattern: Pattern,
    pub survey: Survey,
    /// What the sources and the corrections give at each sample.
    pub field: Vec<Complex>,
    /// The weighted readings and misfit, both zero at outliers.
    data: Vec<Complex>,
    pub misfit: Vec<Complex>,
}

impl Answer {
    pub fn new(problem: &Problem, estimate: &Estimate) -> Result<Self> {
        let sources = problem.sources(&estimate.solution.coefficients)?;
        let field = estimate
            .explained
            .clone()
            .unwrap_or_else(|| problem.operator.apply(&estimate.solution.coefficients));
        let mut values = problem.aligned(&estimate.gains);
        // Without phase, the nearest field that has the measured magnitudes stands for the data.
        if !problem.has_phase() {
            let by_name = estimate.method.needs_phase().is_some();
            let groups =
                if by_name { PhaseGroups::magnitudes(values.len()) } else { problem.all_groups() };
            values = groups.turned(&values, &field, &problem.weights);
            for row in (0..values.len()).filter(|&row| problem.bounds[row]) {
                values[row] =
                    if field[row].norm() < values[row].norm() { field[row] } else { values[row] };
            }
        }
        let weighted = problem.weighted()?;
        let mut data = weighted.weigh(&values);
        let mut misfit = difference(&weighted.weigh(&field), &data);
        estimate.outliers.iter().for_each(|&row| (data[row], misfit[row]) = (ZERO, ZERO));

        let of_lit_part = || {
            Survey::over(
                sources.ground(),
                &problem.scans,
                &lit_part(&sources, problem.grid.spacing),
            )
        };
        let survey = problem
            .survey
            .clone()
            .or_else(of_lit_part)
            .ok_or_else(|| input!("there are no samples"))?;
        Ok(Self { pattern: sources.pattern()?, sources, survey, field, data, misfit })
    }

    /// The correlation of each misfit with its neighbour: the mean over the scans, each by its power.
    pub fn smoothness(&self, problem: &Problem) -> f64 {
        smooth_share(&problem.tracks, &self.misfit, &self.field)
    }

    /// The misfit of some rows, relative to their size.
    pub fn residual(&self, rows: Range<usize>) -> f64 {
        norm(&self.misfit[rows.clone()]) / norm(&self.data[rows]).max(f64::MIN_POSITIVE.sqrt())
    }
}

/// The rectangle that holds the currents but for 2 % of their energy on each side: the antenna's
/// size, when the source plane was only chosen to match the scan.
fn lit_part(sources: &Sources, spacing: f64) -> Surface {
    let extent = |axis: usize| {
        let mut energies: Vec<(f64, f64)> = sources
            .moments()
            .map(|(at, j, m)| (at.to_array()[axis], (j * IMPEDANCE).norm_sqr() + m.norm_sqr()))
            .collect();
        energies.sort_by(|a, b| a.0.total_cmp(&b.0));
        let total: f64 = energies.iter().map(|(_, energy)| energy).sum();
        [0.02, 0.98].map(|share| {
            let mut left = share * total;
            let passed = energies.iter().find(|(_, energy)| {
                left -= energy;
                left <= 0.0
            });
            passed.map_or(0.0, |(place, _)| *place)
        })
    };
    let ([left, right], [bottom, top]) = (extent(0), extent(1));
    let centre = Vec3::new((left + right) / 2.0, (bottom + top) / 2.0, 0.0);
    Surface::plane(right - left + spacing, top - bottom + spacing).at(centre)
}
