//! A small value that each numbered piece of work gets from the one before it, and passes to the next.

use super::{Destination, Parcel, Relay};

pub struct Baton<T: Copy + Default>(Relay<Held<T>>);

#[derive(Clone, Copy, Default)]
struct Held<T>(T);

impl<T: Copy + Default> Baton<T> {
    /// Number 0 gets this value.
    pub fn new(first: T) -> Self {
        Baton(Relay::new(0, Held(first)))
    }

    /// Waits until the one before has passed its value on.
    pub fn wait(&self, number: u64) -> T {
        self.0.destination(number).0
    }

    pub fn pass(&self, number: u64, value: T) {
        self.0.finish(number, &mut Held(value));
    }
}

impl<T: Default> Parcel for Held<T> {
    fn weight(&self) -> usize {
        0
    }
}

impl<T: Copy + Default> Destination for Held<T> {
    type Parcel = Held<T>;

    fn take(&mut self, passed: &mut Held<T>) {
        *self = *passed;
    }
}
