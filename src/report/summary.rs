//! The headline figures of a reconstruction.

use crate::inverse::{Figure, Figures, Reconstructed, Uncertainty};
use crate::numeric::{decibels, from_decibels};
use crate::range::Preset;

/// A value to some decimal places, with its standard deviation if it has one. That is never shown
/// as zero, since the rounding is an error too.
pub(super) fn with_bar(value: f64, deviation: Option<f64>, places: i32) -> String {
    let (least, places) = (0.1_f64.powi(places), places as usize);
    let bar = deviation.map(|deviation| format!(" ± {:.places$}", deviation.max(least)));
    let value = if value.abs() < least / 2.0 { 0.0 } else { value };
    format!("{value:.places$}{}", bar.unwrap_or_default())
}

pub(super) fn not_covered(bars: &Uncertainty) -> String {
    let names: Vec<String> = bars.not_covered.iter().map(ToString::to_string).collect();
    if names.is_empty() { "nothing that is listed".into() } else { names.join(", ") }
}

/// A ratio in dB that noise may have made. Past 3 dB of doubt, only its worse end is given.
fn ratio(Figure { value, std }: Figure, is_loss: bool) -> String {
    // An error of RMS e moves a field f by about 20 log₁₀(1 + e/f) dB, and twice that error by this.
    let reach = |std: f64| decibels(2.0 * from_decibels(std) - 1.0);
    match std.filter(|&std| std > 3.0) {
        Some(std) if is_loss => format!("over {:.0} dB", (value - reach(std)).floor().max(0.0)),
        Some(std) => format!("under {:.0} dB", (value + reach(std)).ceil()),
        None => with_bar(value, std, 1) + " dB",
    }
}

/// The figures of the level and those of the beam, in words.
fn known(figures: &Figures, wavelength: f64) -> [Vec<(&'static str, Option<String>)>; 2] {
    let shown = |figure: Figure, scale: f64, places: i32, unit: &str| {
        with_bar(scale * figure.value, figure.std.map(|std| scale * std), places) + unit
    };
    let polarisation = figures.sense.map(|sense| {
        let tilt = figures.tilt_deg.map(|tilt| format!(", tilt {}", shown(tilt, 1.0, 1, "°")));
        format!("{sense}{}", tilt.unwrap_or_default())
    });
    let centre = figures.phase_centre_m.map(|centre| {
        let (scale, unit) = if wavelength < 0.3 { (1e3, "mm") } else { (1.0, "m") };
        let places = (2.0 - (scale * wavelength).log10()).ceil().clamp(0.0, 6.0) as i32;
        format!("({}) {unit}", centre.map(|along| shown(along, scale, places, "")).join(", "))
    });
    [
        vec![
            ("Gain", figures.gain_dbi.map(|gain| shown(gain, 1.0, 2, " dBi"))),
            ("EIRP", figures.eirp_dbm.map(|eirp| shown(eirp, 1.0, 2, " dBm"))),
            ("Efficiency", figures.efficiency.map(|share| shown(share, 100.0, 1, " %"))),
        ],
        vec![
            ("Polarisation", polarisation),
            ("Axial ratio", figures.axial_ratio_db.map(|figure| ratio(figure, true))),
            ("Cross-polar", figures.cross_polar_db.map(|figure| ratio(figure, false))),
            ("Front/back", figures.front_to_back_db.map(|figure| ratio(figure, true))),
            ("Phase centre", centre),
        ],
    ]
}

impl Reconstructed {
    /// The headline figures, each with its name, and with its standard deviation where there are
    /// error bars.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let (bars, (theta, phi)) = (self.uncertainty.as_ref(), self.peak_deg());
        let figures = self.figures();
        // What would be shown as 360° is 0°.
        let phi = if phi >= 359.95 { 0.0 } else { phi };
        let [theta_std, phi_std] = bars.map_or([None; 2], |bars| self.peak_std_deg(bars).map(Some));
        // A θ that is shown as a pole has no φ to speak of.
        let phi_std = phi_std.filter(|_| theta.min(180.0 - theta) >= 0.05);
        let widths = [0, 1].map(|cut| {
            let deviation = bars.and_then(|bars| bars.beamwidths_deg[cut]);
            let width = self.pattern.cuts()[cut].beamwidth_deg();
            let width = width.map_or("none".into(), |width| with_bar(width, deviation, 1) + "°");
            format!("{width} ({})", figures.planes[cut])
        });
        let side_lobes = self
            .side_lobe_level_db()
            .map(|level| with_bar(level, bars.and_then(|bars| bars.side_lobe_level_db), 1) + " dB");
        let valid = self.survey.valid_angle.map(|valid| {
            let range = format!("{:.0}° to {:.0}°", valid.theta_min_deg, valid.theta_max_deg);
            match valid.turn.names()[2] {
                "z" => format!("θ {range}"),
                axis => format!("{range} from +{axis}"),
            }
        });
        let error = bars.and_then(|bars| {
            let cause = bars.budget.first().filter(|_| self.has_valid_angle())?.term;
            let article = if bars.range == Preset::Ideal { "an" } else { "a" };
            Some(format!(
                "{:.1} dB on {article} {} range, most from {cause}",
                bars.error_db, bars.range
            ))
        });
        let shown = bars.filter(|_| self.has_valid_angle());
        let shown = shown.map(|bars| ("Scan alone", Some(format!("{:.1} dB", bars.scan_error_db))));
        let directivity =
            with_bar(self.pattern.directivity_dbi(), bars.map(|bars| bars.directivity_db), 2);
        let mut facts = vec![
            ("Misfit", format!("{:.1} dB", decibels(self.residual))),
            ("Error", error.unwrap_or("not estimated".into())),
            ("Directivity", directivity + " dBi"),
            (
                "Peak",
                format!("θ {}°, φ {}°", with_bar(theta, theta_std, 1), with_bar(phi, phi_std, 1)),
            ),
            ("Beamwidths", widths.join(" × ")),
            ("Side lobes", side_lobes.unwrap_or("none".into())),
        ];
        let [levels, shape] = known(&figures, self.sources.frequency().wavelength());
        let only_known = |(name, text): (&'static str, Option<String>)| Some((name, text?));
        facts.splice(2..2, shown.into_iter().chain(levels).filter_map(only_known));
        facts.extend(shape.into_iter().filter_map(only_known));
        facts.push(("Valid angle", valid.unwrap_or("see warnings".into())));
        facts.extend(self.sources.ground().map(|ground| ("Ground", ground.to_string())));
        facts.extend(self.ignored_in_words().map(|words| ("Ignored", words)));
        facts.extend(bars.map(|bars| ("Not covered", not_covered(bars))));
        facts
    }

    fn ignored_in_words(&self) -> Option<String> {
        let levels = Vec::from_iter(self.ignored.iter().map(|own| format!("{:.1}", own.level_db)));
        let left = self.separation_error_db().map(|error| format!(", told apart to {error:.0} dB"));
        (!levels.is_empty())
            .then(|| format!("a field of {} dB{}", levels.join(" and "), left.unwrap_or_default()))
    }

    /// The names of the figures that the scans do not determine.
    pub(super) fn unknown_figures(&self) -> Vec<String> {
        let all = known(&self.figures(), 1.0).into_iter().flatten();
        all.filter(|(_, text)| text.is_none())
            .map(|(name, _)| name.to_lowercase().replace("eirp", "EIRP"))
            .collect()
    }

    /// The standard deviations of the peak's θ and φ. At a pole φ could be anything.
    pub(super) fn peak_std_deg(&self, bars: &Uncertainty) -> [f64; 2] {
        let peak = self.pattern.peak();
        let [along_theta, along_phi] = peak.tangents().map(|tangent| {
            let of_cut = |cut: usize| {
                bars.pointing_deg[cut] * self.pattern.cuts()[cut].heading().dot(tangent)
            };
            of_cut(0).hypot(of_cut(1))
        });
        [along_theta, (along_phi / peak.x.hypot(peak.y)).min(180.0)]
    }

    pub(super) fn peak_deg(&self) -> (f64, f64) {
        let (theta, phi) = self.pattern.peak().angles();
        // At a pole, φ would be rounding.
        (
            theta.to_degrees(),
            if theta.sin() < 1e-3 {
                0.0
            } else {
                (phi.to_degrees() + 1e-3).rem_euclid(360.0) - 1e-3
            }
            .max(0.0),
        )
    }

    pub(super) fn side_lobe_level_db(&self) -> Option<f64> {
        self.pattern.side_lobe_level_db(|direction| {
            self.survey.valid_angle.is_none_or(|valid| valid.contains(direction))
        })
    }
}
