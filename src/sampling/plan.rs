//! Planning a scan.

use super::{Survey, ValidAngle, excess_bandwidth, significant_order, spacing};
use crate::Result;
use crate::error::{ensure, input};
use crate::geometry::{Coordinates, Shape, Surface, Vec3};
use crate::radiation::{Frequency, Ground, Place};
use crate::scan::{Component, Points, Scan};

/// The points at which to measure an antenna, with both tangential components.
///
/// ```
/// use huygens::{Frequency, Surface, sampling::ScanPlan};
/// let (antenna, range) = (Surface::sphere(0.3), Surface::sphere(2.0));
/// let plan = ScanPlan::new(Frequency::from_hz(3e9), &antenna, &range, 0.01, 1.0)?;
/// assert_eq!(plan.points.rows().len(), plan.counts[0] * plan.counts[1]);
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScanPlan {
    /// The points: Cartesian on a plane, and spherical or cylindrical on those.
    pub points: Points,
    /// The steps in x and y, θ and φ, or φ and z; in metres and degrees.
    pub steps: [f64; 2],
    /// The number of points along each. Over a ground, those under it are counted here, and left out of the points.
    pub counts: [usize; 2],
    /// The directions in which the scan will determine the far field.
    pub valid_angle: ValidAngle,
}

impl ScanPlan {
    /// The steps that intensities need against those of the field: |E|² has twice its bandwidth.
    pub const PHASELESS: f64 = 0.5;

    /// Without phase, the far surface should be this many times as far from the antenna's centre as the near
    /// one. On the benchmark's maps, the error rises quickly below that.
    pub const PHASELESS_SEPARATION: f64 = 2.0;

    /// At those steps and that separation, noise this far under the accuracy, in dB, lets most antennas of
    /// the benchmark reach it from magnitudes.
    pub const PHASELESS_MARGIN_DB: f64 = 10.0;

    /// A grid on `scan`, a plane, sphere or cylinder, that samples the field of an antenna within
    /// `antenna` to a relative `accuracy`. The steps are then multiplied by `step_factor`.
    ///
    /// # Errors
    ///
    /// `Error::Input` if a value is out of range, or the scan is not a plane, or a sphere or
    /// cylinder about the origin, that clears the antenna. `Error::TooLarge` if it needs too many
    /// points.
    pub fn new(
        frequency: Frequency,
        antenna: &Surface,
        scan: &Surface,
        accuracy: f64,
        step_factor: f64,
    ) -> Result<Self> {
        Self::over(None, frequency, antenna, scan, accuracy, step_factor)
    }

    /// The same over a ground, if there is one. The steps are those of the antenna together with its image,
    /// and only the points over the ground are kept.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new). `Error::Input` if the ground is not physical, or the antenna reaches under it,
    /// or no point lies over it.
    pub fn over(
        ground: impl Into<Option<Ground>>,
        frequency: Frequency,
        antenna: &Surface,
        scan: &Surface,
        accuracy: f64,
        step_factor: f64,
    ) -> Result<Self> {
        let ground = ground.into();
        let whole = Self::whole(frequency, (antenna, ground), scan, accuracy, step_factor)?;
        let Some(ground) = ground else { return Ok(whole) };
        let rows = whole.points.rows().iter().zip(whole.points.positions());
        let rows = Vec::from_iter(
            rows.filter(|own| ground.admits(Place::Near(own.1), frequency)).map(|own| *own.0),
        );
        ensure!(!rows.is_empty(), "the scan surface lies under the ground");
        let points = Points::new(whole.points.coordinates(), rows, whole.points.components())?;
        let even =
            Scan::new(frequency, points.clone(), vec![crate::Complex::ONE; points.sample_count()])?;
        let valid = Survey::over(ground, &[even], antenna).and_then(|survey| survey.valid_angle);
        Ok(Self { points, valid_angle: valid.unwrap_or(ValidAngle::between(0.0, 0.0)), ..whole })
    }

    /// The grid on all of the scan surface.
    fn whole(
        frequency: Frequency,
        (antenna, ground): (&Surface, Option<Ground>),
        scan: &Surface,
        accuracy: f64,
        step_factor: f64,
    ) -> Result<Self> {
        frequency.validated()?;
        antenna.validate()?;
        scan.validate()?;
        ensure!(
            accuracy > 0.0 && accuracy < 1.0 && step_factor > 0.0,
            "the accuracy must lie between 0 and 1, and the step factor be positive"
        );
        if let Some(ground) = &ground {
            ground.validate()?;
            ground.check_surface("the source surface", antenna, frequency)?;
        }
        let (centre, half) = (antenna.centre(), antenna.half_size());
        let image = ground.map_or(centre, |ground| ground.mirrored(centre));
        let clear = |gap: f64| {
            if gap > 0.0 { Ok(gap) } else { Err(input!("the scan surface must clear the antenna")) }
        };
        // Theorem 1 with (2-84) along a straight line; the significant waves round a circle.
        let along = |length: f64, gap: f64| {
            let steps = (length
                / (step_factor * spacing(frequency, excess_bandwidth(frequency, gap, accuracy))))
            .ceil();
            (length / steps, (steps as usize).saturating_add(1))
        };
        // An image is no nearer to a sample than the antenna is, but its waves may be of any order that the
        // scan surface holds.
        let half_turn = |inner: f64, of_image: f64, outer: f64| {
            let (gap, reach) = (clear(outer - inner)?, of_image.min(outer).max(inner));
            let order = significant_order(frequency, reach, reach + gap, accuracy)?;
            Ok::<_, crate::Error>(((order + 1) as f64 / step_factor).ceil() as usize)
        };
        ensure!(
            scan.is_flat() || scan.centre() == Vec3::ZERO,
            "a spherical or cylindrical scan is centred on the origin; move the antenna instead"
        );
        match scan.shape {
            Shape::Plane { width, height } => {
                let offset = scan.centre() - centre;
                let gap = clear(offset.z.abs() - half.z)?;
                let ((dx, nx), (dy, ny)) = (along(width, gap), along(height, gap));
                crate::scan::check_count(nx as f64 * ny as f64)?;
                let corner = scan.centre() - scan.half_size();
                let rows = (0..ny).flat_map(|j| {
                    (0..nx).map(move |i| {
                        (corner + Vec3::new(i as f64 * dx, j as f64 * dy, 0.0)).to_array()
                    })
                });
                let room = scan.half_size() - half - offset.map(f64::abs);
                let valid_angle =
                    ValidAngle::of_plane(room.x.min(room.y), offset.z + half.z.copysign(offset.z));
                Ok(Self {
                    points: Points::new(
                        Coordinates::Cartesian,
                        rows.collect(),
                        &[Component::EX, Component::EY],
                    )?,
                    steps: [dx, dy],
                    counts: [nx, ny],
                    valid_angle,
                })
            }
            Shape::Sphere { radius } => {
                let [inner, of_image] = [centre, image].map(|at| at.norm() + antenna.radius());
                // An even number puts a ring on the horizon.
                let steps = half_turn(inner, of_image, radius)?;
                let steps = if ground.is_some() { steps.saturating_add(steps % 2) } else { steps };
                let step = 180.0 / steps as f64;
                Ok(Self {
                    points: Points::sphere(radius, step)?,
                    steps: [step; 2],
                    counts: [steps + 1, 2 * steps],
                    valid_angle: ValidAngle::between(0.0, 180.0),
                })
            }
            Shape::Cylinder { radius, height } => {
                let [across, of_image] = [centre, image]
                    .map(|at| at.x.hypot(at.y) + half.x.hypot(half.y).min(antenna.radius()));
                let inner = across.max(1e-3 * frequency.wavelength());
                let around = half_turn(inner, of_image, radius)?.saturating_mul(2);
                let (step, rings) = along(height, radius - across);
                let polar = |room: f64| (radius + across).atan2(room.max(0.0)).to_degrees();
                let valid_angle = ValidAngle::between(
                    polar(height / 2.0 - half.z - centre.z),
                    180.0 - polar(height / 2.0 - half.z + centre.z),
                );
                Ok(Self {
                    points: Points::cylinder(radius, [around, rings], step)?,
                    steps: [360.0 / around as f64, step],
                    counts: [around, rings],
                    valid_angle,
                })
            }
            _ => Err(input!("a scan surface is a plane, a sphere or a cylinder")),
        }
    }
}
