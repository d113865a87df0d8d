//! The errors of the range in a diagnosis. The terms and the evidence are those of a reconstruction;
//! here the few unknowns are projected out exactly.

use std::sync::Arc;

use faer::Mat;

use super::fit::Fit;
use super::linear::Linear;
use super::model::State;
use crate::diagnosis::response::Response;
use crate::diagnosis::settings::Settings;
use crate::estimation::evidence::{Choice, Likelihood};
use crate::estimation::{FEWEST, LINEAR, NEGLIGIBLE, smooth_share, variance_inflation};
use crate::geometry::Vec3;
use crate::numeric::dense::{self, Matrix, RealCholesky};
use crate::numeric::{
    J, ZERO, add_scaled, difference, dot, largest, norm, random, scaled, with_modulus,
};
use crate::operator::Planner;
use crate::radiation::{Dipole, Sample};
use crate::range::{self, Cause, Correction, Echoes, Run, Sensed, Term};
use crate::{Complex, Result};

const MOST_TURNS: usize = 8;
/// A part must make the readings e⁵ = 150 times likelier, or e⁸ = 3,000 times if it is risky.
const PRICES: [f64; 2] = [5.0, 8.0];
/// Any smooth term explains some of a model's own error. At the price of a risky one, this variance asks
/// it to explain a sixth as much as it leaves.
const IMITATED: f64 = 0.01;
/// The draws behind the doubt in the corrections, which is then known to a tenth.
const DRAWS: usize = 50;

/// Equally likely errors of all unknowns.
pub(super) type Doubts = Vec<Vec<f64>>;

struct Candidate {
    scan: usize,
    term: Box<dyn Term>,
    size: Vec<Complex>,
}

/// One real unknown: its candidate and coefficient, 1 or j, and its largest plausible size.
type Column = (usize, usize, Complex, f64);

struct Regression {
    sizes: Vec<Vec<Complex>>,
    /// Equally likely errors of those, and what each does to the fit's unknowns.
    errors: Vec<Vec<Vec<Complex>>>,
    doubts: Doubts,
    /// The variances that the change of the sizes explains.
    explained: f64,
}

fn peak(state: &State, rows: &std::ops::Range<usize>) -> f64 {
    largest(state.predicted[rows.clone()].iter().map(|value| value.norm()))
        .max(f64::MIN_POSITIVE.sqrt())
}

/// A fit, with the errors that were taken out of its readings.
pub(super) struct Corrected<'a> {
    pub fit: Fit<'a>,
    /// Where the probe really was.
    pub samples: Vec<Sample>,
    response: &'a Response,
    settings: &'a Settings,
    runs: Vec<Run<'a>>,
    candidates: Vec<Candidate>,
    regression: Option<Regression>,
}

impl<'a> Corrected<'a> {
    /// `samples` are those of the fit's matrix. `is_remounted` says that the first scan may be out of place too.
    pub fn new(
        fit: Fit<'a>,
        samples: Vec<Sample>,
        response: &'a Response,
        settings: &'a Settings,
        is_remounted: bool,
    ) -> Result<Self> {
        let (readings, state) = (fit.model.readings, fit.state());
        let run = |(scan, rows): (&'a crate::Scan, &std::ops::Range<usize>)| {
            let peak = peak(&state, rows);
            Run::new(
                readings.frequency,
                scan.points(),
                &readings.samples[rows.clone()],
                &readings.indices[rows.clone()],
                peak,
            )
            .with_phase(scan.has_phase())
        };
        let runs = readings.scans.iter().zip(&readings.ranges).map(run).collect();
        let mut this = Self {
            fit,
            samples,
            response,
            settings,
            runs,
            candidates: Vec::new(),
            regression: None,
        };
        let is_negligible = norm(&state.errors) < NEGLIGIBLE * norm(&state.predicted);
        if is_negligible || state.errors.len() < FEWEST {
            return Ok(this);
        }
        for scan in 0..this.runs.len() {
            let terms =
                range::terms(&this.runs[scan], is_remounted || scan > 0, this.runs.len() > 1);
            terms.into_iter().for_each(|term| this.add(scan, term));
        }
        this.settle()?;
        // Levels are stated against the peak, which the errors had bent.
        if this.candidates.iter().any(|own| norm(&own.size) > 0.0) {
            let state = this.fit.state();
            this.runs
                .iter_mut()
                .zip(&readings.ranges)
                .for_each(|(run, rows)| run.peak = peak(&state, rows));
            (this.fit, this.samples) =
                this.refit(&Vec::from_iter(this.candidates.iter().map(|own| own.size.clone())))?;
            this.settle()?;
        }
        let count = this.candidates.len();
        this.find_echoes();
        if this.candidates.len() > count {
            this.settle()?;
        }
        Ok(this)
    }

    fn add(&mut self, scan: usize, term: Box<dyn Term>) {
        // The pose of an arc is in the fit already.
        let is_fitted = term.moves() && self.fit.model.nuisance.poses.is_some();
        // Along a cut time is angle, and any error of the element's pattern would pass for a drift.
        let is_hidden = term.cause() == Cause::Drift && self.fit.model.readings.along_curves;
        if !is_fitted
            && !is_hidden
            && self.settings.correct.iter().any(|correct| correct.allows(term.cause()))
        {
            let size = vec![ZERO; term.parts(&self.runs[scan])[0].shapes[0].len()];
            self.candidates.push(Candidate { scan, term, size });
        }
    }

    fn find_echoes(&mut self) {
        let (readings, state) = (self.fit.model.readings, self.fit.state());
        let (antenna, misfit) = (&readings.antenna, self.fit.linear(&state).weigh(&state.errors));
        let nearest = readings
            .samples
            .iter()
            .map(|s| antenna.distance(s.place.vector()))
            .fold(f64::MAX, f64::min);
        let is_outside = |site: Vec3| antenna.distance(site) > nearest.max(0.0);
        for scan in (0..self.runs.len())
            .filter(|&scan| readings.scans[scan].has_phase() && !readings.along_curves)
        {
            if let Some(echoes) =
                Echoes::find(&self.runs[scan], &misfit[readings.ranges[scan].clone()], &is_outside)
            {
                self.add(scan, Box::new(echoes));
            }
        }
    }

    /// Regresses, corrects and fits again, until nothing changes or a fit does not bear a change out.
    fn settle(&mut self) -> Result<()> {
        for _ in 0..if self.candidates.is_empty() { 0 } else { MOST_TURNS } {
            let Some(regression) = self.regress()? else { break };
            let is_small = regression.explained < 2.0;
            if !is_small {
                let (fit, samples) = self.refit(&regression.sizes)?;
                if fit.deviance() >= self.fit.deviance() {
                    break;
                }
                (self.fit, self.samples) = (fit, samples);
                self.candidates
                    .iter_mut()
                    .zip(&regression.sizes)
                    .for_each(|(own, size)| own.size.clone_from(size));
            }
            self.regression = Some(regression);
            if is_small {
                break;
            }
        }
        Ok(())
    }

    /// The factor that takes a scan's predicted readings to its own phase, if it has one.
    pub fn turn(&self, state: &State, scan: usize) -> Complex {
        let (model, rows) = (&self.fit.model, self.fit.model.readings.ranges[scan].clone());
        let overlap = || {
            dot(
                &difference(&state.predicted[rows.clone()], &state.errors[rows.clone()]),
                &model.values[rows.clone()],
            )
        };
        if self.runs[scan].has_phase { with_modulus(overlap(), 1.0) } else { Complex::ONE }
    }

    /// The weighed errors that `make` gives, from what each scan reads of the array as it is found.
    fn errors(
        &self,
        state: &State,
        linear: &Linear<'_>,
        make: impl FnOnce(&[Sensed<'_>]) -> Result<Vec<Vec<(usize, Vec<Complex>)>>>,
    ) -> Result<Vec<Vec<Complex>>> {
        let (model, ranges) = (&self.fit.model, &self.fit.model.readings.ranges);
        let sources = self.response.sources(&model.feeds)?;
        let (dipoles, planner): (&[Dipole], _) = (
            sources.dipoles(),
            Planner::new(sources.frequency()).probe(self.settings.probe.clone()),
        );
        let turns: Vec<Complex> = (0..ranges.len()).map(|scan| self.turn(state, scan)).collect();
        let currents: Vec<_> = (0..ranges.len())
            .map(|scan| vec![turns[scan] * model.gain(scan); dipoles.len()])
            .collect();
        let sensed = |scan: usize| {
            let field = scaled(&state.predicted[ranges[scan].clone()], turns[scan]);
            Sensed::new(
                &self.runs[scan],
                &planner,
                dipoles,
                &currents[scan],
                &self.samples[ranges[scan].clone()],
                field,
            )
        };
        let whole = |parts: Vec<(usize, Vec<Complex>)>| {
            let mut error = vec![ZERO; state.errors.len()];
            parts.iter().for_each(|(scan, own)| {
                add_scaled(&mut error[ranges[*scan].clone()], turns[*scan].conj(), own)
            });
            linear.weigh(&error)
        };
        Ok(make(&Vec::from_iter((0..ranges.len()).map(sensed)))?.into_iter().map(whole).collect())
    }

    fn columns(&self) -> Vec<Column> {
        let mut columns = Vec::new();
        for (index, Candidate { scan, term, size }) in self.candidates.iter().enumerate() {
            let parts = term.parts(&self.runs[*scan]);
            for (coefficient, unit) in (0..size.len()).flat_map(|at| [(at, Complex::ONE), (at, J)])
            {
                let shapes = parts.iter().flat_map(|part| &part.shapes);
                let most = largest(shapes.map(|shape| (shape[coefficient] * unit.conj()).re));
                // A tilt of the first scan is a slope of the feeds' phases, which is for them to show.
                let is_hidden = *scan == 0 && term.tilts().contains(&coefficient);
                columns.extend((most > 0.0 && !is_hidden).then_some((
                    index,
                    coefficient,
                    unit,
                    most,
                )));
            }
        }
        columns
    }

    /// The change of its scan's readings for each unit of a column.
    fn change(
        &self,
        sensed: &[Sensed<'_>],
        (index, coefficient, unit, most): Column,
    ) -> Result<Vec<(usize, Vec<Complex>)>> {
        const SMALL: f64 = 1e-5;
        let Candidate { scan, term, size } = &self.candidates[index];
        let (sensed, mut coefficients) = (&sensed[*scan], vec![ZERO; size.len()]);
        coefficients[coefficient] = unit * most;
        let change = if term.moves() {
            sensed.to_first_order(|small, samples| {
                term.displace(sensed.run, &scaled(&coefficients, small), samples)
            })?
        } else {
            let mut after = sensed.field.clone();
            term.betray(sensed.run, &scaled(&coefficients, SMALL), &mut after);
            scaled(&difference(&after, &sensed.field), SMALL.recip())
        };
        Ok(vec![(*scan, scaled(&change, most.recip()))])
    }

    fn regress(&self) -> Result<Option<Regression>> {
        let (state, columns) = (self.fit.state(), self.columns());
        let linear = self.fit.linear(&state);
        let Some(factor) = RealCholesky::new(self.fit.curvature(&linear)) else { return Ok(None) };
        let changes = self.errors(&state, &linear, |sensed| {
            columns.iter().map(|&column| self.change(sensed, column)).collect()
        })?;
        let pulls: Vec<Vec<f64>> = changes.iter().map(|change| linear.pull(change)).collect();
        let follows: Vec<Vec<f64>> = pulls.iter().map(|pull| factor.solve(pull.clone())).collect();
        let real_dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let of = |sizes: &[Complex], &(_, coefficient, unit, _): &Column| {
            (sizes[coefficient] * unit.conj()).re
        };
        let present: Vec<f64> =
            columns.iter().map(|column| of(&self.candidates[column.0].size, column)).collect();

        let stacked = dense::from_columns(state.errors.len(), &changes);
        let (products, count) =
            (dense::adjoint_product(stacked.as_ref(), stacked.as_ref()), columns.len());
        let precision = Mat::from_fn(count, count, |a, b| {
            products[(a, b)].re - real_dot(&pulls[a], &follows[b])
        });
        let (misfit, gradient) = (linear.weigh(&state.errors), self.fit.gradient(&linear, &state));
        let held =
            |a: usize, sizes: &[f64]| (0..count).map(|b| precision[(a, b)] * sizes[b]).sum::<f64>();
        let pull = (0..count).map(|a| {
            real_dot(&follows[a], &gradient) - dot(&changes[a], &misfit).re + held(a, &present)
        });
        let likelihood = Likelihood { pull: pull.collect(), precision: precision.clone() };
        let step =
            |sizes: &[f64]| Vec::from_iter(sizes.iter().zip(&present).map(|(new, old)| new - old));
        let explained =
            |sizes: &[f64]| (0..count).map(|a| step(sizes)[a] * held(a, &step(sizes))).sum::<f64>();
        let followed =
            |sizes: &[f64]| {
                Vec::from_iter((0..gradient.len()).map(|i| {
                    sizes.iter().zip(&follows).map(|(size, own)| size * own[i]).sum::<f64>()
                }))
            };

        // What is left with every term free shows the noise that they are judged against.
        let Some(free) =
            likelihood.posterior(columns.iter().map(|column| column.3).enumerate().collect(), 1.0)
        else {
            return Ok(None);
        };
        let mut left = difference(&misfit, &linear.change(&followed(&step(&free.mean))));
        changes
            .iter()
            .zip(step(&free.mean))
            .for_each(|(change, by)| add_scaled(&mut left, by, change));
        let readings = self.fit.model.readings;
        let smoothness = smooth_share(&readings.tracks, &left, &state.predicted);
        let (suspicion, unexplained) =
            (variance_inflation(smoothness).powf(1.5), smoothness.powi(2) * norm(&left).powi(2));
        let least = (suspicion * norm(&left).powi(2) / readings.count() as f64)
            .max(LINEAR * explained(&free.mean));
        let mut choices = Vec::new();
        for (index, Candidate { scan, term, .. }) in self.candidates.iter().enumerate() {
            let own = || columns.iter().enumerate().filter(move |(_, column)| column.0 == index);
            let overlaps = readings.tracks[*scan]
                .overlaps(&Vec::from_iter(own().map(|(at, _)| &changes[at][..])), &left);
            let by_patch = overlaps
                .iter()
                .map(|[found, unit]| found / unit.max(f64::MIN_POSITIVE))
                .sum::<f64>()
                / overlaps.len() as f64;
            let prior = |shape: &Vec<Complex>| {
                own()
                    .map(|(at, column)| (at, of(shape, column)))
                    .filter(|own| own.1 > 0.0)
                    .collect()
            };
            choices.extend(term.parts(&self.runs[*scan]).iter().map(|part| Choice {
                priors: part.shapes.iter().map(prior).collect(),
                otherwise: Vec::new(),
                price: PRICES[usize::from(term.is_risky())],
                variance:
                    least.max(by_patch).max(f64::from(term.is_risky()) * IMITATED * unexplained),
            }));
        }
        let Some(best) =
            likelihood.best(&choices).filter(|best| best.mean.iter().all(|size| size.is_finite()))
        else {
            return Ok(None);
        };
        let by_candidate = |values: &[f64]| {
            let mut sizes: Vec<_> =
                self.candidates.iter().map(|own| vec![ZERO; own.size.len()]).collect();
            columns
                .iter()
                .zip(values)
                .for_each(|(&(index, at, unit, _), value)| sizes[index][at] += unit * value);
            sizes
        };
        let rng = &mut random::stream(self.settings.seed, 400);
        let draws: Vec<Vec<f64>> = (0..DRAWS).map(|_| best.draw(rng)).collect();
        Ok(Some(Regression {
            sizes: by_candidate(&best.mean),
            errors: draws.iter().map(|draw| by_candidate(draw)).collect(),
            doubts: draws.iter().map(|draw| followed(draw)).collect(),
            explained: explained(&best.mean) / best.variance,
        }))
    }

    /// The fit to the readings less errors of these sizes, and its samples.
    fn refit(&self, sizes: &[Vec<Complex>]) -> Result<(Fit<'a>, Vec<Sample>)> {
        let (mut fit, readings) = (self.fit.clone(), self.fit.model.readings);
        let (mut values, mut samples) =
            (readings.values.clone(), readings.posed(&fit.model.built_at));
        let mut expected = fit.state().predicted;
        let kept = || self.candidates.iter().zip(sizes).filter(|(_, size)| norm(size) > 0.0);
        for (Candidate { scan, term, .. }, size) in kept() {
            term.displace(&self.runs[*scan], size, &mut samples[readings.ranges[*scan].clone()]);
            term.distort(&self.runs[*scan], size, &mut expected[readings.ranges[*scan].clone()]);
        }
        // An error is taken out at the phases that the readings would have had.
        let turned = readings.groups.turned(&values, &expected, &readings.weights);
        readings
            .rows()
            .filter(|&(scan, _)| !self.runs[scan].has_phase)
            .for_each(|(_, row)| values[row] = turned[row]);
        for (Candidate { scan, term, .. }, size) in kept().rev() {
            term.restore(&self.runs[*scan], size, &mut values[readings.ranges[*scan].clone()]);
        }
        fit.model.values = Arc::new(values);
        if samples != self.samples {
            let matrix: Matrix = self.response.at(&samples, &self.settings.probe)?;
            fit = fit.on(Arc::new(matrix));
        }
        Ok((fit.solved_in(2), samples))
    }

    pub fn corrections(&self) -> Vec<Correction> {
        let of_candidate = |(index, Candidate { scan, term, size }): (usize, &Candidate)| {
            let draws = self.regression.iter().flat_map(|regression| &regression.errors);
            let errors: Vec<&[Complex]> =
                draws.filter_map(|draw| Some(&draw.get(index)?[..])).collect();
            Correction::list(
                term.as_ref(),
                &self.runs[*scan],
                self.fit.model.readings.scans[*scan].name(),
                size,
                &errors,
            )
        };
        self.candidates
            .iter()
            .enumerate()
            .filter(|(_, own)| norm(&own.size) > 0.0)
            .flat_map(of_candidate)
            .collect()
    }

    /// The doubt in the corrections and that of each tolerance, which is empty if it does not apply.
    pub fn doubts(
        &self,
        state: &State,
        linear: &Linear<'_>,
        factor: &RealCholesky,
    ) -> Result<Vec<(Option<Cause>, Doubts)>> {
        let mut doubts = Vec::from_iter(
            self.regression.as_ref().map(|regression| (None, regression.doubts.clone())),
        );
        let Settings { tolerances, seed, .. } = self.settings;
        for (cause, draws) in tolerances.stated() {
            let errors = self.errors(state, linear, |sensed| {
                let draw = |number: u64| {
                    let own = |scan: usize| {
                        Ok(tolerances
                            .draw(cause, &sensed[scan], scan, seed.wrapping_add(number))?
                            .map(|error| (scan, error)))
                    };
                    (0..sensed.len()).map(own).filter_map(Result::transpose).collect()
                };
                let all: Vec<Vec<_>> = (0..2 * draws as u64).map(draw).collect::<Result<_>>()?;
                Ok(all.into_iter().filter(|parts| !parts.is_empty()).collect())
            })?;
            doubts.push((
                Some(cause),
                errors.iter().map(|error| factor.solve(linear.pull(error))).collect(),
            ));
        }
        Ok(doubts)
    }
}
