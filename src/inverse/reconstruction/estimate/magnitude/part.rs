//! The parts of a problem without phase that can be solved apart.

use std::sync::Arc;

use crate::error::ensure;
use crate::geometry::Vec3;
use crate::inverse::phaseless::{FEW_UNKNOWNS, Magnitudes, Rings, fit_sources, is_small};
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::numeric::thinning::thinned;
use crate::numeric::{ZERO, norm, scaled, select};
use crate::operator::{Operator, OperatorKind, Weighted, row_norms};
use crate::radiation::{Dipole, Kind, Sample, Sources};
use crate::uniqueness::PhaseGroups;
use crate::{Complex, Result, uniqueness};

/// Rows and columns that form a problem of their own.
#[derive(Clone)]
pub(super) struct Block {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    /// The weight of each row.
    weights: Vec<f64>,
    /// Whether its rows are a subset that stands for more.
    is_thinned: bool,
    /// Its rows in rings, if the search is to use those.
    pub rings: Option<Rings>,
}

impl Block {
    fn new(problem: &Problem, rows: Vec<usize>, columns: Vec<usize>) -> Self {
        Self {
            weights: select(&problem.weights, &rows),
            rows,
            columns,
            is_thinned: false,
            rings: None,
        }
    }

    /// The block in the form that is quickest to search: in rings, or else thinned.
    pub fn for_search(self, problem: &Problem, settings: &Settings, groups: &PhaseGroups) -> Self {
        /// Rings speed a step by about this factor, or by their points if those are fewer.
        const GAIN: usize = 8;
        /// The most entries of the blocks that are factored, and of the operator that they sum over.
        const LIMITS: [usize; 2] = [20_000_000, 400_000_000];
        let rings = settings.recipe.rings.then(|| problem.rings(&self.rows)).flatten();
        let (whole, thinned) = (self.clone(), self.thinned(problem, groups));
        let pays = |rings: &Rings| {
            rings.rows.len() <= GAIN.min(rings.points) * thinned.rows.len()
                && rings.rows.len() * rings.count() <= LIMITS[0]
                && rings.rows.len() * whole.columns.len() <= LIMITS[1]
        };
        let Some((kept, rings)) = rings.filter(pays).map(|own| own.renumbered()) else {
            return thinned;
        };
        let block = Self::new(problem, select(&whole.rows, &kept), whole.columns);
        Self { rings: Some(rings), ..block }
    }

    /// The same block with as many readings as a search needs, if it has far more and few unknowns. With
    /// more unknowns a subset leaves minima that the later descent cannot mend. The readings are drawn on each
    /// scan by how much they see of the sources.
    fn thinned(self, problem: &Problem, groups: &PhaseGroups) -> Self {
        /// Magnitudes have twice the bandwidth of the field along each axis, on each of two surfaces.
        const PER_MODE: f64 = 8.0;
        let count =
            (4 * self.columns.len()).min((PER_MODE * problem.grid.freedom) as usize).max(2000);
        // A closed source has several unknowns for each mode, so fewer than it seems.
        let is_redundant =
            !problem.grid.surface.is_flat() && is_small(self.rows.len(), self.columns.len());
        if 5 * self.rows.len() < 7 * count
            || !(is_redundant || self.columns.len() <= FEW_UNKNOWNS)
            || !groups.shared().is_empty()
        {
            return self;
        }
        let mut norms = row_norms(problem.operator.as_ref());
        for rows in &problem.ranges {
            let mean = norms[rows.clone()].iter().sum::<f64>().max(f64::MIN_POSITIVE);
            norms[rows.clone()].iter_mut().for_each(|norm| *norm /= mean);
        }
        let factors = thinned(&select(&norms, &self.rows), count);
        let kept = (0..factors.len()).filter(|&at| factors[at] > 0.0);
        let (rows, weights) =
            kept.map(|at| (self.rows[at], self.weights[at] * factors[at].powi(2))).unzip();
        Self { rows, weights, is_thinned: true, ..self }
    }

    /// Puts its own sources among all.
    pub fn place(&self, own: &[Complex], all: &mut [Complex]) {
        self.columns.iter().zip(own).for_each(|(&column, value)| all[column] = *value);
    }
}

/// Over a plane of magnetic currents, Ex and Ey are separate problems unless a group joins them. The
/// stronger comes first, and there is always one.
pub(super) fn blocks(problem: &Problem, settings: &Settings, groups: &PhaseGroups) -> Vec<Block> {
    let (samples, basis) = (&problem.samples, &problem.grid.basis);
    let block = |read: Vec3, moment: Vec3| {
        Block::new(
            problem,
            (0..samples.len())
                .filter(|&row| samples[row].kind == Kind::Electric && samples[row].axis == read)
                .collect(),
            (0..basis.len())
                .filter(|&n| basis[n].kind == Kind::Magnetic && basis[n].moment.dot(moment) != ZERO)
                .collect(),
        )
    };
    let mut apart = vec![block(Vec3::X, Vec3::Y), block(Vec3::Y, Vec3::X)];
    let covers = apart.iter().map(|b| b.rows.len()).sum::<usize>() == samples.len()
        && apart.iter().map(|b| b.columns.len()).sum::<usize>() == basis.len();
    let is_joined = groups.joins(|row| samples[row].axis == Vec3::X);
    // Soil turns one polarisation into the other.
    let is_joined = is_joined || problem.planner.ground.is_some_and(|ground| ground.is_soil());
    if is_joined || !(covers && problem.grid.surface.is_flat() && settings.probes.are_ideal()) {
        return vec![Block::new(problem, (0..samples.len()).collect(), (0..basis.len()).collect())];
    }
    let size = |block: &Block| norm(&select(&problem.values, &block.rows));
    apart.retain(|block| size(block) > 0.0);
    apart.sort_by(|a, b| size(b).total_cmp(&size(a)));
    apart
}

/// A block with its own operator and data.
pub(super) struct Part<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    pub block: &'a Block,
    pub basis: Vec<Dipole>,
    pub samples: Vec<Sample>,
    own_operator: Option<Arc<dyn Operator>>,
    /// Numbered by scan, and within a scan by plane, sphere or kind of field.
    pub surfaces: Vec<usize>,
    /// The scan of each surface.
    pub scans: Vec<usize>,
    pub readings: Vec<f64>,
    values: Vec<Complex>,
    groups: Arc<PhaseGroups>,
    pub gains_known: bool,
}

impl<'a> Part<'a> {
    pub fn new(
        problem: &'a Problem,
        settings: &'a Settings,
        block: &'a Block,
        groups: &PhaseGroups,
        gains: Option<&[Complex]>,
    ) -> Result<Self> {
        let (basis, samples) =
            (select(&problem.grid.basis, &block.columns), select(&problem.samples, &block.rows));
        let whole = basis.len() == problem.grid.basis.len()
            && samples.len() == problem.samples.len()
            && block.rings.is_none();
        // The search takes these column by column.
        let planner = if block.is_thinned || block.rings.is_some() {
            problem.planner.clone().kind(OperatorKind::Direct)
        } else {
            problem.planner.clone()
        };
        let own_operator = (!whole).then(|| planner.plan(&basis, &samples)).transpose()?;
        let own_operator = own_operator.map(|own| settings.counted(own));
        let values = gains.map_or_else(|| problem.values.clone(), |gains| problem.aligned(gains));
        let values: Vec<Complex> = block
            .rows
            .iter()
            .zip(&block.weights)
            .map(|(&row, weight)| values[row] * weight.sqrt())
            .collect();
        let readings: Vec<f64> = values.iter().map(|value| value.norm()).collect();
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
            values,
            groups: Arc::new(groups.among(&block.rows)),
            gains_known: gains.is_some(),
        })
    }

    pub fn operator(&self) -> Result<Weighted<'_>> {
        Weighted::new(
            self.own_operator.as_deref().unwrap_or(self.problem.operator.as_ref()),
            &self.block.weights,
        )
    }

    pub fn data(&self, surfaces: Vec<usize>) -> Result<Magnitudes> {
        let bounds = select(&self.problem.bounds, &self.block.rows);
        Magnitudes::in_groups(&self.values, self.groups.clone(), bounds).on_surfaces(surfaces)
    }

    /// The field that the user's starting sources give.
    pub fn given_start(&self, operator: &Weighted<'_>) -> Result<Option<Vec<Complex>>> {
        self.settings.start.as_ref().map(|start| self.field_of(operator, start)).transpose()
    }

    /// The sources that a named method starts from: the user's, or uniform ones at the level of the readings.
    pub fn start(&self, operator: &Weighted<'_>) -> Result<Vec<Complex>> {
        if let Some(field) = self.given_start(operator)? {
            return Ok(fit_sources(operator, &field));
        }
        let (uniform, size) =
            (self.uniform(&self.basis)?, self.readings.iter().map(|r| r * r).sum::<f64>().sqrt());
        Ok(scaled(&uniform, size / norm(&operator.apply(&uniform))))
    }

    /// One at each dipole on the surface of the start, or else of the source.
    pub fn uniform(&self, dipoles: &[Dipole]) -> Result<Vec<Complex>> {
        let (grid, chosen) = (&self.problem.grid, self.settings.choices.start.as_ref());
        let is_lit = |dipole: &Dipole| match chosen {
            Some(surface) => surface.distance(dipole.position) <= 1e-6 * grid.spacing,
            None => grid.supports(dipole),
        };
        ensure!(
            dipoles.iter().any(is_lit),
            "the surface of the start holds none of the currents; put it on the source surface"
        );
        Ok(dipoles.iter().map(|dipole| f64::from(is_lit(dipole)).into()).collect())
    }

    pub fn field_of(&self, operator: &Weighted<'_>, sources: &Sources) -> Result<Vec<Complex>> {
        Ok(operator.weigh(&self.problem.read(sources, &self.samples)?))
    }
}
