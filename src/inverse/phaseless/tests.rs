//! The rings and the kernel against a stored matrix in double precision.

use std::sync::Arc;

use huygens_kernels::starts::Iteration;

use super::amplitude_flow::flow;
use super::misfit::Misfit;
use super::modes::Modes;
use super::raar::{reflect, relaxations};
use super::rings::{Layout, Rings};
use super::space::Space;
use super::{Magnitudes, batch};
use crate::Complex;
use crate::geometry::{Surface, Vec3};
use crate::numeric::{add_scaled, fitted_error, norm, random, relative_error, scaled, select};
use crate::operator::{Operator, Planner, adjoint_mismatch};
use crate::radiation::{Currents, Dipole, Frequency, Sample};
use crate::scan::{Component, Points};
use crate::uniqueness::PhaseGroups;

fn rings_of(scans: &[Points], source: &Surface) -> (Vec<Dipole>, Vec<Sample>, Option<Rings>) {
    let basis = Currents::Both.basis(&source.patches(0.12).unwrap());
    let samples = Vec::from_iter(scans.iter().flat_map(Points::samples));
    let numbers = scans.iter().enumerate().flat_map(|(at, own)| vec![at; own.sample_count()]);
    let layout = Layout {
        samples: &samples,
        scans: &Vec::from_iter(numbers),
        weights: &vec![1.0; samples.len()],
        wavelength: 1.0,
    };
    let rings = Rings::find(&layout, source, &basis);
    (basis, samples, rings)
}

/// Spheres with an even and an odd number of points round them, cylinders of unlike counts, and a square
/// grid, on which a quarter turn takes Ey to −Ex.
fn geometries() -> [(Vec<Points>, usize); 4] {
    let sphere = |radius, step| Points::sphere(radius, step).unwrap();
    let cylinder = |radius, around| Points::cylinder(radius, [around, 9], 0.4).unwrap();
    let plane = Points::plane([13, 13], 0.4, 1.0, &[Component::EX, Component::EY]).unwrap();
    [
        (vec![sphere(1.0, 20.0), sphere(3.0, 20.0)], 18),
        (vec![sphere(1.0, 24.0)], 15),
        (vec![cylinder(1.0, 12), cylinder(2.0, 18)], 6),
        (vec![plane], 4),
    ]
}

fn on_rings(scans: &[Points]) -> (Box<dyn Operator>, Modes) {
    let (basis, samples, rings) = rings_of(scans, &Surface::sphere(0.3));
    let (kept, rings) = rings.unwrap().renumbered();
    let planner = Planner::new(Frequency::from_wavelength(1.0));
    let operator = planner.plan(&basis, &select(&samples, &kept)).unwrap();
    let modes = Modes::on_rings(operator.as_ref(), &rings, 1e-4).unwrap();
    (operator, modes)
}

#[test]
fn rings_need_the_samples_and_the_source_to_be_symmetric() {
    for (scans, points) in geometries() {
        let found = |source: Surface| rings_of(&scans, &source).2.map(|rings| rings.points);
        assert_eq!(found(Surface::sphere(0.3)), Some(points));
        assert_eq!(found(Surface::sphere(0.3).at(Vec3::X * 0.3)), None);
        assert_eq!(found(Surface::cuboid(1.2, 0.2, 0.2)), None);
    }
    // The far sphere has under a tenth of the readings, and must not be given up for a finer ring.
    let unlike =
        [(1.0, 6.0), (3.0, 30.0)].map(|(radius, step)| Points::sphere(radius, step).unwrap());
    assert_eq!(rings_of(&unlike, &Surface::sphere(0.3)).2.unwrap().points, 12);
    let oblong = Points::plane([13, 9], 0.4, 1.0, &[Component::EX, Component::EY]).unwrap();
    assert!(rings_of(&[oblong], &Surface::sphere(0.3)).2.is_none());
}

#[test]
fn modes_on_rings_are_those_of_the_stored_matrix() {
    for (scans, points) in geometries() {
        let (operator, modes) = on_rings(&scans);
        let (basis, rng) = (modes.leading(0.0), &mut random::stream(0, 0));
        let amounts = random::gaussian(rng, basis.columns());
        // A Gram matrix resolves a mode at 10⁻⁴ to 10⁻¹⁶ over the square of that.
        assert!(
            relative_error(&basis.adjoint(&basis.apply(&amounts)), &amounts) < 1e-6,
            "{points}"
        );
        assert!(adjoint_mismatch(&basis, 0) < 1e-13);
        assert!(relative_error(&basis.column(7), &basis.column_sum(7..8)) < 1e-13);

        let field = operator.apply(&random::gaussian(rng, operator.columns()));
        assert!(relative_error(&basis.apply(&basis.adjoint(&field)), &field) < 3e-4, "{points}");
        let sources = modes.sources(operator.as_ref(), &basis.adjoint(&field));
        assert!(relative_error(&operator.apply(&sources), &field) < 3e-4, "{points}");
        // The grid of the sources is symmetric only to a few per cent.
        let stored = Modes::new(operator.as_ref(), 0.01).unwrap().strengths;
        let mut pairs = stored.iter().zip(&modes.strengths);
        assert!(pairs.all(|(a, b)| (a / b - 1.0).abs() < 0.15), "{points}");
    }
}

/// Magnitudes, with some as bounds, and then pairs that share a phase.
fn readings(field: &[Complex]) -> [Magnitudes; 2] {
    let rows = || 0..field.len();
    let bounds = rows().map(|row| row % 7 == 0).collect();
    let pairs = Arc::new(PhaseGroups::new(rows().map(|row| (row % 6 > 1).then_some(row / 2))));
    [
        Magnitudes::of(field).unwrap().with_upper_bounds(bounds).unwrap(),
        Magnitudes::in_groups(field, pairs, vec![false; field.len()]),
    ]
}

#[test]
fn the_kernel_reflects_and_descends_as_double_precision_does_at_any_scale() {
    let all = geometries().map(|(scans, _)| on_rings(&scans));
    let stored = Modes::new(all[0].0.as_ref(), 1e-4).unwrap();
    for (modes, scale) in
        all.iter().map(|own| &own.1).chain([&stored]).zip([1.0, 1e-60, 1e60, 1.0, 1.0])
    {
        let (basis, rng) = (modes.first(21), &mut random::stream(0, 0));
        let [truth, away] = [1.0, 0.1].map(|size| scaled(&random::gaussian(rng, 21), size * scale));
        let mut near = truth.clone();
        add_scaled(&mut near, 1.0, &away);
        for data in readings(&basis.apply(&truth)) {
            // More starts than any processor has lanes, and too few steps for rounding to grow.
            let (betas, starts) = (relaxations(3, 2), vec![near.clone(); 19]);
            let ends = batch::run(&basis, (&data, 0.0), Iteration::Reflections(&betas), &starts);
            let double = reflect(&Space::Spanned(&basis), &data, &basis.apply(&near), &betas, drop);
            assert!(ends.iter().all(|end| *end == ends[0]));
            assert!(relative_error(&ends[0], &double.sources) < 1e-4);

            let misfit = Misfit { penalties: vec![0.05; 21], ..Misfit::plain(&data) };
            let mut steps = 0..500;
            let double = flow(&basis, &misfit, near.clone(), None, |_| steps.next().is_none()).0;
            let descent = Iteration::Descent { penalties: &[0.05; 21], steps: 150 };
            let end = &batch::run(&basis, (&data, 0.0), descent, &starts[..1])[0];
            assert!(fitted_error(end, &double.sources) < 1e-4);
            assert!((norm(end) / norm(&double.sources) - 1.0).abs() < 1e-4);
            assert!(relative_error(end, &truth) > 1e-2, "the penalty must count");
        }
    }
}
