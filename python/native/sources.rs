//! Dipoles, and the other models that a file may hold.

use std::path::PathBuf;
use std::sync::Arc;

use huygens::formats::{Model, Reader, parse_ground};
use huygens::{CVec3, Complex, Dipole, Frequency, Kind, Vec3};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::bridge::{interruptible, packed, raised, unpacked};
use crate::scan::{Scan, export};

#[pyclass(frozen, from_py_object, module = "huygens._native")]
#[derive(Clone)]
pub struct Sources(pub Arc<Model>);

impl From<huygens::Sources> for Sources {
    fn from(sources: huygens::Sources) -> Self {
        Self(Arc::new(Model::Sources(sources)))
    }
}

#[pymethods]
impl Sources {
    /// The moments of either kind are empty, or one for each position.
    #[new]
    fn new(hz: f64, positions: &[u8], electric: &[u8], magnetic: &[u8]) -> PyResult<Self> {
        let kinds = [(Kind::Electric, electric), (Kind::Magnetic, magnetic)]
            .map(|(kind, moments)| (kind, unpacked::<[Complex; 3]>(moments)));
        let at_point = |(point, at): (usize, [f64; 3])| {
            kinds.iter().filter_map(move |(kind, moments)| {
                moments
                    .get(point)
                    .map(|&[x, y, z]| Dipole::new(Vec3::from(at), *kind, CVec3::new(x, y, z)))
            })
        };
        let dipoles = unpacked(positions).into_iter().enumerate().flat_map(at_point);
        huygens::Sources::new(Frequency::from_hz(hz), dipoles).map(Self::from).map_err(raised)
    }

    #[staticmethod]
    fn from_csv(py: Python<'_>, text: &str) -> PyResult<Self> {
        py.detach(|| huygens::Sources::from_csv(text)).map(Self::from).map_err(raised)
    }

    fn to_csv(&self, py: Python<'_>) -> PyResult<String> {
        py.detach(|| Ok(self.0.sources()?.to_csv())).map_err(raised)
    }

    /// The same as dipoles.
    fn dipoles(&self, py: Python<'_>) -> PyResult<Self> {
        let model = self.0.clone();
        interruptible(py, move |_| Ok(model.sources()?.into_owned().into()))
    }

    fn hz(&self) -> f64 {
        self.0.frequency().hz()
    }

    fn ground(&self) -> Option<String> {
        self.0.ground().map(|ground| ground.to_string())
    }

    fn over(&self, py: Python<'_>, ground: String) -> PyResult<Self> {
        let model = self.0.clone();
        interruptible(py, move |_| {
            let ground = parse_ground(&ground, model.frequency())?;
            let alone = model.sources()?.into_owned().in_free_space();
            ground.into_iter().try_fold(alone, huygens::Sources::over).map(Self::from)
        })
    }

    /// For each point, nine numbers: its position, **J** and **M**.
    fn moments(&self, py: Python<'_>) -> PyResult<Py<PyBytes>> {
        let row = |(at, j, m): (Vec3, CVec3, CVec3)| {
            [at.to_array().map(Complex::from), j.to_array(), m.to_array()]
        };
        Ok(packed(py, &Vec::from_iter(self.0.sources().map_err(raised)?.moments().map(row))))
    }

    fn far_field(&self, py: Python<'_>) -> PyResult<Scan> {
        let model = self.0.clone();
        interruptible(py, move |_| model.far_field().map(Scan::from))
    }

    fn write(&self, py: Python<'_>, path: PathBuf, inputs: Vec<PathBuf>) -> PyResult<Vec<String>> {
        let model = self.0.clone();
        interruptible(py, move |_| {
            export(&path, inputs, |export| export.models(std::slice::from_ref(&model)))
        })
    }
}

#[pyclass(frozen, module = "huygens._native")]
pub struct Draws(Arc<huygens::inverse::Draws>);

#[pymethods]
impl Draws {
    #[new]
    fn new(py: Python<'_>, bytes: &[u8], sources: Sources) -> PyResult<Self> {
        let read = || huygens::inverse::Draws::from_npy(bytes, sources.0.sources()?.into_owned());
        py.detach(read).map(|draws| Self(Arc::new(draws))).map_err(raised)
    }

    /// The sources with each error added.
    fn each(&self, py: Python<'_>) -> PyResult<Vec<Sources>> {
        let draws = self.0.clone();
        interruptible(py, move |_| draws.iter().map(|own| own.map(Sources::from)).collect())
    }
}

/// `hz` serves a file that states no frequency.
#[pyfunction]
pub fn read_model(py: Python<'_>, path: PathBuf, hz: Option<f64>) -> PyResult<Sources> {
    interruptible(py, move |_| {
        let model = Reader::new()
            .model(&path, None)
            .or_else(|_| Reader::new().model(&path, hz.map(Frequency::from_hz)))?;
        Ok(Sources(Arc::new(model)))
    })
}
