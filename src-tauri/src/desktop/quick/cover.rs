//! Stands in for the page while it loads, which from cold takes longer than a user waits.
//!
//! A native field takes the first try at the PIN or password. Any other key is kept for the page.

use std::cell::RefCell;

use gtk::gdk::EventKey;
use gtk::gdk_pixbuf::{InterpType, Pixbuf};
use gtk::glib::Propagation;
use gtk::prelude::*;
use gtk::{Align, Orientation};
use tauri::WebviewWindow;

use super::prompt::{Answer, Prompt};
use crate::desktop::windows::with_frame;

const TOKENS: &str = include_str!("../../../../ui/src/lib/styles/tokens.css");
const LOGO: &[u8] = include_bytes!("../../../../icons/tray-unlocked.png");

thread_local! {
    /// `None` once the page listens for itself.
    static EARLY_KEYS: RefCell<Option<Vec<EventKey>>> = const { RefCell::new(None) };
    static COVER: RefCell<Option<Cover>> = const { RefCell::new(None) };
}

struct Cover {
    root: gtk::Box,
    form: gtk::Box,
    page: gtk::Widget,
}

pub fn keep_early_keys(window: &WebviewWindow) -> tauri::Result<()> {
    with_frame(window, |frame| {
        EARLY_KEYS.set(Some(Vec::new()));
        frame.connect_destroy(|_| drop((EARLY_KEYS.take(), COVER.take())));
        frame.connect_key_press_event(|_, key| {
            let is_asking = COVER
                .with_borrow(|cover| cover.as_ref().is_some_and(|cover| cover.form.is_sensitive()));
            EARLY_KEYS.with_borrow_mut(|keys| match keys {
                Some(keys) if !is_asking => {
                    keys.push(key.clone());
                    Propagation::Stop
                }
                _ => Propagation::Proceed,
            })
        });
    })
}

/// Gives the page the window, and the kept keys if `with_keys`.
pub fn hand_over(window: &WebviewWindow, with_keys: bool) -> tauri::Result<()> {
    with_frame(window, move |frame| {
        if let Some(Cover { root, page, .. }) = COVER.take() {
            root.hide();
            root.set_no_show_all(true);
            page.show();
            page.grab_focus();
        }
        for key in EARLY_KEYS.take().filter(|_| with_keys).unwrap_or_default() {
            frame.propagate_key_event(&key);
        }
    })
}

pub fn ask(
    window: &WebviewWindow,
    prompt: Prompt,
    on_answer: impl Fn(Answer) + Clone + Send + 'static,
) -> tauri::Result<()> {
    with_frame(window, move |frame| {
        let Some(holder) = frame.child().and_then(|child| child.downcast::<gtk::Box>().ok()) else {
            return on_answer(Answer::OtherWay);
        };
        let Some(page) = holder.children().pop() else { return on_answer(Answer::OtherWay) };
        let (form, field) = form(&prompt, on_answer.clone());
        let root = gtk::Box::new(Orientation::Vertical, 0);
        root.set_widget_name("cover");
        root.pack_start(&form, true, false, 0);
        root.add(&footer(&prompt, on_answer.clone()));
        root.connect_key_press_event(move |_, key| {
            if key.keyval() == gtk::gdk::keys::constants::Escape {
                on_answer(Answer::Close);
            }
            Propagation::Proceed
        });
        let style = gtk::CssProvider::new();
        // Without it the field is plain, and still works.
        let _ = style.load_from_data(style_sheet(prompt.is_dark).as_bytes());
        apply(&style, root.upcast_ref());

        page.hide();
        page.set_no_show_all(true);
        holder.pack_start(&root, true, true, 0);
        root.show_all();
        field.grab_focus();
        COVER.set(Some(Cover { root, form, page }));
    })
}

fn form(prompt: &Prompt, on_answer: impl Fn(Answer) + 'static) -> (gtk::Box, gtk::Entry) {
    let logo = Pixbuf::from_read(LOGO)
        .ok()
        .and_then(|logo| logo.scale_simple(48, 48, InterpType::Bilinear));
    let title = gtk::Label::new(Some(&prompt.title));
    title.set_widget_name("title");
    title.set_ellipsize(gtk::pango::EllipsizeMode::End);
    title.set_max_width_chars(30);
    let field = gtk::Entry::new();
    field.set_visibility(false);
    field.set_input_purpose(gtk::InputPurpose::Password);
    let label = gtk::Label::new(Some(prompt.label));
    label.set_halign(Align::Start);
    label.set_mnemonic_widget(Some(&field));
    let submit = gtk::Button::with_label("Unlock");
    submit.set_widget_name("submit");

    let form = gtk::Box::new(Orientation::Vertical, 6);
    form.set_halign(Align::Center);
    form.set_size_request(384, -1);
    form.add(&gtk::Image::from_pixbuf(logo.as_ref()));
    form.add(&title);
    form.add(&label);
    form.add(&field);
    form.add(&submit);

    let (button, typed) = (submit.clone(), field.clone());
    field.connect_activate(move |_| button.clicked());
    submit.connect_clicked(move |submit| {
        if typed.text_length() > 0 {
            on_answer(Answer::Typed(typed.text().as_str().into()));
            typed.set_text("");
            submit.set_label("Unlocking…");
            submit.parent().inspect(|form| form.set_sensitive(false));
        }
    });
    (form, field)
}

fn footer(prompt: &Prompt, on_answer: impl Fn(Answer) + 'static) -> gtk::Box {
    let other_way = gtk::Button::with_label(prompt.other_way);
    other_way.connect_clicked(move |_| on_answer(Answer::OtherWay));
    let footer = gtk::Box::new(Orientation::Horizontal, 0);
    footer.set_widget_name("footer");
    footer.add(&other_way);
    footer.pack_end(&gtk::Label::new(Some("Esc to close")), false, false, 0);
    footer
}

/// The pages' own colours, written there as `--name: light-dark(light, dark);`.
fn style_sheet(is_dark: bool) -> String {
    let colours = TOKENS.lines().filter_map(|line| {
        let (name, pair) = line.trim().strip_prefix("--")?.split_once(": light-dark(")?;
        let (light, dark) = pair.strip_suffix(");")?.split_once(", ")?;
        Some((format!("var(--{name})"), if is_dark { dark } else { light }))
    });
    colours.fold(include_str!("cover.css").to_owned(), |sheet, (name, colour)| {
        sheet.replace(&name, colour)
    })
}

fn apply(style: &gtk::CssProvider, widget: &gtk::Widget) {
    widget.style_context().add_provider(style, gtk::STYLE_PROVIDER_PRIORITY_APPLICATION);
    if let Some(container) = widget.downcast_ref::<gtk::Container>() {
        container.children().iter().for_each(|child| apply(style, child));
    }
}
