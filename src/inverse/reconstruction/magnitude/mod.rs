//! Solving scans that have no phase.

mod named;
mod search;

use super::problem::Problem;
use super::{Method, Reconstruction, Solved};
use crate::convergence::Solution;
use crate::error::input;
use crate::geometry::Vec3;
use crate::inverse::phaseless::{self, Magnitudes};
use crate::numeric::{ZERO, norm, select};
use crate::operator::{Operator, Weighted};
use crate::radiation::{Dipole, Kind, Sample, Sources};
use crate::uniqueness::{self, Obstacle};
use crate::warning::{Trust, Warning, WarningCode};
use crate::{Complex, Result};

/// Rows and columns that form a problem of their own.
struct Block {
    rows: Vec<usize>,
    columns: Vec<usize>,
    /// What to call it in warnings.
    name: &'static str,
}

pub(super) fn solve(problem: &Problem, settings: &Reconstruction) -> Result<Solved> {
    let obstacle = uniqueness::obstacle(problem.frequency, &problem.samples);
    let mut warnings: Vec<Warning> =
        obstacle.iter().map(|&obstacle| obstacle_warning(obstacle)).collect();
    let bounds = at_floor(problem, settings.floor);
    if let count @ 1.. = bounds.iter().filter(|&&bound| bound).count() {
        warnings.push(Warning::note(
            WarningCode::DetectorFloor,
            format!(
                "{count} readings are at the detector's floor, and were taken as upper bounds."
            ),
        ));
    }
    if problem.scans.iter().any(|scan| scan.has_phase()) {
        warnings.push(Warning::note(WarningCode::Reading, "Some scans have phase and some do not. Magnitudes were fitted on all, and the measured phase served as a start."));
    }

    let mut coefficients = vec![ZERO; problem.grid.basis.len()];
    let mut strongest: Option<Solved> = None;
    for block in blocks(problem, settings) {
        let part = Part::new(
            problem,
            settings,
            &block,
            &bounds,
            strongest.as_ref().map(|solved| &solved.gains[..]),
        )?;
        let mut solved = if settings.method == Method::Auto {
            part.recover(obstacle == Some(Obstacle::OneSurface))?
        } else {
            part.single_run()?
        };
        block
            .columns
            .iter()
            .zip(&solved.solution.coefficients)
            .for_each(|(&column, value)| coefficients[column] = *value);
        warnings.append(&mut solved.solution.warnings);
        strongest.get_or_insert(solved);
    }
    if settings.method != Method::Auto {
        let message = format!(
            "One run of {} cannot tell the right field from a wrong one that fits nearly as well. The method auto compares many starts.",
            settings.method
        );
        warnings.push(Warning::new(WarningCode::StartsDisagree, Trust::Doubtful, message));
    }
    let solved = strongest.ok_or_else(|| input!("the field is all zeros"))?;
    Ok(Solved { solution: Solution { coefficients, warnings, ..solved.solution }, ..solved })
}

fn obstacle_warning(obstacle: Obstacle) -> Warning {
    let code = if obstacle == Obstacle::OneSurface {
        WarningCode::OneSurface
    } else {
        WarningCode::PolarisationPhase
    };
    Warning::new(code, Trust::Ambiguous, obstacle.to_string())
}

pub(super) fn at_floor(problem: &Problem, floor: Option<f64>) -> Vec<bool> {
    let of_scan = |rows: &std::ops::Range<usize>| {
        phaseless::at_floor(
            &problem.values[rows.clone()].iter().map(|value| value.norm()).collect::<Vec<_>>(),
            floor,
        )
    };
    problem.ranges.iter().flat_map(of_scan).collect()
}

/// Over a plane of magnetic currents, Ex and Ey are separate problems; the stronger comes first.
fn blocks(problem: &Problem, settings: &Reconstruction) -> Vec<Block> {
    let (samples, basis) = (&problem.samples, &problem.grid.basis);
    let block = |read: Vec3, moment: Vec3, name| Block {
        rows: (0..samples.len())
            .filter(|&row| samples[row].kind == Kind::Electric && samples[row].axis == read)
            .collect(),
        columns: (0..basis.len())
            .filter(|&n| basis[n].kind == Kind::Magnetic && basis[n].moment.dot(moment) != ZERO)
            .collect(),
        name,
    };
    let mut apart = vec![block(Vec3::X, Vec3::Y, "Ex"), block(Vec3::Y, Vec3::X, "Ey")];
    let covers = apart.iter().map(|b| b.rows.len()).sum::<usize>() == samples.len()
        && apart.iter().map(|b| b.columns.len()).sum::<usize>() == basis.len();
    if !(covers && problem.grid.surface.is_flat() && settings.probe.is_ideal()) {
        return vec![Block {
            rows: (0..samples.len()).collect(),
            columns: (0..basis.len()).collect(),
            name: "the field",
        }];
    }
    let size = |block: &Block| norm(&select(&problem.values, &block.rows));
    apart.retain(|block| size(block) > 0.0);
    apart.sort_by(|a, b| size(b).total_cmp(&size(a)));
    apart
}

/// A block with its own operator and data.
struct Part<'a> {
    problem: &'a Problem,
    settings: &'a Reconstruction,
    block: &'a Block,
    basis: Vec<Dipole>,
    samples: Vec<Sample>,
    own_operator: Option<Box<dyn Operator>>,
    /// Numbered by scan, and within a scan by plane, sphere or kind of field.
    surfaces: Vec<usize>,
    /// The scan of each surface.
    scans: Vec<usize>,
    readings: Vec<f64>,
    bounds: Vec<bool>,
    gains_known: bool,
}

impl<'a> Part<'a> {
    fn new(
        problem: &'a Problem,
        settings: &'a Reconstruction,
        block: &'a Block,
        bounds: &[bool],
        gains: Option<&[Complex]>,
    ) -> Result<Self> {
        let (basis, samples) =
            (select(&problem.grid.basis, &block.columns), select(&problem.samples, &block.rows));
        let whole =
            basis.len() == problem.grid.basis.len() && samples.len() == problem.samples.len();
        let own_operator = (!whole).then(|| problem.planner.plan(&basis, &samples)).transpose()?;
        let values = gains.map_or_else(|| problem.values.clone(), |gains| problem.aligned(gains));
        let readings: Vec<f64> = block
            .rows
            .iter()
            .map(|&row| values[row].norm() * problem.weights[row].sqrt())
            .collect();
        let (mut surfaces, mut scans) = (Vec::new(), Vec::new());
        for (scan, range) in problem.ranges.iter().enumerate() {
            let own = block.rows.partition_point(|&row| row < range.start)
                ..block.rows.partition_point(|&row| row < range.end);
            let mut levels = uniqueness::surfaces(problem.frequency, &samples[own.clone()]);
            let lit = |level: usize| {
                levels
                    .iter()
                    .zip(&readings[own.clone()])
                    .any(|(&l, &reading)| l == level && reading > 0.0)
            };
            let mut count = levels.iter().max().map_or(0, |last| last + 1);
            // A surface that reads nothing has no gain to speak of, and joins another.
            if !(0..count).all(lit) {
                count = usize::from(readings[own.clone()].iter().any(|&reading| reading > 0.0));
                levels.fill(0);
            }
            let first = if count == 0 { 0 } else { scans.len() };
            surfaces.extend(levels.into_iter().map(|level| first + level));
            scans.extend(std::iter::repeat_n(scan, count));
        }
        Ok(Self {
            problem,
            settings,
            block,
            basis,
            samples,
            own_operator,
            surfaces,
            scans,
            readings,
            bounds: select(bounds, &block.rows),
            gains_known: gains.is_some(),
        })
    }

    fn operator(&self) -> Result<Weighted<'_>> {
        Weighted::new(
            self.own_operator.as_deref().unwrap_or(self.problem.operator.as_ref()),
            &select(&self.problem.weights, &self.block.rows),
        )
    }

    fn data(&self, surfaces: Vec<usize>) -> Result<Magnitudes> {
        Magnitudes::new(self.readings.clone())?
            .on_surfaces(surfaces)?
            .with_upper_bounds(self.bounds.clone())
    }

    /// The field that the user's starting sources give.
    fn given_start(&self, operator: &Weighted<'_>) -> Result<Option<Vec<Complex>>> {
        let field = |start: &Sources| {
            Ok(operator.weigh(&start.field_with(
                &self.problem.planner.clone().kind(Default::default()),
                &self.samples,
            )?))
        };
        self.settings.start.as_ref().map(field).transpose()
    }
}
