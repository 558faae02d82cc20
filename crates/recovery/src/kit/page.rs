//! The building blocks of a sheet, drawn from the top down. Lengths are in points.

use krilla::color::rgb;
use krilla::geom::{PathBuilder, Point, Rect};
use krilla::paint::{Fill, Stroke};
use krilla::surface::Surface;
use qrcode::{EcLevel, QrCode};

use super::KitError;
use super::text::{Style, Typesetter};

/// As wide as A4 and as tall as US Letter, so that it prints unscaled on both.
pub const WIDTH: f32 = 595.0;
pub const HEIGHT: f32 = 792.0;
const MARGIN: f32 = 48.0;
const RIGHT: f32 = WIDTH - MARGIN;
const FOOTER_TOP: f32 = HEIGHT - 76.0;
const LINE_HEIGHT: f32 = 1.42;
const PADDING: f32 = 18.0;
const QR_SIDE: f32 = 124.0;
const SMALLEST_PATH_SIZE: f32 = 6.0;

type Colour = (u8, u8, u8);
const INK: Colour = (23, 26, 33);
const MUTED: Colour = (86, 93, 107);
const RULE: Colour = (190, 195, 204);
const ACCENT: Colour = (10, 108, 116);

#[derive(Clone, Copy)]
struct Type(Style, f32, Colour);
const BRAND: Type = Type(Style::Bold, 12.0, ACCENT);
const TITLE: Type = Type(Style::Bold, 26.0, INK);
const HEADING: Type = Type(Style::Bold, 12.0, INK);
const BODY: Type = Type(Style::Regular, 10.0, INK);
const LABEL: Type = Type(Style::Bold, 9.0, MUTED);
const NOTE: Type = Type(Style::Regular, 9.0, MUTED);
const GROUP_NUMBER: Type = Type(Style::Regular, 7.0, MUTED);

pub struct Page<'a> {
    surface: Surface<'a>,
    typesetter: &'a mut Typesetter,
    y: f32,
}

impl<'a> Page<'a> {
    pub fn new(surface: Surface<'a>, typesetter: &'a mut Typesetter) -> Self {
        Self { surface, typesetter, y: MARGIN - 8.0 }
    }

    pub fn header(&mut self, title: &str, subtitle: &str, date: &str) {
        self.line("Sparekey", BRAND, MARGIN, self.y);
        let date_width = self.typesetter.width(date, NOTE.0) * NOTE.1;
        self.line(date, NOTE, RIGHT - date_width, self.y + 3.0);
        self.y += 22.0;
        self.flow(title, TITLE, MARGIN, 1);
        self.flow(subtitle, Type(Style::Regular, 12.0, MUTED), MARGIN, 2);
        self.y += 12.0;
    }

    pub fn heading(&mut self, text: &str) {
        self.y += 14.0;
        self.flow(text, HEADING, MARGIN, 1);
        self.y += 4.0;
    }

    pub fn paragraph(&mut self, text: &str) {
        self.flow(text, BODY, MARGIN, usize::MAX);
        self.y += 5.0;
    }

    pub fn steps(&mut self, steps: &[&str]) {
        for (number, step) in (1..).zip(steps) {
            self.line(&number.to_string(), Type(Style::Bold, BODY.1, ACCENT), MARGIN, self.y);
            self.flow(step, BODY, MARGIN + 18.0, usize::MAX);
            self.y += 4.0;
        }
    }

    /// A framed secret in numbered groups, beside a QR code of the same text.
    pub fn secret(&mut self, label: &str, secret: &str) -> Result<(), KitError> {
        let groups: Vec<_> = secret.split(['-', ' ']).filter(|group| !group.is_empty()).collect();
        self.y += 6.0;
        let (left, top) = (MARGIN + PADDING, self.y);
        let room = RIGHT - left - QR_SIDE - 2.0 * PADDING;
        let size = if groups.len() > 8 { 14.0 } else { 17.0 };
        let widths = groups.iter().map(|group| self.typesetter.width(group, Style::Secret) * size);
        let widest = widths.fold(0.0, f32::max);
        let columns = (((room + 10.0) / (widest + 10.0)) as usize).clamp(1, 5);
        let pitch = (room - widest) / (columns - 1).max(1) as f32;
        let row_height = size * 2.0 + 8.0;

        // A share or half opens with a word, which messages about typos do not count as a group.
        let words = usize::from(matches!(groups.first(), Some(&("SHARE" | "HALF"))));

        self.line(label, LABEL, left, top + PADDING);
        for (index, group) in groups.iter().enumerate() {
            let x = left + (index % columns) as f32 * pitch;
            let y = top + PADDING + 28.0 + (index / columns) as f32 * row_height;
            self.line(group, Type(Style::Secret, size, INK), x, y);
            // Outlined, so that copying the secret out of the PDF does not take the numbers along.
            if index >= words {
                let number = (index + 1 - words).to_string();
                self.glyphs(&number, GROUP_NUMBER, x + 1.0, y + size + 5.0, true);
            }
        }
        let text_height = 22.0 + groups.len().div_ceil(columns) as f32 * row_height;
        let height = text_height.max(QR_SIDE) + 2.0 * PADDING;
        self.qr_code(secret, RIGHT - PADDING - QR_SIDE, top + (height - QR_SIDE) / 2.0)?;
        self.frame(MARGIN, top, RIGHT - MARGIN, height, INK);
        self.y += height + 8.0;
        Ok(())
    }

    /// Framed secrets in two columns, each with a box to tick.
    pub fn checklist(&mut self, secrets: &[&str]) {
        const ROW: f32 = 38.0;
        self.y += 6.0;
        let rows = secrets.len().div_ceil(2);
        for (index, secret) in secrets.iter().enumerate() {
            let x = MARGIN + 48.0 + (index / rows) as f32 * 240.0;
            let y = self.y + PADDING + 7.0 + (index % rows) as f32 * ROW;
            self.frame(x, y + 4.0, 14.0, 14.0, MUTED);
            self.line(secret, Type(Style::Secret, 17.0, INK), x + 28.0, y);
        }
        let height = rows as f32 * ROW + 2.0 * PADDING;
        self.frame(MARGIN, self.y, RIGHT - MARGIN, height, INK);
        self.y += height + 8.0;
    }

    /// Labelled paths in the space that is left, shrunk as needed, and a line to write another on.
    pub fn places(&mut self, places: &[(&str, &str)]) {
        const INDENT: f32 = MARGIN + 84.0;
        const GAP: f32 = 5.0;
        let room = FOOTER_TOP - self.y - 30.0 - places.len() as f32 * GAP;
        let capacity = |size: f32| (room / (size * LINE_HEIGHT)) as usize;
        let mut size = BODY.1;
        while size > SMALLEST_PATH_SIZE {
            let width = (RIGHT - INDENT) / size;
            let lines = places.iter().map(|(_, path)| self.typesetter.wrap(path, BODY.0, width));
            if lines.map(|lines| lines.len()).sum::<usize>() <= capacity(size) {
                break;
            }
            size -= 1.0;
        }
        let share = (capacity(size) / places.len().max(1)).max(1);
        let limit = if size > SMALLEST_PATH_SIZE { usize::MAX } else { share };
        for (label, path) in places {
            self.line(label, LABEL, MARGIN, self.y + 1.0);
            self.flow(path, Type(BODY.0, size, INK), INDENT, limit);
            self.y += GAP;
        }
        self.line("Another copy", LABEL, MARGIN, self.y + 6.0);
        self.rule(INDENT, self.y + 18.0);
    }

    /// A line to write on, with a caption below.
    pub fn blank(&mut self, caption: &str) {
        self.y += 22.0;
        self.rule(MARGIN, self.y);
        self.y += 3.0;
        self.flow(caption, NOTE, MARGIN, 1);
    }

    pub fn footer(&mut self, text: &str) {
        self.rule(MARGIN, FOOTER_TOP);
        self.y = FOOTER_TOP + 8.0;
        self.flow(text, NOTE, MARGIN, 3);
    }

    /// Wrapped text. Beyond `max_lines` the middle is left out, as both ends of a path matter.
    fn flow(&mut self, text: &str, kind: Type, left: f32, max_lines: usize) {
        let mut lines = self.typesetter.wrap(text, kind.0, (RIGHT - left) / kind.1);
        if lines.len() > max_lines {
            let head = max_lines.div_ceil(2);
            lines.drain(head..lines.len() - (max_lines - head));
            lines[head - 1].push('…');
        }
        for line in lines {
            self.line(&line, kind, left, self.y);
            self.y += kind.1 * LINE_HEIGHT;
        }
    }

    fn line(&mut self, text: &str, kind: Type, x: f32, top: f32) {
        self.glyphs(text, kind, x, top, false);
    }

    fn glyphs(&mut self, text: &str, kind: Type, mut x: f32, top: f32, outlined: bool) {
        let Type(style, size, colour) = kind;
        self.fill_with(colour);
        for run in self.typesetter.shape(text, style) {
            let start = Point::from_xy(x, top + size);
            self.surface.draw_glyphs(start, &run.glyphs, run.font, &run.text, size, outlined);
            x += run.width * size;
        }
    }

    fn qr_code(&mut self, text: &str, left: f32, top: f32) -> Result<(), KitError> {
        // The second-highest correction level survives a fold or a stain.
        let code = QrCode::with_error_correction_level(text, EcLevel::Q)
            .map_err(|_| KitError::SheetFailed)?;
        let module = QR_SIDE / code.width() as f32;
        let squares = code.to_colors().into_iter().enumerate().filter_map(|(index, colour)| {
            let (column, row) = ((index % code.width()) as f32, (index / code.width()) as f32);
            let square =
                Rect::from_xywh(left + column * module, top + row * module, module, module);
            square.filter(|_| colour == qrcode::Color::Dark)
        });
        self.fill_with((0, 0, 0));
        self.rectangles(squares);
        Ok(())
    }

    fn rule(&mut self, left: f32, y: f32) {
        self.fill_with(RULE);
        self.rectangles(Rect::from_ltrb(left, y, RIGHT, y + 0.6));
    }

    fn frame(&mut self, x: f32, y: f32, width: f32, height: f32, (red, green, blue): Colour) {
        let (right, bottom, radius) = (x + width, y + height, (width / 5.0).min(10.0));
        let mut outline = PathBuilder::new();
        outline.move_to(x + radius, y);
        outline.line_to(right - radius, y);
        outline.quad_to(right, y, right, y + radius);
        outline.line_to(right, bottom - radius);
        outline.quad_to(right, bottom, right - radius, bottom);
        outline.line_to(x + radius, bottom);
        outline.quad_to(x, bottom, x, bottom - radius);
        outline.line_to(x, y + radius);
        outline.quad_to(x, y, x + radius, y);
        let paint = rgb::Color::new(red, green, blue).into();
        self.surface.set_fill(None);
        self.surface.set_stroke(Some(Stroke { paint, ..Stroke::default() }));
        self.draw(outline);
    }

    /// One path for all, which keeps renderers from leaving hairlines between them.
    fn rectangles(&mut self, rectangles: impl IntoIterator<Item = Rect>) {
        let mut path = PathBuilder::new();
        rectangles.into_iter().for_each(|rectangle| path.push_rect(rectangle));
        self.draw(path);
    }

    fn draw(&mut self, path: PathBuilder) {
        if let Some(path) = path.finish() {
            self.surface.draw_path(&path);
        }
    }

    fn fill_with(&mut self, (red, green, blue): Colour) {
        let paint = rgb::Color::new(red, green, blue).into();
        self.surface.set_stroke(None);
        self.surface.set_fill(Some(Fill { paint, ..Fill::default() }));
    }
}
