//! What the windows may ask for, one module per group of calls.

pub mod browser;
pub mod desktop;
pub mod guardian;
pub mod quick;
pub mod recovery;
pub mod sync;
pub mod transfer;
pub mod vault;

pub fn handle(invoke: tauri::ipc::Invoke) -> bool {
    let handler: fn(tauri::ipc::Invoke) -> bool = tauri::generate_handler![
        vault::vault,
        recovery::recovery,
        guardian::guardian,
        transfer::transfer,
        desktop::desktop,
        quick::quick,
        sync::sync,
        browser::browser,
    ];
    handler(invoke)
}

#[cfg(debug_assertions)]
pub fn describe() -> Vec<crate::development::Interface> {
    vec![
        vault::describe(),
        recovery::describe(),
        guardian::describe(),
        transfer::describe(),
        desktop::describe(),
        quick::describe(),
        sync::describe(),
        browser::describe(),
    ]
}
