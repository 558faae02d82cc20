//! The formats that can be imported. The names in `serialize` are those of `--format`.

use strum::{EnumMessage, EnumString, IntoStaticStr, VariantArray};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, EnumMessage, EnumString, IntoStaticStr, VariantArray,
)]
#[strum(ascii_case_insensitive)]
pub enum Format {
    #[strum(serialize = "json", message = "Sparekey JSON")]
    Sparekey,
    #[strum(serialize = "sealed", message = "Sparekey encrypted export")]
    Sealed,
    #[strum(serialize = "csv", message = "CSV")]
    Csv,
    #[strum(serialize = "kdbx", message = "KeePass database")]
    Kdbx,
    #[strum(serialize = "keepass-xml", message = "KeePass XML")]
    KeepassXml,
    #[strum(serialize = "keepassxc-csv", message = "KeePassXC CSV")]
    KeepassxcCsv,
    #[strum(to_string = "bitwarden-json", serialize = "bitwarden", message = "Bitwarden JSON")]
    BitwardenJson,
    #[strum(serialize = "bitwarden-encrypted-json", message = "Bitwarden password-protected JSON")]
    BitwardenEncrypted,
    #[strum(serialize = "bitwarden-csv", message = "Bitwarden CSV")]
    BitwardenCsv,
    #[strum(serialize = "bitwarden-zip", message = "Bitwarden zip")]
    BitwardenZip,
    #[strum(serialize = "1password-1pux", message = "1Password 1PUX")]
    OnePasswordPux,
    #[strum(serialize = "1password-csv", message = "1Password CSV")]
    OnePasswordCsv,
    #[strum(serialize = "lastpass-csv", message = "LastPass CSV")]
    LastpassCsv,
    #[strum(serialize = "chrome-csv", message = "Chrome CSV")]
    ChromeCsv,
    #[strum(serialize = "firefox-csv", message = "Firefox CSV")]
    FirefoxCsv,
    #[strum(serialize = "safari-csv", message = "Safari CSV")]
    SafariCsv,
    #[strum(serialize = "protonpass-json", message = "Proton Pass JSON")]
    ProtonJson,
    #[strum(serialize = "protonpass-zip", message = "Proton Pass zip")]
    ProtonZip,
    #[strum(serialize = "protonpass-csv", message = "Proton Pass CSV")]
    ProtonCsv,
    #[strum(serialize = "dashlane-csv", message = "Dashlane CSV")]
    DashlaneCsv,
    #[strum(serialize = "dashlane-json", message = "Dashlane JSON")]
    DashlaneJson,
    #[strum(serialize = "nordpass-csv", message = "NordPass CSV")]
    NordpassCsv,
    #[strum(serialize = "enpass-json", message = "Enpass JSON")]
    EnpassJson,
    #[strum(serialize = "enpass-csv", message = "Enpass CSV")]
    EnpassCsv,
    #[strum(serialize = "keeper-json", message = "Keeper JSON")]
    KeeperJson,
    #[strum(serialize = "keeper-csv", message = "Keeper CSV")]
    KeeperCsv,
    #[strum(serialize = "roboform-csv", message = "RoboForm CSV")]
    RoboformCsv,
    #[strum(serialize = "cxf-json", message = "FIDO Credential Exchange")]
    Cxf,
    #[strum(serialize = "aegis-json", message = "Aegis JSON")]
    Aegis,
    #[strum(serialize = "otpauth-uris", message = "one-time password list")]
    Otpauth,
    #[strum(serialize = "apm-vault", message = "APM vault")]
    ApmVault,
    #[strum(serialize = "apm-encrypted-json", message = "APM encrypted export")]
    ApmEncrypted,
    #[strum(serialize = "apm-json", message = "APM JSON")]
    ApmJson,
}

impl Format {
    /// Every name that `from_str` takes, one for each format.
    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::VARIANTS.iter().map(Into::into)
    }

    /// Whose format it is, so that asking for one of a product's formats accepts the others.
    pub(super) fn product(self) -> &'static str {
        self.label().split(' ').next().unwrap_or_default()
    }

    pub fn label(self) -> &'static str {
        self.get_message().unwrap_or_default()
    }
}
