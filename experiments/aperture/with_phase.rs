//! The aperture with phase: the filter, and the extension of a scan (§4.2.1 to §4.2.3).

use huygens::convergence::StopRule;

use super::figures::CUT_Y;
use super::*;

/// The grid that a scan is extended on, over its width: enough that little wraps around in the FFT.
const ENLARGEMENT: f64 = 6.0;
/// How far the extended fields are drawn, in metres either way.
const SHOWN: f64 = 0.905;
/// For each component and plane: the fit of table 4.1, and the prediction before and after (table 4.2).
const THESIS: [[[f64; 3]; 2]; 2] = [
    [[-39.0, -15.0, -17.6], [-28.7, f64::NAN, -19.8]],
    [[-29.1, f64::NAN, -12.6], [-18.2, f64::NAN, -12.1]],
];

/// Both planes, on the grid that they are extended on.
struct Wide([FourierPlane; 2]);

impl Wide {
    fn extend(&self, plane: usize, field: &[Complex]) -> Result<Vec<Complex>> {
        let support = Surface::annulus(RADIUS + MARGIN, HOLE - MARGIN);
        Ok(self.0[plane].extend(field, &support, &StopRule::exactly(7))?.coefficients)
    }

    fn misfit_db(&self, plane: usize, currents: &[Complex], field: &[Complex]) -> f64 {
        decibels(relative_error(&self.0[plane].predict(currents), field))
    }

    /// The three errors of [`THESIS`], and the fit to the same scan without noise.
    fn errors(&self, m: &Measured, plane: usize) -> Result<[f64; 4]> {
        let (own, other) = (&self.0[plane], 1 - plane);
        let across = |currents: &[Complex]| {
            let gain = GAIN.powi(other as i32 - plane as i32);
            modulus_error_db(
                &times(&self.0[other].predict(currents), gain.into()),
                &m.fields[other],
            )
        };
        let (field, clean) = (&m.fields[plane], &m.clean[plane]);
        let extended = self.extend(plane, field)?;
        Ok([
            self.misfit_db(plane, &extended, field),
            across(&own.clone().bandwidth(band(plane)).invert(&own.embed(field))),
            across(&extended),
            self.misfit_db(plane, &self.extend(plane, clean)?, clean),
        ])
    }

    /// Each extended field as a map, and the far one along a cut.
    fn fields(
        &self,
        antenna: &Sources,
        m: &Measured,
        currents: &[Vec<Complex>; 2],
    ) -> Result<[Panel; 3]> {
        let shown = [0, 1].map(|plane| {
            let all = self.0[plane]
                .grid()
                .points()
                .into_iter()
                .zip(self.0[plane].radiate(&currents[plane]));
            all.filter(|(p, _)| p.x.abs().max(p.y.abs()) < SHOWN).unzip::<_, _, Vec<_>, Vec<_>>()
        });
        let map = |plane: usize| {
            let title = format!("|{}| at {:.1} m, extended", m.component, DISTANCES[plane]);
            level_map(title, &shown[plane].0, &shown[plane].1, 60.0).into()
        };
        let cut = shown[1].0.iter().zip(&shown[1].1).filter(|(p, _)| (p.y - CUT_Y).abs() < 1e-9);
        let (x, found): (Vec<f64>, Vec<Complex>) =
            cut.map(|(p, value)| (p.x, value / GAIN)).unzip();
        let places = x.iter().map(|&x| Vec3::new(x, CUT_Y, DISTANCES[1]));
        let truth = antenna.scan(&Points::cartesian(places, &[m.component])?)?.filled_values();
        let title = format!("|{}| at 1.0 m, y = {CUT_Y} m", m.component);
        let chart = against([&title, "x (m)", "True"], &x, &truth, 60.0)
            .line("Extended", levels(&x, &found, peak(&truth)))
            .shade("Scanned", [(-EDGE, EDGE)]);
        Ok([map(0), map(1), chart.into()])
    }
}

/// Returns the first seed's co-polar currents from each extended plane.
pub(super) fn run(
    report: &mut Report,
    antenna: &Sources,
    data: &[[Measured; 2]],
) -> Result<[Vec<Complex>; 2]> {
    report.text("## With phase");
    filtered(report, &data[0]);

    let wide = |plane| FourierPlane::new(FREQUENCY, lattice(plane), 0.0, ENLARGEMENT);
    let (wide, mut rows, mut helps, mut clean_db) =
        (Wide([wide(0)?, wide(1)?]), Vec::new(), true, f64::MIN);
    for (polarisation, plane) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let errors = report.each(data, |seed| wide.errors(&seed[polarisation], plane))?;
        let (name, thesis) = (data[0][polarisation].component, THESIS[polarisation][plane]);
        helps &= median(&entry(&errors, |e| e[2] - e[1])) < 0.0 || polarisation == 1;
        clean_db = clean_db.max(errors[0][3] - thesis[0]);
        let mut ours = |i: usize, what: &str| {
            report.spread(
                format!("{name}.{plane}.{what}"),
                &entry(&errors, |e| e[i]),
                Tolerance::lower(0.2),
            )
        };
        let [fit, before, after] = [(0, "fit"), (1, "filtered"), (2, "extended")]
            .map(|(i, what)| with_thesis(ours(i, what), thesis[i]));
        let clean =
            report.number(format!("{name}.{plane}.clean"), errors[0][3], Tolerance::lower(0.2));
        rows.push(vec![format!("{name} at {:.1} m", DISTANCES[plane]), fit, clean, before, after]);
    }
    report.text("### Tables 4.1 and 4.2: extending the scan\n\nAfter six steps under the support: the fit to the scan itself, and the error of the magnitudes predicted on the other plane, before and after. The thesis's values are in brackets.");
    report.table(
        &["From", "Fit", "Fit without noise", "Other plane, filtered", "Other plane, extended"],
        rows,
    );
    report.text("Our fit to Ey is poorer than the thesis's because of the noise that we assume, which is as strong on Ey as on Ex and which no currents can fit. Without it, the difference is gone.");

    let (mut fields, mut found) = (Vec::new(), Vec::new());
    for m in &data[0] {
        let extended = [wide.extend(0, &m.fields[0])?, wide.extend(1, &m.fields[1])?];
        fields.extend(wide.fields(antenna, m, &extended)?);
        // As in the thesis, the last inversion imposes no support.
        found.push([0, 1].map(|plane| {
            let own = &wide.0[plane];
            let field = own.radiate(&extended[plane]);
            m.planes[plane].embed(&own.crop(&own.invert(&field)))
        }));
    }
    report.figure("4-8", "The scans, extended under the antenna's support. They end 0.44 m from the axis. Beyond that the extended field has lobes near the true ones, but six steps bring back only part of their level.", 3, fields);
    let each = || data[0].iter().zip(&found);
    report.figure("4-9", "The currents from the extended fields. Against figure 4-5, those from the two planes are more alike. The far plane still gives the smoother ones.", 3, each().flat_map(|(m, own)| m.moduli(own)));
    report.figure("4-10", "The phases of the currents of figure 4-9, which are the reference of figures 4-19 and 4-22. Both planes show the defocus and the coma. In (f), the half turn between the two lobes is taken out.", 3, each().flat_map(|(m, own)| m.phases(own)));
    report.finding("Extending the co-polar scans improves their prediction of each other", helps);
    report.finding(
        "Without noise, each extended scan is fitted at least as well as in table 4.1",
        clean_db < 0.0,
    );
    Ok(found.swap_remove(0))
}

fn filtered(report: &mut Report, both: &[Measured; 2]) {
    let edge =
        |sine: f64| [(-1.0, 0.0), (-sine, 0.0), (-sine, 1.0), (sine, 1.0), (sine, 0.0), (1.0, 0.0)];
    let chart = Chart::new("The filters of §4.2.1", "sin θ", "Gain");
    report.chart(
        "4-2",
        "The plane waves that theorem 3 allows on each plane. The far plane keeps under half as wide a band.",
        chart.line("At 0.4 m", edge(band(0))).line("At 1.0 m", edge(band(1))),
    );
    let found = both.each_ref().map(|m| {
        [0, 1].map(|plane| m.filter(plane).invert(&m.planes[plane].embed(&m.fields[plane])))
    });
    let captions = [
        (
            "4-3",
            "The co-polar field on each plane, and its currents by (4-2). The rim and the blocked centre show from both, but blurred from the far one.",
        ),
        (
            "4-4",
            "The same for the cross-polar field. It is weaker and less directive, so noise shows and more of it misses the scan.",
        ),
    ];
    for ((number, caption), (m, found)) in captions.into_iter().zip(both.iter().zip(&found)) {
        let row = |plane: usize| {
            let (origin, currents) = (FROM[plane], &found[plane]);
            [
                m.field_map("measured", plane, &m.fields[plane]),
                m.modulus_map(origin, currents),
                m.phase_map(origin, currents),
            ]
        };
        report.figure(number, caption, 3, [0, 1].into_iter().flat_map(row));
    }
    let panels = both.iter().zip(&found).flat_map(|(m, own)| m.moduli(own));
    report.figure("4-5", "The currents from all four scans. Those from 1.0 m have the narrower band, and spill past the rim.", 3, panels);
}
