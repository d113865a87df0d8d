//! The arrays as the columns of one table, each with its role.

use std::collections::BTreeMap;

use super::places::{Keys, Places};
use super::quantities::{self, Quantity};
use super::{layout, naming};
use crate::Result;
use crate::error::{ensure, input};
use crate::formats::arrays::Arrays;
use crate::formats::name::listed;
use crate::formats::options::Options;
use crate::formats::quantity::{hertz_per, seconds_per};
use crate::formats::vocabulary::{Key, is_position, key};
use crate::radiation::Frequency;

/// SCPI instruments write 9.91E37 for no reading, and ±9.9E37 for one out of range.
const NO_READING: std::ops::Range<f64> = 9.89e37..9.92e37;
/// A frequency without a unit that is lower than this many hertz is surely in another.
const LEAST_HERTZ: f64 = 1e5;

pub(in crate::formats) struct Columns {
    pub set: Arrays,
    pub rows: usize,
    pub places: Places,
    pub quantities: Vec<Quantity>,
    /// The array, and the hertz in its unit.
    pub frequency: Option<(usize, f64)>,
    /// The array, and the seconds in its unit.
    pub time: Option<(usize, f64)>,
    pub weight: Option<usize>,
    pub phase_group: Option<usize>,
    pub probe_axis: Option<[usize; 3]>,
    /// The arrays that have no role.
    pub unused: Vec<usize>,
}

fn keys(set: &Arrays, options: &Options) -> Result<Keys> {
    let all: Vec<(usize, Key)> =
        set.names().enumerate().filter_map(|(index, name)| Some((index, key(name)?))).collect();
    let mut keys = Keys::new();
    for (index, Key { key, unit, is_ours }) in &all {
        let is_outranked =
            !is_ours && all.iter().any(|(_, other)| other.key == *key && other.is_ours);
        // An `f` or `RF` that is no frequency, or one beside a stated frequency, is something else.
        let array = &set.arrays[*index];
        let is_low = unit.is_empty() && array.values.iter().all(|&hertz| hertz < LEAST_HERTZ);
        let is_stated = set.stated.frequency()?.is_some() && (is_low || array.constant().is_some());
        let is_other = match *key {
            "frequency" => {
                !is_ours
                    && (array.fault.is_some() || is_stated || is_low && options.frequency.is_some())
            }
            "time" => keys.contains_key(key),
            _ => false,
        };
        if !is_outranked && !is_other {
            let (earlier, shown) =
                (keys.insert(key, (*index, unit.clone())), set.arrays[*index].name.shown());
            ensure!(
                earlier.is_none(),
                "the {key} is there twice, the second time as `{shown}`; leave one out, as with --columns 'skip={shown}'"
            );
        }
    }
    Ok(keys)
}

impl Columns {
    /// `known` says which names, in lower case, are quantities of this kind of file. Unless
    /// `has_values`, those need not be numbers.
    pub fn new(
        set: Arrays,
        options: &Options,
        known: &dyn Fn(&str, bool) -> bool,
        has_values: bool,
    ) -> Result<Self> {
        let line = set.header_line;
        let mut columns =
            Self::laid_out(set, options, known, has_values).map_err(|error| {
                match (error, line) {
                    (crate::Error::Input(message), Some(line)) => {
                        crate::Error::on_line(line, message)
                    }
                    (error, _) => error,
                }
            })?;
        columns.leave_out_overflows();
        Ok(columns)
    }

    fn laid_out(
        set: Arrays,
        options: &Options,
        known: &dyn Fn(&str, bool) -> bool,
        has_values: bool,
    ) -> Result<Self> {
        let mut set = naming::named(set, options)?;
        let mut found = keys(&set, options)?;
        let probe_axis = match ["px", "py", "pz"].map(|key| found.get(key).map(|found| found.0)) {
            [Some(x), Some(y), Some(z)] => Some([x, y, z]),
            [None, None, None] => None,
            _ => return Err(input!("a probe direction needs all of px, py and pz")),
        };
        let quantities = quantities::find(&mut set, &|name| known(name, probe_axis.is_some()))?;
        let values: Vec<usize> = quantities.iter().flat_map(Quantity::arrays).collect();
        let largest = || (0..set.arrays.len()).max_by_key(|&index| set.arrays[index].values.len());
        let shape = values
            .first()
            .copied()
            .or_else(largest)
            .map_or(Vec::new(), |index| set.arrays[index].shape.clone());
        let placed = found
            .iter()
            .filter(|(key, (index, _))| is_position(key) && set.arrays[*index].values.len() > 1);
        if let Some(grid) = (placed.count() < 2).then(|| options.grid.used()).flatten() {
            set.arrays.extend(layout::positions(grid, &shape, &set, options)?);
            found = keys(&set, options)?;
        }
        let places = Places::new(&mut set, &found, options)?;
        ensure!(
            !has_values || !values.is_empty(),
            "none of {} is a field such as Ex_re and Ex_im, or Ex_db; say which is, as with --columns Ex_db=NAME,Ex_deg=NAME",
            listed(set.names())
        );

        let index = |key: &str| found.get(key).map(|found| found.0);
        let frequency = found.get("frequency").map(|(index, unit)| {
            let array = &set.arrays[*index];
            let is_hertz = array.values.iter().any(|&hertz| hertz >= LEAST_HERTZ);
            ensure!(
                !unit.is_empty() || array.fault.is_some() || is_hertz,
                "`{0}` has no unit, and is too low to be in hertz; name its unit, as with --columns frequency_ghz={0}",
                array.name.shown()
            );
            Ok((*index, hertz_per(unit)?))
        });
        let frequency = frequency.transpose()?;
        // A clock's text or a gap there must not stop the file from being read.
        let time =
            found.get("time").map(|(index, unit)| (*index, seconds_per(unit).unwrap_or(1.0)));
        let time = time.filter(|&(index, _)| {
            let array = &set.arrays[index];
            array.fault.is_none()
                && array.values.len() > 1
                && array.values.iter().all(|time| time.abs() < 1e90)
                || array.values.len() == 1
                    && shape.iter().all(|&size| size == 1)
                    && array.values[0].is_finite()
        });
        let has_phase = quantities
            .iter()
            .any(|quantity| quantity.form().is_ok_and(|form| form == quantities::Form::Complex));
        let (weight, phase_group) = (
            index("weight").filter(|_| has_values),
            index("group").filter(|_| has_values && has_phase),
        );
        let others =
            [frequency.map(|found| found.0), time.map(|found| found.0), weight, phase_group];
        let keys: Vec<usize> = places
            .arrays()
            .map(|found| found.1)
            .chain(others.into_iter().flatten())
            .chain(probe_axis.into_iter().flatten())
            .collect();
        let needed = keys.iter().chain(values.iter().filter(|_| has_values));
        needed
            .map(|&index| &set.arrays[index])
            .filter(|array| array.fault.is_some())
            .min_by_key(|array| array.fault.clone())
            .map_or(Ok(()), |array| array.check())?;

        let is_zero = |index: usize| {
            found.iter().any(|(key, own)| is_position(key) && own.0 == index)
                && set.arrays[index].constant() == Some(0.0)
        };
        let is_unused = |index: &usize| {
            !keys.contains(index)
                && !values.contains(index)
                && !is_zero(*index)
                && set.arrays[*index].name.words.first().is_some_and(|word| word != "skip")
        };
        let unused = (0..set.arrays.len()).filter(is_unused).collect();
        let listed = layout::flatten(&mut set, [&keys, &values], &shape, options)?;
        let (rows, frequency) =
            (shape.iter().product(), frequency.or(listed.map(|index| (index, 1.0))));
        Ok(Self {
            set,
            rows,
            places,
            quantities,
            frequency,
            time,
            weight,
            phase_group,
            probe_axis,
            unused,
        })
    }

    fn leave_out_overflows(&mut self) {
        let mut found = false;
        for index in self.quantities.iter().flat_map(Quantity::arrays) {
            for value in self.set.arrays[index]
                .values
                .iter_mut()
                .filter(|value| NO_READING.contains(&value.abs()))
            {
                (*value, found) = (f64::NAN, true);
            }
        }
        self.set.notes.extend(
            found.then(|| "9.9E37 is an instrument's mark for no reading, and was left out".into()),
        );
    }

    /// The rows at each frequency of the frequency column, lowest first; nothing if there is none.
    pub fn sweep(&self) -> Result<Vec<(Frequency, Vec<usize>)>> {
        let Some((index, hertz)) = self.frequency else { return Ok(Vec::new()) };
        let mut groups: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
        for (row, value) in self.set.arrays[index].values.iter().enumerate() {
            let frequency = Frequency::from_hz(value * hertz)
                .validated()
                .map_err(|error| self.set.error_at(row, error))?;
            groups.entry(frequency.hz().to_bits()).or_default().push(row);
        }
        Ok(groups
            .into_iter()
            .map(|(bits, rows)| (Frequency::from_hz(f64::from_bits(bits)), rows))
            .collect())
    }

    pub fn point(&self, row: usize, frequency: Frequency) -> Result<[f64; 3]> {
        self.places
            .point(&self.set.arrays, row, frequency)
            .map_err(|error| self.set.error_at(row, error))
    }

    pub fn value(&self, quantity: &Quantity, row: usize) -> Result<Option<crate::Complex>> {
        quantity.value(&self.set.arrays, row).map_err(|error| self.set.error_at(row, error))
    }
}
