//! The minimum of the objective, with its weights, prior and damping learnt in turns with it.

use std::borrow::Cow;
use std::sync::Arc;

use super::model::ForwardModel;
use super::noise::{Evidence, NoiseModel};
use super::objective::{Objective, Point};
use super::observations::Observations;
use super::outliers::{screen, towering};
use super::preconditioner::Preconditioner;
use super::regularisation::cross_validate;
use super::solver::{Iterate, Tolerance};

use super::track::variance_inflation;
use crate::convergence::{StopReason, StopRule};
use crate::numeric::{add_scaled, norm, random, range};
use crate::operator::Operator;
use crate::{Complex, Result};

/// How often the prior and the weights are learnt from a fit that no outlier spoilt.
pub(super) const ROUNDS: usize = 3;
/// The draws of the noise that a small problem is held against.
pub(super) const PROBES: usize = 2;
const MOST_ROUNDS: usize = 12;
/// A rough solve leaves this many times its mean residual beside the gaps of a scan, which is no outlier.
const UNFINISHED: f64 = 10.0;
/// Without phase, the error behind a residual whose neighbours correlate by ρ is taken to have a + b ρ²
/// times its power, up to this share of the signal's. They suit the measured horns.
const HIDDEN: [f64; 2] = [15.0, 2000.0];
const MOST_HIDDEN: f64 = 0.01;
/// No range leaves a smaller residual, so it is a simulation's, and hides nothing.
const QUIET: f64 = 5e-4;
/// The weight of a reading without phase until a first solve has given it one.
const UNHEARD: f64 = 1e-16;
/// A model, fitted to some observations.
#[derive(Clone)]
pub(crate) struct Fit<'a> {
    pub(super) objective: Objective<'a>,
    pub point: Point,
    /// The readings that were left out.
    pub outliers: Vec<bool>,
    pub stop_reason: StopReason,
    pub(super) noise: NoiseModel,
    /// Draws of the noise that went with the readings through cross-validation, each with the unknowns
    /// that it gave.
    pub(super) probes: Arc<[[Vec<Complex>; 2]]>,
    pub(super) preconditioner: Option<Arc<Preconditioner>>,
    /// The share of the readings' degrees of freedom that the residual keeps.
    pub(super) residual_share: f64,
    /// The steps that the last solve took.
    pub(super) steps: usize,
    pub(super) rule: &'a StopRule,
    pub(super) history: Vec<f64>,
}

/// Keeps the weighed residual of each step, over the weighed readings, and shows it to the user.
fn recorder<'a>(
    objective: &Objective<'_>,
    rule: &'a StopRule,
    history: &'a mut Vec<f64>,
) -> impl FnMut(f64) + use<'a> {
    let size = objective.power(&objective.observations.values).sqrt();
    move |residual| {
        history.push(residual / size);
        rule.show(residual / size);
    }
}

impl<'a> Fit<'a> {
    /// Fits a model from some unknowns. With a phase-referenced scan they may be zero. The rule's
    /// iterations count over all rounds.
    pub fn new(
        observations: Arc<Observations<'a>>,
        model: Arc<dyn ForwardModel>,
        start: Vec<Complex>,
        rule: &'a StopRule,
    ) -> Result<Self> {
        let (is_blank, mut weights) = (norm(&start) == 0.0, Vec::new());
        let outliers = towering(&observations, is_blank);
        for scan in &observations.scans {
            let heard = if is_blank && scan.groups.is_some() { UNHEARD } else { 1.0 };
            weights.extend(scan.rows.clone().map(|row| {
                let own = observations.precisions[row] * observations.evenness[row];
                own * heard * f64::from(!outliers[row]) / scan.gain.norm_sqr()
            }));
        }
        let prior = model.prior(&start);
        let objective =
            Objective { observations, model, weights, prior, damping: 0.0, rician_power: 0.0 };
        let mut fit = Self {
            point: objective.evaluate(start),
            objective,
            outliers,
            stop_reason: StopReason::Converged,
            noise: NoiseModel::default(),
            probes: Arc::new([]),
            preconditioner: None,
            residual_share: 1.0,
            steps: 0,
            rule,
            history: Vec::new(),
        };
        if is_blank {
            fit.descend_roughly();
        }
        fit.settle()?;
        Ok(fit)
    }

    /// Learns and descends in rounds, until the outliers stay the same.
    fn settle(&mut self) -> Result<()> {
        let (mut rounds, mut last) = (0, Vec::new());
        for round in 1..=MOST_ROUNDS {
            if self.steps_left() == 0 || norm(&self.point.unknowns) == 0.0 {
                break;
            }
            // What was learnt from a field that still held spikes does not count, nor from one that
            // the last descent has changed much.
            let scans = self.observations().scans.iter();
            let residuals = Vec::from_iter(scans.map(|scan| self.residual(scan.rows.clone())));
            let (least, most) = range(residuals.iter().zip(&last).map(|(now, then)| now / then));
            // Cross-validation does without the level of the noise, but not without its ratio between scans.
            let is_falling = least < 0.8 * if self.is_cross_validated() { 0.8 * most } else { 1.0 };
            let is_rough = self.is_cross_validated() && self.probes.is_empty();
            let is_spoilt = self.screen_outliers(Some(if is_rough { UNFINISHED } else { 1.0 }));
            if rounds >= self.rounds() && !is_spoilt && !is_falling {
                break;
            }
            (rounds, last) = (rounds + usize::from(!is_spoilt), residuals);
            self.objective.prior = self.objective.model.prior(&self.point.unknowns);
            self.learn_weights();
            if !self.is_cross_validated() {
                self.regularise(self.apparent_noise() * variance_inflation(self.smoothness()));
            } else if rounds >= self.rounds() || round == MOST_ROUNDS {
                self.cross_validate()?;
            } else {
                self.point = self.objective.evaluate(self.objective.prior.mean.clone());
                self.descend_roughly();
                continue;
            }
            self.descend();
        }
        // Readings that the finished fit explains come back.
        for _ in 0..4 {
            self.screen_outliers(None);
            let weights = self.objective.weights.iter();
            if weights.zip(&self.outliers).all(|(&weight, &out)| out == (weight == 0.0)) {
                break;
            }
            let before = self.objective.power(&self.point.signal);
            self.learn_weights();
            self.objective.damping *= (self.objective.power(&self.point.signal) / before).sqrt();
            self.descend();
        }
        self.noise = NoiseModel::learn(&self.evidence(), &self.point.residual, &[]);
        if self.steps_left() == 0 {
            self.stop_reason = StopReason::IterationLimit;
        }
        Ok(())
    }

    /// Whether an error of the range can leave no trace: free currents without phase take it up.
    pub(super) fn hides_errors(&self) -> bool {
        self.objective.prior.has_free_scale && self.objective.observations.is_phaseless()
    }

    /// Cross-validation judges how well readings are predicted, which without phase says little of the field.
    pub(super) fn is_cross_validated(&self) -> bool {
        self.objective.prior.has_free_scale && !self.objective.observations.is_phaseless()
    }

    pub(super) fn descend_to(&mut self, tolerance: Tolerance) {
        let (start, taken) = (self.point.unknowns.clone(), self.history.len());
        let preconditioner = self.preconditioner.as_deref().map(|own| own as _);
        let mut record = recorder(&self.objective, self.rule, &mut self.history);
        self.point = self.objective.minimise(start, preconditioner, tolerance, &mut record);
        drop(record);
        self.steps = self.steps.max(self.history.len() - taken);
    }

    pub(super) fn evidence(&self) -> Evidence<'_> {
        Evidence {
            observations: &self.objective.observations,
            point: &self.point,
            outliers: &self.outliers,
            weight_range: self.objective.model.weight_range(),
        }
    }

    fn learn_weights(&mut self) {
        self.objective.weights = self.noise.weights(&self.evidence());
        // A magnitude's mean is raised by the noise across it, which is half of the white noise.
        let (Point { gains, signal, residual, .. }, mut least) = (&self.point, None::<f64>);
        for (scan, gain) in self.objective.observations.scans.iter().zip(gains) {
            let rows = || scan.rows.clone();
            if scan.groups.is_some() {
                let white = 1.0 - scan.track.smoothness(&residual[rows()], &signal[rows()]);
                let across = 0.5 * white * self.noise.parts[scan.rows.start][0] / gain.norm_sqr();
                least = Some(least.map_or(across, |least| least.min(across)));
            }
        }
        self.objective.rician_power = least.unwrap_or(0.0);
    }

    /// Updates the outliers, and says whether the new ones held enough of the residual to have spoilt it.
    /// New ones are looked for only under an `allowance`, which multiplies the noise.
    fn screen_outliers(&mut self, allowance: Option<f64>) -> bool {
        self.noise = NoiseModel::learn(&self.evidence(), &self.point.residual, &[]);
        let observations = &self.objective.observations;
        let squares = Vec::from_iter(self.point.residual.iter().map(Complex::norm_sqr));
        let least = self.rule.noise.unwrap_or(self.rule.tolerance).powi(2)
            * norm(&self.point.signal).powi(2)
            / squares.len() as f64;
        let variances = Vec::from_iter(
            self.noise.variances().iter().map(|own| allowance.unwrap_or(1.0) * own.max(least)),
        );
        let nominate = allowance.is_some() && observations.has_outliers;
        let next = screen(observations.tracks(), &squares, &variances, &self.outliers, nominate);
        let before = std::mem::replace(&mut self.outliers, next);
        let fitted = || (0..squares.len()).filter(|&row| !before[row]);
        let found: f64 = fitted().filter(|&row| self.outliers[row]).map(|row| squares[row]).sum();
        found > 0.1 * fitted().map(|row| squares[row]).sum::<f64>()
    }

    /// The factor on the prior's variances at which it gives the signal's power.
    pub(super) fn prior_scale(&self) -> f64 {
        let (Objective { model, prior, .. }, point) = (&self.objective, &self.point);
        let mut drawn = random::gaussian(&mut random::stream(0, 0), prior.variances.len());
        drawn.iter_mut().zip(&prior.variances).for_each(|(x, variance)| *x *= variance.sqrt());
        let mut field = model.jacobian(&point.unknowns).apply(&drawn);
        for (scan, gain) in self.objective.observations.scans.iter().zip(&point.gains) {
            field[scan.rows.clone()].iter_mut().for_each(|value| *value *= gain);
        }
        self.objective.power(&point.signal) / self.objective.power(&field)
    }

    /// The weighed power of the noise that the user stated, or of the rule's tolerance.
    pub(super) fn least_noise(&self) -> f64 {
        let (Objective { observations, weights, .. }, rule) = (&self.objective, self.rule);
        let share = rule.noise.unwrap_or(rule.tolerance).powi(2);
        let of_scan = |rows: std::ops::Range<usize>| {
            let kept = || rows.clone().filter(|&row| !self.outliers[row]);
            let power: f64 = kept().map(|row| observations.values[row].norm_sqr()).sum();
            share * power / kept().count().max(1) as f64 * weights[rows].iter().sum::<f64>()
        };
        observations.scans.iter().map(|scan| of_scan(scan.rows.clone())).sum()
    }

    /// The weighed power of each part of some noise.
    pub(super) fn noise_powers(&self, noise: &NoiseModel) -> [f64; 2] {
        [0, 1].map(|part| {
            noise.parts.iter().zip(&self.objective.weights).map(|(own, w)| own[part] * w).sum()
        })
    }

    /// The weighed power of the noise, as the residual shows it or the user stated it.
    fn apparent_noise(&self) -> f64 {
        self.noise_powers(&self.noise).iter().sum::<f64>().max(self.least_noise())
    }

    /// Without phase, a fit turns most of a range's error into a wrong phase, which only the prior can
    /// refuse. So the last rounds take the noise to be larger than it seems.
    pub fn allowing_for_hidden_errors(&self) -> Cow<'_, Self> {
        let (mut fit, apparent) = (Cow::Borrowed(self), self.apparent_noise());
        let hidden = HIDDEN[0] + HIDDEN[1] * self.smoothness().powi(2);
        let noise = (hidden * apparent).min(MOST_HIDDEN * self.objective.power(&self.point.signal));
        for _ in 0..ROUNDS {
            if self.hides_errors()
                && noise > apparent
                && fit.residual(..) > QUIET
                && fit.steps_left() > 0
            {
                let fit = fit.to_mut();
                fit.objective.prior = fit.objective.model.prior(&fit.point.unknowns);
                fit.regularise(noise);
                fit.descend();
            }
        }
        fit
    }

    /// The damping is a noise of this weighed power over the prior.
    pub(super) fn damping_for(&self, noise: f64) -> f64 {
        match self.objective.prior.has_free_scale {
            true => (noise / self.point.signal.len() as f64 / self.prior_scale()).sqrt(),
            false => 1.0,
        }
    }

    fn regularise(&mut self, noise: f64) {
        self.objective.damping = self.damping_for(noise);
        let earlier = self.preconditioner.take();
        self.preconditioner =
            Preconditioner::rough(&self.objective, &self.point, earlier.as_deref()).map(Arc::new);
    }

    /// Chooses the damping, and leaves the point near the minimum.
    fn cross_validate(&mut self) -> Result<()> {
        let system = self.objective.linearise(&self.point);
        let Iterate { unknowns, residual: mut data } = self.objective.iterate(&system, &self.point);
        add_scaled(&mut data, 1.0, &system.apply(&unknowns));
        let rng = &mut random::stream(0, 100);
        let probes = Vec::from_iter((0..self.draws(PROBES)).map(|_| self.noise.draw(None, rng)));
        let mut sides = Vec::from_iter(probes.iter().map(|probe| system.weigh(probe)));
        sides.insert(0, data);

        let limits = self.limits();
        let taken = self.history.len();
        let found = cross_validate(
            &system,
            &sides,
            &limits,
            &mut recorder(&self.objective, self.rule, &mut self.history),
        )?;
        self.steps = self.history.len() - taken;
        self.stop_reason = match (found.is_at_floor, self.rule.noise) {
            (true, Some(_)) => StopReason::NoiseLevel,
            (true, None) => StopReason::Converged,
            (false, _) => StopReason::EstimatedNoise,
        };
        (self.objective.damping, self.residual_share) = (found.damping, found.residual_share);
        let mut unknowns = self.objective.prior.mean.clone();
        add_scaled(
            &mut unknowns,
            f64::from(!found.has_overshot),
            &system.colour(&found.undamped[0]),
        );
        self.point = self.objective.evaluate(unknowns);
        let solved = probes.into_iter().zip(&found.undamped[1..]);
        self.probes = solved.map(|(probe, white)| [probe, system.colour(white)]).collect();
        if found.has_overshot {
            // Conjugate gradients lose their orthogonality, and so take a few more steps.
            self.descend_to(Tolerance {
                of_cost: 0.0,
                of_decrease: 0.0,
                steps: (self.steps * 5 / 4).min(self.steps_left()),
            });
        }
        Ok(())
    }
}
