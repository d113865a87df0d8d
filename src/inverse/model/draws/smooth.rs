//! What a misfit that is not noise says of the error: within a scan, and between scans.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::noise::Response;
use super::respond::each_draw;
use crate::geometry::Vec3;
use crate::inverse::model::fit::Fit;
use crate::inverse::model::track::Track;
use crate::numeric::{ZERO, add_scaled, fit_constant, norm, random, scaled};
use crate::{Complex, Result};

impl Fit<'_> {
    /// The power of the misfit that is smoother than the misfit of noise would be.
    pub(super) fn smooth_power(&self, responses: &[Vec<Response>; 2], factors: [f64; 2]) -> f64 {
        let mut drawn = vec![ZERO; self.misfit.len()];
        for (draws, factor) in responses.iter().zip(factors) {
            draws
                .iter()
                .take(1)
                .for_each(|draw| add_scaled(&mut drawn, factor.sqrt(), &draw.misfit));
        }
        let (real, drawn, variances) =
            (self.kept(&self.misfit), self.kept(&drawn), self.noise.variances());
        let of_scan = |track: &Track| {
            let rows = || track.rows.clone();
            let [found, noise] = [&real, &drawn]
                .map(|misfit| track.smoothness(&misfit[rows()], &self.field[rows()]));
            // The two correlations differ by chance by the inverse root of the readings that count.
            let fourth: f64 = variances[rows()].iter().map(|variance| variance * variance).sum();
            let by_chance = noise + 2.0 * fourth.sqrt() / variances[rows()].iter().sum::<f64>();
            norm(&real[rows()]).powi(2)
                * ((found - by_chance) / (1.0 - by_chance).max(0.1)).clamp(0.0, 1.0)
        };
        self.readings.tracks.iter().map(of_scan).sum()
    }

    /// A smooth misfit shows only the part of an error that the currents could not make, and a like
    /// part went into them. It is drawn as the misfit, slightly turned in each scan and sent back.
    pub(super) fn smooth_errors(&self, power: f64, seed: u64) -> Vec<Vec<Complex>> {
        let (readings, misfit) = (self.readings, self.kept(&self.misfit));
        if power <= 0.0 {
            return Vec::new();
        }
        // Of n scans that err alike, the mean errs by 1/(n − 1) of what they differ from it.
        let power = power / readings.gains.iter().flatten().count().max(1) as f64;
        let turn = self.sites.lit_radius(&self.prior).max(f64::MIN_POSITIVE.sqrt()).recip();
        each_draw(self.effort.draws, seed, 3, |rng| {
            let mut error = Vec::with_capacity(misfit.len());
            for track in readings.tracks {
                let tilt = Vec3::from([(); 3].map(|()| turn * random::normal(rng)));
                let factor = random::gaussian(rng, 1)[0];
                let turned = |(row, place): (usize, &Vec3)| {
                    misfit[row] * readings.evenness[row] * factor * Complex::cis(tilt.dot(*place))
                };
                error.extend(track.rows.clone().zip(track.places()).map(turned));
            }
            let mut currents = readings.operator.adjoint(&error);
            let mut field = readings.operator.apply(&currents);
            let common = fit_constant(&self.field, &field);
            add_scaled(&mut field, -common, &self.field);
            add_scaled(&mut currents, -common, &self.currents);
            scaled(&currents, power.sqrt() / norm(&field).max(f64::MIN_POSITIVE.sqrt()))
        })
    }

    /// The currents that the misfits ask for once each scan's is turned by another phase. For two
    /// scans that is half the difference of their own answers, and for more, the error of their mean.
    pub(super) fn disagreement(&self) -> Result<Vec<Vec<Complex>>> {
        let tracks = self.readings.tracks;
        let draw = |turns: usize| {
            let mut misfit = self.misfit.clone();
            for (scan, track) in tracks.iter().enumerate() {
                let phase = Complex::cis(TAU * (turns * scan) as f64 / tracks.len() as f64);
                misfit[track.rows.clone()].iter_mut().for_each(|value| *value *= phase);
            }
            self.respond(&misfit, self.stop())
        };
        (1..tracks.len().min(self.effort.draws + 1)).into_par_iter().map(draw).collect()
    }
}
