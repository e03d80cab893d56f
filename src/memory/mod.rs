//! One budget of memory for the whole process, which all threads and all jobs draw on.
//!
//! Nothing here allocates. Work enters a *claim* for the bytes that it is about to use, and the claim is given back
//! when it is dropped. There are two kinds:
//!
//! - [`Needed`] is for memory that the work cannot do without. It is claimed before the work starts. If there is not
//!   that much, the work waits for other work to end, or is refused.
//! - [`Spare`] is for tables that only make the work quicker. They get up to half of what is left, so there is always
//!   some for other threads, and for allocations that no claim covers.

#[cfg(target_os = "linux")]
mod linux;

use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// A process that could start has room for so many bytes. Claims within them are granted without asking the system,
/// so small work never waits for its answer.
const ALWAYS_THERE: u64 = 1 << 20;

/// The bytes of memory that the machine is assumed to have, if the system does not say.
const UNKNOWN_SYSTEM: u64 = 16 << 30;

/// What the system allows, in bytes.
#[derive(Debug, PartialEq)]
struct Allowance {
    /// The most that the process can still take.
    limit: u64,
    /// The memory that no process was using. It may soon be more, so only [`Spare`] claims are limited by it.
    idle: u64,
    /// Whether `ulimit -v` is set.
    limits_addresses: bool,
    /// Whether `ulimit -d` is set.
    limits_data: bool,
}

impl Allowance {
    /// The part of the limit that a further thread's heap takes before the thread does any work.
    fn empty_heap(&self) -> u64 {
        if self.limits_addresses { HEAP_BYTES } else { 0 }
    }

    /// The part of the limit that a further thread's heap may keep after work of many sizes.
    fn used_heap(&self) -> u64 {
        if self.limits_addresses || self.limits_data { HEAP_BYTES } else { 0 }
    }
}

/// glibc gives each further thread a heap of this size. `ulimit -v` counts all of it from the start. `ulimit -d`
/// counts the most of it that was ever in use, though no other thread can have that memory.
const HEAP_BYTES: u64 = 64 << 20;

/// The stack of a new thread, and a little more.
const STACK_BYTES: u64 = 3 << 20;

/// The system is asked only once, when the answer is first needed.
static ALLOWANCE: LazyLock<Allowance> = LazyLock::new(ask_the_system);

/// The bytes of all claims.
static CLAIMED: AtomicU64 = AtomicU64::new(0);

/// The number of [`Needed`] claims, on all threads.
static NEEDS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// The number of [`Needed`] claims that this thread holds.
    static OWN_NEEDS: Cell<usize> = const { Cell::new(0) };
}

#[cfg(target_os = "linux")]
use linux::{ask_the_system, room_under_process_limits};

#[cfg(not(target_os = "linux"))]
fn ask_the_system() -> Allowance {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let installed = system.total_memory();
    let limit = if installed > 0 { installed } else { UNKNOWN_SYSTEM };
    let idle = system.available_memory().max(limit / 4);
    Allowance { limit, idle, limits_addresses: false, limits_data: false }
}

/// Only on Linux are the limits of the process itself read.
#[cfg(not(target_os = "linux"))]
fn room_under_process_limits() -> u64 {
    u64::MAX
}

/// The whole budget: the bytes that the process could still take when it first asked the system.
pub(crate) fn limit() -> u64 {
    ALLOWANCE.limit
}

/// A number of bytes as text, such as "12.5 MB" or "0.3 GB".
pub(crate) fn with_unit(bytes: u64) -> String {
    let bytes = bytes as f64;
    if bytes < 1e8 { format!("{:.1} MB", bytes / 1e6) } else { format!("{:.1} GB", bytes / 1e9) }
}

/// The bytes of `budget` that no claim holds, but no more than the process's own limits leave at this moment.
fn unclaimed(budget: u64) -> u64 {
    budget.saturating_sub(CLAIMED.load(SeqCst)).min(room_under_process_limits())
}

/// Whether all the claims would still be within [`ALWAYS_THERE`], with so many bytes more.
fn is_always_there(bytes: u64) -> bool {
    CLAIMED.load(SeqCst).saturating_add(bytes) <= ALWAYS_THERE
}

/// The lock that is held from looking at the budget until a claim is entered, so that no two threads are granted
/// the same bytes.
fn lock_budget() -> MutexGuard<'static, ()> {
    static DECIDING: Mutex<()> = Mutex::new(());
    DECIDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// How many of the `wanted` threads there is room for, if each beyond the first takes so many bytes. The answer is
/// at least one. The further threads may take three quarters of what is unclaimed.
pub(crate) fn threads_that_fit(wanted: usize, bytes: u64) -> usize {
    if wanted <= 1 {
        return 1;
    }
    1 + further_threads(wanted - 1, ALLOWANCE.empty_heap(), bytes)
}

/// How many further threads there is room for, of so many, if each takes a stack, this heap, and these bytes for its work.
///
/// The heap counts twice, since glibc takes twice its addresses while it sets it up. If it cannot, the thread gets no
/// heap, and each of its allocations takes a call to the system and a whole page.
fn further_threads(wanted: usize, heap: u64, work: u64) -> usize {
    let fitting = unclaimed(limit()) / 4 * 3 / (STACK_BYTES + 2 * heap + work);
    wanted.min(usize::try_from(fitting).unwrap_or(usize::MAX))
}

/// Room in the budget of memory for threads that the caller starts beside the library's own.
///
/// Under a tight limit, a thread that has no room can make a count abort. So start no more than [`Self::threads`], and
/// keep this value until they have ended.
///
/// ```
/// let room = schoof::ThreadRoom::for_workers(4);
/// assert!(room.threads() <= 4);
/// ```
#[derive(Debug)]
pub struct ThreadRoom {
    threads: usize,
    _memory: Spare,
}

impl ThreadRoom {
    /// For up to `wanted` threads that work side by side, each on one curve after another.
    pub fn for_workers(wanted: usize) -> Self {
        /// What work on a curve is taken to allocate, beside what it claims.
        const WORK_BYTES: u64 = 8 << 20;
        Self::new(wanted, ALLOWANCE.used_heap(), WORK_BYTES)
    }

    /// For up to `wanted` threads that add no work to the process, such as a timer.
    pub fn for_watchers(wanted: usize) -> Self {
        Self::new(wanted, ALLOWANCE.empty_heap(), 0)
    }

    fn new(wanted: usize, heap: u64, work: u64) -> Self {
        let _alone = lock_budget();
        let threads = further_threads(wanted, heap, work);
        let bytes = threads as u64 * (STACK_BYTES + heap);
        CLAIMED.fetch_add(bytes, SeqCst);
        Self { threads, _memory: Spare { bytes } }
    }

    /// How many threads may be started. It can be 0.
    pub fn threads(&self) -> usize {
        self.threads
    }
}

/// A claim on memory that only makes work quicker. It is given back when it is dropped.
#[derive(Debug, Default)]
pub(crate) struct Spare {
    bytes: u64,
}

impl Spare {
    /// Claims the `wanted` bytes, or as many as can be spared.
    pub fn up_to(wanted: u64) -> Self {
        let mut claim = Self::default();
        claim.grow_to(wanted);
        claim
    }

    /// Raises the claim to `wanted` bytes, or as far towards that as can be spared. The claim never falls.
    pub fn grow_to(&mut self, wanted: u64) {
        if wanted <= self.bytes {
            return;
        }
        let _lock = lock_budget();
        let granted = if is_always_there(wanted) {
            wanted
        } else {
            let left_by_others = unclaimed(limit().min(ALLOWANCE.idle)) + self.bytes;
            wanted.min(left_by_others / 2).max(self.bytes)
        };
        CLAIMED.fetch_add(granted - self.bytes, SeqCst);
        self.bytes = granted;
    }

    /// The bytes that have been granted.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Whether the claim is so small a share of the budget that it may be held while no work is going on.
    pub fn is_slight(&self) -> bool {
        self.bytes <= ALWAYS_THERE / 4 || self.bytes <= limit() / 64
    }
}

impl Drop for Spare {
    fn drop(&mut self) {
        CLAIMED.fetch_sub(self.bytes, SeqCst);
    }
}

/// A claim on memory that some work cannot do without. It is given back when it is dropped.
pub(crate) struct Needed {
    bytes: u64,
    /// This keeps the claim from being sent to another thread, since [`OWN_NEEDS`] counts it for the one that made it.
    on_this_thread: PhantomData<*const ()>,
}

/// Why a [`Needed`] claim was not granted.
#[derive(Debug, PartialEq)]
pub(crate) enum Refusal {
    /// The budget has only so many bytes left, and waiting would not help.
    TooLarge { available: u64 },
    /// The caller has stopped waiting.
    GivenUp,
}

impl Needed {
    /// Claims so many bytes. If other work holds them, it waits for as long as `keeps_waiting` returns true.
    pub fn claim(bytes: u64, keeps_waiting: &dyn Fn() -> bool) -> Result<Self, Refusal> {
        const PAUSE: Duration = Duration::from_millis(5);
        loop {
            let lock = lock_budget();
            if is_always_there(bytes) || bytes <= unclaimed(limit()) {
                return Ok(Self::entered(bytes));
            }
            // A thread that holds a claim does not wait, or two such threads could wait for one another.
            let others_may_finish = NEEDS.load(SeqCst) > 0 && OWN_NEEDS.get() == 0;
            let waiting_may_help = others_may_finish && bytes <= limit();
            if !waiting_may_help {
                return Self::claim_by_budget_alone(bytes);
            }
            drop(lock);
            if !keeps_waiting() {
                return Err(Refusal::GivenUp);
            }
            std::thread::sleep(PAUSE);
        }
    }

    /// The last resort, which disregards the room that the process's own limits leave. What the process holds beyond
    /// its claims is mostly left over from earlier work, and the allocator will reuse it.
    fn claim_by_budget_alone(bytes: u64) -> Result<Self, Refusal> {
        let available = limit().saturating_sub(CLAIMED.load(SeqCst));
        if bytes > available {
            return Err(Refusal::TooLarge { available });
        }
        Ok(Self::entered(bytes))
    }

    /// Enters a claim that has been granted.
    fn entered(bytes: u64) -> Self {
        CLAIMED.fetch_add(bytes, SeqCst);
        NEEDS.fetch_add(1, SeqCst);
        OWN_NEEDS.set(OWN_NEEDS.get() + 1);
        Self { bytes, on_this_thread: PhantomData }
    }

    /// Raises the claim by `bytes` for each further thread that fits, up to `wanted` threads in all. Returns the number
    /// of threads, this one included.
    pub fn add_threads(&mut self, wanted: usize, bytes: u64) -> usize {
        let _lock = lock_budget();
        let threads = threads_that_fit(wanted, bytes);
        let further = (threads as u64 - 1) * bytes;
        CLAIMED.fetch_add(further, SeqCst);
        self.bytes += further;
        threads
    }
}

impl Drop for Needed {
    fn drop(&mut self) {
        CLAIMED.fetch_sub(self.bytes, SeqCst);
        NEEDS.fetch_sub(1, SeqCst);
        OWN_NEEDS.set(OWN_NEEDS.get() - 1);
    }
}
