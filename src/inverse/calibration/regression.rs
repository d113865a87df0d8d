//! The sizes of some terms that best explain the misfit, with the currents free to follow.

use faer::Mat;

use super::evidence::{Likelihood, Posterior, Prior};
use super::screen::{Linearised, variance_under};
use super::setup::{Candidate, Sizes};
use crate::inverse::model::Split;
use crate::numeric::random::Rng;
use crate::numeric::{J, ZERO, add_scaled, dot, largest, norm};
use crate::{Complex, Result};

/// A smooth misfit is as good as about this many independent readings.
const SMOOTH_READINGS: f64 = 40.0;

pub(super) struct Regression {
    /// The candidate and the coefficient of each column.
    columns: Vec<(usize, usize)>,
    posterior: Posterior,
    pub sizes: Sizes,
    /// The currents that go with them.
    pub currents: Vec<Complex>,
    /// The misfit that the change of the sizes explains: in variances, and as a share of it all.
    pub explained: [f64; 2],
}

fn complex(pairs: &[f64]) -> Vec<Complex> {
    pairs.chunks(2).map(|pair| Complex::new(pair[0], pair[1])).collect()
}

impl Regression {
    /// There is none if rounding leaves the terms undetermined.
    pub fn new(
        linear: &Linearised<'_>,
        candidates: &[Candidate],
        chosen: &[usize],
    ) -> Result<Option<Self>> {
        let (pass, mut columns, mut errors) = (linear.pass, Vec::new(), Vec::new());
        for &index in chosen {
            for coefficient in linear.used(&candidates[index]) {
                columns.push((index, coefficient.0));
                errors.push(linear.column(&candidates[index], coefficient)?);
            }
        }
        let mut splits = pass.fit.split(errors, false);
        let Split { mut currents, rest: misfit } = splits.remove(0);
        let present: Vec<Complex> =
            columns.iter().map(|&(index, coefficient)| pass.sizes[index][coefficient]).collect();
        let change =
            |posterior: &Posterior| crate::numeric::difference(&complex(&posterior.mean), &present);
        let left_by = |change: &[Complex]| {
            let mut left = misfit.clone();
            splits
                .iter()
                .zip(change)
                .for_each(|(split, by)| add_scaled(&mut left, -by, &split.rest));
            left
        };

        // What is left with every part free shows the noise that the parts are then judged against.
        let (likelihood, parts) =
            (likelihood(&splits, &misfit, &present), parts(linear, candidates, chosen, &columns));
        let (count, power) = (misfit.len() as f64, norm(&misfit).powi(2));
        let all_free = parts.iter().filter_map(|priors| priors.last()).flatten().copied().collect();
        let Some(free) = likelihood(0.01 * power / count).posterior(all_free) else {
            return Ok(None);
        };
        let left = left_by(&change(&free));
        let variance = largest(splits.iter().map(|split| variance_under(&split.rest, &left)))
            .max(norm(&left).powi(2) / count);
        let smooth = pass.fit.smooth_share(&left);
        // Where a few strong readings hold the misfit, the free parts have taken up much of it.
        let counted =
            2.0 * norm(&left).powi(4) / left.iter().map(|r| r.norm_sqr().powi(2)).sum::<f64>();
        let absorbed = (columns.len() as f64 / counted).min(0.9);
        let variance = variance * (1.0 + smooth * count / SMOOTH_READINGS) / (1.0 - absorbed);
        let Some(posterior) = likelihood(variance).best(&parts) else { return Ok(None) };

        let (change, mut sizes) = (change(&posterior), pass.sizes.clone());
        columns
            .iter()
            .zip(complex(&posterior.mean))
            .for_each(|(&(index, coefficient), size)| sizes[index][coefficient] = size);
        add_scaled(&mut currents, 1.0, &pass.fit.currents);
        splits
            .iter()
            .zip(&change)
            .for_each(|(split, by)| add_scaled(&mut currents, -by, &split.currents));
        let explained = norm(&crate::numeric::difference(&misfit, &left_by(&change))).powi(2);
        let explained =
            [explained / variance, explained / norm(&pass.fit.weigh(&pass.fit.misfit)).powi(2)];
        if std::env::var("TRACE").is_ok() {
            eprintln!(
                "DBG  regress {:?} smooth {smooth:.2} var {:.1} explained {explained:.3?} kept {:?}",
                chosen.iter().map(|&i| candidates[i].term.cause()).collect::<Vec<_>>(),
                variance * count / norm(&left).powi(2),
                chosen
                    .iter()
                    .map(|&i| sizes[i].iter().filter(|c| **c != ZERO).count())
                    .collect::<Vec<_>>()
            );
        }
        Ok(Some(Self { columns, posterior, sizes, currents, explained }))
    }

    /// A random error of the sizes.
    pub fn draw(&self, rng: &mut Rng) -> Sizes {
        let mut errors: Sizes = self.sizes.iter().map(|size| vec![ZERO; size.len()]).collect();
        let drawn = complex(&self.posterior.draw(rng));
        self.columns
            .iter()
            .zip(drawn)
            .for_each(|(&(index, coefficient), error)| errors[index][coefficient] = error);
        errors
    }
}

/// For a variance of the noise, the likelihood of the real and imaginary part of each coefficient.
fn likelihood(
    splits: &[Split],
    misfit: &[Complex],
    present: &[Complex],
) -> impl Fn(f64) -> Likelihood + use<> {
    let gram: Vec<Vec<Complex>> =
        splits.iter().map(|a| splits.iter().map(|b| dot(&a.rest, &b.rest)).collect()).collect();
    let pull = |(split, row): (&Split, &Vec<Complex>)| {
        dot(&split.rest, misfit) + row.iter().zip(present).map(|(a, b)| a * b).sum::<Complex>()
    };
    let pulls: Vec<Complex> = splits.iter().zip(&gram).map(pull).collect();
    move |variance: f64| {
        let (unit, scale) = (|index: usize| [Complex::ONE, J][index % 2], 2.0 / variance);
        let entry = |a: usize, b: usize| scale * (unit(a).conj() * unit(b) * gram[a / 2][b / 2]).re;
        let pull = pulls.iter().flat_map(|pull| [scale * pull.re, scale * pull.im]).collect();
        Likelihood { precision: Mat::from_fn(2 * gram.len(), 2 * gram.len(), entry), pull }
    }
}

/// The priors of each part, over the real unknowns.
fn parts(
    linear: &Linearised<'_>,
    candidates: &[Candidate],
    chosen: &[usize],
    columns: &[(usize, usize)],
) -> Vec<Vec<Prior>> {
    let of_candidate = |&index: &usize| {
        let Candidate { scan, term, .. } = &candidates[index];
        let prior = move |shape: &Vec<Complex>| -> Prior {
            let own = columns.iter().enumerate().filter(|(_, column)| column.0 == index);
            let pairs = own.flat_map(|(at, &(_, coefficient))| {
                [(2 * at, shape[coefficient].re), (2 * at + 1, shape[coefficient].im)]
            });
            pairs.filter(|unknown| unknown.1 > 0.0).collect()
        };
        term.parts(&linear.setup.runs[*scan])
            .into_iter()
            .map(move |part| part.shapes.iter().map(prior).collect())
    };
    chosen.iter().flat_map(of_candidate).collect()
}
