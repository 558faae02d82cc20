//! Reading QR codes from pictures.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use image::{GrayImage, ImageError, ImageReader, Limits, Luma, imageops};
use sparekey_crypto::SecretText;
use zeroize::Zeroizing;

pub const MAX_FILE_BYTES: u64 = 40 << 20;
const MAX_SIDE: u32 = 16_384;
const MAX_PIXELS: u64 = 64 << 20;
const MAX_DECODED_BYTES: u64 = 256 << 20;
/// Longest sides to search at, in order. Shrinking removes a photo's grain, while a small code on
/// a large page needs the detail.
const SEARCH_SIDES: [u32; 4] = [1600, 800, 2600, 4200];

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum QrError {
    #[error("The picture could not be opened ({0}). Choose it again, or pick another.")]
    PictureUnreadable(#[from] io::Error),
    #[error("That file is not a PNG or JPEG picture. Take a photo or screenshot of the QR code.")]
    NotAPicture,
    #[error("That picture is too large (over 40 MB or 64 megapixels). Crop it to the QR code.")]
    PictureTooLarge,
    #[error(
        "No QR code could be read in that picture. Try a sharper one, taken straight on, \
         with the whole code in view."
    )]
    NoQrCode,
}

/// The text of every QR code in a PNG or JPEG file; at least one.
pub fn read_file(path: &Path) -> Result<Vec<SecretText>, QrError> {
    let mut bytes = Zeroizing::new(Vec::new());
    File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    read(&bytes)
}

/// The text of every QR code in a PNG or JPEG picture; at least one.
pub fn read(picture: &[u8]) -> Result<Vec<SecretText>, QrError> {
    let picture = decode(picture)?;
    let longest = picture.width().max(picture.height());
    let mut sides = SEARCH_SIDES.map(|side| side.min(longest)).to_vec();
    sides.dedup();
    if longest < SEARCH_SIDES[1] {
        sides.push(longest * 2);
    }
    sides
        .into_iter()
        .map(|side| search(&scaled(&picture, side, longest)))
        .find(|texts| !texts.is_empty())
        .ok_or(QrError::NoQrCode)
}

fn decode(picture: &[u8]) -> Result<GrayImage, QrError> {
    if picture.len() as u64 > MAX_FILE_BYTES {
        return Err(QrError::PictureTooLarge);
    }
    let mut limits = Limits::default();
    limits.max_image_width = Some(MAX_SIDE);
    limits.max_image_height = Some(MAX_SIDE);
    limits.max_alloc = Some(MAX_DECODED_BYTES);
    let reader = || {
        let mut reader = ImageReader::new(Cursor::new(picture)).with_guessed_format()?;
        reader.limits(limits.clone());
        Ok::<_, QrError>(reader)
    };
    let explain = |error| match error {
        ImageError::Limits(_) => QrError::PictureTooLarge,
        _ => QrError::NotAPicture,
    };
    // Grey pixels are so small that the limit on bytes alone would let four times as many through.
    let (width, height) = reader()?.into_dimensions().map_err(explain)?;
    if u64::from(width) * u64::from(height) > MAX_PIXELS {
        return Err(QrError::PictureTooLarge);
    }
    let decoded = reader()?.decode().map_err(explain)?;
    if !decoded.color().has_alpha() {
        return Ok(decoded.into_luma8());
    }
    // A transparent background usually has black as its colour, so it is laid over white.
    let layered = decoded.into_luma_alpha8();
    Ok(GrayImage::from_fn(layered.width(), layered.height(), |x, y| {
        let [shade, alpha] = layered.get_pixel(x, y).0.map(u16::from);
        Luma([(255 - (255 - shade) * alpha / 255) as u8])
    }))
}

fn scaled(picture: &GrayImage, side: u32, longest: u32) -> GrayImage {
    let scale = |length: u32| (length * side / longest.max(1)).max(1);
    let (width, height) = (scale(picture.width()), scale(picture.height()));
    match side.cmp(&longest) {
        std::cmp::Ordering::Less => imageops::thumbnail(picture, width, height),
        std::cmp::Ordering::Equal => picture.clone(),
        std::cmp::Ordering::Greater => {
            imageops::resize(picture, width, height, imageops::FilterType::Triangle)
        }
    }
}

fn search(picture: &GrayImage) -> Vec<SecretText> {
    let find = || {
        let (width, height) = (picture.width() as usize, picture.height() as usize);
        let shade = |x: usize, y: usize| picture.get_pixel(x as u32, y as u32).0[0];
        let mut prepared = rqrr::PreparedImage::prepare_from_greyscale(width, height, shade);
        let grids = prepared.detect_grids();
        grids.iter().filter_map(|grid| grid.decode().ok()).map(|(_, text)| text.into()).collect()
    };
    // The detector asserts on some degenerate shapes, which only means that they are no code.
    catch_unwind(AssertUnwindSafe(find)).unwrap_or_default()
}
