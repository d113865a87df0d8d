//! Finding the readings that noise cannot explain.

use super::observations::Observations;
use super::track::{Track, beside};

/// Gaussian noise passes this many variances once in 500 million readings.
pub(super) const WILD: f64 = 20.0;
/// A reading towers if it has this many times its neighbours' power, and this share of the mean.
const TOWERING: [f64; 2] = [10.0, 0.03];

/// Which readings to leave out next, given their squared misfits and those left out so far.
///
/// A fit takes up part of a spike and spreads it over the readings around, so only the worst of each
/// neighbourhood is suspected. A suspect stays out while it stands clear of the noise. Once no more
/// are nominated it must also stand clear of its neighbours, which the crest of a smooth misfit does not.
pub(super) fn screen<'a>(
    tracks: impl Iterator<Item = &'a Track> + Clone,
    squares: &[f64],
    variances: &[f64],
    left_out: &[bool],
    nominate: bool,
) -> Vec<bool> {
    let fitted: Vec<f64> = squares
        .iter()
        .zip(left_out)
        .map(|(&square, &out)| if out { 0.0 } else { square })
        .collect();
    let beside = beside(tracks.clone(), &fitted);
    let mut next: Vec<bool> = (0..squares.len())
        .map(|row| {
            left_out[row]
                && squares[row]
                    > WILD * variances[row].max(if nominate { 0.0 } else { beside[row] })
        })
        .collect();
    for track in tracks.filter(|_| nominate) {
        let suspect =
            |row: usize| if fitted[row] > WILD * variances[row] { fitted[row] } else { 0.0 };
        let suspects: Vec<f64> = track.rows.clone().map(suspect).collect();
        if suspects.iter().any(|&square| square > 0.0) {
            track
                .rows
                .clone()
                .zip(track.summits(&suspects))
                .for_each(|(row, top)| next[row] |= top);
        }
    }
    next
}

/// The strong readings that tower over their neighbours. Sources as wide as the scan would imitate
/// them, and the prior would then learn them as part of the antenna, so the first solve goes without.
pub(super) fn towering(observations: &Observations<'_>, is_first: bool) -> Vec<bool> {
    let powers = Vec::from_iter(
        observations.values.iter().zip(observations.precisions).map(|(y, w)| w * y.norm_sqr()),
    );
    let (beside, is_screened) =
        (beside(observations.tracks(), &powers), is_first && observations.has_outliers);
    let of_scan = |track: &Track| {
        let rows = track.rows.clone();
        let least = TOWERING[1] * powers[rows.clone()].iter().sum::<f64>() / rows.len() as f64;
        rows.map(|row| is_screened && powers[row] > least.max(TOWERING[0] * beside[row]))
            .collect::<Vec<_>>()
    };
    observations.tracks().flat_map(of_scan).collect()
}
