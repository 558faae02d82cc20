"""Calls a method on the test's bus and prints the answer as JSON.

Arguments: service, path, interface.method, and the method's arguments as GVariant text.
"""

import json
import sys

from gi.repository import Gio, GLib

service, path, member, arguments = sys.argv[1:]
interface, method = member.rsplit(".", 1)
bus = Gio.bus_get_sync(Gio.BusType.SESSION)
answer = bus.call_sync(service, path, interface, method, GLib.Variant.parse(None, arguments), None, 0, -1)
print(json.dumps(answer.unpack()))
