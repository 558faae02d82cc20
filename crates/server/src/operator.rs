//! What the operator does from the command line.

use sparekey_crypto::{Id, SecretText, sha256};
use sparekey_sync::Username;

use crate::{
    App, DAY,
    failure::{Failure, Result},
    versions,
};

const INVITATION_LIFETIME: i64 = 7 * DAY;

pub(crate) fn invitation_hash(typed: &str) -> Vec<u8> {
    let digits = typed.replace(|c: char| !c.is_alphanumeric(), "").to_ascii_uppercase();
    sha256(digits.as_bytes()).to_vec()
}

impl App {
    /// Good for one account.
    pub async fn invite(&self) -> Result<SecretText> {
        let groups: Vec<String> =
            Id::random().as_bytes().chunks(4).map(hex::encode_upper).collect();
        let invitation = groups.join("-");
        let insert = sqlx::query("INSERT INTO invitations (hash, expires_at) VALUES ($1, $2)");
        let insert =
            insert.bind(invitation_hash(&invitation)).bind(self.now() + INVITATION_LIFETIME);
        insert.execute(self.pool()).await?;
        Ok(invitation.into())
    }

    pub async fn has_accounts(&self) -> Result<bool> {
        let any = sqlx::query("SELECT name FROM accounts WHERE etag <> '' LIMIT 1");
        Ok(any.fetch_optional(self.pool()).await?.is_some())
    }

    /// Each with the bytes that it uses.
    pub async fn accounts(&self) -> Result<Vec<(String, i64)>> {
        let names = sqlx::query_scalar("SELECT name FROM accounts ORDER BY name");
        let names: Vec<String> = names.fetch_all(self.pool()).await?;
        let mut accounts = Vec::new();
        for name in names {
            let used = versions::used_bytes(self.pool(), &name).await?;
            accounts.push((name, used));
        }
        Ok(accounts)
    }

    /// The sealed vault as a whole file, as it was `back` writes ago.
    pub async fn export(&self, account: &Username, back: u8) -> Result<Vec<u8>> {
        let stored = match versions::read(self.pool(), account.as_str(), back.into()).await {
            Err(Failure::Refused(_)) => Err(Failure::Other(format!(
                "There is no such version of {account}. Check the name, or go fewer back."
            ))),
            outcome => outcome,
        }?;
        let mut file = stored.recovery_data.0;
        for digest in stored.attachments {
            file.extend(versions::attachment(self.pool(), account.as_str(), &digest).await?);
        }
        Ok(file)
    }

    pub async fn remove(&self, account: &Username) -> Result<()> {
        let delete = sqlx::query("DELETE FROM accounts WHERE name = $1").bind(account.as_str());
        match delete.execute(self.pool()).await?.rows_affected() {
            0 => Err(Failure::Other(format!(
                "There is no account named {account}. List them with `accounts`."
            ))),
            _ => Ok(()),
        }
    }
}
