//! The kinds of item, as data. Screens and commands are built from this table.

use serde::{Deserialize, Serialize};

pub const LOGIN: &str = "login";
pub const NOTE: &str = "note";
pub const CARD: &str = "card";
pub const IDENTITY: &str = "identity";
pub const BANK_ACCOUNT: &str = "bank-account";
pub const WIFI: &str = "wifi";
pub const API_CREDENTIAL: &str = "api-credential";
pub const SSH_KEY: &str = "ssh-key";
pub const SOFTWARE_LICENCE: &str = "software-licence";
pub const DOCUMENT: &str = "document";
pub const SERVICE_CREDENTIAL: &str = "service-credential";

/// Field names that mean the same in every kind that has them.
pub const USERNAME: &str = "username";
pub const PASSWORD: &str = "password";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum FieldType {
    #[default]
    Text,
    Multiline,
    Email,
    Phone,
    Url,
    Date,
    SecretMultiline,
    /// Also stands for types that this build does not know, since they may be secret.
    #[serde(other)]
    Secret,
}

impl FieldType {
    /// Secret fields are masked, and never searched.
    pub fn is_secret(self) -> bool {
        matches!(self, Self::Secret | Self::SecretMultiline)
    }
}

#[derive(Debug, Serialize, ts_rs::TS)]
pub struct KindField {
    pub name: &'static str,
    pub label: &'static str,
    #[serde(rename = "type")]
    pub field_type: FieldType,
}

#[derive(Debug, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Kind {
    pub id: &'static str,
    pub name: &'static str,
    pub plural: &'static str,
    #[ts(as = "Vec<KindField>")]
    pub fields: &'static [KindField],
    /// The field shown under the title in lists. Never a secret one.
    pub subtitle_field: Option<&'static str>,
    /// The field that "copy password" copies.
    pub secret_field: Option<&'static str>,
    /// Whether the editor offers device name and certificate pairs.
    pub has_devices: bool,
}

impl Kind {
    pub fn field(&self, name: &str) -> Option<&'static KindField> {
        self.fields.iter().find(|field| field.name == name)
    }
}

pub fn find(id: &str) -> Option<&'static Kind> {
    KINDS.iter().find(|kind| kind.id == id)
}

/// The label and type of a field, even one left from another kind or written by a newer build.
pub fn describe_field<'a>(kind: &str, name: &'a str) -> (&'a str, FieldType) {
    let known = find(kind).into_iter().chain(KINDS).find_map(|kind| kind.field(name));
    known.map_or((name, FieldType::Secret), |field| (field.label, field.field_type))
}

const fn field(name: &'static str, label: &'static str, field_type: FieldType) -> KindField {
    KindField { name, label, field_type }
}

const fn kind(
    id: &'static str,
    [name, plural]: [&'static str; 2],
    subtitle_field: Option<&'static str>,
    secret_field: Option<&'static str>,
    fields: &'static [KindField],
) -> Kind {
    Kind { id, name, plural, fields, subtitle_field, secret_field, has_devices: false }
}

use FieldType::{Date, Email, Multiline, Phone, Secret, SecretMultiline, Text};

#[rustfmt::skip]
pub static KINDS: &[Kind] = &[
    kind(LOGIN, ["Login", "Logins"], Some(USERNAME), Some(PASSWORD), &[
        field(USERNAME, "User name", Text),
        field(PASSWORD, "Password", Secret),
    ]),
    kind(NOTE, ["Note", "Notes"], None, None, &[]),
    kind(CARD, ["Card", "Cards"], Some("cardholder"), Some("cardNumber"), &[
        field("cardholder", "Name on card", Text),
        field("cardNumber", "Number", Secret),
        field("cardExpiry", "Valid until", Text),
        field("securityCode", "Security code", Secret),
        field("pin", "PIN", Secret),
        field("brand", "Brand", Text),
    ]),
    kind(IDENTITY, ["Identity", "Identities"], Some("email"), None, &[
        field("firstName", "First name", Text),
        field("middleName", "Middle name", Text),
        field("lastName", "Last name", Text),
        field("birthDate", "Date of birth", Date),
        field("email", "Email", Email),
        field("phone", "Phone", Phone),
        field("company", "Company", Text),
        field("address", "Street address", Multiline),
        field("city", "City", Text),
        field("region", "State or region", Text),
        field("postalCode", "Postal code", Text),
        field("country", "Country", Text),
        field("nationalId", "National ID number", Secret),
        field("passportNumber", "Passport number", Secret),
        field("drivingLicence", "Driving licence number", Secret),
    ]),
    kind(BANK_ACCOUNT, ["Bank account", "Bank accounts"], Some("bank"), Some("accountNumber"), &[
        field("bank", "Bank", Text),
        field("accountHolder", "Account holder", Text),
        field("accountNumber", "Account number", Secret),
        field("routingNumber", "Routing number or sort code", Text),
        field("iban", "IBAN", Secret),
        field("bic", "BIC or SWIFT", Text),
        field("pin", "PIN", Secret),
    ]),
    kind(WIFI, ["Wi-Fi", "Wi-Fi"], Some("network"), Some(PASSWORD), &[
        field("network", "Network name", Text),
        field(PASSWORD, "Password", Secret),
        field("security", "Security", Text),
    ]),
    kind(API_CREDENTIAL, ["API credential", "API credentials"], Some(USERNAME), Some(PASSWORD), &[
        field(USERNAME, "Key ID or user name", Text),
        field(PASSWORD, "Secret", Secret),
        field("host", "Host", Text),
    ]),
    kind(SSH_KEY, ["SSH key", "SSH keys"], Some("fingerprint"), Some("privateKey"), &[
        field("privateKey", "Private key", SecretMultiline),
        field(PASSWORD, "Passphrase", Secret),
        field("publicKey", "Public key", Multiline),
        field("fingerprint", "Fingerprint", Text),
    ]),
    kind(SOFTWARE_LICENCE, ["Software licence", "Software licences"], Some("licensedTo"), Some("licenceKey"), &[
        field("licenceKey", "Licence key", SecretMultiline),
        field("licensedTo", "Licensed to", Text),
        field("email", "Email", Email),
        field("version", "Version", Text),
        field("purchaseDate", "Purchase date", Date),
    ]),
    kind(DOCUMENT, ["Document", "Documents"], None, None, &[]),
    Kind {
        has_devices: true,
        ..kind(SERVICE_CREDENTIAL, ["Service credential", "Service credentials"], Some("domain"), Some(PASSWORD), &[
            field("domain", "Domain", Text),
            field(PASSWORD, "Secret", Secret),
        ])
    },
];
