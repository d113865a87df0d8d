//! A solver, and what it hands in.

use std::fmt;
use std::sync::Arc;

use super::problem::Problem;
use crate::error::ensure;
use crate::inverse::phaseless::Recipe;
use crate::radiation::Sources;
use crate::warning::Trust;
use crate::{Complex, Result};

pub(super) enum Found {
    Field(Vec<Complex>),
    Currents(Vec<Complex>),
    Sources(Sources),
}

/// The outcome of one attempt.
pub struct Answer {
    pub(super) found: Found,
    pub(super) is_trusted: Option<bool>,
}

impl Answer {
    /// A field at the readings, on their scale. Only the part that the sources can radiate counts.
    pub fn field(field: Vec<Complex>) -> Self {
        Self { found: Found::Field(field), is_trusted: None }
    }

    /// A value for each column of the [operator](Problem::operator).
    pub fn currents(currents: Vec<Complex>) -> Self {
        Self { found: Found::Currents(currents), is_trusted: None }
    }

    /// Any dipoles, on the scale of the [scans](Problem::scans).
    pub fn sources(sources: Sources) -> Self {
        Self { found: Found::Sources(sources), is_trusted: None }
    }

    /// The solver's own verdict. Without one, an answer is trusted once a second attempt has reached it.
    #[must_use]
    pub fn trusted(self, is_trusted: bool) -> Self {
        Self { is_trusted: Some(is_trusted), ..self }
    }
}

/// A part of `auto` that can be left out, to see what it is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ingredient {
    /// RAAR before the descents.
    Reflections,
    /// All but one start of each round.
    Starts,
    /// The rounds after the first.
    Rounds,
    /// The starts that are computed from the data.
    Guesses,
    /// The factoring by azimuthal order.
    Rings,
    /// The estimator's fit after the search.
    Fit,
}

impl Ingredient {
    /// Every one.
    pub const ALL: &[Self] =
        &[Self::Reflections, Self::Starts, Self::Rounds, Self::Guesses, Self::Rings, Self::Fit];
}

type Attempt = dyn Fn(&Problem, u64) -> Result<Answer> + Send + Sync;

/// A function that makes one attempt at a problem, with a name.
#[derive(Clone)]
pub struct Solver {
    name: String,
    pub(super) attempt: Arc<Attempt>,
    pub(super) restarts: bool,
    suits: Arc<dyn Fn(&Problem) -> bool + Send + Sync>,
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Solver({})", self.name)
    }
}

/// A name goes into tables, charts and spreadsheets as it is.
pub(super) fn check_name(name: &str) -> Result<()> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
    ensure!(
        name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(is_plain),
        "a solver's name starts with a letter, and holds only letters, digits, `-`, `_` and `.`; {name:?} does not"
    );
    Ok(())
}

impl Solver {
    /// A solver that is called with attempts 0, 1, 2, … until the budget is spent. An `Err` is recorded,
    /// and three in a row end its run on that problem.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless the name is a letter followed by letters, digits, `-`, `_` and `.`.
    pub fn new(
        name: impl Into<String>,
        attempt: impl Fn(&Problem, u64) -> Result<Answer> + Send + Sync + 'static,
    ) -> Result<Self> {
        let name = name.into();
        check_name(&name)?;
        Ok(Self::named(name, attempt))
    }

    fn named(
        name: String,
        attempt: impl Fn(&Problem, u64) -> Result<Answer> + Send + Sync + 'static,
    ) -> Self {
        Self { name, attempt: Arc::new(attempt), restarts: true, suits: Arc::new(|_| true) }
    }

    /// Makes only the first attempt, for a method that has no start or restarts itself.
    #[must_use]
    pub fn once(self) -> Self {
        Self { restarts: false, ..self }
    }

    /// Takes only the problems that it is meant for. The tables say how many those were.
    #[must_use]
    pub fn only(self, suits: impl Fn(&Problem) -> bool + Send + Sync + 'static) -> Self {
        Self { suits: Arc::new(suits), ..self }
    }

    /// Whether it takes a problem.
    pub fn suits(&self, problem: &Problem) -> bool {
        (self.suits)(problem)
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The method `auto` doing the job that the others do: no error bars, and no corrections of the range.
    pub fn auto() -> Self {
        Self::with_recipe("auto".into(), Recipe::WHOLE)
    }

    /// The method `auto` as the command runs it under `--range ideal`. Its name is `auto-with-bars`.
    pub fn auto_with_bars() -> Self {
        Self::named("auto-with-bars".into(), |problem, _| judged(&problem.reconstruction())).once()
    }

    /// [`Self::auto`] with a part left out, under a name such as `auto-without-rings`.
    pub fn auto_without(part: Ingredient) -> Self {
        let (name, mut recipe) = (format!("auto-without-{part:?}").to_lowercase(), Recipe::WHOLE);
        match part {
            Ingredient::Reflections => recipe.reflections = false,
            Ingredient::Starts => recipe.many_starts = false,
            Ingredient::Rounds => recipe.rounds = false,
            Ingredient::Guesses => recipe.guesses = false,
            Ingredient::Rings => recipe.rings = false,
            Ingredient::Fit => {
                let search = |problem: &Problem, _| problem.reconstruction().search_alone();
                return Self::named(name, move |own, at| search(own, at).map(Answer::sources))
                    .once();
            }
        }
        Self::with_recipe(name, recipe)
    }

    fn with_recipe(name: String, recipe: Recipe) -> Self {
        let attempt = move |problem: &Problem, _| {
            judged(&problem.with_recipe(recipe).error_bars(false).correct([]))
        };
        Self::named(name, attempt).once()
    }
}

fn judged(job: &crate::Reconstruction) -> Result<Answer> {
    let found = job.solve()?;
    Ok(Answer::sources(found.sources).trusted(found.trust == Trust::Ok))
}
