//! Tests on other people's data, which are ignored unless `HUYGENS_DATA` names their folder.
//!
//! The standard harness can ignore a test only as it is compiled. These are plain functions, so that
//! the compiler warns of one that is missing from the list below.

mod horns;
#[allow(dead_code, reason = "the product's tests use the rest")]
#[path = "../product/support.rs"]
mod support;
mod vendor;

use std::path::PathBuf;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Completion, Trial};

fn root() -> Option<PathBuf> {
    std::env::var_os("HUYGENS_DATA").filter(|root| !root.is_empty()).map(PathBuf::from)
}

fn external(name: &str) -> PathBuf {
    root().unwrap().join(name)
}

fn trial(name: &str, test: fn()) -> Trial {
    Trial::ignorable_test(name, move || {
        if root().is_none() {
            return Ok(Completion::ignored_with("needs HUYGENS_DATA"));
        }
        test();
        Ok(Completion::Completed)
    })
}

macro_rules! trials {
    ($($test:path,)*) => { vec![$(trial(stringify!($test), $test)),*] };
}

fn main() -> ExitCode {
    let trials = trials![
        horns::measured_lens_horns_predict_a_farther_plane,
        horns::measured_lens_horns_from_two_planes,
        vendor::grasp_waves_give_their_cut,
        vendor::feko_waves_give_their_directivities_and_voltage,
        vendor::the_reflector_is_the_same_in_three_bases,
        vendor::a_grasp_grid_asks_for_what_it_does_not_state,
        vendor::fekos_near_field_tends_to_its_far_field,
        vendor::cst_and_hfss_give_their_power_and_pattern,
        vendor::alma_matches_the_far_field_of_its_range,
        vendor::a_real_conical_cut_has_one_co_polar_value_on_the_axis,
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
