//! Tests on other people's data are ignored unless `HUYGENS_DATA` names the folder that holds it.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=HUYGENS_DATA");
    println!("cargo::rustc-check-cfg=cfg(external_data)");
    if std::env::var_os("HUYGENS_DATA").is_some_and(|folder| !folder.is_empty()) {
        println!("cargo::rustc-cfg=external_data");
    }
}
