//! A flat ground of metal or soil, and the image that stands for it.

use super::{Dipole, Frequency, IMPEDANCE, Kind, Place, Region};
use crate::error::ensure;
use crate::geometry::{Surface, Turn, Vec3};
use crate::{Complex, Result};

/// A point may be this many wavelengths under the ground and still count as on it, as rounding leaves it.
const ON_THE_GROUND: f64 = 1e-3;
/// A direction may point down by this many radians: cos 90° does not round to zero.
const HORIZON: f64 = 1e-12;

/// The endless, flat ground under an antenna. It is the plane z = 0 until [moved](Self::at).
///
/// Metal is exact, by images. Over soil, the image's field at each sample is weighted by Fresnel's factors
/// for the ray from the middle of the image. That is exact in the far field. Nearer, the field of
/// [`Sources`](super::Sources) also has the next term in 1/kR, which an [operator](crate::operator) leaves out.
///
/// ```
/// use huygens::{Dipole, Frequency, Ground, Sources, Vec3};
/// let short = Sources::new(Frequency::from_hz(1e9), [Dipole::electric(Vec3::ZERO, Vec3::Z)])?;
/// let monopole = short.over(Ground::metal())?;
/// assert!((monopole.pattern()?.directivity_dbi() - 4.771).abs() < 1e-3);
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ground {
    up: Vec3,
    level: f64,
    /// The relative permittivity and the conductivity. Metal has none.
    soil: Option<[f64; 2]>,
}

impl Ground {
    /// A perfect conductor.
    pub fn metal() -> Self {
        Self { up: Vec3::Z, level: 0.0, soil: None }
    }

    /// Soil of this relative permittivity, and this conductivity in S/m.
    pub fn soil(permittivity: f64, conductivity: f64) -> Self {
        Self { soil: Some([permittivity, conductivity]), ..Self::metal() }
    }

    /// The same ground at `level` metres along the axis that is `up`: x, y or z.
    #[must_use]
    pub fn at(self, up: Vec3, level: f64) -> Self {
        Self { up, level, ..self }
    }

    /// The axis that is up.
    pub fn up(&self) -> Vec3 {
        self.up
    }

    /// Where it lies along that axis, in metres.
    pub fn level(&self) -> f64 {
        self.level
    }

    /// The relative permittivity of soil; `None` for metal.
    pub fn permittivity(&self) -> Option<f64> {
        self.soil.map(|soil| soil[0])
    }

    /// The conductivity of soil in S/m; `None` for metal.
    pub fn conductivity(&self) -> Option<f64> {
        self.soil.map(|soil| soil[1])
    }

    /// Checks that it is physical.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless up is x, y or z, the level is finite, and soil has a permittivity of 1 or more
    /// and no negative conductivity.
    pub fn validate(&self) -> Result<()> {
        ensure!(Vec3::AXES.contains(&self.up), "the axis that is up must be x, y or z");
        ensure!(self.level.abs() < 1e12, "the level of the ground must be a finite length");
        let Some([permittivity, conductivity]) = self.soil else { return Ok(()) };
        ensure!(
            (1.0..=1e12).contains(&permittivity),
            "the soil's permittivity is relative, and must be finite and 1 or more: about 3 for dry sand, 13 for a field and 80 for water"
        );
        ensure!(
            (0.0..=1e12).contains(&conductivity),
            "the soil's conductivity, in S/m, must be finite and not negative: about 0.005 for a field and 5 for the sea"
        );
        Ok(())
    }

    /// The name of the axis that is up.
    pub(crate) fn axis_name(&self) -> &'static str {
        ["x", "y", "z"][Vec3::AXES.iter().position(|axis| *axis == self.up).unwrap_or(2)]
    }

    pub(crate) fn is_soil(&self) -> bool {
        self.soil.is_some()
    }

    pub(crate) fn height_of(&self, point: Vec3) -> f64 {
        point.dot(self.up) - self.level
    }

    /// The half-space over it.
    pub(crate) fn sky(&self) -> Region {
        Region::beyond(self.up, self.level)
    }

    /// Whether a place is over it or on it.
    pub(crate) fn admits(&self, place: Place, frequency: Frequency) -> bool {
        match place {
            Place::Near(point) => self.height_of(point) >= -ON_THE_GROUND * frequency.wavelength(),
            Place::Far(direction) => direction.dot(self.up) >= -HORIZON,
        }
    }

    /// The share of a direction that counts in an integral over the sky. The horizon has a half.
    pub(crate) fn share_of(&self, direction: Vec3) -> f64 {
        let rise = direction.dot(self.up);
        if rise.abs() <= HORIZON { 0.5 } else { f64::from(rise > 0.0) }
    }

    /// Refuses the places under it. `owner` is the subject of the sentence.
    pub(crate) fn check_places(
        &self,
        owner: &str,
        mut places: impl Iterator<Item = Place>,
        frequency: Frequency,
    ) -> Result<()> {
        let Some(place) = places.find(|&place| !self.admits(place, frequency)) else {
            return Ok(());
        };
        let (axis, level, Vec3 { x, y, z }) = (self.axis_name(), self.level, place.vector());
        let (theta, phi) = place.vector().angles();
        let which = match place {
            Place::Near(_) => format!("at ({x:.4}, {y:.4}, {z:.4}) m"),
            Place::Far(_) => {
                format!("towards θ = {:.1}°, φ = {:.1}°", theta.to_degrees(), phi.to_degrees())
            }
        };
        Err(crate::Error::Input(format!(
            "{owner} {which} is under the ground at {axis} = {level} m; check the level of --ground, and which axis is up"
        )))
    }

    /// Refuses a surface that reaches under it.
    pub(crate) fn check_surface(
        &self,
        name: &str,
        surface: &Surface,
        frequency: Frequency,
    ) -> Result<()> {
        let lowest = surface.centre() - self.up * surface.half_size().dot(self.up);
        let (axis, depth) = (self.axis_name(), -self.height_of(lowest));
        ensure!(
            self.admits(Place::Near(lowest), frequency),
            "{name} reaches {depth:.4} m under the ground at {axis} = {} m; make it smaller or raise it with {axis}=, so that it stands on the ground or over it",
            self.level
        );
        Ok(())
    }

    /// Refuses sources that hold only between a plane and the ground, where there is no far field.
    pub(crate) fn check_region(&self, region: &Region) -> Result<()> {
        ensure!(
            region.normal() != Some(-self.up),
            "currents on a plane stand for one side of it, and that side faces the ground; use a closed --source such as a box"
        );
        Ok(())
    }

    pub(crate) fn turned(self, turn: Turn) -> Self {
        Self { up: turn.of(self.up), ..self }
    }

    /// The mirror image of a direction.
    pub(crate) fn flipped(&self, direction: Vec3) -> Vec3 {
        direction - self.up * (2.0 * direction.dot(self.up))
    }

    /// The mirror image of a point.
    pub(crate) fn mirrored(&self, point: Vec3) -> Vec3 {
        point - self.up * (2.0 * self.height_of(point))
    }

    /// The image in metal: **J** with its horizontal part negated, and **M** with its vertical part.
    pub(crate) fn image(&self, dipole: &Dipole) -> Dipole {
        let flipped = dipole.moment - self.up.phasor(2.0 * dipole.moment.dot(self.up));
        let moment = if dipole.kind == Kind::Electric { -flipped } else { flipped };
        Dipole { position: self.mirrored(dipole.position), moment, ..*dipole }
    }

    /// The box around a surface and its image, which radiate as one antenna.
    pub(crate) fn with_image(&self, surface: &Surface) -> Surface {
        let height = self.up * self.height_of(surface.centre());
        let size = (surface.half_size() + height) * 2.0;
        let [x, y, z] = size.to_array().map(|side| side.max(1e-6 * size.norm()));
        Surface::cuboid(x, y, z).at(surface.centre() - height)
    }

    /// Fresnel's factors over those of metal, for **E** in the plane of incidence and across it. The ray
    /// rises at this cosine c from the vertical. With n² = ε − jση/k and w = √(n² − 1 + c²), they are
    /// (n²c − w)/(n²c + w) and (w − c)/(w + c).
    pub(crate) fn reflection(&self, frequency: Frequency, cosine: f64) -> [Complex; 2] {
        let Some([permittivity, conductivity]) = self.soil else { return [Complex::ONE; 2] };
        let square = Complex::new(permittivity, -conductivity * IMPEDANCE / frequency.wavenumber());
        let cosine = cosine.abs().max(HORIZON);
        let root = (square - 1.0 + cosine * cosine).sqrt();
        [(square * cosine - root) / (square * cosine + root), (root - cosine) / (root + cosine)]
    }
}

#[test]
fn soil_reflects_as_fresnel_says() {
    let (frequency, glass) = (Frequency::from_wavelength(1.0), Ground::soil(4.0, 0.0));
    let close = |a: Complex, b: f64| (a - b).norm() < 1e-10;
    // Head on it is (n − 1)/(n + 1), and Brewster's angle has a tangent of n.
    assert!(glass.reflection(frequency, 1.0).iter().all(|&own| close(own, 1.0 / 3.0)));
    assert!(close(glass.reflection(frequency, 2f64.atan().cos())[0], 0.0));
    let [along, across] = glass.reflection(frequency, 0.0);
    assert!(close(along, -1.0) && close(across, 1.0));
    assert!(Ground::soil(1.0, 0.0).reflection(frequency, 0.0).iter().all(|&own| close(own, 0.0)));
}
