//! Reading and writing files. All file access of the library is here.
//!
//! Reading goes one way: `open` → named `arrays` → `meaning` → scans. A `table` or one of the
//! `containers` gives the arrays. Another tool's file has its own meaning, in `vendor`.

mod array;
mod arrays;
mod calibration_csv;
mod containers;
mod cuts_csv;
mod draws;
mod export;
mod gain;
mod grid;
mod ground;
mod inspection;
mod join;
mod meaning;
mod mesh;
mod model;
mod name;
mod negative_theta;
mod npy;
mod npy_header;
mod open;
mod options;
mod output;
mod probe;
mod quantity;
mod reader;
mod reading;
mod reading_models;
mod receiver_csv;
mod samples;
mod scan_csv;
mod section;
mod sources_csv;
mod std_csv;
mod surface;
mod table;
mod text;
mod tolerances;
mod vendor;
mod vocabulary;
mod vtk;
mod writer;

pub use export::Export;
pub use gain::{Gain, parse_power};
pub use ground::parse_ground;
pub use inspection::Inspection;
pub use model::{Content, Model};
pub use options::NegativeTheta;
pub use output::{Output, folder_of};
pub use probe::{parse_probe, probe_file};
pub use quantity::{Length, parse_angle, parse_decibels, parse_gate, parse_level};
pub use reader::Reader;
pub use samples::{Record, SampleType, read_samples};
#[cfg(feature = "cli")]
pub(crate) use surface::states_extent;
pub use surface::{parse_scan_surface, parse_surface, surface_file};
pub use writer::{Format, Written};

/// The version of the layouts that this release writes, unless a file holds a ground.
pub const FORMAT_VERSION: u32 = 1;
/// The version of a file that holds a ground, which a release that knows only free space refuses.
pub const GROUND_FORMAT_VERSION: u32 = 2;

pub(crate) fn format_version(has_ground: bool) -> u32 {
    if has_ground { GROUND_FORMAT_VERSION } else { FORMAT_VERSION }
}
