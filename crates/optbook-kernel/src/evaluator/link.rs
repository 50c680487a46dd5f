//! The kernel's end of the socket and the pipes to running cells.

use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::server::{Formats, Output, Stream, plain};

/// What the library's runtime says: one line of JSON each.
#[derive(Deserialize)]
pub enum Event {
    Loaded { build: usize },
    Finished(Finished),
    SolverStopping,
    Output(Frame),
}

/// Output, which the runtime waits to have acknowledged.
#[derive(Deserialize)]
pub enum Frame {
    Display { data: Formats, id: Option<String> },
    Update { data: Formats, id: String },
    Value { data: Formats },
    Clear { wait: bool },
    Input { prompt: String },
}

/// How a cell ended.
#[derive(Deserialize)]
pub struct Finished {
    pub failure: Option<Failure>,
    /// The variables that it defined.
    pub defined: Vec<String>,
    /// Every variable that there is now.
    pub held: Vec<String>,
}

#[derive(Deserialize)]
pub struct Failure {
    pub kind: FailureKind,
    pub message: String,
    /// File, line and column.
    pub place: Option<(String, usize, usize)>,
    pub statement: Option<usize>,
}

#[derive(Deserialize, PartialEq)]
pub enum FailureKind {
    Error,
    Panic,
    Interrupt,
}

/// What the runtime is told.
#[derive(Serialize)]
pub enum Order<'a> {
    Run { build: usize, variables: &'a [&'a str] },
    Yield,
    Interrupt { spare_solver: bool },
    Answer(Option<String>),
}

/// It outlasts the process in which cells run: each new one inherits the same far ends.
pub struct Link {
    socket: UnixStream,
    unread: Vec<u8>,
    pipes: [Pipe; 2],
    far_socket: UnixStream,
}

struct Pipe {
    stream: Stream,
    reader: PipeReader,
    far_end: PipeWriter,
    /// The first bytes of a character whose rest has not arrived.
    partial: Vec<u8>,
}

impl Link {
    pub fn new() -> io::Result<Self> {
        let (socket, far_socket) = UnixStream::pair()?;
        let pipe = |stream| {
            io::pipe().map(|(reader, far_end)| Pipe {
                stream,
                reader,
                far_end,
                partial: Vec::new(),
            })
        };
        let pipes = [pipe(Stream::Stdout)?, pipe(Stream::Stderr)?];
        Ok(Self { socket, unread: Vec::new(), pipes, far_socket })
    }

    /// The socket, standard output and standard error of the process in which cells run.
    pub fn far_ends(&self) -> [RawFd; 3] {
        let [stdout, stderr] = self.pipes.each_ref().map(|pipe| pipe.far_end.as_raw_fd());
        [self.far_socket.as_raw_fd(), stdout, stderr]
    }

    pub fn send(&mut self, order: &Order) {
        let line = serde_json::to_string(order).expect("an order is plain JSON") + "\n";
        // It cannot fail, since the far end is held open here too.
        let _ = self.socket.write_all(line.as_bytes());
    }

    /// Waits until there is something to read, here or on `other`.
    pub fn wait(&self, other: RawFd, timeout: Duration) {
        let [stdout, stderr] = self.pipes.each_ref().map(|pipe| pipe.reader.as_raw_fd());
        poll(&[self.socket.as_raw_fd(), stdout, stderr, other], timeout);
    }

    /// Passes on what was printed, and returns the frames that came after it.
    pub fn receive(&mut self, output: &mut Output) -> Vec<Event> {
        let fresh = read_ready(&mut self.socket, &mut self.unread);
        self.pipes.iter_mut().for_each(|pipe| pipe.forward(output));
        // Searching only the fresh bytes keeps a large frame from taking quadratic time.
        let start = self.unread.len() - fresh;
        let Some(last) = self.unread[start..].iter().rposition(|&byte| byte == b'\n') else {
            return Vec::new();
        };
        let rest = self.unread.split_off(start + last + 1);
        let lines = std::mem::replace(&mut self.unread, rest);
        let events = serde_json::Deserializer::from_slice(&lines).into_iter();
        // An unreadable frame is shown as such, so that it is still answered.
        let unreadable = |error| {
            let text = format!("this display cannot be shown: {error}");
            Event::Output(Frame::Display { data: plain(text), id: None })
        };
        events.map(|event| event.unwrap_or_else(unreadable)).collect()
    }

    /// Discards what a dead process left half said or never read.
    pub fn reset(&mut self) {
        while read_ready(&mut self.socket, &mut self.unread) > 0 {}
        while read_ready(&mut self.far_socket, &mut self.unread) > 0 {}
        self.unread.clear();
    }
}

impl Pipe {
    fn forward(&mut self, output: &mut Output) {
        if read_ready(&mut self.reader, &mut self.partial) == 0 {
            return;
        }
        let bytes = std::mem::take(&mut self.partial);
        let mut chunks = bytes.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            output.print(self.stream, chunk.valid());
            if chunks.peek().is_none() {
                self.partial = chunk.invalid().to_vec();
            } else {
                output.print(self.stream, "\u{fffd}");
            }
        }
    }
}

/// Appends what can be read at once, and returns how much that was. A pipe holds no more.
pub fn read_ready(source: &mut (impl Read + AsRawFd), into: &mut Vec<u8>) -> usize {
    if !poll(&[source.as_raw_fd()], Duration::ZERO) {
        return 0;
    }
    let mut buffer = vec![0; 1 << 20];
    let read = source.read(&mut buffer).unwrap_or(0);
    into.extend_from_slice(&buffer[..read]);
    read
}

/// Whether one of these can be read, or has closed, within the time.
pub fn poll(descriptors: &[RawFd], timeout: Duration) -> bool {
    let watch = |&fd| libc::pollfd { fd, events: libc::POLLIN, revents: 0 };
    let mut watched: Vec<_> = descriptors.iter().map(watch).collect();
    loop {
        // SAFETY: the pointer and the length are those of `watched`.
        let ready = unsafe {
            libc::poll(watched.as_mut_ptr(), watched.len() as _, timeout.as_millis() as _)
        };
        if ready >= 0 || io::Error::last_os_error().kind() != io::ErrorKind::Interrupted {
            return ready > 0;
        }
    }
}
