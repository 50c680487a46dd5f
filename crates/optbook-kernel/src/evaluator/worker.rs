//! The thread that owns evcxr, whose calls block for as long as a cell is built and served.

use std::io::{self, PipeReader, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::sync::{Arc, Mutex, OnceLock};

use evcxr::{Error, EvalContext};

use super::link::read_ready;

pub enum Job {
    Evaluate(String),
    Depend { name: String, specification: String },
}

/// Each job has one result, and so has starting up.
pub struct Worker {
    jobs: Sender<Job>,
    results: Receiver<Result<(), Error>>,
    /// Becomes readable with each result, so that one `poll` can wait for it and for output.
    bell: PipeReader,
    process: Arc<OnceLock<Arc<Mutex<Child>>>>,
}

impl Worker {
    pub fn start(host: Command) -> io::Result<Self> {
        let (jobs, queue) = mpsc::channel();
        let (send, results) = mpsc::channel();
        let (bell, mut ring) = io::pipe()?;
        let process = Arc::new(OnceLock::new());
        let handle = Arc::clone(&process);
        let mut report = move |result| {
            let _ = send.send(result);
            let _ = ring.write_all(&[0]);
        };
        std::thread::Builder::new().name("evcxr".into()).stack_size(16 << 20).spawn(move || {
            let mut context = match EvalContext::with_subprocess_command(host) {
                Ok((context, _)) => context,
                Err(error) => return report(Err(error)),
            };
            handle.get_or_init(|| context.process_handle());
            report(Ok(()));
            queue.into_iter().for_each(|job| report(perform(&mut context, job)));
        })?;
        Ok(Self { jobs, results, bell, process })
    }

    pub fn submit(&self, job: Job) {
        // If the thread has gone, `result` says so.
        let _ = self.jobs.send(job);
    }

    pub fn bell(&self) -> RawFd {
        self.bell.as_raw_fd()
    }

    /// The result of the present job, if it is done.
    pub fn result(&mut self) -> Option<Result<(), Error>> {
        read_ready(&mut self.bell, &mut Vec::new());
        match self.results.try_recv() {
            Ok(result) => Some(result),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => {
                Some(Err(Error::Message("evcxr has stopped; restart the kernel".to_owned())))
            }
        }
    }

    /// The process in which cells run.
    pub fn process_id(&self) -> Option<u32> {
        Some(self.process.get()?.try_lock().ok()?.id())
    }
}

fn perform(context: &mut EvalContext, job: Job) -> Result<(), Error> {
    let process = context.process_handle().lock().map(|process| process.id()).ok();
    let result = match job {
        Job::Evaluate(code) => context.eval(&code).map(drop),
        Job::Depend { name, specification } => {
            let mut state = context.state();
            state.add_dep(&name, &specification)?;
            // The last cell need not compile with this crate.
            context.eval_with_state("mod __cell {}", state).map(drop)
        }
    };
    // evcxr has started a new process; end what the old one's cells started.
    if let (Err(Error::SubprocessTerminated(_)), Some(process)) = (&result, process) {
        super::signal_group(process, libc::SIGKILL);
    }
    result
}
