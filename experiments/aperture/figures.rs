//! The aperture's currents and fields as panels.

use super::*;

/// The y of the cuts. Both polarisations are strong there.
pub const CUT_Y: f64 = 0.1;

/// The x of each point of a scan's row.
pub fn abscissae() -> Vec<f64> {
    (0..SIDE).map(|i| STEP * i as f64 - EDGE).collect()
}

/// The row of a scan at some y.
pub fn row(values: &[Complex], y: f64) -> &[Complex] {
    &values[SIDE * ((y + EDGE) / STEP).round() as usize..][..SIDE]
}

impl Measured {
    /// Some currents over the scan's area, times the constant that takes them nearest to the true ones.
    /// Phases count from a bright point of those.
    pub fn aligned(&self, currents: &[Complex]) -> Vec<Complex> {
        let bright = self.planes[0].grid().index(Vec3::new(0.07, 0.07, 0.0));
        let turn = bright.map_or(Complex::ONE, |cell| Complex::cis(-self.currents[cell].arg()));
        let level = norm(&self.currents) / norm(currents);
        let factor = Complex::from_polar(level, fit_constant(currents, &self.currents).arg());
        self.planes[0].crop(&times(currents, factor * turn))
    }

    pub fn modulus_map(&self, origin: &str, currents: &[Complex]) -> Panel {
        let title = format!("|{}|, {origin}", self.current);
        level_map(title, &lattice(0).points(), &self.aligned(currents), 30.0).into()
    }

    pub fn phase_map(&self, origin: &str, currents: &[Complex]) -> Panel {
        let title = format!("Phase of {}, {origin}", self.current);
        phase_map(title, &lattice(0).points(), &self.aligned(currents)).into()
    }

    pub fn field_map(&self, origin: &str, plane: usize, field: &[Complex]) -> Panel {
        let title = format!("|{}| at {:.1} m, {origin}", self.component, DISTANCES[plane]);
        level_map(title, &lattice(plane).points(), field, 50.0).into()
    }

    /// The moduli of the currents from each plane, as maps and along a cut.
    pub fn moduli(&self, found: &[Vec<Complex>; 2]) -> [Panel; 3] {
        let (truth, x) = (self.aligned(&self.currents), abscissae());
        let title = format!("|{}| along y = {CUT_Y} m", self.current);
        let mut chart = against([&title, "x (m)", "True"], &x, row(&truth, CUT_Y), 40.0);
        for (label, own) in FROM.iter().zip(found) {
            let (own, top) = (self.aligned(own), peak(row(&truth, CUT_Y)));
            chart = chart.line(capitalised(label), levels(&x, row(&own, CUT_Y), top));
        }
        let [near, far] = [0, 1].map(|plane| self.modulus_map(FROM[plane], &found[plane]));
        [near, far, chart.into()]
    }

    /// The same for their phases.
    pub fn phases(&self, found: &[Vec<Complex>; 2]) -> [Panel; 3] {
        let along = |currents: &[Complex]| {
            let cut = abscissae().into_iter().zip(phases(row(&self.aligned(currents), CUT_Y)));
            // Half a turn is taken out on one side, where the cross-polar lobe changes sign.
            let lobe = |x: f64| 180.0 * f64::from(self.component == Component::EY && x < 0.0);
            let lit = cut.filter(|(x, _)| x.hypot(CUT_Y) < RADIUS);
            Vec::from_iter(
                lit.map(|(x, own)| (x, (own + lobe(x) + 180.0).rem_euclid(360.0) - 180.0)),
            )
        };
        let title = format!("Phase of {} along y = {CUT_Y} m", self.current);
        let chart =
            Chart::new(title, "x (m)", "Phase (deg)").reference("True", along(&self.currents));
        let each = FROM.iter().zip(found);
        let chart =
            each.fold(chart, |chart, (label, own)| chart.line(capitalised(label), along(own)));
        let [near, far] = [0, 1].map(|plane| self.phase_map(FROM[plane], &found[plane]));
        [near, far, chart.into()]
    }
}

fn capitalised(label: &str) -> String {
    label[..1].to_uppercase() + &label[1..]
}
