//! The page's link reaches the browser as an argument, which other accounts on this computer can
//! read. Where the system says who is connecting, those accounts are turned away.

use std::net::TcpStream;

#[cfg(not(target_os = "linux"))]
pub fn is_another_user(_: &TcpStream) -> bool {
    false
}

#[cfg(target_os = "linux")]
pub fn is_another_user(stream: &TcpStream) -> bool {
    let (Ok(ours), Ok(theirs)) = (stream.local_addr(), stream.peer_addr()) else { return true };
    let table: String = ["/proc/net/tcp", "/proc/net/tcp6"]
        .into_iter()
        .filter_map(|path| std::fs::read_to_string(path).ok())
        .collect();
    // The listening socket is ours, so its row names our own account.
    let us = owners(&table, ours.port(), 0).next();
    owners(&table, theirs.port(), ours.port())
        .any(|owner| owner != 0 && us.is_some_and(|us| us != owner))
}

/// The user ids of the sockets with these ports, in the format of `proc_net_tcp(5)`.
#[cfg(target_os = "linux")]
fn owners(table: &str, local_port: u16, remote_port: u16) -> impl Iterator<Item = u32> {
    let port = |address: &str| u16::from_str_radix(address.rsplit(':').next()?, 16).ok();
    table.lines().filter_map(move |line| {
        let columns: Vec<_> = line.split_whitespace().collect();
        let ports = (port(columns.get(1)?)?, port(columns.get(2)?)?);
        (ports == (local_port, remote_port)).then(|| columns.get(7)?.parse().ok())?
    })
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    #[test]
    fn each_end_of_a_connection_has_its_own_owner() {
        let table = "\
  sl  local_address rem_address   st tx_queue rx_queue tr tm->when retrnsmt   uid  timeout inode
   0: 0100007F:1F90 00000000:0000 0A 00000000:00000000 00:00000000 00000000  1000        0 11
   1: 0100007F:C350 0100007F:1F90 01 00000000:00000000 00:00000000 00000000  1001        0 12";
        let owners = |local, remote| super::owners(table, local, remote).collect::<Vec<_>>();
        assert_eq!(owners(8080, 0), [1000]);
        assert_eq!(owners(50000, 8080), [1001]);
        assert!(owners(50001, 8080).is_empty());
    }
}
