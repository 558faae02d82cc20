use std::{
    fs,
    path::{Path, PathBuf},
    sync::{
        Arc, LazyLock,
        atomic::{AtomicI64, Ordering},
    },
};

use serde_json::{Value, json};
use sparekey_crypto::{Cipher, PasswordKeys, Profile, labels};
use sparekey_vault::*;

pub const PASSWORD: &str = "a test password";
static PASSWORD_KEYS: LazyLock<PasswordKeys> =
    LazyLock::new(|| PasswordKeys::new(&PASSWORD.into(), Profile::Standard).unwrap());

pub struct TestClock(AtomicI64);

impl TestClock {
    pub fn set(&self, now: i64) {
        self.0.store(now, Ordering::Relaxed);
    }
}

impl Clock for TestClock {
    fn now(&self) -> i64 {
        self.0.load(Ordering::Relaxed)
    }
}

/// A folder with one vault in it, and that vault's first key.
pub struct Fixture {
    pub folder: tempfile::TempDir,
    pub key: VaultKey,
    pub clock: Arc<TestClock>,
}

pub fn protection(key: VaultKey, cipher: Cipher) -> Protection<'static> {
    Protection { key, password: &PASSWORD_KEYS, cipher, recovery: json!({}) }
}

pub fn login(title: &str, password: &str) -> Content {
    let mut content = Content::new(kinds::LOGIN, title);
    content.set_field(kinds::PASSWORD, password);
    content
}

pub fn change<T>(
    vault: &mut Vault,
    change: impl FnOnce(&mut Transaction) -> Result<T, Error>,
) -> T {
    vault.update(change).unwrap()
}

pub fn add(vault: &mut Vault, title: &str) -> Id {
    change(vault, |t| t.add(&login(title, "first")))
}

pub fn set_password(vault: &mut Vault, id: Id, password: &str) {
    change(vault, |t| t.modify(id, |item| item.set_field(kinds::PASSWORD, password)));
}

/// Adds an item with a file, and returns both ids.
pub fn add_document(vault: &mut Vault, contents: &[u8]) -> (Id, Id) {
    change(vault, |t| {
        let file = t.attach("scan.pdf", contents)?;
        let content =
            Content { attachments: vec![file.clone()], ..Content::new(kinds::DOCUMENT, "Scan") };
        Ok((t.add(&content)?, file.id))
    })
}

pub fn titles(vault: &Vault) -> Vec<&str> {
    let mut titles: Vec<&str> = vault.items().map(|item| item.title()).collect();
    titles.sort_unstable();
    titles
}

pub fn rotate(vault: &mut Vault) {
    let next = protection(vault.key().rotated(), Cipher::default());
    vault.change_protection(vault.security_revision(), next, |_| {}).unwrap();
}

impl Fixture {
    pub fn new() -> (Self, Vault) {
        Self::with_cipher(Cipher::default())
    }

    pub fn with_cipher(cipher: Cipher) -> (Self, Vault) {
        let clock = Arc::new(TestClock(1_800_000_000.into()));
        let fixture =
            Self { folder: tempfile::tempdir().unwrap(), key: VaultKey::for_new_vault(), clock };
        let protection = protection(fixture.key.clone(), cipher);
        let vault = Vault::create(
            fixture.locate(&fixture.path()),
            protection,
            fixture.clock.clone(),
            |_| {},
        );
        (fixture, vault.unwrap())
    }

    pub fn path(&self) -> PathBuf {
        self.folder.path().join("test.sparekey")
    }

    pub fn locate(&self, path: &Path) -> Location {
        Location::new(path, &self.folder.path().join("backups"))
    }

    pub fn open_at(&self, path: &Path) -> Result<Vault, Error> {
        Vault::open(
            self.locate(path),
            SealedVault::read(path)?,
            self.key.key.clone(),
            self.clock.clone(),
        )
    }

    pub fn open(&self) -> Vault {
        self.open_at(&self.path()).unwrap()
    }

    pub fn open_by_password(&self) -> Result<Vault, Error> {
        let sealed = SealedVault::read(&self.path())?;
        let (key, _) = sealed.header().open_password_slot(&PASSWORD.into())?;
        Vault::open(self.locate(&self.path()), sealed, key, self.clock.clone())
    }

    pub fn copy(&self, name: &str) -> Vault {
        let path = self.folder.path().join(name);
        fs::copy(self.path(), &path).unwrap();
        self.open_at(&path).unwrap()
    }

    /// The header and payload of a vault with no attachments, read as `docs/format.md` says.
    pub fn read_json(&self) -> (Value, Value) {
        let file = fs::read(self.path()).unwrap();
        let end = 22 + u32::from_be_bytes(file[10..14].try_into().unwrap()) as usize;
        let header: Value = serde_json::from_slice(&file[22..end]).unwrap();
        let key = self.save_key(&header, labels::PAYLOAD_KEY);
        let payload = Cipher::default().open(&key, &[], &file[end..file.len() - 36]).unwrap();
        (header, serde_json::from_slice(&payload).unwrap())
    }

    /// Saves as another build would.
    pub fn write_json(&self, version: u16, header: &Value, payload: &Value) {
        let json = header.to_string().into_bytes();
        let sealed = Cipher::default().seal(
            &self.save_key(header, labels::PAYLOAD_KEY),
            &[],
            payload.to_string().as_bytes(),
        );
        let lengths = [json.len(), sealed.len(), 0].map(|length| (length as u32).to_be_bytes());
        let mut file =
            [b"SPAREKEY", &version.to_be_bytes()[..], lengths.as_flattened(), &json, &sealed]
                .concat();
        file.extend(self.save_key(header, labels::FILE_KEY).mac(&file));
        file.extend(crc32fast::hash(&file).to_be_bytes());
        fs::write(self.path(), file).unwrap();
    }

    fn save_key(&self, header: &Value, label: &str) -> sparekey_crypto::Key {
        let salt: sparekey_crypto::Bytes =
            serde_json::from_value(header["saveSalt"].clone()).unwrap();
        self.key.key.derive(&salt, label)
    }
}
