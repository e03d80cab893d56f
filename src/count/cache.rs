//! What depends on the field alone, shared among the curves of a batch.

use crate::field::Size;
use crate::parallel::lock;
use std::any::Any;
use std::sync::{Arc, Mutex};

type Entry = (Size, Arc<dyn Any + Send + Sync>);

/// Keeps the tables of the last few fields, the newest first.
#[derive(Default)]
pub struct Cache(Mutex<Vec<Entry>>);

/// The tables of a field grow with the fourth power of its bits, from 4 MB at 256 bits. Besides the
/// newest field, the cache keeps others of as much weight as eight of that size.
const CACHED_WEIGHT: f64 = 8.0;

impl Cache {
    /// The tables of this type for fields of this size. They start empty.
    pub(super) fn tables<T: Any + Default + Send + Sync>(&self, size: &Size) -> Arc<T> {
        let mut recent = lock(&self.0);
        let known = recent.extract_if(.., |(of, tables)| of == size && tables.is::<T>()).next();
        let tables: Arc<T> =
            known.and_then(|(_, tables)| tables.downcast().ok()).unwrap_or_default();
        let mut weight = 0.0;
        recent.retain(|(size, tables)| {
            weight += (size.q.bits() as f64 / 256.0).powi(4).max(1.0);
            // A table that a count is still using stays.
            weight <= CACHED_WEIGHT || Arc::strong_count(tables) > 1
        });
        recent.insert(0, (size.clone(), tables.clone()));
        tables
    }
}
