//! How WebKitGTK draws.

/// Without a graphics card WebKitGTK emulates one, which takes three times as long for a frame as
/// its plain drawing. Call it while the program has one thread.
#[allow(unsafe_code)]
pub fn avoid_emulated_card() {
    const SWITCH: &str = "WEBKIT_DISABLE_COMPOSITING_MODE";
    // The kernel's render nodes, NVIDIA's own driver, and Windows' card under WSL.
    let mut devices = std::fs::read_dir("/dev/dri").into_iter().flatten().flatten();
    let has_card = devices.any(|it| it.file_name().as_encoded_bytes().starts_with(b"renderD"))
        || ["/dev/nvidiactl", "/dev/dxg"]
            .iter()
            .any(|device| std::path::Path::new(device).exists());
    if !has_card && std::env::var_os(SWITCH).is_none() {
        // SAFETY: WebKit reads this only from the environment, and no other thread exists yet.
        unsafe { std::env::set_var(SWITCH, "1") };
    }
}
