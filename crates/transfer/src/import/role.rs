//! What a labelled value is, judged by its label: a column heading or a field's name.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::input::text::keyword;

/// Where a column's values go.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    TS,
    strum::EnumString,
    strum::VariantNames,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[ts(rename = "ColumnRole")]
pub enum Role {
    Title,
    Username,
    /// The user name if there is no other; otherwise a custom field.
    Email,
    Password,
    Url,
    Notes,
    Otp,
    Folder,
    Tags,
    Favorite,
    Archived,
    Created,
    Modified,
    /// A custom field named after the column.
    Field,
    /// The same, masked like a password.
    Hidden,
    Skip,
}

/// Keywords for each role, best first.
#[rustfmt::skip]
const KEYWORDS: &[(Role, &[&str])] = &[
    (Role::Title, &[
        "title", "name", "itemname", "entryname", "displayname", "passwordname", "secretname",
        "sitename", "accountname", "account", "service", "label", "entry", "application", "app",
        "titel", "titre", "título", "titulo", "titolo", "nom", "nombre", "nome", "naam", "nazwa",
        "название", "名称", "名前", "标题",
    ]),
    (Role::Username, &[
        "username", "loginusername", "loginname", "login", "user", "userid", "loginid",
        "usernamevalue", "accountname", "account", "benutzername", "benutzer", "identifiant",
        "nomdutilisateur", "utilisateur", "usuario", "usuário", "nombredeusuario", "nomeutente",
        "utente", "gebruikersnaam", "użytkownik", "логин", "имяпользователя", "用户名", "ユーザー名",
    ]),
    (Role::Email, &["email", "emailaddress", "mail", "courriel", "correo"]),
    (Role::Password, &[
        "password", "loginpassword", "passwordvalue", "pwd", "pass", "passwd", "pw", "passwort",
        "kennwort", "motdepasse", "contraseña", "contrasena", "senha", "wachtwoord", "hasło",
        "lösenord", "пароль", "密码", "密碼", "パスワード", "비밀번호", "passphrase", "secret",
    ]),
    (Role::Url, &[
        "url", "urls", "uri", "loginuri", "loginurl", "website", "websites", "websiteaddress",
        "websiteurl", "webaddress", "siteurl", "site", "originurl", "passwordurl", "secreturl",
        "link", "hostname", "domain", "webseite", "siteweb", "sitioweb", "сайт", "网址",
    ]),
    (Role::Notes, &[
        "notes", "note", "notesplain", "extra", "comments", "comment", "description", "memo",
        "remarks", "notizen", "notiz", "kommentar", "remarques", "notas", "заметки", "备注", "メモ",
    ]),
    (Role::Otp, &[
        "totp", "otp", "otpauth", "logintotp", "otpurl", "otpuri", "otpsecret", "totpsecret",
        "onetimepassword", "onetimecode", "twofactorsecret", "twofactorcode", "2fa",
    ]),
    (Role::Folder, &[
        "folder", "foldername", "group", "groupname", "grouping", "category", "collections",
        "vault", "ordner", "gruppe", "dossier", "carpeta", "папка",
    ]),
    (Role::Tags, &["tags", "tag", "labels"]),
    (Role::Favorite, &["favorite", "favourite", "fav", "starred"]),
    (Role::Archived, &["archived"]),
    (Role::Created, &["created", "createdat", "createddate", "createtime", "timecreated"]),
    (Role::Modified, &[
        "modified", "lastmodified", "modifieddate", "modifytime", "updated", "updatedat",
        "timepasswordchanged",
    ]),
];

impl Role {
    /// The role that a keyword names by itself.
    pub(crate) fn named(keyword: &str) -> Option<Self> {
        KEYWORDS.iter().find(|(_, words)| words.contains(&keyword)).map(|(role, _)| *role)
    }

    /// The role of a field inside an item, where only a login's own parts have one.
    pub(crate) fn of_field(label: &str) -> Self {
        match Self::named(&keyword(label)) {
            Some(
                role @ (Self::Username | Self::Email | Self::Password | Self::Url | Self::Otp),
            ) => role,
            _ => Self::custom(label),
        }
    }

    /// A custom field, masked if its label suggests a secret.
    pub(crate) fn custom(label: &str) -> Self {
        let label = keyword(label);
        let parts = [
            "passw",
            "passph",
            "pwd",
            "secret",
            "token",
            "privatekey",
            "apikey",
            "accountkey",
            "recovery",
            "securitycode",
            "answer",
            "cvv",
            "cvc",
            "ssn",
            "socialsecurity",
        ];
        let is_secret = parts.iter().any(|part| label.contains(part))
            || ["pin", "pincode", "key"]
                .iter()
                .any(|end| label.ends_with(end) && label != "publickey");
        if is_secret { Self::Hidden } else { Self::Field }
    }

    /// One role for each heading. Where headings compete for a role, the clearest has it.
    pub(crate) fn of_headings(keywords: &[String]) -> Vec<Self> {
        let mut roles = vec![None; keywords.len()];
        for (role, words) in KEYWORDS {
            let columns = words.iter().flat_map(|word| {
                (0..keywords.len()).filter(move |&column| keywords[column] == *word)
            });
            let free: Vec<_> = columns.filter(|&column| roles[column].is_none()).collect();
            let takes_many = matches!(role, Self::Url | Self::Otp | Self::Tags);
            for column in free.into_iter().take(if takes_many { usize::MAX } else { 1 }) {
                roles[column] = Some(*role);
            }
        }
        let or_custom =
            |(role, word): (Option<Self>, &String)| role.unwrap_or_else(|| Self::custom(word));
        roles.into_iter().zip(keywords).map(or_custom).collect()
    }
}
