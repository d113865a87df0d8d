//! Choosing the dipoles that stand for the antenna.

use std::f64::consts::{PI, TAU};

use super::method::Method;
use super::settings::Settings;
use super::surroundings::Fixture;
use crate::Result;
use crate::error::{ensure, input};
use crate::geometry::{Axis, Lattice, Patch, Surface, Vec3};
use crate::inverse::phaseless::{FEW_UNKNOWNS, is_small};
use crate::modes::gauss_sphere;
use crate::numeric::radial::modal_order;
use crate::numeric::range;
use crate::operator::OperatorKind;
use crate::radiation::{Currents, Dipole, Frequency, Kind, Place, Region, Sample};
use crate::sampling::{sheet_spacing, source_spacing};
use crate::scan::Scan;

/// The truncation error that the spacing of the sources aims at.
const SPACING_ERROR: f64 = 1e-4;
/// A sample within this many wavelengths of a surface lies on it.
const TOUCHING: f64 = 1e-3;
/// A solve to the tolerance of few readings takes too long for more.
const MOST_FEW: usize = 4000;

/// The order that holds the field of sources within `radius`, at a sample's distance, to about −80 dB.
pub(super) fn order_within(frequency: Frequency, radius: f64) -> usize {
    modal_order(frequency.wavenumber() * radius, 2.83)
}

pub(super) struct SourceGrid {
    pub surface: Surface,
    /// Where currents may flow, if that is less than the surface.
    support: Option<Surface>,
    pub region: Region,
    pub patches: Vec<Patch>,
    /// The antenna's dipoles, and then those of each fixture.
    pub basis: Vec<Dipole>,
    pub fixtures: Vec<Fixture>,
    pub spacing: f64,
    /// The least distance to a sample.
    pub clearance: f64,
    /// Whether the samples see only one of the two polarisations of a flat surface.
    pub one_polarisation: bool,
    /// Roughly how many independent fields the sources can radiate.
    pub freedom: f64,
    /// Whether there is one scan, with phase and picked from a grid, that holds about as few readings as there
    /// are unknowns, and is small enough to solve finely.
    pub has_few_readings: bool,
}

impl SourceGrid {
    pub fn new(settings: &Settings, scans: &[Scan], samples: &[Sample]) -> Result<Self> {
        let frequency = scans[0].frequency();
        // Scans without phase leave the sources as those with it would have them.
        let with_phase = &scans[..scans.partition_point(Scan::has_phase)];
        let has_phase = !with_phase.is_empty();
        let under = || {
            if let Some(moduli) = settings.choices.moduli() {
                plane_under(std::slice::from_ref(moduli))
            } else if with_phase.iter().any(|scan| scan.points().plane_z().is_some()) {
                plane_under(with_phase)
            } else {
                plane_under(scans)
            }
        };
        let surface = settings.surface.clone().map_or_else(under, Ok)?;
        surface.validate()?;
        // The thesis's projections work on the whole plane, and treat the support as a constraint.
        let by_projections = settings.method.projects() && settings.choices.aside.is_none();
        let whole_plane = plane_under(scans)
            .ok()
            .filter(|plane| by_projections && surface.is_flat() && plane.area() > surface.area());
        let (surface, support) = match whole_plane {
            Some(plane) => {
                (plane.clone().at(Vec3 { z: surface.centre().z, ..plane.centre() }), Some(surface))
            }
            None => (surface, None),
        };

        // Modes are expanded about the origin, and their currents lie on a sphere about it.
        let by_modes =
            settings.method == Method::Modes && !(surface.is_flat() && plane_under(scans).is_ok());
        let surface = if by_modes {
            Surface::sphere(surface.centre().norm() + surface.radius())
        } else {
            surface
        };
        let distance = clearance(frequency, &surface, samples)?;
        let region = region(&surface, samples)?;
        settings.surroundings.check_surfaces((&surface, &region), frequency, settings.turn)?;

        let spacing = source_spacing(frequency, &surface, distance, SPACING_ERROR);
        // Seen from very close, dipoles pass for a sheet only if their first alias has decayed on the
        // way. There is no use in far more of them than samples.
        let as_sheet = TAU * distance / -SPACING_ERROR.ln();
        let spacing = spacing.min(as_sheet.max((surface.area() / samples.len() as f64).sqrt()));
        // Love's currents must also pass for a sheet from just behind it.
        let love = settings.currents == Some(Currents::Love);
        let spacing = if love { spacing.min(frequency.wavelength() / 4.0) } else { spacing };
        let usual =
            if surface.is_flat() { 2.0 } else { 4.0 } * surface.area() / (spacing * spacing);
        super::cost::check(
            settings,
            &surface,
            if surface.is_flat() { usual / 2.0 } else { usual },
            samples.len(),
        )?;
        let has_few_readings = has_phase
            && settings.surface.is_some()
            && (0.25 * usual..1.6 * usual).contains(&(samples.len() as f64))
            && samples.len() < MOST_FEW
            && matches!(scans, [scan] if scan.points().thins_a_grid(0.5));
        let spacing = if has_few_readings { sheet_spacing(&surface, spacing) } else { spacing };
        let lattice =
            scans.iter().find_map(|scan| scan.points().lattice(1e-9 * frequency.wavelength()));
        // A factored operator gains nothing from a grid that matches the scan's, and pays for a finer one.
        let per_point =
            if samples.iter().all(|s| s.axis == Vec3::X || s.axis == Vec3::Y) { 1.0 } else { 2.0 };
        let unknowns =
            |spacing: f64| (1.1 * per_point * surface.area() / (spacing * spacing)) as usize;
        let factored = |spacing: f64| !has_phase && is_small(samples.len(), unknowns(spacing));
        // The FFT, and moduli that were read, tie the currents to the points of a scan.
        let own_grid =
            |scan: &Scan| scan.clone().snapped().points().lattice(1e-9 * frequency.wavelength());
        let tied = lattice.filter(|_| settings.choices.filter.is_some());
        let tied = tied.or_else(|| settings.choices.moduli().and_then(own_grid));
        let patches = match lattice {
            _ if let Some(tied) = tied.filter(|_| surface.is_flat()) => {
                surface.patches_on(&tied)?
            }
            _ if by_modes => {
                gauss_sphere(surface.radius(), order_within(frequency, surface.radius()) + 4)?
            }
            _ if surface.is_flat()
                && surface.area() < 600.0 * spacing * spacing
                && factored(0.8 * spacing) =>
            {
                surface.patches(0.8 * spacing)?
            }
            _ if factored(spacing) => surface.patches_in_rings(spacing)?,
            Some(lattice)
                if surface.is_flat()
                    && matches!(
                        settings.method,
                        Method::Fourier | Method::Extension | Method::Modes
                    ) =>
            {
                surface.patches_on(&lattice)?
            }
            // A search pays for every unknown, and the planar operator can spread fewer onto its grid.
            Some(Lattice { x, y, .. })
                if !has_phase
                    && settings.method == Method::Auto
                    && settings.operator == OperatorKind::Auto
                    && distance > 2.0 * frequency.wavelength()
                    && unknowns(spacing) <= FEW_UNKNOWNS
                    && commensurate(x, spacing).step * commensurate(y, spacing).step
                        < 0.5 * spacing * spacing =>
            {
                surface.patches(spacing)?
            }
            Some(Lattice { x, y, z }) if surface.is_flat() => surface.patches_on(&Lattice {
                x: commensurate(x, spacing),
                y: commensurate(y, spacing),
                z,
            })?,
            _ => surface.patches_in_rings(spacing)?,
        };

        // On a plane, M is the tangential E and J the tangential H, so each is well posed for its own.
        let in_h = samples.iter().all(|sample| sample.kind == Kind::Magnetic);
        let (read, own) = if in_h {
            (Kind::Magnetic, Currents::Electric)
        } else {
            (Kind::Electric, Currents::Magnetic)
        };
        let currents =
            settings.currents.unwrap_or(if surface.is_flat() { own } else { Currents::Both });
        let mut basis = currents.basis_on(&surface, &patches);
        let mut freedom = freedom_of(frequency, &surface);
        let only_axis = [Vec3::X, Vec3::Y].into_iter().find(|&axis| {
            samples.iter().all(|s| s.kind == read && s.axis.cross(axis).norm() < 1e-12)
        });
        let one_polarisation = surface.is_flat() && only_axis.is_some();
        if let (true, Some(axis)) = (one_polarisation, only_axis) {
            // M along the measured E has no field in it, nor J along the measured H.
            basis.retain(|dipole| {
                let along = dipole.moment.dot(axis).norm() > 0.0;
                if dipole.kind == read { along || currents != Currents::Love } else { !along }
            });
            freedom /= 2.0;
        }
        let mut grid = Self {
            surface,
            support,
            region,
            patches,
            basis,
            fixtures: Vec::new(),
            spacing,
            clearance: distance,
            one_polarisation,
            freedom,
            has_few_readings,
        };
        for surface in &settings.surroundings.ignored {
            grid.add_fixture(settings, frequency, surface, samples)?;
        }
        Ok(grid)
    }

    /// Adds currents of both kinds on an ignored surface.
    fn add_fixture(
        &mut self,
        settings: &Settings,
        frequency: Frequency,
        surface: &Surface,
        samples: &[Sample],
    ) -> Result<()> {
        let near = samples.iter().filter(|sample| !sample.place.is_far());
        let distances =
            near.map(|own| surface.distance(settings.turn.back().of(own.place.vector())));
        let distance = distances.fold(f64::INFINITY, f64::min);
        ensure!(
            distance > TOUCHING * frequency.wavelength(),
            "a sample lies on or inside the ignored surface {surface}; make that smaller, or leave those samples out"
        );
        let spacing = source_spacing(frequency, surface, distance, SPACING_ERROR);
        let unknowns = self.basis.len() as f64 + 4.0 * surface.area() / (spacing * spacing);
        super::cost::check(settings, surface, unknowns, samples.len())?;
        let own = Currents::Both.basis_on(surface, &surface.patches_in_rings(spacing)?);
        let (first, body) = (self.basis.len(), self.fixtures.len() as u32 + 1);
        self.basis.extend(own.iter().map(|own| Dipole { body, ..own.turned(settings.turn) }));
        self.fixtures.push(Fixture { surface: surface.clone(), columns: first..self.basis.len() });
        self.freedom += freedom_of(frequency, surface);
        self.clearance = self.clearance.min(distance);
        Ok(())
    }

    /// The antenna's dipoles.
    pub fn own(&self) -> &[Dipole] {
        &self.basis[..self.fixtures.first().map_or(self.basis.len(), |own| own.columns.start)]
    }

    /// The points that a scan around a closed surface needs. A small antenna needs more than its size
    /// alone says, by the waves just past its cut-off.
    pub fn points_needed(&self) -> usize {
        let order = (self.freedom / 2.0).sqrt() + 2.0;
        (order * (order + 2.0)) as usize
    }

    pub fn supports(&self, dipole: &Dipole) -> bool {
        match &self.support {
            Some(support) => support.distance(dipole.position) <= 1e-6 * self.spacing,
            // The grid of an FFT reaches past the surface.
            None => {
                !self.surface.is_flat()
                    || self.surface.distance(dipole.position) <= self.spacing / 2.0
            }
        }
    }
}

/// Roughly how many independent fields the currents on a surface can radiate.
fn freedom_of(frequency: Frequency, surface: &Surface) -> f64 {
    match surface.area() {
        0.0 => 16.0 * surface.radius() / frequency.wavelength(),
        area => 2.0 * PI * (area / frequency.wavelength().powi(2)),
    }
}

/// The scan's axis with a step that is a whole multiple or fraction of its own, so that the
/// operator is a convolution, and that is about `spacing` or less.
fn commensurate(axis: Axis, spacing: f64) -> Axis {
    // A step just over is kept, as halving it would cost four times as much.
    let ratio = axis.step / spacing;
    let step = if ratio > 0.5 {
        axis.step / (ratio / 1.02).ceil()
    } else {
        axis.step * ratio.recip().floor()
    };
    Axis { step, ..axis }
}

/// The plane z = 0 under the smallest of the planes that were scanned, each in one file or several.
fn plane_under(scans: &[Scan]) -> Result<Surface> {
    let planar: Vec<&Scan> =
        scans.iter().filter(|scan| scan.points().plane_z().is_some()).collect();
    ensure!(
        !planar.is_empty(),
        "{} is not a planar scan, so the source surface has no default; give one around the antenna, such as `--source sphere:radius=0.5m`",
        scans[0].name()
    );
    let area = |(low, high): &(Vec3, Vec3)| (high.x - low.x) * (high.y - low.y);
    let bounds = planar.iter().map(|scan| {
        let z = |scan: &Scan| scan.points().plane_z().unwrap_or(0.0);
        let is_level =
            |other: &&&Scan| (z(other) - z(scan)).abs() < 0.01 * scan.frequency().wavelength();
        Vec3::bounds(planar.iter().filter(is_level).flat_map(|other| other.points().positions()))
    });
    let (low, high) = bounds.min_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or_default();
    Ok(Surface::plane(high.x - low.x, high.y - low.y).at(Vec3 { z: 0.0, ..(low + high) * 0.5 }))
}

/// The least distance from the surface to a sample.
fn clearance(frequency: Frequency, surface: &Surface, samples: &[Sample]) -> Result<f64> {
    let near =
        samples.iter().filter(|sample| !sample.place.is_far()).map(|sample| sample.place.vector());
    let nearest =
        near.map(|point| (surface.distance(point), point)).min_by(|a, b| a.0.total_cmp(&b.0));
    let Some((distance, Vec3 { x, y, z })) = nearest else { return Ok(f64::INFINITY) };
    let touching = TOUCHING * frequency.wavelength();
    ensure!(
        surface.radius() > touching || distance.abs() > touching,
        "at {frequency} the antenna and the scan are within a thousandth of a wavelength; check the units of the frequency and the lengths"
    );
    ensure!(
        distance > touching
            || !(surface.is_flat() && samples.iter().all(|sample| sample.place.vector().z == 0.0)),
        "the scan lies on the source surface, since its z is 0; pass --distance with the probe's distance from the antenna"
    );
    ensure!(
        distance > touching,
        "the sample at ({x:.4}, {y:.4}, {z:.4}) m lies {} the source surface, which is {:.4} m across; choose a --source that lies between the antenna and the scan, and check its unit",
        if distance < -touching { "inside" } else { "on" },
        2.0 * surface.radius()
    );
    Ok(distance)
}

fn region(surface: &Surface, samples: &[Sample]) -> Result<Region> {
    if !surface.is_flat() {
        return Ok(if surface.is_closed() {
            Region::Outside(surface.clone())
        } else {
            Region::Everywhere
        });
    }
    let z = surface.centre().z;
    let height = |sample: &Sample| match sample.place {
        Place::Near(point) => point.z - z,
        Place::Far(direction) => direction.z,
    };
    match range(samples.iter().map(height)) {
        (low, _) if low >= -1e-9 => Ok(Region::Above(z)),
        (_, high) if high <= 1e-9 => Ok(Region::Below(z)),
        _ => Err(input!(
            "there are samples on both sides of the source plane, whose currents can stand for one side only; use a closed --source such as a box or a sphere"
        )),
    }
}
