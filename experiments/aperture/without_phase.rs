//! The aperture from magnitudes (§4.2.4).

use huygens::Reconstruction;
use huygens::convergence::{History, StopRule};
use huygens::inverse::phaseless::{Magnitudes, SuccessiveProjections};

use super::cases::{AUTO, Area, CASES, Case};
use super::figures::{CUT_Y, abscissae, row};
use super::*;

/// What a method found without phase.
pub(super) struct Run {
    pub currents: Vec<Complex>,
    /// Its own prediction on each plane.
    pub fields: [Vec<Complex>; 2],
    /// The change over each cycle, if it is a method of cycles.
    changes: Option<History>,
}

/// The widest angle at which the first plane sees the whole antenna.
fn valid_angle() -> f64 {
    (EDGE - RADIUS).atan2(DISTANCES[0])
}

impl Measured {
    fn inside(&self, area: Area) -> Vec<bool> {
        let (surface, places) = (area.surface(), self.planes[0].grid().points());
        places.into_iter().map(|place| surface.distance(place) < 1e-9).collect()
    }

    fn project(&self, case: &Case) -> Result<Run> {
        let plane = |&own: &usize| {
            if case.is_filtered { self.filter(own) } else { self.planes[own].clone() }
        };
        let planes = Vec::from_iter(case.planes.iter().map(plane));
        let fields = Vec::from_iter(case.planes.iter().flat_map(|&own| self.fields[own].clone()));
        let data = Magnitudes::of(&fields)?
            .on_surfaces((0..fields.len()).map(|row| row / (SIDE * SIDE)).collect())?;
        let uniform = Vec::from_iter(
            self.inside(case.start).into_iter().map(|lit| Complex::from(f64::from(lit))),
        );
        let start = times(
            &uniform,
            (norm(&self.fields[0]) / norm(&self.planes[0].predict(&uniform))).into(),
        );
        let inside = case.support.map_or(Vec::new(), |area| self.inside(area));
        let method = SuccessiveProjections::on_planes(&planes, &data).support(&inside);
        let found = method.watching_change().solve(&start, &StopRule::exactly(ITERATIONS))?;
        let fields = self.planes.each_ref().map(|plane| plane.predict(&found.coefficients));
        Ok(Run { currents: found.coefficients, fields, changes: Some(found.history) })
    }

    fn search(&self, seed: u64) -> Result<Run> {
        let job = Reconstruction::new(self.scans.clone().map(Scan::without_phase));
        let found = job.surface(Area::Disc.surface()).seed(seed).error_bars(false).solve()?;
        let fields = [0, 1].map(|plane| found.fits[plane].fitted.filled_values());
        Ok(Run {
            currents: visible_currents(&found.sources, self.component)?,
            fields,
            changes: None,
        })
    }

    /// The errors in dB of the magnitudes on each plane, and of the complex currents: over all
    /// propagating waves, and over those within the first plane's valid angle.
    fn errors(&self, run: &Run) -> [f64; 4] {
        let within = |sine: f64| {
            let plane = self.planes[0].clone().bandwidth(sine);
            let [found, truth] = [&run.currents, &self.currents].map(|c| plane.radiate(c));
            decibels(fitted_error(&found, &truth))
        };
        let [near, far] =
            [0, 1].map(|plane| modulus_error_db(&run.fields[plane], &self.fields[plane]));
        [near, far, within(1.0), within(valid_angle().sin())]
    }

    fn panels(&self, method: &str, run: &Run) -> Vec<Panel> {
        let x = abscissae();
        let cut = |plane: usize| {
            let title = format!("|{}| at {:.1} m, y = {CUT_Y} m", self.component, DISTANCES[plane]);
            let measured = row(&self.fields[plane], CUT_Y);
            let chart = against([&title, "x (m)", "Measured"], &x, measured, 50.0);
            chart.line("Predicted", levels(&x, row(&run.fields[plane], CUT_Y), peak(measured)))
        };
        let settling = |history: &History| {
            let changes = history.residuals().iter().map(|&change| decibels(change));
            convergence(format!("Convergence, {method}"))
                .line("Change", (1..).map(f64::from).zip(changes))
        };
        vec![
            self.modulus_map(method, &run.currents),
            self.phase_map(method, &run.currents),
            run.changes.as_ref().map_or_else(|| cut(0), settling).into(),
            self.field_map(method, 0, &run.fields[0]),
            self.field_map(method, 1, &run.fields[1]),
            cut(1).into(),
        ]
    }
}

/// `with_phase` has the first seed's co-polar currents from each plane.
pub(super) fn run(
    report: &mut Report,
    data: &[[Measured; 2]],
    with_phase: &[Vec<Complex>; 2],
) -> Result<()> {
    let cases = [&CASES[..], &[AUTO]].concat();
    // The search takes as long as all the rest, so it starts first and has one seed.
    let seeds = |case: &Case| if case.key == AUTO.key { &data[..1] } else { data };
    let jobs = Vec::from_iter(
        cases.iter().rev().flat_map(|case| seeds(case).iter().map(move |both| (case, both))),
    );
    let runs = report.each(&jobs, |&(case, both)| {
        let m = &both[case.polarisation];
        let run = if case.key == AUTO.key { m.search(report.seed) } else { m.project(case) }?;
        Ok((m.errors(&run), run))
    })?;
    let of = |key: &str| {
        let first = jobs.iter().position(|job| job.0.key == key).expect("it is a case");
        &runs[first..][..seeds(jobs[first].0).len()]
    };

    report.text(format!("## Without phase\n\nEvery run is the library's successive projections by FFT, which `reconstruct --method mps --filter {:.0}mm` runs too.\n\n### Tables 4.3 to 4.5\n\nThe errors of the magnitudes on each plane and of the complex currents, after {ITERATIONS} steps. The thesis's are in brackets; it compares currents with its own reconstruction, and we with the truth. The last column keeps only the waves within {:.0}° of the axis, where the first plane sees the whole antenna; the scans say little of the others. `auto` runs on the first seed alone. It fits the gain between the planes, and the projections leave it in.", 1e3 * band(1) * DISTANCES[1], valid_angle().to_degrees()));
    let mut rows = Vec::new();
    for case in &cases {
        let figure = if case.key.starts_with('4') { case.key } else { "none" };
        let mut row =
            vec![figure.into(), format!("{}: {}", data[0][case.polarisation].component, case.run)];
        for (i, what) in ["near", "far", "currents", "valid"].into_iter().enumerate() {
            let errors = entry(of(case.key), |own| own.0[i]);
            let ours =
                report.spread(format!("{}.{what}", case.key), &errors, Tolerance::lower(1.0));
            row.push(with_thesis(ours, case.thesis.get(i).copied().unwrap_or(f64::NAN)));
        }
        rows.push(row);
    }
    report.table(
        &["Figure", "Run", "At 0.4 m", "At 1.0 m", "Currents", "Within the valid angle"],
        rows,
    );
    report.text("A cycle fits best the plane that it ends on. The thesis does not say which that is, but only the near one gives errors in the order of its table 4.5.\n\n### The runs\n\nEach figure has the currents that were found, and the field that they predict on both planes. Figure 4-6 has the true currents, and figures 4-3 and 4-4 the measured fields.");
    let errors = PhaseErrors::new(
        &data[0][0],
        with_phase,
        ["4-18", "4-21", "auto"].map(|key| &of(key)[0].1),
    );
    for case in cases.iter().filter(|case| !case.caption.is_empty()) {
        let panels = data[0][case.polarisation].panels(case.method, &of(case.key)[0].1);
        report.figure(case.key, case.caption, 3, panels);
        errors.figures_after(case.key, report);
    }
    errors.table(report);

    let error = |key: &str, kind: usize| median(&entry(of(key), |own| own.0[kind]));
    let (currents, seen) = (|key| error(key, 2), |key| error(key, 3));
    report.finding(
        "One plane gives different currents from different starts, each fitting it to −30 dB",
        fitted_error(&of("4-11")[0].1.currents, &of("4-12")[0].1.currents) > 0.2
            && ["4-11", "4-12", "4-13"].iter().all(|key| error(key, 0) < -30.0),
    );
    report.finding(
        "From the same start, a second plane improves the currents",
        currents("4-18") < currents("4-11"),
    );
    report.finding("The support improves them further", currents("4-21") < currents("4-18"));
    report.finding(
        "Anderson's method fits best the plane that it ends on",
        error("4-18", 0) < error("4-18", 1) && error("reversed", 1) < error("reversed", 0),
    );
    report.finding(
        "The filters cost MPS over 3 dB within the valid angle",
        seen("4-21") > seen("unfiltered") + 3.0,
    );
    report.finding(
        "Within the valid angle, both MPS without the filters and `auto` find the currents to −30 dB",
        seen("unfiltered").max(seen("auto")) < -30.0,
    );
    report.aim(
        "Over all propagating waves, `auto` improves on MPS without the filters",
        currents("auto") < currents("unfiltered"),
    );
    Ok(())
}
