//! Work that the benchmarks share.

#![allow(dead_code, reason = "each benchmark uses a part")]

pub mod suite;

use std::time::Duration;

use criterion::{BenchmarkGroup, Criterion, SamplingMode, measurement::WallTime};
use huygens::{Complex, Frequency};

/// A wavelength of one metre.
pub const METRE: Frequency = Frequency::from_wavelength(1.0);

/// A group with few samples, as each takes milliseconds to seconds.
pub fn group<'a>(criterion: &'a mut Criterion, name: &str) -> BenchmarkGroup<'a, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group
        .sample_size(10)
        .sampling_mode(SamplingMode::Flat)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    group
}

/// Unit values whose phases look random.
pub fn scrambled(count: usize) -> Vec<Complex> {
    (0..count).map(|i| Complex::cis((i as f64).powi(2) * 0.618_033_988_749)).collect()
}

/// The most memory that this process has held, where the system tells.
pub fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok()
    });
    kibibytes.map_or("peak memory unknown".into(), |size| format!("peak memory {} MiB", size >> 10))
}
