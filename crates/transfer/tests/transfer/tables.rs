//! Each product's CSV in its versions, and tables that belong to no product.

use sparekey_transfer::{Format, Options, Role};
use sparekey_vault::kinds;

use crate::support::*;

const MILL: [&str; 4] = ["Mill", "miller", "p w", "https://mill.example"];

#[test]
fn each_products_login_is_found_by_its_content() {
    let tables = [
        (Format::ChromeCsv, "name,url,username,password\nMill,https://mill.example,miller,p w"),
        (
            Format::SafariCsv,
            "Title,URL,Username,Password,Notes,OTPAuth\nMill,https://mill.example,miller,p w,,",
        ),
        (
            Format::OnePasswordCsv,
            "Title,Url,Username,Password,OTPAuth,Favorite,Archived,Tags,Notes\nMill,https://mill.example,miller,p w,,false,false,,",
        ),
        (
            Format::OnePasswordCsv,
            "UUID,TITLE,USERNAME,PASSWORD,URL,URLS,SCOPE\nx,Mill,miller,p w,https://mill.example,https://mill.example,Default",
        ),
        (
            Format::KeepassxcCsv,
            "Group,Title,Username,Password,URL,Notes,TOTP,Icon,Last Modified,Created\nRoot,Mill,miller,p w,https://mill.example,,,0,2024-01-02T03:04:05Z,2023-01-02T03:04:05Z",
        ),
        (
            Format::BitwardenCsv,
            "folder,favorite,type,name,notes,fields,reprompt,login_uri,login_username,login_password,login_totp\n,,login,Mill,,,0,https://mill.example,miller,p w,",
        ),
        (
            Format::LastpassCsv,
            "url,username,password,extra,name,grouping,fav\nhttps://mill.example,miller,p w,,Mill,(none),0",
        ),
        (
            Format::NordpassCsv,
            "name,url,username,password,note,cardholdername,cardnumber,cvc\nMill,https://mill.example,miller,p w,,,,",
        ),
        (
            Format::RoboformCsv,
            "Name,Url,Login,Pwd,Note,Folder,Rf_fields\nMill,https://mill.example,miller,p w,,,User ID$:txt:miller,Password$:pwd:p w",
        ),
        (
            Format::DashlaneCsv,
            "username,username2,username3,title,password,note,url,category,otpSecret\nmiller,,,Mill,p w,,https://mill.example,,",
        ),
        (Format::DashlaneCsv, "Mill,https://mill.example,miller,p w,"),
        (Format::KeeperCsv, ",Mill,miller,p w,https://mill.example,,"),
        (Format::EnpassCsv, "Mill,Username,miller,*Password,p w,Website,https://mill.example"),
        (
            Format::EnpassCsv,
            "Title,Field,Value,Field,Value,...,Note\nMill,Username,miller,Password,p w,URL,https://mill.example,",
        ),
        (
            Format::Csv,
            "Account,Login Name,Password,Web Site,Comments\nMill,miller,p w,https://mill.example,",
        ),
        (Format::Csv, "Titel;Benutzername;Kennwort;Webseite\nMill;miller;p w;https://mill.example"),
        (
            Format::Csv,
            "Folder,Title,Login,Password,Website Address,Notes\n,Mill,miller,p w,https://mill.example,",
        ),
    ];
    for (format, table) in tables {
        let import = read(table);
        let content = only(&import);
        assert_eq!((import.format, login(&content)), (format, MILL), "{table}");
        assert_eq!(
            (custom(&content), &*content.folder, import.is_plain_text),
            (vec![], "", true),
            "{table}"
        );
    }
}

#[test]
fn firefox_logins_are_named_after_their_site_and_keep_their_dates() {
    let import = read(
        "url,username,password,httpRealm,formActionOrigin,guid,timeCreated,timeLastUsed,timePasswordChanged\n\
         https://www.mill.example,u,p,Staff,,{1},1500000000000,1700000000000,1600000000000\n",
    );
    let mill = item(&import, "mill.example");
    assert_eq!(
        (mill.created_at(), mill.field_changed_at("password")),
        (1_500_000_000, Some(1_600_000_000))
    );
    assert_eq!(
        (custom(&mill.content()), mill.history().len()),
        (vec![("HTTP realm", "Staff", false)], 0)
    );
    assert_warns(&import.warnings, "last-used dates were left out");
}

#[test]
fn bitwarden_lists_are_split_but_values_are_not() {
    let content = only(&read(
        "type,name,fields,login_uri,login_username,login_password,login_totp\n\
         login,Mill,\"Motto: a: b\nsecond line\nPIN: 01\",\"https://a.example/?x=1,2,b.example,https://c.example\",u,p,gezd gnbv\n",
    ));
    assert_eq!(urls(&content), ["https://a.example/?x=1,2,b.example", "https://c.example"]);
    assert_eq!(custom(&content), [("Motto", "a: b\nsecond line", false), ("PIN", "01", true)]);
    assert!(content.otp.contains("secret=GEZDGNBV&"));
}

#[test]
fn typed_lastpass_notes_become_their_kind() {
    let import = read(
        "url,username,password,extra,name,grouping,fav\nhttp://group,,,,,Empty,0\n\
         http://sn,,,\"NoteType:Credit Card\nLanguage:en\nName on Card:A Miller\nNumber:4111\nStart Date:,\nColour:red\nNotes:a\nb: c\",Card,,0\n\
         http://sn,,,\"NoteType:Server\nHostname:mill.example\nUsername:root\nPassword:a:b\nNotes:\",Box,,0\n\
         https://a.example,u,a&amp;b,,Coded,,0\n",
    );
    let card = item(&import, "Card").content();
    assert_eq!(
        (&*card.kind, card.field("cardholder"), card.field("cardNumber")),
        (kinds::CARD, "A Miller", "4111")
    );
    assert_eq!((custom(&card), &*card.notes), (vec![("Colour", "red", false)], "a\nb: c"));
    assert_eq!(login(&item(&import, "Box").content()), ["Box", "root", "a:b", "mill.example"]);
    assert_eq!((item(&import, "Coded").password(), import.items().len()), ("a&amp;b", 3));
    assert_warns(&import.warnings, "“Coded”: its password has an HTML code");
}

#[test]
fn nordpass_has_folders_cards_and_lists_in_cells() {
    let import = read(
        "name,url,additional_urls,username,password,cardholdername,cardnumber,cvc,type,custom_fields\n\
         Shed,,,,,,,,folder,\nCard,,,,,A Miller,4111,012,credit_card,\n\
         Mill,https://a.example,\"[\"\"https://b.example\"\"]\",u,p,,,,password,\"[{\"\"label\"\":\"\"K\"\",\"\"type\"\":\"\"hidden\"\",\"\"value\"\":\"\"v\"\"}]\"\n",
    );
    let mill = item(&import, "Mill").content();
    assert_eq!(
        (urls(&mill), custom(&mill)),
        (vec!["https://a.example", "https://b.example"], vec![("K", "v", true)])
    );
    assert_eq!((item(&import, "Card").field("securityCode"), import.items().len()), ("012", 2));
    assert_warns(&import.warnings, "Taken as folders, not items: Shed.");
}

#[test]
fn roboform_form_fields_are_kept_unless_they_repeat_the_login() {
    let import = read(format!(
        "Name,Url,MatchUrl,Login,Pwd,Note,Folder,RfFieldsV2\n\
         Mill,https://a.example,https://a.example,u,'@p,,/Work/Old,\"User ID$,,,txt,u\",\"Branch,,,txt,\"\"1,2\"\"\",\"TOTP KEY$,,,txt,{SECRET}\"\n"
    ));
    let mill = only(&import);
    assert_eq!(
        (mill.password(), &*mill.folder, custom(&mill)),
        ("'@p", "Work/Old", vec![("Branch", "1,2", false)])
    );
    assert!(mill.otp.contains(SECRET));
    assert_warns(&import.warnings, "starts with an apostrophe");
}

#[test]
fn keeper_pairs_hold_fields_and_codes() {
    let mill = only(&read(format!(
        "A\\B,Mill,u,p,https://a.example,,Team,Branch,12,TFC:Keeper,otpauth://totp/x?secret={SECRET}\n"
    )));
    assert_eq!((&*mill.folder, custom(&mill)), ("Team/A/B", vec![("Branch", "12", false)]));
    assert!(mill.otp.contains(SECRET));
}

#[test]
fn keepass_1_escapes_with_backslashes() {
    let import = read("\"Account\",\"Login Name\",\"Password\"\n\"Mill\",\"u\",\"a\\\"b\\\\\"\n");
    assert_eq!(only(&import).password(), "a\"b\\");
}

#[test]
fn the_keepassxc_recycle_bin_is_the_trash() {
    let import = read(
        "Group,Title,Username,Password,URL,Notes\nRoot/Recycle Bin,Gone,,p,,\nRoot/A/B,Kept,,p,,\n",
    );
    assert!(item(&import, "Gone").is_trashed() && !item(&import, "Kept").is_trashed());
    assert_eq!(item(&import, "Kept").folder(), "A/B");
}

#[test]
fn what_has_no_place_becomes_a_custom_field() {
    let content = only(&read(
        "Title,Name,Password,Secret answer,Modified,Comment,Notes\nMill,A Miller,p,cat,01/02/2024,3,n\n",
    ));
    let fields = [
        ("Name", "A Miller", false),
        ("Secret answer", "cat", true),
        ("Modified", "01/02/2024", false),
        ("Comment", "3", false),
    ];
    assert_eq!(custom(&content), fields);
}

#[test]
fn unknown_columns_are_shown_without_secrets_and_can_be_corrected() {
    let file = "Co,Gdzie,Kto,Klucz\nMill,https://mill.example,miller,p w\n";
    let table = read(file).table.unwrap();
    assert!(table.has_header && !table.is_clear);
    let shown: Vec<_> =
        table.columns.iter().map(|c| (&*c.heading, c.role, c.example.as_deref())).collect();
    assert_eq!(shown[1], ("Gdzie", Role::Url, Some("https://mill.example")));
    assert_eq!(shown[3], ("Klucz", Role::Field, None));

    let columns = Some(vec![Role::Title, Role::Url, Role::Username, Role::Password]);
    let import = read_with(file, &Options { columns, ..Options::default() }).unwrap();
    assert_eq!(login(&only(&import)), MILL);
    assert!(import.table.unwrap().is_clear);
}

#[test]
fn a_table_without_headings_keeps_its_first_row_and_a_skipped_column_is_listed() {
    let columns = Some(vec![Role::Password, Role::Title, Role::Skip]);
    let import =
        read_with("p,One,x\nq,Two,y\n", &Options { columns, ..Options::default() }).unwrap();
    assert_eq!((item(&import, "One").password(), item(&import, "Two").password()), ("p", "q"));
    assert_warns(&import.warnings, "“Column 3” was left out");
}

#[test]
fn a_row_that_the_file_repeats_comes_once() {
    let import =
        read("name,username,password,folder\nMill,u,p,A\nMill,u,p,A\nMill,u,p,B\nMill,u,P,A\n");
    assert_eq!((import.items().len(), import.repeats), (3, 1));
}

#[test]
fn a_format_that_the_file_does_not_have_is_refused() {
    let options = Options { format: Some(Format::Kdbx), ..Options::default() };
    let message =
        refusal(read_with("name,url,username,password\nMill,,u,p\n", &options)).to_string();
    assert!(message.contains("not KeePass database"), "{message}");
}

#[test]
fn a_product_known_only_by_its_shape_is_named_and_unknown_headings_rule_it_out() {
    let rows = "Mill,https://mill.example,miller,p w,\nShed,https://shed.example,u,p,\n";
    assert_warns(&read(rows).warnings, "no headings, and was read as Dashlane CSV");
    let import = read(format!("Co,Gdzie,Klucz,Kto,Opis\n{rows}"));
    assert!(import.format == Format::Csv && !import.table.unwrap().is_clear);
}

#[test]
fn a_title_above_a_table_without_headings_is_no_item() {
    let import =
        read("My passwords,,,,,,\n,Mill,miller,p w,https://mill.example,,\n,Shed,u,p,,,\n");
    assert_eq!((import.items().len(), login(&item(&import, "Mill").content())), (2, MILL));
    assert_warns(&import.warnings, "Line 1 stands above the table");
}

#[test]
fn lines_above_a_short_table_do_not_hide_its_product() {
    for above in ["sep=,\n", "My passwords,,,,,,\n"] {
        let import = read(format!("{above},Mill,miller,p w,https://mill.example,,\n"));
        assert_eq!((import.format, login(&only(&import))), (Format::KeeperCsv, MILL));
    }
}

#[test]
fn a_column_of_codes_does_not_settle_where_the_passwords_are() {
    let code = format!("otpauth://totp/x?secret={SECRET}");
    let is_clear = |table: String| read(table).table.unwrap().is_clear;
    assert!(!is_clear(format!("Mill,miller,p w,{code}\n")));
    assert!(is_clear(format!("Title,Login,OTP\nMill,miller,{code}\n")));
}
