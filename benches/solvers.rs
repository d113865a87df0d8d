//! The solvers with phase, on the benchmark's quick suite: `cargo bench --bench solvers`.

mod common;

fn main() -> huygens::Result<()> {
    common::suite::run(&[huygens::benchmark::Phase::Measured])
}
