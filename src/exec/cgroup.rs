//! Reads the limits of this process's control groups, in versions 1 and 2. It changes nothing.

use std::fs;
use std::path::{Component, Path, PathBuf};

const USUAL_MOUNT: &str = "sys/fs/cgroup";

/// The lowest memory limit, in bytes. `root` is `/` outside tests.
pub(super) fn memory(root: &Path) -> Option<u64> {
    let limit = |folder: PathBuf, version_2| {
        let name = if version_2 {
            "memory.max"
        } else {
            "memory.limit_in_bytes"
        };
        read(&folder, name)?.trim().parse().ok()
    };
    lowest(root, "memory", &limit)
}

/// The lowest CPU quota, in whole CPUs.
pub(super) fn cpus(root: &Path) -> Option<u64> {
    let limit = |folder: PathBuf, version_2| {
        let both = match version_2 {
            true => read(&folder, "cpu.max")?,
            false => {
                read(&folder, "cpu.cfs_quota_us")? + " " + &read(&folder, "cpu.cfs_period_us")?
            }
        };
        // Without a quota, the first is `max` or -1.
        let mut numbers = both.split_whitespace().map(|it| it.parse::<u64>().ok());
        let (quota, period) = (numbers.next()??, numbers.next()??);
        Some(quota.checked_div(period)?.max(1))
    };
    lowest(root, "cpu", &limit)
}

fn read(folder: &Path, name: &str) -> Option<String> {
    fs::read_to_string(folder.join(name)).ok()
}

/// A group is held to the limits of its ancestors too. `limit` is told whether the folder is
/// of version 2.
fn lowest(
    root: &Path,
    controller: &str,
    limit: &dyn Fn(PathBuf, bool) -> Option<u64>,
) -> Option<u64> {
    let memberships = read(root, "proc/self/cgroup")?;
    let of_line = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let version_2 = controllers.is_empty();
        let own = Some(controller).filter(|_| !version_2);
        if own.is_some_and(|own| !has(controllers, own)) {
            return None;
        }
        let (mount, group) = locate(root, own, group.as_ref());
        let folders = group.ancestors().map(|it| mount.join(it));
        folders.filter_map(|folder| limit(folder, version_2)).min()
    };
    memberships.lines().filter_map(of_line).min()
}

/// Where a hierarchy is mounted, and the group's path from there. Version 2 has no `controller`.
fn locate(root: &Path, controller: Option<&str>, group: &Path) -> (PathBuf, PathBuf) {
    let usual = root.join(USUAL_MOUNT).join(controller.unwrap_or(""));
    // A group outside the process's cgroup namespace cannot be reached.
    let is_outside = group.components().any(|it| it == Component::ParentDir);
    let inner = group.strip_prefix("/").ok().filter(|_| !is_outside);
    let inner = inner.unwrap_or("".as_ref());
    // This spares reading the table of mounts, which is slow.
    if usual.join(inner).is_dir() {
        return (usual, inner.to_owned());
    }
    let of_mount = |line: &str| {
        let (mount, file_system) = line.split_once(" - ")?;
        let (mut mount, mut file_system) = (mount.split(' '), file_system.split(' '));
        let is_wanted = match (file_system.next()?, controller) {
            ("cgroup2", None) => true,
            ("cgroup", Some(controller)) => has(file_system.nth(1)?, controller),
            _ => false,
        };
        // A container may have only its own part of the hierarchy mounted.
        let (part, place) = (unescaped(mount.nth(3)?), unescaped(mount.next()?));
        let inner = Path::new("/")
            .join(inner)
            .strip_prefix(part)
            .ok()?
            .to_owned();
        is_wanted.then(|| (root.join(place.trim_start_matches('/')), inner))
    };
    let mounts = read(root, "proc/self/mountinfo").unwrap_or_default();
    let found = mounts.lines().rev().find_map(of_mount);
    found.unwrap_or((usual, inner.to_owned()))
}

fn has(list: &str, name: &str) -> bool {
    list.split(',').any(|it| it == name)
}

fn unescaped(path: &str) -> String {
    path.replace("\\040", " ").replace("\\134", "\\")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The limits on a machine that has these files.
    fn limits(files: &[(&str, &str)]) -> (Option<u64>, Option<u64>) {
        let root = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{content}\n")).unwrap();
        }
        (memory(root.path()), cpus(root.path()))
    }

    #[test]
    fn version_2_has_the_lowest_limits_of_all_ancestors() {
        let found = limits(&[
            ("proc/self/cgroup", "0::/job/step"),
            ("sys/fs/cgroup/memory.max", "9000"),
            ("sys/fs/cgroup/job/memory.max", "5000"),
            ("sys/fs/cgroup/job/step/memory.max", "max"),
            ("sys/fs/cgroup/other/memory.max", "1"),
            ("sys/fs/cgroup/job/cpu.max", "250000 100000"),
            ("sys/fs/cgroup/job/step/cpu.max", "max 100000"),
        ]);
        assert_eq!(found, (Some(5000), Some(2)));
    }

    #[test]
    fn version_1_is_found_where_a_container_has_its_part_mounted() {
        let mounts = "1 0 0:1 /docker/a /cg/mem\\040ory rw shared:1 - cgroup cgroup rw,memory\n\
                      2 0 0:2 /docker/a /cg/cpu rw - cgroup cgroup rw,cpu,cpuacct\n\
                      3 0 0:3 /docker/a /cg/cpuset rw - cgroup cgroup rw,cpuset";
        let found = limits(&[
            (
                "proc/self/cgroup",
                "3:cpuset:/x\n2:memory:/docker/a/b\n1:cpu,cpuacct:/docker/a/b\n0::/",
            ),
            ("proc/self/mountinfo", mounts),
            ("cg/mem ory/memory.limit_in_bytes", "9223372036854771712"),
            ("cg/mem ory/b/memory.limit_in_bytes", "7000"),
            ("cg/cpu/cpu.cfs_quota_us", "50000"),
            ("cg/cpu/cpu.cfs_period_us", "100000"),
            ("cg/cpu/b/cpu.cfs_quota_us", "-1"),
            ("cg/cpu/b/cpu.cfs_period_us", "100000"),
        ]);
        assert_eq!(found, (Some(7000), Some(1)));
    }

    #[test]
    fn what_is_missing_or_unreadable_is_no_limit() {
        assert_eq!(limits(&[]), (None, None));
        let found = limits(&[
            ("proc/self/cgroup", "junk\n0::/../elsewhere"),
            ("sys/fs/elsewhere/memory.max", "1"),
            ("sys/fs/cgroup/memory.max", "lots"),
            ("sys/fs/cgroup/cpu.max", "1 0"),
        ]);
        assert_eq!(found, (None, None));
    }
}
