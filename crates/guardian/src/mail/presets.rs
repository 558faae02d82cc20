//! Settings for common mail providers.

use serde::Serialize;

use super::Security;

#[derive(Clone, Copy, Debug, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Preset {
    pub name: &'static str,
    /// Addresses at these domains suggest this provider.
    pub domains: &'static [&'static str],
    pub host: &'static str,
    pub port: u16,
    pub security: Security,
    pub password_hint: &'static str,
}

pub const PRESETS: &[Preset] = &[
    Preset {
        name: "Gmail",
        domains: &["gmail.com", "googlemail.com"],
        host: "smtp.gmail.com",
        port: 465,
        security: Security::Tls,
        password_hint: "Turn on 2-Step Verification in your Google Account, then search its \
                        settings for \"App passwords\".",
    },
    Preset {
        name: "iCloud Mail",
        domains: &["icloud.com", "me.com", "mac.com"],
        host: "smtp.mail.me.com",
        port: 587,
        security: Security::StartTls,
        password_hint: "Make an app-specific password in your Apple Account's security settings.",
    },
    Preset {
        name: "Outlook.com",
        domains: &["outlook.com", "hotmail.com", "live.com"],
        host: "smtp-mail.outlook.com",
        port: 587,
        security: Security::StartTls,
        password_hint: "Microsoft may refuse passwords from mail programs altogether. If so, send \
                        through another account: codes can still arrive at this address.",
    },
    Preset {
        name: "Yahoo Mail",
        domains: &["yahoo.com", "ymail.com"],
        host: "smtp.mail.yahoo.com",
        port: 465,
        security: Security::Tls,
        password_hint: "Generate an app password in your Yahoo account's security settings.",
    },
    Preset {
        name: "Fastmail",
        domains: &["fastmail.com", "fastmail.fm"],
        host: "smtp.fastmail.com",
        port: 465,
        security: Security::Tls,
        password_hint: "Make an app password in Fastmail's security settings, for SMTP only.",
    },
    Preset {
        name: "Proton Mail",
        domains: &["proton.me", "protonmail.com", "pm.me"],
        host: "smtp.protonmail.ch",
        port: 587,
        security: Security::StartTls,
        password_hint: "Use an SMTP token from Proton's settings. Not every plan has them: if \
                        yours does not, send through another account.",
    },
    Preset {
        name: "Zoho Mail",
        domains: &["zoho.com", "zohomail.com"],
        host: "smtp.zoho.com",
        port: 465,
        security: Security::Tls,
        password_hint: "Make an app password in your Zoho account's security settings.",
    },
    Preset {
        name: "GMX",
        domains: &["gmx.com"],
        host: "mail.gmx.com",
        port: 587,
        security: Security::StartTls,
        password_hint: "Allow access by mail programs in GMX's settings, and make an app password.",
    },
];
