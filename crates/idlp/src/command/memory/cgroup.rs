//! The memory that Linux's control groups leave to this process, as in a container.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// Version 1 writes a number near 2⁶³ for no limit, where version 2 writes `max`.
const NO_LIMIT: u64 = 1 << 62;

/// The names that one version of control groups has for things.
struct Version {
    file_system: &'static str,
    /// Version 2 has one hierarchy, which lists no controller.
    controller: &'static str,
    limit: &'static str,
    /// The rows of `memory.stat` that the kernel cannot take back, as it can cached files.
    held: [&'static str; 2],
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: "memory",
        limit: "memory.limit_in_bytes",
        held: ["total_rss", "total_shmem"],
    },
    Version {
        file_system: "cgroup2",
        controller: "",
        limit: "memory.max",
        held: ["anon", "shmem"],
    },
];

/// The fewest bytes that are free in the process's group or in one above it, if any has a limit.
/// `root` is the root of the file system.
pub fn room(root: &Path) -> Option<usize> {
    let groups = read_to_string(root.join("proc/self/cgroup")).ok()?;
    let mounts = std::fs::read(root.join("proc/self/mountinfo")).ok()?;
    let mut rooms = Vec::new();
    for version in &VERSIONS {
        let Some(group) = version.group(&groups) else { continue };
        for mount in String::from_utf8_lossy(&mounts).lines() {
            let Some((top, folder)) = version.mount(mount) else { continue };
            let Ok(below) = group.strip_prefix(top) else { continue };
            let folder = root.join(folder.strip_prefix("/").unwrap_or(&folder));
            rooms.extend(below.ancestors().filter_map(|each| version.room(&folder.join(each))));
        }
    }
    usize::try_from(rooms.into_iter().min()?).ok()
}

impl Version {
    /// From lines `number:controllers:path`.
    fn group<'a>(&self, groups: &'a str) -> Option<&'a Path> {
        groups.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            self.is_among(controllers).then_some(Path::new(path))
        })
    }

    /// The top group that a mount shows, and its folder. A container sees no group above its own.
    fn mount(&self, line: &str) -> Option<(PathBuf, PathBuf)> {
        let (place, kind) = line.split_once(" - ")?;
        let mut kind = kind.split(' ');
        let (file_system, options) = (kind.next()?, kind.nth(1)?);
        if file_system != self.file_system
            || !(self.controller.is_empty() || self.is_among(options))
        {
            return None;
        }
        let unescaped = |path: &str| path.replace(r"\040", " ").replace(r"\134", r"\").into();
        let mut paths = place.split(' ').skip(3).map(unescaped);
        Some((paths.next()?, paths.next()?))
    }

    fn is_among(&self, controllers: &str) -> bool {
        controllers.split(',').any(|name| name == self.controller)
    }

    fn room(&self, folder: &Path) -> Option<u64> {
        let limit = read_to_string(folder.join(self.limit)).ok()?;
        let limit = limit.trim().parse::<u64>().ok().filter(|&limit| limit < NO_LIMIT)?;
        let statistics = read_to_string(folder.join("memory.stat")).unwrap_or_default();
        let rows = statistics.lines().filter_map(|line| line.split_once(' '));
        let held = rows.filter(|(name, _)| self.held.contains(name));
        Some(held.filter_map(|(_, bytes)| bytes.parse().ok()).fold(limit, u64::saturating_sub))
    }
}
