//! The library for Python. It converts arguments and results; `python/huygens` gives them their names and types.

mod benchmark;
mod bridge;
mod jobs;
mod scan;
mod sources;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::benchmark::{Case, Modes, Results, Trial, benchmark_solvers, benchmark_suite};
    #[pymodule_export]
    use super::bridge::{InputError, SolveError, TooLargeError};
    #[pymodule_export]
    use super::jobs::{
        Job, Problem, Solved, command, diagnose, folder_of, plan, predict, save, save_sweep,
    };
    #[pymodule_export]
    use super::scan::{
        Scan, by_frequency, frequency_of, parse_frequency, read, read_points, remove_reference,
    };
    #[pymodule_export]
    use super::sources::{Draws, Sources, read_model};
    #[pymodule_export]
    const BENCHMARK_VERSION: u32 = huygens::benchmark::VERSION;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
