//! Gaps in a scan that the samples around them cannot fill.

use crate::numeric::{ZERO, largest};
use crate::scan::Scan;

/// A gap matters beside readings that are at least this share of the peak.
const STRONG: f64 = 0.2;

/// Whether the scan has a hole where its field is strong, as a saturated receiver leaves: over a
/// wavelength across on a planar grid, or four points in a row on any other.
pub(crate) fn has_hole(scan: &Scan) -> bool {
    let (points, wavelength) = (scan.points(), scan.frequency().wavelength());
    let peak = largest(scan.values().iter().flatten().map(|value| value.norm()));
    let lattice = points.lattice(wavelength / 20.0);
    let in_component = |(index, &component): (usize, _)| {
        let Some((grid, lattice)) =
            lattice.and_then(|lattice| Some((scan.on_lattice(component, &lattice)?, lattice)))
        else {
            let sizes: Vec<_> = scan
                .values()
                .iter()
                .skip(index)
                .step_by(points.components().len())
                .map(|value| value.map(|v| v.norm()))
                .collect();
            return gaps(&sizes, 4, STRONG * peak).next().is_some();
        };
        let ([width, _], least) = (
            lattice.count(),
            lattice.step().map(|step| (wavelength / step).ceil().max(2.0) as usize),
        );
        let sizes: Vec<_> =
            grid.iter().map(|&value| (value != ZERO).then(|| value.norm())).collect();
        sizes.chunks(width).enumerate().any(|(row, line)| {
            gaps(line, least[0], STRONG * peak).any(|gap| {
                let column: Vec<_> =
                    sizes.iter().skip((gap.start + gap.end) / 2).step_by(width).copied().collect();
                gaps(&column, least[1], 0.0).any(|gap| gap.contains(&row))
            })
        })
    };
    points.components().iter().enumerate().any(in_component)
}

/// The runs of at least `least` missing values that have a neighbour of `level` or more.
fn gaps(
    sizes: &[Option<f64>],
    least: usize,
    level: f64,
) -> impl Iterator<Item = std::ops::Range<usize>> {
    let runs = sizes.chunk_by(|a, b| a.is_some() == b.is_some()).scan(0, |end, run| {
        *end += run.len();
        Some(*end - run.len()..*end)
    });
    let strong = move |index: usize| {
        sizes.get(index).is_some_and(|size| size.is_some_and(|size| size >= level))
    };
    runs.filter(move |run| {
        sizes[run.start].is_none()
            && run.len() >= least
            && (strong(run.start.wrapping_sub(1)) || strong(run.end))
    })
}
