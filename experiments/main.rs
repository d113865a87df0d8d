//! Regenerates the experiments as reports: `cargo experiments [NAME...]`.
//!
//! Under `cargo test` it holds them against their snapshots instead. `reports/README.md` has both.

mod aperture;
mod assumed_range;
mod benchmark;
mod blaschke;
mod common;
mod diagnosis;
mod dipole_array;
mod drawn_range;
mod error_bars;
mod fewest_points;
mod figure_bars;
mod full_wave;
mod harness;
mod icosahedron;
mod measured;
mod measured_bars;
mod measured_phase;
mod no_harm;
mod panels;
mod patches;
mod phase_recovery;
mod random_faults;
mod random_range;
mod range_errors;
mod range_trials;
mod receiver;
mod sampling;
mod score;
mod slot_array;
mod ssr;
mod surroundings;
mod wrong_models;

use std::process::ExitCode;

use crate::harness::Experiment;

const EXPERIMENTS: &[Experiment] = &[
    Experiment::short("sampling", sampling::run),
    Experiment::short("icosahedron", icosahedron::run),
    Experiment::short("dipole_array", dipole_array::run),
    Experiment::short("blaschke", blaschke::run),
    Experiment::study("aperture", aperture::run),
    Experiment::study("slot_array", slot_array::run),
    Experiment::study("ssr", ssr::run),
    Experiment::short("receiver", receiver::run),
    Experiment::study("fewest_points", fewest_points::run),
    Experiment::study("error_bars", error_bars::run),
    Experiment::study("range_errors", range_errors::run),
    Experiment::study("range_trials", range_trials::run),
    Experiment::study("no_harm", no_harm::run),
    Experiment::study("assumed_range", assumed_range::run),
    Experiment::study("surroundings", surroundings::run),
    Experiment::study("benchmark", benchmark::run),
    Experiment::study("phase_recovery", phase_recovery::run),
    Experiment::study("diagnosis", diagnosis::run),
    Experiment::short("measured", measured::run).needing(&["lens-horn"]),
    Experiment::short("measured_bars", measured_bars::run).needing(&["lens-horn", "alma-band1"]),
    Experiment::study("measured_phase", measured_phase::run).needing(&["lens-horn"]),
];

fn main() -> ExitCode {
    harness::main(EXPERIMENTS)
}
