//! Every operator on the same work: `cargo bench --bench operators`.

mod common;

use common::{METRE, group, scrambled};
use criterion::Criterion;
use huygens::operator::{OperatorKind, Planner};
use huygens::{Component, Currents, Dipole, Points, Result, Sample, Surface};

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
    criterion.final_summary();
    Ok(())
}
