//! Choosing among Gaussian priors for a few real unknowns, by the evidence.

use faer::Mat;

use crate::numeric::dense::RealCholesky;
use crate::numeric::random::{self, Rng};

/// A part is kept only if it makes the readings this much likelier, in nepers: 3,000 times.
const WORTH: f64 = 8.0;
/// Each prior is tried at its largest plausible size, and at this many thirds of the one before.
const SCALES: i32 = 8;

/// The likelihood exp(bᵀx − xᵀ Λ x / 2).
pub(super) struct Likelihood {
    pub precision: Mat<f64>,
    pub pull: Vec<f64>,
}

/// The unknowns that a prior frees, each with its RMS.
pub(super) type Prior = Vec<(usize, f64)>;

pub(super) struct Posterior {
    prior: Prior,
    /// Of the precision of the freed unknowns, each over its RMS.
    factor: RealCholesky,
    log_evidence: f64,
    pub mean: Vec<f64>,
}

impl Likelihood {
    pub fn posterior(&self, prior: Prior) -> Option<Posterior> {
        let entry = |a: usize, b: usize| {
            f64::from(a == b) + prior[a].1 * self.precision[(prior[a].0, prior[b].0)] * prior[b].1
        };
        let factor = RealCholesky::new(Mat::from_fn(prior.len(), prior.len(), entry))?;
        let pull: Vec<f64> = prior.iter().map(|&(index, rms)| rms * self.pull[index]).collect();
        let scaled = factor.solve(pull.clone());
        let log_evidence = (pull.iter().zip(&scaled).map(|(a, b)| a * b).sum::<f64>()
            - factor.log_determinant())
            / 2.0;
        let mut mean = vec![0.0; self.pull.len()];
        prior.iter().zip(scaled).for_each(|(&(index, rms), value)| mean[index] = rms * value);
        Some(Posterior { prior, factor, log_evidence, mean })
    }

    /// The posterior under the best choice for each part: none of its priors, or one at some scale.
    pub fn best(&self, parts: &[Vec<Prior>]) -> Option<Posterior> {
        let mut chosen: Vec<Prior> = vec![Vec::new(); parts.len()];
        let worth = |chosen: &[Prior]| {
            let kept = chosen.iter().filter(|prior| !prior.is_empty()).count() as f64;
            self.posterior(chosen.concat())
                .map_or(f64::MIN, |posterior| posterior.log_evidence - WORTH * kept)
        };
        // A part that stood in for a later one is dropped in the next sweep.
        let mut highest = 0.0;
        for _ in 0..4 {
            let before = highest;
            for (part, priors) in parts.iter().enumerate() {
                let at_scales = |prior: &'_ Prior| {
                    let at = |scale: i32| {
                        prior
                            .iter()
                            .map(|&(index, rms)| (index, rms / 3f64.powi(scale)))
                            .collect::<Prior>()
                    };
                    (0..SCALES).map(at).collect::<Vec<_>>()
                };
                for option in priors.iter().flat_map(at_scales).chain([Vec::new()]) {
                    let held = std::mem::replace(&mut chosen[part], option);
                    match worth(&chosen) {
                        worth if worth > highest => highest = worth,
                        _ => chosen[part] = held,
                    }
                }
            }
            if highest < before + 0.5 {
                break;
            }
        }
        self.posterior(chosen.concat())
    }
}

impl Posterior {
    /// A random error of the mean.
    pub fn draw(&self, rng: &mut Rng) -> Vec<f64> {
        let scaled = self.factor.colour(self.prior.iter().map(|_| random::normal(rng)).collect());
        let mut error = vec![0.0; self.mean.len()];
        self.prior.iter().zip(scaled).for_each(|(&(index, rms), value)| error[index] = rms * value);
        error
    }
}

#[test]
fn one_unknown_is_kept_by_the_evidence_and_shrunk_by_its_prior() {
    // A measurement x ± 0.01, under priors of RMS 1, 1/3 and so on.
    let best = |measured: f64| {
        let likelihood =
            Likelihood { precision: Mat::from_fn(1, 1, |_, _| 1e4), pull: vec![1e4 * measured] };
        likelihood.best(&[vec![vec![(0, 1.0)]]]).unwrap().mean[0]
    };
    assert_eq!(best(0.04), 0.0);
    assert!((best(0.111) - 0.111 / (1.0 + 81e-4)).abs() < 1e-12);
}
