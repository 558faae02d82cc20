//! Shamir's secret sharing over GF(256).

use sharks::{Share, Sharks};
use zeroize::Zeroizing;

use crate::{Error, Key};

pub const MAX_SHARES: u8 = 16;

/// A point on the secret's polynomials. Numbers start at 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Point {
    pub number: u8,
    pub value: Key,
}

pub fn split(secret: &Key, threshold: u8, count: u8) -> Result<Vec<Point>, Error> {
    if threshold < 2 || threshold > count || count > MAX_SHARES {
        return Err(Error::ShareCount);
    }
    let points = Sharks(threshold).dealer(secret.expose()).take(count.into()).map(|share| {
        let bytes = Zeroizing::new(Vec::from(&share));
        Point { number: bytes[0], value: Key::filled_by(|key| key.copy_from_slice(&bytes[1..])) }
    });
    Ok(points.collect())
}

/// `None` with fewer than `threshold` distinct points. Wrong points give a wrong secret, not an
/// error, so the caller verifies the result.
pub fn combine(points: &[Point], threshold: u8) -> Option<Key> {
    // The library interpolates a repeated point into nonsense without saying so.
    let mut distinct: Vec<&Point> = points.iter().collect();
    distinct.sort_by_key(|point| point.number);
    distinct.dedup_by_key(|point| point.number);
    let shares = distinct.iter().map(|point| {
        let bytes = Zeroizing::new([&[point.number], point.value.expose()].concat());
        Share::try_from(bytes.as_slice()).ok()
    });
    let shares: Vec<Share> = shares.collect::<Option<_>>()?;
    Key::from_slice(&Zeroizing::new(Sharks(threshold).recover(&shares).ok()?))
}
