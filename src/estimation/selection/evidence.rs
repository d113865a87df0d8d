//! Choosing among Gaussian priors for a few real unknowns, by the evidence.

use faer::Mat;

use crate::numeric::dense::RealCholesky;
use crate::numeric::index_of_largest;
use crate::numeric::random::{self, Rng};

/// Each prior is tried at its largest plausible size, and at this many thirds of the one before.
const SCALES: i32 = 8;

/// The likelihood exp(bᵀx − xᵀ Λ x / 2).
pub(crate) struct Likelihood {
    pub precision: Mat<f64>,
    pub pull: Vec<f64>,
}

/// The unknowns that a prior frees, each with its RMS.
pub(crate) type Prior = Vec<(usize, f64)>;

fn shrunk(prior: &Prior, factor: f64) -> Prior {
    prior.iter().map(|&(index, rms)| (index, rms * factor)).collect()
}

/// The priors that one part may have.
#[derive(Clone)]
pub(super) struct Choice {
    pub priors: Vec<Prior>,
    /// By how much it must raise the logarithm of the evidence to be kept.
    pub price: f64,
}

pub(crate) struct Posterior {
    prior: Prior,
    /// Of the precision of the freed unknowns, each over its RMS.
    factor: RealCholesky,
    pub log_evidence: f64,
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

    /// The posterior under the best choice for each part.
    pub(super) fn best(&self, parts: &[Choice]) -> Option<Posterior> {
        self.posterior(self.choose(parts).concat())
    }

    /// For each part, none of its priors or one at some scale. Of two parts that are alike the first
    /// is kept, so both orders are tried.
    pub(super) fn choose(&self, parts: &[Choice]) -> Vec<Prior> {
        let forward: Vec<usize> = (0..parts.len()).collect();
        let mut chosen = self.climb(parts, &forward);
        if parts.len() > 2 && kept(parts, &chosen).next().is_some() {
            let other = self.climb(parts, &forward.into_iter().rev().collect::<Vec<_>>());
            if self.worth(parts, &other) > self.worth(parts, &chosen) {
                chosen = other;
            }
        }
        chosen
    }

    fn worth(&self, parts: &[Choice], chosen: &[Prior]) -> f64 {
        let price: f64 = kept(parts, chosen).map(|part| part.price).sum();
        self.posterior(chosen.concat()).map_or(f64::MIN, |posterior| posterior.log_evidence - price)
    }

    /// Chooses for each part in turn. One that stood in for a later one is dropped in the next sweep.
    fn climb(&self, parts: &[Choice], order: &[usize]) -> Vec<Prior> {
        let mut chosen: Vec<Prior> = vec![Prior::new(); parts.len()];
        for _ in 0..3 {
            let before = chosen.clone();
            for &part in order {
                let at_scales = |prior: &'_ Prior| {
                    (0..SCALES).map(|scale| shrunk(prior, 3f64.powi(-scale))).collect::<Vec<_>>()
                };
                let options: Vec<Prior> =
                    parts[part].priors.iter().flat_map(at_scales).chain([Prior::new()]).collect();
                let best = index_of_largest(options.iter().map(|option| {
                    chosen[part].clone_from(option);
                    self.worth(parts, &chosen)
                }));
                chosen[part].clone_from(&options[best]);
            }
            if chosen == before {
                break;
            }
        }
        chosen
    }
}

fn kept<'a>(parts: &'a [Choice], chosen: &'a [Prior]) -> impl Iterator<Item = &'a Choice> {
    parts.iter().zip(chosen).filter(|(_, prior)| !prior.is_empty()).map(|pair| pair.0)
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
        likelihood.best(&[Choice { priors: vec![vec![(0, 1.0)]], price: 8.0 }]).unwrap().mean[0]
    };
    assert_eq!(best(0.04), 0.0);
    assert!((best(0.111) - 0.111 / (1.0 + 81e-4)).abs() < 1e-12);
}
