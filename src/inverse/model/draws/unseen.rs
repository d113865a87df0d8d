//! What the scans would miss of another antenna in the same place.

use super::respond::each_draw;
use crate::inverse::model::fit::Fit;
use crate::inverse::model::system::Stop;
use crate::numeric::{difference, norm, random, scaled};
use crate::operator::Operator;
use crate::{Complex, Result};

/// Currents from the prior, at any scale, split by what the scans would tell of them.
pub(crate) struct Unseen {
    pub found: Vec<Complex>,
    pub missed: Vec<Complex>,
}

impl Fit<'_> {
    /// The currents are those of a random far field sent back, so that no step is spent on silent ones.
    pub(super) fn unseen(&self, far: &dyn Operator, seed: u64) -> Result<Vec<Unseen>> {
        // Well below the noise of the real readings, nothing more would have been found.
        let floor = 0.1 * norm(&self.system.weigh(&self.misfit)) / self.typical.sqrt();
        let steps = self.history.len().clamp(20, 80);
        // What the lack of phase adds has a draw of its own.
        let system =
            if self.readings.is_loose() { self.system.with_phases() } else { self.system.clone() };
        let draw = |rng: &mut random::Rng| {
            let sent = far.adjoint(&random::gaussian(rng, far.rows()));
            let mut currents = scaled(&sent, (sent.len() as f64).sqrt() / norm(&sent));
            currents.iter_mut().zip(&self.prior).for_each(|(current, prior)| *current *= prior);
            let field = self.readings.operator.apply(&currents);
            let floor = floor.min(0.03 * norm(&system.weigh(&field)));
            let (found, _) =
                system.solve(&field, Stop { steps, floor, ..self.stop() }, &mut |_| ())?;
            Ok(Unseen { missed: difference(&currents, &found), found })
        };
        each_draw(self.effort.draws.min(2), seed, 4, draw).into_iter().collect()
    }
}
