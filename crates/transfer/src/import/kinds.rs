//! Other programs' names for our kinds of item, and for those kinds' fields.

pub(crate) use sparekey_vault::kinds::*;

use crate::input::text::keyword;

/// Names that say no more than the kind does.
#[rustfmt::skip]
const SAME: &[(&str, &[&str])] = &[
    (LOGIN, &["password", "basicauth", "generatedpassword", "passkey", "totp", "general"]),
    (NOTE, &["securenote", "encryptednotes"]),
    (CARD, &["creditcard", "bankcard", "paymentcard"]),
    (IDENTITY, &["address", "contact", "personname"]),
    (WIFI, &["wifipassword", "wificredentials", "wirelessrouter", "wireless"]),
    (API_CREDENTIAL, &["apikey"]),
    (SSH_KEY, &["sshkeys"]),
    (SOFTWARE_LICENCE, &["softwarelicense", "software"]),
    (DOCUMENT, &["file", "photo"]),
];

/// Names that say more, which is then kept in a field.
#[rustfmt::skip]
const NARROWER: &[(&str, &[&str])] = &[
    (LOGIN, &["alias", "server", "servercredentials", "database", "databasecredentials", "emailaccount"]),
    (IDENTITY, &[
        "passport", "driverslicense", "driverlicense", "driving", "identitydocument", "ssncard",
        "socialsecurity", "socialsecuritynumber", "birthcertificate",
    ]),
];

/// A field's labels elsewhere. The name and label that it has here always count.
#[rustfmt::skip]
const LABELS: &[(&str, &str, &[&str])] = &[
    (CARD, "cardholder", &["cardholdername", "fullname", "holder", "owner"]),
    (CARD, "cardNumber", &["ccnum", "ccnumber"]),
    (CARD, "cardExpiry", &["expiry", "expirydate", "expirationdate", "cardexpirationdate"]),
    (CARD, "securityCode", &["code", "cvv", "cvc", "verificationnumber", "cardsecuritycode"]),
    (CARD, "pin", &["pincode"]),
    (CARD, "brand", &["type", "cardtype"]),
    (IDENTITY, "firstName", &["given"]),
    (IDENTITY, "middleName", &["given2", "initial"]),
    (IDENTITY, "lastName", &["surname"]),
    (IDENTITY, "birthDate", &["birthday"]),
    (IDENTITY, "email", &["emailaddress"]),
    (IDENTITY, "phone", &["phonenumber", "defphone", "defaultphone", "tel"]),
    (IDENTITY, "company", &["organization"]),
    (IDENTITY, "address", &["address1", "street", "street1"]),
    (IDENTITY, "city", &["citytown"]),
    (IDENTITY, "region", &["state", "territory", "stateorprovince"]),
    (IDENTITY, "postalCode", &["zip", "zipcode", "zippostalcode", "ziporpostalcode"]),
    (IDENTITY, "country", &["countryorregion"]),
    (IDENTITY, "nationalId", &["ssn", "socialsecuritynumber", "nationalidentificationnumber", "idnumber"]),
    (IDENTITY, "drivingLicence", &["licensenumber"]),
    (BANK_ACCOUNT, "bank", &["bankname", "issuingbank", "bankaccountbank"]),
    (BANK_ACCOUNT, "accountHolder", &["owner", "nameonaccount", "bankaccountowner"]),
    (BANK_ACCOUNT, "accountNumber", &["accountno"]),
    (BANK_ACCOUNT, "routingNumber", &["routingno"]),
    (BANK_ACCOUNT, "iban", &["ibannumber", "bankaccountiban"]),
    (BANK_ACCOUNT, "bic", &["swift", "swiftcode", "bankaccountbic"]),
    (BANK_ACCOUNT, "pin", &["telephonepin"]),
    (WIFI, "network", &["ssid"]),
    (WIFI, PASSWORD, &["passphrase", "wirelesspassword", "wirelessnetworkpassword", "networkpassword"]),
    (WIFI, "security", &["securitytype", "networksecuritytype", "wirelesssecurity", "authentication"]),
    (API_CREDENTIAL, USERNAME, &["accesskey"]),
    (API_CREDENTIAL, PASSWORD, &["credential", "key", "token", "secretkey"]),
    (API_CREDENTIAL, "host", &["hostname"]),
    (SSH_KEY, "fingerprint", &["keyfingerprint"]),
    (SOFTWARE_LICENCE, "licenceKey", &["licensekey", "regcode", "serialkey", "licensenumber", "key"]),
    (SOFTWARE_LICENCE, "licensedTo", &["regname", "licensee"]),
    (SOFTWARE_LICENCE, "email", &["regemail", "registeredemail"]),
    (SOFTWARE_LICENCE, "version", &["productversion"]),
    (SOFTWARE_LICENCE, "purchaseDate", &["orderdate"]),
];

/// The kind that another program's type of item belongs to.
pub(crate) fn named(name: &str) -> Option<&'static str> {
    same_as(name).or_else(|| look_up(NARROWER, &keyword(name)))
}

pub(super) fn same_as(name: &str) -> Option<&'static str> {
    let name = keyword(name);
    KINDS.iter().map(|kind| kind.id).find(|id| keyword(id) == name).or_else(|| look_up(SAME, &name))
}

/// The kind's own field that a label stands for. A login's are never found by label alone.
pub(super) fn place(kind: &str, label: &str) -> Option<&'static KindField> {
    let fields = find(kind).filter(|_| kind != LOGIN)?.fields;
    let label = keyword(label);
    fields.iter().find(|field| {
        let mut elsewhere =
            LABELS.iter().filter(|(id, name, _)| *id == kind && *name == field.name);
        [field.name, field.label].iter().any(|own| keyword(own) == label)
            || elsewhere.any(|(.., labels)| labels.contains(&&*label))
    })
}

fn look_up(table: &[(&'static str, &[&str])], name: &str) -> Option<&'static str> {
    table.iter().find(|(_, names)| names.contains(&name)).map(|(kind, _)| *kind)
}
