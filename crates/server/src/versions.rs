//! The stored versions of a vault, and keeping them and their attachments within the quota.

use std::collections::HashSet;

use sparekey_crypto::{Bytes, Id};
use sparekey_sync::{Refusal, wire::Stored};
use sqlx::AnyExecutor;

use crate::{App, DAY, database::Transaction, failure::Result};

const VERSIONS_KEPT: i64 = 5;
pub(crate) const DIGEST_LENGTH: usize = 32;
/// How long an attachment may wait for the version that names it.
const UPLOAD_GRACE: i64 = DAY;

/// The newest version, or the one `back` writes before it.
pub(crate) async fn read(
    database: impl AnyExecutor<'_>,
    account: &str,
    back: i64,
) -> Result<Stored> {
    let read = sqlx::query_as(
        "SELECT etag, attachments, data FROM versions WHERE account = $1
         ORDER BY number DESC LIMIT 1 OFFSET $2",
    );
    let row = read.bind(account).bind(back).fetch_optional(database).await?;
    let (etag, digests, data): (String, Vec<u8>, Vec<u8>) = row.ok_or(Refusal::NoVault)?;
    let attachments = digests.chunks(DIGEST_LENGTH).map(|digest| Bytes(digest.to_vec())).collect();
    Ok(Stored { recovery_data: Bytes(data), attachments, etag })
}

pub(crate) async fn attachment(
    database: impl AnyExecutor<'_>,
    account: &str,
    digest: &[u8],
) -> Result<Vec<u8>> {
    let read =
        sqlx::query_scalar("SELECT data FROM attachments WHERE account = $1 AND digest = $2");
    let data = read.bind(account).bind(digest).fetch_optional(database).await?;
    Ok(data.ok_or(Refusal::AttachmentMissing)?)
}

pub(crate) async fn missing_attachments(
    database: impl AnyExecutor<'_>,
    account: &str,
    mut digests: Vec<Bytes>,
) -> Result<Vec<Bytes>> {
    let held =
        sqlx::query_scalar("SELECT digest FROM attachments WHERE account = $1").bind(account);
    let held: HashSet<Vec<u8>> = held.fetch_all(database).await?.into_iter().collect();
    digests.retain(|digest| !held.contains(&digest.0));
    Ok(digests)
}

pub(crate) async fn used_bytes(database: impl AnyExecutor<'_>, account: &str) -> Result<i64> {
    let sum = sqlx::query_scalar(
        "SELECT CAST((SELECT COALESCE(SUM(size), 0) FROM versions WHERE account = $1)
           + (SELECT COALESCE(SUM(size), 0) FROM attachments WHERE account = $1) AS BIGINT)",
    );
    Ok(sum.bind(account).fetch_one(database).await?)
}

impl App {
    /// Returns the new ETag. The transaction holds the account.
    pub(crate) async fn add_version(
        &self,
        transaction: &mut Transaction,
        account: &str,
        data: Vec<u8>,
        attachments: Vec<Bytes>,
    ) -> Result<String> {
        let digests: Vec<u8> =
            attachments.iter().flat_map(|digest| digest.iter().copied()).collect();
        if !missing_attachments(&mut **transaction, account, attachments).await?.is_empty() {
            return Err(Refusal::AttachmentMissing.into());
        }
        // Random, so that none comes round again after a database is restored.
        let etag = format!("\"{}\"", Id::random());
        sqlx::query(
            "INSERT INTO versions
             SELECT $1, COALESCE(MAX(number), 0) + 1, $2, $3, $4, $5 FROM versions WHERE account = $1",
        )
        .bind(account)
        .bind(&etag)
        .bind(data.len() as i64)
        .bind(digests)
        .bind(data)
        .execute(&mut **transaction)
        .await?;
        self.keep_within_quota(transaction, account).await?;
        Ok(etag)
    }

    /// Earlier versions give way before anything new is refused.
    pub(crate) async fn keep_within_quota(
        &self,
        transaction: &mut Transaction,
        account: &str,
    ) -> Result<()> {
        for kept in [VERSIONS_KEPT, 1] {
            self.prune(transaction, account, kept).await?;
            if used_bytes(&mut **transaction, account).await? <= self.settings.quota_bytes {
                return Ok(());
            }
        }
        Err(Refusal::OverQuota.into())
    }

    async fn prune(&self, transaction: &mut Transaction, account: &str, kept: i64) -> Result<()> {
        let lists =
            "SELECT number, attachments FROM versions WHERE account = $1 ORDER BY number DESC";
        let lists: Vec<(i64, Vec<u8>)> =
            sqlx::query_as(lists).bind(account).fetch_all(&mut **transaction).await?;
        let (staying, going) = lists.split_at(lists.len().min(kept as usize));
        let digests = |lists: &[(i64, Vec<u8>)]| -> HashSet<Vec<u8>> {
            lists.iter().flat_map(|(_, list)| list.chunks(DIGEST_LENGTH).map(Vec::from)).collect()
        };
        if let Some((newest_going, _)) = going.first() {
            let delete = sqlx::query("DELETE FROM versions WHERE account = $1 AND number <= $2");
            delete.bind(account).bind(newest_going).execute(&mut **transaction).await?;
        }
        let old = sqlx::query_scalar(
            "SELECT digest FROM attachments WHERE account = $1 AND added_at < $2",
        );
        let old: Vec<Vec<u8>> =
            old.bind(account).bind(self.now() - UPLOAD_GRACE).fetch_all(&mut **transaction).await?;
        let (mut unused, used) = (digests(going), digests(staying));
        unused.extend(old);
        for digest in unused.difference(&used) {
            let delete = sqlx::query("DELETE FROM attachments WHERE account = $1 AND digest = $2");
            delete.bind(account).bind(digest).execute(&mut **transaction).await?;
        }
        Ok(())
    }
}
