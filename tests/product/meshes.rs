//! Meshes as source surfaces, and Love's currents.

use huygens::formats::parse_surface;

use huygens::numeric::{decibels, relative_error};
use huygens::{CVec3, Complex, Currents, Kind, Points, Reconstruction, Sources, Surface, Vec3};

use crate::support::*;

/// An octahedron of radius 1.6, with its faces wound both ways.
fn octahedron() -> Vec<[Vec3; 3]> {
    let sign = |face: usize, bit: usize| if face >> bit & 1 == 0 { 1.6 } else { -1.6 };
    (0..8)
        .map(|face| [Vec3::X * sign(face, 0), Vec3::Y * sign(face, 1), Vec3::Z * sign(face, 2)])
        .collect()
}

fn write_meshes(folder: &Folder) {
    let line = |word: &str, v: Vec3| format!("{word} {} {} {}\n", v.x, v.y, v.z);
    let faces =
        |face: &dyn Fn(&[Vec3; 3]) -> String| octahedron().iter().map(face).collect::<String>();
    let facets = faces(&|t| {
        format!(
            "facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n",
            t.map(|v| line("vertex", v)).concat()
        )
    });
    folder.write("text.stl", format!("solid s\n{facets}endsolid s\n"));
    folder
        .write("mm.obj", faces(&|t| t.map(|v| line("v", v * 1e3)).concat() + "f -3/1 -2/1 -1/1\n"));
    let record = |t: [Vec3; 3]| {
        [
            vec![0; 12],
            t.iter().flat_map(|v| v.to_array()).flat_map(|c| (c as f32).to_le_bytes()).collect(),
            vec![0; 2],
        ]
        .concat()
    };
    folder.write(
        "binary.stl",
        [
            format!("{:80}", "solid").into_bytes(),
            vec![8, 0, 0, 0],
            octahedron().into_iter().flat_map(record).collect(),
        ]
        .concat(),
    );
}

#[test]
fn every_mesh_format_gives_the_same_solid() {
    let folder = Folder::new();
    write_meshes(&folder);
    for name in ["text.stl", "binary.stl", "mm.obj,unit=mm"] {
        let mesh =
            parse_surface(&format!("mesh:{},z=1", folder.path(name).display()), METRE).unwrap();
        assert!(mesh.is_closed() && (mesh.area() - 4.0 * 3f64.sqrt() * 1.6 * 1.6).abs() < 1e-5);
        assert!(
            (mesh.distance(Vec3::Z) + 1.6 / 3f64.sqrt()).abs() < 1e-6
                && (mesh.distance(Vec3::Z * 3.0) - 0.4).abs() < 1e-6
        );
    }
    assert!(!Surface::mesh(octahedron()[1..].to_vec()).unwrap().is_closed());
    for (name, cut) in [("binary.stl", 300), ("text.stl", 300), ("mm.obj", 14)] {
        folder.write("cut", &std::fs::read(folder.path(name)).unwrap()[..cut]);
        assert!(parse_surface(&format!("mesh:{}", folder.path("cut").display()), METRE).is_err());
    }
}

#[test]
fn a_mesh_around_the_yagi_gives_its_far_field() {
    let folder = Folder::new();
    write_meshes(&folder);
    folder.copy("scan.csv", shipped("nec-yagi/sphere-2m.csv"));
    folder.run("reconstruct scan.csv --source mesh:binary.stl --out found");
    std::fs::remove_file(folder.path("binary.stl")).unwrap();
    let error = error_db(
        &Sources::read(folder.path("found/sources.csv")).unwrap(),
        &read(shipped("nec-yagi/farfield.csv")),
        false,
    );
    assert!(error < -60.0, "{error}");
}

#[test]
fn loves_currents_are_the_antennas_own_fields() {
    let antenna = cloud(10, 6, 0.25);
    let scan = antenna.scan(&Points::sphere(4.0, 10.0).unwrap()).unwrap();
    let flat = |sources: &Sources| -> Vec<Complex> {
        sources.moments().flat_map(|(_, j, m)| [j * 376.73, m]).flat_map(|v| v.to_array()).collect()
    };
    for surface in [Surface::sphere(1.0), Surface::cuboid(1.8, 1.8, 1.8)] {
        let solve = |currents| {
            Reconstruction::new([scan.clone()])
                .surface(surface.clone())
                .currents(currents)
                .solve()
                .unwrap()
                .sources
        };
        let love = solve(Currents::Love);
        let area = surface.area() / love.moments().count() as f64;
        let own = |(at, _, _): (Vec3, _, _)| {
            let normal = Vec3::from(
                [Vec3::X, Vec3::Y, Vec3::Z].map(|axis| surface.distance(at + axis * 1e-6)),
            )
            .unit();
            let field = |kind| {
                antenna
                    .dipoles()
                    .iter()
                    .fold(CVec3::ZERO, |sum, dipole| sum + dipole.field(METRE, at).of(kind))
            };
            [
                field(Kind::Magnetic).cross(normal) * (-376.73 * area),
                field(Kind::Electric).cross(normal) * area,
            ]
        };
        let truth: Vec<Complex> = love.moments().flat_map(own).flat_map(CVec3::to_array).collect();
        let error = decibels(relative_error(&flat(&love), &truth));
        // The scan cannot tell the fine detail at an edge, so the box is the harder case.
        let plain = solve(Currents::Both);
        assert!(error < -15.0, "{surface}: {error}");
        assert!(error_db(&love, &antenna.far_field().unwrap(), false) < -60.0);
        let inside = |sources: &Sources| {
            huygens::numeric::norm(
                &sources.scan(&Points::sphere(0.5, 30.0).unwrap()).unwrap().filled_values(),
            )
        };
        assert!(inside(&love) < 0.03 * inside(&plain));
    }
}
