//! Shows how far a slow compile has come, if a person is watching.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use lazyvm_haskell::{Notify, Progress};
use std::io::{IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError::Timeout, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// A compile that ends sooner shows nothing.
const PATIENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

/// Dropping it wipes its line, and later reports go nowhere.
pub struct Display {
    bar: ProgressBar,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Display {
    /// There is none unless stderr is a terminal.
    pub fn start() -> Option<Display> {
        if !std::io::stderr().is_terminal() {
            return None;
        }
        let (stop, stopped) = mpsc::channel();
        let bar = ProgressBar::hidden();
        let shown = bar.clone();
        let paint = move || {
            if stopped.recv_timeout(PATIENCE) != Err(Timeout) {
                return;
            }
            let style = ProgressStyle::with_template("lazyvm: {elapsed} [{bar:24}] {wide_msg}");
            shown.set_style(style.expect("it is valid").progress_chars("=> "));
            shown.set_draw_target(ProgressDrawTarget::stderr());
            shown.tick();
            while stopped.recv_timeout(REDRAW) == Err(Timeout) {
                shown.tick();
            }
            shown.finish_and_clear();
            shown.set_draw_target(ProgressDrawTarget::hidden());
        };
        let painter = Some((stop, thread::Builder::new().spawn(paint).ok()?));
        Some(Display { bar, painter })
    }

    pub fn listener(&self) -> Progress {
        let bar = self.bar.downgrade();
        Arc::new(move |subject, done, all| {
            if let Some(bar) = bar.upgrade() {
                bar.set_length(all as u64);
                bar.set_position(done as u64);
                bar.set_message(subject.to_owned());
            }
        })
    }
}

/// Prints each message on stderr, clear of the display. A command may read a program twice, but
/// says nothing twice.
pub fn notifier(display: Option<&Display>) -> Notify {
    static SAID: Mutex<Vec<String>> = Mutex::new(Vec::new());
    let bar = display.map(|it| it.bar.downgrade());
    Arc::new(move |message| {
        let mut said = SAID.lock().expect("nothing fails under the lock");
        if said.iter().all(|it| it != message) {
            said.push(message.to_owned());
            let say = || _ = writeln!(std::io::stderr(), "{message}");
            match bar.as_ref().and_then(|it| it.upgrade()) {
                Some(bar) => bar.suspend(say),
                None => say(),
            }
        }
    })
}

impl Drop for Display {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            _ = painter.join();
        }
    }
}
