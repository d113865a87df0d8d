//! The headline figures of a reconstruction.

use crate::inverse::{Reconstructed, Uncertainty};
use crate::numeric::decibels;

/// A value to some decimal places, with its standard deviation if it has one. That is never shown
/// as zero, since the rounding is an error too.
fn with_bar(value: f64, deviation: Option<f64>, places: i32) -> String {
    let (least, places) = (0.1_f64.powi(places), places as usize);
    let bar = deviation.map(|deviation| format!(" ± {:.places$}", deviation.max(least)));
    format!("{value:.places$}{}", bar.unwrap_or_default())
}

pub(super) fn not_covered(bars: &Uncertainty) -> String {
    let names: Vec<String> = bars.not_covered.iter().map(ToString::to_string).collect();
    if names.is_empty() { "nothing that is listed".into() } else { names.join(", ") }
}

impl Reconstructed {
    /// The headline figures, each with its name, and with its standard deviation where there are
    /// error bars.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let (bars, (theta, phi)) = (self.uncertainty.as_ref(), self.peak_deg());
        // What would be shown as 360° is 0°.
        let phi = if phi >= 359.95 { 0.0 } else { phi };
        let [theta_std, phi_std] = bars.map_or([None; 2], |bars| self.peak_std_deg(bars).map(Some));
        // A θ that is shown as a pole has no φ to speak of.
        let phi_std = phi_std.filter(|_| theta.min(180.0 - theta) >= 0.05);
        let widths = [0, 1].map(|cut| {
            let deviation = bars.and_then(|bars| bars.beamwidths_deg[cut]);
            let width = self.pattern.cuts()[cut].beamwidth_deg();
            width.map_or("none".into(), |width| with_bar(width, deviation, 1) + "°")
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
        let error =
            bars.map(|bars| format!("{:.1} dB, most from {}", bars.error_db, bars.budget[0].term));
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
            ("Valid angle", valid.unwrap_or("see warnings".into())),
        ];
        facts.extend(bars.map(|bars| ("Not covered", not_covered(bars))));
        facts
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
