//! The vault key, split and sealed along each route.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sparekey_crypto::{Bytes, FactorSecret, Id, Key, frame, labels};
use sparekey_vault::{Header, VaultKey};

use crate::{Error, Factor, FactorKind, PublicFactor, Route, Setup};

/// The header's recovery object.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SealedRoutes {
    factors: Vec<PublicFactor>,
    routes: Vec<SealedRoute>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct SealedRoute {
    needs: Route,
    pieces: Vec<SealedPiece>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct SealedPiece {
    factor: Id,
    sealed: Bytes,
}

impl SealedRoutes {
    pub fn read(header: &Header) -> Result<Self, Error> {
        Self::deserialize(&header.recovery).map_err(|_| Error::RoutesUnreadable)
    }

    /// Needs no factor to be present.
    pub fn seal(setup: &Setup, key: &VaultKey) -> Result<Self, Error> {
        let routes = setup.routes().into_iter().map(|needs| SealedRoute::seal(needs, setup, key));
        let routes: Vec<SealedRoute> = routes.collect::<Result<_, _>>()?;
        if routes.is_empty() {
            return Err(Error::NoRouteLeft);
        }
        Ok(Self { factors: setup.factors().map(|factor| factor.public.clone()).collect(), routes })
    }

    pub fn to_json(&self) -> Value {
        serde_json::to_value(self).expect("routes are plain JSON")
    }

    /// Every enrolled factor, even one that no route needs.
    pub fn factors(&self) -> &[PublicFactor] {
        &self.factors
    }

    pub fn of_kind(&self, kind: FactorKind) -> impl Iterator<Item = &PublicFactor> {
        self.factors.iter().filter(move |factor| factor.kind == kind)
    }

    /// Shortest first.
    pub fn routes(&self) -> impl Iterator<Item = &Route> {
        self.routes.iter().map(|route| &route.needs)
    }

    /// The vault key, if `held` has a secret for every piece of some route.
    pub fn open(
        &self,
        vault: Id,
        generation: Id,
        held: &[(PublicFactor, FactorSecret)],
    ) -> Option<Key> {
        self.routes.iter().find_map(|route| {
            let mut pieces = route.needs.iter().map(|kind| {
                let mut of_kind = held.iter().filter(|(factor, _)| factor.kind == *kind);
                of_kind.find_map(|(factor, secret)| {
                    let piece = route.pieces.iter().find(|piece| piece.factor == factor.id)?;
                    secret
                        .open(&binding(vault, generation, &route.needs, factor.id), &piece.sealed)
                        .ok()
                })
            });
            let first = pieces.next()??;
            pieces.try_fold(first, |sum, piece| Some(sum.xor(&piece?)))
        })
    }
}

impl SealedRoute {
    fn seal(needs: Route, setup: &Setup, key: &VaultKey) -> Result<Self, Error> {
        let mut pieces: Vec<Key> = (1..needs.len()).map(|_| Key::random()).collect();
        pieces.push(pieces.iter().fold(key.key.clone(), |rest, piece| rest.xor(piece)));

        let is_passkey_alone = needs == [FactorKind::Passkey].into();
        let takes_part = |factor: &&Factor| !is_passkey_alone || factor.public.unlocks;
        let mut sealed_pieces = Vec::new();
        for (kind, piece) in needs.iter().zip(&pieces) {
            for factor in setup.of_kind(*kind).filter(takes_part) {
                let binding = binding(key.vault, key.generation.id, &needs, factor.id());
                let sealed = factor.recipient.seal(&binding, piece)?;
                sealed_pieces.push(SealedPiece { factor: factor.id(), sealed });
            }
        }
        Ok(Self { needs, pieces: sealed_pieces })
    }
}

/// Keeps a piece from being moved to another vault, key generation, route or factor.
fn binding(vault: Id, generation: Id, route: &Route, factor: Id) -> Vec<u8> {
    let mut kinds: Vec<&str> = route.iter().map(Into::into).collect();
    kinds.sort_unstable();
    frame(&[
        labels::ROUTE_PIECE.as_bytes(),
        vault.as_bytes(),
        generation.as_bytes(),
        kinds.join("+").as_bytes(),
        factor.as_bytes(),
    ])
}
