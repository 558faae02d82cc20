"""Usage: terminal.py '[[prompt, answer], ...]' PROGRAM ARGUMENT...

Runs the program on a pseudo-terminal, prints what it showed, and exits as it did.
An answer of the form {"file": path} is typed once that file has been written.
"""
import json
import os
import pathlib
import pty
import signal
import sys
import termios
import time

PATIENCE_SECONDS = 180


def show_more(terminal):
    try:
        shown = os.read(terminal, 4096)
    except OSError:  # Linux's way of saying that the program has ended.
        shown = b""
    sys.stdout.buffer.write(shown)
    sys.stdout.flush()
    return shown


def answer(terminal, prompt, text):
    shown = b""
    while prompt.encode() not in shown:
        more = show_more(terminal)
        if not more:
            sys.exit(f"it never asked {prompt!r}")
        shown += more
    # A secret's prompt appears a moment before echo goes off; no person types that fast.
    is_question = prompt.endswith(("[y/N] ", "to stop: ", "address: "))
    while not is_question and termios.tcgetattr(terminal)[3] & termios.ECHO:
        time.sleep(0.01)
    while isinstance(text, dict):
        time.sleep(0.05)
        path = pathlib.Path(text["file"])
        text = (path.exists() and path.read_text()) or text
    os.write(terminal, text.encode() + b"\n")


child, terminal = pty.fork()
if child == 0:
    # A shell starts background jobs with Ctrl+C ignored, and their children inherit that.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.execv(sys.argv[2], sys.argv[2:])
signal.signal(signal.SIGALRM, lambda *_: sys.exit("it stalled"))
signal.alarm(PATIENCE_SECONDS)
for prompt, text in json.loads(sys.argv[1]):
    answer(terminal, prompt, text)
while show_more(terminal):
    pass
sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
