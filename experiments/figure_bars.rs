//! The figures of a test report, held against those of the antenna that was scanned.

use huygens::Reconstructed;
use huygens::inverse::{Figure, Sense};

use crate::common::*;
use crate::score::bars;

const NAMES: [&str; 11] = [
    "Gain",
    "Efficiency",
    "Directivity",
    "Axial ratio",
    "Tilt",
    "Cross-polar level",
    "Front-to-back ratio",
    "Phase centre",
    "Pointing",
    "Beamwidth",
    "Side lobes",
];

/// The errors of each figure that was given, over its stated deviation.
pub struct Errors([Vec<f64>; NAMES.len()]);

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
        let (bars, cuts) = (bars(found), found.pattern.cuts());
        let is_valid = |own: Vec3| found.survey.valid_angle.is_none_or(|valid| valid.contains(own));
        let pointing = |cut: usize| {
            exact.peak().dot(cuts[cut].heading()).asin().to_degrees() / bars.pointing_deg[cut]
        };
        // Near a pole, noise picks the planes of the cuts.
        let is_same_cut =
            |cut: &usize| cuts[*cut].heading().dot(exact.cuts()[*cut].heading()).abs() > 0.99;
        let width = |cut: usize| {
            let error = cuts[cut].beamwidth_deg()? - exact.cuts()[cut].beamwidth_deg()?;
            Some(error / bars.beamwidths_deg[cut]?)
        };
        let lobes = || {
            let [own, truth] = [&found.pattern, &exact].map(|own| own.side_lobe_level_db(is_valid));
            Some((own? - truth?) / bars.side_lobe_level_db?)
                .filter(|_| [0, 1].iter().all(is_same_cut))
        };
        let mut errors = [
            of(figures.gain_dbi, Some(10.0 * (exact.eirp() / watts).log10())),
            of(figures.efficiency, Some(exact.radiated_power() / watts)),
            vec![(found.pattern.directivity_dbi() - exact.directivity_dbi()) / bars.directivity_db],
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
            (0..2).map(pointing).collect(),
            (0..2).filter(is_same_cut).filter_map(width).collect(),
            Vec::from_iter(lobes()),
        ];
        errors[3..].iter_mut().filter(|_| !is_same_lobe).for_each(Vec::clear);
        Ok(Self(errors))
    }

    /// Adds their table, and returns each figure's share within two deviations, in per cent.
    pub fn add_to(report: &mut Report, runs: &[&Self]) -> Vec<f64> {
        report.text("A figure counts wherever it is given as a value and not as a bound. Many of these antennas have two equal beams; where the other one was taken for the peak, only gain, efficiency and directivity are judged. The phase centre counts once for each coordinate, and the pointing and the beamwidth once for each cut. A Gaussian error lies within two deviations in 95 % of cases, and within 0.67 in the median.");
        let mut all = Vec::new();
        let rows: Vec<_> = (0..NAMES.len())
            .map(|figure| {
                let sizes: Vec<f64> =
                    runs.iter().flat_map(|run| &run.0[figure]).map(|e| e.abs()).collect();
                let (key, count) =
                    (NAMES[figure].to_lowercase().replace([' ', '-'], "_"), sizes.len() as f64);
                let held = 100.0 * sizes.iter().filter(|&&size| size < 2.0).count() as f64 / count;
                all.push(held);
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
        all
    }
}
