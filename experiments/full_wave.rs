//! Wire antennas from nec2c on random ranges, and errors of a range for which there is no term.

use chacha20::ChaCha8Rng;
use huygens::geometry::Coordinates;
use huygens::range::Cause;
use huygens::{CVec3, Reconstruction};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::common::*;
use crate::harness::DEVELOPMENT_SEED;
use crate::random_faults::{moved, serpentine};
use crate::random_range::{Geometry, METRE, direction};

/// The antennas of the development seed, and those of every other.
const SEEN: &[&str] = &["helix", "corner", "handset", "quad", "turnstile"];
const UNSEEN: &[&str] = &["vee", "discone", "curtain", "spiral", "zigzag"];

pub fn antennas(seed: u64) -> &'static [&'static str] {
    if seed == DEVELOPMENT_SEED { SEEN } else { UNSEEN }
}

pub struct WireRange {
    pub geometry: Geometry,
    pub antenna: Sources,
    /// It holds the antenna. One plane in two goes without.
    source: Option<Surface>,
    /// One surface with phase, or two without.
    surfaces: Vec<Points>,
    noise_db: f64,
    seed: u64,
}

impl WireRange {
    /// Seeds take the geometries in turn, then the orders of the rows, and then the antennas.
    pub fn new(seed: u64, has_phase: bool, noise_db: f64) -> Result<Self> {
        let (rng, names) =
            (&mut ChaCha8Rng::seed_from_u64(seed ^ 0x4EC2), antennas(seed / 1_000_000));
        let geometry = Geometry::ALL[(seed % 4) as usize];
        let name = names[seed as usize % names.len()];
        let model = Sources::read(shipped(&format!("nec-wires/{name}.csv")))?;
        // A beam leans a little from z, or from x on a cylinder.
        let ahead = if geometry == Geometry::Cylinder { Vec3::X } else { Vec3::Z };
        let (w, roll) = ((ahead * 4.0 + direction(rng)).unit(), rng.random_range(0.0..TAU));
        let u = w.tangents()[0] * roll.cos() + w.tangents()[1] * roll.sin();
        let turned = |at: Vec3| u * at.x + w.cross(u) * at.y + w * at.z;
        let radius = model.dipoles().iter().map(|own| own.position.norm()).fold(0.0, f64::max);
        let source = Surface::sphere(radius + rng.random_range(0.1..0.35));
        let is_bare = geometry == Geometry::Plane && has_phase && rng.random_bool(0.5);
        let centre = if is_bare { Vec3::Z * -source.radius() } else { Vec3::ZERO };
        let placed = |own: &Dipole| {
            let [re, im] = [own.moment.map(|m| m.re), own.moment.map(|m| m.im)].map(turned);
            let moment: CVec3 = re.phasor(1.0) + im.phasor(Complex::I);
            Dipole::new(centre + turned(own.position), own.kind, moment)
        };
        let antenna = Sources::new(METRE, model.dipoles().iter().map(placed))?;

        let distance = source.radius() + rng.random_range(1.2..2.5);
        let order = TAU * source.radius() + 5.0;
        let mut surfaces = Vec::new();
        for distance in [distance, 2.0 * distance].into_iter().take(2 - usize::from(has_phase)) {
            let points = match geometry {
                Geometry::Plane => {
                    let components = [Component::EX, Component::EY];
                    Points::plane(
                        [rng.random_range(29..38); 2],
                        0.45,
                        centre.z + distance,
                        &components,
                    )?
                }
                Geometry::Cylinder => {
                    Points::cylinder(distance, [2 * order as usize + 2, 33], 0.45)?
                }
                Geometry::Sphere => {
                    Points::sphere(distance, 180.0 / order / rng.random_range(1.0..1.4))?
                }
                Geometry::Scattered => {
                    let row = |_| {
                        let (theta, phi) = direction(rng).angles();
                        [
                            distance * rng.random_range(1.0..1.2),
                            theta.to_degrees(),
                            phi.to_degrees(),
                        ]
                    };
                    let rows = (0..(3.0 * order * order) as usize).map(row).collect();
                    Points::new(
                        Coordinates::Spherical,
                        rows,
                        &[Component::ETHETA, Component::EPHI],
                    )?
                }
            };
            surfaces.push(in_order(&points, seed / 4 % 4, rng)?);
        }
        let source = (!is_bare).then_some(source);
        Ok(Self { geometry, antenna, source, surfaces, noise_db, seed })
    }

    /// The job for scans with noise, of which the first may have an error at some share of its size.
    pub fn job(&self, error: Option<(Unmodelled, f64)>) -> Result<Reconstruction> {
        let mut scans = Vec::new();
        for (number, points) in (0..).zip(&self.surfaces) {
            let values = match error.filter(|_| number == 0) {
                Some((error, share)) => error.readings(share, self, points)?,
                None => self.antenna.scan(points)?.filled_values(),
            };
            let scan = Scan::new(METRE, points.clone(), values)?;
            let scan =
                Noise::new().gaussian(-self.noise_db).apply(&scan, 2 * self.seed + number)?;
            scans.push(scan);
        }
        let job = |scans: Vec<Scan>| {
            self.source.iter().cloned().fold(Reconstruction::new(scans), Reconstruction::surface)
        };
        if scans.len() == 1 {
            return Ok(job(scans));
        }
        // The corrections are on trial here, and not the search for a minimum.
        let start = job(scans[..1].to_vec()).correct([]).error_bars(false).solve()?.sources;
        Ok(job(scans.into_iter().map(Scan::without_phase).collect()).start(start))
    }
}

/// One-way lines along either axis, a serpentine, or no order at all.
fn in_order(points: &Points, order: u64, rng: &mut ChaCha8Rng) -> Result<Points> {
    let mut rows = points.rows().to_vec();
    let fast = (0..3).rfind(|&axis| rows[0][axis] != rows[1][axis]).unwrap_or(0);
    match order {
        0 => {}
        1 => rows.sort_by(|a, b| a[fast].total_cmp(&b[fast])),
        2 => return serpentine(points),
        _ => rows.shuffle(rng),
    }
    Points::new(points.coordinates(), rows, points.components())
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unmodelled {
    Cable,
    Compression,
    Step,
    Switching,
    Mast,
    Roll,
    Scale,
    Slip,
    Rounding,
}

impl Unmodelled {
    pub const ALL: [(Self, &str); 9] = [
        (Self::Cable, "A cable that flexes by 4°"),
        (Self::Compression, "Compression of 0.5 dB and 3°"),
        (Self::Step, "A step of 0.4 dB and 9°"),
        (Self::Switching, "Range switching of 0.5 dB and 6°"),
        (Self::Mast, "A mast at −26 dB"),
        (Self::Roll, "The probe rolled by 2°"),
        (Self::Scale, "Lengths wrong by 0.4 %"),
        (Self::Slip, "30 points slipped by one place"),
        (Self::Rounding, "Rounding to 0.1 dB and 1°"),
    ];

    /// The term that describes it in part, and so is no wrong cause.
    pub fn cause(self) -> Option<Cause> {
        match self {
            Self::Step => Some(Cause::Drift),
            Self::Compression | Self::Switching => Some(Cause::Linearity),
            Self::Mast => Some(Cause::Echo),
            Self::Roll => Some(Cause::Channels),
            Self::Scale => Some(Cause::Pose),
            Self::Cable | Self::Slip | Self::Rounding => None,
        }
    }

    fn readings(self, share: f64, range: &WireRange, points: &Points) -> Result<Vec<Complex>> {
        let read = |sources: &Sources, points: &Points| Ok(sources.scan(points)?.filled_values());
        let mut values = read(&range.antenna, points)?;
        let (top, count, places) = (peak(&values), values.len(), points.positions());
        let reach = places.iter().map(|place| place.x.abs()).fold(0.0, f64::max);
        let logarithm = |row: usize, value: Complex| match self {
            Self::Cable => {
                let x = places[row / 2].x / reach;
                Complex::I * 0.07 * ((4.0 * x).sin() + x * x)
            }
            Self::Compression => Complex::new(-0.058, 0.052) * (value / top).norm_sqr(),
            Self::Step if 2 * row >= count => Complex::new(0.05, 0.15),
            Self::Switching if value.norm() < 0.05 * top => Complex::new(0.06, 0.1),
            Self::Rounding if value.norm() > 0.0 => {
                let off =
                    |value: f64, step: f64| (value / step / share).round() * step - value / share;
                Complex::new(off(value.norm().ln(), 0.1 / 8.686), off(value.arg(), TAU / 360.0))
            }
            _ => Complex::ZERO,
        };
        values
            .iter_mut()
            .enumerate()
            .for_each(|(row, value)| *value *= (share * logarithm(row, *value)).exp());
        match self {
            Self::Mast => {
                let (centre, radius) = range.antenna.enclosing_sphere();
                let piece = |step: i32| {
                    let at = centre + Vec3::new(-radius - 0.9, 0.1 * f64::from(step), 0.0);
                    Dipole::electric(at, Vec3::Y).scaled((0.2 * PI * f64::from(step)).cos())
                };
                let stray = read(&Sources::new(METRE, (-10..=10).map(piece))?, points)?;
                let level = share * 0.05 * norm(&values) / norm(&stray);
                values.iter_mut().zip(stray).for_each(|(value, stray)| *value += level * stray);
            }
            Self::Roll => {
                let (sin, cos) = (2.0 * share).to_radians().sin_cos();
                for pair in values.chunks_mut(2) {
                    (pair[0], pair[1]) =
                        (cos * pair[0] + sin * pair[1], cos * pair[1] - sin * pair[0]);
                }
            }
            Self::Scale => {
                let scale = 1.0 + 0.004 * share;
                let stretched = |[a, b, c]: [f64; 3]| match range.geometry {
                    Geometry::Plane => [scale * a, scale * b, c],
                    Geometry::Cylinder => [a, b, scale * c],
                    Geometry::Sphere | Geometry::Scattered => [scale * a, b, c],
                };
                values = read(&range.antenna, &moved(points, stretched)?)?;
            }
            Self::Slip => values[count / 4 * 2..][..(60.0 * share) as usize].rotate_left(2),
            _ => {}
        }
        Ok(values)
    }
}
