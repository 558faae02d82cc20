//! Single values of an item, for revealing and copying.

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Id, SecretText};
use sparekey_vault::{
    Content, kinds,
    otp::{Otp, OtpCode},
};
use ts_rs::TS;

use super::{error::ItemError, view::certificate_label};
use crate::{Engine, Error};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "part", rename_all = "camelCase")]
pub enum Part {
    Username,
    /// The password, or what stands for it in the item's kind.
    Secret,
    /// The one-time password of this moment.
    Code,
    Field {
        name: String,
    },
    Custom {
        id: Id,
    },
    Website {
        index: usize,
    },
    Device {
        index: usize,
    },
    Conflict {
        cell: String,
        edit: Id,
    },
}

impl Engine {
    /// A part's label and value, in the item as it is or as it was at `revision`.
    pub fn item_part(
        &self,
        id: Id,
        revision: Option<Id>,
        part: &Part,
    ) -> Result<(String, SecretText), Error> {
        let content = self.content_at(id, revision)?;
        let labelled = |label: &str, value: &str| (label.to_owned(), SecretText::from(value));
        let field = |name: &str| {
            let value = content.fields.get(name)?;
            Some(labelled(kinds::describe_field(&content.kind, name).0, value))
        };
        let (found, wanted) = match part {
            Part::Username => (field(kinds::USERNAME), "user name"),
            Part::Secret => {
                let name = kinds::find(&content.kind).and_then(|kind| kind.secret_field);
                (field(name.unwrap_or(kinds::PASSWORD)), "password")
            }
            Part::Code => {
                return Ok(labelled("One-time password", &otp_of(&content)?.code(self.now()).code));
            }
            Part::Field { name } => (field(name), "such field"),
            Part::Custom { id } => {
                let custom = content.custom.iter().find(|field| field.id == *id);
                (custom.map(|field| labelled(&field.label, &field.value)), "such field")
            }
            Part::Website { index } => {
                (content.urls.get(*index).map(|site| labelled("Website", &site.url)), "website")
            }
            Part::Device { index } => {
                let device = content.devices.get(*index);
                (
                    device.map(|device| {
                        labelled(&certificate_label(&device.name), &device.certificate)
                    }),
                    "such device",
                )
            }
            Part::Conflict { cell, edit } => {
                let conflict = self
                    .vault()?
                    .item(id)?
                    .conflicts()
                    .into_iter()
                    .find(|conflict| conflict.cell == *cell);
                let value = conflict.and_then(|conflict| {
                    Some((
                        conflict.label,
                        conflict.values.into_iter().find(|value| value.edit == *edit)?.text,
                    ))
                });
                (value, "such value")
            }
        };
        Ok(found.ok_or(ItemError::NoSuchPart(wanted))?)
    }

    pub fn item_code(&self, id: Id, revision: Option<Id>) -> Result<OtpCode, Error> {
        Ok(otp_of(&self.content_at(id, revision)?)?.code(self.now()))
    }

    /// Moves a counter-based code on to the next. It does nothing to one that follows the clock.
    pub fn advance_code(&mut self, id: Id) -> Result<(), Error> {
        let mut otp = otp_of(&self.content_at(id, None)?)?;
        if !otp.advance() {
            return Ok(());
        }
        self.update(|vault| vault.modify(id, |content| content.otp = otp.to_uri().to_string()))
    }
}

fn otp_of(content: &Content) -> Result<Otp, Error> {
    Ok(Otp::parse(&content.otp)?.ok_or(ItemError::NoSuchPart("one-time password"))?)
}
