//! What the programs do with items, whichever parser made them.

use std::{hint::black_box, sync::Arc};

use sparekey_transfer::{Export, ExportFormat};
use sparekey_vault::{Item, otp::Otp, search::Index};

use crate::NOW;

pub fn use_items(items: &[Arc<Item>]) {
    let mut index = Index::default();
    index.update(items.iter());
    black_box(index.search("mill exmaple", |_| true));
    for item in items {
        black_box((item.history(), item.conflicts(), item.subtitle(), item.content_changed_at()));
        black_box(Otp::parse(item.otp()).ok().flatten().map(|otp| otp.code(NOW)));
    }
    for format in [ExportFormat::Csv, ExportFormat::Bitwarden] {
        let export = Export::new(format, items.iter().map(|item| &**item));
        black_box(export.warnings());
        export.write(None, &|_| unreachable!("these hold no files")).expect("an export");
    }
}
