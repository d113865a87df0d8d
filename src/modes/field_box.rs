//! An antenna as **E** and **H** on a box around it, which is how solvers take a source.

use crate::error::{ensure, input};
use crate::geometry::{Boundary, CVec3, Shape, Surface, Vec3};
use crate::numeric::radial::modal_order;
use crate::radiation::{Dipole, Kind, Place, Region, Sources};
use crate::scan::{Component, Points, Scan};
use crate::{Error, Result};

/// The default gap between the sources and the box, in wavelengths. That far out, separate dipoles pass
/// for a sheet.
const MARGIN: f64 = 0.5;
/// The least gap, in wavelengths.
const CLOSEST: f64 = 0.05;
/// The first step that is tried, in wavelengths.
const FIRST_STEP: f64 = 0.2;
/// The error of the far field that the step is refined to: −55 dB.
const ERROR: f64 = 1.8e-3;
/// More points make a file of over 100 MB.
const MOST_POINTS: usize = 400_000;

/// The fields of one antenna on a box, at each of its frequencies.
pub(crate) struct FieldBox {
    pub scans: Vec<Scan>,
    /// The worst relative error of the far field that the box radiates.
    pub error: f64,
}

impl FieldBox {
    /// The box is `around`, or else just holds the sources. Its step is refined until the trapezoidal
    /// rule gives their far field back.
    pub fn new(sweep: &[&Sources], around: Option<&Surface>) -> Result<Self> {
        sweep.iter().try_for_each(|sources| sources.check_free_space("fields on a box"))?;
        let wavelengths = sweep.iter().map(|sources| sources.frequency().wavelength());
        let (shortest, longest) = crate::numeric::range(wavelengths);
        let dipoles = sweep.iter().flat_map(|sources| sources.dipoles());
        let (first, last) = Vec3::bounds(dipoles.map(|dipole| dipole.position));
        let (low, high) = match around {
            Some(surface) => {
                ensure!(
                    matches!(surface.shape, Shape::Box { .. }),
                    "--box takes box:width=W,height=H,depth=D"
                );
                surface.validate()?;
                (surface.centre() - surface.half_size(), surface.centre() + surface.half_size())
            }
            None => {
                let margin = Vec3::new(1.0, 1.0, 1.0) * (MARGIN * longest);
                (first - margin, last + margin)
            }
        };
        let gap = [first - low, high - last]
            .iter()
            .flat_map(|gap| gap.to_array())
            .fold(f64::MAX, f64::min);
        ensure!(
            gap >= CLOSEST * shortest,
            "the box must hold the currents with room to spare; they reach from ({:.4}, {:.4}, {:.4}) m to ({:.4}, {:.4}, {:.4}) m",
            first.x,
            first.y,
            first.z,
            last.x,
            last.y,
            last.z
        );
        let mut step = (FIRST_STEP * shortest).min(gap);
        let mut boundary = Boundary::new(low, high, step);
        if boundary.len() > MOST_POINTS {
            return Err(Error::TooLarge(format!(
                "the box needs {} points, past the limit of {MOST_POINTS}; write a .sph or a far field",
                boundary.len()
            )));
        }
        loop {
            let found = Self::on(boundary, sweep)?;
            // The rule errs at the edges, by the square of the step.
            let room = (MOST_POINTS as f64 / boundary.len() as f64).sqrt();
            if found.error <= ERROR || room < 1.1 {
                return Ok(found);
            }
            step /= (1.05 * (found.error / ERROR).sqrt()).max(1.1).min(room);
            boundary = Boundary::new(low, high, step);
        }
    }

    fn on(boundary: Boundary, sweep: &[&Sources]) -> Result<Self> {
        let components = [Kind::Electric, Kind::Magnetic].map(Component::cartesian);
        let points = Points::cartesian(boundary.points(), components.as_flattened())?;
        let (mut scans, mut error) = (Vec::new(), 0.0_f64);
        for &sources in sweep {
            let scan = sources.scan(&points)?;
            let size =
                sources.frequency().wavenumber() * (boundary.high - boundary.low).norm() / 2.0;
            let patches = Surface::sphere(1.0).patches(2.5 / modal_order(size, 2.0) as f64)?;
            let mut directions: Vec<Vec3> = patches.iter().map(|patch| patch.position).collect();
            directions.retain(|&direction| sources.region().contains(Place::Far(direction)));
            let (own, boxed) =
                (sources.far_fields(&directions)?, scan.box_currents()?.far_fields(&directions)?);
            let power: f64 = own.iter().map(|field| field.norm_sqr()).sum();
            ensure!(power > 0.0, "the sources radiate nothing");
            let misfit: f64 = own.iter().zip(boxed).map(|(&a, b)| (a - b).norm_sqr()).sum();
            error = error.max((misfit / power).sqrt());
            scans.push(scan);
        }
        Ok(Self { scans, error })
    }
}

impl Scan {
    /// The currents n̂ × **H** and **E** × n̂ of a scan on a closed box, which radiate the field outside it.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless it holds all Cartesian components of **E** and **H**, with phase, in a grid on each face.
    pub fn box_currents(&self) -> Result<Sources> {
        let lacks = || {
            input!(
                "only E and H with phase, in a grid on each of the six faces of a box, can stand for an antenna; reconstruct any other scan first"
            )
        };
        let [electric, magnetic] = [Kind::Electric, Kind::Magnetic].map(|kind| self.vectors(kind));
        let (electric, magnetic) = electric.zip(magnetic).ok_or_else(lacks)?;
        let positions = self.points().positions();
        let patches = Boundary::patches(&positions).ok_or_else(lacks)?;
        let dipoles = patches.iter().flat_map(|&(index, patch)| {
            let (outward, at) = (patch.normal() * patch.area, patch.position);
            [
                Dipole::new(at, Kind::Electric, -magnetic[index].cross(outward)),
                Dipole::new(at, Kind::Magnetic, electric[index].cross(outward)),
            ]
        });
        let (low, high) = Vec3::bounds(positions);
        let (size, centre) = (high - low, (low + high) * 0.5);
        Ok(Sources::new(self.frequency(), dipoles)?
            .valid_in(Region::Outside(Surface::cuboid(size.x, size.y, size.z).at(centre))))
    }

    /// One field at each point, if the scan holds all of it in Cartesian components.
    pub(crate) fn vectors(&self, kind: Kind) -> Option<Vec<CVec3>> {
        let is_whole = self.has_phase() && self.missing() == 0 && !self.points().is_far_field();
        let [x, y, z] = Component::cartesian(kind).map(|component| self.component(component));
        let (x, y, z) = (x.filter(|_| is_whole)?, y?, z?);
        Some((0..x.len()).map(|index| CVec3::new(x[index], y[index], z[index])).collect())
    }
}
