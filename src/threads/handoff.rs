//! A small value that each numbered piece of work gets from the one before it, and passes to the next.

use super::{Destination, Parcel, Relay};

pub struct Handoff<T: Copy + Default>(Relay<Held<T>>);

#[derive(Clone, Copy, Default)]
struct Held<T>(T);

impl<T: Copy + Default> Handoff<T> {
    /// `first` is the value that the piece of work numbered 0 gets.
    pub fn new(first: T) -> Self {
        Handoff(Relay::new(0, Held(first)))
    }

    /// Waits until the previous piece of work has passed its value on, and returns that.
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
