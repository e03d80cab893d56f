//! How much memory this process may use.

/// Assumed where the system does not say.
const UNKNOWN_SYSTEM: u64 = 16 << 30;

/// The bytes that the process can count on: on Linux, the least of the machine's memory, the limit
/// of the control group and the limit on the address space.
pub(crate) fn limit() -> u64 {
    static LIMIT: std::sync::LazyLock<u64> = std::sync::LazyLock::new(|| {
        let limits = [
            number_after("/proc/meminfo", "MemTotal:").map(|kibibytes| kibibytes << 10),
            number_after("/proc/self/limits", "Max address space"),
            number_after("/sys/fs/cgroup/memory.max", ""),
            number_after("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
        ];
        limits.into_iter().flatten().min().unwrap_or(UNKNOWN_SYSTEM)
    });
    *LIMIT
}

/// The first word after `label`, on the line of the file that starts with it.
fn number_after(path: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
