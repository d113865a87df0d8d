//! Telling a scan in the other time convention.

use crate::numeric::{largest, norm};
use crate::scan::Scan;
use crate::warning::{Trust, Warning, WarningCode};

/// Past the rim of any aperture, waves travel outward. If the phase of a planar scan says inward,
/// it is most likely in the other time convention.
pub(super) fn time_convention(scan: &Scan) -> Option<Warning> {
    let lattice =
        scan.points().lattice(scan.frequency().wavelength() / 20.0).filter(|_| scan.has_phase())?;
    let components = scan
        .points()
        .components()
        .iter()
        .filter_map(|&component| scan.on_lattice(component, &lattice));
    let field = components.max_by(|a, b| norm(a).total_cmp(&norm(b)))?;
    let [width, height] = lattice.count();

    // The correlation of place with local wavenumber on the skirts: the beam itself may be focused.
    let skirt = 0.2 * largest(field.iter().map(|value| value.norm()));
    let correlation = |stride: usize, count: usize, step: f64| {
        let place = |cell: usize| cell / stride % count;
        // Where a wave from the origin turns by over half a cycle in a step, it seems to run backward.
        let is_resolved = |cell: usize| {
            let aside = step * (place(cell) as f64 - count as f64 / 2.0).abs();
            step * aside / aside.hypot(lattice.z) <= scan.frequency().wavelength() / 2.0
        };
        let cells = (0..field.len()).filter(|&cell| place(cell) + 1 < count && is_resolved(cell));
        let steps = cells.map(|cell| {
            let turn = field[cell] * field[cell + stride].conj();
            let size = turn.norm().sqrt();
            (
                if size < skirt { size } else { 0.0 },
                place(cell) as f64,
                turn.im / (size * size).max(f64::MIN_POSITIVE),
            )
        });
        let steps: Vec<(f64, f64, f64)> = steps.collect();
        let mean = |f: &dyn Fn(f64, f64) -> f64| {
            steps.iter().map(|&(w, x, k)| w * f(x, k)).sum::<f64>()
                / steps.iter().map(|s| s.0).sum::<f64>()
        };
        let (x0, k0) = (mean(&|x, _| x), mean(&|_, k| k));
        mean(&|x, k| (x - x0) * (k - k0))
            / (mean(&|x, _| (x - x0).powi(2)) * mean(&|_, k| (k - k0).powi(2))).sqrt()
    };
    let outward =
        (correlation(1, width, lattice.x.step) + correlation(width, height, lattice.y.step)) / 2.0;
    (outward < -0.2).then(|| {
        let message = format!(
            "The wave in {} converges on a point beyond the scan instead of leaving the antenna. Unless the antenna focuses there, the phase follows exp(-iwt): add `# time_convention = exp(-iwt)` to the file, or pass --conjugate.",
            scan.name()
        );
        Warning::new(WarningCode::TimeConvention, Trust::Doubtful, message)
    })
}
