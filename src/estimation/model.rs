//! What the estimator needs to know of an antenna.

use std::sync::Arc;

use crate::operator::Operator;
use crate::radiation::{Dipole, Sample};
use crate::{Complex, Result};

/// The field at the samples, from some complex unknowns: currents, or the feeds of an array.
pub(crate) trait ForwardModel: Send + Sync {
    fn predict(&self, unknowns: &[Complex]) -> Vec<Complex>;

    /// The same at other samples.
    fn predict_at(&self, samples: &[Sample], unknowns: &[Complex]) -> Result<Vec<Complex>>;

    /// The change of that with the unknowns.
    fn jacobian(&self, unknowns: &[Complex]) -> Arc<dyn Operator>;

    /// Whether that is the same for all of them.
    fn is_linear(&self) -> bool {
        true
    }

    /// The same model at other samples.
    fn at(&self, samples: &[Sample]) -> Result<Arc<dyn ForwardModel>>;

    /// The dipoles that radiate that field, and the factor of each.
    fn sources(&self, unknowns: &[Complex]) -> Result<(Arc<[Dipole]>, Vec<Complex>)>;

    /// The prior, as far as these unknowns show it. They are zero before the first fit.
    fn prior(&self, unknowns: &[Complex]) -> Prior;

    /// No reading weighs more than this many times a strong one. Weak readings are the first to
    /// hold what a model lacks.
    fn weight_range(&self) -> f64;
}

/// Independent circular Gaussians, one for each unknown.
#[derive(Clone)]
pub(crate) struct Prior {
    pub mean: Vec<Complex>,
    pub variances: Vec<f64>,
    /// Whether the variances are known only up to a factor, which the readings must give. So it is for
    /// free currents, and not for the few parameters of an array.
    pub has_free_scale: bool,
}
