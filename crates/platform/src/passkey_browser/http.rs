//! Just enough HTTP for one local page: bounded, and never blocked by a silent connection.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, Ipv6Addr, TcpListener, TcpStream};
use std::time::Duration;

use zeroize::Zeroizing;

use super::peer;

const MAX_REQUEST_BYTES: usize = 128 * 1024;
const MAX_CONNECTIONS: usize = 32;
const BIND_ATTEMPTS: usize = 16;
const WRITE_LIMIT: Duration = Duration::from_secs(2);

const SECURITY_HEADERS: &str = "\
Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; \
connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'\r\n\
Cross-Origin-Opener-Policy: same-origin\r\n\
Cross-Origin-Resource-Policy: same-origin\r\n\
X-Content-Type-Options: nosniff\r\n\
Cache-Control: no-store\r\n\
Connection: close\r\n";

pub struct Server {
    pub port: u16,
    listeners: Vec<TcpListener>,
    connections: VecDeque<Connection>,
}

impl Server {
    /// Takes one port on both loopback addresses: a browser may pick either for `localhost`, and
    /// no other program must answer there.
    pub fn bind() -> io::Result<Self> {
        for _ in 0..BIND_ATTEMPTS {
            let first = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
            let port = first.local_addr()?.port();
            let listeners = match TcpListener::bind((Ipv6Addr::LOCALHOST, port)) {
                Ok(second) => vec![first, second],
                Err(error) if error.kind() == ErrorKind::AddrInUse => continue,
                Err(_) => vec![first],
            };
            for listener in &listeners {
                listener.set_nonblocking(true)?;
            }
            return Ok(Self { port, listeners, connections: VecDeque::new() });
        }
        Err(ErrorKind::AddrInUse.into())
    }

    /// Returns a request that has arrived whole, without waiting for one.
    pub fn poll(&mut self) -> Option<(Request, Reply)> {
        self.accept();
        for _ in 0..self.connections.len() {
            let mut connection = self.connections.pop_front()?;
            match connection.read_request() {
                Ok(Some(request)) => return Some((request, Reply(connection.stream))),
                Ok(None) => self.connections.push_back(connection),
                Err(_) => Reply(connection.stream).refuse("400 Bad Request"),
            }
        }
        None
    }

    fn accept(&mut self) {
        for listener in &self.listeners {
            let Ok((stream, _)) = listener.accept() else { continue };
            if peer::is_another_user(&stream) || stream.set_nonblocking(true).is_err() {
                continue;
            }
            if self.connections.len() == MAX_CONNECTIONS {
                self.connections.pop_front();
            }
            let buffer = Zeroizing::new(vec![0; MAX_REQUEST_BYTES]);
            self.connections.push_back(Connection { stream, buffer, filled: 0 });
        }
    }
}

struct Connection {
    stream: TcpStream,
    buffer: Zeroizing<Vec<u8>>,
    filled: usize,
}

impl Connection {
    fn read_request(&mut self) -> io::Result<Option<Request>> {
        match self.stream.read(&mut self.buffer[self.filled..]) {
            // The peer left, or the request outgrew the buffer.
            Ok(0) => Err(ErrorKind::UnexpectedEof.into()),
            Ok(count) => {
                self.filled += count;
                Request::parse(&self.buffer[..self.filled])
            }
            Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(None),
            Err(error) => Err(error),
        }
    }
}

pub struct Request {
    pub method: String,
    pub path: String,
    pub host: Option<String>,
    pub origin: Option<String>,
    pub body: Zeroizing<Vec<u8>>,
}

impl Request {
    fn parse(bytes: &[u8]) -> io::Result<Option<Self>> {
        let mut headers = [httparse::EMPTY_HEADER; 64];
        let mut head = httparse::Request::new(&mut headers);
        let httparse::Status::Complete(start) = head.parse(bytes).map_err(io::Error::other)? else {
            return Ok(None);
        };
        let header = |name: &str| {
            let found = head.headers.iter().find(|header| header.name.eq_ignore_ascii_case(name));
            found.map(|header| String::from_utf8_lossy(header.value).into_owned())
        };
        let length = header("content-length").map_or(Ok(0), |text| text.parse::<usize>());
        let length = length.ok().filter(|&length| length <= MAX_REQUEST_BYTES);
        let length = length.ok_or(ErrorKind::InvalidData)?;
        Ok(bytes.get(start..start + length).map(|body| Self {
            method: head.method.unwrap_or_default().to_owned(),
            path: head.path.unwrap_or_default().to_owned(),
            host: header("host"),
            origin: header("origin"),
            body: Zeroizing::new(body.to_vec()),
        }))
    }
}

/// The connection on which a request waits for its answer.
pub struct Reply(TcpStream);

impl Reply {
    pub fn send(self, content_type: &str, body: &str) {
        self.write("200 OK", content_type, body);
    }

    pub fn refuse(self, status: &str) {
        self.write(status, "text/plain", status);
    }

    /// A peer that has left needs no answer, so failures are dropped.
    fn write(mut self, status: &str, content_type: &str, body: &str) {
        let response = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {content_type}; charset=utf-8\r\n\
             Content-Length: {}\r\n{SECURITY_HEADERS}\r\n{body}",
            body.len()
        );
        let _ = self.0.set_nonblocking(false);
        let _ = self.0.set_write_timeout(Some(WRITE_LIMIT));
        let _ = self.0.write_all(response.as_bytes());
    }
}
