//! A scan at a glance, in words, before anything is known of the antenna.

use std::f64::consts::TAU;

use super::Survey;
use crate::geometry::{Axis, Coordinates, Surface, Turn, Vec3};
use crate::numeric::{decibels, index_of_largest, range};
use crate::radiation::Frequency;
use crate::scan::Scan;

/// A length to four digits, in the unit that suits it.
pub(crate) fn length(metres: f64) -> String {
    let (value, unit) = if metres.abs() < 1.0 { (metres * 1e3, "mm") } else { (metres, "m") };
    let rounded: f64 = format!("{:.3e}", (value * 1e6).round() / 1e6).parse().unwrap_or(value);
    format!("{}{unit}", rounded + 0.0)
}

/// The power at each point of a scan.
fn powers(scan: &Scan) -> Vec<f64> {
    let points = scan.values().chunks(scan.points().components().len());
    points.map(|values| values.iter().flatten().map(|value| value.norm_sqr()).sum()).collect()
}

/// The centre of a scan's power.
pub(crate) fn centre_of_power(scan: &Scan) -> Vec3 {
    let powers = powers(scan);
    let total = powers.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let places = scan.points().positions().into_iter().zip(&powers);
    places.fold(Vec3::ZERO, |sum, (place, power)| sum + place * (power / total))
}

pub(crate) struct Outline {
    scan: Scan,
    /// If it lies on planes: what turns them to face z, and each of them so turned.
    planes: Option<(Turn, Vec<Scan>)>,
}

impl Outline {
    pub fn of(scan: &Scan) -> Self {
        let turn = scan.points().plane_normal().and_then(Turn::from_normal);
        let planes = turn.and_then(|turn| Some((turn, scan.turned(turn)?.by_planes())));
        Self { scan: scan.clone(), planes }
    }

    fn distances(&self) -> impl Iterator<Item = f64> {
        self.planes
            .iter()
            .flat_map(|(_, planes)| planes)
            .filter_map(|plane| plane.points().plane_z())
    }

    pub fn is_at_origin(&self) -> bool {
        self.distances().all(|distance| distance == 0.0) && self.planes.is_some()
    }

    /// The values of one coordinate, if they are evenly spaced.
    fn axis(scan: &Scan, index: usize) -> Option<Axis> {
        let values = scan.points().rows().iter().map(|row| row[index]);
        let (low, high) = range(values.clone());
        Axis::detect(values, 3e-4 * (high - low))
            .filter(|axis| axis.count > 1 && axis.count <= scan.points().rows().len())
    }

    pub fn shape(&self, has_distance: bool) -> String {
        let (points, rows) = (self.scan.points(), self.scan.points().rows());
        let span =
            |index: usize, shown: fn(f64) -> String| match range(rows.iter().map(|row| row[index]))
            {
                (low, high) if shown(low) == shown(high) => shown(low),
                (low, high) => format!("{} to {}", shown(low), shown(high)),
            };
        let degrees = |angle: f64| format!("{:.1}°", angle + 0.0);
        let distance =
            |index: usize| if has_distance { span(index, length) } else { "not stated".into() };
        let angles = format!("θ {}, φ {}", span(1, degrees), span(2, degrees));
        let shape = match (&self.planes, points.coordinates()) {
            (Some((turn, planes)), _) => {
                let (low, high) =
                    Vec3::bounds(planes.iter().flat_map(|plane| plane.points().positions()));
                let distances: Vec<String> = self.distances().map(length).collect();
                let distances =
                    if has_distance { distances.join(" and ") } else { "not stated".into() };
                let ([a, b, normal], kind) =
                    (turn.names(), if planes.len() > 1 { "planes" } else { "a plane" });
                format!(
                    "{kind}, {normal} {distances}; {a} {} to {}, {b} {} to {}",
                    length(low.x),
                    length(high.x),
                    length(low.y),
                    length(high.y)
                )
            }
            (_, Coordinates::FarField) => format!("the far field; {angles}"),
            (_, Coordinates::Spherical) => format!("a sphere, r {}; {angles}", distance(0)),
            (_, Coordinates::Cylindrical) => format!(
                "a cylinder, ρ {}; φ {}, z {}",
                distance(0),
                span(1, degrees),
                span(2, length)
            ),
            _ => format!("x {}, y {}, z {}", span(0, length), span(1, length), distance(2)),
        };
        format!("{} points on {shape}", rows.len())
    }

    pub fn step(&self, wavelength: Option<f64>) -> String {
        let (scan, names) = match (&self.planes, self.scan.points().coordinates()) {
            (Some((turn, planes)), Coordinates::Cartesian) => (&planes[0], turn.names()),
            (_, Coordinates::Cartesian) => (&self.scan, ["x", "y", "z"]),
            (_, Coordinates::Cylindrical) => (&self.scan, ["ρ", "φ", "z"]),
            _ => (&self.scan, ["r", "θ", "φ"]),
        };
        let radius = (!scan.points().is_far_field())
            .then(|| range(scan.points().rows().iter().map(|row| row[0])).1);
        let in_waves = |metres: Option<f64>| {
            metres
                .zip(wavelength)
                .map_or(String::new(), |(step, wave)| format!(" ({:.2} λ)", step / wave))
        };
        let step = |(index, name): (usize, &str)| {
            let step = Self::axis(scan, index)?.step;
            Some(match name {
                "θ" | "φ" => format!(
                    "{name} {step:.2}°{}",
                    in_waves(radius.map(|radius| radius * step.to_radians()))
                ),
                _ => format!("{name} {}{}", length(step), in_waves(Some(step))),
            })
        };
        let steps: Vec<String> = names.into_iter().enumerate().filter_map(step).collect();
        let usual = Survey::of(std::slice::from_ref(scan), &Surface::sphere(1e-6))
            .and_then(|survey| survey.planar_step);
        match usual.map(|waves| waves * scan.frequency().wavelength()) {
            Some(usual) if steps.len() < 2 => {
                format!("uneven, about {}{}", length(usual), in_waves(Some(usual)))
            }
            _ if steps.is_empty() => "uneven".into(),
            _ => steps.join(", "),
        }
    }

    pub fn level(&self, unit: &str) -> String {
        let peak = range(powers(&self.scan)).1.sqrt();
        let scans =
            self.planes.as_ref().map_or(std::slice::from_ref(&self.scan), |planes| &planes.1);
        let edge =
            Survey::of(scans, &Surface::sphere(1e-6)).and_then(|survey| survey.edge_level_db);
        let edge = edge
            .map_or(String::new(), |edge| format!("; the edge is {:.1} dB below that", 0.0 - edge));
        format!("{:.1} dB at the peak, over 1 {unit}{edge}", decibels(peak))
    }

    pub fn beam(&self, has_frequency: bool) -> String {
        let Some((turn, planes)) = &self.planes else {
            let peak = self.scan.points().positions()[index_of_largest(powers(&self.scan))];
            return format!("strongest {}", toward(peak));
        };
        let ([a, b, _], centre) = (turn.names(), centre_of_power(&planes[0]));
        let heading = heading(&planes[0]).filter(|_| has_frequency);
        let heading = heading.map_or(String::new(), |heading| {
            format!(", heading {}", toward(turn.back().of(heading)))
        });
        format!("centred at {a} {}, {b} {}{heading}", length(centre.x), length(centre.y))
    }

    /// For scans that have no default source: a sphere as large as their step and distance allow, up
    /// to a size that is solved in moments.
    pub fn largest_source(&self) -> Option<String> {
        const MOST_WAVELENGTHS: f64 = 4.0;
        if self.planes.is_some() {
            return None;
        }
        let (points, wavelength) = (self.scan.points(), self.scan.frequency().wavelength());
        let nearest = range(points.positions().into_iter().map(Vec3::norm)).0;
        let mut radius = (MOST_WAVELENGTHS * wavelength).min(if points.is_far_field() {
            f64::INFINITY
        } else {
            0.6 * nearest
        });
        let ratio =
            Survey::of(std::slice::from_ref(&self.scan), &Surface::sphere(radius))?.step_ratio;
        radius *= (0.7 / ratio).min(1.0);
        Some(format!("sphere:radius={}", length(radius)))
    }
}

fn toward(direction: Vec3) -> String {
    let (theta, phi) = direction.angles();
    format!("toward θ {:.1}°, φ {:.1}°", theta.to_degrees(), phi.to_degrees().rem_euclid(360.0))
}

/// The direction of the wave on a regular plane, from the mean turn of its phase between neighbours.
fn heading(plane: &Scan) -> Option<Vec3> {
    let frequency: Frequency = plane.frequency();
    let lattice =
        plane.points().lattice(frequency.wavelength() / 50.0).filter(|_| plane.has_phase())?;
    let ([columns, rows], steps) = (lattice.count(), lattice.step());
    if columns * rows > 4 * plane.points().rows().len() {
        return None;
    }
    let grids: Vec<_> = plane
        .points()
        .components()
        .iter()
        .filter_map(|&component| plane.on_lattice(component, &lattice))
        .collect();
    let [u, v] = [0, 1].map(|axis| {
        let stride = [1, columns][axis];
        let has_next = |cell: &usize| {
            if axis == 0 { cell % columns + 1 < columns } else { cell + columns < columns * rows }
        };
        let turns = grids.iter().flat_map(|grid| {
            (0..grid.len())
                .filter(has_next)
                .map(move |cell| grid[cell] * grid[cell + stride].conj())
        });
        turns.sum::<crate::Complex>().arg() * frequency.wavelength() / (TAU * steps[axis])
    });
    (u.hypot(v) < 1.0).then(|| {
        Vec3::new(u, v, (1.0 - u * u - v * v).sqrt().copysign(plane.points().rows()[0][2]))
    })
}
