//! An archive of javac's own classes, which the JVM maps in place of loading them one by one.

use std::ffi::OsString;
use std::path::Path;

use super::demand::Wanted;
use super::store::{PlainBuild, Recipe, Store, WithFile};
use crate::files::digest::Key;
use crate::language::Language;
use crate::program::sources::Sources;
use crate::program::toolchain::Toolchain;

const ARCHIVE: &str = "out/javac.jsa";
/// How many programs of one run, or how many earlier runs, justify the archive. Making it takes
/// nearly two builds, and it saves a third of each.
const NEED: (usize, u64) = (8, 2);
/// The archive has the classes that javac needs for this.
const SAMPLE: &str = r#"import java.io.*;
import java.util.*;

public class Sample {
    public static void main(String[] args) throws IOException {
        List<Long> all = new ArrayList<>();
        try (Scanner in = new Scanner(new BufferedInputStream(System.in))) {
            while (in.hasNextLong()) all.add(in.nextLong());
        }
        all.sort((a, b) -> Long.compare(a, b));
        int[] counts = new int[2];
        for (long it : all) {
            switch ((int) it) { case 0: counts[0]++; break; default: counts[1] += it > 0 ? 1 : 2; }
        }
        System.out.println("counts: " + Arrays.toString(counts));
    }
}
"#;

/// The flags of the JVM that runs the compiler, if that is javac.
pub(super) fn jvm_flags<'a>(
    language: &'a Language,
    toolchain: &Toolchain,
    flags: &[String],
) -> Option<Vec<&'a String>> {
    let is_for_jvm = |word: &&String| word.starts_with("-J");
    let is_javac = toolchain.tool.path.ends_with("javac")
        && language.compile.first().is_some_and(|it| it == "{tool}")
        && !flags.iter().any(|it| is_for_jvm(&it));
    is_javac.then(|| language.compile.iter().filter(is_for_jvm).collect())
}

pub(super) fn wanted(jvm_flags: &[&String], sources: &Sources) -> Wanted {
    Wanted {
        sources: Key::of(sources),
        files: vec![Key::of(jvm_flags)],
    }
}

/// The archive, if there is one or it pays to make one. Java has had them since version 13.
pub(super) fn archive(
    store: &Store,
    build: &PlainBuild,
    jvm_flags: &[&String],
) -> Option<WithFile> {
    let dependencies = store.dependencies(build).value((SAMPLE, jvm_flags));
    let pays = || {
        let mut counts = store.counts(wanted(jvm_flags, build.compilation.sources));
        counts.programs(Key::of(jvm_flags)) >= NEED.0
            || counts.is_repeated(store.cache, &dependencies, NEED.1)
    };
    if !store.has_begun(&dependencies) && !pays() {
        return None;
    }
    // The JVM would warn of each class that it leaves out, and of an archive that it cannot use.
    let naming = |option: &str, folder: &Path| {
        let mut word = OsString::from(format!("-J-XX:{option}="));
        word.push(folder.join(ARCHIVE));
        [word, "-J-Xlog:disable".into()]
    };
    let args = |root: &Path| {
        let words = jvm_flags.iter().map(|it| it.as_str());
        let words = words.chain(["-proc:none", "-encoding", "UTF-8", "Sample.java"]);
        let words = words.map(OsString::from);
        words.chain(naming("ArchiveClassesAtExit", root)).collect()
    };
    let recipe = Recipe {
        files: [("Sample.java".into(), SAMPLE.into())].into(),
        args: &args,
        tool: None,
        finish: &|_, _| Ok(()),
    };
    let entry = store.entry(build, &dependencies, recipe)?;
    let archive = WithFile {
        file: entry.join(ARCHIVE),
        args: naming("SharedArchiveFile", &entry).into(),
    };
    archive.file.is_file().then_some(archive)
}
