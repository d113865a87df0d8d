//! What the array's model leaves out, as a doubt in each feed.
//!
//! An error of the coupling passes for other feeds without any misfit. An error of the elements shows in the
//! misfit, and a like part of it passes for feeds too.

use super::array::{Array, Unit};
use super::estimate::Estimate;
use super::learning::Learnt;
use super::recoupling::{Sensitivity, scatter};
use super::relative::Relative;

/// The RMS error of an element's current, over the unexplained share of the field. Half a wavelength apart,
/// an element has about two ways to radiate in each polarisation, of which its feed is one. This and
/// the next were set by the study of wrong models.
const UNSEEN: f64 = 0.65;
/// Elements that are no neighbours couple too. They spread this share of the neighbours' error over all.
const FURTHER: f64 = 0.4;

/// Adds the model's own error to the deviations of the feeds.
pub(super) fn widen(
    relatives: &mut [Relative],
    array: &Array,
    learnt: Option<&Learnt>,
    estimate: &Estimate,
    sensitivity: &Sensitivity<'_>,
) {
    let (unit, count, powers) = (estimate.unit, relatives.len(), &sensitivity.powers);
    let doubts = sensitivity.errors(relatives);
    let [of_coupling, when_sound] = sensitivity.shifts.each_ref().map(|shifts| {
        let variance = |n: usize| {
            doubts
                .iter()
                .map(|(errors, weight)| weight * Sensitivity::of_feed(shifts, errors, n).norm_sqr())
                .sum::<f64>()
        };
        Vec::from_iter((0..count).map(variance))
    });
    let fed = powers.iter().filter(|&&power| power > 0.0).count();
    let mut variances = vec![FURTHER * of_coupling.iter().sum::<f64>() / fed as f64; count];
    // An element's error is as large as its own current, or as its neighbours' if they drive it.
    let mean_power = powers.iter().sum::<f64>() / powers.len() as f64;
    for (variance, power) in variances.iter_mut().zip(powers) {
        *variance += (UNSEEN * estimate.unexplained).powi(2)
            * (mean_power / power.max(1e-4 * mean_power)).sqrt();
    }
    if let Some(learnt) = learnt {
        let averaged = if (learnt.unit, unit) == (Unit::Element, Unit::Column) { 2 } else { 1 };
        for (n, (own, feed)) in learnt.variances.iter().zip(array.nominal()).enumerate() {
            let at = array.unit_of(unit, n);
            variances[at] += own
                * relatives[at].feed.norm_sqr()
                * (feed.norm_sqr() / powers[at].max(f64::MIN_POSITIVE)).powi(averaged);
        }
        variances
            .iter_mut()
            .zip(unlinked(relatives, array, sensitivity))
            .for_each(|(variance, own)| *variance += own);
    }
    for (n, (relative, variance)) in relatives.iter_mut().zip(variances).enumerate() {
        let [each, when_sound] =
            [of_coupling[n], when_sound[n]].map(|own| ((variance + own) / 2.0).sqrt());
        relative.sound_deviation = relative.sound_deviation.hypot(when_sound);
        relative.level_deviation = relative.level_deviation.hypot(each);
        relative.phase_deviation =
            relative.phase_deviation.hypot(each / relative.feed.norm().max(1e-12));
    }
}

/// The variance of each element's feed from the faults of those that no link joins to it. Their coupling is
/// taken to fall from the strongest link's as the distance to the power 1.5, unless the sound feeds are too
/// near nominal for that.
fn unlinked(relatives: &[Relative], array: &Array, sensitivity: &Sensitivity<'_>) -> Vec<f64> {
    let (elements, [found, healthy]) = (&array.elements, &sensitivity.currents);
    let Some(network) = array.network.as_ref().filter(|_| relatives.len() == elements.len()) else {
        return Vec::new();
    };
    let variance = |n: usize| {
        let others = || (0..elements.len()).filter(move |&m| m != n);
        let cube = |m: usize| (elements[m].position - elements[n].position).norm().powi(3);
        let strongest = others()
            .map(|m| (network[(n, m)].norm_sqr(), cube(m)))
            .fold((0.0, 0.0), |a, b| if b.0 > a.0 { b } else { a });
        let apart = others().filter(|&m| network[(n, m)].norm() == 0.0 && cube(m) > 0.0);
        let drive: f64 = apart.map(|m| (found[m] - healthy[m]).norm_sqr() / cube(m)).sum();
        if sensitivity.powers[n] > 0.0 {
            strongest.0 * strongest.1 * drive / sensitivity.powers[n]
        } else {
            0.0
        }
    };
    let variances = Vec::from_iter((0..elements.len()).map(variance));
    let sound = || variances.iter().zip(relatives).filter(|(_, own)| own.is_sound).map(|own| own.0);
    let expected = sound().sum::<f64>().max(f64::MIN_POSITIVE) / sound().count() as f64;
    let share = (scatter(relatives) / expected).min(1.0);
    variances.iter().map(|variance| variance * share).collect()
}
