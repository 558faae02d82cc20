"""Starts a program and, on each SIGUSR1, prints a JSON line about it and all its descendants.

Arguments: a JSON file that maps names to hex strings to look for in memory, then the command.

A password manager shuts other programs out of its /proc files as it starts. They are opened here
while it is held at its first instruction, as a debugger would, so that no privilege is needed.
"""

import ctypes
import json
import os
import re
import signal
import sys
from pathlib import Path

PAGE = os.sysconf("SC_PAGE_SIZE")
TICK_MS = 1000 / os.sysconf("SC_CLK_TCK")
FILES = ("mem", "smaps", "pagemap")
TRACE_ME, DETACH = 0, 17
LIBC = ctypes.CDLL(None)
# In memory or in swap: the top two bits of a page's entry.
IN_USE = bytes(1 if byte >= 0x40 else 0 for byte in range(256))
# In memory and mapped only here.
PRIVATE = 0x81
PAGES_AT_ONCE = 1 << 18


def open_files(pid):
    return {name: open(f"/proc/{pid}/{name}", "rb", buffering=0) for name in FILES}


def start(command):
    pid = os.fork()
    if pid == 0:
        LIBC.ptrace(TRACE_ME, 0, None, None)
        os.execvp(command[0], command)
    os.waitpid(pid, 0)
    files = open_files(pid)
    LIBC.ptrace(DETACH, pid, None, None)
    return pid, files


def family(pid):
    yield pid
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        for child in children.read_text().split():
            yield from family(int(child))


def regions(files):
    files["smaps"].seek(0)
    for block in re.split(r"\n(?=[0-9a-f]+-)", files["smaps"].readall().decode()):
        if block:
            span, access, _, _, inode, *name = block.split("\n")[0].split(maxsplit=5)
            sizes = {key: int(size) for key, size in re.findall(r"(\w+): +(\d+) kB", block)}
            yield [int(end, 16) for end in span.split("-")], access, inode != "0", "".join(name), sizes


def pages_in_use(files, start, end, kib):
    """WebKit reserves many gigabytes, so the search stops once all `kib` are accounted for."""
    flags, counted = b"", 0
    for first in range(start // PAGE, end // PAGE, PAGES_AT_ONCE):
        count = min(PAGES_AT_ONCE, end // PAGE - first)
        more = os.pread(files["pagemap"].fileno(), count * 8, first * 8)[7::8]
        flags += more
        counted += more.count(PRIVATE)
        if counted * PAGE >= kib * 1024:
            break
    for run in re.finditer(b"\x01+", flags.translate(IN_USE)):
        yield start + run.start() * PAGE, len(run[0]) * PAGE


def find(files, needles):
    for (start, end), access, is_file, name, sizes in regions(files):
        is_code = is_file and "w" not in access and "s" not in access and not sizes["Anonymous"]
        if is_code or name.startswith("[v") or not sizes["Rss"] + sizes["Swap"]:
            continue
        for address, length in pages_in_use(files, start, end, sizes["Rss"] + sizes["Swap"]):
            memory = os.pread(files["mem"].fileno(), length, address)
            for label, needle in needles.items():
                if needle in memory:
                    yield f"{label} at {address + memory.index(needle):x} {name}".strip()


def describe(pid, needles):
    files = ROOT_FILES if pid == ROOT else open_files(pid)
    stat = Path(f"/proc/{pid}/stat").read_text()
    times = stat.rpartition(")")[2].split()[11:13]
    sizes = [region[-1] for region in regions(files)]
    return {
        "pid": pid,
        "name": stat[stat.index("(") + 1 : stat.rindex(")")],
        "cpuMs": sum(map(int, times)) * TICK_MS,
        "pssKib": sum(each["Pss"] for each in sizes),
        "anonymousKib": sum(each["Anonymous"] for each in sizes),
        "lockedKib": sum(each["Locked"] for each in sizes),
        "found": list(find(files, needles)) if needles else [],
    }


def report(*_):
    needles = {name: bytes.fromhex(text) for name, text in json.loads(Path(sys.argv[1]).read_text()).items()}
    try:
        answer = {"processes": [describe(pid, needles) for pid in family(ROOT)]}
    except OSError as error:
        # Usually a process that ended meanwhile. Half a scan proves nothing, so the caller asks again.
        answer = {"error": str(error)}
    # The program may have left a line unfinished.
    print("\n" + json.dumps(answer), flush=True)


ROOT, ROOT_FILES = start(sys.argv[2:])
signal.signal(signal.SIGUSR1, report)
print(json.dumps({"started": ROOT}), flush=True)
os.waitpid(ROOT, 0)
