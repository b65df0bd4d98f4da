//! Interrupts the machines of one image at the times that they ask for.

use super::{Agenda, Background, Interrupt, Next, Reason};
use std::collections::BTreeMap;
use std::sync::{Arc, Weak};
use std::time::Instant;

#[derive(Default)]
pub struct Clock(Background<Alarms>);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Alarm(Instant, u64);

#[derive(Default)]
struct Alarms {
    all: BTreeMap<Alarm, (Weak<Interrupt>, Reason)>,
    count: u64,
    /// The thread will look again by then, so a later alarm need not wake it.
    next_look: Option<Instant>,
}

impl Clock {
    /// None if the system refuses a thread.
    pub fn set(&self, time: Instant, interrupt: &Arc<Interrupt>, reason: Reason) -> Option<Alarm> {
        let mut alarm = Alarm(time, 0);
        let is_running = self.0.update(|alarms| {
            alarms.count += 1;
            alarm.1 = alarms.count;
            (alarms.all).insert(alarm, (Arc::downgrade(interrupt), reason));
            alarms.next_look.is_none_or(|look| time < look)
        });
        if !is_running {
            self.cancel(alarm);
        }
        is_running.then_some(alarm)
    }

    /// After this, the alarm has either rung or never will.
    pub fn cancel(&self, alarm: Alarm) {
        self.0.update(|alarms| {
            alarms.all.remove(&alarm);
            false
        });
    }
}

impl Agenda for Alarms {
    fn next(&mut self) -> Next {
        let now = Instant::now();
        while let Some(first) = self.all.first_entry().filter(|first| first.key().0 <= now) {
            let (interrupt, reason) = first.remove();
            interrupt.upgrade().inspect(|it| it.raise(reason));
        }
        self.next_look = self.all.keys().next().map(|alarm| alarm.0);
        self.next_look.map_or(Next::Idle, Next::AskAgainAt)
    }
}
