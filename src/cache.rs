//! What was costly to make, kept from one build to the next for as long as each uses it.

use std::fmt;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Cache {
    /// ZX0 data, by what it unpacks to.
    pub packed: Memo<Vec<u8>, Arc<Vec<u8>>>,
}

impl Cache {
    /// After a build that ran to its end.
    pub fn drop_unused(&self) {
        self.packed.drop_unused();
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Cache")
    }
}

/// Each value is with whether this build has used it.
pub struct Memo<K, V>(Mutex<FxHashMap<K, (V, bool)>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(Mutex::default())
    }
}

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    fn entries(&self) -> MutexGuard<'_, FxHashMap<K, (V, bool)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, key: &K) -> Option<V> {
        let mut entries = self.entries();
        let (value, is_used) = entries.get_mut(key)?;
        *is_used = true;
        Some(value.clone())
    }

    pub fn insert(&self, key: K, value: V) {
        self.entries().insert(key, (value, true));
    }

    fn drop_unused(&self) {
        self.entries().retain(|_, (_, is_used)| std::mem::take(is_used));
    }
}
