//! A circular aperture on two planes, with phase and without (§4.2).

mod cases;
mod figures;
mod phase_errors;
mod with_phase;
mod without_phase;

use huygens::geometry::Lattice;
use huygens::inverse::with_phase::FourierPlane;
use huygens::{CVec3, Kind};

use self::phase_errors::PhaseErrors;
use crate::common::*;

const FREQUENCY: Frequency = Frequency::from_hz(12.625e9);
const RADIUS: f64 = 0.205;
const HOLE: f64 = 0.045;
const SIDE: usize = 89;
const STEP: f64 = 0.01;
/// How far a scan reaches either way.
const EDGE: f64 = STEP * (SIDE / 2) as f64;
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
const FROM: [&str; 2] = ["from 0.4 m", "from 1.0 m"];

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
    component: Component,
    /// The name of the current that radiates it.
    current: &'static str,
    planes: [FourierPlane; 2],
    scans: [Scan; 2],
    fields: [Vec<Complex>; 2],
    /// The same without noise or gain.
    clean: [Vec<Complex>; 2],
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

/// The currents behind one component of some sources' field, as far as propagating waves show them.
fn visible_currents(sources: &Sources, component: Component) -> Result<Vec<Complex>> {
    let close = Lattice::centred([SIDE; 2], STEP, 0.06);
    let field = sources.scan(&Points::cartesian(close.points(), &[component])?)?.filled_values();
    let plane = FourierPlane::new(FREQUENCY, close, 0.0, 2.0)?;
    Ok(plane.invert(&plane.embed(&field)))
}

impl Measured {
    /// `exact` has the co-polar and the cross-polar field on each plane.
    fn new(
        exact: &[[Scan; 2]; 2],
        currents: &[Complex],
        component: Component,
        seed: u64,
    ) -> Result<Self> {
        let is_cross = component == Component::EY;
        let clean = &exact[usize::from(is_cross)];
        let scan = |plane: usize| {
            let level =
                norm(&clean[plane].filled_values()) / norm(&exact[0][plane].filled_values());
            let noise = Noise::new().gaussian(SNR_DB + decibels(level));
            let gain = [Complex::ONE, Complex::from_polar(GAIN, GAIN_PHASE)][plane];
            let seed = 4 * seed + plane as u64 + 2 * u64::from(is_cross);
            Result::Ok(noise.apply(&clean[plane], seed)?.scaled(gain))
        };
        let plane = |plane| FourierPlane::new(FREQUENCY, lattice(plane), 0.0, 2.0);
        let scans = [scan(0)?, scan(1)?];
        Ok(Self {
            component,
            current: if is_cross { "Mx" } else { "My" },
            planes: [plane(0)?, plane(1)?],
            fields: scans.each_ref().map(Scan::filled_values),
            clean: clean.each_ref().map(Scan::filled_values),
            scans,
            currents: currents.to_vec(),
        })
    }

    /// One plane, under its filter.
    fn filter(&self, plane: usize) -> FourierPlane {
        self.planes[plane].clone().bandwidth(band(plane))
    }
}

pub fn run(report: &mut Report) -> Result<()> {
    report.text("# Circular aperture (§4.2)\n\n**The thesis's measurements are not available; these data are a simulated stand-in** with its geometry (figures 4-1 and 4-7). It has no reflections or probe, so most of its errors are lower than the thesis's.");
    report.set_up(&[&format!("12.625 GHz, and a radius of {RADIUS} m with a blocked centre of {HOLE} m."), &format!("{SIDE} × {SIDE} points at 1 cm on planes at 0.4 and 1.0 m. The second has the gain {GAIN} ∠ {GAIN_PHASE} rad."), "The filters of §4.2.1, with phase and without.", "The supports and the starts of the runs without phase."], &[&format!("A parabolic taper to {RIM_LEVEL} at the rim, {RIM_PHASE} rad of defocus with some coma, and a four-lobed cross-polar part."), &format!("Complex Gaussian noise, {SNR_DB} dB under the co-polar RMS on both components."), "Supports one cell wider than the antenna. Currents limited to propagating waves spill past the rim, and cutting them there costs more than the support gains.", &format!("{ITERATIONS} cycles without phase, each ending on the near plane.")]);
    let seeds = report.count(SEEDS);
    report.text(format!("Values are in dB: the median over {seeds} seeds, with the 10th and 90th percentiles. Figures show the first seed."));
    let antenna = antenna()?;
    let on_planes = |component: Component| {
        let scan =
            |plane: usize| antenna.scan(&Points::cartesian(lattice(plane).points(), &[component])?);
        Result::Ok([scan(0)?, scan(1)?])
    };
    let exact = [on_planes(Component::EX)?, on_planes(Component::EY)?];
    let [my, mx] =
        [visible_currents(&antenna, Component::EX)?, visible_currents(&antenna, Component::EY)?];
    let data = report.trials(seeds, |seed| {
        Ok([
            Measured::new(&exact, &my, Component::EX, seed)?,
            Measured::new(&exact, &mx, Component::EY, seed)?,
        ])
    })?;
    let [co, cross] = &data[0];
    let panels = [
        co.modulus_map("true", &co.currents),
        co.phase_map("true", &co.currents),
        cross.modulus_map("true", &cross.currents),
    ];
    report.figure("4-6", "The stand-in's currents, as far as propagating waves show them: a taper around a blocked centre, a defocus with coma, and four cross-polar lobes. Every map is against its own peak, and a phase is left blank where the level is 25 dB down.", 3, panels);
    let with_phase = with_phase::run(report, &antenna, &data)?;
    without_phase::run(report, &data, &with_phase)
}
