//! Running one piece of work on several threads.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Runs `work` on this thread and on up to `threads` − 1 others, and returns the first error.
pub(crate) fn on_threads<E: Send>(
    threads: usize,
    work: &(dyn Fn() -> Result<(), E> + Sync),
) -> Result<(), E> {
    if threads <= 1 {
        return work();
    }
    std::thread::scope(|scope| {
        // If the system has no more threads to give, fewer do the same work.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..threads).map_while(spawn).collect();
        others.into_iter().fold(work(), |result, other| {
            result.and(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    })
}

/// Runs `task` on 0 … `count` − 1, starting them in that order. An error stops further starts.
pub(crate) fn for_each<E: Send>(
    threads: usize,
    count: usize,
    task: &(dyn Fn(usize) -> Result<(), E> + Sync),
) -> Result<(), E> {
    let next = AtomicUsize::new(0);
    on_threads(threads.min(count), &|| {
        let mut mine = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&i| i < count);
        mine.try_for_each(task).inspect_err(|_| next.store(count, Ordering::Relaxed))
    })
}

/// Works on the items in parallel, and hands the results to `sink` in order, each as soon as its turn
/// has come, until `sink` breaks.
///
/// Each thread has a `State` of its own. `work` is also told whether it is the only one at work, and
/// so may use all the threads itself. No thread runs far ahead, which bounds the memory.
pub fn in_order<T, State: Default, R: Send>(
    threads: usize,
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(&mut State, T, bool) -> R + Sync,
    sink: impl FnMut(R) -> ControlFlow<()> + Send,
) {
    /// Results for each thread that may wait for a slow one before them.
    const LEAD: usize = 1024;
    struct Queue<R, S> {
        waiting: BTreeMap<usize, R>,
        next: usize,
        sink: Option<S>,
        /// Threads that have run too far ahead.
        held: usize,
    }
    let (items, busy) = (Mutex::new(items.fuse().enumerate()), AtomicUsize::new(0));
    let (queue, moved) = (
        Mutex::new(Queue { waiting: BTreeMap::new(), next: 0, sink: Some(sink), held: 0 }),
        Condvar::new(),
    );
    let Ok(()) = on_threads::<std::convert::Infallible>(threads, &|| {
        let mut state = State::default();
        loop {
            let Some((index, item)) = lock(&items).next() else { return Ok(()) };
            let alone = busy.fetch_add(1, Ordering::Relaxed) == 0;
            let result = work(&mut state, item, alone);
            let mut guard = lock(&queue);
            let Queue { waiting, next, sink, held } = &mut *guard;
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(next) {
                sink.take_if(|sink| sink(result).is_break());
                *next += 1;
            }
            busy.fetch_sub(1, Ordering::Relaxed);
            if *held > 0 {
                moved.notify_all();
            }
            while guard.sink.is_some() && guard.waiting.len() > LEAD * threads {
                guard.held += 1;
                guard = moved.wait(guard).unwrap_or_else(PoisonError::into_inner);
                guard.held -= 1;
            }
            if guard.sink.is_none() {
                return Ok(());
            }
        }
    });
}

/// Locks a mutex. A panic elsewhere is already on its way up, so poison adds nothing.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
