//! What the feeds of a unit say about an error of the coupling.
//!
//! Such an error moves current between the elements, and so passes for other feeds without any misfit.
//! But it moves the edges and the neighbours of a faulty feed off nominal, and a dead feed off zero.

use std::f64::consts::LN_2;
use std::sync::Arc;

use faer::Mat;

use super::array::{Array, Unit};
use super::estimate::Estimate;
use super::learning::Learnt;
use super::neighbours::{Link, links};
use super::relative::Relative;
use super::verdict::DEAD_DB;
use crate::estimation::evidence::{Likelihood, Posterior};
use crate::numeric::dense::{self, Matrix};
use crate::numeric::{J, ZERO, add_scaled, decibels, norm, quantile, random};
use crate::radiation::Frequency;
use crate::{Complex, Result};

/// The sizes that an error of the coupling is tried at, against a usual coupling: each half the last.
const SIZES: i32 = 8;
const DRAWS: usize = 16;
/// A learnt coupling is changed if that raises the logarithm of the evidence by this much, or moves the feeds
/// by this RMS. Less is not worth another fit.
const PRICE: (f64, f64) = (3.0, 0.025);
/// A feed this near to nominal, or a dead one to zero, may owe its offset to the coupling.
const NEAR: f64 = 0.5;
/// What a dead feed may still radiate, such as through an open switch.
const LEAK: f64 = 0.05;

/// How the feeds that were found would change with the factor of each link.
pub(super) struct Sensitivity<'a> {
    array: &'a Array,
    learnt: Option<&'a Learnt>,
    /// The elements' currents as they are, and with every feed at nominal.
    pub currents: [Vec<Complex>; 2],
    /// The power that each feed has at nominal.
    pub powers: Vec<f64>,
    /// For each link: the change of each feed, and its change were that feed sound.
    pub shifts: [Vec<Vec<Complex>>; 2],
    /// The first of those, were every feed that is near nominal exactly so. Only this is evidence of the
    /// coupling: the feeds' own scatter would pass for an error that shrinks it.
    traces: Vec<Vec<Complex>>,
    /// For each link, what it does to a unit at nominal, and a plausible error of its factor.
    taken: Vec<Vec<Complex>>,
    spreads: Vec<f64>,
}

impl<'a> Sensitivity<'a> {
    pub fn new(
        relatives: &[Relative],
        array: &'a Array,
        learnt: Option<&'a Learnt>,
        estimate: &Estimate,
        frequency: Frequency,
    ) -> Result<Self> {
        let (unit, nominal) = (estimate.unit, array.nominal());
        let feeds: Vec<Complex> = relatives.iter().map(|relative| relative.feed).collect();
        let scale = array
            .network_at(frequency)?
            .filter(|_| learnt.is_none())
            .map_or(Complex::ONE, |network| network[(0, 0)]);
        let currents = |feeds: &[Complex]| match estimate.response.currents.nrows() == nominal.len()
        {
            true => dense::apply(estimate.response.currents.as_ref(), feeds)
                .iter()
                .map(|current| current * scale)
                .collect(),
            false => Vec::from_iter(
                (0..nominal.len()).map(|n| nominal[n] * feeds[array.unit_of(unit, n)]),
            ),
        };
        let is_near = |feed: &Complex| (feed - 1.0).norm() < NEAR;
        let faults = Vec::from_iter(
            feeds.iter().map(|feed| if is_near(feed) { Complex::ONE } else { *feed }),
        );
        let of_faults: Vec<Complex> = currents(&faults);
        let currents: [Vec<Complex>; 2] =
            [currents(&feeds), currents(&vec![Complex::ONE; feeds.len()])];
        let mut powers = vec![0.0; feeds.len()];
        nominal
            .iter()
            .enumerate()
            .for_each(|(n, feed)| powers[array.unit_of(unit, n)] += feed.norm_sqr());
        // What some drive of the elements would pass for, in each feed against nominal.
        let as_feeds = |drives: Vec<Complex>| {
            let mut sums = vec![ZERO; feeds.len()];
            (0..nominal.len())
                .for_each(|n| sums[array.unit_of(unit, n)] += nominal[n].conj() * drives[n]);
            Vec::from_iter(
                sums.iter().zip(&powers).map(|(sum, power)| sum / power.max(f64::MIN_POSITIVE)),
            )
        };
        let own_links =
            if learnt.is_some() { Vec::new() } else { links(array, frequency.wavelength()) };
        let links: &[Link] = learnt.map_or(&own_links, |learnt| &learnt.links);
        let sound = || (0..feeds.len()).filter(|&n| relatives[n].is_sound);
        let (mut shifts, mut traces, mut taken) =
            ([Vec::new(), Vec::new()], Vec::new(), Vec::new());
        for link in links {
            let moved = as_feeds(link.drive(&currents[0]));
            // A reference took up what the error does to a sound unit, and the common gain takes up its mean.
            let own = match learnt {
                Some(_) => as_feeds(link.drive(&currents[1])),
                None => vec![
                    sound().map(|n| moved[n]).sum::<Complex>() / sound().count() as f64;
                    feeds.len()
                ],
            };
            shifts[0].push((0..feeds.len()).map(|n| moved[n] - feeds[n] * own[n]).collect());
            shifts[1].push((0..feeds.len()).map(|n| moved[n] - own[n]).collect());
            let moved = as_feeds(link.drive(&of_faults));
            traces.push((0..feeds.len()).map(|n| moved[n] - faults[n] * own[n]).collect());
            taken.push(own);
        }
        // Against a usual coupling: wires know most of theirs, and a model without any may lack a strong one.
        let largest = match (learnt, array.is_coupled()) {
            (Some(_), _) => 1.0,
            (None, true) => 0.5,
            (None, false) => 2.0,
        };
        let spreads = links.iter().map(|link| largest * link.spread).collect();
        Ok(Self { array, learnt, currents, powers, shifts, traces, taken, spreads })
    }

    /// What errors of the links' factors do to one feed.
    pub fn of_feed(shifts: &[Vec<Complex>], errors: &[Complex], feed: usize) -> Complex {
        shifts.iter().zip(errors).map(|(shift, error)| shift[feed] * error).sum()
    }

    /// The change of the links' factors for a unit of each real unknown: two for each link, and then one for
    /// each doubt that a reference left.
    fn unknowns(&self) -> Vec<Vec<Complex>> {
        let count = self.spreads.len();
        let own = |unknown: usize| {
            let mut factors = vec![ZERO; count];
            factors[unknown / 2] =
                [Complex::ONE, J][unknown % 2] * self.spreads[unknown / 2] / 2f64.sqrt();
            factors
        };
        (0..2 * count)
            .map(own)
            .chain(self.learnt.iter().flat_map(|learnt| learnt.doubts.clone()))
            .collect()
    }

    fn factors(unknowns: &[Vec<Complex>], values: &[f64]) -> Vec<Complex> {
        let mut factors = vec![ZERO; unknowns.first().map_or(0, Vec::len)];
        unknowns.iter().zip(values).for_each(|(own, &value)| add_scaled(&mut factors, value, own));
        factors
    }

    /// The posterior at each size of the error, from the offsets of some feeds, each with its weight.
    fn posteriors(&self, offsets: &[(usize, Complex, f64)]) -> Vec<Posterior> {
        let (unknowns, first) = (self.unknowns(), 2 * self.spreads.len());
        let column = |own: &Vec<Complex>| {
            Vec::from_iter(offsets.iter().map(|&(n, ..)| Self::of_feed(&self.traces, own, n)))
        };
        let (columns, count) = (Vec::from_iter(unknowns.iter().map(column)), unknowns.len());
        let product = |a: usize, with: &dyn Fn(usize) -> Complex| {
            (0..offsets.len()).map(|at| offsets[at].2 * (columns[a][at].conj() * with(at)).re).sum()
        };
        let likelihood = Likelihood {
            precision: Mat::from_fn(count, count, |a, b| product(a, &|at| columns[b][at])),
            pull: (0..count).map(|a| product(a, &|at| offsets[at].1)).collect(),
        };
        let at_size = |halvings: i32| {
            let size = |a: usize| {
                if a < first {
                    0.5_f64.powi(halvings)
                } else {
                    ((count - first) as f64).sqrt().recip()
                }
            };
            likelihood.posterior((0..count).map(|a| (a, size(a))).collect())
        };
        (0..SIZES).filter_map(at_size).collect()
    }

    /// Errors of the links' factors, each with its probability.
    pub fn errors(&self, relatives: &[Relative]) -> Vec<(Vec<Complex>, f64)> {
        let scatter = scatter(relatives) / 2.0;
        let offset = |(n, own): (usize, &Relative)| {
            let (share, noise) =
                (if own.is_sound { 1.0 } else { 0.1 }, own.level_deviation.powi(2).max(1e-12));
            (own.is_sound || decibels(own.feed.norm()) < DEAD_DB).then(|| {
                (n, own.feed - f64::from(own.is_sound), noise.max(share * scatter).recip())
            })
        };
        let posteriors =
            self.posteriors(&Vec::from_iter(relatives.iter().enumerate().filter_map(offset)));
        let (unknowns, rng, mut errors) =
            (self.unknowns(), &mut random::stream(0, 9200), Vec::new());
        for (posterior, probability) in
            posteriors.iter().zip(odds(&posteriors).0).flat_map(|own| [own; DRAWS])
        {
            let values: Vec<f64> = posterior
                .draw(rng)
                .iter()
                .zip(&posterior.mean)
                .map(|(error, mean)| mean + error)
                .collect();
            errors.push((Self::factors(&unknowns, &values), probability / DRAWS as f64));
        }
        errors
    }

    /// The learnt array with the coupling that puts the neighbours of its faulty elements back at nominal, if
    /// they ask for another. It explains the reference as before. Only feeds that read as dead already count as zero.
    pub fn recoupled(&self, relatives: &[Relative]) -> Result<Option<Array>> {
        let (Some(learnt), Some(network)) = (self.learnt, &self.array.network) else {
            return Ok(None);
        };
        let is_dead = |n: usize| decibels(relatives[n].feed.norm()) < DEAD_DB;
        let offset = |n: usize| relatives[n].feed - f64::from(!is_dead(n));
        let near = Vec::from_iter(
            (0..relatives.len()).filter(|&n| self.powers[n] > 0.0 && offset(n).norm() < NEAR),
        );
        let spare = near.len() as f64 - self.spreads.len() as f64 - 1.0;
        if spare < 2.0 || learnt.unit != Unit::Element || relatives.len() != self.currents[0].len()
        {
            return Ok(None);
        }
        let (unknowns, mut change, mut evidence) =
            (self.unknowns(), vec![ZERO; self.spreads.len()], 0.0);
        let mut weights = vec![1.0; near.len()];
        for _ in 0..8 {
            let left = Vec::from_iter(
                near.iter().map(|&n| offset(n) - Self::of_feed(&self.traces, &change, n)),
            );
            let live = || (0..near.len()).filter(|&at| !is_dead(near[at]));
            let common = live().map(|at| left[at] * weights[at]).sum::<Complex>()
                / live().map(|at| weights[at]).sum::<f64>();
            let common = |n: usize| common * f64::from(!is_dead(n));
            // The weights are those of Student's t, since a feed may be off by itself.
            let squares = Vec::from_iter(
                left.iter().zip(&near).map(|(own, &n)| (own - common(n)).norm_sqr()),
            );
            let variance = quantile(live().map(|at| squares[at]), 0.5).unwrap_or(0.0)
                / (2.0 * LN_2)
                * near.len() as f64
                / spare;
            let weight = |(&n, square): (&usize, &f64)| {
                let least = relatives[n].level_deviation.max(if is_dead(n) { LEAK } else { 1e-6 });
                (variance.max(least * least) + square / 8.0).recip()
            };
            weights = near.iter().zip(&squares).map(weight).collect();
            let posteriors = self.posteriors(&Vec::from_iter(
                near.iter().zip(&weights).map(|(&n, &weight)| (n, offset(n) - common(n), weight)),
            ));
            let probabilities;
            (probabilities, evidence) = odds(&posteriors);
            change.fill(ZERO);
            posteriors.iter().zip(probabilities).for_each(|(own, share)| {
                add_scaled(&mut change, share, &Self::factors(&unknowns, &own.mean))
            });
        }
        let moved =
            norm(&Vec::from_iter(near.iter().map(|&n| Self::of_feed(&self.traces, &change, n))))
                / (near.len() as f64).sqrt();
        if !(moved.is_finite() && (evidence > PRICE.0 || moved > PRICE.1)) {
            return Ok(None);
        }
        let mut network = Matrix::clone(network);
        learnt
            .links
            .iter()
            .zip(&change)
            .for_each(|(link, &factor)| link.add_to(&mut network, factor));
        let factors = Vec::from_iter(
            (0..relatives.len()).map(|n| 1.0 - Self::of_feed(&self.taken, &change, n)),
        );
        let mut array = self.array.with_feeds(Unit::Element, &factors)?;
        array.network = Some(Arc::new(network));
        Ok(Some(array))
    }
}

/// The mean square of the sound feeds' offsets from nominal.
pub(super) fn scatter(relatives: &[Relative]) -> f64 {
    let offsets: Vec<Complex> =
        relatives.iter().filter(|own| own.is_sound).map(|own| own.feed - 1.0).collect();
    norm(&offsets).powi(2) / offsets.len() as f64
}

/// The probability of each, and the logarithm of their mean evidence.
fn odds(posteriors: &[Posterior]) -> (Vec<f64>, f64) {
    let best = posteriors.iter().map(|own| own.log_evidence).fold(f64::MIN, f64::max);
    let odds = Vec::from_iter(posteriors.iter().map(|own| (own.log_evidence - best).exp()));
    let total: f64 = odds.iter().sum();
    (odds.iter().map(|own| own / total).collect(), best + (total / odds.len() as f64).ln())
}
