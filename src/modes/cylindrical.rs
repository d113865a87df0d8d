//! Cylindrical waves about the z axis, (2-57).

use std::f64::consts::{PI, TAU};

use rayon::prelude::*;

use super::limits::{check_order, nodes};
use super::{Modes, SphericalModes, check_frequency, check_scan, check_sources};
use crate::error::{ensure, input};
use crate::geometry::{Axis, CVec3, Coordinates, Vec3};
use crate::numeric::fft::{self, Forward};
use crate::numeric::radial::{Outgoing, bessel, hankel};
use crate::numeric::{J, ZERO};
use crate::operator::Operator;
use crate::operator::waves::rings::{self, Ring, Series};
use crate::radiation::{Frequency, IMPEDANCE, Kind, Sample, Sources};
use crate::scan::{Component, Scan};
use crate::{Complex, Result};

/// One wavenumber h along the axis.
#[derive(Clone)]
struct Node {
    axial: f64,
    /// κ = √(k² − h²), or −j times its size for a wave that decays outward.
    radial: Complex,
    /// Its share of the integral over h.
    weight: f64,
    /// Hₘ on the reference cylinder.
    reference: Vec<Outgoing>,
}

/// Waves Hₘ⁽²⁾(κρ) e^{jmφ} e^{−jhz}, at the nodes of a quadrature over h so that nothing is periodic.
///
/// For each h and each m from −order upward there are two amplitudes: Ez and ηHz on the reference
/// cylinder, in V/m.
#[derive(Clone)]
pub struct CylindricalModes {
    frequency: Frequency,
    order: usize,
    radius: f64,
    nodes: Vec<Node>,
}

impl std::fmt::Debug for CylindricalModes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "CylindricalModes(order {}, radius {} m, {})",
            self.order, self.radius, self.frequency
        )
    }
}

impl CylindricalModes {
    /// Waves up to `order` that hold from the cylinder of `radius` outward, up to `reach` from the
    /// sources. Decaying waves are kept while more than 1e-9 of them crosses `gap`, the distance
    /// from the sources to that cylinder; an infinite gap keeps none.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the order, the frequency or a length is not positive. `Error::TooLarge` if
    /// the order or the reach is too large, or the gap too small. `Error::Solve` if a Hankel
    /// function cannot be computed.
    pub fn new(
        frequency: Frequency,
        order: usize,
        radius: f64,
        gap: f64,
        reach: f64,
    ) -> Result<Self> {
        check_order(order)?;
        ensure!(
            radius > 0.0 && gap > 0.0 && reach > 0.0,
            "the radius, gap and reach of cylindrical modes must be positive"
        );
        let k = frequency.validated()?.wavenumber();
        let travelling = nodes(PI, PI * k * reach)?.into_iter().map(|(angle, w)| {
            (k * angle.cos(), Complex::from(k * angle.sin()), w * k * angle.sin())
        });
        let last = (21.0 / (k * gap)).asinh();
        let steps =
            if last > 0.0 { nodes(last, last * k * last.sinh() * reach)? } else { Vec::new() };
        let decaying = steps.into_iter().flat_map(|(t, w)| {
            [1.0, -1.0].map(|side| (side * k * t.cosh(), -J * k * t.sinh(), w * k * t.sinh()))
        });
        let node = |(axial, radial, weight): (f64, Complex, f64)| {
            Ok(Node { axial, radial, weight, reference: hankel(order, radial * radius)? })
        };
        Ok(Self {
            frequency,
            order,
            radius,
            nodes: travelling.chain(decaying).map(node).collect::<Result<_>>()?,
        })
    }

    /// The amplitudes of the same field in spherical waves. `reach` must have covered their order.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the amplitudes are of another number, or the two sets are at different
    /// frequencies.
    pub fn to_spherical(
        &self,
        amplitudes: &[Complex],
        spherical: &SphericalModes,
    ) -> Result<Vec<Complex>> {
        ensure!(amplitudes.len() == self.count(), "{} modes need as many amplitudes", self.count());
        check_frequency(spherical, self.frequency)?;
        let (k, around) =
            (self.frequency.wavenumber(), fft::fast_length(self.order + spherical.order() + 1));
        let (mut samples, mut weighted) = (Vec::new(), Vec::new());
        for (node, amplitudes) in self
            .nodes
            .iter()
            .zip(amplitudes.chunks(2 * self.width()))
            .filter(|(node, _)| node.radial.im == 0.0)
        {
            // By stationary phase, the far field is the spectrum at h = k cos θ. The weight of the
            // node, which is in the amplitudes, is k times that of the solid angle.
            let (theta, mut series) = ((node.axial / k).acos(), vec![ZERO; 2 * around]);
            for (m, pair) in self.orders().zip(amplitudes.chunks(2)) {
                let scale = 2.0
                    * J.powi(m.abs() as i32 + 1)
                    * (-node.reference[m.unsigned_abs()].log).exp()
                    * TAU
                    / (around as f64 * node.radial);
                series[fft::wrapped_bin(m, around)] -= pair[0] * scale;
                series[around + fft::wrapped_bin(m, around)] += pair[1] * scale;
            }
            fft::plan(around, fft::Inverse).process(&mut series);
            for site in 0..around {
                let [direction, along_theta, along_phi] =
                    Vec3::spherical_frame(theta, TAU * site as f64 / around as f64);
                samples.extend([
                    Sample::far(direction, along_theta),
                    Sample::far(direction, along_phi),
                ]);
                weighted.extend([series[site], series[around + site]]);
            }
        }
        Ok(spherical.of_far_field(&samples, &weighted))
    }

    fn width(&self) -> usize {
        2 * self.order + 1
    }

    fn orders(&self) -> std::ops::RangeInclusive<isize> {
        -(self.order as isize)..=self.order as isize
    }

    /// The `[ρ, φ, z]` components of a wave's own field and of the other one, for a unit amplitude:
    /// **E** of Ez, or η**H** of ηHz; then **E** of ηHz, which is minus η**H** of Ez.
    fn shapes(&self, node: &Node, m: isize, rho: f64, here: &[Outgoing]) -> [[Complex; 3]; 2] {
        let (k, h, order) = (self.frequency.wavenumber(), node.axial, m.unsigned_abs());
        let size = (here[order].log - node.reference[order].log).exp();
        let (outward, around) = (
            size * here[order].slope / node.radial,
            size * J * m as f64 / (rho * node.radial * node.radial),
        );
        [[-J * h * outward, -J * h * around, size], [-J * k * around, J * k * outward, ZERO]]
    }
}

impl Modes for CylindricalModes {
    fn frequency(&self) -> Frequency {
        self.frequency
    }

    fn count(&self) -> usize {
        2 * self.width() * self.nodes.len()
    }

    fn operator(&self, samples: &[Sample]) -> Result<Box<dyn Operator>> {
        let off_axis = |sample: &Sample| {
            !sample.place.is_far() && sample.place.vector().cross(Vec3::Z).norm().is_normal()
        };
        ensure!(
            samples.iter().all(off_axis),
            "cylindrical waves need points off their axis; for the far field, turn them into spherical waves"
        );
        let locate = |sample: &Sample| {
            let Vec3 { x, y, z } = sample.place.vector();
            let [outward, _, around] = Vec3::spherical_frame(PI / 2.0, y.atan2(x));
            ([x.hypot(y), z], y.atan2(x), [Vec3 { z: 0.0, ..outward }, around, Vec3::Z])
        };
        let rings = rings::group(samples, rings::ROUNDING, locate);
        let mut radii: Vec<(f64, Vec<[[Complex; 3]; 2]>)> = Vec::new();
        for rho in rings.iter().map(|ring| ring.place[0]) {
            if radii.iter().all(|known| (known.0 - rho).abs() > 1e-12 * rho) {
                crate::numeric::dense::check_size(3 * self.count(), radii.len() + 1)?;
                let of_node = |node: &Node| {
                    hankel(self.order, node.radial * rho).map(|here| {
                        self.orders().map(|m| self.shapes(node, m, rho, &here)).collect::<Vec<_>>()
                    })
                };
                radii.push((
                    rho,
                    self.nodes.iter().map(of_node).collect::<Result<Vec<_>>>()?.concat(),
                ));
            }
        }
        Ok(Box::new(Transform { modes: self.clone(), rings, radii, rows: samples.len() }))
    }

    fn of_sources(&self, sources: &Sources) -> Result<Vec<Complex>> {
        check_sources(self, sources)?;
        ensure!(
            sources.dipoles().iter().all(|d| d.position.x.hypot(d.position.y) < self.radius),
            "the sources must lie inside the reference cylinder"
        );
        let k = self.frequency.wavenumber();
        let of_node = |node: &Node| {
            let (cos, sin, mut sums) =
                (node.axial / k, node.radial / k, vec![ZERO; 2 * self.width()]);
            for (at, j, m) in sources.moments() {
                let (values, phi) = (
                    bessel(0.0, self.order + 2, node.radial * at.x.hypot(at.y))?,
                    at.y.atan2(at.x),
                );
                let sign = |m: isize| if m < 0 && m % 2 != 0 { -1.0 } else { 1.0 };
                let wave = |m: isize| {
                    values[m.unsigned_abs()]
                        * sign(m)
                        * Complex::cis(node.axial * at.z - m as f64 * phi)
                };
                for (order, pair) in self.orders().zip(sums.chunks_mut(2)) {
                    // The coefficient of e^{jmφ} in the z part of the far-field formula.
                    let turned = |a: Complex, b: Complex| {
                        0.5 * J * ((a + J * b) * wave(order + 1) - (a - J * b) * wave(order - 1))
                    };
                    let part = |own: CVec3, other: CVec3| {
                        own.z * sin * sin * wave(order)
                            - cos * sin * turned(own.x, own.y)
                            - sin * turned(other.y, -other.x)
                    };
                    pair[0] += part(j * IMPEDANCE, m) * sign(order);
                    pair[1] += part(m, j * -IMPEDANCE) * sign(order);
                }
            }
            let referred = |(index, sum): (usize, Complex)| {
                if sum == ZERO {
                    ZERO
                } else {
                    (sum.ln() + node.reference[(index / 2).abs_diff(self.order)].log).exp()
                }
            };
            Ok(sums
                .into_iter()
                .enumerate()
                .map(referred)
                .map(|value| value * (-k * node.weight / (8.0 * PI)))
                .collect::<Vec<_>>())
        };
        Ok(self.nodes.par_iter().map(of_node).collect::<Result<Vec<_>>>()?.concat())
    }

    /// (2-59), by FFT in φ. It needs Eφ and Ez on a regular grid that goes round a cylinder.
    fn analyse(&self, scan: &Scan) -> Result<Vec<Complex>> {
        check_scan(self, scan)?;
        let needs = || {
            input!(
                "cylindrical modes need Ephi and Ez on a regular grid in phi and z that goes round one cylinder"
            )
        };
        let (rows, tolerance) = (scan.points().rows(), self.frequency.grid_slack());
        let axis = |index: usize, tolerance| {
            Axis::detect(rows.iter().map(|row| row[index]), tolerance).ok_or_else(needs)
        };
        let (radius, phi, z) = (axis(0, tolerance)?, axis(1, 0.02)?, axis(2, tolerance)?);
        let around = if phi.count > 1 { (360.0 / phi.step).round() as usize } else { usize::MAX };
        let whole = scan.points().coordinates() == Coordinates::Cylindrical
            && radius.count == 1
            && z.count > 1
            && phi.count >= around;
        let (Some(along_phi), Some(along_z), true) =
            (scan.component(Component::EPHI), scan.component(Component::EZ), whole)
        else {
            return Err(needs());
        };
        let mut grid = vec![ZERO; 2 * z.count * around];
        for (index, row) in rows.iter().enumerate() {
            let cell = 2 * z.site(row[2]) as usize * around + phi.site(row[1]) as usize % around;
            (grid[cell], grid[cell + around]) = (along_phi[index], along_z[index]);
        }
        fft::transform_rows(&mut grid, around, Forward);

        let of_node = |node: &Node| {
            let here = hankel(self.order, node.radial * radius.start)?;
            let shifts: Vec<Complex> = (0..z.count)
                .map(|ring| Complex::cis(node.axial * z.value(ring as isize)))
                .collect();
            let solve = |m: isize| {
                let scale =
                    Complex::cis(-(m as f64) * phi.start.to_radians()) * node.weight * z.step
                        / (TAU * around as f64);
                let sum = |part: usize| {
                    shifts
                        .iter()
                        .enumerate()
                        .map(|(ring, shift)| {
                            grid[(2 * ring + part) * around + fft::wrapped_bin(m, around)] * shift
                        })
                        .sum::<Complex>()
                        * scale
                };
                let [own, other] = self.shapes(node, m, radius.start, &here);
                // What the grid aliases, or the way here has all but erased, is left out.
                if node.axial.abs() * z.step > PI
                    || 2 * m.unsigned_abs() >= around
                    || own[2].norm() < 1e-2
                {
                    return [ZERO; 2];
                }
                let electric = sum(1) / own[2];
                [electric, (sum(0) - electric * own[1]) / other[1]]
            };
            Ok(self.orders().flat_map(solve).collect::<Vec<_>>())
        };
        Ok(self.nodes.par_iter().map(of_node).collect::<Result<Vec<_>>>()?.concat())
    }
}

struct Transform {
    modes: CylindricalModes,
    rings: Vec<Ring>,
    /// For each radius, the [`shapes`](CylindricalModes::shapes) of every h and m.
    radii: Vec<(f64, Vec<[[Complex; 3]; 2]>)>,
    rows: usize,
}

impl Transform {
    /// Visits every amplitude with its m's place in the series and its field on a ring.
    fn each(&self, ring: &Ring, mut visit: impl FnMut(usize, usize, [Complex; 3])) {
        let nearest = crate::numeric::index_of_largest(
            self.radii.iter().map(|(rho, _)| -(rho - ring.place[0]).abs()),
        );
        let (width, swapped) = (self.modes.width(), ring.kind == Kind::Magnetic);
        for (number, (node, shapes)) in
            self.modes.nodes.iter().zip(self.radii[nearest].1.chunks(width)).enumerate()
        {
            let shift = Complex::cis(-node.axial * ring.place[1]);
            for (m, [own, other]) in shapes.iter().enumerate() {
                let first = 2 * (number * width + m);
                visit(first + usize::from(swapped), m, own.map(|c| c * shift));
                visit(
                    first + usize::from(!swapped),
                    m,
                    other.map(|c| if swapped { -c * shift } else { c * shift }),
                );
            }
        }
    }
}

impl Operator for Transform {
    fn rows(&self) -> usize {
        self.rows
    }

    fn columns(&self) -> usize {
        self.modes.count()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        let read = |ring: &Ring| {
            let mut series: Series = vec![[ZERO; 3]; self.modes.width()];
            self.each(ring, |index, m, field| {
                (0..3).for_each(|c| series[m][c] += x[index] * field[c])
            });
            ring.read(&series)
        };
        rings::collect(&self.rings, self.rings.par_iter().map(read).collect())
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        rings::accumulate(&self.rings, self.columns(), |ring, x| {
            let series = ring.spread(y, self.modes.order);
            self.each(ring, |index, m, field| {
                (0..3).for_each(|c| x[index] += field[c].conj() * series[m][c])
            });
        })
    }

    fn name(&self) -> String {
        "cylindrical-modes".into()
    }
}
