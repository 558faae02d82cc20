use sparekey_engine::{
    items::{Listing, Part},
    vault::{Content, CustomField, DeviceCertificate, FieldType, kinds::KINDS},
};

use crate::{add, login, new_vault};

const RFC_KEY: &str = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";

#[test]
fn no_view_of_any_kind_holds_a_secret_and_each_can_be_revealed() {
    let (_home, mut engine) = new_vault();
    for kind in KINDS {
        let mut content = Content::new(kind.id, kind.name);
        for field in kind.fields {
            content
                .set_field(field.name, if field.field_type.is_secret() { "hush" } else { "plain" });
        }
        content.set_field("fromANewerVersion", "hush");
        content.custom.push(CustomField::new("PIN", "hush", FieldType::Secret));
        content.custom.push(CustomField::new("Branch", "plain", FieldType::Text));
        content
            .devices
            .push(DeviceCertificate { name: "Laptop".into(), certificate: "hush".into() });
        content.otp = RFC_KEY.into();
        let id = add(&mut engine, &content);

        let view = engine.item_view(id, None).unwrap();
        let page = engine.item_page(&Listing::default(), 0, 100).unwrap();
        let sent = serde_json::to_string(&(&view, page)).unwrap();
        assert!(!sent.contains("hush") && !sent.contains(RFC_KEY), "{sent}");
        assert_eq!(view.fields.len(), kind.fields.len() + 4);
        for field in view.fields {
            let (label, value) = engine.item_part(id, None, &field.part).unwrap();
            assert_eq!(label, field.label);
            assert_eq!(value.expose(), field.text.as_deref().unwrap_or("hush"));
        }
    }
}

#[test]
fn history_says_what_changed_and_reveals_the_old_value() {
    let (_home, mut engine) = new_vault();
    let id = add(&mut engine, &login("Mail", "first"));
    engine.update(|vault| vault.modify(id, |item| item.set_field("password", "second"))).unwrap();
    engine.update(|vault| vault.modify(id, |item| item.title = "Post".into())).unwrap();

    let history = engine.item_history(id).unwrap();
    assert_eq!(history[0].differences, ["Title"]);
    assert_eq!(history[1].differences, ["Password"]);
    assert_eq!(
        engine.item_part(id, Some(history[1].id), &Part::Secret).unwrap().1.expose(),
        "first"
    );
}

#[test]
fn codes_follow_the_clock_or_the_counter() {
    let (_home, mut engine) = new_vault();
    let with_otp = |otp: String| Content { otp, ..login("Mail", "") };
    let timed = add(&mut engine, &with_otp(format!("otpauth://totp/x?secret={RFC_KEY}&digits=8")));
    let counted =
        add(&mut engine, &with_otp(format!("otpauth://hotp/x?secret={RFC_KEY}&counter=0")));

    assert_eq!(engine.item_part(timed, None, &Part::Code).unwrap().1.expose(), "94287082");
    assert_eq!(engine.item_code(counted, None).unwrap().code, "755224");
    engine.advance_code(counted).unwrap();
    assert_eq!(engine.item_code(counted, None).unwrap().code, "287082");
}

#[test]
fn a_missing_part_is_named_and_a_locked_vault_shows_nothing() {
    let (_home, mut engine) = new_vault();
    let id = add(&mut engine, &login("Mail", "secret"));
    let error = engine.item_part(id, None, &Part::Username).unwrap_err();
    assert!(error.message.contains("no user name"));

    engine.item_page(&Listing::default(), 0, 1).unwrap();
    engine.lock();
    assert_eq!(engine.item_part(id, None, &Part::Secret).unwrap_err().code, "locked");
    assert_eq!(engine.item_page(&Listing::default(), 0, 1).unwrap_err().code, "locked");
}
