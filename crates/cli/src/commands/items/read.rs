//! `list`, `show` and `otp`.

use serde::Serialize;
use serde_json::json;
use sparekey_engine::{
    Class, Error,
    vault::{
        Attachment, Id, Item,
        otp::{Otp, OtpKind},
        search::Index,
    },
};

use super::{
    Chosen, edit,
    view::{self, Summary},
};
use crate::{
    context::Context,
    error::{CliError, Result},
    output::{CopyOption, date, note, table},
};

#[derive(clap::Args)]
pub struct List {
    /// Words to search for; case, accents and small typos do not matter
    query: Vec<String>,
    /// Include passwords, and with --json every other secret
    #[arg(long)]
    reveal: bool,
    /// Only items of this kind
    #[arg(long, value_parser = edit::kind_names())]
    kind: Option<String>,
    /// Only items in this folder or below it
    #[arg(long)]
    folder: Option<String>,
    /// Only items with this tag
    #[arg(long)]
    tag: Option<String>,
    /// Only favourites
    #[arg(long)]
    favourites: bool,
    /// The trash instead
    #[arg(long)]
    trash: bool,
}

impl List {
    pub fn run(self, context: &mut Context) -> Result {
        context.open_to_read()?;
        let mut index = Index::default();
        index.update(context.engine.vault()?.items());
        let found = index.search(&self.query.join(" "), |item| self.wants(item));
        if found.is_empty() && !context.output.is_json() {
            note("No items.");
        }
        let json: Vec<_> = found.iter().map(|item| Summary::of(item, self.reveal)).collect();
        context.output.result(&json, || table(found.iter().map(|item| self.row(item))))
    }

    fn wants(&self, item: &Item) -> bool {
        let is_within = |folder: &str| {
            let below = item.folder().strip_prefix(folder.trim_end_matches('/'));
            below.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        item.is_trashed() == self.trash
            && (!self.favourites || item.is_favourite())
            && self.kind.as_deref().is_none_or(|kind| item.kind() == kind)
            && self.folder.as_deref().is_none_or(is_within)
            && self.tag.as_deref().is_none_or(|tag| item.tags().any(|own| own == tag))
    }

    fn row(&self, item: &Item) -> [String; 5] {
        let archived = if item.is_archived() { " (archived)" } else { "" };
        let secret = if self.reveal { item.field(edit::secret_field(item.kind())) } else { "" };
        [
            view::short_id(item),
            format!("{}{archived}", item.title()),
            item.subtitle().to_owned(),
            secret.to_owned(),
            item.urls().next().unwrap_or_default().to_owned(),
        ]
    }
}

#[derive(clap::Args)]
pub struct Show {
    #[command(flatten)]
    item: Chosen,
    /// Show secrets instead of masks
    #[arg(long)]
    reveal: bool,
    /// Print only this field, secret or not: password, username, url, notes, or a label
    #[arg(long, value_name = "NAME")]
    field: Option<String>,
    #[command(flatten)]
    clipboard: CopyOption,
}

#[derive(Serialize)]
struct Details<'a> {
    #[serde(flatten)]
    summary: Summary<'a>,
    favourite: bool,
    archived: bool,
    trashed: bool,
    expires: &'a str,
    created_at: i64,
    modified_at: i64,
    attachments: &'a [Attachment],
}

impl Show {
    pub fn run(self, context: &mut Context) -> Result {
        context.open_to_read()?;
        let item = self.item.any(context)?;
        if self.field.is_none() && !self.clipboard.wanted {
            return self.show_all(context, &item);
        }
        let name = self.field.as_deref().unwrap_or(edit::secret_field(item.kind()));
        let field =
            view::all_fields(&item.content()).into_iter().find(|field| field.is_called(name));
        let value = field.ok_or_else(|| CliError::ItemLacks(format!("field “{name}”")))?.value;
        if self.clipboard.wanted {
            drop(item);
            context.engine.lock();
            return self.clipboard.copy(context.output, &value);
        }
        context.output.value(&json!({ "value": value }), &value)
    }

    fn show_all(&self, context: &Context, item: &Item) -> Result {
        let content = item.content();
        let details = Details {
            summary: Summary::of(item, self.reveal),
            favourite: content.favourite,
            archived: content.archived,
            trashed: item.is_trashed(),
            expires: &content.expires,
            created_at: item.created_at(),
            modified_at: item.modified_at(),
            attachments: &content.attachments,
        };
        if !item.conflicts().is_empty() {
            note("This item was changed in two places at once: see `sparekey-cli conflicts`.");
        }
        context.output.result(&details, || {
            let fields = view::all_fields(&content);
            let facts = [
                ("Changed", date(item.modified_at())),
                ("Trashed", item.trashed_at().map(date).unwrap_or_default()),
                ("Id", item.id().to_string()),
            ];
            let fields = fields.iter().map(|field| (&*field.label, field.shown(self.reveal)));
            view::labelled(fields.chain(facts.iter().map(|(label, value)| (*label, &**value))))
        })
    }
}

#[derive(clap::Args)]
pub struct OneTimePassword {
    #[command(flatten)]
    item: Chosen,
    /// The code for this moment instead of now
    #[arg(long, value_name = "UNIX_SECONDS", value_parser = clap::value_parser!(i64).range(0..))]
    at: Option<i64>,
    /// Leave a counter-based (HOTP) code unspent
    #[arg(long)]
    peek: bool,
    #[command(flatten)]
    clipboard: CopyOption,
}

impl OneTimePassword {
    pub fn run(self, context: &mut Context) -> Result {
        context.open_to_read()?;
        let item = self.item.live(context)?;
        let (id, mut otp) = (item.id(), otp_of(&item)?);
        drop(item);
        if matches!(otp.kind(), OtpKind::Hotp { .. }) && !self.peek {
            otp = spend_counter(context, id)?;
        }
        let code = otp.code(self.at.unwrap_or(context.engine.now())).code;
        if self.clipboard.wanted {
            context.engine.lock();
            return self.clipboard.copy(context.output, &code);
        }
        context.output.value(&json!({ "code": code }), &code)
    }
}

fn otp_of(item: &Item) -> Result<Otp> {
    let otp = Otp::parse(item.otp()).map_err(|error| Error::of(Class::Other, &error))?;
    Ok(otp.ok_or_else(|| CliError::ItemLacks("one-time password".into()))?)
}

/// Reads and moves the counter within one save, so that two programs never get the same code.
fn spend_counter(context: &mut Context, id: Id) -> Result<Otp> {
    context.engine.vault_mut()?.update(|transaction| {
        let current = otp_of(transaction.item(id)?)?;
        let mut next = current.clone();
        next.advance();
        transaction.modify(id, |content| content.otp = next.to_uri().to_string())?;
        Ok(current)
    })
}
