//! Giving arrays our names: the user's `--columns`, units that stood apart, and frequencies in names.

use std::collections::BTreeMap;

use crate::Result;
use crate::error::{ensure, input};
use crate::formats::arrays::{Array, Arrays, check_numbers};
use crate::formats::name::{Name, listed};
use crate::formats::options::Options;
use crate::formats::quantity::parse_angle;
use crate::formats::table::MATRIX;
use crate::formats::vocabulary::{Part, is_component, is_unit, key, value};
use crate::radiation::Frequency;

/// What a name such as `Ex_db_10GHz` or `re(rEPhi) - Phi='90deg'` says of its values.
type Tags = Vec<(&'static str, f64)>;

/// Real arrays, whose words are those that the vocabulary knows.
pub(super) fn named(mut set: Arrays, options: &Options) -> Result<Arrays> {
    if let Some(names) = options.names.peek().filter(|_| !set.is_named) {
        name_in_turn(&mut set, names)?;
        options.names.used();
    }
    let mut tagged = Vec::new();
    for mut array in std::mem::take(&mut set.arrays) {
        let tags = take_tags(&mut array);
        rename(&mut array, options);
        if let Some(unit) = &array.unit {
            array.name = array.name.with(unit);
        }
        if array.imaginary.is_empty() {
            tagged.push((tags, array));
            continue;
        }
        let [re, im] = ["re", "im"].map(|part| array.name.clone().with(part));
        let values = std::mem::take(&mut array.imaginary);
        let imaginary = Array { name: im, values, ..array.clone() };
        tagged.extend([(tags.clone(), Array { name: re, ..array }), (tags, imaginary)]);
    }
    // Beside a field that has no tags, a name such as `Noise_dBm_1kHz` makes no sweep.
    let is_field =
        |array: &Array| key(&array.name).is_none() && is_component(&value(&array.name).stem);
    if tagged.iter().any(|(tags, array)| tags.is_empty() && is_field(array)) {
        tagged.iter_mut().filter(|(_, array)| !is_field(array)).for_each(|(tags, _)| tags.clear());
    }
    set.arrays = stacked(tagged)?;
    Ok(set)
}

/// The plain list of `--columns`, for arrays that are no text table.
fn name_in_turn(set: &mut Arrays, names: &[String]) -> Result<()> {
    let count = names.len();
    let is_table =
        |array: &Array| count > 1 && array.shape.len() == 2 && array.shape.contains(&count);
    let tables = set.arrays.iter().filter(|array| is_table(array)).count();
    if set.format == MATRIX {
        let names: Vec<Name> = names.iter().map(|name| Name::parse(name)).collect();
        let role = |name: &Name| key(name).map(|key| key.key).ok_or(value(name).part.is_angle());
        let values: Vec<&Name> = names.iter().filter(|name| key(name).is_none()).collect();
        for array in &mut set.arrays {
            let alone = values.first().filter(|_| values.len() == 1 && key(&array.name).is_none());
            let new = names.iter().find(|name| role(name) == role(&array.name)).or(alone.copied());
            array.name = new.unwrap_or(&array.name).clone();
        }
    } else if set.arrays.len() == count {
        set.arrays.iter_mut().zip(names).for_each(|(array, name)| array.name = Name::parse(name));
    } else if let (Some(at), 1) = (set.arrays.iter().position(is_table), tables) {
        let table = set.arrays.remove(at);
        let rows = table.values.len() / count;
        let is_fastest = table.shape[0] == count && (table.shape[1] != count || set.is_row_major);
        let [first, step] = if is_fastest { [1, count] } else { [rows, 1] };
        for (column, name) in names.iter().enumerate() {
            let of = |values: &[f64]| {
                values
                    .iter()
                    .skip(column * first)
                    .step_by(step)
                    .take(rows)
                    .copied()
                    .collect::<Vec<_>>()
            };
            let imaginary =
                Some(of(&table.imaginary)).filter(|parts| parts.iter().any(|&part| part != 0.0));
            set.arrays.push(Array {
                imaginary: imaginary.unwrap_or_default(),
                ..Array::new(name, vec![rows], of(&table.values))
            });
        }
    } else {
        let own = set.arrays[0].name.shown();
        return Err(input!(
            "--columns lists {count} names, and the file holds {}: {}; pair ours with the file's own, as in --columns x_mm={own}",
            set.arrays.len(),
            listed(set.names())
        ));
    }
    Ok(())
}

/// Applies the first pair of `--columns` that names the array, or what it is a part of.
fn rename(array: &mut Array, options: &Options) {
    let own = array.name.clone();
    let units: Vec<&String> =
        own.words.iter().skip(1).filter(|word| is_unit(word)).chain(&array.unit).collect();
    let is_named = |theirs: &Name| {
        own.words
            .strip_prefix(&theirs.words[..])
            .is_some_and(|rest| rest.iter().all(|word| is_unit(word)))
    };
    // As `S21` names both `S21 (dB)` and `S21 (deg)`.
    let is_part = |theirs: &Name| {
        let is_whole = key(theirs).is_none() && value(theirs).part == Part::Unstated;
        is_whole
            && key(&own).is_none()
            && value(&theirs.clone().with("re")).stem == value(&own).stem
    };
    for pair in &options.renamings {
        let Some([ours, theirs]) = pair.peek() else { continue };
        let (new, theirs) = (own.meaning(ours), Name::parse(theirs));
        let (place, held) = (key(&new), value(&new));
        let is_whole = place.is_none() && held.part == Part::Unstated;
        if theirs.words.is_empty() || !(is_named(&theirs) || is_whole && is_part(&theirs)) {
            continue;
        }
        // The file's part and unit stay, as far as our name leaves room for them.
        let is_plain = |word: &&String| value(&Name::parse(word)).stem.is_empty();
        let kept: Vec<&String> = match &place {
            Some(place) => {
                units.iter().copied().rev().take(usize::from(place.unit.is_empty())).collect()
            }
            None if is_whole => own.words.iter().filter(is_plain).chain(&array.unit).collect(),
            None => units.clone(),
        };
        let fuller = kept.into_iter().fold(new.clone(), |name, word| name.with(word));
        let full = value(&fuller);
        let fits = full.stem == held.stem
            && (full.part == held.part || (held.part, full.part) == (Part::Size, Part::Magnitude));
        array.name = if place.is_some() || is_whole || fits { fuller } else { new };
        array.unit = None;
        pair.used();
        return;
    }
}

/// Takes a frequency or an angle out of the name of some values.
fn take_tags(array: &mut Array) -> Tags {
    let (mut text, mut tags) = (array.name.text.to_lowercase(), Tags::new());
    if let Some((name, settings)) =
        text.clone().split_once(" - ").filter(|parts| parts.1.contains("='"))
    {
        for (key, value) in
            settings.split_whitespace().filter_map(|setting| setting.split_once('='))
        {
            let value = value.trim_matches('\'');
            tags.extend(match key {
                "freq" => value.parse::<Frequency>().ok().map(|found| ("frequency_hz", found.hz())),
                "theta" => parse_angle(value).ok().map(|angle| ("theta_deg", angle)),
                "phi" => parse_angle(value).ok().map(|angle| ("phi_deg", angle)),
                _ => None,
            });
        }
        text = name.to_owned();
    } else if let Some(end) = text.rfind("hz").map(|at| at + 2) {
        let digits =
            text[..end - 2].trim_end_matches(['k', 'm', 'g', 't']).trim_end_matches([' ', '_']);
        let mut start =
            digits.trim_end_matches(|c: char| c.is_ascii_digit() || ".,p".contains(c)).len();
        start += text[start..digits.len()].find(|c: char| c.is_ascii_digit()).unwrap_or(0);
        // A MATLAB name can hold no point, and has `2_45GHz`.
        let whole =
            text[..start].strip_suffix('_').and_then(|before| before.rsplit(['_', ' ']).next());
        let whole =
            whole.filter(|whole| whole.parse::<u16>().is_ok()).map_or(0, |whole| whole.len() + 1);
        start -= whole;
        let written = text[start..digits.len()].replace(['p', '_'], ".")
            + text[digits.len()..end].trim_start_matches('_');
        if let Ok(found) = written.parse::<Frequency>() {
            tags.push(("frequency_hz", found.hz()));
            text.replace_range(start..end, " ");
            text = text.replace(['@', '='], " ").replace(" at ", " ").replace(" f ", " ");
        }
    }
    let name = array.name.meaning(&text);
    let holds_values = !array.imaginary.is_empty() || value(&name).part != Part::Unstated;
    if tags.is_empty() || !holds_values || key(&name).is_some() {
        return Tags::new();
    }
    array.name = name;
    tags
}

/// Stacks arrays that differ only in their tags along a new axis, with an array for each tag.
fn stacked(all: Vec<(Tags, Array)>) -> Result<Vec<Array>> {
    let (tagged, plain): (Vec<_>, Vec<_>) = all.into_iter().partition(|(tags, _)| !tags.is_empty());
    let mut arrays: Vec<Array> = plain.into_iter().map(|(_, array)| array).collect();
    let Some((first_tags, first)) = tagged.first() else { return Ok(arrays) };
    let bits = |tags: &Tags| tags.iter().map(|tag| tag.1.to_bits()).collect::<Vec<u64>>();
    let layers: BTreeMap<Vec<u64>, &Tags> =
        tagged.iter().map(|(tags, _)| (bits(tags), tags)).collect();
    let (size, order) = (first.values.len(), layers.keys().collect::<Vec<_>>());
    let mut stacks: Vec<(Array, Vec<bool>)> = Vec::new();
    for (tags, array) in &tagged {
        let is_alike = tags.iter().map(|tag| tag.0).eq(first_tags.iter().map(|tag| tag.0));
        ensure!(
            is_alike && array.shape == first.shape,
            "{} is not laid out as {} is; save them in separate files",
            array.name.shown(),
            first.name.shown()
        );
        let at = stacks.iter().position(|stack| stack.0.name.words == array.name.words);
        if at.is_none() {
            check_numbers((stacks.len() + 1) * size * order.len())?;
            let (shape, values) =
                ([&first.shape[..], &[order.len()]].concat(), vec![f64::NAN; size * order.len()]);
            stacks.push((Array { shape, values, ..array.clone() }, vec![false; order.len()]));
        }
        let last = stacks.len() - 1;
        let ((stack, is_filled), layer) =
            (&mut stacks[at.unwrap_or(last)], order.partition_point(|other| **other < bits(tags)));
        ensure!(
            !std::mem::replace(&mut is_filled[layer], true),
            "the column `{}` is there twice; delete one",
            array.name.shown()
        );
        stack.values[layer * size..][..size].copy_from_slice(&array.values);
        stack.fault = stack.fault.take().or(array.fault.clone());
    }
    let shape = [vec![1; first.shape.len()], vec![order.len()]].concat();
    for (index, (name, _)) in first_tags.iter().enumerate() {
        arrays.push(Array::new(
            name,
            shape.clone(),
            layers.values().map(|tags| tags[index].1).collect(),
        ));
    }
    arrays.extend(stacks.into_iter().map(|stack| stack.0));
    Ok(arrays)
}
