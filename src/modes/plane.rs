//! Plane waves that travel or decay towards +z, (2-51) to (2-53).

use std::f64::consts::{FRAC_PI_2, TAU};

use rayon::prelude::*;

use super::limits::nodes;
use super::{Modes, check_scan, check_sources};
use crate::error::{ensure, input};
use crate::geometry::{CVec3, Vec3};
use crate::numeric::radial::modal_order;
use crate::numeric::{J, ZERO};
use crate::operator::Operator;
use crate::radiation::{Frequency, IMPEDANCE, Kind, Sample, Sources};
use crate::scan::{Component, Scan};
use crate::{Complex, Error, Result};

/// One direction of travel, complex for a wave that decays.
#[derive(Clone, Copy, Debug)]
struct Node {
    direction: CVec3,
    /// θ̂ and φ̂.
    axes: [CVec3; 2],
    /// Its share of the integral that turns a far-field function into a field.
    weight: Complex,
}

/// Plane waves at the nodes of a polar quadrature over the spectrum, so that nothing is periodic.
///
/// Each direction has two amplitudes: Eθ and Eφ where the z axis meets the reference plane, in V/m.
#[derive(Clone, Debug)]
pub struct PlaneModes {
    frequency: Frequency,
    z: f64,
    nodes: Vec<Node>,
}

impl PlaneModes {
    /// Waves that hold from the plane at `z` upward, up to `reach` from the sources. Decaying waves
    /// are kept while more than `error` of them crosses `gap`, the distance from the sources to
    /// that plane, as in (2-82); an infinite gap keeps none.
    ///
    /// # Errors
    ///
    /// `Error::Input` if `z` is not finite, the frequency, gap or reach is not positive, or the
    /// error is not between 0 and 1. `Error::TooLarge` if the waves would be too many.
    pub fn new(frequency: Frequency, z: f64, gap: f64, error: f64, reach: f64) -> Result<Self> {
        ensure!(
            z.is_finite() && gap > 0.0 && reach > 0.0 && error > 0.0 && error < 1.0,
            "the gap and reach of plane modes must be positive, and the error between 0 and 1"
        );
        let (k, fastest) = (frequency.validated()?.wavenumber(), -error.ln() / gap);
        // Each ring as cos θ, sin θ, and its part of dkx dky / kz.
        let travelling = nodes(FRAC_PI_2, FRAC_PI_2 * k * reach)?.into_iter().map(|(theta, w)| {
            (Complex::from(theta.cos()), theta.sin(), Complex::from(k * theta.sin() * w))
        });
        let rates = if fastest > 0.0 { nodes(fastest, fastest * reach)? } else { Vec::new() };
        let rings: Vec<_> = travelling
            .chain(rates.into_iter().map(|(rate, w)| (-J * rate / k, (rate / k).hypot(1.0), J * w)))
            .collect();
        let around = |sin: f64| modal_order((k * reach * sin).max(1.0), 13.0);
        if rings.iter().map(|ring| around(ring.1)).sum::<usize>() > 5_000_000 {
            return Err(Error::TooLarge(
                "these plane modes need over five million directions".into(),
            ));
        }
        let ring = |&(cos, sin, weight): &(Complex, f64, Complex)| {
            (0..around(sin)).map(move |i| {
                let [outward, _, turned] =
                    Vec3::spherical_frame(FRAC_PI_2, TAU * i as f64 / around(sin) as f64);
                let direction = outward.phasor(sin) + Vec3::Z.phasor(cos);
                Node {
                    direction,
                    axes: [outward.phasor(cos) - Vec3::Z.phasor(sin), turned.phasor(1.0)],
                    weight: -J * weight / around(sin) as f64,
                }
            })
        };
        Ok(Self { frequency, z, nodes: rings.iter().flat_map(ring).collect() })
    }

    /// A wave's factor from where the z axis meets the reference plane to a point.
    fn shift(&self, node: &Node, point: Vec3) -> Complex {
        (-J * self.frequency.wavenumber() * node.direction.dot(point - Vec3::Z * self.z)).exp()
    }

    /// What a sample reads of a direction's two waves.
    fn read(&self, node: &Node, sample: &Sample) -> [Complex; 2] {
        let (shift, [a, b]) =
            (self.shift(node, sample.place.vector()), node.axes.map(|axis| axis.dot(sample.axis)));
        if sample.kind == Kind::Electric {
            [a * shift, b * shift]
        } else {
            [b * shift / IMPEDANCE, -a * shift / IMPEDANCE]
        }
    }
}

impl Modes for PlaneModes {
    fn frequency(&self) -> Frequency {
        self.frequency
    }

    fn count(&self) -> usize {
        2 * self.nodes.len()
    }

    fn operator(&self, samples: &[Sample]) -> Result<Box<dyn Operator>> {
        ensure!(
            samples.iter().all(|sample| !sample.place.is_far()),
            "plane modes need points, not far-field directions"
        );
        Ok(Box::new(Transform { modes: self.clone(), samples: samples.to_vec() }))
    }

    /// Weyl's integral: the amplitudes are the far-field formula, continued to complex directions.
    fn of_sources(&self, sources: &Sources) -> Result<Vec<Complex>> {
        check_sources(self, sources)?;
        ensure!(
            sources.dipoles().iter().all(|dipole| dipole.position.z < self.z),
            "the sources must lie below the reference plane"
        );
        let scale = -J * self.frequency.wavenumber() / (2.0 * TAU);
        let of_node = |node: &Node| {
            let radiated = sources.moments().map(|(at, j, m)| {
                (j * IMPEDANCE - node.direction.cross(m))
                    * self.shift(node, Vec3::Z * (2.0 * self.z) - at)
            });
            let sum = radiated.fold(CVec3::ZERO, |sum, part| sum + part);
            node.axes.map(|axis| sum.dot(axis) * scale * node.weight)
        };
        Ok(self.nodes.par_iter().flat_map_iter(of_node).collect())
    }

    /// (2-53). It needs Ex, Ey or both on a regular planar grid.
    fn analyse(&self, scan: &Scan) -> Result<Vec<Complex>> {
        check_scan(self, scan)?;
        let needs = || input!("plane modes need Ex or Ey on a regular planar grid");
        let lattice = scan.points().lattice(self.frequency.grid_slack()).ok_or_else(needs)?;
        let mut grids = Vec::new();
        for (component, axis) in [(Component::EX, Vec3::X), (Component::EY, Vec3::Y)] {
            grids.extend(scan.on_lattice(component, &lattice).map(|grid| (grid, axis)));
        }
        ensure!(!grids.is_empty(), "{}", needs());
        let (k, [x, y]) = (self.frequency.wavenumber(), [lattice.x, lattice.y]);
        let of_node = |node: &Node| {
            let (kx, ky, back) = (
                k * node.direction.x.re,
                k * node.direction.y.re,
                self.shift(node, Vec3::Z * lattice.z).inv(),
            );
            // What the grid aliases, or the way here has all but erased, is left out.
            if (kx * x.step).abs().max((ky * y.step).abs()) > TAU / 2.0
                || back.norm() > 1e2
                || back.is_nan()
            {
                return [ZERO; 2];
            }
            let across: Vec<Complex> =
                (0..x.count).map(|i| Complex::cis(-kx * x.value(i as isize))).collect();
            let transform = |grid: &[Complex]| {
                (0..)
                    .zip(grid.chunks(x.count))
                    .map(|(j, row)| {
                        crate::numeric::dot(&across, row) * Complex::cis(ky * y.value(j))
                    })
                    .sum::<Complex>()
            };
            let spectrum = grids
                .iter()
                .fold(CVec3::ZERO, |sum, (grid, axis)| sum + axis.phasor(transform(grid)));
            let (scale, around) =
                (J * k * x.step * y.step / TAU * back * node.weight, node.axes[1]);
            [
                spectrum.dot(around.cross(Vec3::Z)) * scale,
                spectrum.dot(around) * node.direction.z * scale,
            ]
        };
        Ok(self.nodes.par_iter().flat_map_iter(of_node).collect())
    }
}

struct Transform {
    modes: PlaneModes,
    samples: Vec<Sample>,
}

impl Operator for Transform {
    fn rows(&self) -> usize {
        self.samples.len()
    }

    fn columns(&self) -> usize {
        self.modes.count()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        assert_eq!(x.len(), self.columns(), "the vector does not fit the operator");
        let term = |sample: &Sample, node: &Node, pair: &[Complex]| {
            self.modes.read(node, sample).iter().zip(pair).map(|(a, b)| a * b).sum::<Complex>()
        };
        self.samples
            .par_iter()
            .map(|sample| {
                self.modes
                    .nodes
                    .iter()
                    .zip(x.chunks(2))
                    .map(|(node, pair)| term(sample, node, pair))
                    .sum()
            })
            .collect()
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        assert_eq!(y.len(), self.rows(), "the vector does not fit the operator");
        let gather = |node: &Node| {
            let terms = self.samples.iter().zip(y).map(|(sample, value)| {
                self.modes.read(node, sample).map(|entry| entry.conj() * value)
            });
            terms.fold([ZERO; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]])
        };
        self.modes.nodes.par_iter().flat_map_iter(gather).collect()
    }

    fn name(&self) -> String {
        "plane-modes".into()
    }
}
