//! The socket to the kernel. A message is one line of JSON.
//!
//! Printed text travels on pipes of its own, so it can never pose as a frame. The kernel empties
//! those pipes before it acknowledges a frame, which keeps prints and displays in order.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::runtime::{Failure, interrupt};

/// What the kernel is told. `optbook-kernel` has the other end of this and of [`Order`].
#[derive(Serialize)]
pub(super) enum Event<'a> {
    Loaded { build: usize },
    Finished { failure: Option<Failure>, defined: Vec<&'a str>, held: Vec<&'a str> },
    SolverStopping,
    Output(&'a Frame<'a>),
}

/// Output, which the kernel acknowledges.
#[derive(Serialize)]
pub(super) enum Frame<'a> {
    Display { data: &'a Map<String, Value>, id: Option<&'a str> },
    Update { data: &'a Map<String, Value>, id: &'a str },
    Value { data: &'a Map<String, Value> },
    Clear { wait: bool },
    Input { prompt: &'a str },
}

/// What the kernel says.
#[derive(Deserialize)]
pub(super) enum Order {
    /// Drop every variable but these, and run a loaded cell.
    Run {
        build: usize,
        variables: Vec<String>,
    },
    /// Return to evcxr, which has another cell to load.
    Yield,
    Interrupt {
        spare_solver: bool,
    },
    /// The acknowledgement of a frame, with the reader's text if it asked for some.
    Answer(Option<String>),
}

pub(super) struct Link {
    socket: Mutex<File>,
    orders: Mutex<Receiver<Order>>,
    answers: Mutex<Receiver<Option<String>>>,
}

static LINK: OnceLock<Link> = OnceLock::new();

/// The link, if this is a notebook.
pub(super) fn get() -> Option<&'static Link> {
    LINK.get()
}

/// Starts to listen to the kernel.
pub(super) fn open(socket: File) -> io::Result<&'static Link> {
    let incoming = BufReader::new(socket.try_clone()?);
    let (send_order, orders) = mpsc::channel();
    let (send_answer, answers) = mpsc::channel();
    let link = LINK.get_or_init(|| Link {
        socket: Mutex::new(socket),
        orders: Mutex::new(orders),
        answers: Mutex::new(answers),
    });
    std::thread::Builder::new().name("kernel link".into()).spawn(move || {
        let lines = incoming.lines().map_while(Result::ok);
        for order in lines.filter_map(|line| serde_json::from_str(&line).ok()) {
            match order {
                Order::Interrupt { spare_solver } => interrupt::raise(link, spare_solver),
                Order::Answer(text) => drop(send_answer.send(text)),
                Order::Run { .. } | Order::Yield => {
                    interrupt::clear();
                    drop(send_order.send(order));
                }
            }
        }
    })?;
    Ok(link)
}

impl Link {
    /// Sends an event, and does not wait.
    pub(super) fn tell(&self, event: &Event) {
        let mut line = serde_json::to_vec(event).expect("an event is plain JSON");
        line.push(b'\n');
        // If the kernel has gone, this process is about to be ended.
        let _ = lock(&self.socket).write_all(&line);
    }

    /// Sends a frame after all that was printed before it, and waits for the answer.
    pub(super) fn ask(&self, frame: &Frame) -> Option<String> {
        let _ = io::stdout().flush();
        let answers = lock(&self.answers);
        self.tell(&Event::Output(frame));
        answers.recv().ok().flatten()
    }

    /// Sends output after all that was printed before it.
    pub(super) fn publish(&self, frame: &Frame) {
        self.ask(frame);
    }

    /// Waits to be told what to run.
    pub(super) fn next_order(&self) -> Option<Order> {
        lock(&self.orders).recv().ok()
    }
}

/// A panic in a cell must not lock later cells out.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
