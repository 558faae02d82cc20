//! Gates for passkeys that cannot make a secret of their own (no PRF).

use serde::{Deserialize, Serialize};
use sparekey_crypto::{Id, Key, random};
use webauthn_rs::prelude::{
    CreationChallengeResponse, Passkey, PasskeyAuthentication, PasskeyRegistration,
    PublicKeyCredential, RegisterPublicKeyCredential, RequestChallengeResponse, Url, Uuid,
    Webauthn, WebauthnBuilder,
};

use crate::{Claim, Error, Gate, Guardian, MINUTE};

const CHALLENGE_LIFETIME: i64 = 5 * MINUTE;

/// The public half of a passkey.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PasskeyCredential {
    pub passkey: Passkey,
    pub user_handle: Uuid,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct PasskeyGates {
    credentials: Vec<(Id, PasskeyCredential)>,
    challenge: Option<Challenge>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Challenge {
    ceremony: PasskeyAuthentication,
    expires_at: i64,
}

impl PasskeyGates {
    pub fn add(&mut self, id: Id, credential: PasskeyCredential) {
        if !self.credentials.iter().any(|(known, _)| *known == id) {
            self.credentials.push((id, credential));
        }
    }

    /// Each challenge takes one answer, right or wrong, so none can be replayed.
    fn verify(&mut self, assertion: &PublicKeyCredential, now: i64) -> Option<Gate> {
        let challenge = self.challenge.take().filter(|challenge| now < challenge.expires_at)?;
        let verified = relying_party()
            .ok()?
            .finish_passkey_authentication(assertion, &challenge.ceremony)
            .ok()?;
        let (id, credential) = (self.credentials.iter_mut())
            .find(|(_, credential)| credential.passkey.cred_id() == verified.cred_id())?;
        let handle = assertion.get_user_unique_id().filter(|handle| !handle.is_empty());
        if handle.is_some_and(|handle| handle != credential.user_handle.as_bytes()) {
            return None;
        }
        // The signature counter is what gives a cloned key away.
        credential.passkey.update_credential(&verified);
        Some(Gate::Passkey(*id))
    }
}

/// The browser ceremony's page is on whichever local port was free.
fn relying_party() -> Result<Webauthn, Error> {
    let origin = Url::parse("http://localhost").map_err(|_| Error::SecurityKeyRefused)?;
    WebauthnBuilder::new("localhost", &origin)
        .and_then(|builder| builder.rp_name("Sparekey").allow_any_port(true).build())
        .map_err(|_| Error::SecurityKeyRefused)
}

impl Guardian {
    /// The public halves by gate, for moving them to another guardian.
    pub fn passkeys(&self) -> Result<Vec<(Id, PasskeyCredential)>, Error> {
        self.transact(|state, _| Ok(state.passkeys.credentials.clone()))
    }

    pub fn challenge_passkeys(&self, claim: &Claim) -> Result<RequestChallengeResponse, Error> {
        self.transact(|state, now| {
            let mut passkeys = Vec::new();
            for (id, credential) in &state.passkeys.credentials {
                match state.find_secret(Gate::Passkey(*id), claim, now) {
                    Ok(_) => passkeys.push(credential.passkey.clone()),
                    Err(Error::GuardianMissing) => {}
                    Err(error) => return Err(error),
                }
            }
            if passkeys.is_empty() {
                return Err(Error::GuardianMissing);
            }
            let (request, ceremony) = (relying_party()?.start_passkey_authentication(&passkeys))
                .map_err(|_| Error::SecurityKeyRefused)?;
            let expires_at = now + CHALLENGE_LIFETIME;
            state.passkeys.challenge = Some(Challenge { ceremony, expires_at });
            state.announce_recovery(claim, now);
            Ok(request)
        })
    }

    pub fn redeem_assertion(
        &self,
        claim: &Claim,
        assertion: &PublicKeyCredential,
    ) -> Result<Key, Error> {
        self.transact(|state, now| {
            let gate = state.passkeys.verify(assertion, now).ok_or(Error::SecurityKeyRefused)?;
            let secret = state.find_secret(gate, claim, now)?;
            Ok(state.release(secret, claim))
        })
    }
}

/// A registration ceremony under way.
pub struct PasskeyEnrolment {
    ceremony: PasskeyRegistration,
    user_handle: Uuid,
}

impl PasskeyEnrolment {
    /// `label` is what the authenticator shows for the account.
    pub fn start(label: &str) -> Result<(Self, CreationChallengeResponse), Error> {
        let user_handle = Uuid::from_bytes(random::bytes());
        let (request, ceremony) = relying_party()?
            .start_passkey_registration(user_handle, label, label, None)
            .map_err(|_| Error::SecurityKeyRefused)?;
        Ok((Self { ceremony, user_handle }, request))
    }

    pub fn finish(self, answer: &RegisterPublicKeyCredential) -> Result<PasskeyCredential, Error> {
        let passkey = (relying_party()?.finish_passkey_registration(answer, &self.ceremony))
            .map_err(|_| Error::SecurityKeyRefused)?;
        Ok(PasskeyCredential { passkey, user_handle: self.user_handle })
    }
}
