//! The settings of a diagnosis, and its steps in turn.

use super::estimate::{Estimate, Subject};
use super::learning::Learnt;
use super::readings::Readings;
use super::recoupling::Sensitivity;
use super::settings::Settings;
use super::{Array, Diagnosed, Finding, Formulation, Unit, Verdict};
use super::{doubts, height, learning, model_error, ports, relative, verdict};
use crate::error::{ensure, input};
use crate::radiation::{Ground, Place, Probe, Probes};
use crate::range::{Correct, Preset, Tolerances};
use crate::scan::Scan;
use crate::warning::{Trust, Warning, WarningCode};
use crate::{Complex, Result};

/// Columns are not split into more elements than this unless the user asks.
const MOST_ELEMENTS: usize = 2000;

/// A diagnosis of an array from scans, with or without phase, whose gains are unknown.
///
/// ```
/// use huygens::diagnosis::{Array, Diagnosis, Radiator, Unit};
/// use huygens::{Complex, Component, Frequency, Points, Vec3, measurement::Noise};
///
/// let frequency = Frequency::from_wavelength(1.0);
/// let array = Array::separable(Radiator::hertzian(), Vec3::Y, [0.6, 0.6], [&[Complex::ONE; 6], &[Complex::ONE; 2]])?;
/// let feeds = [1.0, 1.0, 0.0, 1.0, 1.0, 1.0].map(Complex::from);
/// let scan = array.with_feeds(Unit::Column, &feeds)?.sources(frequency)?.scan(&Points::plane([21, 21], 0.45, 3.0, &[Component::EY])?)?;
///
/// let found = Diagnosis::new(array, [Noise::new().gaussian(35.0).apply(&scan, 0)?]).solve()?;
/// assert_eq!(found.faults(), [3]);
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Diagnosis {
    array: Array,
    scans: Vec<Scan>,
    reference: Vec<Scan>,
    unit: Option<Unit>,
    settings: Settings,
}

impl Diagnosis {
    /// A diagnosis of `array` from these scans.
    pub fn new(array: Array, scans: impl IntoIterator<Item = Scan>) -> Self {
        Self {
            array,
            scans: scans.into_iter().collect(),
            reference: Vec::new(),
            unit: None,
            settings: Settings::default(),
        }
    }

    /// What to judge. Unless set, measured elements are judged singly from a scan over a surface. Dipoles
    /// are judged in columns, unless single ones explain the scans much better.
    #[must_use]
    pub fn by(self, unit: Unit) -> Self {
        Self { unit: Some(unit), ..self }
    }

    /// The probe that took the scans.
    #[must_use]
    pub fn probe(self, probe: Probe) -> Self {
        self.probes([probe])
    }

    /// The probe that took each scan in turn and then each of the reference's, or one for all.
    #[must_use]
    pub fn probes(mut self, probes: impl IntoIterator<Item = Probe>) -> Self {
        self.settings.probes = Probes(probes.into_iter().collect());
        self
    }

    /// The ground under the array and its reference, or `None` for free space. It reflects their field, and
    /// is taken to be too far to alter their currents.
    #[must_use]
    pub fn ground(mut self, ground: impl Into<Option<Ground>>) -> Self {
        self.settings.ground = ground.into();
        self
    }

    /// The detector's floor over the peak of each scan, as for a reconstruction.
    #[must_use]
    pub fn floor(self, floor: f64) -> Self {
        Self { settings: Settings { floor: Some(floor), ..self.settings }, ..self }
    }

    /// The seed of the random starts.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { settings: Settings { seed, ..self.settings }, ..self }
    }

    /// Scans of a known-good unit with the nominal feeds. The mutual coupling is learnt from them, and so
    /// is a measured element that has no model. The findings are then against that unit.
    #[must_use]
    pub fn reference(self, scans: impl IntoIterator<Item = Scan>) -> Self {
        Self { reference: scans.into_iter().collect(), ..self }
    }

    /// The errors of the range that may be corrected, where the scans ask for it; [all](Correct::ALL) unless set.
    #[must_use]
    pub fn correct(self, allowed: impl IntoIterator<Item = Correct>) -> Self {
        Self {
            settings: Settings { correct: allowed.into_iter().collect(), ..self.settings },
            ..self
        }
    }

    /// The errors that the range is assumed to have, for the standard deviations. The default is that of
    /// [a reconstruction](crate::Reconstruction::range).
    #[must_use]
    pub fn range(mut self, preset: Preset) -> Self {
        self.settings.range.preset = Some(preset);
        self
    }

    /// What is known of the range, in the place of what is [assumed](Self::range).
    #[must_use]
    pub fn tolerances(mut self, tolerances: Tolerances) -> Self {
        self.settings.range.stated = tolerances;
        self
    }

    /// The settings for some scans, which come after `before` others.
    fn settings_for(&self, scans: &[Scan], before: usize) -> Settings {
        let Settings { probes, range, .. } = &self.settings;
        let own = (before..before + scans.len()).map(|scan| probes.of_scan(scan).clone());
        let probes = Probes(own.take(probes.0.len()).collect());
        Settings { probes, range: range.for_scans(scans), ..self.settings.clone() }
    }

    /// Fits the feeds, and judges each.
    ///
    /// # Errors
    ///
    /// `Error::Input` if there is no scan, the scans are at several frequencies or too small, or
    /// the reference is not of this array. `Error::TooLarge` if the array is past a limit on size.
    /// `Error::Solve` if the fit breaks down.
    pub fn solve(&self) -> Result<Diagnosed> {
        self.check()?;
        let settings = self.settings_for(&self.scans, 0);
        let (soundest, its_settings) = match self.reference.is_empty() {
            true => (&self.scans, settings.clone()),
            false => (&self.reference, self.settings_for(&self.reference, self.scans.len())),
        };
        let (turned, port_note) =
            ports::at_the_elements(&self.array, soundest, &its_settings)?.unzip();
        let described = turned.as_ref().unwrap_or(&self.array);
        let learnt = (!self.reference.is_empty())
            .then(|| learning::learn(described, &self.reference, &its_settings))
            .transpose()?;
        let array = learnt.as_ref().map_or(described, |learnt| &learnt.array);
        let mut readings = Readings::new(&self.scans, array, &settings)?;
        let judged = |readings: &Readings| {
            let own = self.judge(array, learnt.as_ref(), readings, &settings)?;
            let misfit = own.0.residual;
            Ok((own, misfit))
        };
        let ((best, mut findings), height_note) =
            height::solve_at_a_height(&mut readings, array, judged)?;

        let mut warnings: Vec<Warning> =
            self.scans.iter().chain(&self.reference).flat_map(Scan::warnings).collect();
        warnings.extend(doubts::against_all(&best, &readings, &findings, learnt.is_some()));
        let (holds, inseparable) = (Trust::of(&warnings) == Trust::Ok, doubts::inseparable(&best));
        if holds {
            warnings.extend(doubts::against_some(&best, &findings, &inseparable));
        } else {
            findings.iter_mut().for_each(|finding| finding.verdict = Verdict::Undetermined);
        }
        if let Some(lack) = doubts::too_small(array, &self.scans) {
            let message = format!("{lack}. Those beyond it are judged from afar; scan wider.");
            warnings.push(Warning::graded(WarningCode::PartialCoverage, true, message));
        }
        warnings.extend(port_note.into_iter().chain(height_note));
        if self.unit.is_none()
            && array.radiator.is_measured
            && findings.len() < array.elements.len()
        {
            let message = "The scans cannot tell single elements apart, so whole columns were judged. One dead element may leave its column healthy; scan a surface to find it.";
            warnings.push(Warning::note(WarningCode::Inseparable, message));
        }
        if !array.is_coupled() {
            let remedy = if array.radiator.is_measured {
                "Give"
            } else {
                "Give the element a radius and a feed_impedance,"
            };
            let message = format!(
                "The model has no mutual coupling, which makes a dead feed read as weak and can make the edges look faulty. {remedy} a --reference or a Touchstone file of the ports to include it."
            );
            warnings.push(Warning::note(WarningCode::NoCoupling, message));
        }
        warnings.extend(
            best.notes.into_iter().chain(learnt.iter().flat_map(|learnt| learnt.notes.clone())),
        );
        warnings.sort_by_key(|warning| std::cmp::Reverse(warning.trust));

        let calibration: Vec<_> =
            findings.iter().map(|finding| finding.correction().filter(|_| holds)).collect();
        let with = |feed: &dyn Fn(usize) -> Complex| {
            best.response.sources(&Vec::from_iter((0..findings.len()).map(feed)))
        };
        Ok(Diagnosed {
            unit: best.unit,
            trust: Trust::of(&warnings),
            warnings,
            nominal: with(&|_| Complex::ONE)?,
            found: with(&|n| findings[n].feed)?,
            calibrated: with(&|n| findings[n].feed * calibration[n].unwrap_or(Complex::ONE))?,
            findings,
            calibration,
            inseparable,
            fits: best.fits,
            residual: best.residual,
            slope_error: best.slope,
            starts: best.starts,
            corrections: best.corrections,
            along_curves: readings.along_curves,
            range: settings.range.preset(),
            ground: settings.ground,
            layout: array
                .elements
                .iter()
                .enumerate()
                .map(|(n, own)| (own.position, array.unit_of(best.unit, n)))
                .collect(),
        })
    }

    fn check(&self) -> Result<()> {
        let frequency = self
            .scans
            .first()
            .ok_or_else(|| input!("there is no scan to diagnose from"))?
            .frequency();
        ensure!(
            self.scans.iter().all(|scan| scan.frequency().matches(frequency)),
            "scans diagnosed together need one frequency"
        );
        ensure!(
            self.settings.floor.is_none_or(|floor| floor > 0.0 && floor < 1.0),
            "the floor must be above zero and below the peak of the scan"
        );
        self.settings.range.stated.check(frequency.wavelength())?;
        if let Some(ground) = &self.settings.ground {
            ground.validate()?;
            let places = self.array.elements.iter().map(|element| Place::Near(element.position));
            ground.check_places("the element", places, frequency)?;
            ensure!(
                self.array.ground.is_none() || ground.up() != crate::Vec3::Z,
                "the array's own ground plane would hide a ground that has z up; give the one or the other, or the axis that is up, as in --ground pec:y=-2m"
            );
        }
        self.settings.probes.check(self.scans.len() + self.reference.len())?;
        if let Some(other) = self.reference.iter().find(|scan| !scan.frequency().matches(frequency))
        {
            return Err(input!(
                "the reference {} is at {} and the scans at {frequency}; the element and its coupling change with frequency, so scan the reference there",
                other.name(),
                other.frequency()
            ));
        }
        if let Some(lack) = doubts::too_small(&self.array, &self.reference) {
            return Err(input!("the reference {lack}"));
        }
        Ok(())
    }

    /// The estimate and the findings for the unit that was asked for, or that suits the scans.
    fn judge(
        &self,
        array: &Array,
        learnt: Option<&Learnt>,
        readings: &Readings,
        settings: &Settings,
    ) -> Result<(Estimate, Vec<Finding>)> {
        let judged = |unit: Unit| -> Result<_> {
            let subject = if learnt.is_some() { Subject::Remounted } else { Subject::Described };
            let estimate = |array: &Array| -> Result<_> {
                let own = Estimate::new(array, unit, readings, settings, subject)?;
                Ok((
                    relative::against_reference(
                        array,
                        unit,
                        &own.feeds,
                        &own.covariance,
                        own.hides_tilt,
                    ),
                    own,
                ))
            };
            let (mut relatives, mut own) = estimate(array)?;
            let recoupled = Sensitivity::new(&relatives, array, learnt, &own, readings.frequency)?
                .recoupled(&relatives)?;
            if let Some(array) = &recoupled {
                (relatives, own) = estimate(array)?;
            }
            let array = recoupled.as_ref().unwrap_or(array);
            let sensitivity =
                Sensitivity::new(&relatives, array, learnt, &own, readings.frequency)?;
            model_error::widen(&mut relatives, array, learnt, &own, &sensitivity);
            Ok((own, verdict::findings(array, unit, relatives)))
        };
        let [columns, elements] = [Unit::Column, Unit::Element].map(|unit| array.count(unit));
        let can_split =
            !readings.along_curves && readings.count() > 4 * elements && elements <= MOST_ELEMENTS;
        if let Some(unit) =
            self.unit.or((can_split && array.radiator.is_measured).then_some(Unit::Element))
        {
            return judged(unit);
        }
        let coarse = judged(Unit::Column)?;
        if !can_split || elements == columns || array.formulation == Formulation::Magnetic {
            return Ok(coarse);
        }
        let fine = judged(Unit::Element)?;
        // Noise alone would gain the share of the readings that the new unknowns are.
        let by_chance = 2.0 * elements as f64 / readings.count() as f64;
        let is_better =
            fine.0.residual.powi(2) < (0.95 - 1.5 * by_chance) * coarse.0.residual.powi(2);
        // Columns that are not whole would be blamed for what is no fault of theirs.
        let matters =
            fine.1.iter().any(|finding| finding.verdict.is_fault()) || coarse.0.unexplained > 0.05;
        Ok(if is_better && matters { fine } else { coarse })
    }
}
