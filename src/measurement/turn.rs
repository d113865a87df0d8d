//! From the bursts of a turning antenna to a scan on an arc.

use super::Burst;
use crate::error::{ensure, input};
use crate::geometry::Vec3;
use crate::numeric::{largest, quantile};
use crate::radiation::Frequency;
use crate::scan::{Component, Points, Scan};
use crate::{Complex, Result};

/// The speed of a secondary radar, for when a record cannot tell.
const USUAL_RPM: f64 = 15.0;

/// Where a probe stood beside an antenna that turns about its y axis, with z as its boresight.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Arc {
    /// The radio frequency.
    pub frequency: Frequency,
    /// The distance from the axis of rotation, in metres.
    pub radius: f64,
    /// The probe's height over the antenna's centre; negative below it.
    pub height: f64,
    /// Whether the antenna turns clockwise seen from above, as radars do. No record can tell, and
    /// the wrong sense mirrors the columns.
    pub clockwise: bool,
    /// The speed of rotation, if it is not to be measured.
    pub rpm: Option<f64>,
    /// The component that the probe reads; Ey unless set.
    pub component: Component,
}

/// A scan made of bursts, and how their angles were found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Turn {
    /// The front half of every turn.
    pub scan: Scan,
    /// The speed of rotation.
    pub rpm: f64,
    /// When the beam first passed the probe, in seconds.
    pub boresight: f64,
    /// The seconds between bursts.
    pub period: f64,
    /// The bursts that the rhythm expects and the record lacks.
    pub missed: usize,
    /// The signals that were out of rhythm, and so left out.
    pub rejected: usize,
}

impl Arc {
    /// A probe at this distance and height from an antenna that turns clockwise.
    pub fn new(frequency: Frequency, radius: f64, height: f64) -> Self {
        Self { frequency, radius, height, clockwise: true, rpm: None, component: Component::EY }
    }

    /// Where the probe is in the antenna's frame, `turns` after the beam passed it.
    pub fn position(&self, turns: f64) -> Vec3 {
        let (sin, cos) =
            (std::f64::consts::TAU * if self.clockwise { turns } else { -turns }).sin_cos();
        Vec3::new(self.radius * sin, self.height, self.radius * cos)
    }

    /// Gives each burst its angle from its time, so that missed ones shift nothing. The boresight is
    /// the middle of the main beam, and the speed comes from two passes of it.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the radius or the speed is not positive, or there are under 50 bursts or
    /// no whole pass of the main beam.
    pub fn scan(&self, bursts: &[Burst]) -> Result<Turn> {
        ensure!(
            self.radius > 0.0
                && self.height.is_finite()
                && self.rpm.is_none_or(|rpm| rpm > 0.0 && rpm.is_finite()),
            "the distance and the speed of rotation must be positive"
        );
        let period = usual_period(bursts)?;
        let kept = in_rhythm(bursts, period);
        let (first, last) = (kept[0].time, kept[kept.len() - 1].time);
        let passes = passes(&kept, period);
        let boresight = *passes.first().ok_or_else(|| {
            input!("the record holds no whole pass of the main beam; record a little over one turn, and check --scale")
        })?;
        let measured = (passes.len() > 1).then(|| {
            let shortest = passes.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::MAX, f64::min);
            let whole = passes[passes.len() - 1] - boresight;
            60.0 * (whole / shortest).round() / whole
        });
        let rpm = self.rpm.or(measured).unwrap_or(USUAL_RPM);

        let turns = |burst: &Burst| (burst.time - boresight) * rpm / 60.0;
        let front: Vec<&Burst> = kept
            .iter()
            .filter(|burst| (turns(burst) - turns(burst).round()).abs() < 0.249)
            .collect();
        let points = Points::cartesian(
            front.iter().map(|burst| self.position(turns(burst))),
            &[self.component],
        )?;
        let values: Vec<Option<Complex>> =
            front.iter().map(|burst| (!burst.saturated).then_some(burst.amplitude)).collect();
        let has_phase = values.iter().flatten().any(|value| value.im != 0.0);
        let mut scan = Scan::with_gaps(self.frequency, points, values)?;
        if scan.missing() > 0 {
            scan.remark(false, "the detector saturated in the main beam; add attenuation");
        }
        if has_phase {
            scan.remark(false, "the boresight is the middle of the beam, which a fault shifts at short range; a diagnosis from this arc alone then finds a slope in the feeds' phases");
        }
        if self.rpm.is_none() && measured.is_none() {
            scan.remark(false, format!("the beam passes only once, so the speed was taken as {USUAL_RPM} rpm; pass --rpm, or record two passes"));
        }
        if (last - first) * rpm / 60.0 < 1.0
            && ((boresight - first).min(last - boresight) * rpm / 60.0) < 0.24
        {
            scan.remark(false, "the record covers only part of the front half");
        }
        let [missed, rejected] = missed_and_rejected(bursts)?;
        if !(4.0..=40.0).contains(&rpm) && self.rpm.is_none() {
            scan.remark(
                false,
                format!("{rpm:.1} rpm is no speed of a surveillance radar; unless the antenna turns so, check --sample-rate"),
            );
        }
        Ok(Turn {
            scan: if has_phase { scan } else { scan.without_phase() },
            rpm,
            boresight,
            period,
            missed,
            rejected,
        })
    }
}

/// The median time from one burst to the next.
pub(super) fn usual_period(bursts: &[Burst]) -> Result<f64> {
    ensure!(
        bursts.len() >= 50,
        "only {} bursts were found; check the sample rate, the sample format and --scale",
        bursts.len()
    );
    Ok(quantile(bursts.windows(2).map(|pair| pair[1].time - pair[0].time), 0.5).unwrap_or(1.0))
}

/// How many bursts the rhythm expects and the record lacks, and how many are out of rhythm.
pub(crate) fn missed_and_rejected(bursts: &[Burst]) -> Result<[usize; 2]> {
    let period = usual_period(bursts)?;
    let kept = in_rhythm(bursts, period);
    let beats = ((kept[kept.len() - 1].time - kept[0].time) / period).round() as usize;
    Ok([beats.saturating_add(1).saturating_sub(kept.len()), bursts.len() - kept.len()])
}

/// The bursts that are a whole number of periods from their neighbours. A radar that staggers its
/// period has no such rhythm, and keeps them all.
pub(super) fn in_rhythm(bursts: &[Burst], period: f64) -> Vec<Burst> {
    let in_step = |&(index, burst): &(usize, &Burst)| {
        let neighbours = &bursts[index.saturating_sub(3)..bursts.len().min(index + 4)];
        let beats = neighbours.iter().map(|other| (other.time - burst.time).abs() / period);
        beats.filter(|beats| *beats > 0.5 && (beats - beats.round()).abs() < 0.005).count() >= 2
    };
    let kept: Vec<Burst> =
        bursts.iter().enumerate().filter(in_step).map(|(_, burst)| *burst).collect();
    if 4 * kept.len() > 3 * bursts.len() { kept } else { bursts.to_vec() }
}

/// The middle of each whole pass of the main beam: the centroid of the power within 12 dB of the
/// peak, which unlike the peak itself is steady under noise and near-field ripple.
fn passes(bursts: &[Burst], period: f64) -> Vec<f64> {
    let floor = largest(bursts.iter().map(|burst| burst.amplitude.norm_sqr())) / 16.0;
    let excess = |index: usize| (bursts[index].amplitude.norm_sqr() - floor).max(0.0);
    let strong: Vec<usize> = (0..bursts.len()).filter(|&index| excess(index) > 0.0).collect();
    // A dip within the beam is short beside the longest stretch without it, however few bursts make a turn.
    let marks = [&[0], &strong[..], &[bursts.len() - 1]].concat();
    let longest = largest(marks.array_windows().map(|&[a, b]| bursts[b].time - bursts[a].time));
    let dip = (100.0 * period).min(longest / 2.0).max(1.5 * period);
    let runs = strong.chunk_by(|&a, &b| bursts[b].time - bursts[a].time < dip);
    let whole = runs.filter(|run| {
        run[0] > 0
            && run[run.len() - 1] + 1 < bursts.len()
            && run.iter().any(|&index| excess(index) > 7.0 * floor)
    });
    let centroid = |run: &[usize]| {
        // Each burst stands for the time halfway to its neighbours, which bridges missed ones.
        let weight =
            |&index: &usize| excess(index) * (bursts[index + 1].time - bursts[index - 1].time);
        run.iter()
            .map(|index| {
                weight(index)
                    * (bursts[index - 1].time + bursts[*index].time + bursts[index + 1].time)
                    / 3.0
            })
            .sum::<f64>()
            / run.iter().map(weight).sum::<f64>()
    };
    whole.map(centroid).collect()
}
