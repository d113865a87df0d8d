//! The figures of a test report, held against those of the antenna that was scanned.

use huygens::Reconstructed;
use huygens::inverse::{Figure, Sense};

use crate::common::*;

const NAMES: [&str; 7] = [
    "Gain",
    "Efficiency",
    "Axial ratio",
    "Tilt",
    "Cross-polar level",
    "Front-to-back ratio",
    "Phase centre",
];

/// The errors of each figure that was given, over its stated deviation.
pub struct Errors([Vec<f64>; 7]);

impl Errors {
    /// `watts` is the input power that the reconstruction was told.
    pub fn new(found: &Reconstructed, antenna: &Sources, watts: f64) -> Result<Self> {
        let (figures, exact) =
            (found.figures(), antenna.clone().valid_in(found.sources.region().clone()).pattern()?);
        let over = |figure: Figure, error: f64| Some(error / figure.std?);
        let of = |figure: Option<Figure>, truth: Option<f64>| {
            Vec::from_iter(figure.zip(truth).and_then(|(own, truth)| over(own, own.value - truth)))
        };
        // A ratio that noise may have made is reported as a bound, and has no error to judge.
        let resolved = |figure: Option<Figure>| figure.filter(|figure| figure.std < Some(3.0));
        // Of two lobes that are equally high, noise picks the peak, and the rest is then of that lobe.
        let is_same_lobe = exact.peak().dot(found.pattern.peak()) > 0.9;
        let ellipse = exact.polarisation();
        let turn = |tilt: Figure| {
            over(tilt, (tilt.value - ellipse.tilt_deg() + 90.0).rem_euclid(180.0) - 90.0)
        };
        let centre = figures.phase_centre_m.zip(exact.phase_centre()).into_iter();
        let mut errors = [
            of(figures.gain_dbi, Some(10.0 * (exact.eirp() / watts).log10())),
            of(figures.efficiency, Some(exact.radiated_power() / watts)),
            of(
                resolved(figures.axial_ratio_db).filter(|_| figures.sense != Some(Sense::Linear)),
                Some(ellipse.axial_ratio_db()),
            ),
            Vec::from_iter(figures.tilt_deg.and_then(turn)),
            of(resolved(figures.cross_polar_db), Some(exact.cross_polar_level_db())),
            of(resolved(figures.front_to_back_db), exact.front_to_back_db()),
            centre
                .flat_map(|(own, truth)| {
                    (0..3).flat_map(move |i| of(Some(own[i]), Some(truth.to_array()[i])))
                })
                .collect(),
        ];
        errors[2..].iter_mut().filter(|_| !is_same_lobe).for_each(Vec::clear);
        Ok(Self(errors))
    }

    pub fn add_to(report: &mut Report, runs: &[&Self]) {
        report.text("## The figures of a test report\n\nFrom the scans without spikes, wherever a figure is given as a value and not as a bound. Many of these antennas have two equal beams; where the other one was taken for the peak, only gain and efficiency are judged. The phase centre counts once for each coordinate. A Gaussian error lies within two deviations in 95 % of cases, and within 0.67 in the median.");
        let mut least: f64 = 100.0;
        let rows: Vec<_> = (0..NAMES.len())
            .map(|figure| {
                let sizes: Vec<f64> =
                    runs.iter().flat_map(|run| &run.0[figure]).map(|e| e.abs()).collect();
                let (key, count) =
                    (NAMES[figure].to_lowercase().replace([' ', '-'], "_"), sizes.len() as f64);
                let held = 100.0 * sizes.iter().filter(|&&size| size < 2.0).count() as f64 / count;
                least = least.min(held);
                vec![
                    NAMES[figure].to_owned(),
                    report.number(format!("{key}.count"), count, Tolerance::unjudged(3.0)),
                    report.number(
                        format!("{key}.held"),
                        held,
                        Tolerance::towards(TWO_SIGMA_PERCENT, (250.0 / count).max(2.0)),
                    ),
                    report.number(
                        format!("{key}.median"),
                        median(&sizes),
                        Tolerance::towards(0.67, 0.09),
                    ),
                ]
            })
            .collect();
        report.table(&["Figure", "Cases", "Within 2σ (%)", "Median error (σ)"], rows);
        report.aim(
            "Each figure of a test report is within two deviations in at least 85 % of cases",
            least >= 85.0,
        );
    }
}
