//! Finding an account from nothing but the token of its key or shares.

use sparekey_crypto::{Bytes, Kdf, Key, constant_time_eq, labels};
use sparekey_sync::{Refusal, wire::RecoveryToken};

use crate::{
    App,
    database::Transaction,
    failure::{Failure, Result, blocking},
};

/// The least that Sparekey allows anywhere: a token has over 200 random bits, so more buys nothing.
const HASH: Kdf = Kdf::Argon2id { memory_kib: 19 << 10, passes: 2, lanes: 1 };
const SALT_LENGTH: usize = 16;
const MOST_TOKENS: usize = 4;

pub(crate) struct Holder {
    pub account: String,
    pub starter: Bytes,
}

/// Salt and hash are `None` for a token that the account has already.
pub(crate) struct Prepared {
    lookup: Vec<u8>,
    starter: Bytes,
    hashed: Option<(Vec<u8>, Key)>,
}

impl App {
    /// Does the same work whether or not the token is known.
    pub(crate) async fn holder_of(&self, token: &Key) -> Result<Option<Holder>> {
        let find = "SELECT account, starter, salt, hash FROM recovery_tokens WHERE lookup = $1";
        let found: Option<(String, _, _, Vec<u8>)> =
            sqlx::query_as(find).bind(self.lookup(token)).fetch_optional(self.pool()).await?;
        let (account, starter, salt, hash) =
            found.unwrap_or_else(|| (String::new(), Vec::new(), vec![0; SALT_LENGTH], Vec::new()));
        let matches = constant_time_eq(self.hash(token, salt).await?.expose(), &hash);
        Ok(matches.then_some(Holder { account, starter: Bytes(starter) }))
    }

    /// Without hashing, for the many attachments that follow a recovery.
    pub(crate) async fn indexed_holder_of(&self, token: &Key) -> Result<Option<Holder>> {
        let find = sqlx::query_as("SELECT account, starter FROM recovery_tokens WHERE lookup = $1");
        let found = find.bind(self.lookup(token)).fetch_optional(self.pool()).await?;
        Ok(found.map(|(account, starter)| Holder { account, starter: Bytes(starter) }))
    }

    /// Hashes the new ones, before the account is held.
    pub(crate) async fn prepare_tokens(
        &self,
        account: &str,
        tokens: Vec<RecoveryToken>,
    ) -> Result<Vec<Prepared>> {
        if tokens.len() > MOST_TOKENS {
            return Err(Refusal::BadRequest.into());
        }
        let mut prepared = Vec::new();
        for RecoveryToken { token, starter } in tokens {
            let hashed = match self.indexed_holder_of(&token).await? {
                Some(holder) if holder.account == account => None,
                Some(_) => return Err(Refusal::KeyInUse.into()),
                None => {
                    let salt = Bytes::random(SALT_LENGTH).0;
                    Some((salt.clone(), self.hash(&token, salt).await?))
                }
            };
            prepared.push(Prepared { lookup: self.lookup(&token), starter, hashed });
        }
        Ok(prepared)
    }

    fn lookup(&self, token: &Key) -> Vec<u8> {
        self.keyed_hash(labels::RECOVERY_LOOKUP, token.expose())
    }

    async fn hash(&self, token: &Key, salt: Vec<u8>) -> Result<Key> {
        let (_turn, token) = (self.hashing.acquire().await, token.clone());
        blocking(move || HASH.stretch(token.expose(), &salt).map_err(Failure::other)).await
    }
}

/// Returns whether anything changed.
pub(crate) async fn replace(
    transaction: &mut Transaction,
    account: &str,
    tokens: Vec<Prepared>,
) -> Result<bool> {
    let before = sqlx::query_scalar("SELECT lookup FROM recovery_tokens WHERE account = $1");
    let mut retired: Vec<Vec<u8>> = before.bind(account).fetch_all(&mut **transaction).await?;
    retired.retain(|lookup| tokens.iter().all(|token| token.lookup != *lookup));
    let mut changed = !retired.is_empty();
    for lookup in retired {
        let delete = sqlx::query("DELETE FROM recovery_tokens WHERE lookup = $1").bind(lookup);
        delete.execute(&mut **transaction).await?;
    }
    for Prepared { lookup, starter, hashed } in tokens {
        let Some((salt, hash)) = hashed else { continue };
        let insert = sqlx::query(
            "INSERT INTO recovery_tokens VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING",
        );
        let insert = insert
            .bind(lookup)
            .bind(account)
            .bind(starter.0)
            .bind(salt)
            .bind(hash.expose().to_vec());
        if insert.execute(&mut **transaction).await?.rows_affected() == 0 {
            return Err(Refusal::KeyInUse.into());
        }
        changed = true;
    }
    Ok(changed)
}
