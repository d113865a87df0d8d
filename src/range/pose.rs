//! A scan that is not where its file says, against the first.

use super::cause::Cause;
use super::run::{Run, shift, turn};
use super::term::{Part, Quantity, Term};
use crate::Complex;
use crate::geometry::Vec3;
use crate::radiation::Sample;

/// How a scan may lie against the model of the antenna.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mounting {
    /// It fixes the frame.
    Fixed,
    /// It may lie aside. A tilt is a slope of an array's phases, which is for its feeds to show.
    Shifted,
    Free,
}

/// The offset along x, y and z, the further distance, and the turns about x and y.
pub(super) struct Pose {
    pivot: Vec3,
    mounting: Mounting,
}

impl Pose {
    pub fn of(run: &Run<'_>, mounting: Mounting) -> Option<Self> {
        let pivot = if run.is_plane { run.extent().0 } else { Vec3::ZERO };
        (mounting != Mounting::Fixed && !run.points.is_far_field())
            .then_some(Self { pivot, mounting })
    }
}

impl Term for Pose {
    fn cause(&self) -> Cause {
        Cause::Pose
    }

    fn is_risky(&self) -> bool {
        false
    }

    fn parts(&self, run: &Run<'_>) -> Vec<Part> {
        // A plane's offset along z is its distance.
        let (size, axes) = (run.frequency.wavelength() / 3.0, if run.is_plane { 2 } else { 3 });
        let tilts = (self.mounting == Mounting::Free).then(|| Part::real(6, [4, 5], 0.02));
        [Part::real(6, 0..axes, size), Part::real(6, [3], size)].into_iter().chain(tilts).collect()
    }

    fn quantities(&self, _: &Run<'_>, c: &[Complex]) -> Vec<Quantity> {
        let offset = |axis: usize| {
            let name = ["x", "y", "z"][axis];
            Quantity::length(
                &format!("offset_{name}"),
                c[axis].re,
                &format!("the scan lay {{}} off along {name}"),
            )
        };
        let tilt = |name: &str, c: Complex| {
            Quantity::angle(
                &format!("tilt_{name}"),
                c.re,
                &format!("the scan was tilted {{}} about {name}"),
            )
        };
        let way = if c[3].re > 0.0 { "further" } else { "nearer" };
        let distance = Quantity::length(
            "distance",
            c[3].re,
            &format!("the scan was {{abs}} {way} than stated"),
        );
        vec![offset(0), offset(1), offset(2), distance, tilt("x", c[4]), tilt("y", c[5])]
    }

    fn moves(&self) -> bool {
        true
    }

    fn displace(&self, _: &Run<'_>, c: &[Complex], samples: &mut [Sample]) {
        for sample in samples {
            let offset = Vec3::new(c[0].re, c[1].re, c[2].re) - sample.facing * c[3].re;
            turn(sample, self.pivot, Vec3::new(c[4].re, c[5].re, 0.0));
            shift(sample, offset);
        }
    }
}
