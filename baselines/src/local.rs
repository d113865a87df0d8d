//! What every local method is given, so that each is in its best form: the starts, and orthonormal
//! modes whose number grows as `auto`'s does.

use huygens::benchmark::{Answer, Modes, Phase, Problem};
use huygens::convergence::StopRule;
use huygens::inverse::phaseless::amplitude_flow;
use huygens::numeric::{dot, norm};
use huygens::{Complex, Result};

use crate::kornprobst;

/// The weakest modes of the first two runs. A third has those down to the noise.
const CUTOFFS: [f64; 2] = [0.1, 0.03];

/// The spectral start: the field that is most concentrated where the readings are strong.
fn spectral(problem: &Problem, modes: &Modes) -> Result<Vec<Complex>> {
    let mut field = problem.random_field(0);
    for _ in 0..30 {
        let weigh = |(value, reading): (&Complex, &Complex)| {
            value * (reading.norm_sqr() / (reading.norm_sqr() + 1.0))
        };
        field = modes.project(&Vec::from_iter(field.iter().zip(problem.readings()).map(weigh)))?;
        let size = norm(&field);
        field.iter_mut().for_each(|value| *value /= size);
    }
    Ok(field)
}

/// The spectral start, or for groups Kornprobst's. Then come the thesis's two (uniform currents, and a flat
/// phase), and then random fields.
fn start(problem: &Problem, modes: &Modes, attempt: u64) -> Result<Vec<Complex>> {
    let operator = problem.operator();
    problem.project(&match attempt {
        0 if problem.phase() == Phase::Groups => kornprobst::field(problem, &CUTOFFS)?,
        0 => spectral(problem, modes)?,
        1 => operator.apply(&vec![Complex::ONE; operator.columns()]),
        2 => problem.readings().to_vec(),
        _ => modes.project(&problem.random_field(attempt))?,
    })
}

/// The modes that stand out from the noise, as far as a field's misfit shows that.
pub fn above_the_noise(problem: &Problem, field: &[Complex]) -> Result<Modes> {
    problem.modes((0.5 * problem.misfit(field)?).min(CUTOFFS[1]))
}

/// One attempt of a method that takes some amounts of the modes to others. It is told whether its run is
/// one of the two that search, or one of the two that only refine.
pub fn attempt(
    problem: &Problem,
    attempt: u64,
    method: impl Fn(&Modes, Vec<Complex>, bool) -> Result<Vec<Complex>>,
) -> Result<Answer> {
    let mut field = start(problem, &problem.modes(CUTOFFS[0])?, attempt)?;
    for run in 0..4 {
        let modes = match CUTOFFS.get(run) {
            Some(&cutoff) => problem.modes(cutoff)?,
            None => above_the_noise(problem, &field)?,
        };
        let amounts = method(&modes, modes.basis().adjoint(&field), run < CUTOFFS.len())?;
        field = modes.basis().apply(&amounts);
    }
    Ok(Answer::field(field))
}

/// Nesterov's accelerated descent along `uphill`, which gives the step for a field. It restarts its
/// momentum whenever that points uphill.
pub fn descend(
    modes: &Modes,
    mut amounts: Vec<Complex>,
    steps: usize,
    uphill: impl Fn(&[Complex]) -> Result<Vec<Complex>>,
) -> Result<Vec<Complex>> {
    let (mut ahead, mut since) = (amounts.clone(), 0.0);
    for _ in 0..steps {
        let step = modes.basis().adjoint(&uphill(&modes.basis().apply(&ahead))?);
        let next = Vec::from_iter(ahead.iter().zip(&step).map(|(ahead, step)| ahead - step));
        let moved = Vec::from_iter(next.iter().zip(&amounts).map(|(next, last)| next - last));
        since = if dot(&step, &moved).re > 0.0 { 0.0 } else { since + 1.0 };
        let momentum = since / (since + 3.0);
        ahead = next.iter().zip(&moved).map(|(next, moved)| next + moved * momentum).collect();
        amounts = next;
    }
    Ok(amounts)
}

/// The nearest minimum of the distance from the readings: what error reduction ends at, by L-BFGS.
pub fn refine(problem: &Problem, modes: &Modes, amounts: &[Complex]) -> Result<Vec<Complex>> {
    let rule = StopRule::new().max_iterations(300).stagnation(1e-4);
    Ok(amplitude_flow(modes.basis(), problem.magnitudes(), amounts, &rule)?.coefficients)
}
