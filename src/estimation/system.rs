//! The objective to first order: readings weighed by their noise, unknowns by their prior.

use std::ops::Range;
use std::sync::Arc;

use faer::Mat;
use rayon::prelude::*;

use crate::Complex;
use crate::numeric::dense::{self, Matrix};
use crate::numeric::{J, ZERO, add_scaled, dot, normalise, scaled, with_modulus};
use crate::operator::Operator;
use crate::uniqueness::{PhaseGroups, Slack};

/// A = Π √W g T √P, in which the noise and the prior are both white. Π removes what a scan's unknown
/// gain could explain, and the unknown phases: variable projection. With those phases, A is linear
/// only in real factors.
#[derive(Clone)]
pub(super) struct System {
    operator: Arc<dyn Operator>,
    /// √W.
    row_scales: Vec<f64>,
    /// √P.
    column_scales: Vec<f64>,
    scans: Vec<Projection>,
}

/// What Π does to the rows of one scan.
#[derive(Clone)]
struct Projection {
    rows: Range<usize>,
    gain: Complex,
    /// The weighed signal, of unit norm.
    signal: Vec<Complex>,
    has_free_gain: bool,
    phases: Option<(Arc<PhaseGroups>, Slack)>,
}

impl System {
    pub fn new(operator: Arc<dyn Operator>, weights: &[f64], variances: &[f64]) -> Self {
        let [row_scales, column_scales] =
            [weights, variances].map(|values| values.iter().map(|value| value.sqrt()).collect());
        Self { operator, row_scales, column_scales, scans: Vec::new() }
    }

    /// Adds the next scan, about its `signal` g T x.
    pub fn add_scan(
        &mut self,
        signal: &[Complex],
        (gain, has_free_gain): (Complex, bool),
        groups: Option<&Arc<PhaseGroups>>,
    ) {
        let start = self.scans.last().map_or(0, |last| last.rows.end);
        let rows = start..start + signal.len();
        let is_needed = has_free_gain || groups.is_some();
        let mut signal = times(if is_needed { signal } else { &[] }, &self.row_scales[start..]);
        normalise(&mut signal);
        let phases = groups.map(|groups| (groups.clone(), Slack::at(groups.clone(), &signal)));
        self.scans.push(Projection { rows, gain, signal, has_free_gain, phases });
    }

    /// The same, were the phases measured.
    pub fn with_phases(&self) -> Self {
        let mut system = self.clone();
        system.scans.iter_mut().for_each(|scan| scan.phases = None);
        system
    }

    /// Whether A (j x) = j A x, which unknown phases spoil.
    pub fn is_complex_linear(&self) -> bool {
        self.scans.iter().all(|scan| scan.phases.is_none())
    }

    /// The inner product under which [`Operator::adjoint`] is the adjoint.
    pub fn dot(&self, a: &[Complex], b: &[Complex]) -> Complex {
        if self.is_complex_linear() { dot(a, b) } else { dot(a, b).re.into() }
    }

    /// Π √W y.
    pub fn weigh(&self, values: &[Complex]) -> Vec<Complex> {
        self.project(times(values, &self.row_scales))
    }

    /// √W y. Its product with a weighed residual is that of Π √W y.
    pub fn scale(&self, values: &[Complex]) -> Vec<Complex> {
        times(values, &self.row_scales)
    }

    /// Undoes that, with zero where a reading has no weight.
    pub fn unscale(&self, values: &[Complex]) -> Vec<Complex> {
        over(values, &self.row_scales)
    }

    /// √P x.
    pub fn colour(&self, white: &[Complex]) -> Vec<Complex> {
        times(white, &self.column_scales)
    }

    pub fn whiten(&self, unknowns: &[Complex]) -> Vec<Complex> {
        over(unknowns, &self.column_scales)
    }

    /// The lower half of AᵀA among some columns, with the real and imaginary part of each side by side.
    pub fn normal_matrix(&self, columns: &[usize]) -> Mat<f64> {
        let rows = Vec::from_iter((0..self.rows()).filter(|&row| self.row_scales[row] > 0.0));
        let column = |index: usize| scaled(&self.operator.column(index), self.column_scales[index]);
        if self.is_complex_linear() {
            let mut matrix = Matrix::zeros(rows.len(), columns.len());
            matrix.par_col_iter_mut().zip(columns).for_each(|(cells, &index)| {
                let image = self.finish(column(index));
                cells.iter_mut().zip(&rows).for_each(|(cell, &row)| *cell = image[row]);
            });
            let gram = dense::gram(matrix.as_ref());
            let entry = |i: usize, j: usize| {
                let Complex { re, im } = gram[(i / 2, j / 2)];
                [[re, -im], [im, re]][i % 2][j % 2]
            };
            return Mat::from_fn(2 * columns.len(), 2 * columns.len(), entry);
        }
        // A magnitude shows the one part of a change that is in phase with its signal.
        let parts = |&row: &usize| {
            let scan = &self.scans[self.scans.partition_point(|scan| scan.rows.end <= row)];
            match (&scan.phases, row - scan.rows.start) {
                (Some((groups, _)), own) if groups.is_alone(own) => {
                    vec![(row, with_modulus(scan.signal[own], 1.0))]
                }
                _ => vec![(row, Complex::ONE), (row, J)],
            }
        };
        let parts = Vec::from_iter(rows.iter().flat_map(parts));
        let mut matrix = Mat::zeros(parts.len(), 2 * columns.len());
        matrix.par_col_chunks_mut(2).zip(columns).for_each(|(pair, &index)| {
            let field = column(index);
            for (cells, field) in pair.col_iter_mut().zip([field.clone(), scaled(&field, J)]) {
                let image = self.finish(field);
                let part = |&(row, along): &(usize, Complex)| (along.conj() * image[row]).re;
                cells.iter_mut().zip(&parts).for_each(|(cell, own)| *cell = part(own));
            }
        });
        dense::real_gram(matrix.as_ref())
    }

    fn project(&self, mut values: Vec<Complex>) -> Vec<Complex> {
        for Projection { rows, signal, has_free_gain, phases, .. } in &self.scans {
            let own = &mut values[rows.clone()];
            phases.iter().for_each(|(_, slack)| slack.remove(own));
            if *has_free_gain {
                add_scaled(own, -dot(signal, own), signal);
            }
        }
        values
    }

    /// √W g y, or that with the conjugate of g.
    fn amplify(&self, mut values: Vec<Complex>, conjugate: bool) -> Vec<Complex> {
        for Projection { rows, gain, .. } in &self.scans {
            let gain = if conjugate { gain.conj() } else { *gain };
            let own = values[rows.clone()].iter_mut().zip(&self.row_scales[rows.clone()]);
            own.for_each(|(value, scale)| *value *= gain * scale);
        }
        values
    }

    fn finish(&self, field: Vec<Complex>) -> Vec<Complex> {
        self.project(self.amplify(field, false))
    }
}

fn times(values: &[Complex], scales: &[f64]) -> Vec<Complex> {
    values.iter().zip(scales).map(|(value, scale)| value * scale).collect()
}

fn over(values: &[Complex], scales: &[f64]) -> Vec<Complex> {
    let over = |(value, &scale): (&Complex, &f64)| if scale > 0.0 { value / scale } else { ZERO };
    values.iter().zip(scales).map(over).collect()
}

impl Operator for System {
    fn rows(&self) -> usize {
        self.operator.rows()
    }

    fn columns(&self) -> usize {
        self.operator.columns()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        self.finish(self.operator.apply(&self.colour(x)))
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        self.colour(&self.operator.adjoint(&self.amplify(self.project(y.to_vec()), true)))
    }

    fn apply_many(&self, xs: &[Vec<Complex>]) -> Vec<Vec<Complex>> {
        let fields = self.operator.apply_many(&Vec::from_iter(xs.iter().map(|x| self.colour(x))));
        fields.into_par_iter().map(|field| self.finish(field)).collect()
    }

    fn adjoint_many(&self, ys: &[Vec<Complex>]) -> Vec<Vec<Complex>> {
        let weighed: Vec<_> =
            ys.par_iter().map(|y| self.amplify(self.project(y.clone()), true)).collect();
        self.operator.adjoint_many(&weighed).iter().map(|x| self.colour(x)).collect()
    }

    fn name(&self) -> String {
        self.operator.name()
    }
}
