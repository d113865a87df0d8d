//! The radar's range, its readings, and the thesis's methods on them.

use huygens::Probe;
use huygens::convergence::{History, Solution, StopRule};
use huygens::diagnosis::{Array, Formulation, Radiator, Unit};
use huygens::inverse::phaseless::{Descent, Magnitudes, SuccessiveProjections, moca};

use crate::common::*;

pub const COLUMNS: usize = 33;
/// The bursts of half a turn: one every 2.2 ms, at 15 turns a minute.
pub const POINTS: usize = 909;
/// How far the thesis's arcs are below the antenna, in metres.
pub const DROP: f64 = 20.0;
pub const NOMINAL: [Complex; COLUMNS] = [Complex::ONE; COLUMNS];

pub struct Range {
    pub array: Array,
    across: Vec<Complex>,
    arcs: [Points; 2],
    samples: Vec<Sample>,
    /// From the columns' feeds to both arcs, by the array's own dipoles.
    pub conductive: Dense,
    /// The same by one magnetic dipole for each column, with each arc at the level of the design.
    pub magnetic: Dense,
}

/// One measurement of a faulty radar.
pub struct Observation {
    pub truth: Vec<Complex>,
    pub scans: Vec<Scan>,
    pub readings: Vec<Complex>,
    pub data: Magnitudes,
}

/// What a method found.
pub struct Run {
    pub feeds: Vec<Complex>,
    pub field: Vec<Complex>,
    pub history: History,
}

impl Run {
    pub fn of(operator: &Dense, found: Solution) -> Self {
        let field = operator.apply(&found.coefficients);
        Self { field, feeds: found.coefficients, history: found.history }
    }
}

impl Range {
    /// With side lobes `taper_db` down across the array, and the arcs `drop` below it.
    pub fn new(taper_db: f64, drop: f64) -> Result<Self> {
        let (across, arcs) = (taylor(COLUMNS, taper_db, 5), radar_arcs(POINTS, drop)?);
        let array = radar_with(Radiator::hertzian(), [&across, &taylor(10, 20.0, 3)])?;
        let samples = arcs.each_ref().map(Points::samples).concat();
        let conductive = array.operator(Unit::Column, RADAR, &samples)?;
        let mut range =
            Self { array, across, arcs, samples, magnetic: conductive.clone(), conductive };
        range.magnetic = range.levelled(&range.columns(&[Complex::ONE])?)?;
        Ok(range)
    }

    /// One of the thesis's three methods, from the nominal feeds and for at most so many steps.
    pub fn solve(&self, seen: &Observation, method: usize, steps: usize) -> Result<Run> {
        let operator = if method == 2 { &self.magnetic } else { &self.conductive };
        if method != 1 {
            return seen.project(operator, &NOMINAL, steps);
        }
        let (start, rule) =
            (seen.levelled(operator, &NOMINAL), StopRule::new().max_iterations(steps));
        Ok(Run::of(
            operator,
            moca(operator, &seen.data, Descent::LevenbergMarquardt, &start, &rule)?,
        ))
    }

    /// The operator of (4-5), for columns of magnetic dipoles with the feeds `up`.
    pub fn columns(&self, up: &[Complex]) -> Result<Dense> {
        let mut columns = vec![vec![Complex::ZERO; 2 * POINTS]; COLUMNS];
        for (row, feed) in up.iter().enumerate() {
            let height = PITCH[1] * (row as f64 - (up.len() - 1) as f64 / 2.0);
            let line = radar_with(Radiator::hertzian(), [&self.across, &[Complex::ONE]])?;
            let line = line.shifted(Vec3::Y * height).formulation(Formulation::Magnetic);
            let operator = line.operator(Unit::Column, RADAR, &self.samples)?;
            for (n, column) in columns.iter_mut().enumerate() {
                column
                    .iter_mut()
                    .zip(operator.column(n))
                    .for_each(|(sum, part)| *sum += part * feed);
            }
        }
        Dense::from_fn(2 * POINTS, COLUMNS, |row, n| columns[n][row])
    }

    /// An operator with each arc at the level of the design. One point for a column has no vertical pattern to give that.
    pub fn levelled(&self, operator: &Dense) -> Result<Dense> {
        let columns = Vec::from_iter((0..COLUMNS).map(|n| operator.column(n)));
        let levels = |operator: &Dense| -> Vec<f64> {
            operator.apply(&NOMINAL).chunks(POINTS).map(norm).collect()
        };
        let design = levels(&self.conductive);
        let own = levels(operator);
        Dense::from_fn(2 * POINTS, COLUMNS, |row, n| {
            columns[n][row] * (design[row / POINTS] / own[row / POINTS])
        })
    }

    /// The columns are numbered from 1.
    pub fn observe(&self, noise: &Noise, dead: &[usize], seed: u64) -> Result<Observation> {
        let mut truth = noise.feed_factors(COLUMNS, seed);
        dead.iter().for_each(|column| truth[column - 1] = Complex::ZERO);
        let antenna = self.array.with_feeds(Unit::Column, &truth)?.sources(RADAR)?;
        let scan = |(arc, points): (u64, &Points)| {
            Ok(noise.measure(&antenna, points, &Probe::ideal(), 2 * seed + arc)?.without_phase())
        };
        let scans: Vec<Scan> = (0..).zip(&self.arcs).map(scan).collect::<Result<_>>()?;
        let readings: Vec<Complex> = scans.iter().flat_map(Scan::filled_values).collect();
        let arcs = (0..2 * POINTS).map(|row| row / POINTS).collect();
        let data = Magnitudes::of(&readings)?.on_surfaces(arcs)?;
        Ok(Observation { truth, scans, readings, data })
    }
}

impl Observation {
    /// Some feeds, scaled to the level of the readings.
    pub fn levelled(&self, operator: &Dense, feeds: &[Complex]) -> Vec<Complex> {
        times(feeds, (norm(&self.readings) / norm(&operator.apply(feeds))).into())
    }

    /// MPS, for at most so many steps.
    pub fn project(&self, operator: &Dense, start: &[Complex], steps: usize) -> Result<Run> {
        let (start, rule) = (self.levelled(operator, start), StopRule::new().max_iterations(steps));
        let method = SuccessiveProjections::new(operator, &self.data).cutoff(1e-4);
        Ok(Run::of(operator, method.solve(&start, &rule)?))
    }

    /// The error of the fitted magnitudes.
    pub fn error_db(&self, run: &Run) -> f64 {
        modulus_error_db(&run.field, &self.readings)
    }

    /// Whether the dead columns have the weakest feeds, as a reader of a figure might judge.
    pub fn is_shown_by(&self, run: &Run) -> bool {
        let sizes = |is_dead: bool| {
            let own = run
                .feeds
                .iter()
                .zip(&self.truth)
                .filter(move |own| (*own.1 == Complex::ZERO) == is_dead);
            own.map(|own| own.0.norm())
        };
        sizes(true).fold(0.0, f64::max) < sizes(false).fold(f64::MAX, f64::min)
    }

    /// Whether exactly the dead columns are under half of nominal.
    pub fn is_named_by(&self, run: &Run) -> bool {
        let typical = median(&entry(&run.feeds, |feed| feed.norm()));
        let is_dark = run.feeds.iter().map(|feed| feed.norm() < 0.5 * typical);
        is_dark.eq(self.truth.iter().map(|feed| *feed == Complex::ZERO))
    }
}
