/// Declares a group of calls: one Tauri command, granted to a window as a whole, and its TypeScript interface.
///
/// `calls! { vault; unlock(password: Secret) -> (); }` serves `api.vault.unlock({ password })` with
/// `fn unlock(shell: &Shell, password: Secret) -> Result<()>`, on a thread that may block.
macro_rules! calls {
    ($group:ident; $($name:ident($($argument:ident: $kind:ty),* $(,)?) -> $output:ty;)*) => {
        #[derive(serde::Deserialize)]
        #[serde(rename_all_fields = "camelCase")]
        #[allow(non_camel_case_types, clippy::large_enum_variant, clippy::enum_variant_names)]
        pub enum Call {
            $($name { $($argument: $kind),* },)*
        }

        #[tauri::command]
        pub async fn $group(app: tauri::AppHandle, call: Call) -> $crate::shell::Result<tauri::ipc::Response> {
            $crate::calls::off_main_thread(app, move |_shell| match call {
                $(Call::$name { $($argument),* } => $crate::calls::reply::<$output>($name(_shell, $($argument),*)?),)*
            })
            .await
        }

        #[cfg(debug_assertions)]
        pub fn describe() -> $crate::development::Interface {
            $crate::development::Interface::new(stringify!($group))
                $($(.argument::<$kind>(stringify!($argument)))*.call::<$output>(stringify!($name)))*
        }
    };
}

use serde::Serialize;
use tauri::{AppHandle, ipc::Response};

use crate::shell::{Result, Shell, ShellError};

pub async fn off_main_thread(
    app: AppHandle,
    work: impl FnOnce(&Shell) -> Result<Response> + Send + 'static,
) -> Result<Response> {
    tauri::async_runtime::spawn_blocking(move || {
        let shell = Shell::of(&app);
        crate::desktop::before_call(&shell);
        let reply = work(&shell);
        sparekey_platform::hardening::wipe_stack();
        reply
    })
    .await
    .map_err(|_| ShellError::Unexpected)?
}

pub fn reply<T: Serialize>(output: T) -> Result<Response> {
    Ok(Response::new(serde_json::to_string(&output).map_err(|_| ShellError::Unexpected)?))
}
