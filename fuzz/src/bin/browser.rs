//! What a browser or a local program can send: frames, the socket's stream, the requests behind
//! the channel's seal, and the addresses of pages.
#![no_main]

use std::hint::black_box;

use serde_json::{Deserializer, Value};
use sparekey_browser::{
    host::{carry_to_app, carry_to_browser},
    matching::Address,
    protocol::{self, App, Connection, Refusal, Reply},
};

use self::request::Request;

#[path = "../../../crates/browser/src/protocol/groups.rs"]
mod groups;
#[allow(dead_code, reason = "only the parser is used")]
#[path = "../../../crates/browser/src/protocol/request.rs"]
mod request;

struct Unreachable;

impl App for Unreachable {
    fn answer(&self, _: &protocol::Call) -> Result<Reply, Refusal> {
        panic!("a message got in without the channel's key")
    }

    fn offer_unlock(&self) {
        panic!("a message got in without the channel's key")
    }
}

sparekey_fuzz::target!(accepts);

fn accepts(input: &[u8]) -> bool {
    let mut carried = Vec::new();
    let is_framed = carry_to_app(input, &mut carried).is_ok() && !carried.is_empty();
    let is_served = serves(if is_framed { &carried } else { input });
    is_served | is_request(input) | str::from_utf8(input).is_ok_and(is_page)
}

/// Every message that is read gets one answer, which the host can carry back.
fn serves(stream: &[u8]) -> bool {
    let count =
        |json| Deserializer::from_slice(json).into_iter::<Value>().map_while(Result::ok).count();
    let mut answers = Vec::new();
    let is_read = Connection::new(&mut answers).serve(stream, &Unreachable).is_ok();
    assert!(!is_read || count(&answers) >= count(stream));
    carry_to_browser(&answers[..], Vec::new()).expect("answers are messages");
    is_read
}

fn is_request(body: &[u8]) -> bool {
    let tree: Value = serde_json::from_slice(body).unwrap_or_default();
    let Ok(request) = Request::parse(tree["action"].as_str().unwrap_or_default(), body) else {
        return false;
    };
    black_box(request.shown_keys());
    let folder = match request {
        Request::GetLogins { url, .. } => return is_page(&url),
        Request::SetLogin(login) => login.folder(),
        Request::CreateNewGroup { group_name } => group_name,
        _ => return true,
    };
    black_box((groups::tree_of([&folder]), groups::group_of(&folder)));
    true
}

fn is_page(text: &str) -> bool {
    let Some(page) = Address::parse(text) else { return false };
    assert_eq!(Address::parse(page.as_str()).map(|again| again.origin()), Some(page.origin()));
    true
}
