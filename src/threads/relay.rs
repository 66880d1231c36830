//! Puts the work of several threads back in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// The most that may wait for its turn without a thread waiting with it, in bytes.
const BACKLOG: usize = 4 << 20;

/// What a parcel weighs beyond its contents, so that empty ones fill the backlog too.
const PARCEL_WEIGHT: usize = 256;
/// How many emptied parcels are kept for their memory.
const MOST_SPARE: usize = 8;

/// How often a waiting thread yields before it goes to sleep.
const PATIENCE: usize = 400;

/// A poisoned lock is taken like any other.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a lock that is held often but briefly, when going to sleep would cost more than the wait.
pub fn lock_eagerly<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    (0..PATIENCE)
        .find_map(|_| mutex.try_lock().inspect_err(|_| std::thread::yield_now()).ok())
        .unwrap_or_else(|| lock(mutex))
}

/// Lets the holders of tickets through, one after another.
struct Turnstile {
    current: AtomicU64,
    sleepers: Mutex<usize>,
    changed: Condvar,
}

impl Turnstile {
    fn new(first: u64) -> Self {
        Turnstile { current: AtomicU64::new(first), sleepers: Mutex::new(0), changed: Condvar::new() }
    }

    fn is(&self, ticket: u64) -> bool {
        self.current.load(Ordering::Acquire) == ticket
    }

    fn wait(&self, ticket: u64) {
        // Most waits are shorter than going to sleep and being woken would be.
        for _ in 0..PATIENCE {
            if self.is(ticket) {
                return;
            }
            std::thread::yield_now();
        }
        let mut sleepers = lock(&self.sleepers);
        *sleepers += 1;
        *self.changed.wait_while(sleepers, |_| !self.is(ticket)).unwrap_or_else(PoisonError::into_inner) -= 1;
    }

    fn pass_to(&self, ticket: u64) {
        self.current.store(ticket, Ordering::Release);
        if *lock(&self.sleepers) > 0 {
            self.changed.notify_all();
        }
    }
}

pub trait Parcel: Default {
    /// The memory that it holds, in bytes.
    fn weight(&self) -> usize;
}

/// Takes parcels in order, and leaves each empty.
pub trait Destination {
    type Parcel: Parcel;

    fn take(&mut self, parcel: &mut Self::Parcel);
}

pub struct Relay<D: Destination> {
    turnstile: Turnstile,
    destination: Mutex<D>,
    early: Mutex<Early<D::Parcel>>,
}

/// Parcels that were finished before their turn.
#[derive(Default)]
struct Early<P> {
    parcels: BTreeMap<u64, P>,
    weight: usize,
    /// Emptied parcels, whose memory is used again.
    spare: Vec<P>,
}

impl<D: Destination> Relay<D> {
    pub fn new(first: u64, destination: D) -> Self {
        Relay { turnstile: Turnstile::new(first), destination: Mutex::new(destination), early: Mutex::default() }
    }

    pub fn is_turn(&self, ticket: u64) -> bool {
        self.turnstile.is(ticket)
    }

    /// Waits for a ticket's turn, and lends the destination. The turn stays with the ticket.
    pub fn destination(&self, ticket: u64) -> MutexGuard<'_, D> {
        self.turnstile.wait(ticket);
        lock(&self.destination)
    }

    /// Hands over a ticket's last parcel, and leaves an empty one.
    pub fn finish(&self, mut ticket: u64, parcel: &mut D::Parcel) {
        let weight = |parcel: &D::Parcel| parcel.weight() + PARCEL_WEIGHT;
        {
            let mut early = lock(&self.early);
            if !self.turnstile.is(ticket) && early.weight + weight(parcel) < BACKLOG {
                early.weight += weight(parcel);
                let empty = early.spare.pop().unwrap_or_default();
                early.parcels.insert(ticket, std::mem::replace(parcel, empty));
                return;
            }
        }
        let mut destination = self.destination(ticket);
        destination.take(parcel);
        loop {
            ticket += 1;
            let mut early = lock(&self.early);
            // The turn moves on under this lock, so that no parcel is left early after its turn has come.
            let Some(mut next) = early.parcels.remove(&ticket) else { return self.turnstile.pass_to(ticket) };
            early.weight -= weight(&next);
            drop(early);
            destination.take(&mut next);
            let mut early = lock(&self.early);
            if early.spare.len() < MOST_SPARE {
                early.spare.push(next);
            }
        }
    }

    pub fn into_destination(self) -> D {
        self.destination.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
