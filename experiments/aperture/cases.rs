//! The runs of §4.2.4, and what the thesis reports of each.

use super::*;

const NONE: f64 = f64::NAN;

/// A part of the source plane.
#[derive(Clone, Copy, PartialEq)]
pub enum Area {
    Whole,
    Disc,
    Ring,
}

impl Area {
    pub fn surface(self) -> Surface {
        match self {
            Self::Whole => Surface::plane(0.88, 0.88),
            Self::Disc => Surface::disc(RADIUS + MARGIN),
            Self::Ring => Surface::annulus(RADIUS + MARGIN, HOLE - MARGIN),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Case {
    /// The number of its figure, or a name if it is not the thesis's.
    pub key: &'static str,
    pub run: &'static str,
    pub method: &'static str,
    /// What its figure shows, if it has one.
    pub caption: &'static str,
    pub polarisation: usize,
    /// In the order of a cycle.
    pub planes: &'static [usize],
    pub support: Option<Area>,
    pub start: Area,
    pub is_filtered: bool,
    /// The errors on each plane and of the currents.
    pub thesis: [f64; 3],
}

const ONE_PLANE: Case = Case {
    key: "4-11",
    run: "One plane, from the whole plane",
    method: "one plane",
    caption: "One modulus and no support, from currents that are uniform on the whole plane. The near plane is fitted closely, yet the currents and the far plane are wrong.",
    polarisation: 0,
    planes: &[0],
    support: None,
    start: Area::Whole,
    is_filtered: true,
    thesis: [-41.0, -11.3, NONE],
};
const ON_DISC: Case = Case {
    key: "4-14",
    run: "One plane and the disc, from it",
    method: "quasi-GS",
    caption: "One modulus under the outer support (quasi-Gerchberg-Saxton), from the disc. The currents keep to the antenna, but do not find its blocked centre.",
    support: Some(Area::Disc),
    start: Area::Disc,
    thesis: [-24.5, -13.5, NONE],
    ..ONE_PLANE
};
const ON_RING: Case = Case {
    key: "4-16",
    run: "One plane and the ring",
    method: "Greenaway",
    caption: "One modulus under the outer and the inner support, as Greenaway proposed. Of the runs on one plane, this predicts the far one best.",
    support: Some(Area::Ring),
    start: Area::Ring,
    thesis: [-24.0, -16.0, NONE],
    ..ONE_PLANE
};
const ANDERSON: Case = Case {
    key: "4-18",
    run: "Two planes (Anderson)",
    method: "Anderson",
    caption: "Two moduli and no support (Anderson's method). The far plane is now predicted, and the currents take the antenna's shape.",
    planes: &[1, 0],
    thesis: [-42.8, -22.8, -14.8],
    ..ONE_PLANE
};
const MPS: Case = Case {
    key: "4-21",
    run: "Two planes and the disc (MPS)",
    method: "MPS",
    caption: "Two moduli and the outer support (MPS). The near plane is fitted less closely than in figure 4-18, but the currents are nearer to those of figure 4-6.",
    support: Some(Area::Disc),
    thesis: [-22.3, -19.0, -20.5],
    ..ANDERSON
};

pub const CASES: [Case; 13] = [
    ONE_PLANE,
    Case {
        key: "4-12",
        run: "One plane, from the disc",
        caption: "As figure 4-11, from currents that are uniform on the disc. Other currents fit the same modulus as closely.",
        start: Area::Disc,
        thesis: [-39.7, -9.5, NONE],
        ..ONE_PLANE
    },
    Case {
        key: "4-13",
        run: "One plane, from the ring",
        caption: "As figure 4-11, from currents that are uniform on the ring. This is a third answer to the same modulus.",
        start: Area::Ring,
        thesis: [-40.0, -10.5, NONE],
        ..ONE_PLANE
    },
    ON_DISC,
    Case {
        key: "4-15",
        run: "One plane and the disc, from the ring",
        caption: "As figure 4-14, from the ring. The answer still depends on the start, so an outer support does not make it unique.",
        start: Area::Ring,
        thesis: [-24.4, -15.0, NONE],
        ..ON_DISC
    },
    ON_RING,
    Case {
        key: "4-17",
        caption: "As figure 4-16, for the cross-polar field. Its lobes alternate in sign, which a uniform start does not find, so the far plane is missed.",
        polarisation: 1,
        thesis: [-15.5, -8.0, NONE],
        ..ON_RING
    },
    ANDERSON,
    Case {
        key: "4-20",
        caption: "As figure 4-18, for the cross-polar field. Both planes have their four lobes, but the currents do not: the signs of the lobes are not found.",
        polarisation: 1,
        thesis: [-32.5, -15.7, -4.0],
        ..ANDERSON
    },
    MPS,
    Case {
        key: "4-24",
        caption: "As figure 4-21, for the cross-polar field, which we take the thesis's caption to mean. The support brings the lobes out, but not their signs.",
        polarisation: 1,
        thesis: [-13.3, -12.4, -8.0],
        ..MPS
    },
    Case {
        key: "reversed",
        run: "Anderson, ending on the far plane",
        caption: "",
        planes: &[0, 1],
        thesis: [NONE; 3],
        ..ANDERSON
    },
    Case {
        key: "unfiltered",
        run: "MPS without the filters",
        caption: "",
        is_filtered: false,
        thesis: [NONE; 3],
        ..MPS
    },
];

/// Our own method, on the data of MPS.
pub const AUTO: Case = Case {
    key: "auto",
    run: "Two planes and the disc, by `auto`",
    method: "auto",
    caption: "What `auto` finds from the magnitudes of figure 4-21. It follows the far plane down to the noise.",
    thesis: [NONE; 3],
    ..MPS
};
