//! The variance of each reading, and the one update that learns any variance from a residual.

use super::objective::Point;
use super::observations::{Observations, ScanRows};
use crate::Complex;
use crate::numeric::random::{self, Rng};
use crate::numeric::{largest, quantile};

/// The most readings of a scan that are looked at. Two variances are then known to about one per cent.
const ENOUGH: usize = 10_000;
/// A square counts for at most this many variances, which Gaussian noise passes once in 160,000.
const CAP: f64 = 12.0;
/// The error behind the correlated residual of a scan without phase, over that residual, in power.
const BLAMED: f64 = 100.0;
const UPDATES: usize = 40;

/// A sum of squares, with what each of some components would add to it at unit variance.
#[derive(Clone)]
pub(super) struct Moment<const N: usize> {
    pub observed: f64,
    pub expected: [f64; N],
    /// Its complex degrees of freedom.
    pub freedom: f64,
}

impl<const N: usize> Moment<N> {
    fn mean(&self, variances: &[f64; N]) -> f64 {
        self.expected.iter().zip(variances).map(|(unit, variance)| unit * variance).sum()
    }

    /// That of a gamma distribution, less its value at the top.
    pub fn log_likelihood(&self, variances: &[f64; N]) -> f64 {
        let ratio = (self.observed / self.mean(variances)).max(f64::MIN_POSITIVE);
        self.freedom * (1.0 + ratio.ln() - ratio)
    }
}

/// The variance components that best explain some moments, by the multiplicative update whose fixed
/// point is their maximum likelihood. No moment weighs more than one whose mean is `least`.
pub(super) fn variance_components<const N: usize>(moments: &[Moment<N>], least: f64) -> [f64; N] {
    let mut variances: [f64; N] = std::array::from_fn(|part| {
        let shown = moments.iter().filter(|moment| moment.expected[part] > 0.0);
        quantile(shown.map(|moment| moment.observed / moment.expected[part]), 0.5).unwrap_or(0.0)
    });
    for _ in 0..UPDATES {
        let mut sums = [[0.0; 2]; N];
        for (moment, mean) in moments.iter().map(|moment| (moment, moment.mean(&variances))) {
            if mean > 0.0 {
                let weight = moment.freedom / mean.max(least);
                let ratio = (moment.observed / mean).min(CAP);
                for (sums, unit) in sums.iter_mut().zip(moment.expected) {
                    *sums = [sums[0] + weight * unit * ratio, sums[1] + weight * unit];
                }
            }
        }
        for (variance, [found, expected]) in variances.iter_mut().zip(sums) {
            *variance *= if expected > 0.0 { found / expected } else { 0.0 };
        }
    }
    variances
}

/// Independent noise in each reading: a white part, and one that grows with the signal's power. On a cut
/// that one also grows with the signal's slope, where an error of the angle shows.
#[derive(Clone, Default)]
pub(super) struct NoiseModel {
    /// The power of the signal at each reading, with its neighbours', so that a null is not silent.
    levels: Vec<f64>,
    /// The two parts of each reading's variance.
    pub parts: Vec<[f64; 2]>,
}

/// What noise is learnt from.
pub(super) struct Evidence<'a> {
    pub observations: &'a Observations<'a>,
    pub point: &'a Point,
    pub outliers: &'a [bool],
    /// As [`ForwardModel::weight_range`](super::ForwardModel::weight_range).
    pub weight_range: f64,
}

/// A draw of the noise, and what a fit leaves of it.
pub(super) struct Probe {
    pub error: Vec<Complex>,
    pub residual: Vec<Complex>,
}

impl NoiseModel {
    /// The noise behind a residual. The `probes` show its degrees of freedom. Without them, it is
    /// taken to hold all that the readings show of the noise.
    pub fn learn(evidence: &Evidence<'_>, residual: &[Complex], probes: &[Probe]) -> Self {
        let Evidence { observations, point, outliers, weight_range } = *evidence;
        let mut noise = Self::default();
        for scan in &observations.scans {
            let rows = || scan.rows.clone();
            // A spike raises the fitted field around it, but not the readings there.
            let power = |row: usize| {
                point.signal[row].norm_sqr().min((point.signal[row] + residual[row]).norm_sqr())
            };
            let powers = Vec::from_iter(rows().map(power));
            let beside = scan.track.beside(&powers);
            noise.levels.extend(powers.iter().zip(beside).map(|(own, near)| (own + near) / 2.0));

            let slopes = observations.are_cuts.then(|| {
                scan.track.steepness(&Vec::from_iter(rows().map(|row| point.signal[row].norm())))
            });
            let shapes = |row: usize| {
                let slope = slopes.as_ref().map_or(0.0, |slopes| slopes[row - scan.rows.start]);
                [observations.precisions[row].recip(), noise.levels[row], slope]
            };
            let retained = noise.retained(scan, probes, outliers);
            // An odd stride meets both components of a scan.
            let counted = rows().step_by((rows().len() / ENOUGH) | 1);
            let counted = counted.filter(|&row| !outliers[row] && !observations.bounds[row]);
            let moment = |row: usize| Moment {
                observed: observations.precisions[row] * residual[row].norm_sqr(),
                expected: [0, 1, 2].map(|part| {
                    observations.precisions[row]
                        * shapes(row)[part]
                        * retained[row - scan.rows.start]
                }),
                freedom: 1.0,
            };
            let moments = Vec::from_iter(counted.map(moment));
            let strong = mean_by(moments.iter().map(|own| (own.observed, own.expected[1])));
            let [white, proportional, angular] =
                variance_components(&moments, strong / weight_range);
            // The readings are of about unit size, so less than this is rounding.
            let white = white.max(1e-30 * observations.precisions[scan.rows.start]);
            let parts = rows()
                .map(shapes)
                .map(|own| [white * own[0], proportional * own[1] + angular * own[2]]);
            noise.parts.extend(Vec::from_iter(parts));
        }
        noise
    }

    /// The share of the noise that stays in each reading's residual: one less its leverage. It is pooled
    /// over the readings within 6 dB of one level, as a fit takes up most where the field is strong.
    fn retained(&self, scan: &ScanRows<'_>, probes: &[Probe], outliers: &[bool]) -> Vec<f64> {
        const BINS: usize = 8;
        /// A residual that keeps less tells of the model's error, and no longer of the noise.
        const LEAST: f64 = 0.05;
        let peak = largest(self.levels[scan.rows.clone()].iter().copied());
        let bin =
            move |row: usize| (((peak / self.levels[row]).log2() / 2.0) as usize).min(BINS - 1);
        let mut sums = [[0.0; 2]; BINS];
        for Probe { error, residual } in probes {
            for row in scan.rows.clone().filter(|&row| !outliers[row]) {
                let [stayed, put] = &mut sums[bin(row)];
                *stayed += (error[row].conj() * residual[row]).re;
                *put += error[row].norm_sqr() * scan.shown(row);
            }
        }
        let shares = sums
            .map(|[stayed, put]| if put > 0.0 { (stayed / put).clamp(LEAST, 1.0) } else { 1.0 });
        scan.rows.clone().map(|row| scan.shown(row) * shares[bin(row)]).collect()
    }

    pub fn variances(&self) -> Vec<f64> {
        self.parts.iter().map(|parts| parts.iter().sum()).collect()
    }

    /// A draw of the noise, or of one part of it.
    pub fn draw(&self, part: Option<usize>, rng: &mut Rng) -> Vec<Complex> {
        let variance = |parts: &[f64; 2]| part.map_or(parts[0] + parts[1], |part| parts[part]);
        let white = random::gaussian(rng, self.parts.len());
        white.iter().zip(&self.parts).map(|(white, parts)| white * variance(parts).sqrt()).collect()
    }

    /// The weights of the objective: the inverse variances, within their range.
    pub fn weights(&self, evidence: &Evidence<'_>) -> Vec<f64> {
        let Evidence { observations, point, outliers, weight_range } = *evidence;
        let (precisions, mut variances) = (observations.precisions, self.variances());
        let sum = |scan: &ScanRows<'_>, values: &[f64]| {
            scan.rows.clone().map(|row| precisions[row] * values[row]).sum::<f64>()
        };
        // The correlated part of a scan's residual, over the residual and over the signal.
        let correlated = Vec::from_iter(observations.scans.iter().map(|scan| {
            let (rows, by_chance) = (|| scan.rows.clone(), 2.0 / (scan.rows.len() as f64).sqrt());
            let share = scan.track.smoothness(&point.residual[rows()], &point.signal[rows()]);
            let (share, signal) = ((share - by_chance).max(0.0), sum(scan, &self.levels));
            (share, share * sum(scan, &variances) / signal.max(f64::MIN_POSITIVE))
        }));
        // No scan can be blamed for that, or the one that was fitted best would gain all the weight. So they
        // share it, and it counts twice. Only one without phase, beside some with it, is blamed.
        let is_peer = |scan: &ScanRows<'_>| scan.groups.is_none() || observations.is_phaseless();
        let scans = || observations.scans.iter().zip(&correlated);
        let shared = mean_by(scans().map(|(scan, own)| (own.1, f64::from(is_peer(scan)))));
        for (scan, &(share, own)) in scans().filter(|_| correlated.len() > 1) {
            let (kept, added) = match is_peer(scan) {
                true => (1.0 - share, 2.0 * shared),
                false => (1.0, shared + BLAMED * own),
            };
            for row in scan.rows.clone() {
                variances[row] = kept * variances[row] + added * self.levels[row];
            }
        }
        let of_scan = |scan: &ScanRows<'_>| {
            let own = |row: usize| precisions[row] * variances[row];
            let strong = mean_by(scan.rows.clone().map(|row| (own(row), self.levels[row])));
            let least = strong / weight_range;
            let weight = |row: usize| {
                let scale = f64::from(!outliers[row]) * observations.evenness[row];
                scale * precisions[row] / own(row).max(least)
            };
            Vec::from_iter(scan.rows.clone().map(weight))
        };
        observations.scans.iter().flat_map(of_scan).collect()
    }
}

/// The mean of some values, each with its weight.
fn mean_by(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (sum, total) = pairs.fold((0.0, 0.0), |sums, (v, w)| (sums.0 + v * w, sums.1 + w));
    sum / f64::max(total, f64::MIN_POSITIVE)
}

#[test]
fn both_parts_are_found_among_outliers() {
    let noise = random::gaussian(&mut random::stream(0, 0), 8000);
    let moment = |(row, noise): (usize, &Complex)| {
        let (level, wild) =
            (10f64.powf(row as f64 / 2000.0), if row % 400 == 0 { 1e9 } else { 1.0 });
        let observed = wild * noise.norm_sqr() * (2.0 + 0.02 * level);
        Moment { observed, expected: [1.0, level], freedom: 1.0 }
    };
    let moments = Vec::from_iter(noise.iter().enumerate().map(moment));
    let [white, proportional] = variance_components(&moments, 0.0);
    // Each rests on some 3,000 readings, so on 2 % of scatter, and the capped outliers add 3 %.
    assert!((white / 2.0 - 1.0).abs() < 0.1 && (proportional / 0.02 - 1.0).abs() < 0.1);
}
