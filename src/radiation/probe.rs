//! The antenna that takes the samples.

use std::f64::consts::PI;

use super::{Dipole, Frequency, IMPEDANCE, Kind, Place, Sample};
use crate::error::ensure;
use crate::geometry::Vec3;
use crate::numeric::quadrature::gauss_legendre;
use crate::{Complex, Result};

/// A waveguide's aperture field spills onto its broad walls by this share of its width.
const SPILL: f64 = 0.134;
/// Its electric current over its magnetic one, times η: on the aperture, and a + b β/k on the narrow walls.
const ADMITTANCE: f64 = 0.237;
const FRINGE: [Complex; 2] = [Complex::new(0.827, 0.173), Complex::new(-0.899, 0.0)];

/// A measuring probe, described by the dipoles that it would radiate from.
///
/// In its own frame it stands at the origin, is polarised along x and points along +z. By
/// reciprocity it reads Σ **J**·**E** − **M**·**H** over its dipoles. It takes the samples of the
/// near **E** field; those of **H** and of the far field are always ideal.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Probe {
    /// Empty for the ideal probe.
    dipoles: Vec<Dipole>,
}

impl Probe {
    /// A probe that reads one component at one point.
    pub fn ideal() -> Self {
        Self::default()
    }

    /// A probe made of dipoles, scaled to read 1 in a plane wave of 1 V/m that meets it head on.
    ///
    /// # Errors
    ///
    /// `Error::Input` if they radiate no x-polarised field along +z.
    pub fn from_dipoles(frequency: Frequency, dipoles: &[Dipole]) -> Result<Self> {
        let on_axis = |dipole: &Dipole| dipole.far_field(frequency, Vec3::Z).electric.x;
        let response: Complex = dipoles.iter().map(on_axis).sum();
        let unit = on_axis(&Dipole::electric(Vec3::ZERO, Vec3::X));
        ensure!(
            response.norm()
                > 1e-6 * unit.norm() * dipoles.iter().map(Dipole::strength).sum::<f64>(),
            "the probe has a null along its axis; it must point along +z and be polarised along x"
        );
        Ok(Self { dipoles: dipoles.iter().map(|dipole| dipole.scaled(unit / response)).collect() })
    }

    /// An open-ended rectangular waveguide of this inner size, with walls about a twentieth of its width
    /// thick. To 60° from its axis, its level is within 0.7 dB of a full-wave pattern across its band.
    ///
    /// As in A. D. Yaghjian, IEEE Trans. Antennas Propag. 32(4), 1984, it is the TE₁₀ field on the aperture
    /// with a fringe current along each narrow wall. Their weights were fitted to patterns from openEMS.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless the width is between half a wavelength and three, and the height is
    /// positive and no greater.
    pub fn waveguide(frequency: Frequency, width: f64, height: f64) -> Result<Self> {
        let (wavelength, k) = (frequency.validated()?.wavelength(), frequency.wavenumber());
        ensure!(
            height > 0.0 && height <= width,
            "a waveguide's height must be positive, and no more than its width"
        );
        ensure!(
            width > wavelength / 2.0,
            "a waveguide {:.2} mm wide is below its cut-off at {frequency}",
            1e3 * width
        );
        ensure!(
            width < 3.0 * wavelength,
            "a waveguide {width} m wide is far past its single mode at {frequency}; check its units"
        );
        // The mode's wavenumber over that of free space.
        let beta = (1.0 - (wavelength / (2.0 * width)).powi(2)).sqrt();
        let (height, fringe) = (height + SPILL * width, FRINGE[0] + FRINGE[1] * beta);
        let nodes = |phase: f64| gauss_legendre((0.6 * phase).ceil() as usize + 2);
        let mut dipoles = Vec::new();
        for (x, along) in nodes(k * height / 2.0) {
            let at = |y: f64| Vec3::new(x * height, y * width, 0.0) * 0.5;
            for (y, across) in nodes((k * width + PI) / 2.0) {
                // Across the width, these add up to one.
                let field = PI / 4.0 * (y * PI / 2.0).cos() * across * along;
                dipoles.extend([
                    Dipole::electric(at(y), Vec3::X * (field * ADMITTANCE / IMPEDANCE)),
                    Dipole::magnetic(at(y), Vec3::Y * field),
                ]);
            }
            let edge = |y: f64| Dipole::electric(at(y), Vec3::X * (along / 2.0 / IMPEDANCE));
            dipoles.extend([-1.0, 1.0].map(|y| edge(y).scaled(fringe)));
        }
        Self::from_dipoles(frequency, &dipoles)
    }

    /// Whether it reads one component at one point.
    pub fn is_ideal(&self) -> bool {
        self.dipoles.is_empty()
    }

    /// What it reads of a dipole's field, by the plain formula.
    pub fn read(&self, frequency: Frequency, sample: &Sample, dipole: &Dipole) -> Complex {
        if !self.takes(sample) {
            return sample.read(frequency, dipole);
        }
        let reaction = |own: Dipole| {
            let read = dipole.field(frequency, own.position).of(own.kind).dot(own.moment);
            if own.kind == Kind::Electric { read } else { -read }
        };
        self.placed(sample).map(reaction).sum()
    }

    /// Whether a sample is read through the probe's dipoles.
    pub(crate) fn takes(&self, sample: &Sample) -> bool {
        !self.is_ideal() && sample.kind == Kind::Electric && matches!(sample.place, Place::Near(_))
    }

    pub(crate) fn dipole_count(&self) -> usize {
        self.dipoles.len().max(1)
    }

    /// The dipoles whose reaction with the field is a sample's reading.
    pub(crate) fn placed(&self, sample: &Sample) -> impl Iterator<Item = Dipole> {
        let (origin, x) = (sample.place.vector(), sample.axis);
        let takes = self.takes(sample);
        let ideal = (!takes).then(|| match sample.kind {
            Kind::Electric => Dipole::electric(origin, x),
            Kind::Magnetic => Dipole::magnetic(origin, -x),
        });
        let z = (sample.facing - x * sample.facing.dot(x)).unit();
        let y = z.cross(x);
        let turned = self.dipoles.iter().filter(move |_| takes).map(move |own| {
            let (p, m) = (own.position, own.moment);
            Dipole::new(
                origin + x * p.x + y * p.y + z * p.z,
                own.kind,
                x.phasor(m.x) + y.phasor(m.y) + z.phasor(m.z),
            )
        });
        ideal.into_iter().chain(turned)
    }
}
