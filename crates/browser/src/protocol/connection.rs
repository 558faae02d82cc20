//! One client's conversation with the app.

use std::{
    io::{self, BufReader, Read, Write},
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicUsize, Ordering::SeqCst},
    },
    thread,
};

use serde::Deserialize;
use serde_json::{Value, json};
use sparekey_crypto::{Bytes, scrub_stack};

use super::{Call, Refusal, Reply, Request, channel::Channel, stream};

const MOST_AT_ONCE: usize = 32;
/// Every nonce is remembered, so a connection cannot last for ever. The extension makes a new one.
const MOST_MESSAGES: usize = 500_000;

pub trait App: Sync {
    /// May wait for the user.
    fn answer(&self, call: &Call) -> Result<Reply, Refusal>;
    fn offer_unlock(&self);
}

pub struct Connection<W> {
    writer: Mutex<W>,
    in_progress: AtomicUsize,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Envelope {
    action: String,
    nonce: Bytes,
    message: Bytes,
    public_key: Bytes,
    trigger_unlock: Value,
    #[serde(rename = "requestID")]
    request_id: Option<Value>,
}

impl<W: Write + Send> Connection<W> {
    pub fn new(writer: W) -> Self {
        Self { writer: Mutex::new(writer), in_progress: AtomicUsize::new(0) }
    }

    /// Returns when the client leaves, or with an error if it sends what is not a message.
    pub fn serve(&self, reader: impl Read, app: &impl App) -> io::Result<()> {
        let mut reader = BufReader::new(reader);
        let mut channel = None;
        thread::scope(|scope| {
            for _ in 0..MOST_MESSAGES {
                let Some(envelope) = stream::read::<Envelope>(&mut reader)? else { break };
                let Envelope { action, nonce, message, public_key, .. } = &envelope;
                if action == "change-public-keys" {
                    let exchanged = Channel::exchange_keys(public_key, nonce);
                    let reply = exchanged.map(|(new, reply)| {
                        channel = Some(new);
                        reply
                    });
                    self.respond(&envelope, reply)?;
                    continue;
                }
                let opened = match &mut channel {
                    None => Err(Refusal::NoKeys),
                    Some(_) if self.in_progress.load(SeqCst) >= MOST_AT_ONCE => Err(Refusal::Busy),
                    Some(channel) => channel.open(action, message, nonce),
                };
                scrub_stack();
                match opened {
                    Err(refusal) => self.respond(&envelope, Err(refusal))?,
                    // Some requests time out in 500 ms, so none waits behind a question to the user.
                    Ok((call, seal)) => {
                        self.in_progress.fetch_add(1, SeqCst);
                        scope.spawn(move || {
                            let reply = self.answer(&envelope, call, app);
                            let sealed = reply.and_then(|reply| seal.apply(reply));
                            scrub_stack();
                            // The next read notices a client that has left.
                            let _ = self.respond(&envelope, sealed);
                        });
                    }
                }
            }
            Ok(())
        })
    }

    /// Makes the extension forget the logins that it holds, and ask again.
    pub fn announce(&self, unlocked: bool) -> io::Result<()> {
        let action = if unlocked { "database-unlocked" } else { "database-locked" };
        self.send(&json!({ "action": action }).to_string())
    }

    fn answer(&self, envelope: &Envelope, call: Call, app: &impl App) -> Result<Reply, Refusal> {
        let reply = app.answer(&call);
        let others_wait = self.in_progress.fetch_sub(1, SeqCst) > 1;
        match (reply, call.request) {
            (Err(Refusal::Locked), _) if envelope.trigger_unlock == "true" => {
                app.offer_unlock();
                Err(Refusal::Locked)
            }
            // An error has no nonce, so the extension would take it as another page's answer too.
            (Err(_), Request::GetLogins { .. }) if others_wait => Ok(Reply::Logins(Vec::new())),
            (reply, _) => reply,
        }
    }

    fn respond(&self, to: &Envelope, outcome: Result<Value, Refusal>) -> io::Result<()> {
        let addressed = |outcome: Result<Value, Refusal>| {
            let mut reply = outcome.unwrap_or_else(|refusal| {
                json!({ "error": refusal.to_string(), "errorCode": refusal.code().to_string() })
            });
            reply["action"] = json!(to.action);
            if let Some(id) = &to.request_id {
                reply["requestID"] = id.clone();
            }
            reply.to_string()
        };
        let reply = Some(addressed(outcome)).filter(|reply| reply.len() <= stream::LARGEST_MESSAGE);
        self.send(&reply.unwrap_or_else(|| addressed(Err(Refusal::TooLarge))))
    }

    fn send(&self, message: &str) -> io::Result<()> {
        let mut writer = self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        stream::write(&mut *writer, message.as_bytes())
    }
}
