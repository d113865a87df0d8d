//! The settings of a search.

use super::recipe::Recipe;
use crate::convergence::StopRule;
use crate::geometry::Vec3;
use crate::inverse::phaseless::Magnitudes;
use crate::inverse::phaseless::rings::Rings;
use crate::inverse::phaseless::space::is_small;
use crate::operator::Operator;
use crate::{Complex, Result};

/// Given the sources of the best answer, the fields of others that may have the same magnitudes.
type Rivals<'a> = Box<dyn Fn(&[Complex]) -> Result<Vec<Vec<Complex>>> + Sync + 'a>;

/// Phase recovery from many starts.
///
/// Each round runs RAAR from fresh starts, first among the well-radiated fields and then among more, and
/// descends from the ends while the damping falls to the noise. Rounds grow longer until independent starts
/// confirm the best answer. That answer is finished by Gauss-Newton, with the readings weighed by their noise.
/// The same seed gives the same answer on any number of threads.
pub struct Recovery<'a> {
    pub(super) operator: &'a dyn Operator,
    pub(super) data: &'a Magnitudes,
    pub(super) layout: Option<(Vec<Vec3>, f64)>,
    pub(super) guesses: Vec<Vec<Complex>>,
    pub(super) leads: Vec<Vec<Complex>>,
    pub(super) only_from: Option<Vec<Complex>>,
    pub(super) rivals: Option<Rivals<'a>>,
    pub(super) rings: Option<&'a Rings>,
    pub(super) recipe: Recipe,
    pub(super) factor: bool,
    pub(super) whole_space: bool,
    pub(super) rule: StopRule,
    pub(super) seed: u64,
}

impl<'a> Recovery<'a> {
    /// A recovery with seed 0 and the noise estimated.
    pub fn new(operator: &'a dyn Operator, data: &'a Magnitudes) -> Self {
        let factor = is_small(operator.rows(), operator.columns());
        Self {
            operator,
            data,
            layout: None,
            guesses: Vec::new(),
            leads: Vec::new(),
            only_from: None,
            rivals: None,
            rings: None,
            recipe: Recipe::WHOLE,
            factor,
            whole_space: false,
            rule: StopRule::new(),
            seed: 0,
        }
    }

    /// The seed of the random starts.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The stated noise, the observer of progress, and the most iterations: of each run of RAAR, and of
    /// all descents from one start together. The rule's other settings are not used.
    #[must_use]
    pub fn rule(self, rule: StopRule) -> Self {
        Self { rule, ..self }
    }

    /// The position of each unknown. The recovery then learns where the sources are strong, to a
    /// resolution of `reach`, and favours answers that keep to it.
    #[must_use]
    pub fn layout(self, positions: Vec<Vec3>, reach: f64) -> Self {
        Self { layout: Some((positions, reach)), ..self }
    }

    /// Fields whose phases are worth starting from. Half the starts of each round are taken from them.
    #[must_use]
    pub fn guesses(self, guesses: Vec<Vec<Complex>>) -> Self {
        Self { guesses, ..self }
    }

    /// Skips the search, and only descends from this field.
    #[must_use]
    pub fn only_from(self, field: Vec<Complex>) -> Self {
        Self { only_from: Some(field), ..self }
    }

    /// Never stores or factors the operator, as is otherwise done up to 2,500 unknowns.
    #[must_use]
    pub fn matrix_free(self) -> Self {
        Self { factor: false, ..self }
    }

    /// Searches among all the fields of the operator. That suits one whose unknowns are few and all real
    /// feeds, so that none of its modes is spare.
    #[must_use]
    pub fn whole_space(self) -> Self {
        Self { whole_space: true, ..self }
    }

    /// Fields that are likely to be near the answer. Each is followed to its minimum.
    #[must_use]
    pub(crate) fn leads(self, leads: Vec<Vec<Complex>>) -> Self {
        Self { leads, ..self }
    }

    /// Rivals to try on the answer, so that they are found even if no start lands on them.
    #[must_use]
    pub(crate) fn rivals(
        self,
        rivals: impl Fn(&[Complex]) -> Result<Vec<Vec<Complex>>> + Sync + 'a,
    ) -> Self {
        Self { rivals: Some(Box::new(rivals)), ..self }
    }

    /// Rings that hold every row, and whose turns leave the sources' surface as it is.
    #[must_use]
    pub(crate) fn rings(self, rings: Option<&'a Rings>) -> Self {
        Self { rings, ..self }
    }

    #[must_use]
    pub(crate) fn recipe(self, recipe: Recipe) -> Self {
        Self { recipe, ..self }
    }

    pub(super) fn is_factored(&self) -> bool {
        self.factor || self.rings.is_some()
    }
}
