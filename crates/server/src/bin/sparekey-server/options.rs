//! The command line. Every option can also come from the environment.

use std::{
    fs,
    net::{IpAddr, SocketAddr},
    path::{Path, PathBuf},
    sync::Arc,
};

use ipnet::IpNet;
use sparekey_guardian::mail::{Address, Mailer, Security, SmtpAccount};
use sparekey_server::{Database, Failure};
use sparekey_sync::Username;
use url::Url;

/// Keeps sealed Sparekey vaults in sync, and brings one back when everything else is lost
#[derive(clap::Parser)]
#[command(name = "sparekey-server", version)]
pub struct Options {
    #[command(subcommand)]
    pub command: Option<Command>,

    /// The folder for the SQLite database
    #[arg(
        long,
        global = true,
        env = "SPAREKEY_SERVER_DATA",
        value_name = "FOLDER",
        default_value = "sparekey-server-data"
    )]
    data: PathBuf,
    /// Use PostgreSQL instead. Give its password in PGPASSWORD or ~/.pgpass
    #[arg(
        long,
        global = true,
        env = "SPAREKEY_SERVER_DATABASE",
        hide_env_values = true,
        value_name = "URL"
    )]
    database: Option<String>,
    /// The address and port to listen on
    #[arg(
        long,
        global = true,
        env = "SPAREKEY_SERVER_LISTEN",
        value_name = "ADDRESS",
        default_value = "0.0.0.0:8443"
    )]
    pub listen: SocketAddr,
    /// Where users reach the server [default: this machine's name and the port]
    #[arg(long, global = true, env = "SPAREKEY_SERVER_URL", value_parser = origin)]
    url: Option<String>,
    /// A further name or address for the server's own certificate
    #[arg(
        long = "host",
        global = true,
        env = "SPAREKEY_SERVER_HOSTS",
        value_name = "NAME",
        value_delimiter = ','
    )]
    pub hosts: Vec<String>,
    /// Serve this PEM chain, and not a certificate from the server's own authority
    #[arg(
        long,
        global = true,
        env = "SPAREKEY_SERVER_CERTIFICATE",
        value_name = "FILE",
        requires = "key"
    )]
    pub certificate: Option<PathBuf>,
    /// That certificate's private key
    #[arg(
        long,
        global = true,
        env = "SPAREKEY_SERVER_KEY",
        value_name = "FILE",
        requires = "certificate"
    )]
    pub key: Option<PathBuf>,
    /// Believe X-Forwarded-For from this address or network
    #[arg(long = "proxy", global = true, env = "SPAREKEY_SERVER_PROXIES", value_name = "NETWORK", value_delimiter = ',', value_parser = network)]
    pub proxies: Vec<IpNet>,
    /// Leave TLS to the proxy
    #[arg(long, global = true, env = "SPAREKEY_SERVER_PLAIN_HTTP", requires_all = ["proxies", "url"], conflicts_with = "certificate")]
    pub plain_http: bool,
    /// The room for each account
    #[arg(long, global = true, env = "SPAREKEY_SERVER_QUOTA_MIB", value_name = "MIB", default_value_t = 512, value_parser = clap::value_parser!(i64).range(1..=1 << 20))]
    pub quota_mib: i64,

    /// Send codes and warnings through this SMTP server
    #[arg(
        long,
        global = true,
        env = "SPAREKEY_SERVER_SMTP_HOST",
        value_name = "HOST",
        requires = "mail_from"
    )]
    smtp_host: Option<String>,
    /// Its port
    #[arg(
        long,
        global = true,
        env = "SPAREKEY_SERVER_SMTP_PORT",
        value_name = "PORT",
        default_value_t = 465
    )]
    smtp_port: u16,
    /// How mail is encrypted on its way there. `none` is allowed only to this machine
    #[arg(
        long,
        global = true,
        env = "SPAREKEY_SERVER_SMTP_SECURITY",
        value_name = "HOW",
        default_value = "tls"
    )]
    smtp_security: SmtpSecurity,
    /// The user name there
    #[arg(
        long,
        global = true,
        env = "SPAREKEY_SERVER_SMTP_USER",
        value_name = "NAME",
        requires = "smtp_password_file"
    )]
    smtp_user: Option<String>,
    /// A file with the password there
    #[arg(long, global = true, env = "SPAREKEY_SERVER_SMTP_PASSWORD_FILE", value_name = "FILE")]
    smtp_password_file: Option<PathBuf>,
    /// Trust only this PEM authority for it
    #[arg(long, global = true, env = "SPAREKEY_SERVER_SMTP_CA", value_name = "FILE")]
    smtp_ca: Option<PathBuf>,
    /// The sender's address
    #[arg(
        long,
        global = true,
        env = "SPAREKEY_SERVER_MAIL_FROM",
        value_name = "ADDRESS",
        requires = "smtp_host"
    )]
    mail_from: Option<Address>,
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Run the server (the default)
    Serve,
    /// Print an invitation, good for one account within 7 days
    Invite,
    /// List the accounts, and the bytes that each uses
    Accounts,
    /// Write an account's sealed vault to a new file
    Export {
        username: Username,
        file: PathBuf,
        /// Take the version from this many writes ago
        #[arg(long, default_value_t = 0)]
        back: u8,
    },
    /// Delete an account with everything in it
    Remove { username: Username },
    /// Copy the SQLite database to a new, private file; safe while the server runs
    Backup { file: PathBuf },
    /// Say that the database was put back from a backup, so that open waits start again
    Restored,
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SmtpSecurity {
    Tls,
    Starttls,
    None,
}

fn origin(text: &str) -> Result<String, &'static str> {
    let url = Url::parse(text).ok().filter(|url| url.scheme() == "https" && url.path() == "/");
    Ok(url.ok_or("write it like https://vault.example.com:8443")?.origin().ascii_serialization())
}

fn network(text: &str) -> Result<IpNet, &'static str> {
    let one = || text.parse::<IpAddr>().map(IpNet::from);
    text.parse().or_else(|_| one()).map_err(|_| "write it like 10.0.0.5 or 10.0.0.0/24")
}

fn read(path: &Path) -> Result<String, Failure> {
    fs::read_to_string(path)
        .map_err(|cause| Failure::Other(format!("{} cannot be read: {cause}.", path.display())))
}

impl Options {
    /// Only serving creates a database: any other command would work on an empty one by mistake.
    pub async fn open_database(&self, may_create: bool) -> Result<Database, Failure> {
        let file = self.data.join("sparekey.db");
        match &self.database {
            Some(url) => Database::postgres(url).await,
            None if may_create || file.exists() => Database::sqlite(&file).await,
            None => Err(Failure::Other(format!(
                "There is no database at {}. Give the same --data or --database as the server has.",
                file.display()
            ))),
        }
    }

    pub fn url(&self, listening: SocketAddr) -> String {
        self.url.clone().unwrap_or_else(|| {
            if !listening.ip().is_unspecified() {
                return format!("https://{listening}");
            }
            let name = gethostname::gethostname().to_string_lossy().to_lowercase();
            format!("https://{name}:{}", listening.port())
        })
    }

    pub fn mailer(&self) -> Result<Option<Arc<dyn Mailer>>, Failure> {
        let Some((host, sender)) = self.smtp_host.clone().zip(self.mail_from.clone()) else {
            return Ok(None);
        };
        let password =
            self.smtp_password_file.as_deref().map(read).transpose()?.unwrap_or_default();
        Ok(Some(Arc::new(SmtpAccount {
            host,
            sender,
            port: self.smtp_port,
            security: match self.smtp_security {
                SmtpSecurity::Tls => Security::Tls,
                SmtpSecurity::Starttls => Security::StartTls,
                SmtpSecurity::None => Security::None,
            },
            username: self.smtp_user.clone().unwrap_or_default(),
            password: password.trim_end_matches(['\r', '\n']).into(),
            private_ca: self.smtp_ca.as_deref().map(read).transpose()?,
        })))
    }
}
