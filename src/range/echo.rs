//! Waves that arrive from outside the source.

use std::f64::consts::PI;

use super::cause::Cause;
use super::run::Run;
use super::term::{Part, Quantity, Term};
use crate::geometry::{CVec3, Surface, Vec3};
use crate::numeric::{ZERO, add_scaled, fit_constant, index_of_largest, norm, scaled};
use crate::radiation::{Dipole, Kind, Sample, Sources};
use crate::{Complex, Result};

const MOST_SITES: usize = 6;
/// A site must explain this share of the misfit that is left, beyond what it would of noise.
const LEAST_SHARE: f64 = 0.08;
/// The most readings that a search looks at.
const LOOKED_AT: usize = 600;

/// Three dipoles at each of a few sites. A coefficient is about their RMS field over the peak.
pub(crate) struct Echoes {
    fields: Vec<Vec<Complex>>,
}

/// A wave, by the direction and the inverse distance of its source from a point of the scan.
#[derive(Clone, Copy)]
struct Wave {
    from: Vec3,
    curvature: f64,
}

impl Echoes {
    /// The sources with their image in the wall `normal` · r = `distance`, which reflects this ratio.
    pub(super) fn impose(
        sources: &Sources,
        normal: Vec3,
        distance: f64,
        ratio: f64,
    ) -> Result<Sources> {
        let image = |dipole: &Dipole| {
            let position =
                dipole.position + normal * (2.0 * (distance - normal.dot(dipole.position)));
            let mirrored = dipole.moment - normal.phasor(2.0 * dipole.moment.dot(normal));
            Dipole::new(
                position,
                dipole.kind,
                mirrored * if dipole.kind == Kind::Electric { -ratio } else { ratio },
            )
        };
        Ok(Sources::new(sources.frequency(), sources.dipoles().iter().map(image))?
            .with_ground(sources.ground()))
    }

    /// The sites that explain a misfit, found one at a time among those that `is_outside` allows.
    pub fn find(
        run: &Run<'_>,
        misfit: &[Complex],
        is_outside: &dyn Fn(Vec3) -> bool,
    ) -> Option<Self> {
        // A plane cannot tell a source from its mirror image.
        let mirrored = |site: Vec3| {
            run.points.plane_z().map_or(site, |z| Vec3 { z: 2.0 * z - site.z, ..site })
        };
        let is_outside = |site: Vec3| is_outside(site) && is_outside(mirrored(site));
        let (mut left, mut fields) = (misfit.to_vec(), Vec::new());
        for _ in (0..MOST_SITES).filter(|_| !run.points.is_far_field()) {
            let Some(site) = strongest_site(run, &left).filter(|&site| is_outside(site)) else {
                break;
            };
            let own = [Vec3::X, Vec3::Y, Vec3::Z].map(|axis| {
                let dipole = Dipole::electric(site, axis);
                run.samples
                    .iter()
                    .map(|sample| sample.read(run.frequency, &dipole))
                    .collect::<Vec<_>>()
            });
            let before = norm(&left).powi(2);
            for field in own.iter().cycle().take(9) {
                let share = fit_constant(field, &left);
                add_scaled(&mut left, -share, field);
            }
            let explained = 1.0 - norm(&left).powi(2) / before;
            if explained.is_nan() || explained < LEAST_SHARE + 30.0 / left.len() as f64 {
                break;
            }
            let rms = crate::numeric::largest(own.iter().map(|field| norm(field)))
                / (left.len() as f64).sqrt();
            fields.extend(own.map(|field| scaled(&field, run.peak / rms)));
        }
        (!fields.is_empty()).then_some(Self { fields })
    }
}

/// The source of the wave at the strongest part of a misfit. Its direction comes from the readings
/// nearby, and is refined with its distance as more and more of them are taken in.
fn strongest_site(run: &Run<'_>, misfit: &[Complex]) -> Option<Vec3> {
    let (wavelength, wavenumber) = (run.frequency.wavelength(), run.frequency.wavenumber());
    let centre = run.samples[16 * index_of_largest(misfit.chunks(16).map(norm))].place.vector();
    let mut by_distance: Vec<(f64, usize)> =
        run.samples.iter().map(|s| (s.place.vector() - centre).norm()).zip(0..).collect();
    by_distance.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (flattest, roundest) = (1e-4 / wavelength, 0.5 / wavelength);
    let (mut best, mut count) = (None, 60.min(misfit.len()));
    loop {
        // The golden ratio picks readings without falling in step with the rows of a grid.
        let picked = |i: usize| {
            if count > LOOKED_AT {
                ((i as f64 * 0.618_033_988_75).fract() * count as f64) as usize
            } else {
                i
            }
        };
        let readings: Vec<(&Sample, Complex)> = (0..count.min(LOOKED_AT))
            .map(|i| by_distance[picked(i)].1)
            .map(|row| (&run.samples[row], misfit[row]))
            .collect();
        let power = |wave: &Wave| {
            let site = centre + wave.from * wave.curvature.recip();
            let focused = |sum: CVec3, (sample, value): &(&Sample, Complex)| {
                sum + sample.axis.phasor(
                    value * Complex::cis(wavenumber * (sample.place.vector() - site).norm()),
                )
            };
            readings.iter().fold(CVec3::ZERO, focused).norm_sqr()
        };
        let strongest = |waves: &[Wave]| waves[index_of_largest(waves.iter().map(power))];
        let mut wave = match best {
            Some(wave) => wave,
            None => {
                let all_round = Surface::sphere(1.0).patches((4.0 * PI / 300.0).sqrt()).ok()?;
                strongest(
                    &all_round
                        .iter()
                        .map(|patch| Wave { from: patch.position, curvature: flattest })
                        .collect::<Vec<_>>(),
                )
            }
        };
        let radius = by_distance[count - 1].0.max(wavelength / 2.0);
        for share in [0.25, 0.25, 0.12, 0.12, 0.06, 0.03] {
            let (turn, bend) =
                (share * wavelength / radius, 2.0 * share * wavelength / (radius * radius));
            let mut near = vec![wave];
            for sign in [1.0, -1.0] {
                near.extend(wave.from.tangents().map(|aside| Wave {
                    from: (wave.from + aside * (sign * turn)).unit(),
                    ..wave
                }));
                near.push(Wave {
                    curvature: (wave.curvature + sign * bend).clamp(flattest, roundest),
                    ..wave
                });
            }
            wave = strongest(&near);
        }
        if count == misfit.len() {
            return Some(centre + wave.from * wave.curvature.recip());
        }
        (best, count) = (Some(wave), (3 * count).min(misfit.len()));
    }
}

impl Term for Echoes {
    fn cause(&self) -> Cause {
        Cause::Echo
    }

    fn parts(&self, _: &Run<'_>) -> Vec<Part> {
        vec![Part::complex(self.fields.len(), 0..self.fields.len(), 0.1)]
    }

    fn quantities(&self, run: &Run<'_>, coefficients: &[Complex]) -> Vec<Quantity> {
        let mut field = vec![ZERO; run.samples.len()];
        self.distort(run, coefficients, &mut field);
        let rms = norm(&field) / (field.len() as f64).sqrt();
        vec![Quantity::level(
            "outside_waves",
            rms / run.peak,
            "waves arrived from outside the source at {} RMS against the peak",
        )]
    }

    fn distort(&self, _: &Run<'_>, coefficients: &[Complex], values: &mut [Complex]) {
        self.fields
            .iter()
            .zip(coefficients)
            .for_each(|(field, &coefficient)| add_scaled(values, coefficient, field));
    }
}
