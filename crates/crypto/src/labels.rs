//! Every label that separates one use of a key from another. None may change once released.

pub const LEGACY_EXPANSION: &str = "sparekey/1/legacy-expansion";
pub const PASSWORD_SLOT: &str = "sparekey/1/password-slot";
pub const PAYLOAD_KEY: &str = "sparekey/1/payload-key";
pub const FILE_KEY: &str = "sparekey/1/file-key";
pub const ATTACHMENT: &str = "sparekey/1/attachment";

pub const FACTOR_KEY_PAIR: &str = "sparekey/1/factor-key-pair";
pub const FACTOR_PSK: &str = "sparekey/1/factor-psk";
pub const ROUTE_PIECE: &str = "sparekey/1/route-piece";
pub const TRUSTEE_SHARE: &str = "sparekey/1/trustee-share";
pub const GUARDIAN_PROOF: &str = "sparekey/1/guardian-proof";
/// Its SHA-256 is the salt given to a passkey's PRF extension.
pub const PASSKEY_PRF_SALT: &str = "sparekey/1/passkey-prf-salt";

pub const DRAFT: &str = "sparekey/1/draft";
pub const QUICK_UNLOCK: &str = "sparekey/1/quick-unlock";
pub const BROWSER_PAIRINGS: &str = "sparekey/1/browser-pairings";

pub const SIGN_IN_TOKEN: &str = "sparekey/1/sign-in-token";
pub const OWNER_KEY: &str = "sparekey/1/owner-key";
pub const SERVER_SEED: &str = "sparekey/1/server-seed";
pub const RECOVERY_TOKEN: &str = "sparekey/1/recovery-token";
pub const REQUEST: &str = "sparekey/1/request";
pub const RECOVERY_LOOKUP: &str = "sparekey/1/recovery-lookup";
pub const DECOY_SALT: &str = "sparekey/1/decoy-salt";
