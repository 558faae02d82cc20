//! The bodies that the app and the server read from each other.
#![no_main]

use serde::{Serialize, de::DeserializeOwned};
use sparekey_guardian::Call;
use sparekey_sync::{Refusal, wire::*};

sparekey_fuzz::target!(accepts);

fn accepts(body: &[u8]) -> bool {
    let readers = [
        reads_back::<Account>,
        reads_back::<AddressStep>,
        reads_back::<Call>,
        reads_back::<Enrolled>,
        reads_back::<Enrolment>,
        reads_back::<Identity>,
        reads_back::<Lock>,
        reads_back::<News>,
        reads_back::<PasswordParameters>,
        reads_back::<Recovery>,
        reads_back::<Refusal>,
        reads_back::<Registration>,
        reads_back::<SignIn>,
        reads_back::<Upload>,
    ];
    if let Ok(refusal) = serde_json::from_slice::<Refusal>(body) {
        assert!(refusal.to_string().ends_with('.'));
    }
    readers.map(|reads| reads(body)).contains(&true)
}

/// What one side accepts, it can pass on unchanged.
fn reads_back<T: Serialize + DeserializeOwned>(body: &[u8]) -> bool {
    let rewrite = |json: &[u8]| serde_json::to_vec(&serde_json::from_slice::<T>(json).ok()?).ok();
    let Some(written) = rewrite(body) else { return false };
    assert_eq!(rewrite(&written), Some(written));
    true
}
