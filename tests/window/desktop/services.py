"""Stands in for one desktop service on the test's bus: `tray`, `logind` or `portal`.

It prints a JSON line for each thing that happens. A test makes it send a signal by calling
test.Service.Emit(path, interface, member, arguments as GVariant text).
"""

import json
import os
import sys

from gi.repository import Gio, GLib

BUS = Gio.bus_get_sync(Gio.BusType.SESSION)
PORTAL = "/org/freedesktop/portal/desktop"


def report(event, **details):
    print(json.dumps({"event": event, **details}), flush=True)


def serve(path, interface, methods, properties=None):
    """`methods` maps a name to (input types, output types, handler)."""
    xml = f'<node><interface name="{interface}">'
    for name, (inputs, outputs, _) in methods.items():
        xml += f'<method name="{name}">'
        xml += "".join(f'<arg type="{kind}" direction="in"/>' for kind in inputs)
        xml += "".join(f'<arg type="{kind}" direction="out"/>' for kind in outputs)
        xml += "</method>"
    for name, value in (properties or {}).items():
        xml += f'<property name="{name}" type="{value.get_type_string()}" access="read"/>'

    def on_call(_bus, _sender, _path, _interface, name, arguments, call):
        _, outputs, handler = methods[name]
        result = handler(call, *arguments.unpack())
        if isinstance(result, Gio.UnixFDList):
            call.return_value_with_unix_fd_list(GLib.Variant("(h)", (0,)), result)
        else:
            call.return_value(GLib.Variant(f"({outputs[0]})", (result,)) if outputs else None)

    info = Gio.DBusNodeInfo.new_for_xml(xml + "</interface></node>").interfaces[0]
    BUS.register_object(path, info, on_call, lambda *asked: properties[asked[-1]])


def tray():
    def register(call, item):
        report("registered", name=call.get_sender() if item.startswith("/") else item)

    serve(
        "/StatusNotifierWatcher",
        "org.kde.StatusNotifierWatcher",
        {"RegisterStatusNotifierItem": (["s"], [], register)},
        {"IsStatusNotifierHostRegistered": GLib.Variant("b", True)},
    )
    return "org.kde.StatusNotifierWatcher"


def logind():
    def inhibit(_call, what, _who, _why, mode):
        ours, theirs = os.pipe()
        GLib.io_add_watch(ours, GLib.PRIORITY_DEFAULT, GLib.IO_HUP, lambda *_: report("released"))
        report("inhibited", what=what, mode=mode)
        return Gio.UnixFDList.new_from_array([theirs])

    methods = {
        "GetSession": (["s"], ["o"], lambda *_: "/org/freedesktop/login1/session/ours"),
        "Inhibit": (["s"] * 4, ["h"], inhibit),
    }
    serve("/org/freedesktop/login1", "org.freedesktop.login1.Manager", methods)
    return "org.freedesktop.login1"


def portal():
    def path_for(call, kind, token):
        return f"{PORTAL}/{kind}/{call.get_sender()[1:].replace('.', '_')}/{token}"

    def respond(call, options, results):
        request = path_for(call, "request", options["handle_token"])
        response = GLib.Variant("(ua{sv})", (0, results))
        arguments = (call.get_sender(), request, "org.freedesktop.portal.Request", "Response", response)
        GLib.idle_add(lambda: BUS.emit_signal(*arguments) and False)
        return request

    def create_session(call, options):
        session = path_for(call, "session", options["session_handle_token"])
        close = ([], [], lambda _call: report("closed", session=session))
        serve(session, "org.freedesktop.portal.Session", {"Close": close})
        return respond(call, options, {"session_handle": GLib.Variant("s", session)})

    def bind(call, session, shortcuts, _parent, options):
        [(name, details)] = shortcuts
        report("bound", session=session, id=name, trigger=details["preferred_trigger"])
        return respond(call, options, {})

    methods = {
        "CreateSession": (["a{sv}"], ["o"], create_session),
        "BindShortcuts": (["o", "a(sa{sv})", "s", "a{sv}"], ["o"], bind),
    }
    serve(PORTAL, "org.freedesktop.portal.GlobalShortcuts", methods)
    return "org.freedesktop.portal.Desktop"


def emit(_call, path, interface, member, arguments):
    BUS.emit_signal(None, path, interface, member, GLib.Variant.parse(None, arguments))


serve("/test", "test.Service", {"Emit": (["s"] * 4, [], emit)})
NAME = {"tray": tray, "logind": logind, "portal": portal}[sys.argv[1]]()
Gio.bus_own_name_on_connection(BUS, NAME, 0, lambda *_: report("ready", name=NAME), None)
GLib.MainLoop().run()
