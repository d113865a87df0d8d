//! Reconstruction with default options, on full-wave simulations.

use huygens::{Reconstruction, Surface, Trust, Vec3};

use crate::support::*;

#[test]
fn the_yagi_from_any_scan() {
    let far = read(shipped("nec-yagi/farfield.csv"));
    for name in ["sphere-2m", "sphere-8m", "cylinder", "scattered"] {
        let result = Reconstruction::new([read(shipped(&format!("nec-yagi/{name}.csv")))])
            .surface(Surface::sphere(1.0))
            .solve()
            .unwrap();
        let error = error_db(&result.sources, &far, false);
        assert!(error < -62.0, "{name}: {error:.1} dB");
        assert_eq!(result.trust, Trust::Ok, "{name}");
    }
}

#[test]
fn the_yagi_on_other_closed_surfaces() {
    for surface in [Surface::cuboid(1.3, 0.7, 1.8), Surface::cylinder(0.7, 1.8)] {
        let result = Reconstruction::new([read(shipped("nec-yagi/sphere-2m.csv"))])
            .surface(surface)
            .solve()
            .unwrap();
        assert!(error_db(&result.sources, &read(shipped("nec-yagi/farfield.csv")), false) < -62.0);
    }
}

#[test]
fn the_array_and_its_unfed_element() {
    let surface = Surface::plane(7.0, 7.0).at(Vec3::Z * 0.5);
    let result = Reconstruction::new([read(shipped("nec-array/plane-3m.csv"))])
        .surface(surface)
        .solve()
        .unwrap();
    assert!(error_db(&result.sources, &read(shipped("nec-array/farfield.csv")), false) < -52.0);
    assert_eq!(result.trust, Trust::Ok);
    let power = |x: f64, y: f64| {
        let near = result.sources.moments().filter(|(at, ..)| (at.x - x).hypot(at.y - y) < 0.5);
        near.map(|(_, _, m)| m.norm_sqr()).sum::<f64>()
    };
    // The feeds are symmetric but for column 3 of row 6, where the map must have lost half its power.
    for (x, y) in [(0.9, 0.9), (0.9, -0.9), (-0.9, -0.9)] {
        assert!(power(-0.9, 0.9) < 0.5 * power(x, y));
    }
}
