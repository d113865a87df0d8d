//! Solvers compared on the same problems, with the same budget.
//!
//! A [`Solver`] is a function that makes one attempt at a [`Problem`]. A [`Suite`] calls it again until its
//! [`Budget`] is spent, keeps the answer that fits the readings best, and scores that against an antenna
//! which the solver never sees. `docs/benchmark.md` has the rules.
//!
//! ```
//! use huygens::benchmark::{Answer, Budget, Geometry, Phase, Setup, Solver, Suite};
//!
//! // Gerchberg and Saxton's error reduction, from a random field.
//! let solver = Solver::new("error-reduction", |problem, attempt| {
//!     let (modes, mut field) = (problem.modes(0.03)?, problem.random_field(attempt));
//!     for _ in 0..50 {
//!         field = modes.project(&problem.project(&field)?)?;
//!     }
//!     Ok(Answer::field(field))
//! })?;
//! let suite = Suite::of([Setup::new("slot-array", Geometry::Arcs, Phase::Absent, 0)]);
//! let results = suite.run(&[solver, Solver::auto()], Budget::Products(200_000))?;
//! println!("{}", results.table(Phase::Absent));
//! # assert!(results.runs()[1].error_db() < -20.0);
//! # Ok::<(), huygens::Error>(())
//! ```

mod antennas;
mod budget;
mod case;
#[cfg(feature = "cli")]
mod charts;
mod problem;
mod results;
mod scans;
mod setup;
mod solver;
mod standing;
mod suite;

pub use budget::Budget;
pub use case::Case;
#[cfg(feature = "cli")]
pub use charts::Cost;
pub use problem::{Modes, Problem};
pub use results::{Progress, Results, Run};
pub use setup::{Geometry, Phase, Setup};
pub use solver::{Answer, Ingredient, Solver};
pub use standing::{Share, Standing, TARGETS_DB};
pub use suite::Suite;

/// The version of the problems. It rises whenever a seed gives other readings, or a score changes its meaning.
pub const VERSION: u32 = 1;
