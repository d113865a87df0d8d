//! Currents as a legacy VTK file, for ParaView.

use std::fmt::Write;

use super::FORMAT_VERSION;
use super::text::push_row;
use crate::radiation::Sources;

pub(super) fn write(sources: &Sources) -> String {
    let moments: Vec<_> = sources.moments().collect();
    let count = moments.len();
    let mut text = format!(
        "# vtk DataFile Version 3.0\nhuygens moments, J in A m and M in V m, format_version = {FORMAT_VERSION}, frequency = {} Hz\nASCII\nDATASET POLYDATA\nPOINTS {count} double\n",
        sources.frequency().hz()
    );
    moments.iter().for_each(|(position, _, _)| push_row(&mut text, ' ', position.to_array()));
    let _ = writeln!(text, "VERTICES {count} {}", 2 * count);
    text.extend((0..count).map(|index| format!("1 {index}\n")));
    let _ = writeln!(text, "POINT_DATA {count}");
    let (electric, magnetic): (Vec<_>, Vec<_>) = moments.iter().map(|&(_, j, m)| (j, m)).unzip();
    for (name, vectors) in [("J", electric), ("M", magnetic)] {
        if vectors.iter().all(|vector| vector.norm_sqr() == 0.0) {
            continue;
        }
        let _ = writeln!(text, "SCALARS {name}_magnitude double 1\nLOOKUP_TABLE default");
        vectors.iter().for_each(|vector| push_row(&mut text, ' ', [vector.norm_sqr().sqrt()]));
        let _ = writeln!(text, "VECTORS {name}_re double");
        vectors.iter().for_each(|vector| push_row(&mut text, ' ', vector.to_array().map(|c| c.re)));
        let _ = writeln!(text, "VECTORS {name}_im double");
        vectors.iter().for_each(|vector| push_row(&mut text, ' ', vector.to_array().map(|c| c.im)));
    }
    text
}
