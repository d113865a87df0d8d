//! Refusing a job that would not end, before any work is spent on it.

use super::settings::Settings;
use crate::geometry::{Surface, Vec3};
use crate::scan::Scan;
use crate::{Error, Result};

/// The least bytes for each reading and unknown of a whole job, on planar grids and elsewhere. They
/// are about two thirds of what `docs/performance.md` measures, so that no job that fits is refused.
const BYTES: [f64; 2] = [700.0, 1500.0];
/// A source that is this many times wider than its scans, with this many unknowns, has the wrong unit.
const TOO_WIDE: f64 = 10.0;
const SLOW: f64 = 5e4;

pub(super) fn check(
    settings: &Settings,
    surface: &Surface,
    unknowns: f64,
    readings: usize,
) -> Result<()> {
    let near = settings.scans.iter().filter(|scan| !scan.points().is_far_field());
    let (low, high) = Vec3::bounds(near.flat_map(|scan| scan.points().positions()));
    let width = |size: Vec3| size.x.max(size.y).max(size.z);
    let ratio = 2.0 * width(surface.half_size()) / width(high - low);
    let has_far_field = settings.scans.iter().any(|scan| scan.points().is_far_field());
    if !has_far_field && ratio > TOO_WIDE && unknowns > SLOW.max(10.0 * readings as f64) {
        return Err(Error::TooLarge(format!(
            "the source is {:.0} times wider than the scan, which could not determine its {unknowns:.0} unknowns, whatever the time and memory; check the unit of --source, since a bare number is in metres",
            ratio.min(1e15)
        )));
    }
    let is_grid = |scan: &Scan| scan.points().plane_z().is_some() || scan.points().is_far_field();
    let is_planar = surface.is_flat() && settings.scans.iter().all(is_grid);
    let needed = BYTES[usize::from(!is_planar)] * (unknowns + readings as f64);
    match settings.memory.map(|bytes| bytes as f64).filter(|&limit| needed > limit) {
        Some(limit) => Err(Error::TooLarge(format!(
            "{readings} readings and {unknowns:.0} unknowns need {:.2} GiB of memory or more, and the limit is {:.2} GiB; give a tighter --source, check the units of the frequency and the lengths, or raise --memory",
            needed / f64::from(1 << 30),
            limit / f64::from(1 << 30)
        ))),
        None => Ok(()),
    }
}
