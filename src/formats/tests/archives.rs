//! Zips, sound and unsound.

use std::fs::{self, File};
use std::io::Write;

use zip::write::{SimpleFileOptions, ZipWriter};

use super::Fixture;

/// Writes a zip; a content of `-> TARGET` makes a link.
fn zip(fixture: &Fixture, name: &str, entries: &[(&str, &str)]) {
    let mut writer = ZipWriter::new(File::create(fixture.place(name)).unwrap());
    let options = SimpleFileOptions::default();
    for (name, content) in entries {
        if let Some(target) = content.strip_prefix("-> ") {
            writer.add_symlink(*name, target, options).unwrap();
        } else {
            writer.start_file(*name, options).unwrap();
            writer.write_all(content.as_bytes()).unwrap();
        }
    }
    writer.finish().unwrap();
}

const PACKAGE: [(&str, &str); 3] = [
    ("problem.toml", ""),
    ("tests\\1.in", "1"),
    ("tests/1.out", "-> 1.in"),
];

#[test]
fn a_zip_is_read_from_the_cache_under_its_own_name() {
    let fixture = Fixture::with("");
    zip(&fixture, "p.zip", &PACKAGE);
    let pairs = [("q/1.in", ""), ("q/1.out", ""), ("__MACOSX/q/._1.in", "")];
    zip(&fixture, "set.ZIP", &pairs);
    assert_eq!(fixture.outline(&["p.zip", "set.ZIP"]), ["p: 1", "q: 1"]);
    // A search takes only the zips that are packages.
    let problem = fixture.problem();
    assert_eq!(problem.path, fixture.path("p.zip"));
    assert!(problem.root.starts_with(fixture.cache.location().unwrap()));
}

#[test]
fn nothing_in_a_zip_leads_out_of_it() {
    for (name, content, words) in [
        ("../escaped", "", "outside its folder"),
        ("a\\..\\..\\escaped", "", "outside its folder"),
        ("tests/2.in", "-> ../../seal", "leads out"),
        ("tests/2.in", "-> /", "leads out"),
        ("tests", "-> .", "cannot unpack `tests`"),
    ] {
        let fixture = Fixture::with("");
        let entries = [&PACKAGE[..], &[(name, content)]].concat();
        zip(&fixture, "p.zip", &entries);
        fixture.refuses(words);
        let left = fs::read_dir(fixture.cache.location().unwrap().join("packages")).unwrap();
        assert!(left.flatten().all(|item| item.path().is_file()), "{name}");
    }
    let fixture = Fixture::with("");
    let entries = [("problem.toml", "reference = '../seal'")];
    zip(&fixture, "p.zip", &entries);
    fixture
        .refuses("p.zip/problem.toml:1: cannot find the program `../seal`: it is outside the zip");
}

/// Rewrites the size that the zip's directory declares for every entry.
fn declare_size(fixture: &Fixture, size: u32) {
    let mut bytes = fs::read(fixture.path("p.zip")).unwrap();
    let headers: Vec<usize> = memchr::memmem::find_iter(&bytes, b"PK\x01\x02").collect();
    for header in headers {
        bytes[header + 24..header + 28].copy_from_slice(&size.to_le_bytes());
    }
    fixture.write("p.zip", bytes);
}

#[test]
fn a_zip_cannot_expand_past_the_cap_or_past_what_it_declares() {
    let (fixture, text) = (Fixture::with(""), "#".repeat(100_000));
    let entries = [("problem.toml", &*text), ("a", &text), ("b", &text)];
    zip(&fixture, "p.zip", &entries);
    declare_size(&fixture, 4_000_000_000);
    fixture.refuses("over the cap of 8 GiB");
    declare_size(&fixture, 10);
    fixture.refuses("cannot unpack `problem.toml`");
}

#[test]
fn a_damaged_or_incomplete_zip_is_a_fault() {
    Fixture::with("p.zip").refuses("p.zip: cannot read it as a zip");
    let fixture = Fixture::with("");
    zip(&fixture, "p.zip", &PACKAGE[..2]);
    fixture.refuses("p.zip: case `1` has no expected output");
}
