//! The sampling theorems (§2.4): how finely sources and fields must be sampled, and whether a scan
//! was.

mod density;
mod fewest;
mod holes;
mod interpolation;
mod outline;
mod plan;
mod route;
mod spacing;
mod spectrum;
mod survey;

pub(crate) use density::{even_weights, seen_from};
pub use fewest::FewestPoints;
pub(crate) use holes::has_hole;
pub use interpolation::{interpolate, interpolate_periodic};
pub(crate) use outline::{Outline, centre_of_power, length};
pub use plan::ScanPlan;
pub(crate) use spacing::sheet_spacing;
pub use spacing::{
    Excess, angular_spacing, essential_dimension, excess_bandwidth, source_spacing, spacing,
    truncation_error,
};
pub use spectrum::{significant_order, singular_value_count};
pub use survey::{Survey, ValidAngle};
