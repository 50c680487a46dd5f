//! Building and running cells with evcxr.
//!
//! evcxr builds a cell, loads it into the process that holds the variables, and calls it. The call
//! enters the library's runtime, which stays in charge until there is another cell to build. So a
//! cell that has been built before runs again with no compiler at all.

mod compiler;
pub mod host;
mod link;
pub mod scratch;
mod worker;

use std::collections::HashMap;
use std::ffi::OsString;
use std::io::{self, PipeReader, PipeWriter};
use std::os::fd::AsRawFd;
use std::path::Path;
use std::rc::Rc;
use std::time::{Duration, Instant};

pub use compiler::{LIBRARY_CRATE, Profile};
pub use link::{Failure, FailureKind, Finished};

use crate::Library;
use crate::cell::source::{Place, Source};
use crate::diagnostics::Diagnostic;
use crate::server::Output;
use compiler::Compiler;
use link::{Event, Frame, Link, Order};
use worker::{Job, Worker};

/// The signal that stops the compilers. The kernel, which is in their group, ignores it.
/// `SIGUSR1` would not do: Cargo and rustc handle that one themselves.
pub const STOP_COMPILERS: libc::c_int = libc::SIGUSR2;

const TICK: Duration = Duration::from_millis(20);
/// How long an interrupted cell has to stop by itself before the next measure is taken.
const GRACE: Duration = Duration::from_millis(1500);

/// What the compiler made of a cell.
#[derive(Clone)]
pub enum Build {
    Loaded { number: usize, types: Rc<HashMap<usize, String>> },
    Rejected(Rc<Vec<Diagnostic>>),
}

/// Why there is no result.
pub enum Stop {
    /// The build was interrupted.
    Interrupted,
    /// The cell was interrupted and would not stop. Every variable is lost.
    Killed,
    /// The process ended with this status. Every variable is lost.
    Died(String),
    Failed(String),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Failed(format!("the kernel cannot write in its temporary folder: {error}"))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Starting,
    /// evcxr waits for a job.
    Idle,
    /// The runtime waits for an order, in the process with this id.
    Serving(Option<u32>),
}

/// What ends a wait.
enum Signal {
    Loaded(usize),
    Finished(Finished),
    SolverStopping,
    Returned(Result<(), Stop>),
    Tick,
}

pub struct Evaluator {
    compiler: Compiler,
    worker: Worker,
    link: Link,
    _lifeline: (PipeReader, PipeWriter),
    state: State,
    builds: HashMap<(String, Profile), Build>,
    /// The source of each loaded file: a panic can come from the code of any earlier cell.
    sources: HashMap<String, Source>,
    files: usize,
}

impl Evaluator {
    /// Starts evcxr in the background.
    pub fn start(scratch: &Path, library: &Library, host: &[OsString]) -> anyhow::Result<Self> {
        let link = Link::new()?;
        let lifeline = io::pipe()?;
        let settings = host::Settings {
            lifeline: lifeline.0.as_raw_fd(),
            link: link.far_ends(),
            scratch: scratch.to_owned(),
            dylib: library.dylib.clone(),
        };
        // Cells get the folder and the environment as they are before they are changed for evcxr.
        let host = host::command(host, &settings)?;
        Ok(Self {
            compiler: Compiler::configure(scratch, library)?,
            worker: Worker::start(host)?,
            link,
            _lifeline: lifeline,
            state: State::Starting,
            builds: HashMap::new(),
            sources: HashMap::new(),
            files: 0,
        })
    }

    /// Builds and loads the module of a cell, unless that has been done before.
    pub fn build(
        &mut self,
        source: &Source,
        profile: Profile,
        output: &mut Output,
    ) -> Result<Build, Stop> {
        let key = (source.text.clone(), profile);
        match self.builds.get(&key) {
            Some(Build::Loaded { .. }) if self.state == State::Idle => {}
            Some(build) => return Ok(build.clone()),
            None => {}
        }
        self.make_idle(output)?;
        let _ = std::fs::remove_file(self.compiler.source_path(&file_name(self.files)));
        self.files += 1;
        let file = file_name(self.files);
        std::fs::write(self.compiler.source_path(&file), &source.text)?;
        self.compiler.select(profile)?;
        let link = self.link.far_ends();
        let code = format!("#[path = {file:?}] mod __cell;\n__cell::__start({link:?});");
        let build = match self.perform(Job::Evaluate(code), output) {
            Ok(Some(number)) => {
                self.sources.insert(format!("src/{file}"), source.clone());
                let types = if profile.name_types { self.compiler.types() } else { HashMap::new() };
                Build::Loaded { number, types: Rc::new(types) }
            }
            Ok(None) => return Err(Stop::Failed("the cell was built but did not start".into())),
            Err(Stop::Failed(message)) => match self.compiler.errors() {
                errors if errors.is_empty() => return Err(Stop::Failed(message)),
                errors => Build::Rejected(Rc::new(errors)),
            },
            Err(stop) => return Err(stop),
        };
        let repeatable = match &build {
            Build::Loaded { .. } => true,
            // The linker's errors, which have no place, may be those of a full disk.
            Build::Rejected(errors) => errors.iter().all(Diagnostic::has_place),
        };
        if repeatable && !reads_files(&source.text) {
            self.builds.insert(key, build.clone());
        }
        if output.interrupts() > 0 { Err(Stop::Interrupted) } else { Ok(build) }
    }

    /// Fetches and builds a crate.
    pub fn depend(
        &mut self,
        name: &str,
        specification: &str,
        output: &mut Output,
    ) -> Result<(), Stop> {
        self.make_idle(output)?;
        self.builds.clear();
        let job = Job::Depend { name: name.into(), specification: specification.into() };
        self.perform(job, output).map(drop)
    }

    /// Runs a loaded cell, after dropping all but `variables`.
    ///
    /// An interrupt first asks a running solver to return, or else the cell to unwind from its next
    /// loop. Ending the process loses every variable, so that comes last.
    pub fn run(
        &mut self,
        build: usize,
        variables: &[&str],
        output: &mut Output,
    ) -> Result<Finished, Stop> {
        self.link.send(&Order::Run { build, variables });
        let mut interrupts = 0;
        let mut deadline = None;
        let (mut solver_stopping, mut killed) = (false, false);
        loop {
            match self.wait(output) {
                Signal::Finished(finished) if !killed => return Ok(finished),
                Signal::Returned(_) if killed => return Err(Stop::Killed),
                Signal::Returned(result) => return Err(result.err().unwrap_or(Stop::Killed)),
                Signal::SolverStopping => solver_stopping = interrupts == 1,
                Signal::Finished(_) | Signal::Loaded(_) | Signal::Tick => {}
            }
            if output.interrupts() > interrupts {
                self.link.send(&Order::Interrupt { spare_solver: interrupts == 0 });
                if std::mem::take(&mut solver_stopping) || deadline.is_none() {
                    deadline = Some(Instant::now() + GRACE);
                }
                interrupts = output.interrupts();
            }
            if deadline.take_if(|deadline| Instant::now() > *deadline).is_some() {
                if solver_stopping {
                    self.link.send(&Order::Interrupt { spare_solver: false });
                    output.note("the cell is slow to stop; interrupt again to force it");
                } else {
                    killed = true;
                    self.kill_cells();
                }
            }
        }
    }

    /// The student's code at a place in a loaded file.
    pub fn locate(&self, (file, line, column): &(String, usize, usize)) -> Option<Place> {
        self.sources.get(file)?.place_at(*line, *column)
    }

    /// Waits until evcxr has started, or takes the process back from the runtime.
    fn make_idle(&mut self, output: &mut Output) -> Result<(), Stop> {
        if matches!(self.state, State::Serving(_)) {
            self.link.send(&Order::Yield);
        }
        while self.state != State::Idle {
            match self.wait(output) {
                Signal::Returned(result) => result?,
                // Only a thread that never lets go of standard output can keep the runtime here.
                _ if output.interrupts() > 1 => self.kill_cells(),
                _ => {}
            }
        }
        Ok(())
    }

    /// Has evcxr do a job, until that ends or has loaded the cell with the returned number.
    fn perform(&mut self, job: Job, output: &mut Output) -> Result<Option<usize>, Stop> {
        self.worker.submit(job);
        loop {
            match self.wait(output) {
                Signal::Loaded(number) => {
                    self.state = State::Serving(self.worker.process_id());
                    return Ok(Some(number));
                }
                Signal::Returned(Err(Stop::Failed(_))) if output.interrupts() > 0 => {
                    return Err(Stop::Interrupted);
                }
                Signal::Returned(result) => return result.map(|()| None),
                _ if output.interrupts() > 0 => signal_group(std::process::id(), STOP_COMPILERS),
                _ => {}
            }
        }
    }

    /// Passes output on to the front end, for one tick at most.
    fn wait(&mut self, output: &mut Output) -> Signal {
        self.link.wait(self.worker.bell(), TICK);
        let returned = self.worker.result();
        let mut signal = Signal::Tick;
        for event in self.link.receive(output) {
            match event {
                Event::Loaded { build } => signal = Signal::Loaded(build),
                Event::Finished(finished) => signal = Signal::Finished(finished),
                Event::SolverStopping if matches!(signal, Signal::Tick) => {
                    signal = Signal::SolverStopping;
                }
                Event::SolverStopping => {}
                Event::Output(frame) => self.deliver(frame, output),
            }
        }
        output.flush_if_due();
        returned.map_or(signal, |result| Signal::Returned(self.returned(result)))
    }

    fn deliver(&mut self, frame: Frame, output: &mut Output) {
        let mut answer = None;
        match frame {
            Frame::Display { data, id } => output.display(data, id),
            Frame::Update { data, id } => output.update(data, id),
            Frame::Value { data } => output.value(data),
            Frame::Clear { wait } => output.clear(wait),
            Frame::Input { prompt } => {
                answer = output.input(prompt);
                // The cell must learn of the interrupt before it learns that there is no answer.
                if output.interrupts() > 0 {
                    self.link.send(&Order::Interrupt { spare_solver: false });
                }
            }
        }
        self.link.send(&Order::Answer(answer));
    }

    fn returned(&mut self, result: Result<(), evcxr::Error>) -> Result<(), Stop> {
        let result = result.map_err(|error| match error {
            evcxr::Error::SubprocessTerminated(text) => {
                self.link.reset();
                self.builds.clear();
                self.sources.clear();
                Stop::Died(text.rsplit("terminated with status: ").next().unwrap_or("").to_owned())
            }
            error => Stop::Failed(error.to_string()),
        });
        self.state = State::Idle;
        result
    }

    fn kill_cells(&self) {
        if let State::Serving(Some(process)) = self.state {
            signal_group(process, libc::SIGKILL);
        }
    }
}

pub fn signal_group(leader: u32, signal: libc::c_int) {
    // SAFETY: it is given only the kernel's own groups.
    unsafe { libc::killpg(leader as libc::pid_t, signal) };
}

/// Each cell has a file of its own, so that a panic tells which cell's code it comes from.
fn file_name(number: usize) -> String {
    format!("cell_{number}.rs")
}

/// Whether the same text may build differently next time.
fn reads_files(code: &str) -> bool {
    ["include!", "include_str!", "include_bytes!", "#[path"].iter().any(|word| code.contains(word))
}
