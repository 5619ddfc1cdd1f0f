//! What installing needs of the repository. `scripts/check-install` does the installing.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::common::Outcome;

/// `cargo install --git URL` looks at every manifest in the repository, in the workspace or not,
/// and stops if several packages have binaries.
#[test]
fn only_one_package_has_a_binary() {
    let is_searched = |item: &walkdir::DirEntry| {
        let is_hidden = item.file_name().as_encoded_bytes().starts_with(b".");
        item.depth() == 0 || !(is_hidden || item.file_name() == "target")
    };
    let walk = walkdir::WalkDir::new(Path::new(env!("CARGO_MANIFEST_DIR"))).into_iter();
    let items = walk.filter_entry(is_searched).map(Result::unwrap);
    let mut found = Vec::new();
    for manifest in items.filter(|item| item.file_name() == "Cargo.toml") {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args([
            "metadata",
            "--no-deps",
            "--offline",
            "--format-version=1",
            "--manifest-path",
        ]);
        let metadata = Outcome::of(cargo.arg(manifest.path())).exits(0).json();
        let packages = metadata["packages"].as_array().unwrap().iter();
        let is_binary = |target: &Value| target["kind"][0] == "bin";
        let has_binary = |it: &&Value| it["targets"].as_array().unwrap().iter().any(is_binary);
        found.extend(
            packages
                .filter(has_binary)
                .map(|it| it["name"].as_str().unwrap().to_owned()),
        );
    }
    found.dedup();
    assert_eq!(found, ["assize"]);
}
