//! How much more of a trace may be written. Once one limit is exceeded, nothing is.

#[derive(Debug)]
pub struct Allowance {
    pub steps: u64,
    pub bytes: usize,
    pub exceeded: Option<Exceeded>,
}

#[derive(Clone, Copy, Debug)]
pub enum Exceeded {
    Steps,
    Bytes,
}

impl Allowance {
    pub fn take_bytes(&mut self, count: usize) -> bool {
        self.exceeded = self.exceeded.or((count > self.bytes).then_some(Exceeded::Bytes));
        self.bytes = self.bytes.saturating_sub(count);
        self.exceeded.is_none()
    }

    pub fn take_step(&mut self) -> bool {
        self.exceeded = self.exceeded.or((self.steps == 0).then_some(Exceeded::Steps));
        self.steps = self.steps.saturating_sub(1);
        self.exceeded.is_none()
    }
}
