//! Zips and tars, sound and unsound.

use std::fs::{self, File};
use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use tar::EntryType;
use zip::write::{SimpleFileOptions, ZipWriter};

use super::Fixture;

/// Writes a zip; a content of `-> TARGET` makes a link.
pub(super) fn zip(fixture: &Fixture, name: &str, entries: &[(&str, &str)]) {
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
    fixture.refuses(
        "p.zip/problem.toml:1: cannot find the program `../seal`: it is outside the archive",
    );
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

/// Writes a gzipped tar. A content of `-> TARGET` makes a symbolic link, `=> NAME` a hard link,
/// and `|` a FIFO. Names go into the header as they are, sound or not.
pub(super) fn tgz(fixture: &Fixture, name: &str, entries: &[(&str, &str)]) {
    let file = File::create(fixture.place(name)).unwrap();
    let mut builder = tar::Builder::new(GzEncoder::new(file, Compression::fast()));
    for (name, content) in entries {
        let (kind, target, content) = match content.split_once(' ') {
            Some(("->", target)) => (EntryType::Symlink, target, ""),
            Some(("=>", target)) => (EntryType::Link, target, ""),
            _ if *content == "|" => (EntryType::Fifo, "", ""),
            _ => (EntryType::Regular, "", *content),
        };
        let mut header = tar::Header::new_gnu();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.as_old_mut().linkname[..target.len()].copy_from_slice(target.as_bytes());
        header.set_entry_type(kind);
        header.set_size(content.len() as u64);
        header.set_cksum();
        builder.append(&header, content.as_bytes()).unwrap();
    }
    builder.into_inner().unwrap().finish().unwrap();
}

#[test]
fn a_gzipped_tar_is_read_wherever_a_zip_is() {
    let fixture = Fixture::with("");
    let more = [
        ("./tests/2.in", "=> tests/1.in"),
        ("tests/2.out", "2"),
        ("tests/2.out", "newer"),
    ];
    tgz(&fixture, "p.tgz", &[&PACKAGE[..], &more].concat());
    tgz(&fixture, "q.TAR.GZ", &[("1.in", ""), ("1.out", "")]);
    assert_eq!(fixture.outline(&["p.tgz", "q.TAR.GZ"]), ["p: 1 2", "q: 1"]);
    assert_eq!(fixture.problem().path, fixture.path("p.tgz"));
}

#[test]
fn nothing_in_a_tar_leads_out_of_it() {
    for (name, content, words) in [
        ("../escaped", "", "outside its folder"),
        ("/escaped", "", "outside its folder"),
        ("tests/2.in", "-> ../../seal", "leads out"),
        ("tests/2.in", "=> ../../seal", "outside its folder"),
        ("tests/2.in", "|", "not a file, a folder or a link"),
    ] {
        let fixture = Fixture::with("");
        let entries = [&PACKAGE[..], &[(name, content)]].concat();
        tgz(&fixture, "p.tgz", &entries);
        fixture.refuses(words);
    }
}

#[test]
fn a_tar_that_is_too_large_or_cut_short_is_a_fault() {
    let fixture = Fixture::with("");
    let write = |kind, size, content: &[u8]| {
        let mut header = tar::Header::new_gnu();
        header.set_path("problem.toml").unwrap();
        header.set_entry_type(kind);
        header.set_size(size);
        header.set_cksum();
        let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
        gzip.write_all(&[header.as_bytes(), content].concat())
            .unwrap();
        fixture.write("p.tgz", gzip.finish().unwrap());
        fixture.find(&["p.tgz"]).faults.remove(0).cause
    };
    assert!(write(EntryType::Regular, 9 << 30, b"").contains("over the cap of 8 GiB"));
    assert!(write(EntryType::GNULongName, 9 << 30, &[b'a'; 2 << 20]).contains("far too long"));

    tgz(&fixture, "p.tgz", &PACKAGE);
    let whole = fs::read(fixture.path("p.tgz")).unwrap();
    fixture.write("p.tgz", [&whole[..], &[0; 99]].concat());
    assert_eq!(fixture.outline(&[""]), ["p: 1"]);
    fixture.write("p.tgz", &whole[..whole.len() - 4]);
    fixture.refuses("p.tgz: cannot read it as a gzipped tar");
}
