//! A pool of caches that threads borrow, so that work on one text speeds up the next. No result depends on it.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, PoisonError};

/// Holds a `T` for each thread that has needed one at the same time.
#[derive(Default)]
pub struct Pool<T>(Mutex<Vec<T>>);

/// Goes back to its pool when it is dropped.
pub struct Loan<'a, T: Default> {
    pool: &'a Pool<T>,
    lent: T,
}

impl<T: Default> Pool<T> {
    pub fn lend(&self) -> Loan<'_, T> {
        let lent = self.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        Loan { pool: self, lent: lent.unwrap_or_default() }
    }
}

impl<T: Default> Drop for Loan<'_, T> {
    fn drop(&mut self) {
        // A panic may have left it half written.
        if !std::thread::panicking() {
            self.pool.0.lock().unwrap_or_else(PoisonError::into_inner).push(std::mem::take(&mut self.lent));
        }
    }
}

impl<T: Default> Deref for Loan<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.lent
    }
}

impl<T: Default> DerefMut for Loan<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.lent
    }
}

impl<T: Default> Clone for Pool<T> {
    fn clone(&self) -> Pool<T> {
        Pool::default()
    }
}

impl<T> fmt::Debug for Pool<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Pool")
    }
}
