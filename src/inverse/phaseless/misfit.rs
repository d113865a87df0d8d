//! The cost that the descent methods minimise: the weighted error of the amplitudes, and a prior.

use super::Magnitudes;
use crate::Complex;

/// Σ wᵢ (aᵢ − g bᵢ)² + Σ pₙ |fₙ|², for amplitudes a, readings b and a factor g on each surface.
///
/// In a shared group, a is the part of the field along the reading's phase, and the part across it
/// counts as an error too.
#[derive(Clone)]
pub(crate) struct Misfit<'a> {
    pub data: &'a Magnitudes,
    /// w; empty if all are 1.
    pub weights: Vec<f64>,
    /// p; empty for none.
    pub penalties: Vec<f64>,
    /// The variance of additive noise. It raises the mean reading to √(|E|² + this).
    pub noise_power: f64,
}

/// A [`Misfit`] at one point.
pub(crate) struct Evaluation {
    pub cost: f64,
    /// aᵢ − g bᵢ.
    pub errors: Vec<f64>,
    pub amplitudes: Vec<f64>,
    /// g. Together they leave the weighted size of the data as it is.
    pub factors: Vec<f64>,
    /// The unweighted errors over the size of the data.
    pub residual: f64,
    /// The phase of each reading in a shared group.
    phases: Vec<(usize, Complex)>,
}

impl<'a> Misfit<'a> {
    pub fn plain(data: &'a Magnitudes) -> Self {
        Self { data, weights: Vec::new(), penalties: Vec::new(), noise_power: 0.0 }
    }

    pub fn weight(&self, row: usize) -> f64 {
        self.weights.get(row).copied().unwrap_or(1.0)
    }

    pub fn evaluate(&self, sources: &[Complex], field: &[Complex]) -> Evaluation {
        let mut amplitudes: Vec<f64> = field
            .iter()
            .map(|value| (value.norm_sqr() + self.noise_power + f64::MIN_POSITIVE).sqrt())
            .collect();
        let (mut cost, mut square, mut size) = (0.0, 0.0, 0.0);
        let phases = self.data.nearest_phases(field, |row| self.weight(row));
        for &(row, phase) in &phases {
            let turned = phase.conj() * field[row];
            amplitudes[row] = turned.re;
            square += turned.im * turned.im;
            cost += self.weight(row) * turned.im * turned.im;
        }
        let factors = self.best_factors(&amplitudes);
        let mut errors = vec![0.0; field.len()];
        for (row, error) in errors.iter_mut().enumerate() {
            let factor = factors[self.data.surfaces[row]];
            *error = self.data.error(row, amplitudes[row], factor);
            square += *error * *error;
            cost += self.weight(row) * *error * *error;
            size += (factor * self.data.values[row]).powi(2);
        }
        cost += sources
            .iter()
            .zip(&self.penalties)
            .map(|(source, penalty)| penalty * source.norm_sqr())
            .sum::<f64>();
        Evaluation { cost, errors, amplitudes, factors, residual: (square / size).sqrt(), phases }
    }

    fn best_factors(&self, amplitudes: &[f64]) -> Vec<f64> {
        let count = self.data.surface_count();
        if !self.data.unknown_gains {
            return vec![1.0; count];
        }
        let (mut overlaps, mut powers) = (vec![0.0; count], vec![0.0; count]);
        for (row, (&surface, &reading)) in self
            .data
            .surfaces
            .iter()
            .zip(&self.data.values)
            .enumerate()
            .filter(|(row, _)| !self.data.bounds[*row])
        {
            overlaps[surface] += self.weight(row) * reading * amplitudes[row];
            powers[surface] += self.weight(row) * reading * reading;
        }
        let free = overlaps.iter().zip(&powers).map(|(overlap, power)| overlap / power);
        let overall = (powers.iter().sum::<f64>()
            / free.clone().zip(&powers).map(|(g, power)| g * g * power).sum::<f64>())
        .sqrt();
        free.map(|factor| factor * overall)
            .map(|factor| if factor.is_normal() { factor } else { 1.0 })
            .collect()
    }

    /// Half the gradient of the data's part of the cost, with respect to the field.
    pub fn pull(&self, at: &Evaluation, field: &[Complex]) -> Vec<Complex> {
        let mut pull = at.excess(field);
        pull.iter_mut().zip(&self.weights).for_each(|(pull, weight)| *pull *= weight);
        pull
    }

    /// Adds half the gradient of the prior.
    pub fn add_prior(&self, gradient: &mut [Complex], sources: &[Complex]) {
        gradient
            .iter_mut()
            .zip(sources)
            .zip(&self.penalties)
            .for_each(|((slope, source), penalty)| *slope += source * penalty);
    }

    /// Refits the weights to errors whose variance is part constant and part proportional to the
    /// intensity, as with receiver noise and a logarithmic detector. They average about 1 in the beam.
    pub fn reweigh(&mut self, at: &Evaluation) {
        let rows = || {
            (0..at.errors.len())
                .filter(|&row| !self.data.bounds[row])
                .map(|row| (at.amplitudes[row].powi(2), at.errors[row].powi(2)))
        };
        let count = rows().count() as f64;
        let mean_intensity = rows().map(|row| row.0).sum::<f64>() / count;
        // The likelihood of each intensity at which the two parts are equal, the scale fitted.
        let deviance = |knee: f64| {
            let shape = |intensity: f64| 1.0 + intensity / knee;
            count
                * (rows().map(|(intensity, square)| square / shape(intensity)).sum::<f64>() / count)
                    .ln()
                + rows().map(|row| shape(row.0).ln()).sum::<f64>()
        };
        let knees = (-8..=6).map(|step| mean_intensity * 10f64.powf(f64::from(step) / 2.0));
        let knee = knees
            .map(|knee| (deviance(knee), knee))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(f64::INFINITY, |best| best.1);
        let weights: Vec<f64> = at
            .amplitudes
            .iter()
            .map(|amplitude| (1.0 + amplitude * amplitude / knee).recip())
            .collect();
        let squares = at.errors.iter().map(|error| error * error);
        let scale = squares.clone().sum::<f64>()
            / squares.zip(&weights).map(|(square, weight)| square * weight).sum::<f64>();
        if scale.is_normal() {
            self.noise_power /= scale;
            self.weights = weights.into_iter().map(|weight| weight * scale).collect();
        }
    }
}

impl Evaluation {
    /// The field less the readings, each of those at the phase that suits it.
    pub fn excess(&self, field: &[Complex]) -> Vec<Complex> {
        let rows = field.iter().zip(self.errors.iter().zip(&self.amplitudes));
        let mut excess: Vec<Complex> =
            rows.map(|(value, (error, amplitude))| value * (error / amplitude)).collect();
        for &(row, phase) in &self.phases {
            excess[row] = phase * Complex::new(self.errors[row], (phase.conj() * field[row]).im);
        }
        excess
    }

    /// The correlation of each error with the next of the same component; about zero for noise.
    pub fn smoothness(&self) -> f64 {
        crate::numeric::smoothness(&self.errors)
    }
}
