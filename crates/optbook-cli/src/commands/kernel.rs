//! `optbook kernel`.

use std::path::PathBuf;
use std::sync::OnceLock;

use super::{Outcome, WrongInput};
use crate::library::{self, Library};

#[derive(clap::Args)]
pub struct Args {
    /// The connection file that Jupyter wrote
    #[arg(required_unless_present = "host")]
    connection_file: Option<PathBuf>,
    /// The folder that holds the library [default: OPTBOOK_HOME]
    #[arg(long, value_name = "DIR")]
    home: Option<PathBuf>,
    /// Be the process in which a kernel runs its cells
    #[arg(long, hide = true)]
    host: bool,
    /// Some front ends add arguments that are meant for Python's kernel
    #[arg(hide = true, allow_hyphen_values = true)]
    ignored: Vec<String>,
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    let Some(connection_file) = args.connection_file.filter(|_| !args.host) else {
        return optbook_kernel::host().map(|()| Outcome::Done);
    };
    if !connection_file.is_file() {
        let file = connection_file.display();
        let message =
            format!("there is no connection file {file}; start Jupyter with `optbook lab`");
        return Err(WrongInput(message).into());
    }
    let home = args.home.map_or_else(crate::home::home, |home| Ok(std::path::absolute(home)?))?;

    // Holding a library keeps an update from removing it under the kernel.
    let opened = Library::open(&home);
    let rebuilt = OnceLock::new();
    optbook_kernel::serve(optbook_kernel::Options {
        connection_file,
        library: opened.as_ref().map(Library::for_kernel),
        rebuild: Box::new(move |progress| {
            let library = library::ensure(&home, progress)?;
            Ok(rebuilt.get_or_init(|| library).for_kernel())
        }),
        host_arguments: vec!["kernel".into(), "--host".into()],
    })?;
    Ok(Outcome::Done)
}
