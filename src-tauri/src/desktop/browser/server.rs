//! The socket that hosts connect to.

use std::net::Shutdown;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{fs, io};

use sparekey_engine::Home;
use sparekey_engine::browser::protocol::Connection;
use sparekey_platform::local_socket::{self, Stream};

use crate::desktop::{hold, in_background};
use crate::shell::Shell;

const SOCKET: &str = "socket";
const MOST_CLIENTS: usize = 32;
/// A client that stops reading must not hold up the news for the others.
const WRITE_PATIENCE: Duration = Duration::from_secs(2);

/// Dropping it closes the socket and every connection.
pub struct Server {
    home: Home,
    clients: Clients,
}

/// `None` once the server is closed.
type Clients = Arc<Mutex<Option<Vec<Arc<Client>>>>>;

struct Client {
    stream: Stream,
    connection: Connection<Stream>,
}

pub fn connect(home: &Home) -> io::Result<Stream> {
    local_socket::connect(&home.browser_folder(), SOCKET)
}

impl Server {
    pub fn open(shell: &Shell) -> io::Result<Self> {
        let folder = shell.home().browser_folder();
        local_socket::make_private(&folder)?;
        let listener = local_socket::listen(&folder, SOCKET)?;
        let clients = Arc::new(Mutex::new(Some(Vec::new())));
        let server = Self { home: shell.home().clone(), clients: Arc::clone(&clients) };
        in_background(shell, move |shell| {
            for client in listener.incoming().flat_map(|stream| stream.and_then(Client::new)) {
                let mut all = hold(&clients);
                let Some(all) = all.as_mut() else { return };
                if all.len() < MOST_CLIENTS {
                    all.push(Arc::clone(&client));
                    let clients = Arc::clone(&clients);
                    in_background(shell, move |shell| serve(shell, &client, &clients));
                }
            }
        });
        Ok(server)
    }

    pub fn announce(&self, unlocked: bool) {
        let clients = hold(&self.clients).clone();
        for client in clients.into_iter().flatten() {
            if client.connection.announce(unlocked).is_err() {
                client.hang_up();
            }
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        hold(&self.clients).take().into_iter().flatten().for_each(|client| client.hang_up());
        // Wakes the thread that is waiting for a client.
        let _ = connect(&self.home);
        let _ = fs::remove_file(self.home.browser_folder().join(SOCKET));
    }
}

impl Client {
    fn new(stream: Stream) -> io::Result<Arc<Self>> {
        stream.set_write_timeout(Some(WRITE_PATIENCE))?;
        Ok(Arc::new(Self { connection: Connection::new(stream.try_clone()?), stream }))
    }

    fn hang_up(&self) {
        // It fails only if the client has left already.
        let _ = self.stream.shutdown(Shutdown::Both);
    }
}

fn serve(shell: &Shell, client: &Arc<Client>, clients: &Clients) {
    if let Err(error) = client.connection.serve(&client.stream, shell) {
        eprintln!("Sparekey closed a browser's connection: {error}.");
    }
    client.hang_up();
    if let Some(all) = hold(clients).as_mut() {
        all.retain(|other| !Arc::ptr_eq(other, client));
    }
}
