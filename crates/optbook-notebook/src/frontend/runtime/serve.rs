//! The loop in which cells run.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, StdoutLock, Write};
use std::os::fd::{AsFd, AsRawFd, FromRawFd, OwnedFd, RawFd};

use super::super::link::{self, Event, Link, Order};
use super::{Cell, failure, interrupt};

unsafe extern "C" {
    fn dup2(from: RawFd, to: RawFd) -> RawFd;
}

/// What lasts from one cell to the next.
struct Server {
    link: &'static Link,
    builds: Vec<fn(&mut Cell)>,
    cell: Cell,
    /// Standard input and output as cells have them, and as evcxr needs them for its commands.
    ours: [OwnedFd; 2],
    evcxrs: [OwnedFd; 2],
    /// Held while evcxr has standard output, so that a cell's threads wait with their prints.
    stdout: Option<StdoutLock<'static>>,
}

thread_local! {
    static SERVER: RefCell<Option<Server>> = const { RefCell::new(None) };
}

/// Adds a cell that evcxr has just loaded, then runs this and earlier cells as the kernel orders,
/// until it has a new one for evcxr. Staying here is what lets a cell run again with no build.
///
/// # Safety
///
/// `descriptors` must be the kernel's socket, output pipe and error pipe, owned by nothing else.
pub unsafe fn serve(descriptors: [RawFd; 3], build: fn(&mut Cell)) {
    let mut server = SERVER.take().unwrap_or_else(|| {
        // SAFETY: the caller hands these over, and this runs once.
        let descriptors = descriptors.map(|fd| unsafe { OwnedFd::from_raw_fd(fd) });
        Server::start(descriptors).expect("the link to the kernel opens")
    });
    redirect(&server.ours);
    server.stdout = None;
    server.link.tell(&Event::Loaded { build: server.builds.len() });
    server.builds.push(build);

    while let Some(Order::Run { build, variables }) = server.link.next_order() {
        let failure = server.cell.run(server.builds[build], &variables);
        interrupt::forget_progress();
        let _ = io::stdout().flush();
        let (defined, held) = (server.cell.defined(), server.cell.held());
        server.link.tell(&Event::Finished { failure, defined, held });
    }

    server.stdout = Some(io::stdout().lock());
    redirect(&server.evcxrs);
    SERVER.set(Some(server));
}

impl Server {
    fn start([socket, stdout, stderr]: [OwnedFd; 3]) -> io::Result<Self> {
        // SAFETY: no other thread reads the environment yet.
        unsafe { std::env::remove_var("EVCXR_IS_RUNTIME") };
        replace(2, &stderr);
        failure::install_panic_hook();
        interrupt::show_progress();
        Ok(Self {
            link: link::open(socket.into())?,
            builds: Vec::new(),
            cell: Cell::default(),
            ours: [File::open("/dev/null")?.into(), stdout],
            evcxrs: [
                io::stdin().as_fd().try_clone_to_owned()?,
                io::stdout().as_fd().try_clone_to_owned()?,
            ],
            stdout: None,
        })
    }
}

fn redirect([stdin, stdout]: &[OwnedFd; 2]) {
    replace(0, stdin);
    replace(1, stdout);
}

fn replace(standard: RawFd, with: &OwnedFd) {
    // SAFETY: both descriptors are open, and a standard stream has no owner to surprise.
    unsafe { dup2(with.as_raw_fd(), standard) };
}
