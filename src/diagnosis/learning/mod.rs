//! The element and the mutual coupling, from scans of a known-good unit.

mod model;

use std::sync::Arc;

use self::model::{MOST_SPREAD, UnknownArray, rms};
use super::array::{Array, Formulation, Unit};
use super::element::Element;
use super::estimate::{Estimate, Subject};
use super::neighbours::Link;
use super::readings::Readings;
use super::settings::Settings;
use crate::error::{ensure, input};
use crate::estimation::{Fit, ForwardModel, select_terms};
use crate::geometry::Vec3;
use crate::numeric::dense::RealCholesky;
use crate::numeric::{ZERO, decibels, quantile, random};
use crate::range::{Assumptions, Mounting};
use crate::warning::Warning;
use crate::{Complex, Error, Result};

const MOST_ELEMENTS: usize = 2000;
/// The least spread of ρ. With none, noise would pass for exact coupling.
const FACTOR_SPREAD: f64 = 0.01;
/// The spread of a unit whose feeds are off by 0.3 dB and 3°.
const USUAL_SPREAD: f64 = 0.06;
/// A reference that is left with a larger share of unexplained field is not of this array.
const WORST_MISFIT: f64 = 0.2;
/// Coupling that is not known yet leaves a sound feed above this share of the median, and a dead one below.
const LEAST_FEED: f64 = 0.5;
const DRAWS: usize = 32;

/// What a reference showed.
pub(super) struct Learnt {
    /// The array with its element, its coupling and its feeds as they were found.
    pub array: Array,
    pub links: Vec<Link>,
    /// Equally likely errors of the links' factors.
    pub doubts: Vec<Vec<Complex>>,
    /// The variance that the reference's noise leaves in each element's nominal feed, as a share of it.
    pub variances: Vec<f64>,
    pub unit: Unit,
    pub notes: Vec<Warning>,
}

struct Learner<'a> {
    model: UnknownArray,
    readings: &'a Readings,
    settings: Settings,
}

/// The unknowns that a reference gave, and its own diagnosis under them.
struct Lesson {
    unknowns: Vec<Complex>,
    /// The spread of ρ that they were fitted with.
    spread: f64,
    doubts: Vec<Vec<Complex>>,
    found: Estimate,
}

pub(super) fn learn(array: &Array, scans: &[crate::Scan], settings: &Settings) -> Result<Learnt> {
    ensure!(
        array.formulation == Formulation::Full,
        "a reference needs the full formulation; leave out --formulation"
    );
    if array.elements.len() > MOST_ELEMENTS {
        return Err(Error::TooLarge(format!(
            "learning the coupling of {} elements is past the limit of {MOST_ELEMENTS}",
            array.elements.len()
        )));
    }
    let readings = Readings::new(scans, array, settings)?;
    let (model, mut start) = UnknownArray::new(array, &readings)?;
    let unknowns = start.len();
    ensure!(
        readings.count() > 4 * unknowns,
        "the reference is too small: {} readings are too few to learn the array's {unknowns} unknowns, which need {} times as many",
        readings.values.len(),
        4 * unknowns / readings.count() + 1
    );
    ensure!(
        readings.anchor().is_some() || !readings.is_one_surface(),
        "the reference has no phase across its one surface, which leaves the element and the coupling open; add a scan of it at a clearly different distance"
    );
    model.polarise(&mut start, &readings)?;
    let settings = Settings { range: Assumptions::none(), ..settings.clone() };
    let learner = Learner { model, readings: &readings, settings };
    learner.check_feeds(&start)?;
    let mut lesson = learner.settle(&start, FACTOR_SPREAD)?;
    // Feeds that are held too firmly can drive the coupling into a resonance, from which no step returns.
    if lesson.found.unexplained >= WORST_MISFIT {
        lesson = learner.settle(&start, USUAL_SPREAD)?;
    }
    let (Lesson { unknowns, spread, doubts, found }, model) = (lesson, learner.model);
    ensure!(
        found.unexplained < WORST_MISFIT,
        "the reference is not of this array: its misfit is {:.1} dB; check the description, the element's size and the scan's coordinates",
        decibels(found.residual)
    );
    let variance = |element: usize| {
        let own = 2 * array.unit_of(model.unit, element);
        let seen = found.covariance[(own, own)] + found.covariance[(own + 1, own + 1)];
        1.0 / (seen.recip() + spread.powi(-2))
    };
    let variances = (0..array.elements.len()).map(variance).collect();
    Ok(Learnt {
        array: model.array(&unknowns)?,
        unit: model.unit,
        links: model.links,
        doubts,
        variances,
        notes: found.notes,
    })
}

impl Learner<'_> {
    fn diagnose(&self, unknowns: &[Complex]) -> Result<Estimate> {
        let array = self.model.array(unknowns)?;
        Estimate::new(&array, self.model.unit, self.readings, &self.settings, Subject::Reference)
    }

    /// Learns with feeds of this spread, and again if they show a wider one.
    fn settle(&self, start: &[Complex], spread: f64) -> Result<Lesson> {
        let first = self.solve(start, spread)?;
        match self.scatter(&first) {
            scatter if scatter > 1.5 * spread => self.solve(&first.unknowns, scatter),
            _ => Ok(first),
        }
    }

    fn solve(&self, start: &[Complex], spread: f64) -> Result<Lesson> {
        let mut model = self.model.clone();
        model.spread = spread;
        let (field, model) = (model.predict(start), Arc::new(model));
        let fit = self.readings.fit(model.clone(), (start.to_vec(), &field), Mounting::Fixed)?;
        let corrected = select_terms(fit, self.readings.allowed())?;
        let unknowns = corrected.fit().point.unknowns.clone();
        let spread = model.prior(&unknowns).variances[unknowns.len() - 1].sqrt();
        let doubts = self.doubts(corrected.fit(), spread)?;
        Ok(Lesson { found: self.diagnose(&unknowns)?, unknowns, spread, doubts })
    }

    /// Equally likely errors of c, if ρ may be as large as it was found.
    fn doubts(&self, fit: &Fit<'_>, spread: f64) -> Result<Vec<Vec<Complex>>> {
        let (mut model, mut precision) = (self.model.clone(), fit.information());
        let [element, coupling, factors] = model.parts(&fit.point.unknowns);
        model.spread = rms(factors).clamp(spread, MOST_SPREAD);
        let variances = model.prior(&fit.point.unknowns).variances;
        (0..precision.nrows())
            .for_each(|i| precision[(i, i)] += 1e-12 * precision[(i, i)] + 2.0 / variances[i / 2]);
        let factor = RealCholesky::new(precision)
            .ok_or_else(|| input!("the reference does not determine the array"))?;
        let rng = &mut random::stream(self.settings.seed, 9100);
        let draw = |_| {
            let parts =
                factor.colour((0..2 * variances.len()).map(|_| random::normal(rng)).collect());
            let own = parts.chunks(2).skip(element.len()).take(coupling.len());
            own.map(|part| Complex::new(part[0], part[1])).collect()
        };
        Ok((0..DRAWS).map(draw).collect())
    }

    /// The RMS error of the reference's own feeds. Where elements have an opposite, only their differences count,
    /// as what the model lacks, such as the board's edge, is alike for both.
    fn scatter(&self, Lesson { unknowns, found, .. }: &Lesson) -> f64 {
        let (elements, wavelength) =
            (&self.model.described.elements, self.readings.frequency.wavelength());
        if self.model.unit != Unit::Element {
            return 0.0;
        }
        let fed = || (0..elements.len()).filter(|&n| elements[n].feed != ZERO);
        let feed = |n: usize| found.feeds[n] * (1.0 + self.model.parts(unknowns)[2][n]);
        let (mean, (low, high)) = (
            fed().map(feed).sum::<Complex>() / fed().count() as f64,
            Vec3::bounds(elements.iter().map(|own| own.position)),
        );
        let square = |n: usize| {
            let is_opposite = |&m: &usize| {
                m != n
                    && (elements[m].position + elements[n].position - low - high).norm()
                        < 0.01 * wavelength
            };
            fed()
                .find(is_opposite)
                .map_or((feed(n) - mean).norm_sqr(), |m| (feed(n) - feed(m)).norm_sqr() / 2.0)
        };
        ((fed().map(square).sum::<f64>() / fed().count() as f64).sqrt() / mean.norm())
            .min(MOST_SPREAD)
    }

    /// Refuses a reference with a dead feed, which the coupling and the element could be bent to explain.
    fn check_feeds(&self, start: &[Complex]) -> Result<()> {
        let (found, UnknownArray { described, unit, .. }) = (self.diagnose(start)?, &self.model);
        let usual = quantile(found.feeds.iter().map(|feed| feed.norm()), 0.5).unwrap_or(0.0);
        for (n, (first, is_fed)) in described.members(*unit).into_iter().enumerate() {
            let (level, Element { column, row, .. }) =
                (found.feeds[n].norm() / usual, described.elements[first]);
            let is_sure = 1.0 - level > 3.0 * found.covariance[(2 * n, 2 * n)].sqrt() / usual;
            ensure!(
                !is_fed || level > LEAST_FEED || !is_sure || found.unexplained > 2.0 * WORST_MISFIT,
                "the reference is not a sound unit: column {column}{} reads {:.0} dB against the others; check that it is not the unit under test",
                if *unit == Unit::Element { format!(", row {row}") } else { String::new() },
                decibels(level)
            );
        }
        Ok(())
    }
}
