//! `add` and `edit`.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use sparekey_engine::{
    Class, Error,
    crypto::SecretText,
    vault::{Content, CustomField, FieldType, Website, generator::PasswordRecipe, kinds, otp::Otp},
};

use super::{Chosen, report};
use crate::{
    context::Context,
    error::{CliError, Result},
    input::Input,
};

#[derive(clap::Args)]
#[command(mut_arg("title", |title| title.required(true)))]
pub struct Add {
    #[command(flatten)]
    options: Options,
    /// What the item is
    #[arg(long, default_value = kinds::LOGIN, value_parser = kind_names())]
    kind: String,
}

#[derive(clap::Args)]
pub struct Edit {
    #[command(flatten)]
    item: Chosen,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args, Default, PartialEq)]
struct Options {
    /// What the item is called
    #[arg(long, allow_hyphen_values = true)]
    title: Option<String>,
    /// The user name or email address to sign in with
    #[arg(long, allow_hyphen_values = true)]
    username: Option<String>,
    /// A website; repeat it for several
    #[arg(long = "url", value_name = "URL")]
    urls: Vec<String>,
    /// Read the password, or the kind's main secret, from this file
    #[arg(long, value_name = "FILE")]
    secret_file: Option<PathBuf>,
    /// Give the item a new random password
    #[arg(long, conflicts_with = "secret_file")]
    generate: bool,
    /// Read a one-time password's set-up key or otpauth:// link from this file
    #[arg(long, value_name = "FILE")]
    otp_file: Option<PathBuf>,
    /// Read the notes from this file
    #[arg(long, value_name = "FILE")]
    notes_file: Option<PathBuf>,
    /// Set one of the kind's fields or a custom one; an empty value removes it
    #[arg(long = "field", value_name = "NAME=VALUE", value_parser = name_and_value)]
    fields: Vec<(String, String)>,
    /// Like --field, for a secret, which is read from the file
    #[arg(long = "secret-field", value_name = "NAME=FILE", value_parser = name_and_value)]
    secret_fields: Vec<(String, String)>,
    /// The folder; "/" nests them
    #[arg(long)]
    folder: Option<String>,
    /// A tag; repeat it for several
    #[arg(long = "tag", value_name = "TAG")]
    tags: Vec<String>,
    /// The day it expires
    #[arg(long, value_name = "YYYY-MM-DD")]
    expires: Option<String>,
    /// Mark it as a favourite, or with =false stop
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    favourite: Option<bool>,
    /// Archive it, or with =false bring it back
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    archived: Option<bool>,
}

/// Read before the save begins, so that no prompt holds the vault's lock.
struct Secrets {
    main: Option<SecretText>,
    otp: Option<Option<Otp>>,
    notes: Option<SecretText>,
    fields: Vec<SecretText>,
}

impl Add {
    pub fn run(self, context: &mut Context) -> Result {
        context.open()?;
        let mut secrets = self.options.read_secrets(&mut context.input)?;
        let (label, field_type) = kinds::describe_field(&self.kind, secret_field(&self.kind));
        let has_secret = kinds::find(&self.kind).is_some_and(|kind| kind.secret_field.is_some());
        if let Some(terminal) = context.input.terminal_for_questions()
            && secrets.main.is_none()
            && has_secret
            && field_type == FieldType::Secret
        {
            secrets.main =
                Some(terminal.ask_secret(&format!("{label} for the item (Enter for none)"))?);
        }
        let mut content = Content::new(&self.kind, "");
        self.options.apply(&secrets, &mut content)?;
        let id = context.engine.update(|transaction| transaction.add(&content))?;
        report(context, id, "Added")
    }
}

impl Edit {
    pub fn run(self, context: &mut Context) -> Result {
        if self.options == Options::default() {
            return Err(
                CliError::Usage("Say what to change: see `sparekey-cli edit --help`.").into()
            );
        }
        context.open()?;
        let item = self.item.live(context)?;
        let secrets = self.options.read_secrets(&mut context.input)?;
        let mut content = item.content();
        self.options.apply(&secrets, &mut content)?;
        // Based on the version that was read, so a change saved meanwhile is kept as well.
        context
            .engine
            .update(|transaction| transaction.edit(item.id(), &item.version(), &content))?;
        report(context, item.id(), "Saved")
    }
}

impl Options {
    fn read_secrets(&self, input: &mut Input) -> Result<Secrets> {
        let mut read = |file: Option<&std::path::Path>, what, option| {
            file.map(|file| input.secret(Some(file), what, option)).transpose()
        };
        let mut main = read(self.secret_file.as_deref(), "secret for the item", "--secret-file")?;
        if self.generate {
            let generated = PasswordRecipe::default().generate();
            main = Some(
                generated.map_err(|error| Error::of(Class::Other, &error))?.text.as_str().into(),
            );
        }
        let otp = read(self.otp_file.as_deref(), "one-time password's set-up key", "--otp-file")?;
        let otp = otp.map(|text| Otp::parse(text.expose())).transpose();
        let otp = otp.map_err(|error| Error::of(Class::Other, &error))?;
        let fields = self.secret_fields.iter().map(|(_, file)| {
            input.secret(Some(file.as_ref()), "secret for the field", "--secret-field")
        });
        let fields = fields.collect::<Result<_>>()?;
        let notes = self.notes_file.as_deref().map(|file| input.text(file)).transpose()?;
        Ok(Secrets { main, otp, notes, fields })
    }

    fn apply(&self, secrets: &Secrets, content: &mut Content) -> Result {
        let texts = [
            (&mut content.title, self.title.as_deref()),
            (&mut content.folder, self.folder.as_deref().map(|path| path.trim_matches('/'))),
            (&mut content.expires, self.expires.as_deref()),
            (&mut content.notes, secrets.notes.as_ref().map(SecretText::expose)),
        ];
        for (text, given) in texts {
            given.inspect(|given| (*given).clone_into(text));
        }
        content.favourite = self.favourite.unwrap_or(content.favourite);
        content.archived = self.archived.unwrap_or(content.archived);
        if !self.urls.is_empty() {
            let known = |url: &String| content.urls.iter().find(|site| site.url == *url).cloned();
            let urls = self.urls.iter().filter(|url| !url.is_empty());
            content.urls =
                urls.map(|url| known(url).unwrap_or_else(|| Website::new(url))).collect();
        }
        if !self.tags.is_empty() {
            content.tags = self.tags.iter().filter(|tag| !tag.is_empty()).cloned().collect();
        }
        if let Some(username) = &self.username {
            content.set_field(kinds::USERNAME, username);
        }
        if let Some(secret) = &secrets.main {
            content.set_field(secret_field(&content.kind), secret.expose());
        }
        for (name, value) in &self.fields {
            set_named_field(content, name, value, false)?;
        }
        for ((name, _), value) in self.secret_fields.iter().zip(&secrets.fields) {
            set_named_field(content, name, value.expose(), true)?;
        }
        if let Some(otp) = secrets.otp.clone() {
            let named = otp.map(|otp| otp.or_named(&content.title, content.username()));
            content.otp = named.map(|otp| otp.to_uri().to_string()).unwrap_or_default();
        }
        Ok(())
    }
}

/// Sets the kind's field of that name or label, or else a custom field.
fn set_named_field(content: &mut Content, name: &str, value: &str, secret: bool) -> Result {
    let is_named = |own: &str| own.to_lowercase() == name.to_lowercase();
    let own_fields = kinds::find(&content.kind).map_or(&[][..], |kind| kind.fields);
    let own = own_fields.iter().find(|field| is_named(field.name) || is_named(field.label));
    let custom = content.custom.iter().position(|field| is_named(&field.label));
    let present_type =
        own.map(|field| field.field_type).or(custom.map(|at| content.custom[at].field_type));
    let was_secret = present_type.is_some_and(FieldType::is_secret);
    if was_secret && !secret && !value.is_empty() {
        let advice =
            "That field is secret, and secrets are never arguments. Use --secret-field NAME=FILE.";
        return Err(CliError::Usage(advice).into());
    }
    let field_type = match (present_type, secret, value.contains('\n')) {
        (Some(present), ..) if was_secret == secret => present,
        (_, true, true) => FieldType::SecretMultiline,
        (_, true, false) => FieldType::Secret,
        (_, false, true) => FieldType::Multiline,
        (_, false, false) => FieldType::Text,
    };
    match (own, custom) {
        (Some(field), _) => content.set_field(field.name, value),
        (None, Some(at)) if value.is_empty() => drop(content.custom.remove(at)),
        (None, Some(at)) => {
            content.custom[at].value = value.to_owned();
            content.custom[at].field_type = field_type;
        }
        (None, None) if value.is_empty() => {}
        (None, None) => content.custom.push(CustomField::new(name, value, field_type)),
    }
    Ok(())
}

/// The field that `--secret-file` fills and `--copy` copies.
pub fn secret_field(kind: &str) -> &'static str {
    kinds::find(kind).and_then(|kind| kind.secret_field).unwrap_or(kinds::PASSWORD)
}

pub fn kind_names() -> PossibleValuesParser {
    PossibleValuesParser::new(kinds::KINDS.iter().map(|kind| kind.id))
}

fn name_and_value(argument: &str) -> std::result::Result<(String, String), &'static str> {
    let (name, value) = argument
        .split_once('=')
        .filter(|(name, _)| !name.is_empty())
        .ok_or("put a name and \"=\" first")?;
    Ok((name.to_owned(), value.to_owned()))
}
