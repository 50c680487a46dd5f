//! Reading messages more leniently than `jupyter-protocol`, whose types insist on optional fields.

use jupyter_protocol::{Header, JupyterMessage, JupyterMessageContent, UnknownMessage};
use jupyter_zmq_client::{Connection, RawMessage};
use serde_json::{Value, json};
use zeromq::SocketRecv;

/// A correctly signed message with a header. If its content is wrong, `error` says how.
pub struct Request {
    pub message: JupyterMessage,
    pub error: Option<String>,
}

/// The next message that can be answered. Others are dropped.
pub async fn read(connection: &mut Connection<impl SocketRecv>) -> Request {
    loop {
        let Ok(parts) = connection.socket.recv().await else {
            tokio::time::sleep(std::time::Duration::from_millis(10)).await;
            continue;
        };
        match RawMessage::from_multipart(parts, &connection.mac).ok().and_then(parse) {
            Some(request) => return request,
            None => eprintln!("optbook kernel: ignored a malformed or wrongly signed message"),
        }
    }
}

fn parse(raw: RawMessage) -> Option<Request> {
    let header = serde_json::from_slice(&raw.jparts[0]).ok()?;
    let header = filled(header, json!({"username": "", "session": "", "version": "5.3"}));
    let header: Header = serde_json::from_value(header).ok()?;
    let kind = &header.msg_type;
    let content = serde_json::from_slice(&raw.jparts[3]).and_then(|content| {
        JupyterMessageContent::from_type_and_content(kind, filled(content, defaults(kind)))
    });
    let error = content.as_ref().err().map(|error| format!("malformed {kind}: {error}"));
    let unknown = || UnknownMessage { msg_type: kind.clone(), content: json!({}) }.into();
    let mut message = JupyterMessage::new(content.unwrap_or_else(|_| unknown()), None);
    (message.header, message.zmq_identities) = (header, raw.zmq_identities);
    Some(Request { message, error })
}

/// What the messaging specification lets a front end leave out.
fn defaults(kind: &str) -> Value {
    match kind {
        "execute_request" => json!({"silent": false, "store_history": true}),
        "shutdown_request" => json!({"restart": false}),
        "history_request" => json!({
            "output": false, "raw": true, "start": 0, "stop": 0,
            "n": i32::MAX, "pattern": "*", "unique": false,
        }),
        _ => json!({}),
    }
}

fn filled(mut given: Value, defaults: Value) -> Value {
    if let (Some(given), Value::Object(defaults)) = (given.as_object_mut(), defaults) {
        for (key, default) in defaults {
            if given.get(&key).is_none_or(Value::is_null) {
                given.insert(key, default);
            }
        }
    }
    given
}
