//! The library and the command, checked against answers that they did not make.

mod bad_input;
mod command;
mod conversion;
mod diagnosis;
mod error_bars;
mod gating;
mod measurement;
mod meshes;
mod modes;
mod operators;
mod patterns;
mod phase_groups;
mod phaseless;
mod planning;
mod probes;
mod range;
mod reconstruction;
mod reference_wave;
mod solvers;
mod support;
mod tables;
mod vendor;
mod warnings;
