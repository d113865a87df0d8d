//! Operators made of other operators.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Operator;
use crate::error::ensure;
use crate::numeric::{ZERO, add_scaled, scaled, select};
use crate::{Complex, Result};

/// √π T: least squares with it minimises the π-weighted distance of (3-3) and (3-4).
pub struct Weighted<'a> {
    operator: &'a dyn Operator,
    roots: Vec<f64>,
}

impl<'a> Weighted<'a> {
    /// Gives each row its weight π.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless every row has one weight, finite and not negative.
    pub fn new(operator: &'a dyn Operator, weights: &[f64]) -> Result<Self> {
        ensure!(weights.len() == operator.rows(), "every sample needs one weight");
        ensure!(
            weights.iter().all(|w| *w >= 0.0 && w.is_finite()),
            "weights must be finite and not negative"
        );
        Ok(Self { operator, roots: weights.iter().map(|w| w.sqrt()).collect() })
    }

    /// √π E: the data that go with this operator. Values past its last row are left out.
    pub fn weigh(&self, values: &[Complex]) -> Vec<Complex> {
        values.iter().zip(&self.roots).map(|(value, root)| value * root).collect()
    }
}

impl Operator for Weighted<'_> {
    fn rows(&self) -> usize {
        self.operator.rows()
    }

    fn columns(&self) -> usize {
        self.operator.columns()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        self.weigh(&self.operator.apply(x))
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        self.operator.adjoint(&self.weigh(y))
    }

    fn name(&self) -> String {
        self.operator.name()
    }

    fn apply_many(&self, xs: &[Vec<Complex>]) -> Vec<Vec<Complex>> {
        self.operator.apply_many(xs).iter().map(|y| self.weigh(y)).collect()
    }

    fn adjoint_many(&self, ys: &[Vec<Complex>]) -> Vec<Vec<Complex>> {
        self.operator.adjoint_many(&ys.iter().map(|y| self.weigh(y)).collect::<Vec<_>>())
    }

    fn column(&self, index: usize) -> Vec<Complex> {
        self.weigh(&self.operator.column(index))
    }
}

/// Operators on the same unknowns that each give some of the rows (3-98).
pub(crate) struct Stack {
    parts: Vec<(Vec<usize>, Box<dyn Operator>)>,
}

impl Stack {
    /// The parts' rows must cover every row once. A single part, its rows in order, is itself.
    pub fn boxed(mut parts: Vec<(Vec<usize>, Box<dyn Operator>)>) -> Box<dyn Operator> {
        if parts.len() == 1 { parts.remove(0).1 } else { Box::new(Self { parts }) }
    }

    fn interleave(&self, part: impl Fn(&dyn Operator) -> Vec<Complex>) -> Vec<Complex> {
        let mut y = vec![ZERO; self.rows()];
        for (rows, operator) in &self.parts {
            rows.iter().zip(part(operator.as_ref())).for_each(|(&row, value)| y[row] = value);
        }
        y
    }
}

impl Operator for Stack {
    fn rows(&self) -> usize {
        self.parts.iter().map(|(rows, _)| rows.len()).sum()
    }

    fn columns(&self) -> usize {
        self.parts[0].1.columns()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        self.interleave(|operator| operator.apply(x))
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        let mut x = vec![ZERO; self.columns()];
        for (rows, operator) in &self.parts {
            let share: Vec<Complex> = rows.iter().map(|&row| y[row]).collect();
            add_scaled(&mut x, 1.0, &operator.adjoint(&share));
        }
        x
    }

    fn name(&self) -> String {
        names(self.parts.iter().map(|(_, operator)| operator))
    }

    fn column(&self, index: usize) -> Vec<Complex> {
        self.interleave(|operator| operator.column(index))
    }

    fn column_sum(&self, columns: Range<usize>) -> Vec<Complex> {
        self.interleave(|operator| operator.column_sum(columns.clone()))
    }
}

/// The algorithms of some operators, each once.
fn names<'a, 'b: 'a>(operators: impl IntoIterator<Item = &'a Box<dyn Operator + 'b>>) -> String {
    let each = Vec::from_iter(operators.into_iter().map(|operator| operator.name()));
    let names = std::collections::BTreeSet::from_iter(each.iter().flat_map(|own| own.split('+')));
    Vec::from_iter(names).join("+")
}

fn added(mut sum: Vec<Complex>, other: Vec<Complex>) -> Vec<Complex> {
    add_scaled(&mut sum, 1.0, &other);
    sum
}

/// Two operators between the same unknowns and rows, added.
pub(crate) struct Sum(pub [Box<dyn Operator>; 2]);

impl Sum {
    fn of(&self, part: impl Fn(&dyn Operator) -> Vec<Complex>) -> Vec<Complex> {
        added(part(self.0[0].as_ref()), part(self.0[1].as_ref()))
    }
}

impl Operator for Sum {
    fn rows(&self) -> usize {
        self.0[0].rows()
    }

    fn columns(&self) -> usize {
        self.0[0].columns()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        self.of(|operator| operator.apply(x))
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        self.of(|operator| operator.adjoint(y))
    }

    fn name(&self) -> String {
        names(&self.0)
    }

    fn column(&self, index: usize) -> Vec<Complex> {
        self.of(|operator| operator.column(index))
    }

    fn column_sum(&self, columns: Range<usize>) -> Vec<Complex> {
        self.of(|operator| operator.column_sum(columns.clone()))
    }
}

/// Operators to the same rows that each take some of the unknowns, in turn.
pub(crate) struct Beside<'a>(pub Vec<Box<dyn Operator + 'a>>);

impl Beside<'_> {
    fn parts(&self) -> impl Iterator<Item = (&dyn Operator, Range<usize>)> {
        self.0.iter().scan(0, |end, operator| {
            let start = std::mem::replace(end, *end + operator.columns());
            Some((operator.as_ref(), start..*end))
        })
    }
}

impl Operator for Beside<'_> {
    fn rows(&self) -> usize {
        self.0[0].rows()
    }

    fn columns(&self) -> usize {
        self.0.iter().map(|operator| operator.columns()).sum()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        let fields = self.parts().map(|(operator, own)| operator.apply(&x[own]));
        fields.reduce(added).unwrap_or_default()
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        self.0.iter().flat_map(|operator| operator.adjoint(y)).collect()
    }

    fn name(&self) -> String {
        names(&self.0)
    }

    fn apply_many(&self, xs: &[Vec<Complex>]) -> Vec<Vec<Complex>> {
        let fields = self.parts().map(|(operator, own)| {
            operator.apply_many(&Vec::from_iter(xs.iter().map(|x| x[own.clone()].to_vec())))
        });
        let sum = |a: Vec<_>, b| a.into_iter().zip(b).map(|(a, b)| added(a, b)).collect();
        fields.reduce(sum).unwrap_or_default()
    }

    fn adjoint_many(&self, ys: &[Vec<Complex>]) -> Vec<Vec<Complex>> {
        let mut xs = vec![Vec::new(); ys.len()];
        for operator in &self.0 {
            xs.iter_mut().zip(operator.adjoint_many(ys)).for_each(|(x, own)| x.extend(own));
        }
        xs
    }

    fn column(&self, index: usize) -> Vec<Complex> {
        let part = self.parts().find(|(_, own)| own.contains(&index));
        part.map(|(operator, own)| operator.column(index - own.start)).unwrap_or_default()
    }
}

/// Some of an operator's rows.
pub(crate) struct Rows<'a> {
    pub operator: &'a dyn Operator,
    pub rows: Vec<usize>,
}

impl Operator for Rows<'_> {
    fn rows(&self) -> usize {
        self.rows.len()
    }

    fn columns(&self) -> usize {
        self.operator.columns()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        select(&self.operator.apply(x), &self.rows)
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        let mut all = vec![ZERO; self.operator.rows()];
        self.rows.iter().zip(y).for_each(|(&row, value)| all[row] = *value);
        self.operator.adjoint(&all)
    }

    fn name(&self) -> String {
        self.operator.name()
    }

    fn column(&self, index: usize) -> Vec<Complex> {
        select(&self.operator.column(index), &self.rows)
    }
}

/// An operator with a factor on each column.
pub(crate) struct Scaled<'a> {
    pub operator: &'a dyn Operator,
    pub factors: Vec<Complex>,
}

impl Scaled<'_> {
    /// The coefficients that `x` stands for in the plain operator.
    pub fn unscale(&self, x: &[Complex]) -> Vec<Complex> {
        x.iter().zip(&self.factors).map(|(x, factor)| x * factor).collect()
    }
}

impl Operator for Scaled<'_> {
    fn rows(&self) -> usize {
        self.operator.rows()
    }

    fn columns(&self) -> usize {
        self.operator.columns()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        self.operator.apply(&self.unscale(x))
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        self.operator
            .adjoint(y)
            .iter()
            .zip(&self.factors)
            .map(|(x, factor)| x * factor.conj())
            .collect()
    }

    fn name(&self) -> String {
        self.operator.name()
    }

    fn column(&self, index: usize) -> Vec<Complex> {
        scaled(&self.operator.column(index), self.factors[index])
    }
}

/// An operator that counts its products with a vector. A column is one.
pub(crate) struct Counted {
    pub operator: Arc<dyn Operator>,
    pub products: Arc<AtomicU64>,
}

impl Counted {
    fn after(&self, products: usize) -> &dyn Operator {
        self.products.fetch_add(products as u64, Ordering::Relaxed);
        self.operator.as_ref()
    }
}

impl Operator for Counted {
    fn rows(&self) -> usize {
        self.operator.rows()
    }

    fn columns(&self) -> usize {
        self.operator.columns()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        self.after(1).apply(x)
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        self.after(1).adjoint(y)
    }

    fn name(&self) -> String {
        self.operator.name()
    }

    fn apply_many(&self, xs: &[Vec<Complex>]) -> Vec<Vec<Complex>> {
        self.after(xs.len()).apply_many(xs)
    }

    fn adjoint_many(&self, ys: &[Vec<Complex>]) -> Vec<Vec<Complex>> {
        self.after(ys.len()).adjoint_many(ys)
    }

    fn column(&self, index: usize) -> Vec<Complex> {
        self.after(1).column(index)
    }
}
