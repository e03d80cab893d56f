//! Working on the items of a stream in parallel, with the results in the order of the items.
//!
//! The items are numbered as they come. A thread that finishes an item puts the result in a queue, and then passes
//! on every result that has no unfinished item before it.

use super::progress::lock;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::sync_channel;
use std::sync::{Condvar, Mutex, PoisonError};

/// Behind a slow item, results pile up. Beyond this many for each thread, the threads pause, which bounds the memory.
const MOST_WAITING_PER_THREAD: usize = 256;

struct Queue<R, S> {
    /// The results whose turn has not come, by the index of their item.
    waiting: BTreeMap<usize, R>,
    /// The index of the next result to go to the sink.
    next: usize,
    sink: S,
    /// How many threads are paused because they have run too far ahead.
    paused: usize,
}

/// Calls `work` on each item, on up to `threads` threads, and gives the results to `sink` in order.
///
/// `feed` runs on the current thread, and is given a function to call with each item. The second argument of `work`
/// is true if no other item was being worked on when this one began, so that it may use all the cores itself.
pub fn in_order<T: Send, R: Send>(
    threads: usize,
    feed: impl FnOnce(&(dyn Fn(T) + Sync)),
    work: impl Fn(T, bool) -> R + Sync,
    sink: impl FnMut(R) + Send,
) {
    let handed_in = AtomicUsize::new(0);
    let busy = AtomicUsize::new(0);
    let queue = Mutex::new(Queue { waiting: BTreeMap::new(), next: 0, sink, paused: 0 });
    let queue_has_moved = Condvar::new();
    let process = |index: usize, item: T| {
        let is_alone = busy.fetch_add(1, Relaxed) == 0;
        let result = work(item, is_alone);
        let mut guard = lock(&queue);
        let Queue { waiting, next, sink, paused } = &mut *guard;
        waiting.insert(index, result);
        busy.fetch_sub(1, Relaxed);
        while let Some(result) = waiting.remove(next) {
            sink(result);
            *next += 1;
        }
        if *paused > 0 {
            queue_has_moved.notify_all();
        }
        while guard.waiting.len() > MOST_WAITING_PER_THREAD * threads {
            guard.paused += 1;
            guard = queue_has_moved.wait(guard).unwrap_or_else(PoisonError::into_inner);
            guard.paused -= 1;
        }
    };
    let (sender, receiver) = sync_channel(threads);
    let receiver = Mutex::new(receiver);
    // The lock on the receiver is released before the item is processed.
    let next_item = || lock(&receiver).recv().ok();
    let worker = || {
        while let Some((index, item)) = next_item() {
            process(index, item);
        }
    };
    std::thread::scope(|scope| {
        // If the system has no more threads to give, fewer do the same work.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, worker).ok();
        // With one thread, the current one does the work and none is started.
        let wanted = if threads > 1 { threads } else { 0 };
        let workers = (0..wanted).map_while(spawn).count();
        // Moved here, the sender is dropped when the feed ends, and that stops the workers.
        let sender = sender;
        feed(&|item| {
            let index = handed_in.fetch_add(1, Relaxed);
            if workers == 0 {
                process(index, item);
            } else {
                _ = sender.send((index, item));
            }
        });
    });
}
