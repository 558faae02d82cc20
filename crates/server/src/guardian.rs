//! Runs each account's guardian, with its state in the database and its mail through the server's.

use std::sync::Arc;

use sparekey_crypto::{Key, SecretText, sha256};
use sparekey_guardian::{
    Error, Guardian, Status, Store,
    mail::{Mail, MailError, Mailer},
};
use tokio::runtime::Handle;
use zeroize::Zeroizing;

use crate::{
    App,
    database::HeldAccount,
    failure::{Failure, Result, blocking},
};

const LARGEST_STATE: usize = 1 << 20;

/// Its methods block, so it is used only off the runtime's threads.
struct Seat {
    app: Arc<App>,
    account: String,
    runtime: Handle,
}

struct OpenState<'a> {
    seat: &'a Seat,
    held: HeldAccount,
}

impl App {
    /// Call it outside any transaction. Mail that `work` queues is sent afterwards.
    pub(crate) async fn with_guardian<T: Send + 'static>(
        self: &Arc<Self>,
        account: &str,
        work: impl FnOnce(&Guardian) -> std::result::Result<T, Error> + Send + 'static,
    ) -> Result<T> {
        self.notice_restore().await?;
        let guardian = self.guardian(account);
        let outcome = blocking(move || Ok(work(&guardian)?)).await;
        let (app, account) = (Arc::clone(self), account.to_owned());
        tokio::spawn(async move { app.deliver_mail(&account).await });
        outcome
    }

    /// What cannot be sent stays queued.
    pub(crate) async fn deliver_mail(self: &Arc<Self>, account: &str) {
        let guardian = self.guardian(account);
        if self.settings.mailer.is_some() {
            let _ = blocking(move || Ok(guardian.deliver_alerts()?)).await;
        }
    }

    fn guardian(self: &Arc<Self>, account: &str) -> Guardian {
        let (app, account) = (Arc::clone(self), account.to_owned());
        let seat = Arc::new(Seat { app, account, runtime: Handle::current() });
        Guardian::new(seat.clone(), seat, Arc::clone(&self.settings.clock))
    }
}

impl Mailer for App {
    fn send(&self, mail: &Mail) -> std::result::Result<(), MailError> {
        let unavailable = |text: &str| MailError::MailAccountUnavailable(text.to_owned());
        let mailer = self.settings.mailer.as_ref().ok_or_else(|| {
            unavailable("This server cannot send mail. Ask its operator to set that up.")
        })?;
        mailer.send(mail).map_err(|error| match error {
            MailError::RecipientRefused(_) => error,
            // The cause is in the server's own set-up, which only its operator can mend.
            _ => {
                eprintln!("Mail could not be sent: {error}");
                unavailable("The server could not send mail. Try later, or tell its operator.")
            }
        })
    }
}

impl Mailer for Seat {
    fn send(&self, mail: &Mail) -> std::result::Result<(), MailError> {
        self.app.send(mail)
    }

    /// Made as the message leaves, so that the database never holds more than its hash.
    fn cancel_link(&self) -> Option<SecretText> {
        let token = hex::encode(Key::random().expose());
        let keep = async {
            let mut held = self.app.database.hold(&self.account).await.ok()?;
            (held.frozen_until > self.app.now()).then_some(())?;
            let insert = sqlx::query("INSERT INTO cancel_links VALUES ($1, $2)");
            let insert = insert.bind(sha256(token.as_bytes()).to_vec()).bind(&self.account);
            insert.execute(&mut *held.transaction).await.ok()?;
            held.transaction.commit().await.ok()
        };
        self.runtime.block_on(keep)?;
        Some(format!("{}/cancel/{token}", self.app.settings.url).into())
    }
}

impl Seat {
    fn wait_for<T>(&self, work: impl Future<Output = Result<T>>) -> std::result::Result<T, Error> {
        self.runtime.block_on(work).map_err(|failure| match failure {
            Failure::Refused(_) => Error::GuardianMissing,
            fault => Error::GuardianUnavailable(fault.to_string()),
        })
    }
}

impl Store for Seat {
    fn begin(&self) -> std::result::Result<Box<dyn sparekey_guardian::Transaction + '_>, Error> {
        let held = self.wait_for(self.app.database.hold(&self.account))?;
        Ok(Box::new(OpenState { seat: self, held }))
    }
}

impl sparekey_guardian::Transaction for OpenState<'_> {
    fn read(&mut self) -> std::result::Result<Option<Zeroizing<Vec<u8>>>, Error> {
        let read = sqlx::query_scalar("SELECT state FROM guardians WHERE account = $1");
        let read = read.bind(&self.seat.account).fetch_optional(&mut *self.held.transaction);
        self.seat.wait_for(async { Ok(read.await?.map(Zeroizing::new)) })
    }

    fn commit(self: Box<Self>, state: &[u8]) -> std::result::Result<(), Error> {
        let status = Status::of_stored(state)?;
        self.seat.wait_for(self.save(state, &status))
    }
}

impl OpenState<'_> {
    async fn save(self, state: &[u8], status: &Status) -> Result<()> {
        let (Seat { app, account, .. }, mut transaction) = (self.seat, self.held.transaction);
        if state.len() > LARGEST_STATE {
            return Err(Failure::Other(format!("The guardian of {account} has grown too large.")));
        }
        sqlx::query(
            "INSERT INTO guardians VALUES ($1, $2, $3)
             ON CONFLICT (account) DO UPDATE SET has_mail = $2, state = $3",
        )
        .bind(account)
        .bind(i64::from(status.queued_alerts > 0))
        .bind(state)
        .execute(&mut *transaction)
        .await?;

        let frozen_until = status.wait.map_or(0, |wait| wait.ends_at);
        let wait_changed = frozen_until != self.held.frozen_until;
        if wait_changed {
            let freeze = sqlx::query("UPDATE accounts SET frozen_until = $2 WHERE name = $1");
            freeze.bind(account).bind(frozen_until).execute(&mut *transaction).await?;
            // A link is good for one wait only.
            let void = sqlx::query("DELETE FROM cancel_links WHERE account = $1").bind(account);
            void.execute(&mut *transaction).await?;
            app.announce(&mut transaction, account).await?;
            app.database.advance_count(&mut transaction).await?;
        }
        transaction.commit().await?;
        if wait_changed {
            app.database.mirror_count().await;
        }
        Ok(())
    }
}
