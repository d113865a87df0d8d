//! Damped least squares for several right-hand sides at once, by block conjugate gradients.
//!
//! The sides share their directions, so like ones converge far sooner together than alone.

use rayon::prelude::*;

use super::system::System;
use crate::Complex;
use crate::numeric::dense::{self, Matrix};
use crate::numeric::{ZERO, add_scaled, dot, norm, scaled};
use crate::operator::Operator;

/// Whitened unknowns x, with their residual b − A x.
#[derive(Clone)]
pub(super) struct Iterate {
    pub unknowns: Vec<Complex>,
    pub residual: Vec<Complex>,
}

/// When a solve ends. The cost is above its minimum by about what the last third of the steps took
/// off it (Hestenes and Stiefel). That must be under one of two limits, for every side.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    /// A share of the cost.
    pub of_cost: f64,
    /// A share of what all the steps took off.
    pub of_decrease: f64,
    pub steps: usize,
}

/// About (Aᴴ A + μ²)⁻¹.
pub(super) trait Precondition: Sync {
    /// The step that a gradient asks for.
    fn solve(&self, gradient: &[Complex]) -> Vec<Complex>;
}

/// It minimises ‖b − A x‖² + `damping`² ‖x‖². A preconditioner changes only how soon.
#[derive(Clone, Copy)]
pub(super) struct LinearSolver<'a> {
    pub system: &'a System,
    pub preconditioner: Option<&'a dyn Precondition>,
    pub damping: f64,
    pub tolerance: Tolerance,
}

impl Iterate {
    /// The start from no unknowns.
    pub fn of(system: &System, side: Vec<Complex>) -> Self {
        Self { unknowns: vec![ZERO; system.columns()], residual: side }
    }

    /// The start from some.
    pub fn from(system: &System, mut side: Vec<Complex>, unknowns: Vec<Complex>) -> Self {
        add_scaled(&mut side, -1.0, &system.apply(&unknowns));
        Self { unknowns, residual: side }
    }
}

impl LinearSolver<'_> {
    pub fn solve(&self, iterates: Vec<Iterate>) -> Vec<Iterate> {
        self.solve_observing(iterates, &mut |_| ())
    }

    /// `observe` is told the norm of the first side's residual after each step.
    pub fn solve_observing(
        &self,
        iterates: Vec<Iterate>,
        observe: &mut dyn FnMut(f64),
    ) -> Vec<Iterate> {
        self.run(iterates, observe, |costs| costs.iter().all(|costs| self.has_converged(costs)))
    }

    /// Ends once a step adds under the share `of_decrease` to what was taken off all the costs together.
    /// So a weak side does not keep the others waiting.
    pub fn solve_together(&self, iterates: Vec<Iterate>) -> Vec<Iterate> {
        self.run(iterates, &mut |_| (), |costs| {
            let (steps, sum) =
                (costs[0].len() - 1, |step: usize| costs.iter().map(|own| own[step]).sum::<f64>());
            sum(steps - 1) - sum(steps) <= self.tolerance.of_decrease * (sum(0) - sum(steps))
        })
    }

    /// `is_done` sees the cost of each side at every step so far.
    fn run(
        &self,
        mut iterates: Vec<Iterate>,
        observe: &mut dyn FnMut(f64),
        is_done: impl Fn(&[Vec<f64>]) -> bool,
    ) -> Vec<Iterate> {
        let (rows, squares) = (self.system.rows(), |block: &Matrix| {
            Vec::from_iter(columns(block).map(|own| norm(own).powi(2)))
        });
        let mut block = self.stack(&iterates);
        let mut costs = Vec::from_iter(squares(&block).into_iter().map(|cost| vec![cost]));
        let mut directions = Matrix::zeros(block.nrows(), 0);
        for _ in 0..self.tolerance.steps {
            directions = self.next_directions(&block, &directions);
            if directions.ncols() == 0 {
                break;
            }
            self.make_conjugate(&mut block, &directions);
            costs.iter_mut().zip(squares(&block)).for_each(|(costs, cost)| costs.push(cost));
            observe(norm(&block.col_as_slice(0)[..rows]));
            if is_done(&costs) {
                break;
            }
        }
        for (iterate, column) in iterates.iter_mut().zip(columns(&block)) {
            iterate.residual.copy_from_slice(&column[..rows]);
            iterate.unknowns = scaled(&column[rows..], self.scale().recip());
        }
        iterates
    }

    fn has_converged(&self, costs: &[f64]) -> bool {
        let (Tolerance { of_cost, of_decrease, .. }, steps) = (self.tolerance, costs.len() - 1);
        // Plain steps gain unevenly, so no fewer than three are judged together.
        let window = steps.div_ceil(3).max(if self.preconditioner.is_some() { 1 } else { 3 });
        let limit = (of_cost * costs[steps]).max(of_decrease * (costs[0] - costs[steps]));
        steps.checked_sub(window).is_some_and(|earlier| costs[earlier] - costs[steps] <= limit)
    }

    /// The damping, or what stands for none.
    fn scale(&self) -> f64 {
        self.damping.max(1e-100)
    }

    /// Each iterate as a column (r, μ x), whose square is its cost. A direction d is the iterate (−d, A d).
    fn stack(&self, iterates: &[Iterate]) -> Matrix {
        let rows = self.system.rows();
        let mut block = Matrix::zeros(rows + self.system.columns(), iterates.len());
        for (at, Iterate { unknowns, residual }) in iterates.iter().enumerate() {
            let (top, bottom) = block.col_as_slice_mut(at).split_at_mut(rows);
            top.copy_from_slice(residual);
            add_scaled(bottom, self.scale(), unknowns);
        }
        block
    }

    /// Aᴴ B, under the system's inner product.
    fn products(&self, a: &Matrix, b: &Matrix) -> Matrix {
        let mut products = dense::adjoint_product(a.as_ref(), b.as_ref());
        if !self.system.is_complex_linear() {
            (0..b.ncols()).for_each(|at| {
                products.col_as_slice_mut(at).iter_mut().for_each(|own| own.im = 0.0)
            });
        }
        products
    }

    fn make_conjugate(&self, block: &mut Matrix, directions: &Matrix) {
        let along = dense::product(directions.as_ref(), self.products(directions, block).as_ref());
        columns(&along)
            .enumerate()
            .for_each(|(at, own)| add_scaled(block.col_as_slice_mut(at), -1.0, own));
    }

    /// The preconditioned gradients, conjugate to each other and to the `last`, and of unit cost.
    fn next_directions(&self, block: &Matrix, last: &Matrix) -> Matrix {
        let rows = self.system.rows();
        let residuals = Vec::from_iter(columns(block).map(|own| own[..rows].to_vec()));
        let precondition = |(at, mut downhill): (usize, Vec<Complex>)| {
            add_scaled(&mut downhill, -self.damping, &block.col_as_slice(at)[rows..]);
            self.preconditioner.map(|inverse| inverse.solve(&downhill)).unwrap_or(downhill)
        };
        let gradients = self.system.adjoint_many(&residuals).into_par_iter();
        let steps: Vec<_> = gradients.enumerate().map(precondition).collect();
        let images = self.system.apply_many(&steps).into_iter().zip(steps);
        let direction =
            |(residual, step): (_, Vec<_>)| Iterate { unknowns: scaled(&step, -1.0), residual };
        let mut fresh = self.stack(&Vec::from_iter(images.map(direction)));
        let squares = Vec::from_iter(columns(&fresh).map(|own| norm(own).powi(2)));
        if last.ncols() > 0 {
            self.make_conjugate(&mut fresh, last);
        }
        dense::product(
            fresh.as_ref(),
            orthonormalising(&self.products(&fresh, &fresh), &squares).as_ref(),
        )
    }
}

fn columns(block: &Matrix) -> impl Iterator<Item = &[Complex]> {
    (0..block.ncols()).map(|at| block.col_as_slice(at))
}

/// The combinations that Gram-Schmidt makes of vectors with these products. A vector is dropped if what
/// is left of its first square is rounding.
fn orthonormalising(gram: &Matrix, squares: &[f64]) -> Matrix {
    // Each with its product by the Gram matrix.
    let mut kept: Vec<[Vec<Complex>; 2]> = Vec::new();
    for (at, square) in squares.iter().enumerate() {
        let (mut own, mut image) = (vec![ZERO; squares.len()], gram.col_as_slice(at).to_vec());
        own[at] = Complex::ONE;
        for [other, its_image] in &kept {
            let overlap = dot(its_image, &own);
            add_scaled(&mut own, -overlap, other);
            add_scaled(&mut image, -overlap, its_image);
        }
        let left = dot(&own, &image).re;
        if left > 1e-10 * square {
            kept.push([own, image].map(|values| scaled(&values, left.sqrt().recip())));
        }
    }
    Matrix::from_fn(squares.len(), kept.len(), |row, column| kept[column][0][row])
}
