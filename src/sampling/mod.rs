//! The sampling theorems (§2.4): how finely sources and fields must be sampled, and whether a scan
//! was.

mod spacing;
mod survey;

pub use spacing::{
    Excess, angular_spacing, essential_dimension, excess_bandwidth, source_spacing, spacing,
    truncation_error,
};
pub use survey::{Survey, ValidAngle};
