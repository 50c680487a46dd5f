//! What the user sees during set-up: spinners in a terminal, plain lines in a log.

use std::cell::{OnceCell, RefCell};
use std::time::{Duration, Instant};

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

/// The least time between two lines of a log that begin with the same word.
const LOG_INTERVAL: Duration = Duration::from_secs(3);

/// Steps that may run side by side. They report on stderr.
#[derive(Default)]
pub struct Steps(MultiProgress);

impl Steps {
    /// Does `work`, showing what it reports. A step that reports nothing shows nothing.
    pub fn run<T>(
        &self,
        name: &'static str,
        work: impl FnOnce(&dyn Fn(&str)) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        let started = Instant::now();
        let spinner = OnceCell::new();
        let logged = RefCell::new((String::new(), started));
        let result = work(&|message| {
            spinner.get_or_init(|| self.spinner(name)).set_message(message.to_owned());
            let word = message.split(' ').next().unwrap_or_default();
            let (last_word, at) = &mut *logged.borrow_mut();
            if self.0.is_hidden() && (word != last_word || at.elapsed() >= LOG_INTERVAL) {
                eprintln!("{name}: {message}");
                (*last_word, *at) = (word.to_owned(), Instant::now());
            }
        });
        if let Some(spinner) = spinner.get() {
            spinner.finish_and_clear();
            let end = if result.is_ok() { "ready" } else { "failed" };
            self.0.suspend(|| eprintln!("{name}: {end} after {} s", started.elapsed().as_secs()));
        }
        result
    }

    fn spinner(&self, name: &'static str) -> ProgressBar {
        let style = ProgressStyle::with_template("{spinner} {prefix} ({elapsed}): {wide_msg}")
            .expect("the template is valid");
        let spinner = self.0.add(ProgressBar::new_spinner().with_style(style).with_prefix(name));
        spinner.enable_steady_tick(Duration::from_millis(120));
        spinner
    }
}
