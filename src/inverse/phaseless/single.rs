//! A basis in single precision, as an operator.

use faer::MatRef;
use huygens_kernels::single;

use crate::Complex;
use crate::operator::Operator;

/// Columns of about unit norm.
pub(super) struct SingleBasis(single::SingleBasis);

impl SingleBasis {
    pub fn new(matrix: MatRef<'_, Complex>) -> Self {
        Self(single::SingleBasis::new(matrix))
    }

    pub fn first(&self, columns: usize) -> impl Operator {
        First(self.0.first(columns))
    }
}

struct First<'a>(single::First<'a>);

impl Operator for First<'_> {
    fn rows(&self) -> usize {
        self.0.rows()
    }

    fn columns(&self) -> usize {
        self.0.columns()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        self.0.apply(x)
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        self.0.adjoint(y)
    }

    fn name(&self) -> String {
        "dense".into()
    }
}

#[test]
fn agrees_with_double_precision_at_any_scale() {
    use crate::numeric::{dense, random, relative_error, scaled};
    let rng = &mut random::stream(0, 0);
    let columns: Vec<_> = (0..9).map(|_| random::gaussian(rng, 37)).collect();
    let matrix = dense::from_columns(37, &columns);
    let basis = SingleBasis::new(matrix.as_ref());
    for scale in [1e-60, 1e60] {
        let [x, y] = [7, 37].map(|length| scaled(&random::gaussian(rng, length), scale));
        let (single, double) = (basis.first(7), matrix.subcols(0, 7));
        assert!(relative_error(&single.apply(&x), &dense::apply(double, &x)) < 1e-6);
        assert!(relative_error(&single.adjoint(&y), &dense::apply_adjoint(double, &y)) < 1e-6);
    }
}
