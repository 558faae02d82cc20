//! Carries out a browser's requests.

use std::sync::Arc;

use sparekey_browser::protocol::{Call, Login, LoginToSave, Refusal, Reply, Request};
use sparekey_vault::{Content, Id, Item, Website, generator::PasswordRecipe, kinds, otp::Otp};

use super::{Address, PairingView, Question};
use crate::{Engine, Error};

/// Why there is no reply.
#[derive(Debug, PartialEq, Eq)]
pub enum Outcome {
    Refused(Refusal),
    /// Make the call again once the user has allowed it.
    Ask(Question),
}

impl Engine {
    pub fn answer_browser(&mut self, call: &Call) -> Result<Reply, Outcome> {
        let vault = self.vault().or(Err(Refusal::Locked))?.header().vault;
        let pairing = self.pairings()?.into_iter().find(|pairing| call.keys.contains(&pairing.key));
        let pairing = match (&call.request, pairing, &call.keys[..]) {
            (Request::Hash, ..) => return Ok(Reply::Vault(vault)),
            (_, Some(pairing), _) => pairing.view,
            (Request::Associate { .. }, None, [key]) => {
                return Err(Outcome::Ask(Question::Pairing { key: key.clone() }));
            }
            _ => return Err(Refusal::NotPaired.into()),
        };
        // If the file cannot be read just now, what is in memory is still the user's.
        let _ = self.reload();
        Ok(match &call.request {
            Request::Associate { .. } | Request::TestAssociate { .. } => {
                // The extension asks this as soon as it hears that the vault is unlocked.
                self.prepare_matching();
                Reply::Paired { vault, name: pairing.name }
            }
            Request::GetLogins { url, .. } => Reply::Logins(self.logins_for(&pairing, url)?),
            Request::SetLogin(login) => self.save_login(&pairing, login).map(|()| Reply::Done)?,
            Request::GetTotp { uuid } => {
                let item = self.handed_over(&pairing, *uuid)?;
                Reply::Code(self.timed_code(&item).ok_or(Refusal::NoLogins)?)
            }
            Request::GeneratePassword => {
                let generated = PasswordRecipe::default().generate().or(Err(Refusal::Failed))?;
                Reply::Password(generated.text.as_str().into())
            }
            Request::GetDatabaseGroups => {
                let live = self.vault()?.items().filter(|item| !item.is_trashed());
                Reply::Folders(live.map(|item| item.folder().to_owned()).collect())
            }
            Request::CreateNewGroup { group_name } => Reply::Folder(group_name.clone()),
            Request::LockDatabase => {
                self.lock();
                Reply::Done
            }
            Request::Hash | Request::Unknown => return Err(Refusal::Unsupported.into()),
        })
    }

    fn logins_for(&mut self, pairing: &PairingView, url: &str) -> Result<Vec<Login>, Outcome> {
        let page = Address::parse(url).ok_or(Refusal::NotAWebPage)?;
        let items = self.offered_on(&page)?;
        if items.is_empty() {
            return Err(Refusal::NoLogins.into());
        }
        self.require_consent(pairing, &page, None)?;
        let handed_over = items.iter().map(|item| ((pairing.id, item.id()), page.clone()));
        self.session_mut()?.browser.handed_over.extend(handed_over);
        let login = |item: &Arc<Item>| Login {
            uuid: item.id(),
            name: item.title().to_owned(),
            login: item.username().to_owned(),
            password: item.password().into(),
            group: item.folder().to_owned(),
            totp: self.timed_code(item),
        };
        Ok(items.iter().map(login).collect())
    }

    fn save_login(&mut self, pairing: &PairingView, login: &LoginToSave) -> Result<(), Outcome> {
        // A page that asks only for a new password must not blank the user name.
        let fill_in = |content: &mut Content| {
            let typed =
                [(kinds::USERNAME, &*login.login), (kinds::PASSWORD, login.password.expose())];
            for (field, value) in typed.into_iter().filter(|(_, value)| !value.is_empty()) {
                content.set_field(field, value);
            }
        };
        if let Some(id) = login.uuid {
            self.handed_over(pairing, id)?;
            return Ok(self.update(|vault| vault.modify(id, fill_in))?);
        }
        let page = Address::parse(&login.url).ok_or(Refusal::NotAWebPage)?;
        self.require_consent(pairing, &page, Some(&login.login))?;
        let mut content = Content::new(kinds::LOGIN, page.host());
        content.urls.push(Website::new(page.as_str()));
        content.folder = login.folder();
        fill_in(&mut content);
        Ok(self.update(|vault| vault.add(&content)).map(drop)?)
    }

    /// An item that this browser was given, and that it would still be given.
    fn handed_over(&mut self, pairing: &PairingView, id: Id) -> Result<Arc<Item>, Outcome> {
        let page = self.session()?.browser.handed_over.get(&(pairing.id, id)).cloned();
        let page = page.ok_or(Refusal::NoLogins)?;
        let item = self.offered_on(&page)?.into_iter().find(|item| item.id() == id);
        let item = item.ok_or(Refusal::NoLogins)?;
        self.require_consent(pairing, &page, None).map(|()| item)
    }

    fn require_consent(
        &mut self,
        pairing: &PairingView,
        page: &Address,
        saving: Option<&str>,
    ) -> Result<(), Outcome> {
        let site = page.origin();
        if let Some(allowed) = self.allows(pairing, &site) {
            return if allowed { Ok(()) } else { Err(Refusal::Blocked.into()) };
        }
        let names = |item: &Arc<Item>| (item.title().to_owned(), item.username().to_owned());
        Err(Outcome::Ask(Question::Site {
            pairing: pairing.id,
            browser: pairing.name.clone(),
            site,
            logins: self.offered_on(page)?.iter().map(names).collect(),
            saving: saving.map(str::to_owned),
        }))
    }

    /// The extension asks for codes that it never uses, which would run a counter ahead of the site's.
    fn timed_code(&self, item: &Item) -> Option<String> {
        let code = Otp::parse(item.otp()).ok()??.code(self.now());
        code.period.map(|_| code.code)
    }
}

impl From<Refusal> for Outcome {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

/// The engine's wording may name files, and refusals travel unencrypted.
impl From<Error> for Outcome {
    fn from(_: Error) -> Self {
        Self::Refused(Refusal::Failed)
    }
}
