//! The requests of the shell channel, answered one at a time.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::Receiver;
use std::time::Duration;

use jupyter_protocol::{
    CodeMirrorMode, CommClose, CommInfoReply, CompleteReply, ErrorOutput, ExecuteInput,
    ExecuteReply, ExecuteRequest, ExpressionResult, HistoryReply, InspectReply, IsCompleteReply,
    JupyterMessage, JupyterMessageContent as Content, KernelInfoReply, LanguageInfo, Payload,
    ReplyError, ReplyStatus, Status, UnknownMessage,
};
use serde_json::json;

use super::history::History;
use super::output::{Output, media, plain};
use super::wire::Request;
use super::{Channel, Channels};
use crate::cell::Completeness;
use crate::diagnostics::simple_error;
use crate::session::{self, Session};

/// How long a failed cell waits for the cells that were queued with it.
const QUEUE_SETTLES: Duration = Duration::from_millis(30);

pub struct Shell {
    channels: Channels,
    requests: Receiver<Request>,
    session: Session,
    history: History,
    count: usize,
    /// The requests that were waiting when a cell failed. Those that would run code are aborted.
    doomed: Vec<Request>,
}

impl Shell {
    pub fn new(channels: Channels, requests: Receiver<Request>, session: Session) -> Self {
        let history = History::default();
        Self { channels, requests, session, history, count: 0, doomed: Vec::new() }
    }

    pub fn run(mut self) {
        while let Ok(request) = self.requests.recv() {
            self.handle(&request, false);
            for request in std::mem::take(&mut self.doomed) {
                self.handle(&request, true);
            }
        }
        // Dropping the session would tell its cells' process that the kernel has died already.
        std::mem::forget(self);
    }

    fn handle(&mut self, Request { message, error }: &Request, abort: bool) {
        self.channels.send(Channel::IoPub, Status::busy(), message);
        let reply = match error {
            Some(error) => error_reply(message, "MalformedRequest", error, self.count),
            None => {
                catch_unwind(AssertUnwindSafe(|| self.reply(message, abort))).unwrap_or_else(|_| {
                    error_reply(message, "KernelError", "the kernel failed; restart it", self.count)
                })
            }
        };
        if let Some(reply) = reply {
            self.channels.send(Channel::Shell, reply, message);
        }
        self.channels.send(Channel::IoPub, Status::idle(), message);
    }

    fn reply(&mut self, message: &JupyterMessage, abort: bool) -> Option<Content> {
        Some(match &message.content {
            Content::ExecuteRequest(_) if abort => {
                let (status, execution_count) = (ReplyStatus::Aborted, self.count.into());
                ExecuteReply { status, execution_count, ..Default::default() }.into()
            }
            Content::ExecuteRequest(request) => self.execute(request, message).into(),
            Content::KernelInfoRequest(_) => kernel_info().into(),
            Content::CompleteRequest(request) => {
                let before = &request.code[..byte_offset(&request.code, request.cursor_pos)];
                let (typed, matches) = self.session.help().complete(before);
                let cursor_end = before.chars().count();
                let cursor_start = cursor_end - typed.chars().count();
                CompleteReply { matches, cursor_start, cursor_end, ..Default::default() }.into()
            }
            Content::InspectRequest(request) => {
                let cursor = byte_offset(&request.code, request.cursor_pos);
                let text = self.session.help().inspect(&request.code, cursor);
                let found = text.is_some();
                let data = text.map(|text| media(plain(text))).unwrap_or_default();
                InspectReply { found, data, ..Default::default() }.into()
            }
            Content::IsCompleteRequest(request) => match session::completeness(&request.code) {
                Completeness::Complete => IsCompleteReply::complete().into(),
                Completeness::Incomplete(n) => IsCompleteReply::incomplete("    ".repeat(n)).into(),
                Completeness::Invalid => IsCompleteReply::invalid().into(),
            },
            Content::HistoryRequest(request) => {
                HistoryReply::new(self.history.answer(request)).into()
            }
            Content::CommInfoRequest(_) => CommInfoReply::default().into(),
            Content::CommOpen(open) => {
                let close = CommClose { comm_id: open.comm_id.clone(), ..Default::default() };
                self.channels.send(Channel::IoPub, close, message);
                return None;
            }
            _ => return None,
        })
    }

    fn execute(&mut self, request: &ExecuteRequest, message: &JupyterMessage) -> ExecuteReply {
        let stored = request.store_history && !request.silent;
        self.count += usize::from(stored);
        let mut reply = ExecuteReply { execution_count: self.count.into(), ..Default::default() };

        let published = (!request.silent).then_some(self.count);
        let mut output = Output::new(&self.channels, message, published, request.allow_stdin);
        output.publish(ExecuteInput {
            code: request.code.clone(),
            execution_count: self.count.into(),
        });
        let outcome = self.session.execute(&request.code, self.count, &mut output);
        output.flush();

        if stored {
            let text =
                output.result.as_ref().and_then(|formats| formats.get("text/plain")?.as_str());
            self.history.record(self.count, &request.code, text.unwrap_or_default());
        }
        let page =
            output.page.take().map(|text| Payload::Page { data: media(plain(text)), start: 0 });
        reply.payload.extend(page);
        // A solver that was interrupted returns its run without an error, but the queue must stop.
        let stop_queue = outcome.is_err() || output.interrupts() > 0;
        if stop_queue && request.stop_on_error && !request.silent {
            std::thread::sleep(QUEUE_SETTLES);
            self.doomed.extend(self.requests.try_iter());
        }
        match outcome {
            Ok(()) => reply.user_expressions = Some(self.user_expressions(request, message)),
            Err(error) => {
                let ReplyError { ename, evalue, traceback } = error.clone();
                output.publish(ErrorOutput { ename, evalue, traceback });
                (reply.status, reply.error) = (ReplyStatus::Error, Some(Box::new(error)));
            }
        }
        reply
    }

    fn user_expressions(
        &mut self,
        request: &ExecuteRequest,
        message: &JupyterMessage,
    ) -> HashMap<String, ExpressionResult> {
        let evaluate = |(name, code): (&String, &String)| {
            let mut output = Output::new(&self.channels, message, None, false);
            let result = match self.session.execute(code, self.count, &mut output) {
                Ok(()) => ExpressionResult::Ok {
                    data: media(output.result.unwrap_or_else(|| plain("()"))),
                    metadata: Default::default(),
                },
                Err(ReplyError { ename, evalue, traceback }) => {
                    ExpressionResult::Error { ename, evalue, traceback }
                }
            };
            (name.clone(), result)
        };
        request.user_expressions.iter().flatten().map(evaluate).collect()
    }
}

/// The reply to a request that could not be carried out. Other messages have none.
pub fn error_reply(
    request: &JupyterMessage,
    name: &str,
    text: &str,
    count: usize,
) -> Option<Content> {
    let kind = request.header.msg_type.strip_suffix("_request")?;
    let mut content = json!(simple_error(name, text));
    content["status"] = json!("error");
    if kind == "execute" {
        content["execution_count"] = json!(count);
    }
    Some(UnknownMessage { msg_type: format!("{kind}_reply"), content }.into())
}

/// Jupyter counts code points.
fn byte_offset(code: &str, cursor: usize) -> usize {
    code.char_indices().nth(cursor).map_or(code.len(), |(offset, _)| offset)
}

pub fn kernel_info() -> KernelInfoReply {
    KernelInfoReply {
        status: ReplyStatus::Ok,
        protocol_version: "5.3".to_owned(),
        implementation: "optbook".to_owned(),
        implementation_version: env!("CARGO_PKG_VERSION").to_owned(),
        language_info: LanguageInfo {
            name: "rust".to_owned(),
            // The edition: it is the same for everyone, so notebooks do not change with the compiler.
            version: "2024".to_owned(),
            mimetype: Some("text/rust".to_owned()),
            file_extension: Some(".rs".to_owned()),
            pygments_lexer: Some("rust".to_owned()),
            codemirror_mode: Some(CodeMirrorMode::Simple("rust".to_owned())),
            nbconvert_exporter: None,
        },
        banner: "optbook: Rust on evcxr. Type :help for help.".to_owned(),
        help_links: Vec::new(),
        debugger: false,
        error: None,
    }
}
