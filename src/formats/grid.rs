//! `--grid`: the positions of a file that holds values alone.

use std::str::FromStr;

use super::quantity::split;
use super::text::excerpt;
use crate::error::{ensure, input};
use crate::{Error, Result};

/// Axes that are centred on the origin, the first running fastest.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Grid(pub Vec<GridAxis>);

#[derive(Clone, Debug, PartialEq)]
pub(super) struct GridAxis {
    /// As a column's, with the unit.
    pub name: String,
    pub count: usize,
    step: f64,
}

impl GridAxis {
    pub fn value(&self, site: usize) -> f64 {
        self.step * (site as f64 - (self.count - 1) as f64 / 2.0)
    }
}

impl Grid {
    pub fn count(&self) -> usize {
        self.0.iter().fold(1, |count, axis| count.saturating_mul(axis.count))
    }
}

impl FromStr for Grid {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        const AXES: [&str; 7] = ["x", "y", "z", "theta", "phi", "az", "el"];
        let axis = |part: &str| {
            let (name, rest) = part.split_once('=')?;
            let (count, step) = rest.split_once('@')?;
            let name = AXES.into_iter().find(|axis| axis.eq_ignore_ascii_case(name.trim()))?;
            let count = count.trim().parse().ok().filter(|&count| count > 0)?;
            let (step, unit) = split(step).ok().filter(|step| step.0 != 0.0)?;
            Some(GridAxis { name: format!("{name} {unit}"), count, step })
        };
        let axes: Option<Vec<GridAxis>> = text.split(',').map(axis).collect();
        let axes = axes.ok_or_else(|| {
            input!(
                "`{}` is not a grid; give each axis a count and a step, as in y=35@37mm,x=51@37mm",
                excerpt(text)
            )
        })?;
        ensure!(axes.len() <= 3, "a grid has at most three axes");
        Ok(Self(axes))
    }
}
