//! Each product's JSON, which is also what its encrypted files hold.
#![no_main]

use sparekey_fuzz::imports::import;
use sparekey_transfer::Options;

sparekey_fuzz::target!(|file| import(file, &Options::default()));
