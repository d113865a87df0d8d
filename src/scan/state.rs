//! A whole scan as text, to pass between processes. A table would lose its name and its remarks.

use serde::{Deserialize, Serialize};

use super::{Gating, Points, Scan};
use crate::error::{ensure, input};
use crate::geometry::{Coordinates, Vec3};
use crate::{Complex, Frequency, Result};

const VERSION: u32 = 1;
const COORDINATES: [Coordinates; 4] = [
    Coordinates::Cartesian,
    Coordinates::Spherical,
    Coordinates::Cylindrical,
    Coordinates::FarField,
];

/// The fields of a [`Gating`] in turn.
type Gate = ([f64; 2], bool, f64, usize, Vec<(f64, f64)>);

#[derive(Serialize, Deserialize)]
struct State {
    format_version: u32,
    name: String,
    frequency_hz: f64,
    coordinates: usize,
    rows: Vec<[f64; 3]>,
    components: Vec<(String, bool)>,
    probe_axes: Vec<[f64; 3]>,
    times: Vec<f64>,
    circular: bool,
    values: Vec<Option<[f64; 2]>>,
    groups: Vec<i64>,
    weights: Vec<f64>,
    remarks: Vec<(bool, String)>,
    gating: Option<Gate>,
    #[serde(default)]
    is_simulated: bool,
}

impl Scan {
    /// JSON from which [`from_state`](Self::from_state) makes an equal scan.
    ///
    /// ```
    /// let scan = huygens::Scan::read("examples/data/nec-yagi/sphere-8m.csv")?.without_phase();
    /// assert_eq!(huygens::Scan::from_state(&scan.to_state())?, scan);
    /// # Ok::<(), huygens::Error>(())
    /// ```
    pub fn to_state(&self) -> String {
        let (points, finite) = (&self.points, |db: f64| db.max(f64::MIN));
        let gate = |own: &Gating| {
            (
                own.gate,
                own.is_aligned,
                finite(own.removed_db),
                own.ungated,
                Vec::from_iter(own.profile.iter().map(|&(delay, db)| (delay, finite(db)))),
            )
        };
        let state = State {
            format_version: VERSION,
            name: self.name.clone(),
            frequency_hz: self.frequency.hz(),
            coordinates: COORDINATES.iter().position(|&own| own == points.coordinates).unwrap_or(0),
            rows: points.rows.clone(),
            components: points
                .components
                .iter()
                .map(ToString::to_string)
                .zip(self.phased.iter().copied())
                .collect(),
            probe_axes: points.probe_axes.iter().map(|axis| axis.to_array()).collect(),
            times: points.times.clone(),
            circular: points.circular,
            values: self
                .values
                .iter()
                .map(|value| value.map(|value| [value.re, value.im]))
                .collect(),
            groups: self.groups.clone(),
            weights: self.weights.clone(),
            remarks: self.remarks.clone(),
            gating: self.gating.as_ref().map(gate),
            is_simulated: self.is_simulated,
        };
        serde_json::to_string(&state).unwrap_or_default()
    }

    /// The scan that [`to_state`](Self::to_state) wrote.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the text is not that, or is of a newer release.
    pub fn from_state(text: &str) -> Result<Self> {
        let state: State = serde_json::from_str(text)
            .map_err(|error| input!("this is not the state of a scan: {error}"))?;
        ensure!(
            state.format_version <= VERSION,
            "format_version {} is newer than this release reads; upgrade huygens",
            state.format_version
        );
        let coordinates = *COORDINATES
            .get(state.coordinates)
            .ok_or_else(|| input!("the scan has unknown coordinates"))?;
        let components =
            state.components.iter().map(|own| own.0.parse()).collect::<Result<Vec<_>>>()?;
        let mut points = Points::with_probe_axes(
            coordinates,
            state.rows,
            &components,
            state.probe_axes.into_iter().map(Vec3::from).collect(),
        )?;
        if !state.times.is_empty() {
            points = points.timed(state.times)?;
        }
        points.circular = state.circular;
        let values = state.values.iter().map(|value| value.map(|[re, im]| Complex::new(re, im)));
        let mut scan =
            Self::with_gaps(Frequency::from_hz(state.frequency_hz), points, values.collect())?;
        if !state.weights.is_empty() {
            scan = scan.weighted(state.weights)?;
        }
        if !state.groups.is_empty() {
            scan = scan.in_phase_groups(state.groups)?;
        }
        let gating = state.gating.map(|(gate, is_aligned, removed_db, ungated, profile)| Gating {
            gate,
            is_aligned,
            removed_db,
            ungated,
            profile: profile.into(),
        });
        let phased = state.components.iter().map(|own| own.1).collect();
        let State { name, remarks, is_simulated, .. } = state;
        Ok(Self { name, phased, remarks, gating, is_simulated, ..scan })
    }
}
