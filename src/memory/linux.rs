//! The limits that Linux puts on the memory of a process, as its files show them.
//!
//! There are three: the memory of the machine, the limits of the process's *control groups*, and the process's own
//! limits from `ulimit -v` and `ulimit -d`. Control groups are the tree of folders by which containers, systemd and
//! Slurm limit sets of processes. They have two versions, with different file names.

use super::{Allowance, UNKNOWN_SYSTEM};
use std::path::Path;
use std::sync::LazyLock;

/// Gives the text of a file, which is empty if there is no such file. Tests put their own files in its place.
type Files<'a> = &'a dyn Fn(&Path) -> String;

fn real_files(path: &Path) -> String {
    std::fs::read(path)
        .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
        .unwrap_or_default()
}

/// What the system allows this process.
pub(super) fn ask_the_system() -> Allowance {
    allowance(&real_files)
}

/// The bytes that `ulimit` leaves at this moment. Threads and the allocator use them up without any claim on the
/// budget, so they are read afresh each time.
pub(super) fn room_under_process_limits() -> u64 {
    static LIMITS: LazyLock<ProcessLimits> = LazyLock::new(|| ProcessLimits::read(&real_files));
    if LIMITS.addresses.is_none() && LIMITS.data.is_none() {
        return u64::MAX;
    }
    LIMITS.room(&real_files(Path::new("/proc/self/status")))
}

fn allowance(files: Files<'_>) -> Allowance {
    let machine = files(Path::new("/proc/meminfo"));
    let status = files(Path::new("/proc/self/status"));
    let process = ProcessLimits::read(files);
    let installed = kibibytes(&machine, "MemTotal:").unwrap_or(UNKNOWN_SYSTEM);
    let physical = installed.min(control_group_limit(files).unwrap_or(u64::MAX));
    let resident = kibibytes(&status, "VmRSS:").unwrap_or(0);
    Allowance {
        limit: physical.saturating_sub(resident).min(process.room(&status)),
        idle: kibibytes(&machine, "MemAvailable:").unwrap_or(installed),
        limits_addresses: process.addresses.is_some(),
        limits_data: process.data.is_some(),
    }
}

/// The soft limits of the process, in bytes. `None` stands for no limit.
struct ProcessLimits {
    /// `ulimit -v`, on all its address space, used or only reserved.
    addresses: Option<u64>,
    /// `ulimit -d`, on its data.
    data: Option<u64>,
}

impl ProcessLimits {
    fn read(files: Files<'_>) -> Self {
        let limits = files(Path::new("/proc/self/limits"));
        Self {
            addresses: number_after(&limits, "Max address space"),
            data: number_after(&limits, "Max data size"),
        }
    }

    /// The bytes that both limits leave to a process with this `/proc/self/status`.
    fn room(&self, status: &str) -> u64 {
        let left = |limit: Option<u64>, label: &str| {
            let Some(limit) = limit else { return u64::MAX };
            let used = kibibytes(status, label).unwrap_or(0);
            limit.saturating_sub(used)
        };
        left(self.addresses, "VmSize:").min(left(self.data, "VmData:"))
    }
}

/// The least limit among the process's control group and the groups above it. Slurm and systemd set theirs partway
/// down the tree.
fn control_group_limit(files: Files<'_>) -> Option<u64> {
    let groups = files(Path::new("/proc/self/cgroup"));
    let mounts = files(Path::new("/proc/self/mountinfo"));
    let mut limits = Vec::new();
    for mount in mounts.lines().filter_map(Mount::parse) {
        // A container may see only its own part of the tree, under another name than its group has. Then only the
        // mounted folder itself is read.
        let own_folder = mount.group(&groups).and_then(|group| group.strip_prefix(mount.root).ok());
        for folder in own_folder.unwrap_or(Path::new("")).ancestors() {
            for name in mount.limit_files() {
                let text = files(&mount.point.join(folder).join(name));
                limits.extend(number_after(&text, ""));
            }
        }
    }
    limits.into_iter().min()
}

/// A tree of control groups that can limit memory.
struct Mount<'a> {
    /// The group that is mounted.
    root: &'a Path,
    /// The folder at which it is mounted.
    point: &'a Path,
    is_version_2: bool,
}

impl<'a> Mount<'a> {
    /// From a line of `mountinfo`: `id parent device root point options… - type source options`.
    /// `None` if the line is of any other mount.
    fn parse(line: &'a str) -> Option<Self> {
        let (place, system) = line.split_once(" - ")?;
        let place: Vec<&str> = place.split(' ').collect();
        let is_version_2 = match system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => true,
            ["cgroup", _, options] if names_memory(options) => false,
            _ => return None,
        };
        Some(Self {
            root: Path::new(*place.get(3)?),
            point: Path::new(*place.get(4)?),
            is_version_2,
        })
    }

    /// The process's group in this tree, from lines of `id:controllers:path`. Version 2 names no controllers.
    fn group<'g>(&self, groups: &'g str) -> Option<&'g Path> {
        groups.lines().find_map(|line| {
            let (_id, rest) = line.split_once(':')?;
            let (controllers, path) = rest.split_once(':')?;
            let is_ours =
                if self.is_version_2 { controllers.is_empty() } else { names_memory(controllers) };
            is_ours.then_some(Path::new(path))
        })
    }

    /// The files in which a group has its limits. Above `memory.high` a process is not killed, but it crawls.
    fn limit_files(&self) -> &'static [&'static str] {
        if self.is_version_2 { &["memory.max", "memory.high"] } else { &["memory.limit_in_bytes"] }
    }
}

/// Whether a list that is separated by commas has the memory controller.
fn names_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}

/// The number after `label`, on the first line that starts with it. Words such as "max" and "unlimited" give `None`.
fn number_after(text: &str, label: &str) -> Option<u64> {
    let rest_of_line = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest_of_line.split_whitespace().next()?.parse().ok()
}

/// [`number_after`] in bytes, for a file that counts in KiB.
fn kibibytes(text: &str, label: &str) -> Option<u64> {
    Some(number_after(text, label)?.saturating_mul(1024))
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERSION_2: &str =
        "35 24 0:30 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate\n";

    /// The limit that these files give, each as a path and a text. The machine has 8 GiB, and the process holds 1 MiB,
    /// has 2 MiB of data, and 10 MiB of addresses.
    fn limit_with(files: &[(&str, &str)]) -> u64 {
        let machine = [
            (
                "/proc/meminfo",
                "MemTotal:        8388608 kB\nMemFree: 1 kB\nMemAvailable:    4194304 kB\n",
            ),
            (
                "/proc/self/status",
                "Name:\tschoof\nVmSize:\t   10240 kB\nVmRSS:\t    1024 kB\nVmData:\t    2048 kB\n",
            ),
        ];
        let read = |path: &Path| {
            let file = files.iter().chain(&machine).find(|(name, _)| Path::new(name) == path);
            file.map_or("", |(_, text)| text).to_owned()
        };
        allowance(&read).limit
    }

    #[test]
    fn with_no_limit_it_is_the_machine_less_what_the_process_holds() {
        assert_eq!(limit_with(&[]), (8 << 30) - (1 << 20));
    }

    #[test]
    fn the_limit_of_a_systemd_slice_above_the_process_counts() {
        let limit = limit_with(&[
            ("/proc/self/mountinfo", VERSION_2),
            ("/proc/self/cgroup", "0::/user.slice/user-1000.slice/run-r1.scope\n"),
            ("/sys/fs/cgroup/user.slice/user-1000.slice/run-r1.scope/memory.max", "max\n"),
            ("/sys/fs/cgroup/user.slice/user-1000.slice/memory.high", "104857600\n"),
            ("/sys/fs/cgroup/user.slice/memory.max", "209715200\n"),
            ("/sys/fs/cgroup/system.slice/memory.max", "1000\n"),
        ]);
        assert_eq!(limit, 99 << 20);
    }

    #[test]
    fn the_limit_of_a_slurm_job_counts_under_version_1() {
        let mounts = "37 36 0:33 / /cg/cpu rw - cgroup cgroup rw,cpu\n40 36 0:36 / /cg/mem rw - cgroup cgroup rw,memory\n";
        let limit = limit_with(&[
            ("/proc/self/mountinfo", mounts),
            ("/proc/self/cgroup", "5:cpu:/other\n4:memory:/slurm/uid_7/job_12/step_0\n0::/\n"),
            ("/cg/mem/memory.limit_in_bytes", "9223372036854771712\n"),
            ("/cg/mem/slurm/uid_7/job_12/memory.limit_in_bytes", "524288000\n"),
            ("/cg/mem/other/memory.limit_in_bytes", "1000\n"),
        ]);
        assert_eq!(limit, 499 << 20);
    }

    #[test]
    fn a_container_that_sees_only_its_own_group_has_that_limit() {
        for group in ["4:memory:/docker/abc\n", "4:memory:/\n"] {
            let limit = limit_with(&[
                (
                    "/proc/self/mountinfo",
                    "9 8 0:3 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n",
                ),
                ("/proc/self/cgroup", group),
                ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "67108864\n"),
            ]);
            assert_eq!(limit, 63 << 20);
        }
    }

    #[test]
    fn each_ulimit_counts_less_what_it_already_covers() {
        let limit = |data: &str, addresses: &str| {
            let text = format!(
                "Max data size  {data}  unlimited  bytes\nMax address space  {addresses}  unlimited  bytes\n"
            );
            limit_with(&[("/proc/self/limits", &text)])
        };
        assert_eq!(limit("62914560", "unlimited"), 58 << 20);
        assert_eq!(limit("62914560", "52428800"), 40 << 20);
    }
}
