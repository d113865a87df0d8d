//! The measured law of a logarithmic detector (§5.4.2).

use crate::Result;
use crate::error::ensure;

/// A detector's output against its input, as it was calibrated. It is straight between its points.
///
/// ```
/// let curve = huygens::measurement::DetectorCurve::new([(-70.0, 0.55), (-40.0, 1.0), (-10.0, 1.6)])?;
/// assert!((curve.level_db(1.3) + 25.0).abs() < 1e-12);
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct DetectorCurve(Vec<(f64, f64)>);

impl DetectorCurve {
    /// From levels in dB on any scale, such as dBm, each with its output in volts.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless there are two levels or more, within ±300 dB, and the output rises with each
    /// or falls with each.
    pub fn new(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self> {
        let mut points = Vec::from_iter(points);
        ensure!(
            points.len() >= 2
                && points.iter().all(|(level, volts)| level.abs() <= 300.0 && volts.abs() < 1e30),
            "a detector's curve needs two points or more, with finite volts and levels within ±300 dB"
        );
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let curve = Self(points);
        let is_steady = |[a, b]: &&[(f64, f64); 2]| b.0 > a.0 && (b.1 - a.1) * curve.slope() > 0.0;
        if let Some([a, b]) = curve.0.array_windows().find(|pair| !is_steady(pair)) {
            return Err(crate::error::input!(
                "the detector's output must rise with each level or fall with each, and from {} to {} dB it does not; leave out the floor and the saturation",
                a.0,
                b.0
            ));
        }
        Ok(curve)
    }

    /// The level that gives an output. Past either end, the last stretch goes on.
    pub fn level_db(&self, volts: f64) -> f64 {
        let below = self.0.partition_point(|point| (volts - point.1) * self.slope() > 0.0);
        let upper = below.clamp(1, self.0.len() - 1);
        let (a, b) = (self.0[upper - 1], self.0[upper]);
        a.0 + (volts - a.1) * (b.0 - a.0) / (b.1 - a.1)
    }

    /// Its least and its greatest level.
    pub(super) fn range(&self) -> [f64; 2] {
        [self.0[0].0, self.0[self.0.len() - 1].0]
    }

    /// The mean volts for each dB.
    pub(super) fn slope(&self) -> f64 {
        let (first, last) = (self.0[0], self.0[self.0.len() - 1]);
        (last.1 - first.1) / (last.0 - first.0)
    }
}
