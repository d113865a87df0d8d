//! What currents can make of each coefficient's error. That is most of the work, so it is kept from
//! turn to turn while the field stays about the same.

use std::collections::BTreeMap;

use super::column::Column;
use super::screen::Linearised;
use super::setup::Candidate;
use crate::inverse::model::Split;
use crate::numeric::fitted_error;
use crate::range::Term;
use crate::{Complex, Result};

/// Columns from a field that differs by this much still take nine tenths off an error in each turn.
const STALE: f64 = 0.1;

#[derive(Default)]
pub(super) struct Splits {
    /// The field that they were made from.
    field: Vec<Complex>,
    /// Their rests are not weighed.
    known: BTreeMap<Column, Split>,
}

impl Splits {
    /// The split of the misfit, and of every column of the chosen candidates.
    pub fn split(
        &mut self,
        linear: &Linearised<'_>,
        candidates: &[Candidate],
        chosen: &[usize],
    ) -> Result<(Split, Vec<(Column, Split)>)> {
        let fit = &linear.pass.fit;
        // Without phase, the splits change with the field far faster.
        if self.known.is_empty()
            || fit.readings.is_loose()
            || fitted_error(&self.field, &fit.field) > STALE
        {
            *self = Self { field: fit.field.clone(), known: BTreeMap::new() };
        }
        let (mut wanted, mut missing, mut errors) = (Vec::new(), Vec::new(), Vec::new());
        for &index in chosen {
            for used @ (column, _) in linear.used(candidates, index) {
                wanted.push(column);
                if !self.known.contains_key(&column) {
                    missing.push(column);
                    errors.push(linear.column(candidates, used, Term::betray)?);
                }
            }
        }
        let mut splits = fit.split(errors);
        let misfit = splits.remove(0);
        let unweighed =
            splits.into_iter().map(|split| Split { rest: fit.unweigh(&split.rest), ..split });
        self.known.extend(missing.into_iter().zip(unweighed));
        let weighed = |column: Column| {
            let Split { currents, rest } = &self.known[&column];
            (column, Split { currents: currents.clone(), rest: fit.weigh(rest) })
        };
        Ok((misfit, wanted.into_iter().map(weighed).collect()))
    }
}
