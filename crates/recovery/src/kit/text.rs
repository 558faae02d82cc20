//! Turns text into lines of glyphs. Names and paths can be in any script, so what the embedded
//! fonts lack is taken from the system's.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use krilla::text::{Font, GlyphId, KrillaGlyph};
use rustybuzz::ttf_parser::{self, Tag};
use rustybuzz::{Direction, Feature, UnicodeBuffer};
use unicode_bidi::{Level, ParagraphBidiInfo};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::KitError;

/// In the order of [`Style`]'s variants.
const EMBEDDED: [&[u8]; 3] = [
    include_bytes!("fonts/Inter-Regular.otf"),
    include_bytes!("fonts/Inter-SemiBold.otf"),
    include_bytes!("fonts/JetBrainsMono-Bold.ttf"),
];

#[derive(Clone, Copy)]
pub enum Style {
    Regular,
    Bold,
    Secret,
}

/// Glyphs of one font and direction. Lengths are in units of the font size.
pub struct Run {
    pub font: Font,
    pub text: String,
    pub glyphs: Vec<KrillaGlyph>,
    pub width: f32,
}

type FontData = Arc<dyn AsRef<[u8]> + Send + Sync>;

struct Face {
    font: Font,
    data: FontData,
    index: u32,
}

impl Face {
    fn new(data: FontData, index: u32) -> Option<Self> {
        Some(Self { font: Font::new(data.clone().into(), index)?, data, index })
    }

    fn bytes(&self) -> &[u8] {
        (*self.data).as_ref()
    }

    fn advance(&self, character: char) -> Option<f32> {
        let face = ttf_parser::Face::parse(self.bytes(), self.index).ok()?;
        let units = face.glyph_hor_advance(face.glyph_index(character)?)?;
        Some(f32::from(units) / self.font.units_per_em())
    }

    fn shape(&self, text: &str, right_to_left: bool) -> Option<Run> {
        let face = rustybuzz::Face::from_slice(self.bytes(), self.index)?;
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(text);
        buffer.set_direction(if right_to_left {
            Direction::RightToLeft
        } else {
            Direction::LeftToRight
        });
        // Contextual alternates would turn "2x3" or "->" in a path into other signs.
        let literal = Feature::new(Tag::from_bytes(b"calt"), 0, ..);
        let shaped = rustybuzz::shape(&face, &[literal], buffer);
        let scaled = |units: i32| units as f32 / self.font.units_per_em();
        let starts = || shaped.glyph_infos().iter().map(|info| info.cluster as usize);
        let glyphs: Vec<_> = (shaped.glyph_infos().iter().zip(shaped.glyph_positions()))
            .map(|(info, position)| {
                let start = info.cluster as usize;
                let end = starts().filter(|&next| next > start).min().unwrap_or(text.len());
                KrillaGlyph {
                    glyph_id: GlyphId::new(info.glyph_id),
                    text_range: start..end,
                    x_advance: scaled(position.x_advance),
                    x_offset: scaled(position.x_offset),
                    y_offset: scaled(position.y_offset),
                    y_advance: 0.0,
                    location: None,
                }
            })
            .collect();
        let width = glyphs.iter().map(|glyph| glyph.x_advance).sum();
        Some(Run { font: self.font.clone(), text: text.to_owned(), glyphs, width })
    }
}

fn covers(font: &[u8], index: u32, character: char) -> bool {
    ttf_parser::Face::parse(font, index).is_ok_and(|face| face.glyph_index(character).is_some())
}

#[derive(Default)]
pub struct Typesetter {
    faces: Vec<Face>,
    system: Option<fontdb::Database>,
    /// For each non-ASCII character met so far, the face that has it.
    found: HashMap<char, Option<usize>>,
    advances: HashMap<(usize, char), f32>,
}

impl Typesetter {
    pub fn new() -> Result<Self, KitError> {
        let faces: Option<_> = EMBEDDED.iter().map(|&data| Face::new(Arc::new(data), 0)).collect();
        Ok(Self { faces: faces.ok_or(KitError::SheetFailed)?, ..Self::default() })
    }

    /// Breaks `text` into lines no wider than `width` font sizes: after a space or a folder where
    /// possible, and otherwise anywhere.
    pub fn wrap(&mut self, text: &str, style: Style, width: f32) -> Vec<String> {
        let text = self.printable(text);
        let mut lines = Vec::new();
        let (mut line, mut used) = (String::new(), 0.0);
        for word in text.split_inclusive([' ', '/', '\\']) {
            let whole = self.width(word.trim_end(), style) <= width;
            for piece in word.split_inclusive(|_| !whole) {
                if used + self.width(piece.trim_end(), style) > width && !line.is_empty() {
                    lines.push(std::mem::take(&mut line));
                    used = 0.0;
                }
                line.push_str(piece);
                used += self.width(piece, style);
            }
        }
        lines.push(line);
        lines
    }

    /// Ignores kerning: close enough for layout, and far quicker than shaping.
    pub fn width(&mut self, text: &str, style: Style) -> f32 {
        text.chars().map(|character| self.advance(character, style)).sum()
    }

    fn advance(&mut self, character: char, style: Style) -> f32 {
        let face = self.face_for(character, style).unwrap_or(style as usize);
        let measure = || self.faces[face].advance(character).unwrap_or(1.0);
        *self.advances.entry((face, character)).or_insert_with(measure)
    }

    /// The runs of one line, from left to right.
    pub fn shape(&mut self, line: &str, style: Style) -> Vec<Run> {
        if line.is_empty() {
            return Vec::new();
        }
        let (levels, spans) =
            ParagraphBidiInfo::new(line, Some(Level::ltr())).visual_runs(0..line.len());
        let mut runs = Vec::new();
        for span in spans {
            let right_to_left = levels[span.start].is_rtl();
            let text = &line[span];
            let mut parts = self.split_by_face(text, style);
            if right_to_left {
                parts.reverse();
            }
            let shape =
                |(face, part): (usize, _)| self.faces[face].shape(&text[part], right_to_left);
            runs.extend(parts.into_iter().filter_map(shape));
        }
        runs
    }

    /// Spells out a character that no font has, since an empty box would lose part of a path.
    fn printable(&mut self, text: &str) -> String {
        text.nfc()
            .map(|character| match self.face_for(character, Style::Regular) {
                Some(_) if !character.is_control() => character.to_string(),
                _ => format!("[U+{:04X}]", u32::from(character)),
            })
            .collect()
    }

    fn split_by_face(&mut self, text: &str, style: Style) -> Vec<(usize, Range<usize>)> {
        let mut parts: Vec<(usize, Range<usize>)> = Vec::new();
        for (start, character) in text.char_indices() {
            let face = self.face_for(character, style).unwrap_or(style as usize);
            let end = start + character.len_utf8();
            match parts.last_mut() {
                Some((last, part)) if *last == face || is_combining_mark(character) => {
                    part.end = end;
                }
                _ => parts.push((face, start..end)),
            }
        }
        parts
    }

    fn face_for(&mut self, character: char, style: Style) -> Option<usize> {
        if character.is_ascii() {
            return Some(style as usize);
        }
        if !self.found.contains_key(&character) {
            let loaded = self.faces.iter().position(|face| face.advance(character).is_some());
            let face = loaded.or_else(|| self.load_system_face(character));
            self.found.insert(character, face);
        }
        // Both weights of the embedded text font have the same characters.
        let is_text_font = |face| face == Style::Regular as usize;
        self.found[&character].map(|face| if is_text_font(face) { style as usize } else { face })
    }

    fn load_system_face(&mut self, character: char) -> Option<usize> {
        let system = self.system.get_or_insert_with(|| {
            let mut system = fontdb::Database::new();
            system.load_system_fonts();
            system
        });
        let mut candidates: Vec<_> = system.faces().collect();
        candidates.sort_by_key(|face| {
            let slanted = face.style != fontdb::Style::Normal;
            (slanted, face.weight.0.abs_diff(400), face.monospaced, &face.post_script_name)
        });
        let face = candidates.iter().find_map(|candidate| {
            system.with_face_data(candidate.id, |data, index| {
                covers(data, index, character).then(|| Face::new(Arc::new(data.to_vec()), index))?
            })?
        })?;
        self.faces.push(face);
        Some(self.faces.len() - 1)
    }
}
