//! `match`.

use sparekey_engine::browser::Address;

use super::items::view::{Summary, short_id};
use crate::{
    context::Context,
    error::{CliError, Result},
    output::{note, table},
};

#[derive(clap::Args)]
pub struct Match {
    /// The page's address; https unless it says http
    url: String,
}

impl Match {
    pub fn run(self, context: &mut Context) -> Result {
        let page = Address::parse(&self.url).ok_or(CliError::Usage(
            "That is not the address of a web page. Give one such as https://example.com/login.",
        ))?;
        context.open_to_read()?;
        let offered = context.engine.offered_on(&page)?;
        if offered.is_empty() && !context.output.is_json() {
            note("No login is offered on that page.");
        }
        let json: Vec<_> = offered.iter().map(|item| Summary::of(item, false)).collect();
        context.output.result(&json, || {
            table(
                offered.iter().map(|item| {
                    [short_id(item), item.title().to_owned(), item.username().to_owned()]
                }),
            )
        })
    }
}
