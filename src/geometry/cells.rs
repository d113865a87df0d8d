//! Local averages over scattered points, through a grid of cubes.

use super::Vec3;

/// The most cubes for each point. Past it they grow, so that memory follows the number of points.
const CELLS_PER_POINT: f64 = 64.0;

/// A grid around some points. Values are shared among the nearest cubes by quadratic B-splines, so
/// spreading and gathering again blurs like a Gaussian whose deviation is 0.7 of a cube.
#[derive(Clone, Debug)]
pub(crate) struct Cells {
    low: Vec3,
    size: f64,
    /// One along an axis on which the points hardly spread.
    count: [usize; 3],
}

impl Cells {
    /// Cubes of side `size`, or larger if those would be too many.
    pub fn around(points: &[Vec3], mut size: f64) -> Self {
        let (low, high) = Vec3::bounds(points.iter().copied());
        let counts = |size: f64| {
            // A grid of points often spans a whole number of cubes, where rounding must not decide.
            let count = |span: f64| match span / size - 1e-6 {
                cubes if cubes > 0.25 => cubes.ceil() + 3.0,
                _ => 1.0,
            };
            (high - low).map(count).to_array()
        };
        let most = CELLS_PER_POINT * (points.len() + 1000) as f64;
        size = size.max(1e-9 * (high - low).norm()).max(f64::MIN_POSITIVE);
        while counts(size).iter().product::<f64>() > most {
            size *= 1.1;
        }
        Self { low, size, count: counts(size).map(|count| count as usize) }
    }

    pub fn len(&self) -> usize {
        self.count.iter().product()
    }

    /// A cube's place along x, y and z.
    pub fn coordinates(&self, cell: usize) -> [usize; 3] {
        let [width, height, _] = self.count;
        [cell % width, cell / width % height, cell / width / height]
    }

    /// Calls `visit` with each cube around a point and its share. The shares add up to one.
    #[inline]
    pub fn each(&self, point: Vec3, mut visit: impl FnMut(usize, f64)) {
        let [(x, along_x), (y, along_y), (z, along_z)] = self.splines(point);
        let [width, height, depth] = self.count;
        for (z, share_z) in (z..depth).zip(along_z) {
            for (y, share_y) in (y..height).zip(along_y) {
                for (x, share_x) in (x..width).zip(along_x) {
                    visit((z * height + y) * width + x, share_x * share_y * share_z);
                }
            }
        }
    }

    /// The sum of the values' shares in each cube.
    pub fn spread(&self, values: impl IntoIterator<Item = (Vec3, f64)>) -> Vec<f64> {
        let mut sums = vec![0.0; self.len()];
        for (point, value) in values {
            self.each(point, |cell, share| sums[cell] += share * value);
        }
        sums
    }

    /// What the cubes around a point hold, weighed by its shares.
    pub fn gather(&self, sums: &[f64], point: Vec3) -> f64 {
        let mut total = 0.0;
        self.each(point, |cell, share| total += share * sums[cell]);
        total
    }

    /// The mean of the values around each of their points.
    pub fn blur(&self, points: &[Vec3], values: &[f64]) -> Vec<f64> {
        let mut sums = vec![[0.0; 2]; self.len()];
        for (&point, value) in points.iter().zip(values) {
            self.each(point, |cell, share| {
                sums[cell] = [sums[cell][0] + share * value, sums[cell][1] + share];
            });
        }
        let mean = |&point: &Vec3| {
            let (mut sum, mut count) = (0.0, 0.0);
            self.each(point, |cell, share| {
                (sum, count) = (sum + share * sums[cell][0], count + share * sums[cell][1]);
            });
            sum / count
        };
        points.iter().map(mean).collect()
    }

    /// The cube that holds a point.
    pub fn home(&self, point: Vec3) -> usize {
        let splines = self.splines(point);
        let [x, y, z] = [0, 1, 2].map(|axis| splines[axis].0 + usize::from(self.count[axis] > 1));
        (z * self.count[1] + y) * self.count[0] + x
    }

    /// Along each axis, the first of three cubes and their shares.
    #[inline]
    fn splines(&self, point: Vec3) -> [(usize, [f64; 3]); 3] {
        let offset = (point - self.low).to_array();
        std::array::from_fn(|axis| {
            if self.count[axis] == 1 {
                return (0, [1.0, 0.0, 0.0]);
            }
            let place = (offset[axis] / self.size).clamp(0.0, (self.count[axis] - 3) as f64);
            let first = (place + 0.5) as usize;
            let off = place - first as f64;
            (first, [(0.5 - off).powi(2) / 2.0, 0.75 - off * off, (0.5 + off).powi(2) / 2.0])
        })
    }
}

#[test]
fn blurring_keeps_a_slope_and_adds_half_a_cube_squared_to_a_parabola() {
    let points = super::Lattice::centred([101, 101], 0.1, 2.0).points();
    let values: Vec<f64> = points.iter().map(|p| p.x * p.x + 3.0 * p.y).collect();
    let blurred = Cells::around(&points, 0.5).blur(&points, &values);
    for index in (0..points.len()).filter(|&i| points[i].x.hypot(points[i].y) < 3.0) {
        // Sums over five points in a cube stand for integrals.
        assert!((blurred[index] - values[index] - 0.125).abs() < 1e-3);
    }
}
