//! Magnetic currents in front of a radar antenna stand for its dipoles (§2.5.2).

mod projected;
mod sampled;

use huygens::diagnosis::Radiator;

use crate::common::*;

const DISTANCE: f64 = 30.0;
/// From the dipoles to the plane of the currents, in metres.
const GAP: f64 = 0.01;
/// Ex vanishes in the planes of symmetry, so its arcs lie this many metres beside them.
const ASIDE: f64 = 2.0;
/// The points of an arc that is drawn or judged.
const FINE: usize = 721;
/// The excess bandwidths of the dipoles' own pitch.
const OWN: [f64; 2] = [0.5975, 0.958];
const SIDES: [&str; 2] = ["horizontal", "vertical"];

fn plane_z() -> f64 {
    RADAR.wavelength() / 4.0 + GAP
}

/// The feeds across and up.
fn tapers() -> [Vec<Complex>; 2] {
    [taylor(33, 30.0, 5), taylor(10, 20.0, 3)]
}

/// A polarisation.
#[derive(Clone, Copy)]
enum Part {
    Co,
    Cross,
}

impl Part {
    const BOTH: [Self; 2] = [Self::Co, Self::Cross];

    fn field(self) -> &'static str {
        ["Ey", "Ex"][self as usize]
    }

    /// The current that radiates it.
    fn current(self) -> &'static str {
        ["Mx", "My"][self as usize]
    }

    /// Its samples on the horizontal or the vertical arc.
    fn arc(self, side: usize, count: usize) -> Vec<Sample> {
        let sample = |angle: f64| {
            let at =
                Vec3::spherical_frame(angle.to_radians(), PI / 2.0 * side as f64)[0] * DISTANCE;
            match self {
                Self::Co => Sample::electric(at, Vec3::Y),
                Self::Cross => Sample::electric(at - [Vec3::Y, Vec3::X][side] * ASIDE, Vec3::X),
            }
        };
        front(count).into_iter().map(sample).collect()
    }

    fn comparison(self, side: usize, truth: &[Complex], found: &[Complex]) -> Chart {
        let (title, angles) =
            (format!("|{}| on the {} arc", self.field(), SIDES[side]), front(FINE));
        against([&title, "Angle from boresight (deg)", "Dipoles"], &angles, truth, 80.0)
            .line("Currents", levels(&angles, found, peak(truth)))
            .x_range(-90.0, 90.0)
    }
}

pub fn run(report: &mut Report) -> Result<()> {
    let antenna = radar(Radiator::hertzian())?.sources(RADAR)?;
    report.text("# Dipole array (§2.5.2)\n\nA secondary-radar antenna is replaced by magnetic currents on a plane in front of it. Figures 2-27 and 2-28 of the thesis draw the arcs and the image theory.");
    report.set_up(
        &[
            "33 × 10 vertical dipoles at 1030 MHz, whose pitch follows from its values of χ.",
            "Currents 1 cm in front, on grids of 38 × 14, 70 × 14 and 70 × 20.",
            &format!("Arcs of {DISTANCE} m, and no noise."),
        ],
        &[
            "Taylor tapers: 30 dB and n̄ = 5 across, 20 dB and n̄ = 3 up. The thesis gives the feeds only in a figure.",
            "The ground plane λ/4 behind.",
            &format!("The cross-polar Ex is read {ASIDE} m beside each arc, as it vanishes in the planes of symmetry."),
            "Relative L2 errors, on other points than those fitted.",
        ],
    );
    let feeds = |side: usize| {
        let taper = &tapers()[side];
        let place = |i: usize| PITCH[side] * (i as f64 - (taper.len() - 1) as f64 / 2.0);
        let (title, axis) =
            [("Feeds of the columns", "x (m)"), ("Feeds of the rows", "y (m)")][side];
        let feeds = taper.iter().enumerate().map(|(i, feed)| (place(i), feed.re));
        Chart::new(title, axis, "Amplitude").y_from(0.0).stems("Feed", feeds)
    };
    report.figure("2-26", "The place and the assumed feed of each column and row. A dipole's feed is the product of the two, and all are in phase.", 2, [0, 1].map(feeds));
    sampled::run(report, &antenna)?;
    projected::run(report, &antenna)
}
