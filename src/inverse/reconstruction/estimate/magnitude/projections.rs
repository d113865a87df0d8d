//! The methods of successive projections on one block, with the choices that the thesis makes for them.

use super::part::Part;
use crate::convergence::{Solution, relax};
use crate::error::{ensure, input};
use crate::geometry::{Lattice, Vec3};
use crate::inverse::phaseless::{Magnitudes, SuccessiveProjections, at_floor, fit_sources};
use crate::inverse::reconstruction::method::Method;
use crate::inverse::with_phase::FourierPlane;
use crate::numeric::{ZERO, norm, scaled, select, with_modulus};
use crate::operator::{Operator, Rows, Weighted};
use crate::radiation::{Dipole, Kind};
use crate::scan::{Component, Scan};
use crate::{Complex, Result};

/// The grid of the FFT over that of a scan.
const ENLARGEMENT: f64 = 2.0;

impl Part<'_> {
    /// One run of a method of successive projections.
    pub(super) fn project(&self) -> Result<Solution> {
        let (operator, method, choices) =
            (self.operator()?, self.settings.method, &self.settings.choices);
        let is_merged = method == Method::QuasiGerchbergSaxton;
        let data =
            self.data(if is_merged { vec![0; self.samples.len()] } else { self.surfaces.clone() })?;
        let stands_in =
            choices.aside.is_none() && matches!(method, Method::GerchbergSaxton | Method::Misell);
        ensure!(
            !stands_in || data.surface_count() == 2,
            "--method {method} needs {}; without that, magnitudes on exactly two surfaces, not {}",
            method.lacks().unwrap_or_default(),
            data.surface_count()
        );
        if choices.filter.is_some() {
            return self.by_fft();
        }
        let has_own_start = self.settings.start.is_some() || choices.start.is_some();
        let is_plain = stands_in && method == Method::GerchbergSaxton && !has_own_start;
        if let Some(planes) = self
            .planes()
            .filter(|own| is_plain && choices.cutoff.is_none() && own[1].z.abs() > own[0].z.abs())
        {
            return self.between_planes(&operator, &planes);
        }
        let start =
            if is_plain { self.flat_on_first_surface(&operator) } else { self.start(&operator)? };
        let mut solution = match choices.defocus.zip(choices.aside.as_ref()) {
            Some((at_rim, second)) => {
                let (both, phases) =
                    (data.followed_by(&self.readings_in(second, &operator)?), self.defocus(at_rim));
                self.run(
                    SuccessiveProjections::defocused(&operator, &both, &phases),
                    &self.basis,
                    &start,
                )
            }
            None => self.run(SuccessiveProjections::new(&operator, &data), &self.basis, &start),
        }?;
        if choices.moduli().is_some() {
            let level = data.norm() / norm(&operator.apply(&solution.coefficients));
            solution.coefficients = scaled(&solution.coefficients, level);
        }
        Ok(solution)
    }

    /// Adds the method's constraint on the sources, which are these `dipoles`, and iterates.
    fn run(
        &self,
        cycle: SuccessiveProjections<'_>,
        dipoles: &[Dipole],
        start: &[Complex],
    ) -> Result<Solution> {
        let (choices, rule) = (&self.settings.choices, &self.settings.rule);
        let cycle = choices.cutoff.into_iter().fold(cycle, SuccessiveProjections::cutoff);
        let inside = Vec::from_iter(dipoles.iter().map(|own| self.problem.grid.supports(own)));
        match (choices.moduli(), self.settings.method) {
            (Some(scan), _) => {
                let moduli = moduli_of(scan, dipoles, &inside)?;
                let start = Vec::from_iter(
                    start.iter().zip(&moduli).map(|(&own, &size)| with_modulus(own, size)),
                );
                cycle.moduli(&moduli).solve(&start, rule)
            }
            (_, Method::Mps | Method::QuasiGerchbergSaxton) => {
                cycle.support(&inside).solve(start, rule)
            }
            _ => cycle.solve(start, rule),
        }
    }

    /// The phase Δx² of (3-82) at each dipole.
    fn defocus(&self, at_rim: f64) -> Vec<f64> {
        let surface = &self.problem.grid.surface;
        let share =
            |dipole: &Dipole| (dipole.position - surface.centre()).norm() / surface.radius();
        self.basis.iter().map(|dipole| at_rim * share(dipole).powi(2)).collect()
    }

    /// The magnitudes of another scan of this block's samples.
    fn readings_in(&self, other: &Scan, operator: &Weighted<'_>) -> Result<Magnitudes> {
        let (first, other) = (&self.problem.scans[0], other.clone().snapped());
        let (samples, values): (Vec<_>, Vec<_>) =
            other.readings().map(|own| (own.0, own.1)).unzip();
        ensure!(
            samples == self.problem.samples && other.weights() == first.weights(),
            "{} and {} must hold the same points, components and weights, in the same order",
            first.name(),
            other.name()
        );
        let bounds =
            at_floor(&Vec::from_iter(values.iter().map(|own| own.norm())), self.settings.floor);
        Magnitudes::of(&operator.weigh(&select(&values, &self.block.rows)))?
            .with_upper_bounds(select(&bounds, &self.block.rows))
    }

    fn flat_on_first_surface(&self, operator: &dyn Operator) -> Vec<Complex> {
        let rows = Vec::from_iter((0..self.samples.len()).filter(|&row| self.surfaces[row] == 0));
        let flat = Vec::from_iter(rows.iter().map(|&row| Complex::from(self.readings[row])));
        fit_sources(&Rows { operator, rows }, &flat)
    }

    /// The grid of each surface, if they are one grid at several heights with one component.
    fn planes(&self) -> Option<Vec<Lattice>> {
        let grid = |surface: usize| {
            let own = self.samples.iter().zip(&self.surfaces).filter(|(_, own)| **own == surface);
            let points = Vec::from_iter(own.map(|(sample, _)| sample.place.vector()));
            let lattice = Lattice::detect(&points, 1e-9 * self.problem.frequency.wavelength());
            lattice.filter(Lattice::is_two_dimensional)
        };
        let grids: Vec<Lattice> = (0..self.scans.len()).map(grid).collect::<Option<_>>()?;
        let (first, one) = (grids.first()?, &self.samples[0]);
        let is_scalar = self
            .samples
            .iter()
            .all(|own| !own.place.is_far() && (own.kind, own.axis) == (one.kind, one.axis));
        (is_scalar && grids.iter().all(|own| (own.x, own.y) == (first.x, first.y))).then_some(grids)
    }

    /// The place of each reading, when those of each plane follow each other in the order of its grid.
    fn cells(&self, grid: &Lattice) -> Vec<usize> {
        let cell = |row: usize| grid.index(self.samples[row].place.vector()).unwrap_or(0);
        (0..self.samples.len())
            .map(|row| self.surfaces[row] * grid.x.count * grid.y.count + cell(row))
            .collect()
    }

    /// Figure 3-15 as §4.2.4 runs it: by FFT, with the filter as the constraint on the field.
    fn by_fft(&self) -> Result<Solution> {
        let (problem, settings, moment) = (self.problem, self.settings, self.basis[0].moment);
        let needs = || {
            input!(
                "--filter needs Ex or Ey at every point of planes on one grid, with no weights, an ideal probe, and magnetic currents on a parallel plane"
            )
        };
        let is_scalar =
            self.basis.iter().all(|own| own.kind == Kind::Magnetic && own.moment == moment)
                && self.samples[0].kind == Kind::Electric
                && problem.scans.iter().all(|scan| scan.weights().is_empty());
        let grids =
            self.planes().filter(|_| is_scalar && settings.probes.are_ideal()).ok_or_else(needs)?;
        let (cells, size) = (self.cells(&grids[0]), grids[0].x.count * grids[0].y.count);
        let mut rows = vec![None; grids.len() * size];
        cells.iter().zip(&self.block.rows).for_each(|(&cell, &row)| rows[cell] = Some(row));
        let rows =
            rows.into_iter().collect::<Option<Vec<usize>>>().filter(|own| own.len() == cells.len());
        let rows = rows.ok_or_else(needs)?;
        let data = Magnitudes::of(&select(&problem.values, &rows))?
            .with_upper_bounds(select(&problem.bounds, &rows))?
            .on_surfaces((0..rows.len()).map(|cell| cell / size).collect())?;

        let z = problem.grid.surface.centre().z;
        let plane = |grid: &Lattice| {
            let sine = settings.choices.bandwidth(
                problem.frequency,
                settings.surface.as_ref(),
                grid.z - z,
            )?;
            Ok(FourierPlane::new(problem.frequency, *grid, z, ENLARGEMENT)?.bandwidth(sine))
        };
        let planes: Vec<FourierPlane> = grids.iter().map(plane).collect::<Result<_>>()?;
        let (first, aperture) = (&planes[0], planes[0].grid());
        let dipoles = Vec::from_iter(
            aperture.points().into_iter().map(|at| Dipole::new(at, Kind::Magnetic, moment)),
        );
        let start = match &settings.start {
            Some(sources) => {
                let samples = select(&problem.samples, &rows[..size]);
                // My goes with Ex, and Mx with −Ey.
                let sign = moment.y.re - moment.x.re;
                first.invert(&first.embed(&scaled(&problem.read(sources, &samples)?, sign)))
            }
            None => self.uniform(&dipoles)?,
        };
        let start = scaled(
            &start,
            data.part(&Vec::from_iter(0..size)).norm() / norm(&first.predict(&start)),
        );
        let solution =
            self.run(SuccessiveProjections::on_planes(&planes, &data), &dipoles, &start)?;
        let found = |dipole: &Dipole| {
            aperture.index(dipole.position).map_or(ZERO, |cell| solution.coefficients[cell])
        };
        Ok(Solution { coefficients: self.basis.iter().map(found).collect(), ..solution })
    }

    /// Gerchberg-Saxton by FFT, with the first plane in the place of the sources.
    fn between_planes(&self, operator: &dyn Operator, planes: &[Lattice]) -> Result<Solution> {
        let link = FourierPlane::new(self.problem.frequency, planes[1], planes[0].z, ENLARGEMENT)?;
        let (cells, size) = (self.cells(&planes[0]), planes[0].x.count * planes[0].y.count);
        let mut moduli = vec![0.0; 2 * size];
        cells.iter().zip(&self.readings).for_each(|(&cell, &reading)| moduli[cell] = reading);
        let (near, far) =
            (Magnitudes::new(moduli[..size].to_vec())?, Magnitudes::new(moduli[size..].to_vec())?);
        // As currents, a field is −2 times itself on each cell.
        let to_moments =
            -2.0 * planes[0].x.step * planes[0].y.step * (planes[1].z - planes[0].z).signum();
        let forward = |field: &[Complex]| link.predict(&link.embed(&scaled(field, to_moments)));
        let start = near.values().iter().map(Complex::from).collect();
        let mut solution = relax(start, 1.0, &self.settings.rule, |field| {
            let there = forward(field);
            let back = link.crop(&link.invert(&link.embed(&far.impose(&there))));
            (near.impose(&scaled(&back, to_moments.recip())), far.residual(&there))
        })?;
        let fields =
            [solution.coefficients.clone(), far.impose(&forward(&solution.coefficients))].concat();
        solution.coefficients = fit_sources(operator, &select(&fields, &cells));
        Ok(solution)
    }
}

/// The modulus of each magnetic dipole, from the field that was read over it: |My| as |Ex|, and |Mx| as |Ey|.
fn moduli_of(scan: &Scan, dipoles: &[Dipole], inside: &[bool]) -> Result<Vec<f64>> {
    let needs = || {
        input!(
            "as the sources' moduli, {} needs Ex or Ey at every point of a regular grid, and magnetic currents under it",
            scan.name()
        )
    };
    let scan = scan.clone().snapped();
    let lattice = scan.points().lattice(1e-9 * scan.frequency().wavelength()).filter(|own| {
        scan.missing() == 0 && scan.points().rows().len() == own.x.count * own.y.count
    });
    let lattice = lattice
        .filter(|_| dipoles.iter().all(|own| own.kind == Kind::Magnetic))
        .ok_or_else(needs)?;
    let [along_x, along_y] =
        [Component::EX, Component::EY].map(|own| scan.on_lattice(own, &lattice));
    let modulus = |(dipole, &is_inside): (&Dipole, &bool)| {
        let field = if dipole.moment.dot(Vec3::Y) != ZERO { &along_x } else { &along_y };
        let cell = lattice.index(dipole.position).filter(|_| is_inside);
        field.as_ref().zip(cell).map_or(0.0, |(field, cell)| field[cell].norm())
    };
    let moduli = Vec::from_iter(dipoles.iter().zip(inside).map(modulus));
    if moduli.iter().any(|&size| size > 0.0) { Ok(moduli) } else { Err(needs()) }
}
