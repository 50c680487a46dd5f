//! The library and the evaluator, which start as soon as they can.

use std::cell::RefCell;
use std::path::PathBuf;

use jupyter_protocol::ReplyError;

use crate::diagnostics::simple_error;
use crate::evaluator::Evaluator;
use crate::server::Output;
use crate::{Library, Options};

pub struct Engine {
    pub library: Library,
    pub evaluator: Evaluator,
}

/// An engine that waits for the first cell if the library must be rebuilt: Jupyter would give up
/// on a kernel that took so long to start, and only a cell can show a message.
pub struct LazyEngine {
    options: Options,
    scratch: PathBuf,
    engine: Option<Engine>,
}

impl LazyEngine {
    pub fn new(options: Options, scratch: PathBuf) -> Self {
        let mut lazy = Self { options, scratch, engine: None };
        // The first cell tries again, and reports the error.
        lazy.engine = lazy.options.library.clone().and_then(|library| lazy.start(library).ok());
        lazy
    }

    pub fn library(&self) -> Option<&Library> {
        self.engine.as_ref().map(|engine| &engine.library)
    }

    pub fn get(&mut self, output: &mut Output) -> Result<&mut Engine, ReplyError> {
        let engine = match self.engine.take() {
            Some(engine) => engine,
            None => {
                let output = RefCell::new(output);
                (self.options.rebuild)(&|message| output.borrow_mut().note(message))
                    .and_then(|library| self.start(library))
                    .map_err(|error| simple_error("KernelError", &format!("{error:#}")))?
            }
        };
        Ok(self.engine.insert(engine))
    }

    fn start(&self, library: Library) -> anyhow::Result<Engine> {
        let evaluator = Evaluator::start(&self.scratch, &library, &self.options.host_arguments)?;
        Ok(Engine { library, evaluator })
    }
}
