//! Scans, and points as scans without values.

use std::path::PathBuf;
use std::sync::Arc;

use huygens::cli::Request;
use huygens::formats::{Export, Format, Output, Reader};
use huygens::geometry::Coordinates;
use huygens::{Complex, Component, Frequency, Points, Vec3};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::bridge::{InputError, interruptible, packed, raised, unpacked};

const COORDINATES: [(&str, Coordinates); 4] = [
    ("cartesian", Coordinates::Cartesian),
    ("spherical", Coordinates::Spherical),
    ("cylindrical", Coordinates::Cylindrical),
    ("far", Coordinates::FarField),
];

#[pyclass(frozen, from_py_object, module = "huygens._native")]
#[derive(Clone)]
pub struct Scan(pub Arc<huygens::Scan>);

impl From<huygens::Scan> for Scan {
    fn from(scan: huygens::Scan) -> Self {
        Self(Arc::new(scan))
    }
}

pub fn owned(scans: Vec<Scan>) -> Vec<huygens::Scan> {
    scans.into_iter().map(|scan| Arc::unwrap_or_clone(scan.0)).collect()
}

pub fn blank(frequency: Frequency, points: Points) -> huygens::Result<Scan> {
    let gaps = vec![None; points.sample_count()];
    huygens::Scan::with_gaps(frequency, points, gaps).map(Scan::from)
}

#[pymethods]
impl Scan {
    /// `others` are the probe's axes, the times, the weights and the phase groups, each empty if absent.
    #[new]
    fn new(
        name: &str,
        hz: f64,
        coordinates: &str,
        rows: &[u8],
        components: Vec<(String, bool)>,
        values: &[u8],
        others: [Bound<'_, PyBytes>; 4],
    ) -> PyResult<Self> {
        let known = COORDINATES.iter().find(|own| own.0 == coordinates);
        let coordinates = known
            .ok_or_else(|| {
                InputError::new_err("coordinates: use cartesian, spherical, cylindrical or far")
            })?
            .1;
        let [axes, times, weights, groups] = others.each_ref().map(|bytes| bytes.as_bytes());
        let build = || {
            let names: Vec<Component> =
                components.iter().map(|own| own.0.parse()).collect::<huygens::Result<_>>()?;
            let axes = unpacked::<[f64; 3]>(axes).into_iter().map(Vec3::from).collect();
            let mut points = Points::with_probe_axes(coordinates, unpacked(rows), &names, axes)?;
            if !times.is_empty() {
                points = points.timed(unpacked(times))?;
            }
            let values = unpacked::<Complex>(values)
                .into_iter()
                .map(|value| (!value.is_nan()).then_some(value));
            let mut scan =
                huygens::Scan::with_gaps(Frequency::from_hz(hz), points, values.collect())?
                    .named(name);
            for (&component, _) in names.iter().zip(&components).filter(|own| !own.1.1) {
                scan = scan.without_phase_in(component);
            }
            if !weights.is_empty() {
                scan = scan.weighted(unpacked(weights))?;
            }
            if groups.is_empty() { Ok(scan) } else { scan.in_phase_groups(unpacked(groups)) }
        };
        build().map(Self::from).map_err(raised)
    }

    #[staticmethod]
    fn from_state(py: Python<'_>, text: &str) -> PyResult<Self> {
        py.detach(|| huygens::Scan::from_state(text)).map(Self::from).map_err(raised)
    }

    #[staticmethod]
    fn from_csv(py: Python<'_>, text: &str) -> PyResult<Self> {
        let scans = py.detach(|| Reader::new().parse_scans(text.as_bytes())).map_err(raised)?;
        scans
            .into_iter()
            .next()
            .map(Self::from)
            .ok_or_else(|| InputError::new_err("the table holds no scan"))
    }

    fn state(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_state())
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn hz(&self) -> f64 {
        self.0.frequency().hz()
    }

    fn coordinates(&self) -> &'static str {
        COORDINATES
            .iter()
            .find(|own| own.1 == self.0.points().coordinates())
            .map_or("", |own| own.0)
    }

    fn rows(&self, py: Python<'_>) -> Py<PyBytes> {
        packed(py, self.0.points().rows())
    }

    fn components(&self) -> Vec<(String, bool)> {
        self.0
            .points()
            .components()
            .iter()
            .map(|&own| (own.to_string(), self.0.has_phase_in(own)))
            .collect()
    }

    fn values(&self, py: Python<'_>) -> Py<PyBytes> {
        packed(
            py,
            &Vec::from_iter(
                self.0
                    .values()
                    .iter()
                    .map(|value| value.unwrap_or(Complex::new(f64::NAN, f64::NAN))),
            ),
        )
    }

    fn others(&self, py: Python<'_>) -> [Py<PyBytes>; 4] {
        let (scan, points) = (&self.0, self.0.points());
        let axes = Vec::from_iter(points.probe_axes().iter().map(|axis| axis.to_array()));
        [
            packed(py, &axes),
            packed(py, points.times()),
            packed(py, scan.weights()),
            packed(py, scan.phase_groups()),
        ]
    }

    fn points_csv(&self, hz: f64) -> String {
        self.0.points().to_csv(Frequency::from_hz(hz))
    }

    fn has_phase(&self) -> bool {
        self.0.has_phase()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().into_iter().map(|warning| warning.message).collect()
    }

    fn without_phase(&self) -> Self {
        huygens::Scan::clone(&self.0).without_phase().into()
    }

    fn write(&self, py: Python<'_>, path: PathBuf, inputs: Vec<PathBuf>) -> PyResult<Vec<String>> {
        let scan = self.0.clone();
        interruptible(py, move |_| {
            export(&path, inputs, |export| export.scans(std::slice::from_ref(&scan)))
        })
    }
}

/// Writes a file in the format that its extension names, and returns the warnings.
pub fn export(
    path: &std::path::Path,
    inputs: Vec<PathBuf>,
    write: impl FnOnce(Export) -> huygens::Result<huygens::formats::Written>,
) -> huygens::Result<Vec<String>> {
    let export = Export::new(Format::of(path).ok_or_else(|| {
        let message = format!("the extension of {} names no format that can be written; use .csv, or another that the manual lists", path.display());
        huygens::Error::Input(message)
    })?);
    let (written, mut output) = (
        write(export.name(path.file_stem().unwrap_or_default().to_string_lossy()))?,
        Output::protecting(inputs),
    );
    let warnings = written.warnings.iter().map(|warning| warning.message.clone()).collect();
    output.add_written(path, written)?;
    output.commit().map(|()| warnings)
}

#[pyfunction]
pub fn read(
    py: Python<'_>,
    paths: Vec<PathBuf>,
    options: Vec<String>,
) -> PyResult<(Vec<Scan>, Vec<String>)> {
    interruptible(py, move |_| {
        let mut request = Request::new(options);
        let scans = request.scans(&paths)?.into_iter().flatten().map(Scan::from).collect();
        Ok((scans, request.warnings().to_vec()))
    })
}

#[pyfunction]
pub fn read_points(py: Python<'_>, path: PathBuf, hz: f64) -> PyResult<Scan> {
    let frequency = Frequency::from_hz(hz);
    interruptible(py, move |_| blank(frequency, Reader::new().points(path, frequency)?))
}

#[pyfunction]
pub fn frequency_of(py: Python<'_>, path: PathBuf) -> Option<f64> {
    py.detach(|| Reader::new().frequency_of(path).map(Frequency::hz))
}

#[pyfunction]
pub fn parse_frequency(text: &str) -> PyResult<f64> {
    text.parse()
        .map(Frequency::hz)
        .map_err(|error| InputError::new_err(format!("`frequency`: {error}")))
}

#[pyfunction]
pub fn by_frequency(scans: Vec<Scan>) -> Vec<Vec<Scan>> {
    let groups = huygens::Scan::by_frequency(owned(scans));
    groups.into_iter().map(|group| group.into_iter().map(Scan::from).collect()).collect()
}

#[pyfunction]
pub fn remove_reference(
    py: Python<'_>,
    sum: Scan,
    reference: Scan,
    separation: String,
) -> PyResult<Scan> {
    let remove = || {
        huygens::inverse::reference_wave::remove_reference(
            &sum.0,
            &reference.0,
            separation.parse()?,
        )
    };
    py.detach(remove).map(Scan::from).map_err(raised)
}
