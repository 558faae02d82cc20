//! The range query, against a server on this computer.

use std::{
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    thread::{self, JoinHandle},
};

use sparekey_engine::health::{BreachService, Inspector, Problem};

use crate::{Desk, fresh, login};

/// From `printf password | sha1sum`, and the same for `abc`.
const PASSWORD_HASH: &str = "5BAA61E4C9B93F3F0682250B6CF8331B7EE68FD8";
const ABC_HASH: &str = "A9993E364706816ABA3E25717850C26C9CD0D89D";

/// Gives these answers in turn, then yields the requests that it got.
fn serve(answers: Vec<(&'static str, String)>) -> (BreachService, JoinHandle<Vec<String>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let service =
        BreachService::at(&format!("http://{}/", listener.local_addr().unwrap())).unwrap();
    let answer = move |(status, body): (&str, String)| {
        let (mut stream, _) = listener.accept().unwrap();
        let lines =
            BufReader::new(&stream).lines().map(Result::unwrap).take_while(|line| !line.is_empty());
        let request = lines.collect::<Vec<_>>().join("\n").to_uppercase();
        // In one piece: a client that has seen a bad status line hangs up on the rest.
        let response = format!(
            "HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n{body}",
            body.len()
        );
        stream.write_all(response.as_bytes()).unwrap();
        request
    };
    (service, thread::spawn(|| answers.into_iter().map(answer).collect()))
}

#[test]
fn only_prefixes_are_sent_and_padding_is_no_breach() {
    let passwords = [("One", "password"), ("Two", "password"), ("Padded", "abc")];
    let mut desk = Desk::with(passwords.map(|(title, password)| fresh(login(title, password, ""))));
    let (service, server) = serve(vec![
        ("200 OK", format!("{}:0\r\n{}:42\r\n", "0".repeat(35), &PASSWORD_HASH[5..])),
        ("200 OK", format!("{}:0", &ABC_HASH[5..])),
    ]);
    let breaches = desk.engine.checkup().unwrap().find_breaches(&service, |_, _| true).unwrap();

    for (request, hash) in server.join().unwrap().iter().zip([PASSWORD_HASH, ABC_HASH]) {
        assert!(request.starts_with(&format!("GET /RANGE/{} HTTP/1.1\n", &hash[..5])), "{request}");
        assert!(
            request.contains("ADD-PADDING: TRUE") && !request.contains(&hash[5..12]),
            "{request}"
        );
    }
    desk.edit("Two", |two| two.set_field("password", "changed since"));
    let mut findings =
        desk.engine.checkup().unwrap().report(&mut Inspector::default(), Some(&breaches)).findings;
    findings.retain(|finding| finding.problem == Problem::Breached);
    let findings: Vec<_> =
        findings.iter().map(|finding| (&*finding.title, &*finding.detail)).collect();
    assert_eq!(findings, [("One", "Seen 42 times in leaked data.")]);
}

#[test]
fn a_failed_check_is_never_reported_as_clean() {
    let checkup = Desk::with([fresh(login("One", "password", ""))]).engine.checkup().unwrap();
    for (status, body, code) in [
        ("503 Busy", "", "breach_refused"),
        ("302 Found\r\nLocation: /sign-in", "", "breach_refused"),
        ("200 OK", "<html>Sign in to this network</html>", "breach_bad_answer"),
        ("200 OK", "", "breach_bad_answer"),
        ("not HTTP", "", "breach_unreachable"),
    ] {
        let (service, server) = serve(vec![(status, body.to_owned())]);
        assert_eq!(checkup.find_breaches(&service, |_, _| true).err().unwrap().code, code);
        server.join().unwrap();
    }
    let (service, _) = serve(Vec::new());
    assert_eq!(checkup.find_breaches(&service, |_, _| false).err().unwrap().code, "breach_stopped");
}

#[test]
fn plain_http_is_only_for_this_computer() {
    for address in [
        "http://breaches.invalid",
        "http://localhost.invalid",
        "ftp://localhost",
        "",
        "localhost:80",
    ] {
        assert_eq!(BreachService::at(address).err().unwrap().code, "breach_bad_address");
    }
}
