//! Which arrays hold the field, and how their parts make a complex value.

use std::collections::BTreeMap;

use crate::error::{ensure, input};
use crate::formats::arrays::{Array, Arrays};
use crate::formats::name::listed;
use crate::formats::vocabulary::{
    ISOTROPIC, Part, Value, is_component, is_s_parameter, key, value,
};
use crate::numeric::from_decibels;
use crate::{Complex, Result};

/// The arrays of one complex quantity, such as `Ex_db` and `Ex_deg`.
#[derive(Clone)]
pub(in crate::formats) struct Quantity {
    /// In lower case.
    pub name: String,
    /// Whether the name is one of ours, and so tells the component.
    pub is_named: bool,
    /// Each part's array, and what brings it to SI units.
    parts: BTreeMap<Part, (usize, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats) enum Form {
    Complex,
    Magnitude,
    Phase,
}

/// The quantities whose names are `known`; or if there are none, the one that must be the field.
pub(super) fn find(set: &mut Arrays, known: &dyn Fn(&str) -> bool) -> Result<Vec<Quantity>> {
    // CST's components of a gain have no unit, and are powers.
    let is_gain = |array: &Array| {
        ["dir", "gain", "grlz"]
            .iter()
            .any(|total| array.name.strip_any(&[&format!("abs_{total}")]).is_some())
    };
    let has_gains = set.arrays.iter().any(is_gain);
    let (mut all, mut bare_phases, mut twice) = (Vec::<Quantity>::new(), Vec::new(), Vec::new());
    for (index, array) in set.arrays.iter().enumerate() {
        let name = &array.name;
        if name.words.is_empty() || key(name).is_some() || name.words[0] == "skip" {
            continue;
        }
        let Value { stem, mut part, mut scale } = value(name);
        if has_gains && matches!(part, Part::Size | Part::Decibels) {
            (part, scale) = (if part == Part::Size { Part::Power } else { part }, ISOTROPIC);
        }
        let is_named = known(&stem);
        // Dropping a misspelt field column would be a silent misread.
        let is_field =
            |word: &String| word.len() > 3 && word.starts_with("re") && is_component(&word[1..]);
        let is_plain = matches!(part, Part::Unstated | Part::Power)
            || name.words.iter().any(|word| word == "level" || word == "power");
        let is_suspect = name.words.len() > 1 && is_component(&name.words[0])
            || name.words.iter().any(is_field)
            || !is_plain
                && part != Part::Magnitude
                && stem.starts_with(['e', 'h'])
                && (2..8).contains(&stem.len());
        ensure!(
            is_named || !is_suspect,
            "the column `{0}` is not understood; field columns look like Ex_re and Ex_im, or Ex_db and Ex_deg. Rename it, as with --columns 'Ex_re={0}', or leave it out with --columns 'skip={0}'",
            name.shown()
        );
        if stem.is_empty() && part.is_angle() {
            bare_phases.push((part, index));
        } else if is_named || part != Part::Unstated {
            let at = all.iter().position(|quantity| quantity.name == stem).unwrap_or(all.len());
            if at == all.len() {
                all.push(Quantity { name: stem, is_named, parts: BTreeMap::new() });
            }
            if all[at].parts.insert(part, (index, scale)).is_some() {
                twice.push(index);
            }
        }
    }
    let mut chosen = if all.iter().any(|quantity| quantity.is_named) {
        let (mut named, others): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|quantity| quantity.is_named);
        if let [only] = &mut named[..] {
            only.complete_from(&others);
        }
        named
    } else {
        Vec::from_iter(unnamed(all, set)?)
    };
    if let Some(index) =
        chosen.iter().flat_map(Quantity::arrays).find(|index| twice.contains(index))
    {
        return Err(input!(
            "the column `{}` is there twice; list the columns with --columns",
            set.arrays[index].name.shown()
        ));
    }
    attach(&mut chosen, &bare_phases, set);
    chosen.iter_mut().for_each(|quantity| quantity.settle_size(set));
    Ok(chosen)
}

/// A transmission before a reflection, and anything with a magnitude before a lone angle.
fn unnamed(mut all: Vec<Quantity>, set: &Arrays) -> Result<Option<Quantity>> {
    let rank = |quantity: &Quantity| match quantity.name.as_str() {
        name if quantity.parts.keys().all(|part| part.is_angle()) => {
            5 + u8::from(!is_s_parameter(name))
        }
        "s21" => 0,
        "s12" => 1,
        "" | "e" | "h" => 2,
        name if is_s_parameter(name) && name[1..2] == name[2..] => 4,
        _ => 3,
    };
    let best = all.iter().map(rank).min();
    all.retain(|quantity| Some(rank(quantity)) == best);
    let names = all.iter().flat_map(Quantity::arrays).map(|index| &set.arrays[index].name);
    ensure!(
        all.len() < 2,
        "any of {} could be the field; say which, as with --columns Ex={}",
        listed(names),
        all[0].name
    );
    Ok(all.first().cloned())
}

/// Gives columns that are called only `Phase` to the quantities that lack one, in their order.
fn attach(chosen: &mut Vec<Quantity>, phases: &[(Part, usize)], set: &mut Arrays) {
    if chosen.is_empty() && phases.len() == 1 {
        chosen.push(Quantity { name: String::new(), is_named: false, parts: BTreeMap::new() });
    }
    let lacks = |quantity: &&mut Quantity| {
        !quantity
            .parts
            .keys()
            .any(|&part| part.is_angle() || matches!(part, Part::Re | Part::Unstated))
    };
    let lacking: Vec<&mut Quantity> = chosen.iter_mut().filter(lacks).collect();
    // Beside a component of ours, an `Angle` could as well be a turntable's.
    let is_phase = |&(_, index): &(Part, usize)| {
        set.arrays[index].name.words.iter().any(|word| word.starts_with("ph") || word == "arg")
    };
    let is_clear = phases.iter().all(is_phase) || lacking.iter().all(|quantity| !quantity.is_named);
    if is_clear && lacking.len() == phases.len() {
        for (quantity, &(part, index)) in lacking.into_iter().zip(phases) {
            quantity.parts.insert(part, (index, 1.0));
            let note = format!(
                "`{}` was taken as the phase of {}",
                set.arrays[index].name.shown(),
                quantity.title()
            );
            set.notes.extend(quantity.is_named.then_some(note));
        }
    }
}

impl Quantity {
    /// If only one half of a value was given our name, takes the other, which has none or an S parameter's.
    fn complete_from(&mut self, others: &[Self]) {
        let lacks_phase = match self.form() {
            Ok(Form::Magnitude) => true,
            Ok(Form::Phase) => false,
            _ => return,
        };
        let is_half = |other: &&Self| {
            (other.name.is_empty() || is_s_parameter(&other.name))
                && other.parts.keys().all(|part| part.is_angle() == lacks_phase)
        };
        if let [half] = others.iter().filter(is_half).collect::<Vec<_>>()[..] {
            self.parts.extend(&half.parts);
        }
    }

    /// Decides whether an `Amp` without a unit is in decibels. Our own `Ex_mag` never is.
    fn settle_size(&mut self, set: &mut Arrays) {
        let Some((index, scale)) = self.parts.remove(&Part::Size) else { return };
        let Array { name, values, .. } = &set.arrays[index];
        let is_linear = |word: &String| ["mag", "abs"].iter().any(|start| word.starts_with(start));
        let mut part = Part::Magnitude;
        if !(self.is_named && name.words.iter().any(is_linear)) {
            let is_power = name.words.iter().any(|word| word == "power");
            let (taken, other);
            (part, taken, other) = match values.iter().any(|&value| value < 0.0) {
                true => (Part::Decibels, "decibels, as some of it is negative", None),
                false if is_power => (Part::Power, "a power", Some("db")),
                false => (Part::Magnitude, "a linear magnitude", Some("db")),
            };
            let ours = if self.is_named { self.title() } else { "Ex".into() };
            let way_out = other.map(|unit| {
                format!("; if it is in decibels, pass --columns '{ours}_{unit}={}'", name.shown())
            });
            let note =
                format!("`{}` was taken as {taken}{}", name.shown(), way_out.unwrap_or_default());
            set.notes.push(note);
        }
        self.parts.entry(part).or_insert((index, scale));
    }

    pub fn arrays(&self) -> impl Iterator<Item = usize> {
        self.parts.values().map(|part| part.0)
    }

    pub fn array_of(&self, part: Part) -> Option<usize> {
        self.parts.get(&part).map(|part| part.0)
    }

    /// What its parts give, once they are known to make sense together.
    pub fn form(&self) -> Result<Form> {
        let has = |part| self.parts.contains_key(&part);
        let size = has(Part::Magnitude) || has(Part::Decibels) || has(Part::Power);
        match (has(Part::Re), has(Part::Im), size, has(Part::Degrees) || has(Part::Radians)) {
            (true, true, ..) | (false, false, true, true) => Ok(Form::Complex),
            (false, false, true, false) => Ok(Form::Magnitude),
            (false, false, false, true) => Ok(Form::Phase),
            _ => Err(input!(
                "the columns of {0} are incomplete; it needs _re and _im, or _db or _mag with or without _deg. Name them with --columns, as in --columns {0}_mag={0} or {0}_db={0}",
                self.title()
            )),
        }
    }

    /// The name with its capital.
    pub fn title(&self) -> String {
        let mut letters = if self.name.is_empty() { "the field" } else { &self.name }.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    }

    /// Its value in a row, or `None` if a cell is empty. A phase alone has the magnitude one.
    pub fn value(&self, arrays: &[Array], row: usize) -> Result<Option<Complex>> {
        let cell =
            |part| self.parts.get(&part).map(|&(index, scale)| (arrays[index].values[row], scale));
        let linear = |part| cell(part).map(|(value, scale)| value * scale);
        let value = match (linear(Part::Re), linear(Part::Im)) {
            (Some(re), Some(im)) => Complex::new(re, im),
            _ => {
                let of_power = cell(Part::Power)
                    .map(|(power, scale)| power.abs().sqrt().copysign(power) * scale);
                let of_level =
                    || cell(Part::Decibels).map(|(level, scale)| from_decibels(level) * scale);
                let size = linear(Part::Magnitude).or(of_power).or_else(of_level).unwrap_or(1.0);
                ensure!(
                    size >= 0.0 || size.is_nan(),
                    "the magnitude of {0} is negative; if it is in decibels, pass --columns {0}_db={0}_mag",
                    self.title()
                );
                let angle = linear(Part::Degrees)
                    .map(f64::to_radians)
                    .or(linear(Part::Radians))
                    .unwrap_or(0.0);
                ensure!(
                    !size.is_infinite() && !angle.is_infinite(),
                    "{} is infinite; leave the cell empty",
                    self.title()
                );
                Complex::from_polar(size, angle)
            }
        };
        ensure!(
            !(value.re.abs() >= 1e100 || value.im.abs() >= 1e100),
            "{} is infinite or absurdly large; leave the cell empty, or check its unit",
            self.title()
        );
        Ok((!value.is_nan()).then_some(value))
    }
}
