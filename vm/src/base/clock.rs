//! Interrupts the machines of one image at the times that they ask for.

use super::{Background, Interrupt, Reason, Worker, lock};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, Weak};
use std::time::Instant;

/// The alarms are a table and not messages, since most are cancelled at once and should not wake
/// the thread. A message only has it look at the table again.
pub struct Clock(Background<Mutex<Alarms>>);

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
    pub fn new() -> Clock {
        Clock(Background::new(Mutex::default()))
    }

    /// None if the system refuses a thread.
    pub fn set(&self, time: Instant, interrupt: &Arc<Interrupt>, reason: Reason) -> Option<Alarm> {
        let mut alarms = lock(self.0.worker());
        alarms.count += 1;
        let alarm = Alarm(time, alarms.count);
        (alarms.all).insert(alarm, (Arc::downgrade(interrupt), reason));
        let will_look = alarms.next_look.is_some_and(|look| look <= time);
        drop(alarms);
        let is_running = will_look || self.0.send(());
        if !is_running {
            self.cancel(alarm);
        }
        is_running.then_some(alarm)
    }

    /// After this, the alarm has either rung or never will.
    pub fn cancel(&self, alarm: Alarm) {
        lock(self.0.worker()).all.remove(&alarm);
    }
}

impl Worker for Mutex<Alarms> {
    type Message = ();

    fn serve(&self, _: Option<()>) -> Option<Instant> {
        let (mut alarms, now) = (lock(self), Instant::now());
        while let Some(first) = alarms
            .all
            .first_entry()
            .filter(|first| first.key().0 <= now)
        {
            let (interrupt, reason) = first.remove();
            interrupt.upgrade().inspect(|it| it.raise(reason));
        }
        alarms.next_look = alarms.all.keys().next().map(|alarm| alarm.0);
        alarms.next_look
    }
}
