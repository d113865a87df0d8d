//! A circular aperture on two planes, with phase and without (§4.2).

mod with_phase;
mod without_phase;

use huygens::geometry::Lattice;
use huygens::inverse::with_phase::FourierPlane;
use huygens::{CVec3, Kind};

use crate::common::*;

const FREQUENCY: Frequency = Frequency::from_hz(12.625e9);
const RADIUS: f64 = 0.205;
const HOLE: f64 = 0.045;
const SIDE: usize = 89;
const STEP: f64 = 0.01;
const DISTANCES: [f64; 2] = [0.4, 1.0];
/// The stand-in: its level at the rim, the phase there in radians, and its cross-polar level.
const RIM_LEVEL: f64 = 0.3;
const RIM_PHASE: f64 = 0.8;
const CROSS_POLAR: f64 = 0.06;
/// Against the co-polar RMS, the same on both components.
const SNR_DB: f64 = 40.0;
/// The second plane's gain against the first, as the thesis measured it.
const GAIN: f64 = 0.969;
const GAIN_PHASE: f64 = 1.944;
/// The radius that sets the filter of §4.2.1, in wavelengths.
const FILTER_RADIUS: f64 = 11.1;
/// Band-limited currents spill past the rim, so every support is a cell wider than the antenna.
const MARGIN: f64 = STEP;
const ITERATIONS: usize = 100;
const SEEDS: Count = Count { full: 3, slice: 1 };
const NAMES: [&str; 2] = ["Ex", "Ey"];

/// Magnetic dipoles on a spiral, so that they lie on no grid: tapered, defocused, with some coma
/// and a four-lobed cross-polar part.
fn antenna() -> Result<Sources> {
    let dipole = |i: u32| {
        let (rho, phi) = (
            (HOLE * HOLE + (RADIUS * RADIUS - HOLE * HOLE) * (f64::from(i) + 0.5) / 5000.0).sqrt(),
            f64::from(i) * PI * (3.0 - 5f64.sqrt()),
        );
        let r = rho / RADIUS;
        let feed = Complex::from_polar(
            1.0 - (1.0 - RIM_LEVEL) * r * r,
            RIM_PHASE * r * r * (1.0 + 0.5 * r * phi.cos()),
        );
        Dipole::new(
            Vec3::new(phi.cos(), phi.sin(), 0.0) * rho,
            Kind::Magnetic,
            CVec3::new(feed * CROSS_POLAR * 4.0 * r * (2.0 * phi).sin(), feed, Complex::ZERO),
        )
    };
    Sources::new(FREQUENCY, (0..5000).map(dipole))
}

/// One polarisation on both planes.
struct Measured {
    planes: [FourierPlane; 2],
    scans: [Scan; 2],
    fields: [Vec<Complex>; 2],
    /// The true currents within the visible band, on the enlarged grid.
    currents: Vec<Complex>,
}

/// The sine of the widest wave that the filter of §4.2.1 passes on a plane.
fn band(plane: usize) -> f64 {
    let excess_bandwidth = FREQUENCY.wavelength() / (2.0 * STEP);
    FILTER_RADIUS * FREQUENCY.wavelength() * excess_bandwidth / DISTANCES[plane]
}

fn lattice(plane: usize) -> Lattice {
    Lattice::centred([SIDE; 2], STEP, DISTANCES[plane])
}

fn measure(antenna: &Sources, component: Component, seed: u64) -> Result<Measured> {
    let clean = |plane: usize, component| {
        antenna.scan(&Points::cartesian(lattice(plane).points(), &[component])?)
    };
    let scan = |plane: usize| {
        let own = clean(plane, component)?;
        let snr = SNR_DB
            + decibels(
                norm(&own.filled_values()) / norm(&clean(plane, Component::EX)?.filled_values()),
            );
        Ok(Noise::new()
            .gaussian(snr)
            .apply(&own, 4 * seed + plane as u64 + 2 * u64::from(component == Component::EY))?
            .scaled(if plane == 0 { Complex::ONE } else { Complex::from_polar(GAIN, GAIN_PHASE) }))
    };
    let (scans, planes) = (
        [scan(0)?, scan(1)?],
        [
            FourierPlane::new(FREQUENCY, lattice(0), 0.0, 2.0)?,
            FourierPlane::new(FREQUENCY, lattice(1), 0.0, 2.0)?,
        ],
    );
    let close = FourierPlane::new(FREQUENCY, Lattice::centred([SIDE; 2], STEP, 0.06), 0.0, 2.0)?;
    let near = antenna.scan(&Points::plane([SIDE; 2], STEP, 0.06, &[component])?)?.filled_values();
    Ok(Measured {
        fields: scans.each_ref().map(Scan::filled_values),
        scans,
        planes,
        currents: close.invert(&close.embed(&near)),
    })
}

impl Measured {
    /// Amplitude and phase over the scan's area, the phase counted from a bright point.
    fn maps(&self, title: &str, currents: &[Complex]) -> [Map; 2] {
        let (places, values) = (
            lattice(0).points(),
            self.planes[0].crop(&times(
                currents,
                fit_constant(currents, &self.currents)
                    * self.planes[0]
                        .grid()
                        .index(Vec3::new(0.07, 0.07, 0.0))
                        .map_or(Complex::ONE, |cell| self.currents[cell].conj()),
            )),
        );
        [level_map(title, &places, &values, 30.0), phase_map("Its phase", &places, &values)]
    }
}

pub fn run(report: &mut Report) -> Result<()> {
    report.text("# Circular aperture (§4.2)\n\n**The thesis's measurements are not available; these data are a simulated stand-in** with its geometry (figures 4-1 and 4-7). It has no reflections or probe, so most of its errors are lower than the thesis's.");
    report.set_up(&[&format!("12.625 GHz, and a radius of {RADIUS} m with a blocked centre of {HOLE} m."), &format!("{SIDE} × {SIDE} points at 1 cm on planes at 0.4 and 1.0 m. The second has the gain {GAIN} ∠ {GAIN_PHASE} rad."), "The filters of §4.2.1, with phase and without.", "The supports and the starts of the runs without phase."], &[&format!("A parabolic taper to {RIM_LEVEL} at the rim, {RIM_PHASE} rad of defocus with some coma, and a four-lobed cross-polar part."), &format!("Complex Gaussian noise, {SNR_DB} dB under the co-polar RMS on both components."), "Supports one cell wider than the antenna. Currents limited to propagating waves spill past the rim, and cutting them there costs more than the support gains.", &format!("{ITERATIONS} steps without phase.")]);
    let seeds = report.count(SEEDS);
    report.text(format!("Values are in dB: the median over {seeds} seeds, with the 10th and 90th percentiles. Figures show the first seed."));
    let antenna = antenna()?;
    let data = report.trials(seeds, |seed| {
        Ok([measure(&antenna, Component::EX, seed)?, measure(&antenna, Component::EY, seed)?])
    })?;
    report.figure(
        "4-6",
        "Figure 4-6. The stand-in's currents, as far as propagating waves show them.",
        2,
        data[0][0].maps("True My", &data[0][0].currents),
    );
    with_phase::run(report, &data)?;
    without_phase::run(report, &data)
}
