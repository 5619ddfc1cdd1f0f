//! Zips and tars, with any names and links in them.

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use walkdir::WalkDir;
use zip::write::SimpleFileOptions;

use super::input::Input;
use crate::files::cache::Cache;
use crate::formats::{self, Caps, UnpackError, Upload};
use crate::problem::Fault;

const CAPS: Caps = Caps {
    bytes: 1 << 20,
    entries: 100,
};

/// Packs the entries, and unpacks them as a problem and as a submission. Each three bytes of the
/// argument damage the archive: two give a place, and the third is written there.
pub(super) fn unpack(data: &[u8], scratch: &Path) -> Result<(), Fault> {
    let input = Input::parse(data);
    let damaged = |mut bytes: Vec<u8>| {
        for &[high, low, byte] in input.argument.as_chunks().0 {
            let place = usize::from(u16::from_be_bytes([high, low])) % bytes.len();
            bytes[place] = byte;
        }
        bytes
    };
    let mut gzip = GzEncoder::new(Vec::new(), Compression::none());
    gzip.write_all(&damaged(tar(&input))).unwrap();
    let archives = [
        ("a.zip", damaged(zip(&input))),
        ("a.tgz", gzip.finish().unwrap()),
    ];

    let (cache, mut outcome) = (Cache::new(Some(scratch.join("cache"))), Ok(()));
    for (name, bytes) in archives {
        let path = &scratch.join(name);
        fs::write(path, bytes).unwrap();
        let upload = Upload {
            path,
            caps: CAPS,
            encoding: None,
        };
        let handed_in = match upload.unpack(&cache) {
            Ok(unpacked) => Ok(unpacked.folder),
            Err(UnpackError::Archive(fault)) => Err(fault),
            // That would keep a whole class from being graded.
            Err(UnpackError::Machine(fault)) => panic!("{fault}"),
        };
        for folder in [handed_in, formats::unpack(path, &cache).unwrap()] {
            outcome = outcome.and(folder.map(|folder| assert_contained(&folder)));
        }
    }
    // The two archives and the cache.
    assert_eq!(fs::read_dir(scratch).unwrap().count(), 3);
    outcome
}

fn assert_contained(folder: &Path) {
    for item in WalkDir::new(folder).into_iter().flatten() {
        let kind = item.file_type();
        assert!(kind.is_file() || kind.is_dir() || kind.is_symlink());
        let real = item.path().canonicalize();
        assert!(real.iter().all(|it| it.starts_with(folder)), "{real:?}");
    }
}

pub(super) fn zip(input: &Input) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for entry in &input.entries {
        let name = String::from_utf8_lossy(entry.name);
        // The writer refuses a name that it has had.
        match entry.link.map(String::from_utf8_lossy) {
            Some(target) => drop(zip.add_symlink(name, target, options)),
            None if zip.start_file(name, options).is_ok() => zip.write_all(&entry.content).unwrap(),
            None => {}
        }
    }
    zip.finish().unwrap().into_inner()
}

/// The first byte of a link's content is the type of its entry, so that there are hard links too.
fn tar(input: &Input) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    let fill =
        |field: &mut [u8], text: &[u8]| field.iter_mut().zip(text).for_each(|(a, b)| *a = *b);
    for entry in &input.entries {
        let mut header = tar::Header::new_gnu();
        fill(&mut header.as_old_mut().name, entry.name);
        let mut content = &entry.content[..];
        if let Some(target) = entry.link {
            fill(&mut header.as_old_mut().linkname, target);
            header.as_old_mut().linkflag = [*content.split_off_first().unwrap_or(&b'2')];
            content = content.trim_ascii_start();
        }
        header.set_size(content.len() as u64);
        header.set_mode(0o644);
        header.set_cksum();
        tar.append(&header, content).unwrap();
    }
    tar.into_inner().unwrap()
}
