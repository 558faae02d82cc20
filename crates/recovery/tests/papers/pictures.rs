use std::io::Cursor;

use image::{DynamicImage, GrayAlphaImage, GrayImage, ImageFormat, Luma, LumaA};
use sparekey_recovery::qr::{self, QrError};

use super::*;

fn encoded(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// The corner of the kit with the QR code.
fn close_up() -> GrayImage {
    let page = image::load_from_memory(&png_of(&kit_pdf(&about()), 1, 144)).unwrap();
    page.crop_imm(700, 260, 450, 450).into_luma8()
}

#[test]
fn a_scan_of_the_whole_kit_gives_the_key() {
    assert_eq!(qr::read(&png_of(&kit_pdf(&about()), 1, 100)).unwrap(), [KEY.into()]);
}

#[test]
fn a_tilted_dim_jpeg_gives_the_key() {
    let flat = close_up();
    let (sine, cosine) = 0.3_f32.sin_cos();
    let photo = GrayImage::from_fn(600, 600, |x, y| {
        let (right, down) = (x as f32 - 300.0, y as f32 - 300.0);
        let source = (right * cosine - down * sine + 225.0, right * sine + down * cosine + 225.0);
        let shade = image::imageops::interpolate_bilinear(&flat, source.0, source.1);
        Luma([shade.map_or(255, |shade| shade.0[0]) / 2 + 30 + (x / 12) as u8])
    });
    assert_eq!(qr::read(&encoded(photo, ImageFormat::Jpeg)).unwrap(), [KEY.into()]);
}

#[test]
fn a_transparent_background_counts_as_white() {
    let flat = close_up();
    let ink = GrayAlphaImage::from_fn(450, 450, |x, y| LumaA([0, 255 - flat.get_pixel(x, y).0[0]]));
    assert_eq!(qr::read(&encoded(ink, ImageFormat::Png)).unwrap(), [KEY.into()]);
}

#[test]
fn each_kind_of_bad_picture_is_named() {
    let blank = |width, height| encoded(GrayImage::new(width, height), ImageFormat::Png);
    assert!(matches!(qr::read(&blank(60, 40)), Err(QrError::NoQrCode)));
    assert!(matches!(qr::read(&blank(1, 1)), Err(QrError::NoQrCode)));
    assert!(matches!(qr::read(&blank(20_000, 1)), Err(QrError::PictureTooLarge)));
    assert!(matches!(qr::read(&blank(60, 40)[..50]), Err(QrError::NotAPicture)));
    assert!(matches!(qr::read(b"%PDF-1.7"), Err(QrError::NotAPicture)));
    let missing = tempfile::tempdir().unwrap().path().join("missing.png");
    assert!(matches!(qr::read_file(&missing), Err(QrError::PictureUnreadable(_))));
}
