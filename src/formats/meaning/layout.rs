//! Laying arrays of different shapes out as the columns of one table.

use crate::Result;
use crate::error::{ensure, input};
use crate::formats::arrays::{Array, Arrays, check_numbers, described};
use crate::formats::grid::Grid;
use crate::formats::options::Options;
use crate::formats::table::MATRIX;
use crate::formats::vocabulary::{is_position, key};

/// For each axis of an array, the axis of the values that it runs along.
type Axes = Vec<usize>;

fn squeezed(shape: &[usize]) -> Vec<usize> {
    shape.iter().copied().filter(|&size| size > 1).collect()
}

/// An array for each axis of `--grid`, over the axes of the values that have its counts.
pub(super) fn positions(
    grid: &Grid,
    shape: &[usize],
    set: &Arrays,
    options: &Options,
) -> Result<Vec<Array>> {
    let mut own = vec![1; shape.len()];
    // For each axis of the grid, what a place in the array is divided by to give its site.
    let mut strides = Vec::new();
    let counts = grid.0.iter().map(|axis| axis.count);
    let mut taken = Vec::new();
    for count in counts.clone().filter(|&count| count > 1) {
        taken.extend((0..shape.len()).find(|axis| shape[*axis] == count && !taken.contains(axis)));
    }
    if taken.len() == counts.clone().filter(|&count| count > 1).count() {
        taken.iter().for_each(|&axis| own[axis] = shape[axis]);
        let mut axes = taken.iter();
        let mut stride = |count: usize| {
            if count > 1 { axes.next().map_or(1, |&axis| own[..axis].iter().product()) } else { 1 }
        };
        strides.extend(counts.map(&mut stride));
    } else {
        let axis = shape.iter().position(|&size| size == grid.count()).ok_or_else(|| {
            input!(
                "--grid has {} points, and the values are {}; check its counts",
                grid.count(),
                described(shape, set.is_row_major)
            )
        })?;
        own[axis] = shape[axis];
        strides.extend(
            counts.scan(1, |stride, count| Some(std::mem::replace(stride, *stride * count))),
        );
    }
    let is_serpentine = grid.0.len() > 1 && options.serpentine.used().is_some();
    let array = |at: usize| {
        let site = |at: usize, place: usize| place / strides[at] % grid.0[at].count;
        let value = |place: usize| {
            let is_reversed = is_serpentine && at == 0 && site(1, place) % 2 == 1;
            let site =
                if is_reversed { grid.0[0].count - 1 - site(0, place) } else { site(at, place) };
            grid.0[at].value(site)
        };
        Array::new(&grid.0[at].name, own.clone(), (0..grid.count()).map(value).collect())
    };
    Ok((0..grid.0.len()).map(array).collect())
}

/// The axes of each array if they already line up, as they would for NumPy's broadcasting.
fn as_they_stand(arrays: &[&Array], shape: &[usize]) -> Option<Vec<Axes>> {
    let axes = |array: &&Array| {
        let long = array.shape.iter().enumerate().filter(|(_, size)| **size > 1);
        long.map(|(axis, size)| (shape.get(axis) == Some(size)).then_some(axis))
            .collect::<Option<Axes>>()
    };
    let all: Vec<Axes> = arrays.iter().map(axes).collect::<Option<_>>()?;
    // Two vectors on one axis are a list of points only if no other axis is as long.
    let is_open =
        |axis: usize| shape[axis] > 1 && !all.iter().flatten().any(|&taken| taken == axis);
    let is_rival = |axis: usize| all.iter().flatten().any(|&taken| shape[taken] == shape[axis]);
    (!(0..shape.len()).any(|axis| is_open(axis) && is_rival(axis))).then_some(all)
}

/// The axes of each array by their lengths. Given a choice, the frequency is the last index, and y and θ
/// count the rows, as `meshgrid` has them.
fn by_length(arrays: &[&Array], shape: &[usize], is_row_major: bool) -> Result<Vec<Axes>> {
    let long: Vec<usize> = (0..shape.len()).filter(|&axis| shape[axis] > 1).collect();
    let key_of = |index: usize| key(&arrays[index].name).map_or("", |key| key.key);
    let mut order: Vec<usize> = (0..arrays.len()).collect();
    order.sort_by_key(|&index| {
        let is_of_rows = ["y", "z", "theta", "el"].contains(&key_of(index));
        (
            key_of(index) != "frequency",
            squeezed(&arrays[index].shape).len() < 2,
            is_of_rows == is_row_major,
        )
    });
    let mut all = vec![Axes::new(); arrays.len()];
    for index in order {
        let sizes = squeezed(&arrays[index].shape);
        if sizes.is_empty() {
            continue;
        }
        let fits = |axes: &&[usize]| axes.iter().map(|&axis| shape[axis]).eq(sizes.iter().copied());
        let mut fitting: Vec<&[usize]> = long.windows(sizes.len()).filter(fits).collect();
        if key_of(index) == "frequency" && !is_row_major {
            fitting.reverse();
        }
        // Arrays of several axes share them with each other, but not with a vector.
        let is_free = |axes: &&&[usize]| {
            all.iter().all(|taken| {
                taken.len() > 1 && taken == **axes || !taken.iter().any(|axis| axes.contains(axis))
            })
        };
        let axes = fitting.iter().find(is_free).or(fitting.first()).ok_or_else(|| {
            let name = arrays[index].name.shown();
            let [own, values] = [&arrays[index].shape, shape].map(|shape| described(shape, is_row_major));
            input!(
                "{name} is {own}, which fits no axis of the values, {values}; leave it out with --columns skip={name}, and give the positions with --grid"
            )
        })?;
        all[index] = axes.to_vec();
    }
    Ok(all)
}

/// Two axes of one length could be either way round. Swaps them if the user says so, or else says how
/// they were taken.
fn settle_square(
    all: &mut [Axes],
    arrays: &[&Array],
    shape: &[usize],
    set: &Arrays,
    options: &Options,
) -> Option<String> {
    let key_of = |index: usize| key(&arrays[index].name).map_or("", |key| key.key);
    let placing =
        || (0..all.len()).filter(|&index| is_position(key_of(index)) && !all[index].is_empty());
    let mut axes: Vec<usize> = placing().flat_map(|index| all[index].clone()).collect();
    axes.sort_unstable();
    axes.dedup();
    let [first, second] = *axes.first_chunk().filter(|[a, b]| shape[*a] == shape[*b])?;
    if options.transpose.used().is_some() {
        for axis in all.iter_mut().flatten().filter(|axis| [first, second].contains(axis)) {
            *axis = first + second - *axis;
        }
        return None;
    }
    let is_cube = shape.iter().filter(|&&size| size == shape[first]).count() > 2;
    let is_told = set.format == MATRIX || placing().all(|index| all[index].len() > 1);
    let rows = if set.is_row_major { second } else { first };
    let stride = |index: usize| {
        if all[index].len() > 1 && !set.is_row_major || all[index] == [rows] {
            1
        } else {
            shape[first]
        }
    };
    let changes = |&index: &usize| {
        all[index].contains(&rows)
            && arrays[index].values.get(stride(index)) != arrays[index].values.first()
    };
    let name = placing().find(changes).map(key_of)?;
    let cube = if is_cube { ", and the last index to be the frequency" } else { "" };
    (is_cube || !is_told || options.grid.peek().is_some()).then(|| format!("the values are square, and {name} was taken to count the rows{cube}; if it counts the columns, pass --transpose"))
}

/// An array with its values repeated along the axes that it does not have.
fn spread(array: &mut Array, axes: &[usize], shape: &[usize]) {
    let count: usize = shape.iter().product();
    if array.values.len() != count || !axes.is_sorted() {
        let strides: Vec<usize> = axes.iter().map(|&axis| shape[..axis].iter().product()).collect();
        let own = |place: usize| {
            let sites = axes.iter().zip(&strides).rev();
            sites.fold(0, |own, (&axis, stride)| own * shape[axis] + place / stride % shape[axis])
        };
        array.values = (0..count).map(|place| array.values[own(place)]).collect();
    }
    array.shape = vec![count];
}

/// Makes columns of the arrays that place the values, and of the values, which have this shape.
/// If `--frequencies` names an axis that nothing else does, returns the index of its new column.
pub(super) fn flatten(
    set: &mut Arrays,
    [keys, values]: [&[usize]; 2],
    shape: &[usize],
    options: &Options,
) -> Result<Option<usize>> {
    for array in values.iter().map(|&index| &set.arrays[index]) {
        ensure!(
            squeezed(&array.shape) == squeezed(shape),
            "{} is {}, and other values are {}; save them in separate files",
            array.name.shown(),
            described(&array.shape, set.is_row_major),
            described(shape, set.is_row_major)
        );
    }
    check_numbers(shape.iter().fold(keys.len(), |count, &size| count.saturating_mul(size)))?;
    let arrays: Vec<&Array> = keys.iter().map(|&index| &set.arrays[index]).collect();
    let mut all = as_they_stand(&arrays, shape)
        .map_or_else(|| by_length(&arrays, shape, set.is_row_major), Ok)?;
    let has_frequency =
        arrays.iter().any(|array| key(&array.name).is_some_and(|key| key.key == "frequency"));
    let note = settle_square(&mut all, &arrays, shape, set, options);
    set.notes.extend(note);
    let (mut keys, mut added) = (keys.to_vec(), None);
    for axis in (0..shape.len()).rev().filter(|&axis| shape[axis] > 1) {
        if all.iter().flatten().any(|&taken| taken == axis) {
            continue;
        }
        let fits =
            |given: &&Vec<_>| given.len() == shape[axis] && !has_frequency && added.is_none();
        let given = options.frequencies.peek().filter(fits).ok_or_else(|| {
            input!(
                "the values are {}, and nothing says what their axis of {} is; if it is the frequency, name its array with --columns frequency_ghz=NAME, or list it with --frequencies",
                described(shape, set.is_row_major), shape[axis]
            )
        })?;
        options.frequencies.used();
        added = Some(set.arrays.len());
        keys.extend(added);
        all.push(vec![axis]);
        set.arrays.push(Array::new(
            "frequency_hz",
            vec![given.len()],
            given.iter().map(|given| given.hz()).collect(),
        ));
    }
    keys.iter().zip(&all).for_each(|(&index, axes)| spread(&mut set.arrays[index], axes, shape));
    Ok(added)
}
