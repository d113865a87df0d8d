//! Currents that are no part of the antenna's model, such as those on a mast.

use crate::Complex;
use crate::geometry::Vec3;
use crate::numeric::random::{self, Rng};
use crate::radiation::{Dipole, IMPEDANCE, Sample};

/// Random dipoles within a `reach` in metres of some currents, and no nearer to the samples than those
/// are by much.
pub(crate) fn stray_dipoles(
    (dipoles, factors): (&[Dipole], &[Complex]),
    samples: &[Sample],
    [least, most]: [f64; 2],
    count: usize,
    rng: &mut Rng,
) -> Vec<Dipole> {
    let mut total = 0.0;
    let sums = Vec::from_iter(factors.iter().map(|factor| {
        total += factor.norm();
        total
    }));
    let samples = samples.iter().step_by((samples.len() / 2000) | 1);
    let near = Vec::from_iter(samples.filter(|s| !s.place.is_far()).map(|s| s.place.vector()));
    let clearance =
        |site: Vec3| near.iter().map(|&at| (at - site).dot(at - site)).fold(f64::MAX, f64::min);
    let dipole = |number: usize| {
        let drawn = random::uniform(rng) * total;
        let from = dipoles[sums.partition_point(|&sum| sum < drawn).min(sums.len() - 1)].position;
        let reach = least * (most / least).powf(random::uniform(rng));
        let (step, least) = (Vec3::random(rng).unit() * reach, clearance(from) / 4.0);
        let mut sites = (0..10).map(|halvings| from + step * 0.5f64.powi(halvings));
        let site = sites.find(|&site| clearance(site) > least).unwrap_or(from);
        match (number % 2, Vec3::random(rng).unit()) {
            (0, moment) => Dipole::electric(site, moment),
            (_, moment) => Dipole::magnetic(site, moment * IMPEDANCE),
        }
    };
    (0..count).map(dipole).collect()
}
