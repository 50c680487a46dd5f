//! A running cell's side of the front end: its output, batched and capped, its input, its interrupts.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use jupyter_protocol::{
    ClearOutput, DisplayData, ExecuteResult, InputRequest, JupyterMessage, JupyterMessageContent,
    Media, MediaType, StreamContent, Transient, UpdateDisplayData,
};
use serde_json::Value;

use super::{Channel, Channels};

/// How long prints and updates are gathered before they are sent.
const BATCH: Duration = Duration::from_millis(50);
/// The most that a cell may show at once. A browser slows to a halt on much more.
const MOST_PRINTED: usize = 500_000;
const MOST_DISPLAYS: usize = 500;
/// Clearing lifts those caps, so a cell may clear only this often.
const BETWEEN_CLEARS: Duration = Duration::from_millis(10);

/// One display, by MIME type.
pub type Formats = serde_json::Map<String, Value>;

pub fn plain(text: impl Into<String>) -> Formats {
    Formats::from_iter([("text/plain".to_owned(), Value::String(text.into()))])
}

pub fn media(formats: Formats) -> Media {
    Media::new(formats.into_iter().map(MediaType::Other).collect())
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Stdout,
    Stderr,
}

pub struct Output<'a> {
    channels: &'a Channels,
    request: &'a JupyterMessage,
    /// The execution count, or `None` if nothing is to be published.
    count: Option<usize>,
    allow_input: bool,
    earlier_interrupts: usize,
    prints: Vec<(Stream, String)>,
    updates: Vec<(String, Formats)>,
    flushed: Instant,
    cleared: Option<Instant>,
    printed: usize,
    displays: usize,
    /// The value of the last expression: all of it if nothing is published, or else its text.
    pub result: Option<Formats>,
    /// Documentation for the pager.
    pub page: Option<String>,
}

impl<'a> Output<'a> {
    pub(super) fn new(
        channels: &'a Channels,
        request: &'a JupyterMessage,
        count: Option<usize>,
        allow_input: bool,
    ) -> Self {
        Self {
            channels,
            request,
            count,
            allow_input,
            earlier_interrupts: channels.interrupts.load(Relaxed),
            prints: Vec::new(),
            updates: Vec::new(),
            flushed: Instant::now(),
            cleared: None,
            printed: 0,
            displays: 0,
            result: None,
            page: None,
        }
    }

    /// How often this cell has been interrupted.
    pub fn interrupts(&self) -> usize {
        self.channels.interrupts.load(Relaxed) - self.earlier_interrupts
    }

    pub fn print(&mut self, stream: Stream, text: &str) {
        if self.printed > MOST_PRINTED || text.is_empty() {
            return;
        }
        let fits = &text[..text.floor_char_boundary(MOST_PRINTED - self.printed)];
        match self.prints.iter_mut().find(|(pending, _)| *pending == stream) {
            Some((_, pending)) => *pending += fits,
            None => self.prints.push((stream, fits.to_owned())),
        }
        self.printed += text.len();
        if self.printed > MOST_PRINTED {
            self.note(&format!("output is cut off after {MOST_PRINTED} bytes; the cell runs on"));
        }
    }

    /// Gives one line of the kernel's own.
    pub fn note(&mut self, text: &str) {
        self.flush();
        self.publish(StreamContent::stderr(&format!("note: {text}\n")));
    }

    pub fn display(&mut self, formats: Formats, display_id: Option<String>) {
        self.displays += 1;
        if self.displays <= MOST_DISPLAYS {
            self.flush();
            let transient = display_id.is_some().then_some(Transient { display_id });
            self.publish(DisplayData { transient, ..DisplayData::new(media(formats)) });
        } else if self.displays == MOST_DISPLAYS + 1 {
            self.note(&format!(
                "output is cut off after {MOST_DISPLAYS} displays; the cell runs on"
            ));
        }
    }

    /// Replaces a display. Of the updates in one batch, only the last is sent.
    pub fn update(&mut self, formats: Formats, display_id: String) {
        self.updates.retain(|(id, _)| *id != display_id);
        self.updates.push((display_id, formats));
    }

    /// Gives the value of the last expression.
    pub fn value(&mut self, formats: Formats) {
        let Some(count) = self.count else { return self.result = Some(formats) };
        self.result = formats.get("text/plain").and_then(Value::as_str).map(plain);
        self.flush();
        // The specification does not allow the `null` that `None` would become.
        let transient = Some(Transient::default());
        self.publish(ExecuteResult {
            transient,
            ..ExecuteResult::new(count.into(), media(formats))
        });
    }

    pub fn clear(&mut self, wait: bool) {
        if let Some(cleared) = self.cleared {
            std::thread::sleep(BETWEEN_CLEARS.saturating_sub(cleared.elapsed()));
        }
        self.flush();
        self.publish(ClearOutput { wait });
        (self.printed, self.displays, self.cleared) = (0, 0, Some(Instant::now()));
    }

    /// Asks the reader, and waits for the answer or an interrupt.
    pub fn input(&mut self, prompt: String) -> Option<String> {
        if !self.allow_input {
            return None;
        }
        self.flush();
        self.channels.answers.try_iter().for_each(drop);
        let question = InputRequest { prompt, password: false };
        self.channels.send(Channel::Stdin, question, self.request);
        while self.interrupts() == 0 {
            if let Ok(answer) = self.channels.answers.recv_timeout(BATCH) {
                return Some(answer);
            }
        }
        None
    }

    pub fn flush_if_due(&mut self) {
        if self.flushed.elapsed() >= BATCH {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        for (stream, text) in std::mem::take(&mut self.prints) {
            self.publish(match stream {
                Stream::Stdout => StreamContent::stdout(&text),
                Stream::Stderr => StreamContent::stderr(&text),
            });
        }
        for (id, formats) in std::mem::take(&mut self.updates) {
            self.publish(UpdateDisplayData::new(media(formats), &id));
        }
        self.flushed = Instant::now();
    }

    pub(super) fn publish(&self, content: impl Into<JupyterMessageContent>) {
        if self.count.is_some() {
            self.channels.send(Channel::IoPub, content, self.request);
        }
    }
}
