//! An item's fields as plain labels and values, for formats that do not have our kinds.

use sparekey_vault::otp::{Otp, OtpKind};
use sparekey_vault::{Content, kinds};

pub(super) struct Field<'a> {
    pub label: String,
    pub value: &'a str,
    pub hidden: bool,
}

/// The kind's fields, but for those `placed` elsewhere, then custom fields and devices.
pub(super) fn fields<'a>(content: &'a Content, placed: &[&str]) -> Vec<Field<'a>> {
    let own = content.fields.iter().filter(|(name, _)| !placed.contains(&name.as_str())).map(
        |(name, value)| {
            let (label, field_type) = kinds::describe_field(&content.kind, name);
            Field { label: label.to_owned(), value, hidden: field_type.is_secret() }
        },
    );
    let custom = content.custom.iter().map(|field| Field {
        label: field.label.clone(),
        value: &field.value,
        hidden: field.field_type.is_secret(),
    });
    let devices = content.devices.iter().map(|device| Field {
        label: format!("Device: {}", device.name),
        value: &device.certificate,
        hidden: true,
    });
    own.chain(custom).chain(devices).collect()
}

/// Other managers would show wrong codes for a counter-based password, taking it for a timed one.
pub(super) fn is_counter_based(content: &Content) -> bool {
    otp(content).is_some_and(|otp| matches!(otp.kind(), OtpKind::Hotp { .. }))
}

pub(super) fn otp(content: &Content) -> Option<Otp> {
    Otp::parse(&content.otp).ok().flatten()
}
