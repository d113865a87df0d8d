//! Fields as series of waves about the z axis, on points that lie in rings around it.

mod kernel;
mod legendre;
pub(crate) mod rings;
mod shell;
mod transform;

pub(super) use kernel::Spherical;
pub(crate) use legendre::Legendre;
pub(crate) use transform::{Transform, Waves};
