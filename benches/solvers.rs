//! The solvers with phase, by time to a residual of −40 dB: `cargo bench --bench solvers`.

mod common;

use common::{METRE, group, scrambled};
use criterion::Criterion;
use huygens::convergence::{Solution, StopRule};
use huygens::geometry::Lattice;
use huygens::inverse::with_phase::*;
use huygens::numeric::norm;
use huygens::operator::Planner;
use huygens::{Component, Currents, Dipole, Points, Result, Sources, Surface, Vec3};

const TARGET: f64 = 1e-2;

fn main() -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    let elements = Surface::disc(2.5).at(Vec3::Z * -0.3).patches(0.55)?;
    let fed = elements
        .iter()
        .zip(scrambled(elements.len()))
        .map(|(p, ripple)| Dipole::magnetic(p.position, Vec3::Y).scaled(1.0 + 0.3 * ripple));
    let lattice = Lattice::centred([49, 49], 0.4, 3.0);
    let points = Points::cartesian(lattice.points(), &[Component::EX])?;
    let data = Sources::new(METRE, fed)?.scan(&points)?.filled_values();
    let support = Surface::disc(4.5);
    let basis: Vec<Dipole> =
        Currents::Magnetic.basis(&support.patches(0.4)?).into_iter().skip(1).step_by(2).collect();
    let operator = Planner::new(METRE).plan(&basis, &points.samples())?;
    let (operator, rule) =
        (operator.as_ref(), StopRule::new().tolerance(TARGET).max_iterations(5000));
    let damping = 1e-4 * norm(&operator.column(0));
    let plane = FourierPlane::new(METRE, lattice, 0.0, 2.0)?;

    let solvers: [(&str, &dyn Fn() -> Result<Solution>); 8] = [
        ("lsqr", &|| lsqr(operator, &data, &rule)),
        ("conjugate-gradient", &|| conjugate_gradient(operator, &data, &rule)),
        ("steepest-descent", &|| steepest_descent(operator, &data, &rule)),
        ("relaxed", &|| relaxed_iteration(operator, &data, 1.0, &rule)),
        ("cholesky", &|| project(operator, &data, Factorisation::Cholesky, damping)),
        ("qr", &|| project(operator, &data, Factorisation::Qr, damping)),
        ("svd", &|| project(operator, &data, Factorisation::Svd, damping)),
        ("extension", &|| plane.extend(&data, &support, &rule)),
    ];
    let mut group = group(&mut criterion, "with phase, to -40 dB");
    for (name, solve) in solvers {
        match solve()?.history.last() {
            reached if reached <= TARGET => {
                group.bench_function(name, |bench| bench.iter(solve));
            }
            reached => println!(
                "{name} does not reach the target: it stops at {:.1} dB",
                20.0 * reached.log10()
            ),
        }
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
