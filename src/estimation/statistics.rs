//! What a finished fit tells: its field, its residual and its information.

use std::sync::Arc;

use faer::Mat;

use super::fit::Fit;
use super::objective::Point;
use super::observations::{Observations, ScanRows};
use super::outliers::WILD;
use super::track::smooth_share;
use crate::convergence::{History, Solution, StopReason};
use crate::numeric::{ZERO, range};
use crate::{Complex, Result};

impl<'a> Fit<'a> {
    pub fn observations(&self) -> &Observations<'a> {
        &self.objective.observations
    }

    /// The field of some unknowns, where this fit has its samples and before any gain.
    pub fn predict(&self, unknowns: &[Complex]) -> Vec<Complex> {
        self.objective.model.predict(unknowns)
    }

    /// The factor by which the damping has shrunk the signal, against the scans whose gain is fixed.
    pub fn shrinkage(&self) -> f64 {
        let (Point { signal, residual, .. }, mut sums) = (&self.point, [0.0, f64::MIN_POSITIVE]);
        let fixed = self.observations().scans.iter().filter(|scan| !scan.has_free_gain);
        for row in fixed.flat_map(|scan| scan.rows.clone()) {
            sums[0] += self.objective.weights[row] * (signal[row].conj() * residual[row]).re;
            sums[1] += self.objective.weights[row] * signal[row].norm_sqr();
        }
        (1.0 + (sums[0] / sums[1]).max(0.0)).recip()
    }

    /// The field of any fit's unknowns there, with all scans on one scale.
    pub fn field_of(&self, fit: &Fit<'_>) -> Vec<Complex> {
        let field =
            self.predict(&fit.point.unknowns).into_iter().zip(self.observations().precisions);
        field.map(|(value, precision)| value * precision.sqrt()).collect()
    }

    /// The correlation of each residual with its neighbour.
    pub fn smoothness(&self) -> f64 {
        smooth_share(self.observations().tracks(), &self.kept_residual(), &self.point.signal)
    }

    pub fn prior_variances(&self) -> &[f64] {
        &self.objective.prior.variances
    }

    /// The residual, with zero at the outliers.
    pub fn kept_residual(&self) -> Vec<Complex> {
        let rows = self.point.residual.iter().zip(&self.outliers);
        rows.map(|(&residual, &out)| if out { ZERO } else { residual }).collect()
    }

    /// The residual of some rows over the signal there, outliers aside.
    pub fn residual(&self, rows: impl std::ops::RangeBounds<usize>) -> f64 {
        let mut sums = [0.0, f64::MIN_POSITIVE];
        for (scan, gain) in self.observations().scans.iter().zip(&self.point.gains) {
            for row in scan.rows.clone().filter(|row| rows.contains(row) && !self.outliers[*row]) {
                let precision = self.observations().precisions[row] / gain.norm_sqr();
                sums[0] += precision * self.point.residual[row].norm_sqr();
                sums[1] += precision * self.point.signal[row].norm_sqr();
            }
        }
        (sums[0] / sums[1]).sqrt()
    }

    /// Minus twice the log likelihood, but for a constant. An outlier counts as it would at its limit.
    pub fn deviance(&self) -> f64 {
        let weights = &self.objective.weights;
        let (least, _) = range(weights.iter().copied().filter(|&weight| weight > 0.0));
        let of_scan = |scan: &ScanRows<'_>| {
            let own = |row: usize| {
                WILD * f64::from(self.outliers[row])
                    - scan.shown(row) * weights[row].max(least).ln()
            };
            scan.rows.clone().map(own).sum::<f64>()
        };
        2.0 * (self.point.cost + self.observations().scans.iter().map(of_scan).sum::<f64>())
    }

    /// The lower half of Fisher's information 2 Re Jᴴ W J, with the real and imaginary part of each unknown
    /// side by side and every gain free. W allows for the noise that the unknowns have absorbed.
    pub fn information(&self) -> Mat<f64> {
        let (mut objective, unknowns) = (self.objective.clone(), self.point.unknowns.len());
        let scans = &mut Arc::make_mut(&mut objective.observations).scans;
        scans.iter_mut().for_each(|scan| scan.has_free_gain = true);
        let shown = scans.iter().flat_map(|scan| scan.rows.clone().map(|row| scan.shown(row)));
        let kept = (1.0 - unknowns as f64 / shown.sum::<f64>()).max(0.1);
        objective.prior.variances.fill(2.0 * kept);
        objective.linearise(&self.point).normal_matrix(&Vec::from_iter(0..unknowns))
    }

    /// The correlation of each weighed residual with its neighbour.
    pub fn weighed_smoothness(&self) -> f64 {
        let weighed = self.objective.linearise(&self.point).weigh(&self.point.residual);
        smooth_share(self.observations().tracks(), &weighed, &self.point.signal)
    }

    /// Some unknowns, with the record of this fit's steps.
    pub fn solution(&self, unknowns: Vec<Complex>, reason: StopReason) -> Result<Solution> {
        let mut monitor = self.rule.monitor();
        monitor.history = History(self.history.clone());
        monitor.finish(unknowns, reason)
    }
}
