//! An account driven through the client alone. The server never looks inside what it stores.

use sparekey_crypto::{Bytes, Id, Key, Profile, SecretText, SigningKey, sha256};
use sparekey_guardian::{AlertSettings, AnyGuardian, Update};
use sparekey_sync::{Client, Credentials, DeviceKey, Error, Fetched, Refusal, Server, wire::*};

#[derive(Clone)]
pub struct RawAccount {
    pub server: Server,
    pub name: String,
    pub owner: SigningKey,
    pub sign_in_token: Key,
    pub recovery_token: Key,
}

pub fn refusal<T>(outcome: Result<T, Error>) -> Refusal {
    match outcome.err() {
        Some(Error::Refused(refusal)) => refusal,
        other => panic!("not a refusal: {other:?}"),
    }
}

pub fn stored(client: &Client) -> Stored {
    match client.fetch(None).unwrap() {
        Fetched::Changed(stored) => stored,
        _ => panic!("there is no vault"),
    }
}

impl RawAccount {
    pub fn new(server: &Server, name: &str) -> Self {
        let [owner, sign_in_token, recovery_token] = [(); 3].map(|()| Key::random());
        Self {
            server: server.clone(),
            name: name.to_owned(),
            owner: owner.into(),
            sign_in_token,
            recovery_token,
        }
    }

    pub fn register(&self, invitation: &SecretText) -> Result<(), Error> {
        self.client(None, false).register(invitation, self.owner.public_key())
    }

    /// With a device and a first version.
    pub fn open(server: &Server, invitation: &SecretText, name: &str) -> (Self, Client) {
        let account = Self::new(server, name);
        account.register(invitation).unwrap();
        let device = account.enrol();
        let update = Update {
            id: Id::random(),
            vault_name: "Personal".into(),
            starters: vec![account.starter()],
            secrets: vec![],
            passkeys: vec![],
            address: None,
            wait_seconds: None,
            alerts: AlertSettings::default(),
            events: vec![],
        };
        AnyGuardian::Hosted(std::sync::Arc::new(account.client(Some(&device), true)))
            .apply(&update)
            .unwrap();
        let client = account.client(Some(&device), true);
        account.write(&client, b"first").unwrap();
        (account, client)
    }

    pub fn client(&self, device: Option<&DeviceKey>, is_unlocked: bool) -> Client {
        let owner_keys = is_unlocked.then(|| self.owner.clone()).into_iter().collect();
        let credentials = Credentials { device: device.cloned(), owner_keys };
        Client::new(self.server.clone(), self.name.parse().unwrap(), credentials)
    }

    pub fn enrol(&self) -> DeviceKey {
        let mut device = DeviceKey::random();
        device.certificate = Some(self.client(Some(&device), true).enrol("Laptop").unwrap());
        device
    }

    pub fn upload(&self, lock_identifier: Id, data: &[u8]) -> Upload {
        let parameters =
            PasswordParameters { kdf: Profile::Standard.kdf(), salt: Bytes(vec![7; 16]) };
        let access = Access {
            owner_key: self.owner.public_key(),
            sign_in: SignInCheck {
                parameters,
                token_hash: sha256(self.sign_in_token.expose()).into(),
            },
            recovery_tokens: vec![RecoveryToken {
                token: self.recovery_token.clone(),
                starter: self.starter(),
            }],
            revoked_devices: vec![],
        };
        Upload { recovery_data: Bytes(data.to_vec()), lock_identifier, attachments: vec![], access }
    }

    pub fn write(&self, client: &Client, data: &[u8]) -> Result<Written, Error> {
        client.write(&self.upload(client.lock(None)?.lock_identifier, data))
    }

    fn starter(&self) -> Bytes {
        sha256(self.name.as_bytes()).into()
    }
}
