//! How much a search does. The figures were chosen on the benchmark's development seed.

use super::recovery::Recovery;
use crate::inverse::phaseless::raar::relaxations;

/// The weakest singular value in the first and the second run of RAAR. Few modes leave few false minima,
/// but cannot hold the weak parts of a field, whose phase the second run settles.
const CUTOFFS: [f64; 2] = [0.1, 0.03];

pub(super) struct Effort {
    pub starts: usize,
    pub rounds: usize,
    /// The independent starts that must agree for the rounds to end.
    pub confirmations: usize,
    /// The hot steps of each run of RAAR in the first round. Every round doubles them, up to `most_steps`.
    reflections: usize,
    pub cutoffs: [f64; 2],
    /// The ends that take the first descent, and that take the others.
    pub descending: [usize; 2],
    /// The steps of a descent while the damping falls, and of the last, which must reach the loosest
    /// directions.
    pub descents: [usize; 2],
    most_steps: usize,
}

impl Effort {
    pub fn of(recovery: &Recovery<'_>) -> Self {
        let Recovery { recipe, data, rule, .. } = recovery;
        let (cutoffs, most_steps) =
            (if recovery.whole_space { [0.0; 2] } else { CUTOFFS }, rule.max_iterations.max(1));
        let mut effort = Self {
            starts: 16,
            rounds: 4,
            confirmations: 3,
            // A phase between two readings removes most false minima.
            reflections: if data.has_groups() { 100 } else { 300 },
            cutoffs,
            descending: [16, 8],
            descents: [100, 400],
            most_steps,
        };
        // Each step then costs several products with the whole operator.
        if !recovery.is_factored() {
            (effort.starts, effort.rounds, effort.confirmations) = (4, 2, 2);
            (effort.reflections, effort.descending, effort.descents) = (100, [2, 2], [200, 400]);
        }
        effort.starts = if recipe.many_starts { effort.starts } else { 1 };
        effort.rounds = if recipe.rounds { effort.rounds } else { 1 };
        effort.reflections *= usize::from(recipe.reflections);
        effort
    }

    /// The β of each step of a run of RAAR. The last run of a round also cools.
    pub fn betas(&self, round: usize, cools: bool) -> Vec<f64> {
        let cooling = (self.reflections / 3).min(self.most_steps / 4) * usize::from(cools);
        let hot = (self.reflections << round).min(self.most_steps - cooling);
        relaxations(hot, cooling)
    }
}
