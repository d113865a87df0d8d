//! Equivalent currents, as the estimator sees them.

use std::sync::Arc;

use super::sites::Sites;
use crate::estimation::{ForwardModel, Prior};
use crate::numeric::{ZERO, norm};
use crate::operator::{Operator, Planner};
use crate::radiation::{Dipole, Sample};
use crate::{Complex, Result};

/// Dipoles on the source surface, under a prior that follows where they are strong.
#[derive(Clone)]
pub(super) struct Currents {
    pub operator: Arc<dyn Operator>,
    pub basis: Arc<[Dipole]>,
    pub sites: Arc<Sites>,
    pub planner: Planner,
    /// Whether no scan is phase-referenced.
    pub is_phaseless: bool,
}

impl ForwardModel for Currents {
    fn predict(&self, unknowns: &[Complex]) -> Vec<Complex> {
        match norm(unknowns) {
            0.0 => vec![ZERO; self.operator.rows()],
            _ => self.operator.apply(unknowns),
        }
    }

    fn predict_at(&self, samples: &[Sample], unknowns: &[Complex]) -> Result<Vec<Complex>> {
        Ok(self.planner.clone().applies(1).plan(&self.basis, samples)?.apply(unknowns))
    }

    fn jacobian(&self, _: &[Complex]) -> Arc<dyn Operator> {
        self.operator.clone()
    }

    fn at(&self, samples: &[Sample]) -> Result<Arc<dyn ForwardModel>> {
        Ok(Arc::new(Self {
            operator: self.planner.plan(&self.basis, samples)?.into(),
            ..self.clone()
        }))
    }

    fn sources(&self, unknowns: &[Complex]) -> Result<(Arc<[Dipole]>, Vec<Complex>)> {
        Ok((self.basis.clone(), unknowns.to_vec()))
    }

    /// With phase the prior levels off early, so that it does not sharpen the antenna's own taper.
    /// Without, it follows the taper, as a wrong phase shows first in currents beyond the antenna's edge.
    fn prior(&self, unknowns: &[Complex]) -> Prior {
        let variances = match norm(unknowns) {
            0.0 => vec![1.0; unknowns.len()],
            _ => self.sites.variances(unknowns, if self.is_phaseless { 1.0 } else { 0.03 }),
        };
        Prior { mean: vec![ZERO; unknowns.len()], variances, has_free_scale: true }
    }

    fn weight_range(&self) -> f64 {
        if self.is_phaseless { 10.0 } else { 3.0 }
    }
}
