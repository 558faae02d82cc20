use std::{fs, path::PathBuf};

use serde_json::{Value, json};
use sparekey_browser::registration::{Answerer::*, Browser::*, Registry};
use tempfile::TempDir;

const FILE: &str = "org.keepassxc.keepassxc_browser.json";
const FIREFOX: &str = "home/.mozilla/native-messaging-hosts";
const CHROMIUM: &str = "home/.config/chromium/NativeMessagingHosts";
const HOST: &str = "/usr/bin/sparekey";
const THEIRS: &str = r#"{"description": "KeePassXC", "path": "/usr/bin/keepassxc-proxy"}"#;

struct Computer(TempDir, Registry);

impl Computer {
    fn with(profiles: &[&str]) -> Self {
        let root = TempDir::new().unwrap();
        let home = root.path().join("home");
        profiles.iter().for_each(|folder| fs::create_dir_all(home.join(folder)).unwrap());
        let registry = Registry { config: home.join(".config"), home, root: root.path().into() };
        Self(root, registry)
    }

    fn manifest(&self, folder: &str) -> PathBuf {
        self.0.path().join(folder).join(FILE)
    }

    fn put(&self, folder: &str, contents: &str) {
        fs::create_dir_all(self.0.path().join(folder)).unwrap();
        fs::write(self.manifest(folder), contents).unwrap();
    }

    fn read(&self, folder: &str) -> String {
        fs::read_to_string(self.manifest(folder)).unwrap()
    }

    fn count(&self, folder: &str) -> usize {
        fs::read_dir(self.0.path().join(folder)).unwrap().count()
    }
}

#[test]
fn each_installed_browser_is_registered_and_then_left_as_it_was() {
    let chromiums = ["google-chrome", "chromium", "microsoft-edge", "BraveSoftware/Brave-Browser"];
    let profiles = chromiums.map(|folder| format!(".config/{folder}"));
    let computer = Computer::with(&profiles.each_ref().map(String::as_str));
    computer.1.register(HOST.as_ref()).unwrap();
    assert_eq!(computer.1.browsers(), [Chrome, Chromium, Edge, Brave].map(|it| (it, Sparekey)));
    assert!(!computer.manifest(FIREFOX).exists());

    let folders = profiles.map(|profile| format!("home/{profile}/NativeMessagingHosts"));
    let expected = json!({
        "name": "org.keepassxc.keepassxc_browser",
        "description": "Sparekey",
        "path": HOST,
        "type": "stdio",
        "allowed_origins": [
            "chrome-extension://oboonakemofpalcgghocfoadofidjkkk/",
            "chrome-extension://pdffhmdngciaglkoonimfcmckehcpafo/",
        ],
    });
    for folder in &folders {
        assert_eq!(serde_json::from_str::<Value>(&computer.read(folder)).unwrap(), expected);
    }
    computer.1.unregister().unwrap();
    assert_eq!(folders.map(|folder| computer.count(&folder)), [0; 4]);
}

#[test]
fn keepassxc_is_replaced_only_on_request_and_comes_back() {
    let computer = Computer::with(&[".mozilla/firefox", ".config/chromium"]);
    computer.put(FIREFOX, THEIRS);
    computer.1.register(HOST.as_ref()).unwrap();
    assert_eq!(computer.1.browsers(), [(Firefox, Another), (Chromium, Sparekey)]);
    assert_eq!(computer.read(FIREFOX), THEIRS);

    computer.1.take_over(Firefox, HOST.as_ref()).unwrap();
    computer.1.register("/moved/sparekey".as_ref()).unwrap();
    assert!(computer.read(FIREFOX).contains("/moved/sparekey"));
    computer.1.unregister().unwrap();
    assert_eq!((computer.read(FIREFOX), computer.count(FIREFOX)), (THEIRS.into(), 1));
}

#[test]
fn a_registration_made_since_ours_is_kept() {
    let computer = Computer::with(&[".config/mozilla/firefox"]);
    computer.put(FIREFOX, THEIRS);
    computer.1.take_over(Firefox, HOST.as_ref()).unwrap();
    computer.put(FIREFOX, "newer");
    computer.1.unregister().unwrap();
    assert_eq!((computer.read(FIREFOX), computer.count(FIREFOX)), ("newer".into(), 1));
}

#[test]
fn a_registration_for_every_user_is_not_hidden_unasked() {
    let computer = Computer::with(&[".config/chromium"]);
    computer.put("etc/chromium/native-messaging-hosts", THEIRS);
    computer.1.register(HOST.as_ref()).unwrap();
    assert_eq!(computer.1.browsers(), [(Chromium, Another)]);
    assert!(!computer.manifest(CHROMIUM).exists());
}

#[test]
fn one_broken_browser_is_named_and_does_not_stop_the_next() {
    let computer = Computer::with(&[".mozilla/firefox", ".config/chromium"]);
    fs::write(computer.0.path().join(FIREFOX), "not a folder").unwrap();
    let error = computer.1.register(HOST.as_ref()).unwrap_err();
    assert!(error.to_string().contains("Firefox"), "{error}");
    assert_eq!(computer.1.browsers(), [(Firefox, Nobody), (Chromium, Sparekey)]);
}
