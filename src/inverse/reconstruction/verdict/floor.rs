//! Telling a scan that had a floor which was not stated.

use crate::convergence::StopRule;
use crate::geometry::Vec3;
use crate::inverse::reconstruction::answer::Answer;
use crate::inverse::reconstruction::estimate::Estimate;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::with_phase::lsqr;
use crate::numeric::{decibels, difference, index_of_largest, norm, range, relative_error, select};
use crate::operator::{Operator, Planner, Weighted};
use crate::radiation::{Dipole, Ground, Kind, Sample};
use crate::warning::{Trust, Warning, WarningCode};
use crate::{Complex, Result};

/// An image is looked for once a rough fit without it leaves this share of the field.
const UNEXPLAINED: f64 = 0.1;
/// It must take the misfit down by this factor. With as many readings as this over the antenna's degrees of
/// freedom, twice the unknowns take noise down by at most √2.
const EXPLAINS: f64 = 3.0;
const READINGS_PER_MODE: f64 = 3.0;
/// The trial needs only a rough fit, of about this many readings or of all.
const STEPS: usize = 40;
const MOST_READINGS: usize = 3000;
/// It is not made for more pairs of a reading and an unknown, which would take as long as the solve.
const MOST_PAIRS: usize = 30_000_000;
/// The most depths at which the image is looked for.
const DEPTHS: usize = 400;
/// On metal, the level part of the field is this far under the upright one, even on a real range.
const SHORTED: f64 = 0.1;

/// Puts a warning of a floor first, in the place of those that advise scanning into it.
pub(super) fn add_to(
    warnings: &mut Vec<Warning>,
    problem: &Problem,
    estimate: &Estimate,
    answer: &Answer,
) -> Result<()> {
    let is_open = answer.survey.edge_level_db.is_some();
    if problem.planner.ground.is_some() || !is_open || problem.grid.surface.is_flat() {
        return Ok(());
    }
    // Corrections may have taken up the image. Or currents have, and then the error is large.
    let values = problem.aligned(&estimate.gains);
    let misfit = match problem.has_phase() {
        true => relative_error(&problem.operator.apply(&estimate.solution.coefficients), &values),
        false => answer.residual(0..values.len()),
    };
    let is_suspect = misfit > UNEXPLAINED || Trust::of(warnings) == Trust::Doubtful;
    for up in [Vec3::Z, Vec3::Y] {
        let image = (is_suspect && problem.has_phase()).then(|| by_its_image(problem, &values, up));
        if let Some(mut floor) = image.transpose()?.flatten().or_else(|| by_its_rim(problem, up)) {
            let of_edge = [WarningCode::EdgeLevel, WarningCode::PeakOutsideValidAngle];
            let replaced = warnings.extract_if(.., |own| of_edge.contains(&own.code));
            floor.trust = replaced.fold(floor.trust, |trust, own| trust.max(own.trust));
            warnings.insert(0, floor);
            return Ok(());
        }
    }
    if misfit > UNEXPLAINED && !problem.has_phase() {
        let message = "The scan leaves one side of the antenna open, and is fitted poorly. If a floor or the earth lies on that side, state it with --ground.";
        warnings.push(Warning::note(WarningCode::Ground, message));
    }
    Ok(())
}

/// A floor under the source and the samples, if free currents on the source's image explain the values far better.
fn by_its_image(problem: &Problem, values: &[Complex], up: Vec3) -> Result<Option<Warning>> {
    let (grid, wavelength) = (&problem.grid, problem.frequency.wavelength());
    let wanted = MOST_READINGS.max((2.0 * READINGS_PER_MODE * grid.freedom) as usize);
    // The golden ratio picks readings without falling in step with the rows of a grid.
    let share = wanted as f64 / values.len() as f64;
    let rows = Vec::from_iter(
        (0..values.len()).filter(|&i| (i as f64 * 0.618_033_988_75).fract() < share),
    );
    let (samples, values) = (select(&problem.samples, &rows), select(values, &rows));
    let rises = |far: bool| {
        let own = samples.iter().filter(move |sample| sample.place.is_far() == far);
        own.map(|sample| sample.place.vector().dot(up))
    };
    if (rows.len() as f64) < READINGS_PER_MODE * grid.freedom
        || rows.len() * grid.basis.len() > MOST_PAIRS
        || rises(true).any(|rise| rise < -1e-9)
    {
        return Ok(None);
    }
    let (centre, half) = (grid.surface.centre(), grid.surface.half_size().dot(up));
    let highest = rises(false).fold(centre.dot(up) - half, f64::min);
    let planner = problem.planner.clone().kind(Default::default()).tolerance(1e-3).applies(STEPS);
    let weights = select(&problem.weights, &rows);
    let misfit_of = |basis: &[Dipole]| -> Result<Vec<Complex>> {
        let operator = planner.plan(basis, &samples)?;
        let operator = Weighted::new(operator.as_ref(), &weights)?;
        let data = operator.weigh(&values);
        let found = lsqr(&operator, &data, &StopRule::new().max_iterations(STEPS))?.coefficients;
        Ok(difference(&data, &operator.apply(&found)))
    };
    let misfit = misfit_of(&grid.basis)?;
    let size =
        values.iter().zip(&weights).map(|(own, weight)| own.norm_sqr() * weight).sum::<f64>();
    if norm(&misfit) < UNEXPLAINED * size.sqrt() {
        return Ok(None);
    }
    let level = likeliest_level(&planner, (centre, up, highest), wavelength, &samples, &misfit)?;
    let floor = Ground::metal().at(up, level);
    let image = grid.basis.iter().map(|own| Dipole { body: u32::MAX, ..floor.image(own) });
    let gain =
        norm(&misfit) / norm(&misfit_of(&Vec::from_iter(grid.basis.iter().copied().chain(image)))?);
    let axis = floor.axis_name();
    Ok((gain > EXPLAINS).then(|| {
        let message = format!(
            "The scan looks as if it had a floor: an image under the antenna takes the misfit down by {:.0} dB. Until it is stated, the pattern and any corrections are wrong. Give it with its level, as in --ground pec:{axis}=0m or --ground soil:permittivity=13,conductivity=0.005,{axis}=0m.",
            decibels(gain)
        );
        Warning::graded(WarningCode::Ground, true, message)
    }))
}

/// The level, at or under the `highest`, whose image of the antenna's centre best matches a misfit.
fn likeliest_level(
    planner: &Planner,
    (centre, up, highest): (Vec3, Vec3, f64),
    wavelength: f64,
    samples: &[Sample],
    misfit: &[Complex],
) -> Result<f64> {
    let (low, high) = Vec3::bounds(samples.iter().map(|sample| sample.place.vector()));
    let step = wavelength / 8.0;
    let count = (((high - low).norm() / step) as usize).clamp(DEPTHS / 10, DEPTHS);
    let levels = Vec::from_iter((0..count).map(|n| highest - n as f64 * step));
    let dipoles = |&level: &f64| {
        let site = Ground::metal().at(up, level).mirrored(centre) - up * (0.01 * wavelength);
        Vec3::AXES.map(|axis| Dipole::electric(site, axis))
    };
    let basis = Vec::from_iter(levels.iter().flat_map(dipoles));
    let operator = planner.clone().applies(1).plan(&basis, samples)?;
    let focused = operator.adjoint(misfit);
    let share =
        |n: usize| norm(&focused[3 * n..][..3]) / norm(&operator.column_sum(3 * n..3 * n + 3));
    Ok(levels[index_of_largest((0..count).map(share))])
}

/// A floor where the scan ends, if the field there is strong and upright, as it is on metal.
fn by_its_rim(problem: &Problem, up: Vec3) -> Option<Warning> {
    let rise = |sample: &Sample| sample.place.vector().dot(up);
    let (lowest, _) = range(problem.samples.iter().map(rise));
    let is_far = problem.samples[0].place.is_far();
    let near_enough = if is_far { 1e-3 } else { 0.01 * problem.frequency.wavelength() };
    let readings = || problem.samples.iter().zip(&problem.values);
    let rms = |counts: &dyn Fn(&Sample) -> bool| {
        let own = Vec::from_iter(readings().filter(|own| counts(own.0)).map(|own| *own.1));
        (!own.is_empty()).then(|| norm(&own) / (own.len() as f64).sqrt())
    };
    let on_rim = |own: &Sample| own.kind == Kind::Electric && rise(own) < lowest + near_enough;
    let upright = rms(&|own| on_rim(own) && own.axis.dot(up).abs() > 0.99)?;
    let level = rms(&|own| on_rim(own) && own.axis.dot(up).abs() < 0.01)?;
    // A floor is not far above the foot of the source, and in the far field it is the horizon.
    let foot = problem.grid.surface.centre().dot(up) + near_enough;
    let may_be_floor = if is_far { lowest.abs() < near_enough } else { lowest <= foot };
    let is_strong = upright > 0.5 * rms(&|own| own.kind == Kind::Electric)?;
    let axis = Ground::metal().at(up, 0.0).axis_name();
    (may_be_floor && is_strong && level < SHORTED * upright).then(|| {
        let message = format!(
            "The scan ends where the field is strong and upright, as it is on a metal floor. If the antenna stands on one, give it with its level, as in --ground pec:{axis}=0m. If not, what passes outside the scan is missing: scan further round."
        );
        Warning::note(WarningCode::Ground, message)
    })
}
