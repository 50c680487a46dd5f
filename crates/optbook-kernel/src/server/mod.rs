//! The Jupyter sockets. They stay responsive because cells are handled on another thread.

mod history;
mod output;
mod shell;
mod wire;

use std::os::unix::process::parent_id;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use anyhow::Context;
use jupyter_protocol::{
    ConnectionInfo, InterruptReply, JupyterMessage, JupyterMessageContent as Content,
    ShutdownReply, Status,
};
use jupyter_zmq_client as zmq;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::mpsc::Sender;
use zeromq::{SocketRecv, SocketSend};

pub use output::{Formats, Output, Stream, plain};

use crate::Options;
use crate::evaluator::{self, STOP_COMPILERS, scratch::Scratch};
use crate::session::Session;
use shell::Shell;

/// Parsing recurses as deeply as a cell's expressions nest.
const SHELL_STACK: usize = 256 << 20;

#[derive(Clone, Copy)]
enum Channel {
    Shell,
    IoPub,
    Stdin,
}

type Outgoing = Sender<(Channel, JupyterMessage)>;

/// The sockets as the shell's thread sees them.
struct Channels {
    /// One queue for all channels, so that a cell's output leaves before its reply and its idle.
    outgoing: Outgoing,
    answers: mpsc::Receiver<String>,
    interrupts: Arc<AtomicUsize>,
}

impl Channels {
    fn send(&self, channel: Channel, content: impl Into<Content>, parent: &JupyterMessage) {
        // It fails only while the kernel shuts down.
        let _ = self.outgoing.blocking_send((channel, JupyterMessage::new(content, Some(parent))));
    }
}

/// Runs the kernel until it is shut down or Jupyter has gone.
pub fn serve(options: Options) -> anyhow::Result<()> {
    let file = options.connection_file.display().to_string();
    let text = std::fs::read(&options.connection_file)
        .with_context(|| format!("cannot read the connection file {file}"))?;
    let connection: ConnectionInfo = serde_json::from_slice(&text)
        .with_context(|| format!("{file} is not a Jupyter connection file"))?;

    // The compilers will be in this group, and nothing else. Under Jupyter it exists already.
    // SAFETY: it takes no pointers.
    unsafe { libc::setpgid(0, 0) };
    let scratch = Scratch::create()?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let result = runtime.block_on(listen(&connection, options, scratch.path()));
    if result.is_ok() {
        evaluator::signal_group(std::process::id(), STOP_COMPILERS);
    }
    runtime.shutdown_background();
    result
}

async fn listen(info: &ConnectionInfo, options: Options, scratch: &Path) -> anyhow::Result<()> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    let _ignored = signal(SignalKind::from_raw(STOP_COMPILERS))?;

    let session = format!("{:032x}", fastrand::u128(..));
    let mut iopub = zmq::create_kernel_iopub_connection(info, &session).await?;
    let (mut replies, mut shell) =
        zmq::create_kernel_shell_connection(info, &session).await?.split();
    let (mut prompts, mut stdin) =
        zmq::create_kernel_stdin_connection(info, &session).await?.split();
    let control = zmq::create_kernel_control_connection(info, &session).await?;
    let mut heartbeat = zmq::create_kernel_heartbeat_connection(info).await?.socket;

    let (outgoing, mut queue) = tokio::sync::mpsc::channel(64);
    let (send_request, requests) = mpsc::channel();
    let (send_answer, answers) = mpsc::channel();
    let interrupts = Arc::new(AtomicUsize::new(0));
    let channels = Channels { outgoing: outgoing.clone(), answers, interrupts: interrupts.clone() };
    let scratch = scratch.to_owned();
    std::thread::Builder::new().name("shell".into()).stack_size(SHELL_STACK).spawn(move || {
        Shell::new(channels, requests, Session::new(options, scratch)).run();
    })?;

    let send = async {
        while let Some((channel, mut message)) = queue.recv().await {
            // A front end that has left is no error.
            let _ = match channel {
                Channel::Shell => replies.send(message).await,
                Channel::Stdin => prompts.send(message).await,
                Channel::IoPub => {
                    message.zmq_identities = vec![message.header.msg_type.clone().into()];
                    iopub.send(message).await
                }
            };
        }
    };
    let read_shell = async {
        loop {
            let request = wire::read(&mut shell).await;
            // Older front ends ask on this channel.
            if let Content::ShutdownRequest(_) = request.message.content {
                break answer_control(&request, &outgoing, &interrupts, None).await;
            }
            let _ = send_request.send(request);
        }
    };
    let read_stdin = async {
        loop {
            if let Content::InputReply(reply) = wire::read(&mut stdin).await.message.content {
                let _ = send_answer.send(reply.value);
            }
        }
    };
    let echo = async {
        loop {
            if let Ok(ping) = heartbeat.recv().await {
                let _ = heartbeat.send(ping).await;
            }
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
    };
    let count_signals = async {
        while interrupt.recv().await.is_some() {
            interrupts.fetch_add(1, Relaxed);
        }
    };
    tokio::select! {
        () = send => {}
        () = read_shell => {}
        () = read_stdin => {}
        () = echo => {}
        () = count_signals => {}
        () = serve_control(control, &outgoing, &interrupts) => {}
        () = orphaned() => {}
        _ = terminate.recv() => {}
    }
    Ok(())
}

/// Returns when the kernel is to shut down.
async fn serve_control(
    mut control: zmq::KernelControlConnection,
    outgoing: &Outgoing,
    interrupts: &AtomicUsize,
) {
    loop {
        let request = wire::read(&mut control).await;
        answer_control(&request, outgoing, interrupts, Some(&mut control)).await;
        if let Content::ShutdownRequest(_) = request.message.content {
            return;
        }
    }
}

/// Answers on the control socket, or without one on the shell's.
async fn answer_control(
    wire::Request { message, error }: &wire::Request,
    outgoing: &Outgoing,
    interrupts: &AtomicUsize,
    control: Option<&mut zmq::KernelControlConnection>,
) {
    let reply = match &message.content {
        Content::KernelInfoRequest(_) => Some(shell::kernel_info().into()),
        Content::InterruptRequest(_) => {
            interrupts.fetch_add(1, Relaxed);
            Some(InterruptReply::new().into())
        }
        Content::ShutdownRequest(request) => {
            Some(ShutdownReply { restart: request.restart, ..Default::default() }.into())
        }
        _ => {
            error.as_ref().and_then(|text| shell::error_reply(message, "MalformedRequest", text, 0))
        }
    };
    let _ = outgoing.send((Channel::IoPub, Status::busy().as_child_of(message))).await;
    match (reply.map(|reply: Content| JupyterMessage::new(reply, Some(message))), control) {
        (Some(reply), Some(control)) => drop(control.send(reply).await),
        (Some(reply), None) => drop(outgoing.send((Channel::Shell, reply)).await),
        (None, _) => {}
    }
    let _ = outgoing.send((Channel::IoPub, Status::idle().as_child_of(message))).await;
    if let Content::ShutdownRequest(_) = message.content {
        // The sockets have no way to wait until all is sent.
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
}

/// Returns when the Jupyter process that started the kernel has ended.
async fn orphaned() {
    let parent = parent_id();
    let launched_by_jupyter = std::env::var_os("JPY_PARENT_PID").is_some();
    while !launched_by_jupyter || parent_id() == parent {
        tokio::time::sleep(Duration::from_millis(500)).await;
    }
}
