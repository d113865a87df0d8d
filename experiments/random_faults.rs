//! Faults of random sizes on the random ranges.

use chacha20::ChaCha8Rng;
use huygens::geometry::Coordinates;
use huygens::range::{Cause, Fault, Tolerances};
use huygens::{Probe, Reconstruction};
use rand::{RngExt, SeedableRng};

use crate::common::*;
use crate::random_range::{Geometry, METRE, Range};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trouble {
    Leakage,
    Ramp,
    Cycles,
    Backlash,
    Channels,
    Alignment,
    Pose,
    StandingWave,
    Wall,
    Bending,
    Together,
}

impl Trouble {
    pub const ALL: [(Self, &str); 11] = [
        (Self::Leakage, "Leakage"),
        (Self::Ramp, "Steady drift"),
        (Self::Cycles, "Cyclic drift"),
        (Self::Backlash, "Backlash"),
        (Self::Channels, "Imbalance and crosstalk"),
        (Self::Alignment, "Axes of a sphere"),
        (Self::Pose, "Pose of a second plane"),
        (Self::StandingWave, "Standing wave"),
        (Self::Wall, "A wall"),
        (Self::Bending, "Bending, stated"),
        (Self::Together, "Together"),
    ];

    /// Those that a geometry can have and show.
    pub fn on(geometry: Geometry) -> &'static [Self] {
        use Trouble::*;
        match geometry {
            Geometry::Plane => &[
                Leakage,
                Ramp,
                Cycles,
                Backlash,
                Pose,
                StandingWave,
                Wall,
                Bending,
                Pose,
                Together,
            ],
            Geometry::Cylinder => &[Leakage, Ramp, Cycles, Backlash, Wall, Bending, Together],
            Geometry::Sphere => {
                &[Leakage, Ramp, Cycles, Backlash, Channels, Alignment, Bending, Together]
            }
            Geometry::Scattered => &[Leakage, Ramp, Cycles, Channels, Wall, Together],
        }
    }

    /// The terms that would rightly be reported.
    pub fn causes(self) -> &'static [Cause] {
        match self {
            Self::Leakage => &[Cause::Leakage],
            Self::Ramp | Self::Cycles => &[Cause::Drift],
            Self::Backlash => &[Cause::Backlash],
            Self::Channels => &[Cause::Channels],
            Self::Alignment | Self::Pose => &[Cause::Pose],
            Self::StandingWave | Self::Wall => &[Cause::Echo],
            Self::Bending => &[],
            Self::Together => {
                &[Cause::Leakage, Cause::Drift, Cause::Backlash, Cause::Channels, Cause::Pose]
            }
        }
    }

    fn faults(self, range: &Range, rng: &mut ChaCha8Rng) -> Vec<Fault> {
        let mut either = |low: f64, high: f64| {
            rng.random_range(low..high) * if rng.random_bool(0.5) { 1.0 } else { -1.0 }
        };
        match self {
            Self::Leakage => vec![Fault::Leakage(-either(25.0, 50.0).abs())],
            Self::Ramp => vec![Fault::Ramp([either(0.0, 0.5), either(10.0, 40.0)])],
            Self::Cycles => vec![Fault::Cycles {
                swing: [either(0.0, 0.2), either(3.0, 12.0)],
                count: either(1.0, 3.5),
            }],
            Self::Backlash if range.geometry == Geometry::Plane => {
                vec![Fault::Backlash(either(0.02, 0.15))]
            }
            Self::Backlash => vec![Fault::AngularBacklash(either(0.3, 2.0))],
            Self::Channels => vec![
                Fault::Crosstalk(-either(22.0, 40.0).abs()),
                Fault::Imbalance([either(0.1, 1.0), either(1.0, 8.0)]),
            ],
            Self::Alignment => {
                vec![Fault::ThetaZero(either(0.2, 1.5)), Fault::AxesGap(either(0.01, 0.08))]
            }
            Self::Pose => vec![
                Fault::Tilt([(); 2].map(|()| either(0.0, 0.5))),
                Fault::Shift(Vec3::from([(); 3].map(|()| either(0.0, 0.25)))),
            ],
            Self::StandingWave => vec![Fault::StandingWave(-either(15.0, 30.0).abs())],
            Self::Wall => {
                let reach =
                    range.points.positions().iter().map(|point| point.x.abs()).fold(0.0, f64::max);
                vec![Fault::Wall {
                    at: Vec3::X * (reach * either(1.3, 2.5)),
                    level_db: -either(6.0, 20.0).abs(),
                }]
            }
            Self::Bending => Vec::new(),
            Self::Together => {
                let order =
                    [Self::Backlash, Self::Alignment, Self::Channels, Self::Ramp, Self::Leakage];
                let possible =
                    order.into_iter().filter(|trouble| Self::on(range.geometry).contains(trouble));
                possible.flat_map(|trouble| trouble.faults(range, rng)).collect()
            }
        }
    }

    /// The reconstruction of a range that has this trouble, and of the same scans without it.
    pub fn jobs(self, range: &Range) -> Result<[Reconstruction; 2]> {
        let rng = &mut ChaCha8Rng::seed_from_u64(range.seed ^ 0xFA17);
        let mut surfaces = vec![if range.geometry == Geometry::Scattered {
            range.points.clone()
        } else {
            serpentine(&range.points)?
        }];
        if range.geometry == Geometry::Plane
            && matches!(self, Self::Pose | Self::StandingWave | Self::Together)
        {
            let further = rng.random_range(0.7..2.0);
            surfaces.push(moved(&surfaces[0], |[x, y, z]| [x, y, z + further])?);
        }
        let bending = rng.random_range(0.003..0.02);
        let (mut faulty, mut clean, mut stated) = (Vec::new(), Vec::new(), Tolerances::new());
        for (number, points) in (0..).zip(&surfaces) {
            let faults = match (self, number) {
                (Self::Pose, 0) => Vec::new(),
                (Self::Together, 1) => {
                    [Self::Pose.faults(range, rng), self.faults(range, rng)].concat()
                }
                _ => self.faults(range, rng),
            };
            for fault in &faults {
                if let Fault::Crosstalk(level_db) = *fault {
                    stated = stated.crosstalk(level_db);
                }
            }
            let measure = |errors: Noise, points: &Points| {
                errors.measure(&range.antenna, points, &Probe::ideal(), 2 * range.seed + number)
            };
            let real =
                if self == Self::Bending { bent(points, bending, rng)? } else { points.clone() };
            let scan = measure(faults.into_iter().fold(range.errors(), Noise::fault), &real)?;
            faulty.push(Scan::new(METRE, points.clone(), scan.filled_values())?);
            clean.push(measure(range.errors(), points)?);
        }
        let stated = if self == Self::Bending { stated.smooth_position(bending) } else { stated };
        Ok([range.job(faulty).tolerances(stated), range.job(clean)])
    }
}

pub fn moved(points: &Points, to: impl Fn([f64; 3]) -> [f64; 3]) -> Result<Points> {
    Points::new(
        points.coordinates(),
        points.rows().iter().map(|&row| to(row)).collect(),
        points.components(),
    )
}

/// The points with every second line reversed.
pub fn serpentine(points: &Points) -> Result<Points> {
    let mut rows = points.rows().to_vec();
    let slow: Vec<usize> = (0..3).filter(|&axis| rows[0][axis] == rows[1][axis]).collect();
    rows.chunk_by_mut(|a, b| slow.iter().all(|&axis| a[axis] == b[axis]))
        .skip(1)
        .step_by(2)
        .for_each(<[_]>::reverse);
    Points::new(points.coordinates(), rows, points.components())
}

/// The points on a surface that is bent by a random cubic, unlike the waves that the bars draw.
pub fn bent(points: &Points, rms: f64, rng: &mut ChaCha8Rng) -> Result<Points> {
    let reach = points.positions().iter().map(|point| point.norm()).fold(0.0, f64::max);
    let factors = [(); 9].map(|()| Vec3::from([(); 3].map(|()| rng.random_range(-1.0..1.0))));
    let height = |row: [f64; 3]| {
        let place = points.coordinates().position(row) * reach.recip();
        let along = |index: usize| factors[index].dot(place);
        0.5 * along(0)
            + along(1) * along(2)
            + along(3) * along(4) * along(5)
            + along(6) * along(7) * along(8)
    };
    let mean = |power: i32| {
        points.rows().iter().map(|&row| height(row).powi(power)).sum::<f64>()
            / points.rows().len() as f64
    };
    let (middle, scale) = (mean(1), rms / (mean(2) - mean(1).powi(2)).sqrt());
    let normal = if points.coordinates() == Coordinates::Cartesian { 2 } else { 0 };
    moved(points, |mut row| {
        row[normal] += scale * (height(row) - middle);
        row
    })
}
