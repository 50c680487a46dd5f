//! The process in which cells run.

use std::env;
use std::ffi::{CString, OsString};
use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsRawFd, FromRawFd, RawFd};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;
use std::time::Duration;

use anyhow::Context;
use serde::{Deserialize, Serialize};

use super::{link, scratch};

const SETTINGS: &str = "OPTBOOK_KERNEL_HOST";

static LIFELINE: OnceLock<File> = OnceLock::new();

/// What the kernel hands to the process.
#[derive(Serialize, Deserialize)]
pub(super) struct Settings {
    /// A pipe on which nothing is written: it closes when the kernel ends, however that happens.
    pub lifeline: RawFd,
    pub link: [RawFd; 3],
    pub scratch: PathBuf,
    pub dylib: PathBuf,
}

impl Settings {
    fn descriptors(&self) -> [RawFd; 4] {
        [self.lifeline, self.link[0], self.link[1], self.link[2]]
    }
}

/// The command that starts the process, in this process's present folder and environment.
pub(super) fn command(arguments: &[OsString], settings: &Settings) -> anyhow::Result<Command> {
    // If an update replaces the executable, a running kernel must still start its own version.
    let executable = match cfg!(target_os = "linux") {
        true => PathBuf::from("/proc/self/exe"),
        false => env::current_exe()?,
    };
    let mut command = Command::new(executable);
    command.arg0(env::current_exe()?).args(arguments).current_dir(env::current_dir()?);
    command.env_clear().envs(env::vars_os()).env(SETTINGS, serde_json::to_string(settings)?);
    // Its own group keeps signals for the compiler away, and holds whatever cells start.
    command.process_group(0);
    let descriptors = settings.descriptors();
    // SAFETY: `fcntl` may be called between fork and exec.
    unsafe { command.pre_exec(move || set_flags(descriptors, 0)) };
    Ok(command)
}

fn set_flags(descriptors: [RawFd; 4], flags: libc::c_int) -> io::Result<()> {
    // SAFETY: a wrong descriptor is an error, no more.
    match descriptors.iter().all(|&fd| unsafe { libc::fcntl(fd, libc::F_SETFD, flags) } == 0) {
        true => Ok(()),
        false => Err(io::Error::last_os_error()),
    }
}

/// Becomes the process in which cells run. Call it before any thread is started.
pub fn host() -> anyhow::Result<()> {
    let settings = env::var(SETTINGS).context("only the kernel starts this process")?;
    let settings: Settings = serde_json::from_str(&settings)?;
    // SAFETY: there is one thread.
    unsafe { env::remove_var(SETTINGS) };
    set_flags(settings.descriptors(), libc::FD_CLOEXEC)?;

    // SAFETY: the kernel passed this descriptor for no other use.
    let lifeline = unsafe { File::from_raw_fd(settings.lifeline) };
    let mut lifeline = LIFELINE.get_or_init(|| lifeline);
    // SAFETY: the function takes nothing and does not unwind.
    unsafe { libc::atexit(stay_for_cleanup) };
    let kernel = std::os::unix::process::parent_id() as libc::pid_t;
    std::thread::spawn(move || {
        let _ = lifeline.read_to_end(&mut Vec::new());
        // SAFETY: both groups are the kernel's: the first has its compilers, the second its cells.
        unsafe { libc::killpg(kernel, libc::SIGKILL) };
        scratch::remove(&settings.scratch);
        unsafe { libc::killpg(libc::getpid(), libc::SIGKILL) };
    });

    // Loading it while evcxr starts saves the first cell the wait. That cell reports a failure.
    let dylib = CString::new(settings.dylib.into_os_string().into_vec())?;
    // SAFETY: every cell loads this library anyway.
    unsafe { libc::dlopen(dylib.as_ptr(), libc::RTLD_LAZY) };

    evcxr::runtime_hook();
    anyhow::bail!("only evcxr starts this process")
}

/// evcxr's loop exits when the kernel dies, which must not cut the cleanup short.
extern "C" fn stay_for_cleanup() {
    let moment = Duration::from_millis(20);
    while LIFELINE.get().is_some_and(|lifeline| link::poll(&[lifeline.as_raw_fd()], moment)) {
        std::thread::sleep(moment);
    }
}
