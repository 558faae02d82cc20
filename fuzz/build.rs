//! Makes private parsers fit for `include!`, so that the product needs no opening for the fuzzer.

use std::{env, fs, io, path::Path};

const PRIVATE: [&str; 3] = [
    "../crates/cli/src/input/decode.rs",
    "../crates/platform/src/hotkey/shortcut.rs",
    "../crates/platform/src/passkey_browser/http.rs",
];

fn main() -> io::Result<()> {
    let folder = env::var("OUT_DIR").map_err(io::Error::other)?;
    for path in PRIVATE {
        println!("cargo::rerun-if-changed={path}");
        let name = Path::new(path).file_name().unwrap_or_default();
        // An included file may not document its module.
        fs::write(Path::new(&folder).join(name), fs::read_to_string(path)?.replace("//!", "//"))?;
    }
    Ok(())
}
