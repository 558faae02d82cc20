"""Another program's login form. It prints its fields as JSON whenever one changes.

Given a number, a second window takes the keyboard once the user name is that long.
"""

import json
import sys

import gi

gi.require_version("Gtk", "3.0")
gi.require_version("GdkX11", "3.0")
from gi.repository import GdkX11, Gtk  # noqa: E402

FIELDS = {name: Gtk.Entry() for name in ("username", "password", "chat")}
INTERRUPT_AT = int(sys.argv[1]) if len(sys.argv) > 1 else None


def open_window(title, *names):
    window, box = Gtk.Window(title=title), Gtk.Box()
    for name in names:
        box.add(FIELDS[name])
    window.add(box)
    window.show_all()
    return window


def on_change(_):
    print(json.dumps({name: field.get_text() for name, field in FIELDS.items()}), flush=True)
    if len(FIELDS["username"].get_text()) == INTERRUPT_AT:
        CHAT.present_with_time(GdkX11.x11_get_server_time(CHAT.get_window()))


for entry in FIELDS.values():
    entry.connect("changed", on_change)
CHAT = open_window("Chat", "chat") if INTERRUPT_AT else None
open_window("Login form", "username", "password")
Gtk.main()
