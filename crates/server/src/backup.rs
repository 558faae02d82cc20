//! Copying a SQLite database while it is in use.

use std::{fs, io, path::Path};

use sparekey_crypto::Id;
use sparekey_vault::private_file;

use crate::{
    Database,
    database::{damaged, is_damage},
    failure::{Failure, Result},
    restore::DECLARED,
};

impl Database {
    /// Writes a new file that only its owner can read. It has its name only once it is whole, and
    /// tells any server that starts on it that it was restored.
    pub async fn back_up(&self, file: &Path) -> Result<()> {
        let Some(database) = &self.file else {
            return Err(Failure::other(
                "`backup` is for SQLite. For PostgreSQL, run: \
                 (umask 077 && pg_dump --format custom --file FILE DATABASE)",
            ));
        };
        let name = file.display();
        if file.symlink_metadata().is_ok() {
            let taken = "and it was left alone. Choose another name";
            return Err(Failure::Other(format!("There is already a file at {name}, {taken}.")));
        }
        let unwritten = |cause: &dyn std::error::Error| {
            let advice = "Check the folder's permissions and free space";
            Failure::Other(format!("No backup was written to {name}: {cause}. {advice}."))
        };
        let file = std::path::absolute(file).map_err(|cause| unwritten(&cause))?;
        let partial = file.with_added_extension(format!("{}.partial", Id::random()));
        let outcome = self.copy_through(&partial, &file).await;
        let _ = fs::remove_file(&partial);
        outcome.map_err(|cause| match cause {
            sqlx::Error::Io(cause) => unwritten(&cause),
            cause if is_damage(&cause) => damaged(database),
            cause => unwritten(&cause),
        })
    }

    async fn copy_through(&self, partial: &Path, file: &Path) -> sqlx::Result<()> {
        let name = partial.to_str().ok_or_else(|| io::Error::other("its name is not UTF-8"))?;
        // SQLite fills an empty file, and leaves its permissions as they are.
        private_file::create(partial, &[])?;
        let mut connection = self.pool.acquire().await?;
        connection.close_on_drop();
        sqlx::query("VACUUM INTO $1").bind(name).execute(&mut *connection).await?;
        sqlx::query("ATTACH $1 AS copy").bind(name).execute(&mut *connection).await?;
        let declare = sqlx::query("INSERT OR REPLACE INTO copy.settings VALUES ($1, x'')");
        declare.bind(DECLARED).execute(&mut *connection).await?;
        sqlx::query("DETACH copy").execute(&mut *connection).await?;
        fs::File::options().write(true).open(partial)?.sync_all()?;
        fs::rename(partial, file)?;
        Ok(private_file::sync_folder_of(file)?)
    }
}
