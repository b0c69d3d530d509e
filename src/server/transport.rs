//! JSON-RPC messages in `Content-Length` frames, on standard input and output.
//!
//! Each direction has a thread and a queue without bound, so a client that writes much before it
//! reads cannot block the server. Nothing that is read ends the stream, except its end.

use std::io::{self, BufRead, Read, Write};
use std::thread;

use serde::Serialize;
use serde_json::{Value, json};
use tokio::sync::{mpsc, oneshot};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

use super::spellings::Spellings;

/// Far more than the largest file that whnf reads. A greater length is taken for a mistake.
const MAX_MESSAGE_SIZE: u64 = 256 << 20;

/// The length of JSON's `\uXXXX`.
const UNIT_ESCAPE_LENGTH: usize = 6;

pub enum Incoming {
    /// A request or a notification.
    Call(Request),
    Reply(Response),
    /// Holds the error to answer with.
    Malformed(Response),
}

/// The queue of messages for the client.
#[derive(Clone)]
pub struct Outbox {
    frames: mpsc::UnboundedSender<Vec<u8>>,
    spellings: Spellings,
}

impl Outbox {
    pub fn send(&self, message: &impl Serialize) {
        let mut message = json!(message);
        self.spellings.restore(&mut message);
        let body = message.to_string();
        self.frames.send(format!("Content-Length: {}\r\n\r\n{body}", body.len()).into_bytes()).ok();
    }

    /// Ends when the client no longer reads.
    pub async fn closed(&self) {
        self.frames.closed().await;
    }
}

pub fn read_stdin() -> io::Result<mpsc::UnboundedReceiver<Incoming>> {
    let (sender, messages) = mpsc::unbounded_channel();
    thread::Builder::new().name("stdin".into()).spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = read_message(&mut input) {
            sender.send(message).ok();
        }
    })?;
    Ok(messages)
}

/// The receiver wakes once every outbox is dropped and all is written.
pub fn write_stdout(spellings: Spellings) -> io::Result<(Outbox, oneshot::Receiver<()>)> {
    let (sender, mut frames) = mpsc::unbounded_channel::<Vec<u8>>();
    let (finish, finished) = oneshot::channel();
    thread::Builder::new().name("stdout".into()).spawn(move || {
        let mut output = io::stdout();
        while let Some(frame) = frames.blocking_recv() {
            if output.write_all(&frame).and_then(|()| output.flush()).is_err() {
                break;
            }
        }
        finish.send(()).ok();
    })?;
    Ok((Outbox { frames: sender, spellings }, finished))
}

/// What the lines before a message's body say.
struct Headers {
    content_length: Option<u64>,
}

/// `None` at the end of the input.
fn read_message(input: &mut impl BufRead) -> Option<Incoming> {
    let Some(length @ ..=MAX_MESSAGE_SIZE) = read_headers(input)?.content_length else {
        return Some(malformed(Id::Null, Error::parse_error(), "no valid Content-Length"));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    if (body.len() as u64) < length {
        return None;
    }
    Some(decode(&String::from_utf8_lossy(&body)))
}

/// Reads up to the empty line that ends the next headers. `None` at the end of the input.
fn read_headers(input: &mut impl BufRead) -> Option<Headers> {
    let mut content_length = None;
    let mut has_header = false;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_MESSAGE_SIZE).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_header {
            return Some(Headers { content_length });
        }
        has_header |= !line.is_empty();
        // After a wrong length, the rest of that body comes before the header on its line.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            content_length = value.trim().parse().ok();
        }
    }
}

fn decode(body: &str) -> Incoming {
    let parsed = serde_json::from_str::<Value>(body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(body)));
    let message = match parsed {
        Ok(message) => message,
        Err(error) => return malformed(Id::Null, Error::parse_error(), error),
    };
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok());
    let decoded = match message.get("method") {
        Some(_) => serde_json::from_value(message).map(Incoming::Call),
        None => serde_json::from_value(message).map(Incoming::Reply),
    };
    decoded.unwrap_or_else(|_| {
        let cause = "not a JSON-RPC 2.0 request, notification or response";
        malformed(id.unwrap_or_default(), Error::invalid_request(), cause)
    })
}

fn malformed(id: Id, error: Error, cause: impl std::fmt::Display) -> Incoming {
    let message = format!("{}: {cause}", error.message).into();
    Incoming::Malformed(Response::from_error(id, Error { message, ..error }))
}

/// An editor's buffer can hold half of a surrogate pair, which Rust's strings cannot. U+FFFD has
/// the same width in UTF-16, so the edit is kept and later positions still fit.
fn without_lone_surrogates(json: &str) -> String {
    let mut mended = String::new();
    let mut rest = json;
    while let Some(at) = rest.find('\\') {
        let (plain, escape) = rest.split_at(at);
        mended += plain;
        let next_unit = escape.get(UNIT_ESCAPE_LENGTH..).and_then(escaped_unit);
        let kept = match (escaped_unit(escape), next_unit) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => 2 * UNIT_ESCAPE_LENGTH,
            (Some(0xD800..=0xDFFF), _) => {
                mended += "\\ufffd";
                rest = &escape[UNIT_ESCAPE_LENGTH..];
                continue;
            }
            // The second backslash of a pair starts no escape.
            _ if escape.starts_with("\\\\") => 2,
            _ => 1,
        };
        mended += &escape[..kept];
        rest = &escape[kept..];
    }
    mended + rest
}

/// The UTF-16 unit of the `\uXXXX` that `text` starts with.
fn escaped_unit(text: &str) -> Option<u16> {
    let digits = text.get(..UNIT_ESCAPE_LENGTH)?.strip_prefix("\\u")?;
    u16::from_str_radix(digits, 16).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        assert_eq!(
            without_lone_surrogates(r#""\ud83d\ude00 \ud83d \\ud83d \ude00\ud83d\u00e9\"#),
            r#""\ud83d\ude00 \ufffd \\ud83d \ufffd\ufffd\u00e9\"#
        );
    }
}
