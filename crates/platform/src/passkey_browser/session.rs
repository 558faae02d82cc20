//! The conversation with the page.
//!
//! The page posts to `/step` with a token and its answer to the previous step, and gets the next
//! step and a new token. The first token is in the link's fragment. Each works once.

use std::time::{Duration, Instant};

use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sparekey_crypto::Key;
use webauthn_rs::prelude::{CreationChallengeResponse, RequestChallengeResponse, Uuid};
use zeroize::Zeroizing;

use super::http::{Reply, Request, Server};
use super::{Cancel, PasskeyError};

const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// What the page is to do next.
#[derive(Serialize)]
#[serde(tag = "action", rename_all = "camelCase")]
pub enum Step<'a> {
    Create { options: &'a CreationChallengeResponse, salt: String },
    Get { options: &'a RequestChallengeResponse, salt: Option<String> },
    Done,
    Failed { message: String },
}

impl<'a> Step<'a> {
    pub fn create(options: &'a CreationChallengeResponse, salt: &[u8]) -> Self {
        Self::Create { options, salt: URL_SAFE_NO_PAD.encode(salt) }
    }

    pub fn get(options: &'a RequestChallengeResponse, salt: Option<&[u8]>) -> Self {
        Self::Get { options, salt: salt.map(|salt| URL_SAFE_NO_PAD.encode(salt)) }
    }
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Answer {
    token: String,
    cancelled: bool,
    credential: Value,
    pub prf_enabled: bool,
    prf_output: Option<Zeroizing<String>>,
}

impl Answer {
    pub fn credential<T: DeserializeOwned>(&self) -> Result<T, PasskeyError> {
        T::deserialize(&self.credential).map_err(|_| PasskeyError::PasskeyRejected)
    }

    pub fn prf_output(&self) -> Result<Option<Key>, PasskeyError> {
        let Some(text) = &self.prf_output else { return Ok(None) };
        let bytes = URL_SAFE_NO_PAD.decode(text.as_bytes()).ok().map(Zeroizing::new);
        let output = bytes.and_then(|bytes| Key::from_slice(&bytes));
        output.map(Some).ok_or(PasskeyError::PasskeyRejected)
    }
}

pub struct Session {
    server: Server,
    host: String,
    token: String,
    /// The page's latest request, which the next step answers.
    waiting: Option<Reply>,
    cancel: Cancel,
    deadline: Instant,
}

impl Session {
    pub fn listen(cancel: Cancel, time_limit: Duration) -> Result<Self, PasskeyError> {
        let server = Server::bind()?;
        let host = format!("localhost:{}", server.port);
        let deadline = Instant::now() + time_limit;
        Ok(Self { server, host, token: new_token(), waiting: None, cancel, deadline })
    }

    pub fn link(&self) -> String {
        format!("http://{}/#{}", self.host, self.token)
    }

    pub fn ask(&mut self, step: Step) -> Result<Answer, PasskeyError> {
        if self.waiting.is_none() {
            self.receive()?;
        }
        self.send(&step);
        self.receive()
    }

    /// Tells the page how the ceremony ended, and closes the port.
    pub fn finish(mut self, error: Option<&PasskeyError>) {
        self.send(&error.map_or(Step::Done, |error| Step::Failed { message: error.to_string() }));
    }

    fn send(&mut self, step: &Step) {
        if let Some(reply) = self.waiting.take() {
            let body = json!({ "token": self.token, "step": step });
            reply.send("application/json", &body.to_string());
        }
    }

    fn receive(&mut self) -> Result<Answer, PasskeyError> {
        loop {
            if self.cancel.is_cancelled() {
                return Err(PasskeyError::PasskeyCancelled);
            }
            if Instant::now() >= self.deadline {
                return Err(PasskeyError::PasskeyTimedOut);
            }
            match self.server.poll().and_then(|(request, reply)| self.serve(&request, reply)) {
                Some(answer) if answer.cancelled => return Err(PasskeyError::PasskeyCancelled),
                Some(answer) => return Ok(answer),
                None => std::thread::sleep(POLL_INTERVAL),
            }
        }
    }

    /// Answers a request, unless it is the page's genuine next message, which is returned.
    fn serve(&mut self, request: &Request, reply: Reply) -> Option<Answer> {
        // Another Host means a site that has pointed its own name at this computer.
        if request.host.as_ref() != Some(&self.host) {
            reply.refuse("403 Forbidden");
            return None;
        }
        match (request.method.as_str(), request.path.as_str()) {
            ("GET", "/") => reply.send("text/html", include_str!("page/index.html")),
            ("GET", "/page.css") => reply.send("text/css", include_str!("page/page.css")),
            ("GET", "/page.js") => reply.send("text/javascript", include_str!("page/page.js")),
            ("POST", "/step") => match self.authorised_answer(request) {
                Some(answer) => {
                    self.token = new_token();
                    self.waiting = Some(reply);
                    return Some(answer);
                }
                None => reply.refuse("403 Forbidden"),
            },
            _ => reply.refuse("404 Not Found"),
        }
        None
    }

    fn authorised_answer(&self, request: &Request) -> Option<Answer> {
        if request.origin.as_ref()?.strip_prefix("http://")? != self.host {
            return None;
        }
        let answer: Answer = serde_json::from_slice(&request.body).ok()?;
        (answer.token == self.token).then_some(answer)
    }
}

fn new_token() -> String {
    Uuid::new_v4().simple().to_string()
}
