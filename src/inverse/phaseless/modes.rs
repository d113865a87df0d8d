//! The left singular vectors of an operator: the fields that its sources radiate, the easiest first.

use faer::MatRef;
use huygens_kernels::fft::{FftDirection, plan};
use rayon::prelude::*;

use super::rings::Rings;
use crate::numeric::dense::{self, Matrix};
use crate::numeric::{ZERO, add_scaled, dot, largest, norm, select};
use crate::operator::{Dense, Operator};
use crate::{Complex, Error, Result};

/// The weakest singular value, over the strongest, that a Gram matrix resolves well.
pub(super) const RESOLVED: f64 = 1e-6;

fn no_field() -> Error {
    Error::Solve("the sources give no field at the samples".into())
}

/// A stored operator T with a thin L such that TᴴT = L Lᴴ.
pub(crate) struct Factors {
    matrix: Matrix,
    root: Matrix,
}

impl Factors {
    /// Factors that are good for singular values down to `cutoff` times the strongest.
    pub fn new(operator: &dyn Operator, cutoff: f64) -> Result<Self> {
        let matrix = Dense::of(operator)?.0;
        let root = dense::low_rank_factor(&dense::gram(matrix.as_ref()), least_pivot(cutoff));
        if root.ncols() == 0 { Err(no_field()) } else { Ok(Self { matrix, root }) }
    }

    /// The modes of T diag(`prior`), down to `cutoff` times the strongest.
    pub fn modes(&self, prior: Option<&[f64]>, cutoff: f64) -> Result<Modes> {
        let weight = |row: usize| prior.map_or(1.0, |prior| prior[row]);
        let root = Matrix::from_fn(self.root.nrows(), self.root.ncols(), |i, j| {
            self.root[(i, j)] * weight(i)
        });
        let (values, right) = singular_vectors(&root, cutoff)?;
        drop(root);
        let sources = Matrix::from_fn(right.nrows(), right.ncols(), |i, j| {
            right[(i, j)] * (weight(i) / values[j])
        });
        drop(right);
        Ok(Modes {
            rings: Rings::none(self.matrix.nrows()),
            fields: vec![dense::product(self.matrix.as_ref(), sources.as_ref())],
            orders: vec![0; values.len()],
            strengths: values.iter().map(|value| value / values[0]).collect(),
            sources: Some(sources),
        })
    }
}

/// What pivoted Cholesky may leave of the largest diagonal entry of a Gram matrix.
fn least_pivot(cutoff: f64) -> f64 {
    (cutoff / 3.0).max(RESOLVED).powi(2)
}

/// The singular values of a thin matrix down to `cutoff` times the first, and its left vectors.
fn singular_vectors(thin: &Matrix, cutoff: f64) -> Result<(Vec<f64>, Matrix)> {
    let (squares, vectors) = dense::hermitian_eigen(&dense::gram(thin.as_ref()))?;
    let kept = squares.iter().take_while(|&&square| square >= cutoff * cutoff * squares[0]);
    let values = Vec::from_iter(kept.map(|square| square.sqrt()));
    let right = Matrix::from_fn(thin.ncols(), values.len(), |i, j| vectors[(i, j)] / values[j]);
    Ok((values, dense::product(thin.as_ref(), right.as_ref())))
}

/// Orthonormal fields, the most easily radiated first.
pub(crate) struct Modes {
    pub(super) rings: Rings,
    /// For each azimuthal order, its modes at the first point of each ring.
    fields: Vec<Matrix>,
    /// The order of each mode.
    orders: Vec<usize>,
    /// The singular values over the first.
    pub strengths: Vec<f64>,
    /// The sources of each mode, unless it came from rings.
    sources: Option<Matrix>,
}

impl Modes {
    /// The modes down to `cutoff` times the strongest, from a stored matrix.
    pub fn new(operator: &dyn Operator, cutoff: f64) -> Result<Self> {
        Factors::new(operator, cutoff)?.modes(None, cutoff)
    }

    /// The same for rings that hold every row, with no matrix stored. T Tᴴ is averaged over the turns,
    /// which leaves a small block for each order.
    pub fn on_rings(operator: &dyn Operator, rings: &Rings, cutoff: f64) -> Result<Self> {
        let of_order = |gram: Matrix| {
            let root = dense::low_rank_factor(&gram, least_pivot(cutoff));
            if root.ncols() == 0 { Ok((Vec::new(), root)) } else { singular_vectors(&root, cutoff) }
        };
        let blocks: Vec<(Vec<f64>, Matrix)> =
            grams(operator, rings).into_par_iter().map(of_order).collect::<Result<_>>()?;
        let top = largest(blocks.iter().filter_map(|own| own.0.first().copied()));
        let mut all = Vec::new();
        for (order, (values, _)) in blocks.iter().enumerate() {
            all.extend(
                values.iter().map(|value| (value / top, order)).filter(|own| own.0 >= cutoff),
            );
        }
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        let ((strengths, orders), scale) = (all.into_iter().unzip(), (rings.points as f64).sqrt());
        let at_first_point = |(_, own): &(_, Matrix)| {
            Matrix::from_fn(own.nrows(), own.ncols(), |i, j| own[(i, j)] / scale)
        };
        let fields = blocks.iter().map(at_first_point).collect();
        let modes = Self { rings: rings.clone(), fields, orders, strengths, sources: None };
        if modes.strengths.is_empty() { Err(no_field()) } else { Ok(modes) }
    }

    /// The map from the amounts of the modes down to `cutoff` to their field.
    pub fn leading(&self, cutoff: f64) -> Leading<'_> {
        self.first(self.strengths.partition_point(|&strength| strength >= cutoff).max(1))
    }

    pub fn first(&self, count: usize) -> Leading<'_> {
        let mut by_order = vec![Vec::new(); self.fields.len()];
        (0..count).for_each(|mode| by_order[self.orders[mode]].push(mode));
        Leading { modes: self, by_order }
    }

    /// The sources that radiate these amounts of the first modes, through the operator that gave them.
    pub fn sources(&self, operator: &dyn Operator, amounts: &[Complex]) -> Vec<Complex> {
        match &self.sources {
            Some(sources) => dense::apply(sources.subcols(0, amounts.len()), amounts),
            None => self.least_sources(operator, amounts),
        }
    }

    /// Tikhonov's sources Tᴴ U z, with (Uᴴ T Tᴴ U + μ²) z = `amounts` and μ a tenth of the weakest mode. If
    /// the sources were as symmetric as the rings, the strengths would solve that; they precondition
    /// conjugate gradients. The step whose field is nearest is kept.
    fn least_sources(&self, operator: &dyn Operator, amounts: &[Complex]) -> Vec<Complex> {
        /// A sphere takes about three, and a box thirty.
        const MOST_STEPS: usize = 60;
        let (basis, weakest) = (self.first(amounts.len()), self.strengths[amounts.len() - 1]);
        let top = norm(&operator.adjoint(&basis.column(0)));
        let square = (0.1 * weakest * top).powi(2);
        let (mut sources, mut missing) = (vec![ZERO; operator.columns()], amounts.to_vec());
        let (mut left, mut best) = (missing.clone(), (norm(amounts), sources.clone()));
        let (mut direction, mut previous) = (vec![ZERO; left.len()], f64::INFINITY);
        for _ in 0..MOST_STEPS {
            if best.0 <= (0.3 * weakest).min(1e-3) * norm(amounts) {
                break;
            }
            let each = left.iter().zip(&self.strengths);
            let mut next = Vec::from_iter(each.map(|(own, s)| own / ((s * top).powi(2) + square)));
            let slope = dot(&next, &left).re;
            add_scaled(&mut next, slope / previous, &direction);
            (direction, previous) = (next, slope);
            let change = operator.adjoint(&basis.apply(&direction));
            let image = basis.adjoint(&operator.apply(&change));
            let step = slope / (norm(&change).powi(2) + square * norm(&direction).powi(2));
            add_scaled(&mut sources, step, &change);
            add_scaled(&mut missing, -step, &image);
            add_scaled(&mut left, -step, &image);
            add_scaled(&mut left, -step * square, &direction);
            if norm(&missing) < best.0 {
                best = (norm(&missing), sources.clone());
            }
        }
        best.1
    }
}

/// For each order, the lower half of its block of T Tᴴ.
fn grams(operator: &dyn Operator, rings: &Rings) -> Vec<Matrix> {
    /// Columns that are transformed at a time.
    const CHUNK: usize = 256;
    let (count, points) = (rings.count(), rings.points);
    let (fft, mut grams) =
        (plan(points, FftDirection::Forward), vec![Matrix::zeros(count, count); points]);
    let spectrum = |&column: &usize| {
        let field = operator.column(column);
        let mut values = Vec::from_iter(rings.rows.iter().map(|&(row, sign)| field[row] * sign));
        fft.process(&mut values);
        values
    };
    for columns in Vec::from_iter(0..operator.columns()).chunks(CHUNK) {
        let spectra: Vec<Vec<Complex>> = columns.par_iter().map(spectrum).collect();
        grams.par_iter_mut().enumerate().for_each(|(order, sum)| {
            let entry = |column: usize, ring: usize| spectra[column][ring * points + order].conj();
            let part = dense::gram(Matrix::from_fn(columns.len(), count, entry).as_ref());
            (0..count).for_each(|j| add_scaled(sum.col_as_slice_mut(j), 1.0, part.col_as_slice(j)));
        });
    }
    grams
}

/// The first modes, as an operator with orthonormal columns.
pub(crate) struct Leading<'a> {
    pub(super) modes: &'a Modes,
    /// The modes of each order.
    by_order: Vec<Vec<usize>>,
}

impl Leading<'_> {
    /// The modes of each order, and their values at the first point of each ring.
    pub(super) fn orders(&self) -> impl Iterator<Item = (&[usize], MatRef<'_, Complex>)> {
        let each = self.by_order.iter().zip(&self.modes.fields);
        each.map(|(modes, fields)| (&modes[..], fields.subcols(0, modes.len())))
    }

    fn transform(&self, values: &mut [Complex], direction: FftDirection) {
        if self.by_order.len() > 1 {
            plan(self.by_order.len(), direction).process(values);
        }
    }

    fn field(&self, mut spectrum: Vec<Complex>) -> Vec<Complex> {
        self.transform(&mut spectrum, FftDirection::Inverse);
        let mut field = vec![ZERO; spectrum.len()];
        let rows = self.modes.rings.rows.iter().zip(spectrum);
        rows.for_each(|(&(row, sign), value)| field[row] = value * sign);
        field
    }
}

impl Operator for Leading<'_> {
    fn rows(&self) -> usize {
        self.modes.rings.rows.len()
    }

    fn columns(&self) -> usize {
        self.by_order.iter().map(Vec::len).sum()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        let (mut spectrum, points) = (vec![ZERO; self.rows()], self.by_order.len());
        for (order, (modes, fields)) in self.orders().enumerate().filter(|own| !own.1.0.is_empty())
        {
            let cells = spectrum[order..].iter_mut().step_by(points);
            cells.zip(dense::apply(fields, &select(x, modes))).for_each(|(cell, own)| *cell = own);
        }
        self.field(spectrum)
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        let rows = self.modes.rings.rows.iter();
        let mut spectrum = Vec::from_iter(rows.map(|&(row, sign)| y[row] * sign));
        self.transform(&mut spectrum, FftDirection::Forward);
        let (mut amounts, points) = (vec![ZERO; self.columns()], self.by_order.len());
        for (order, (modes, fields)) in self.orders().enumerate().filter(|own| !own.1.0.is_empty())
        {
            let values = Vec::from_iter(spectrum[order..].iter().step_by(points).copied());
            let each = modes.iter().zip(dense::apply_adjoint(fields, &values));
            each.for_each(|(&mode, amount)| amounts[mode] = amount);
        }
        amounts
    }

    fn column(&self, index: usize) -> Vec<Complex> {
        let (order, points) = (self.modes.orders[index], self.by_order.len());
        let place = self.by_order[order].partition_point(|&mode| mode < index);
        let mut spectrum = vec![ZERO; self.rows()];
        let cells = spectrum[order..].iter_mut().step_by(points);
        cells
            .zip(self.modes.fields[order].col_as_slice(place))
            .for_each(|(cell, own)| *cell = *own);
        self.field(spectrum)
    }

    fn name(&self) -> String {
        "modes".into()
    }
}
