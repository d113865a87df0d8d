//! Triangles from STL, binary or ASCII, and from OBJ.

use super::text::{decode, excerpt, finite};
use crate::error::ensure;
use crate::geometry::Vec3;
use crate::{Error, Result};

/// The triangles in the bytes of a file, in its own unit.
pub(super) fn parse(bytes: Vec<u8>) -> Result<Vec<[Vec3; 3]>> {
    // A binary file may start with `solid` too, so only its length tells.
    let declared = bytes
        .get(80..)
        .and_then(<[u8]>::first_chunk)
        .map(|&count| u64::from(u32::from_le_bytes(count)));
    if declared.is_some_and(|count| bytes.len() as u64 == 84 + 50 * count) {
        let triangle = |record: &[u8]| {
            let numbers = record[12..48].as_chunks().0;
            [0, 3, 6].map(|at| {
                Vec3::from([0, 1, 2].map(|axis| f64::from(f32::from_le_bytes(numbers[at + axis]))))
            })
        };
        return Ok(bytes[84..].chunks(50).map(triangle).collect());
    }
    let text = decode(bytes).map_err(|error| {
        Error::Input(format!(
            "{error}; if it is a binary STL, its length does not match its count of triangles"
        ))
    })?;
    let (mut vertices, mut corners, mut triangles) = (Vec::new(), Vec::new(), Vec::new());
    let mut open_solid = false;
    for (index, line) in text.lines().enumerate() {
        let mut words = line.split('#').next().unwrap_or("").split_whitespace();
        let on_line = |error| Error::on_line(index + 1, error);
        match words.next().unwrap_or("").to_lowercase().as_str() {
            "v" => vertices.push(point(words).map_err(on_line)?),
            "f" => {
                let face: Vec<Vec3> = words
                    .map(|word| vertex(word, &vertices))
                    .collect::<Result<_>>()
                    .map_err(on_line)?;
                triangles.extend(fan(&face).map_err(on_line)?);
            }
            "vertex" => corners.push(point(words).map_err(on_line)?),
            "endloop" => triangles.extend(fan(&std::mem::take(&mut corners)).map_err(on_line)?),
            word @ ("solid" | "endsolid") => open_solid = word == "solid",
            _ => {}
        }
    }
    ensure!(!open_solid, "this STL file has no `endsolid`; it may be cut short");
    ensure!(!triangles.is_empty(), "this is not an STL or OBJ file with faces");
    Ok(triangles)
}

fn point<'a>(words: impl Iterator<Item = &'a str>) -> Result<Vec3> {
    let numbers: Vec<f64> = words.take(3).map(finite).collect::<Result<_>>()?;
    ensure!(numbers.len() == 3, "a vertex needs three coordinates");
    Ok(Vec3::new(numbers[0], numbers[1], numbers[2]))
}

/// OBJ counts from 1, or back from the last vertex so far.
fn vertex(word: &str, vertices: &[Vec3]) -> Result<Vec3> {
    let index = match word.split('/').next().and_then(|index| index.parse::<isize>().ok()) {
        Some(index @ 1..) => Some(index as usize - 1),
        index => index.and_then(|index| vertices.len().checked_add_signed(index)),
    };
    index
        .and_then(|index| vertices.get(index).copied())
        .ok_or_else(|| Error::Input(format!("there is no vertex `{}`", excerpt(word))))
}

fn fan(face: &[Vec3]) -> Result<Vec<[Vec3; 3]>> {
    ensure!(face.len() >= 3, "a face needs three vertices");
    let triangles: Vec<_> = face[1..].windows(2).map(|edge| [face[0], edge[0], edge[1]]).collect();
    let normal = |&[a, b, c]: &[Vec3; 3]| (b - a).cross(c - a);
    let whole = triangles.iter().fold(Vec3::ZERO, |sum, triangle| sum + normal(triangle));
    ensure!(
        triangles.iter().all(|triangle| normal(triangle).dot(whole) >= -1e-6 * whole.dot(whole)),
        "this face is not convex; export the mesh as triangles"
    );
    Ok(triangles)
}
