//! Exports that come as a zip.

use serde_json::json;
use sparekey_transfer::Format;
use sparekey_vault::kinds;

use crate::support::*;

#[test]
fn bitwarden_attachments_find_their_item_and_strays_are_listed() {
    let data = json!({ "encrypted": false, "items": [{ "id": "1", "type": 2, "name": "Deed" }] })
        .to_string();
    let import = read(zip(&[
        ("data.json", data.as_bytes()),
        ("attachments/1/data.json", b"attached"),
        ("attachments/10/b.txt", b"stray"),
    ]));
    assert_eq!(
        (import.format, files(&import, &only(&import))),
        (Format::BitwardenZip, vec![("data.json", &b"attached"[..])])
    );
    assert_warns(&import.warnings, "“attachments/10/b.txt” in the archive belongs to no item");
}

#[test]
fn proton_files_are_attached() {
    let item = json!({ "files": ["a.txt", "0123"], "data": { "type": "note", "metadata": { "name": "Deed" } } });
    let data = json!({ "vaults": { "v": { "items": [item] } } }).to_string();
    let import = read(zip(&[
        ("Proton Pass/data.json", data.as_bytes()),
        ("Proton Pass/files/a.txt", b"a"),
        ("Proton Pass/files/0123-b.txt", b"b"),
    ]));
    assert_eq!(files(&import, &only(&import)), [("a.txt", &b"a"[..]), ("b.txt", b"b")]);
}

#[test]
fn all_of_dashlanes_tables_are_read() {
    let import = read(zip(&[
        ("credentials.csv", b"username,username2,username3,title,password,note,url,category,otpUrl\nu,v,,Mill,p,,,Work,\n"),
        ("securenotes.csv", b"title,note\nMemo,text\n"),
        ("ids.csv", b"type,number,name,issue_date,expiration_date,place_of_issue,state\npassport,X1,A Miller,,,,\n"),
        ("payments.csv", b"type,account_name,account_holder,cc_number,code,expiration_month,expiration_year,routing_number,account_number,country,issuing_bank\npayment_card,Visa,,4111,012,03,2031,,,,\nbank,Savings,A Miller,,,,,1,2,,\n"),
        ("personalInfo.csv", b"type,title,first_name,last_name,login,place_of_birth,email,item_name\nname,MX,A,Miller,,,,\n"),
        ("__MACOSX/._ids.csv", b"\0\0"),
    ]));
    assert_eq!(
        (import.format, import.items().len(), &import.warnings),
        (Format::DashlaneCsv, 6, &vec![])
    );
    assert_eq!(custom(&item(&import, "Mill").content()), [("username2", "v", false)]);
    assert_eq!(
        (item(&import, "Memo").kind(), item(&import, "Visa").field("cardExpiry")),
        (kinds::NOTE, "03/2031")
    );
    assert_eq!(
        (
            item(&import, "Savings").field("accountNumber"),
            item(&import, "A Miller").field("lastName")
        ),
        ("2", "Miller")
    );
    assert!(
        custom(&item(&import, "A Miller passport").content()).contains(&("Number", "X1", true))
    );
}

#[test]
fn a_workbook_asks_to_be_saved_as_csv() {
    let message = refused(zip(&[("[Content_Types].xml", b"<Types/>")])).to_string();
    assert!(message.contains("Save it as CSV"), "{message}");
}
