//! What a sandboxed program may open.
//!
//! Landlock can only allow, never forbid. So a folder with a secret somewhere beneath it
//! is not allowed whole: its other contents are allowed one by one.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::secrets::{PathSet, Secrets};
use crate::problem::order;

/// Paths, each with all that is beneath it. The scratch folder and `/proc` come on top.
#[derive(Debug, Clone, Default)]
pub(crate) struct Policy {
    /// To read and execute.
    pub(super) read: Vec<PathBuf>,
    /// To see the names in.
    pub(super) list: Vec<PathBuf>,
    pub(super) write: Vec<PathBuf>,
}

/// Programs, libraries, and what runtimes read to size themselves. `/usr` is not taken
/// whole, since containers keep projects in it.
const SYSTEM: &[&str] = &[
    "/usr/bin",
    "/usr/sbin",
    "/usr/include",
    "/usr/lib",
    "/usr/lib32",
    "/usr/lib64",
    "/usr/libexec",
    "/usr/share",
    "/usr/local/bin",
    "/usr/local/include",
    "/usr/local/lib",
    "/usr/local/lib64",
    "/bin",
    "/sbin",
    "/lib",
    "/lib32",
    "/lib64",
    "/var/lib/ghc",
    "/nix/store",
    "/gnu/store",
    "/sys/devices/system/cpu",
    "/sys/kernel/mm/transparent_hugepage",
    "/dev/random",
    "/dev/urandom",
];

/// The beginnings of the names in `/etc` that toolchains need. The rest of it holds
/// passwords and keys, which a solution run by root could otherwise read.
const SETTINGS: &[&str] = &[
    "ld.so.cache",
    "ld-musl",
    "localtime",
    "java",
    "jvm",
    "python",
    "pypy",
    "mono",
    "fpc",
    "crypto-policies",
];
const SETTING_FILES: &[&str] = &["/etc/passwd", "/etc/nsswitch.conf", "/etc/ssl/openssl.cnf"];

static SYSTEM_PATHS: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
    let is_needed = |item: &fs::DirEntry| {
        let name = item.file_name();
        let starts_with = |start: &&str| name.as_encoded_bytes().starts_with(start.as_bytes());
        SETTINGS.iter().any(starts_with)
    };
    let items = fs::read_dir("/etc").into_iter().flatten().flatten();
    let fixed = SYSTEM.iter().chain(SETTING_FILES).map(PathBuf::from);
    let all = fixed.chain(items.filter(is_needed).map(|item| item.path()));
    let mut paths: Vec<_> = all.filter_map(|path| fs::canonicalize(path).ok()).collect();
    order::sort_by(&mut paths, Ord::cmp);
    paths.dedup_by(|inner, outer| inner.starts_with(outer));
    paths
});

impl Policy {
    /// Does ahead of time the slow part of [`Policy::system`].
    pub(super) fn look_up_system() {
        LazyLock::force(&SYSTEM_PATHS);
    }

    /// What every program gets: the system's files, less any secrets among them.
    pub fn system(secrets: &Secrets) -> Self {
        let mut policy = Self {
            write: vec!["/dev/null".into(), "/dev/zero".into()],
            ..Self::default()
        };
        for path in SYSTEM_PATHS.iter() {
            policy.read_around(path, &[&secrets.paths]);
        }
        policy
    }

    /// Allows reading `path`, less the secrets at or beneath it under any of their names.
    pub fn read(&mut self, path: &Path, secrets: &Secrets) {
        if let Some(path) = self.not_yet_readable(path) {
            self.read_around(&path, &[&secrets.paths, &secrets.hard_links_in(&path)]);
        }
    }

    /// [`Policy::read`] for a part of a toolchain, which is not searched for hard links.
    pub fn read_installed(&mut self, path: &Path, secrets: &Secrets) {
        if let Some(path) = self.not_yet_readable(path) {
            self.read_around(&path, &[&secrets.paths]);
        }
    }

    fn not_yet_readable(&self, path: &Path) -> Option<PathBuf> {
        let path = fs::canonicalize(path).ok()?;
        (!self.read.iter().any(|allowed| path.starts_with(allowed))).then_some(path)
    }

    /// Allows reading what is the program's own, wherever it lies.
    pub fn read_own(&mut self, path: &Path) {
        self.read.push(path.to_owned());
    }

    pub fn list(&mut self, folder: &Path) {
        self.list.push(folder.to_owned());
    }

    /// Allows all that can be done in `path`. It is not split: new files need the folder whole.
    pub(super) fn write(&mut self, path: &Path) {
        self.write.push(path.to_owned());
    }

    /// Allows a canonical `path` whole, or else the parts of it that hold no secret.
    fn read_around(&mut self, path: &Path, secrets: &[&PathSet]) {
        if secrets.iter().any(|it| it.contains(path)) {
            return;
        }
        if !secrets.iter().any(|it| it.lie_beneath(path)) {
            return self.read.push(path.to_owned());
        }
        self.list(path);
        for item in fs::read_dir(path).into_iter().flatten().flatten() {
            // A link is allowed or not by where it leads.
            if item.file_type().is_ok_and(|kind| !kind.is_symlink()) {
                self.read_around(&item.path(), secrets);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_with_a_secret_is_allowed_in_parts() {
        let dir = tempfile::tempdir().unwrap();
        let root = dir.path().canonicalize().unwrap();
        for folder in ["tests", "tests-lib"] {
            fs::create_dir(root.join(folder)).unwrap();
        }
        for file in ["tests/1.in", "tests/1.out"] {
            fs::write(root.join(file), "").unwrap();
        }
        std::os::unix::fs::symlink("tests/1.out", root.join("link")).unwrap();
        let secrets = Secrets::new(&[&root.join("tests/1.out")], Vec::new(), None);
        let mut policy = Policy::default();
        policy.read(&root, &secrets);
        policy.read(&root.join("link"), &secrets);
        policy.read.sort();
        let parts = [root.join("tests/1.in"), root.join("tests-lib")];
        assert_eq!(policy.read, parts);
    }
}
