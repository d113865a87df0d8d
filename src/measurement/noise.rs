//! The errors of a measurement.

use rand::RngExt;

use crate::error::ensure;
use crate::geometry::Vec3;
use crate::numeric::random::{self, Rng};
use crate::numeric::{add_scaled, decibels, from_decibels, largest, select, with_modulus};
use crate::operator::Planner;
use crate::radiation::{Place, Probe, Sources};
use crate::range::{Fault, Lit, Run, Tolerances};
use crate::scan::{Points, Scan};
use crate::{Complex, Result};

/// Any combination of measurement errors; none until set.
///
/// They act in the order of a real system: feeds, probe position, faults, drift, receiver noise, and then
/// the detector's slope, ripple, limits and steps. Each draws from its own stream of the seed, so
/// adding one leaves the others as they were.
///
/// ```
/// use huygens::measurement::Noise;
/// use huygens::{Dipole, Frequency, Points, Sources, Vec3, scan::Compare};
/// let antenna = Sources::new(Frequency::from_hz(1e9), [Dipole::electric(Vec3::ZERO, Vec3::Z)])?;
/// let clean = antenna.scan(&Points::sphere(2.0, 5.0)?)?;
/// let noisy = Noise::new().gaussian(40.0).apply(&clean, 1)?;
/// assert!((Compare::new().run(&noisy, &clean)?.error_db + 40.0).abs() < 0.2);
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Noise {
    feed: [f64; 2],
    position: f64,
    offset: f64,
    drift: [f64; 2],
    snr_db: Option<f64>,
    slope: f64,
    uniform_db: f64,
    floor_db: Option<f64>,
    saturation_db: Option<f64>,
    step_db: f64,
    faults: Vec<Fault>,
    range: Tolerances,
}

/// The stream of each error.
enum Stream {
    Feed = 101,
    Position,
    Offset,
    Drift,
    Gaussian,
    Uniform,
    /// The first of one for each fault.
    Fault = 300,
}

impl Noise {
    /// No error.
    pub fn new() -> Self {
        Self::default()
    }

    /// Each feed's level and phase err with these standard deviations, in dB and degrees.
    #[must_use]
    pub fn feed_drift(self, level_db: f64, phase_deg: f64) -> Self {
        Self { feed: [level_db, phase_deg], ..self }
    }

    /// The probe misses each point by this standard deviation in each coordinate, in metres.
    #[must_use]
    pub fn position_error(self, metres: f64) -> Self {
        Self { position: metres, ..self }
    }

    /// The whole scan is displaced by this standard deviation in each coordinate, in metres.
    #[must_use]
    pub fn position_offset(self, metres: f64) -> Self {
        Self { offset: metres, ..self }
    }

    /// The whole scan's gain and phase err with these standard deviations, in dB and degrees.
    #[must_use]
    pub fn drift(self, level_db: f64, phase_deg: f64) -> Self {
        Self { drift: [level_db, phase_deg], ..self }
    }

    /// Complex Gaussian noise this many dB below the RMS of the scan.
    #[must_use]
    pub fn gaussian(self, snr_db: f64) -> Self {
        Self { snr_db: Some(snr_db), ..self }
    }

    /// The detector reads this many dB too many for each dB below the peak.
    #[must_use]
    pub fn slope_error(self, db_per_db: f64) -> Self {
        Self { slope: db_per_db, ..self }
    }

    /// An error in level, uniform within this many dB either way.
    #[must_use]
    pub fn uniform_db(self, half_width_db: f64) -> Self {
        Self { uniform_db: half_width_db, ..self }
    }

    /// The detector reads no less than this level, in dB against the peak.
    #[must_use]
    pub fn floor(self, level_db: f64) -> Self {
        Self { floor_db: Some(level_db), ..self }
    }

    /// The detector reads no more than this level, in dB against the peak.
    #[must_use]
    pub fn saturation(self, level_db: f64) -> Self {
        Self { saturation_db: Some(level_db), ..self }
    }

    /// Levels are rounded to steps of this many dB.
    #[must_use]
    pub fn quantisation(self, step_db: f64) -> Self {
        Self { step_db, ..self }
    }

    /// Adds an error of the range. Those that alter readings act in the order in which they are added.
    #[must_use]
    pub fn fault(mut self, fault: Fault) -> Self {
        self.faults.push(fault);
        self
    }

    /// [`measure`](Self::measure) draws one range with these RMS errors, such as a
    /// [preset's](crate::range::Preset::tolerances), and scans on it.
    #[must_use]
    pub fn range(self, tolerances: Tolerances) -> Self {
        Self { range: tolerances, ..self }
    }

    fn each_fault(&self, seed: u64) -> impl Iterator<Item = (&Fault, Rng)> {
        self.faults
            .iter()
            .zip((Stream::Fault as u64..).map(move |stream| random::stream(seed, stream)))
    }

    fn with_faults(&self, scan: &Scan, seed: u64) -> Result<Scan> {
        if self.faults.is_empty() {
            return Ok(scan.clone());
        }
        let indices: Vec<usize> =
            (0..scan.values().len()).filter(|&i| scan.values()[i].is_some()).collect();
        let mut values: Vec<Complex> = scan.values().iter().flatten().copied().collect();
        let (samples, peak) = (
            select(&scan.points().samples(), &indices),
            largest(values.iter().map(|value| value.norm())),
        );
        ensure!(peak > 0.0, "the field is all zeros");
        let run = Run::new(scan.frequency(), scan.points(), &samples, &indices, peak);
        self.each_fault(seed)
            .try_for_each(|(fault, mut rng)| fault.distort(&run, &mut rng, &mut values))?;
        let mut values = values.into_iter();
        Ok(scan.clone().map(|value| values.next().unwrap_or(value)))
    }

    fn check(&self) -> Result<()> {
        self.faults.iter().try_for_each(Fault::check)?;
        let sizes = [
            self.feed[0],
            self.feed[1],
            self.position,
            self.offset,
            self.drift[0],
            self.drift[1],
            self.uniform_db,
            self.step_db,
        ];
        ensure!(
            sizes.iter().all(|size| (0.0..=360.0).contains(size)),
            "the size of an error must lie between 0 and 360"
        );
        ensure!(
            self.slope.abs() < 1.0 && self.snr_db.is_none_or(|snr| snr.abs() < 400.0),
            "the slope error must be under 1 dB/dB, and the SNR within 400 dB"
        );
        let (floor, ceiling) = (self.floor_db.unwrap_or(-400.0), self.saturation_db.unwrap_or(0.0));
        ensure!(
            floor < ceiling && ceiling <= 0.0,
            "the floor must be below the saturation, and both below the peak"
        );
        Ok(())
    }

    /// A factor for each of `count` feeds.
    pub fn feed_factors(&self, count: usize, seed: u64) -> Vec<Complex> {
        let mut rng = random::stream(seed, Stream::Feed as u64);
        (0..count).map(|_| factor(&mut rng, self.feed)).collect()
    }

    /// The sources with the dipoles at each position drifted as one feed. Use one seed for all the
    /// scans of an antenna.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the size of an error is out of range.
    pub fn drifted(&self, sources: &Sources, seed: u64) -> Result<Sources> {
        self.check()?;
        let feeds: Vec<_> = sources.dipoles().chunk_by(|a, b| a.position == b.position).collect();
        let dipoles = feeds
            .iter()
            .zip(self.feed_factors(feeds.len(), seed))
            .flat_map(|(feed, factor)| feed.iter().map(move |dipole| dipole.scaled(factor)));
        Ok(Sources::new(sources.frequency(), dipoles)?.in_place_of(sources))
    }

    /// A scan of the sources with every error but that of the feeds. It records the points that the
    /// probe was meant to be at.
    ///
    /// # Errors
    ///
    /// As [`apply`](Self::apply) and [`Sources::scan_through`].
    pub fn measure(
        &self,
        sources: &Sources,
        points: &Points,
        probe: &Probe,
        seed: u64,
    ) -> Result<Scan> {
        self.check()?;
        let displacement =
            |rng: &mut Rng, size: f64| Vec3::from([(); 3].map(|()| size * random::normal(rng)));
        let offset = displacement(&mut random::stream(seed, Stream::Offset as u64), self.offset);
        let (mut samples, mut rng) =
            (points.samples(), random::stream(seed, Stream::Position as u64));
        for point in samples.chunks_mut(points.components().len()) {
            let miss = offset + displacement(&mut rng, self.position);
            for sample in point.iter_mut().filter(|sample| !sample.place.is_far()) {
                sample.place = Place::Near(sample.place.vector() + miss);
            }
        }
        self.range.check(sources.frequency().wavelength())?;
        let (stated, indices) = (points.samples(), Vec::from_iter(0..samples.len()));
        sources.check_over_ground(&stated)?;
        let run = Run::new(sources.frequency(), points, &stated, &indices, 1.0);
        self.each_fault(seed)
            .try_for_each(|(fault, mut rng)| fault.displace(&run, &mut rng, &mut samples))?;
        self.range.displace(&run, seed, &mut samples);
        let planner = Planner::new(sources.frequency()).probe(probe.clone());
        let sources = &*self.range.on_drawn_ground(sources, seed);
        let mut values = sources.field_with(&planner, &samples)?;
        for fault in &self.faults {
            if let Some(image) = fault.image(sources, &samples)? {
                add_scaled(&mut values, 1.0, &image.field_with(&planner, &samples)?);
            }
        }
        let run = run.with_peak(largest(values.iter().map(|value| value.norm())).max(1e-150));
        let strengths = Vec::from_iter(sources.dipoles().iter().map(|own| own.strength().into()));
        let currents = (sources.dipoles(), &strengths[..]);
        let values = self.range.distort(Lit { run: &run, currents, field: &values }, seed)?;
        self.apply(&Scan::new(sources.frequency(), points.clone(), values)?, seed)
    }

    /// The scan with the errors of the receiver: all but those of feeds, position, walls and a drawn range.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the size of an error is out of range, a fault does not suit the scan, or
    /// the field is all zeros.
    pub fn apply(&self, scan: &Scan, seed: u64) -> Result<Scan> {
        self.check()?;
        let scan = &self.with_faults(scan, seed)?;
        let gain = factor(&mut random::stream(seed, Stream::Drift as u64), self.drift);
        let sizes: Vec<f64> =
            scan.values().iter().flatten().map(|value| (value * gain).norm()).collect();
        let (peak, rms) = (
            largest(sizes.iter().copied()),
            (sizes.iter().map(|size| size * size).sum::<f64>() / sizes.len() as f64).sqrt(),
        );
        ensure!(peak > 0.0, "the field is all zeros");
        let sigma = self.snr_db.map_or(0.0, |snr| rms * from_decibels(-snr));
        let (mut gaussian, mut uniform) = (
            random::stream(seed, Stream::Gaussian as u64),
            random::stream(seed, Stream::Uniform as u64),
        );
        let has_detector = self.slope != 0.0
            || self.uniform_db > 0.0
            || self.step_db > 0.0
            || self.floor_db.is_some()
            || self.saturation_db.is_some();
        Ok(scan.clone().map(|value| {
            let value = value * gain + random::gaussian(&mut gaussian, 1)[0] * sigma;
            if !has_detector {
                return value;
            }
            let level = decibels(value.norm() / peak) * (1.0 + self.slope)
                + self.uniform_db * uniform.random_range(-1.0..1.0);
            let level = level
                .clamp(self.floor_db.unwrap_or(f64::MIN), self.saturation_db.unwrap_or(f64::MAX))
                + decibels(peak);
            with_modulus(
                value,
                from_decibels(if self.step_db > 0.0 {
                    (level / self.step_db).round() * self.step_db
                } else {
                    level
                }),
            )
        }))
    }
}

fn factor(rng: &mut Rng, [level_db, phase_deg]: [f64; 2]) -> Complex {
    Complex::from_polar(
        from_decibels(level_db * random::normal(rng)),
        (phase_deg * random::normal(rng)).to_radians(),
    )
}
