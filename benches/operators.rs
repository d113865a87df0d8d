//! Every operator on the same work: `cargo bench --bench operators`.

mod common;

use common::{METRE, group, scrambled};
use criterion::Criterion;
use huygens::operator::{OperatorKind, Planner};
use huygens::{Component, Currents, Dipole, Ground, Points, Result, Sample, Surface, Vec3};

fn compare(
    criterion: &mut Criterion,
    name: &str,
    basis: &[Dipole],
    samples: &[Sample],
    kinds: &[OperatorKind],
) -> Result<()> {
    let (mut group, x) = (group(criterion, name), scrambled(basis.len()));
    for &kind in kinds {
        let operator = Planner::new(METRE).kind(kind).tolerance(1e-4).plan(basis, samples)?;
        let label = if kind == OperatorKind::Auto {
            format!("auto={}", operator.name())
        } else {
            operator.name()
        };
        group.bench_function(label, |bench| bench.iter(|| operator.apply(&x)));
    }
    Ok(())
}

/// What a ground adds to each kind of operator.
fn over_grounds(
    criterion: &mut Criterion,
    kind: OperatorKind,
    basis: &[Dipole],
    samples: &[Sample],
    level: (Vec3, f64),
) -> Result<()> {
    let (mut group, x) = (group(criterion, &format!("ground, {kind:?}")), scrambled(basis.len()));
    let grounds =
        [Ground::metal(), Ground::soil(13.0, 0.005)].map(|own| Some(own.at(level.0, level.1)));
    for (label, ground) in [("free space", None), ("metal", grounds[0]), ("soil", grounds[1])] {
        let planner = Planner::new(METRE).kind(kind).tolerance(1e-4).ground(ground);
        let operator = planner.plan(basis, samples)?;
        group.bench_function(label, |bench| bench.iter(|| operator.apply(&x)));
    }
    Ok(())
}

fn main() -> Result<()> {
    use OperatorKind::{Auto, Dense, Direct, Multilevel, Planar};
    let criterion = &mut Criterion::default().configure_from_args();
    let flat = Currents::Magnetic.basis(&Surface::plane(16.0, 16.0).patches(0.4)?);
    let plane = Points::plane([48, 48], 0.4, 3.0, &[Component::EX, Component::EY])?;
    compare(
        criterion,
        "plane to plane",
        &flat,
        &plane.samples(),
        &[Dense, Direct, Planar, Multilevel, Auto],
    )?;
    let far = Points::far_field([0.0, 90.0], [3.0, 4.0])?;
    compare(
        criterion,
        "plane to far field",
        &flat,
        &far.samples(),
        &[Dense, Direct, Planar, Multilevel, Auto],
    )?;
    for (radius, step) in [(0.6, 20.0), (2.0, 6.0), (12.0, 2.0)] {
        let round = Currents::Both.basis(&Surface::sphere(radius).patches(0.4)?);
        compare(
            criterion,
            &format!("sphere of {radius} wavelengths"),
            &round,
            &Points::sphere(2.0 * radius, step)?.samples(),
            &[Dense, Direct, Multilevel, Auto][usize::from(radius > 5.0)..],
        )?;
    }
    over_grounds(criterion, Planar, &flat, &plane.samples(), (Vec3::Y, -10.0))?;
    let round = Currents::Both.basis(&Surface::sphere(6.0).at(Vec3::Z * 7.0).patches(0.4)?);
    let mut dome = Points::sphere(20.0, 1.5)?.samples();
    dome.retain(|sample| sample.place.vector().z >= 0.0);
    for kind in [Direct, Multilevel] {
        over_grounds(criterion, kind, &round, &dome, (Vec3::Z, 0.0))?;
    }
    criterion.final_summary();
    Ok(())
}
