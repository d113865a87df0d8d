//! Reading and writing files. All file access of the library is here.

mod output;
mod quantity;
mod reader;
mod scan_csv;
mod sources_csv;
mod surface;
mod table;
mod text;

pub use output::Output;
pub use quantity::{Length, parse_angle, parse_level};
pub use reader::Reader;
pub use surface::{parse_scan_surface, parse_surface};

/// The version of the layouts that this release writes. It reads this one and all before.
pub const FORMAT_VERSION: u32 = 1;
