//! The server's own certificate authority, which signs its TLS certificate and each device's.

use rcgen::{
    BasicConstraints, CertificateParams, DnType, ExtendedKeyUsagePurpose, IsCa, Issuer, KeyPair,
    KeyUsagePurpose, PublicKeyData, SerialNumber, SignatureAlgorithm,
};
use rustls::pki_types::{CertificateDer, PrivateKeyDer, PrivatePkcs8KeyDer};
use sparekey_crypto::{Id, sha256};

use crate::{Database, failure::Result};

pub(crate) struct Authority {
    pub certificate: Vec<u8>,
    pub id: [u8; 32],
    issuer: Issuer<'static, KeyPair>,
}

struct DevicePublicKey<'a>(&'a [u8]);

impl PublicKeyData for DevicePublicKey<'_> {
    fn der_bytes(&self) -> &[u8] {
        self.0
    }

    fn algorithm(&self) -> &'static SignatureAlgorithm {
        &rcgen::PKCS_ED25519
    }
}

/// With no end date that matters: a device's certificate is valid until it is revoked.
fn named(name: &str, hosts: Vec<String>) -> Result<CertificateParams> {
    let mut params = CertificateParams::new(hosts)?;
    params.distinguished_name.push(DnType::CommonName, name);
    params.serial_number = Some(SerialNumber::from_slice(Id::random().as_bytes()));
    Ok(params)
}

impl Authority {
    pub async fn load(database: &Database) -> Result<Self> {
        let key = database.setting("authority key", KeyPair::generate()?.serialize_der()).await?;
        let key = KeyPair::try_from(key)?;
        let mut params = named("Sparekey server authority", Vec::new())?;
        params.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
        params.key_usages = vec![KeyUsagePurpose::KeyCertSign];
        let first = params.self_signed(&key)?.der().to_vec();
        let certificate = database.setting("authority certificate", first).await?;
        Ok(Self { id: sha256(&certificate), certificate, issuer: Issuer::new(params, key) })
    }

    pub fn certify_device(&self, device: Id, public_key: &[u8]) -> Result<Vec<u8>> {
        let mut params = named(&device.to_string(), Vec::new())?;
        // Otherwise a device could pose as the server.
        params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ClientAuth];
        Ok(params.signed_by(&DevicePublicKey(public_key), &self.issuer)?.der().to_vec())
    }

    /// The key is new at every start, and is never stored.
    pub fn certify_hosts(
        &self,
        hosts: Vec<String>,
    ) -> Result<(Vec<CertificateDer<'static>>, PrivateKeyDer<'static>)> {
        // It signs every handshake, and this curve does that many times faster than the default.
        let key = KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256)?;
        let mut params = named("Sparekey server", hosts)?;
        params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
        params.use_authority_key_identifier_extension = true;
        let certificate = params.signed_by(&key, &self.issuer)?.der().clone();
        Ok((vec![certificate], PrivatePkcs8KeyDer::from(key.serialize_der()).into()))
    }
}
