//! Working on the items of a stream in parallel, with the results in order.

use super::progress::lock;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};

/// Results for each thread that may wait for a slow one before them. This bounds the memory.
const LEAD: usize = 1024;

struct Queue<R, S> {
    waiting: BTreeMap<usize, R>,
    next: usize,
    sink: S,
    /// Threads that have run too far ahead.
    held: usize,
}

/// Hands each result to `sink` as soon as its turn has come.
///
/// `work` is also told whether it is the only one at work, and so may use all the threads itself.
pub fn in_order<T, R: Send>(
    threads: usize,
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T, bool) -> R + Sync,
    sink: impl FnMut(R) + Send,
) {
    let (items, busy) = (Mutex::new(items.fuse().enumerate()), AtomicUsize::new(0));
    let (queue, moved) =
        (Mutex::new(Queue { waiting: BTreeMap::new(), next: 0, sink, held: 0 }), Condvar::new());
    let worker = || loop {
        let Some((index, item)) = lock(&items).next() else { return };
        let result = work(item, busy.fetch_add(1, Relaxed) == 0);
        let mut guard = lock(&queue);
        let Queue { waiting, next, sink, held } = &mut *guard;
        waiting.insert(index, result);
        while let Some(result) = waiting.remove(next) {
            sink(result);
            *next += 1;
        }
        busy.fetch_sub(1, Relaxed);
        if *held > 0 {
            moved.notify_all();
        }
        while guard.waiting.len() > LEAD * threads {
            guard.held += 1;
            guard = moved.wait(guard).unwrap_or_else(PoisonError::into_inner);
            guard.held -= 1;
        }
    };
    std::thread::scope(|scope| {
        // If the system has no more threads to give, fewer do the same work.
        _ = (1..threads)
            .try_for_each(|_| std::thread::Builder::new().spawn_scoped(scope, worker).map(drop));
        worker();
    });
}
