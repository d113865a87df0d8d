//! Two measured lens horns, with phase and without.

use huygens::{Method, Reconstruction, Scan, Trust};

use crate::external;
use crate::support::*;

pub fn measured_lens_horns_predict_a_farther_plane() {
    for (near, far, target) in [("x-050mm", "x-200mm", -29.0), ("ku-050mm", "ku-150mm", -25.0)] {
        let [near, far] = [near, far].map(|name| read(external(&format!("lens-horn/{name}.csv"))));
        let result = Reconstruction::new([near.clone()]).solve().unwrap();
        assert!(error_db(&result.sources, &far, true) < target);
        assert_eq!(result.trust, Trust::Ok);
        assert!(warns(
            &Reconstruction::new([near.conjugated()]).solve().unwrap(),
            huygens::WarningCode::TimeConvention
        ));
    }
}

pub fn measured_lens_horns_from_two_planes() {
    for (names, target) in
        [(["x-050", "x-200", "x-170"], -29.0), (["ku-050", "ku-150", "ku-130"], -21.0)]
    {
        let [near, far, between] =
            names.map(|name| read(external(&format!("lens-horn/{name}mm.csv"))));
        let job = Reconstruction::new([near.clone(), far].map(Scan::without_phase));
        assert!(error_db(&job.solve().unwrap().sources, &between, true) < target);
        let plain =
            error_db(&job.method(Method::GerchbergSaxton).solve().unwrap().sources, &near, true);
        assert!(plain < -5.0, "Gerchberg-Saxton: {plain:.1} dB");
    }
}
