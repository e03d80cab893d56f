//! How much memory this process may use.

use std::sync::LazyLock;

/// Assumed where the system does not say.
const UNKNOWN_SYSTEM: u64 = 16 << 30;

/// The bytes that the process can count on.
pub(crate) fn limit() -> u64 {
    static LIMIT: LazyLock<u64> = LazyLock::new(|| ask_the_system().unwrap_or(UNKNOWN_SYSTEM));
    *LIMIT
}

#[cfg(not(target_os = "linux"))]
fn ask_the_system() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}

/// The least of the machine's memory, the limit of the control group and the limit on the address space.
#[cfg(target_os = "linux")]
fn ask_the_system() -> Option<u64> {
    let limits = [
        number_after("/proc/meminfo", "MemTotal:").map(|kibibytes| kibibytes << 10),
        number_after("/proc/self/limits", "Max address space"),
        number_after("/sys/fs/cgroup/memory.max", ""),
        number_after("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
    ];
    limits.into_iter().flatten().min()
}

/// The first word after `label`, on the line of the file that starts with it.
#[cfg(target_os = "linux")]
fn number_after(path: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
