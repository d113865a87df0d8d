//! A coloured surface in three dimensions, which the page's script draws and the reader turns.

use super::lettering::escape;
use super::{Scale, base64, packed};
use crate::geometry::Vec3;
use crate::numeric::largest;

/// The radius of the picture in the script's units, which are packed in hundredths.
const RADIUS: f64 = 300.0;

/// Sheets of four-sided faces, with a value at each corner.
pub(in crate::report) struct Solid {
    pub title: String,
    /// Of the values, with their unit.
    pub label: String,
    pub scale: Scale,
    /// The corners along and across each sheet.
    pub sheet: [usize; 2],
    /// Sheet after sheet, with the first count running fastest.
    pub corners: Vec<(Vec3, f64)>,
    /// What the script must add to a corner, in metres, to name its place; or none, to name its direction.
    pub origin: Option<Vec3>,
    /// The direction that it is first seen from.
    pub view: Vec3,
}

impl Solid {
    pub(in crate::report) fn html(&self) -> String {
        let reach =
            largest(self.corners.iter().map(|corner| corner.0.norm())).max(f64::MIN_POSITIVE);
        let corner = |&(at, value): &(Vec3, f64)| {
            let at = at * (RADIUS / reach);
            [at.x, at.y, at.z, value]
        };
        let data = serde_json::json!({
            "label": self.label,
            "limits": self.scale.limits(),
            "palette": base64(self.scale.palette().as_flattened()),
            "sheet": self.sheet,
            "metres": reach / RADIUS,
            "origin": self.origin.map(Vec3::to_array),
            "view": self.view.angles(),
            "corners": packed(self.corners.iter().flat_map(corner)),
        });
        format!(
            "<canvas class=\"solid\" width=\"900\" height=\"750\" tabindex=\"0\" role=\"img\" aria-label=\"{}\" data-solid=\"{}\" hidden></canvas>\n",
            escape(&self.title),
            escape(&data.to_string())
        )
    }
}
