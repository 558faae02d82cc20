"""Waits until a window of Sparekey is usable, and prints how many milliseconds that took.

Usable means that it has the keyboard and has drawn something in the accent colour, which marks a
focused field. Arguments: the window's title, then optionally keys to press together first.
"""

import ctypes as c
import sys
import time

X, XTEST = c.CDLL("libX11.so.6"), c.CDLL("libXtst.so.6")
X.XOpenDisplay.restype = X.XGetImage.restype = c.c_void_p
X.XDefaultRootWindow.restype = X.XStringToKeysym.restype = X.XInternAtom.restype = c.c_ulong
X.XKeysymToKeycode.restype = c.c_ubyte
DISPLAY = c.c_void_p(X.XOpenDisplay(None))
ROOT = c.c_ulong(X.XDefaultRootWindow(DISPLAY))
# A window may vanish between two requests.
IGNORE_ERRORS = c.CFUNCTYPE(c.c_int, c.c_void_p, c.c_void_p)(lambda *_: 0)
X.XSetErrorHandler(IGNORE_ERRORS)

ACCENTS = (bytes.fromhex("746c0a"), bytes.fromhex("cfcf5c"))  # light and dark, as blue, green, red
BORDERS = (bytes.fromhex("978f85"), bytes.fromhex("897f74"))
Z_PIXMAP = 2
PATIENCE_SECONDS = 90


class Image(c.Structure):
    _fields_ = [("header", c.c_int * 4), ("data", c.c_void_p)]


def window_property(window, name):
    kind, width, count, rest, data = c.c_ulong(), c.c_int(), c.c_ulong(), c.c_ulong(), c.c_void_p()
    atom = c.c_ulong(X.XInternAtom(DISPLAY, name, 0))
    results = map(c.byref, (kind, width, count, rest, data))
    if X.XGetWindowProperty(DISPLAY, window, atom, c.c_long(0), c.c_long(64), 0, c.c_ulong(0), *results):
        return b""
    return c.string_at(data, count.value * (8 if width.value == 32 else 1)) if data else b""


def middle_column(window):
    root, numbers = c.c_ulong(), [c.c_int() for _ in range(6)]
    if not X.XGetGeometry(DISPLAY, window, c.byref(root), *map(c.byref, numbers)):
        return b""
    width, height = numbers[2].value, numbers[3].value
    image = X.XGetImage(DISPLAY, window, width // 2, 0, 1, height, c.c_ulong(-1), Z_PIXMAP)
    return c.string_at(Image.from_address(image).data, height * 4) if image else b""


def is_usable(title):
    active = c.c_ulong(int.from_bytes(window_property(ROOT, b"_NET_ACTIVE_WINDOW"), sys.byteorder))
    if not active.value or window_property(active, b"_NET_WM_NAME") != title:
        return False
    pixels = middle_column(active)
    # Until it has drawn its own border, quick access shows whatever lies under it.
    if title.endswith(b"quick access") and not pixels.startswith(BORDERS):
        return False
    return any(accent in pixels for accent in ACCENTS)


def press_together(names):
    keys = [X.XKeysymToKeycode(DISPLAY, c.c_ulong(X.XStringToKeysym(name.encode()))) for name in names]
    for key, down in [(key, 1) for key in keys] + [(key, 0) for key in reversed(keys)]:
        XTEST.XTestFakeKeyEvent(DISPLAY, key, down, c.c_ulong(0))
    X.XFlush(DISPLAY)


started = time.monotonic()
press_together(sys.argv[2:])
while not is_usable(sys.argv[1].encode()):
    if time.monotonic() - started > PATIENCE_SECONDS:
        sys.exit(f"The window “{sys.argv[1]}” did not become usable.")
    time.sleep(0.004)
print(round((time.monotonic() - started) * 1000))
