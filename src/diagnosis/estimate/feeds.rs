//! An array's feeds, as the estimator sees them.

use std::sync::Arc;

use faer::Mat;

use crate::diagnosis::response::Response;
use crate::estimation::{ForwardModel, Prior};
use crate::numeric::{J, norm, scaled};
use crate::operator::{Dense, Operator, Planner};
use crate::radiation::{Dipole, Sample};
use crate::{Complex, Result};

/// The variance of the prior on a feed against its scale. It only keeps unseen feeds finite.
pub(super) const FEED_VARIANCE: f64 = 18.0;

/// The feeds against nominal, under a wide prior about their mean.
#[derive(Clone)]
pub(super) struct Feeds {
    pub response: Arc<Response>,
    pub planner: Planner,
    /// What each reading sees of each feed.
    pub matrix: Arc<Dense>,
    pub weight_range: f64,
}

impl ForwardModel for Feeds {
    fn predict(&self, unknowns: &[Complex]) -> Vec<Complex> {
        self.matrix.apply(unknowns)
    }

    fn predict_at(&self, samples: &[Sample], unknowns: &[Complex]) -> Result<Vec<Complex>> {
        self.response.field(unknowns, samples, &self.planner)
    }

    fn jacobian(&self, _: &[Complex]) -> Arc<dyn Operator> {
        self.matrix.clone()
    }

    fn at(&self, samples: &[Sample]) -> Result<Arc<dyn ForwardModel>> {
        let matrix = Arc::new(Dense(self.response.at(samples, &self.planner)?));
        Ok(Arc::new(Self { matrix, ..self.clone() }))
    }

    fn sources(&self, unknowns: &[Complex]) -> Result<(Arc<[Dipole]>, Vec<Complex>)> {
        Ok(self.response.dipoles(unknowns))
    }

    fn prior(&self, unknowns: &[Complex]) -> Prior {
        let (count, sum) = (unknowns.len(), unknowns.iter().sum::<Complex>());
        let variances = vec![FEED_VARIANCE; count];
        Prior { mean: vec![sum / count as f64; count], variances, has_free_scale: false }
    }

    fn weight_range(&self) -> f64 {
        self.weight_range
    }
}

pub(in crate::diagnosis) fn of_unit_rms(feeds: &[Complex]) -> Vec<Complex> {
    scaled(feeds, (feeds.len() as f64).sqrt() / norm(feeds))
}

/// Scaling or turning all feeds together is undone by the gains, and changes no ratio between them.
pub(in crate::diagnosis) fn pin_common_factor(normal: &mut Mat<f64>, feeds: &[Complex]) {
    let stiffness = (0..2 * feeds.len()).map(|i| normal[(i, i)]).sum::<f64>()
        / (feeds.len() as f64 * norm(feeds)).powi(2);
    // A feed that is meant to be off is not seen, and would leave the others free.
    let is_seen = Vec::from_iter(
        (0..feeds.len()).map(|n| normal[(2 * n, 2 * n)] + normal[(2 * n + 1, 2 * n + 1)] > 0.0),
    );
    for factor in [Complex::ONE, J] {
        let direction: Vec<f64> = feeds
            .iter()
            .zip(&is_seen)
            .map(|(feed, &is_seen)| feed * factor * f64::from(is_seen))
            .flat_map(|change| [change.re, change.im])
            .collect();
        (0..direction.len()).for_each(|i| {
            (0..=i).for_each(|j| normal[(i, j)] += stiffness * direction[i] * direction[j])
        });
    }
}
