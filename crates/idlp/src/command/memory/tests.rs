use std::fs;

use tempfile::TempDir;

use super::cgroup::room;

const VERSION_2: &str = "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";

/// A file system in which the process has these groups and mounts.
fn mock(groups: &str, mounts: &str, files: &[(&str, &str)]) -> TempDir {
    let root = TempDir::new().unwrap();
    let write = |path: &str, text: &str| {
        let path = root.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    };
    write("proc/self/cgroup", groups);
    write("proc/self/mountinfo", mounts);
    for (name, text) in files {
        write(&format!("sys/fs/cgroup/{name}"), text);
    }
    root
}

#[test]
fn the_fullest_of_nested_groups_decides() {
    let files = [
        ("pod/memory.max", "5000\n"),
        ("pod/memory.stat", "anon 3000\nfile 1500\nshmem 500\nanon_thp 100\n"),
        ("pod/box/memory.max", "2000\n"),
        ("pod/box/job/memory.max", "max\n"),
        ("other/memory.max", "10\n"),
    ];
    assert_eq!(room(mock("0::/pod/box/job\n", VERSION_2, &files).path()), Some(1500));
    assert_eq!(room(mock("0::/pod/box/job\n", VERSION_2, &files[2..]).path()), Some(2000));
    assert_eq!(room(mock("0::/pod/box/job\n", VERSION_2, &files[3..]).path()), None);
    assert_eq!(room(mock("0::/\n", VERSION_2, &[("memory.max", "7\n")]).path()), Some(7));
}

#[test]
fn version_1_is_read_where_only_the_containers_group_is_mounted() {
    let groups = "5:cpu:/\n4:blkio,memory:/a\\x2db/job\n0::/\n";
    let mounts = "\
        33 32 0:30 / /sys/fs/cgroup/cpu ro - cgroup cgroup rw,cpu\n\
        36 32 0:33 /a\\134x2db /sys/fs/cgroup/memory ro - cgroup cgroup rw,blkio,memory\n\
        42 32 0:39 / /sys/fs/cgroup/unified ro - cgroup2 cgroup2 rw\n";
    let files = [
        ("memory/job/memory.limit_in_bytes", "900\n"),
        ("memory/job/memory.stat", "rss 1\ntotal_cache 500\ntotal_rss 100\n"),
        ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
    ];
    assert_eq!(room(mock(groups, mounts, &files).path()), Some(800));
    assert_eq!(room(mock(groups, mounts, &files[2..]).path()), None);
}

#[test]
fn a_system_without_groups_has_no_limit() {
    assert_eq!(room(TempDir::new().unwrap().path()), None);
    assert_eq!(room(mock("odd\n", "odd - cgroup2\n", &[("memory.max", "7")]).path()), None);
}

/// The bound holds for a whole process, so the test runs itself again in another.
#[test]
#[cfg(target_os = "linux")]
fn a_container_lowers_the_default_and_larger_blocks_are_refused() {
    use super::{MB, default_limit, heed_container};

    const ROOT: &str = "IDLP_MOCK_ROOT";
    if let Some(root) = std::env::var_os(ROOT) {
        heed_container(root.as_ref());
        assert!((20 * MB..=50 * MB).contains(&default_limit()));
        let is_granted =
            |bytes| std::hint::black_box(&mut Vec::<u8>::new()).try_reserve(bytes).is_ok();
        assert!(is_granted(200 * MB) && !is_granted(300 * MB));
        return;
    }
    let root = mock("0::/\n", VERSION_2, &[("memory.max", &(300 * MB).to_string())]);
    let mut again = std::process::Command::new(std::env::current_exe().unwrap());
    let output = again.arg("a_container_lowers").env(ROOT, root.path()).output().unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(report.contains("1 passed; 0 failed"), "{report}");
}
