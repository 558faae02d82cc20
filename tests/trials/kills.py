"""Kills sparekey-cli at random moments of saves, imports, rotations and recoveries. Linux only.

After every kill the vault must hold exactly what it held before the command or what the command
makes of it (the latter, if that was acknowledged), and must open by the password, the recovery key
and the shares that the user would then have.

Most of a run is key derivation, so most delays are counted from a step of the save, which inotify
reports. The seed fixes the commands and the delays; the scheduler still has its say.
"""

import ctypes
import hashlib
import json
import os
import random
import select
import signal
import struct
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from sandbox import PASSWORD, TARGET, VAULT, Failure, Sandbox, find_program, parser_for, require

KINDS = ("save", "import", "rotation", "recovery")
KILLS_A_ROUND = 40
MOST_TRIES = 50
# Long enough to copy that a kill can fall within a write.
ATTACHMENT_BYTES = 2 << 20
# A home without backups, which would otherwise stand in for a damaged attachment.
CHECKING_HOME = "checker"

STAGES = (
    "Before the save: unlocking, deriving keys",
    "Locked, and sealing",
    "Writing, syncing or checking the new file",
    "Renamed, and syncing the folder",
    "Copying the backup",
    "Backed up, not yet acknowledged",
    "Acknowledged",
)
STARTED, LOCKED, WRITING, RENAMED, COPYING, BACKED_UP, ACKNOWLEDGED = range(len(STAGES))
# How often a delay is counted from each stage.
ORIGINS = {STARTED: 15, LOCKED: 20, WRITING: 45, RENAMED: 20}


class Watch:
    """Tells how far a save has come from the files that it touches."""

    OPENED, MOVED_TO = 0x20, 0x80
    EVENT = struct.Struct("iIII")

    def __init__(self, *folders: Path):
        libc = ctypes.CDLL(None)
        self.descriptor = libc.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC)
        for folder in folders:
            watch = libc.inotify_add_watch(self.descriptor, bytes(folder), self.OPENED | self.MOVED_TO)
            require(watch >= 0, f"inotify cannot watch {folder}")

    def stages(self) -> list[int]:
        """Those reached since the last call."""
        events, reached = b"", []
        while select.select([self.descriptor], [], [], 0)[0]:
            events += os.read(self.descriptor, 1 << 16)
        while events:
            _, mask, _, length = self.EVENT.unpack_from(events)
            name = events[self.EVENT.size :][:length].rstrip(b"\0").decode()
            events = events[self.EVENT.size + length :]
            if mask & self.MOVED_TO and name.endswith(".sparekey"):
                reached.append(RENAMED if name == VAULT else BACKED_UP)
            elif stage := {f".{VAULT}.lock": LOCKED, f".{VAULT}.saving": WRITING, ".copying": COPYING}.get(name):
                reached.append(stage)
        return reached


@dataclass(frozen=True)
class Holdings:
    """What the user has: each item's password by its title, and the ways in."""

    items: dict[str, str]
    password: str
    key: str
    shares: list[str]


class Round:
    """One vault, on which each command goes on from whatever the last kill left."""

    def __init__(self, sandbox: Sandbox, seed: str):
        self.sandbox, self.seed = sandbox, seed
        self.attachment = random.Random(seed).randbytes(ATTACHMENT_BYTES)
        sandbox.write("scan", self.attachment)
        sandbox.run("add --title First")
        sandbox.run("attachments add First scan")
        shares = sandbox.run("recovery trustees --shares 3 --threshold 2")["shares"]
        self.held = Holdings({"First": ""}, PASSWORD, sandbox.key, shares)
        (self.backups,) = (sandbox.folder / "home/backups").iterdir()
        self.whole_files = self.backup_digests()
        self.watch = Watch(sandbox.folder, self.backups)
        self.commands = 0
        self.check_vault()

    def plan(self, kind: str, chance: random.Random) -> tuple[str, Holdings]:
        """A command, and what the user would hold after it, but for the secrets that it prints."""
        self.commands += 1
        held, name, secret = self.held, f"n{self.commands}", chance.randbytes(16).hex()
        self.sandbox.write("secret", secret)
        rows = {f"{name}-{row}": chance.randbytes(8).hex() for row in range(50)}
        self.sandbox.write("rows.csv", "name,password\n" + "".join(f"{t},{p}\n" for t, p in rows.items()))
        edited = chance.choice(sorted(held.items))
        recover, renewed = "recover --new-password-file secret", replace(held, password=secret)
        plans = {
            "save": [
                (f"add --title {name} --secret-file secret", replace(held, items=held.items | {name: secret})),
                (f"edit {edited} --secret-file secret", replace(held, items=held.items | {edited: secret})),
            ],
            "import": [("import rows.csv", replace(held, items=held.items | rows))],
            "rotation": [("passwd --new-password-file secret", renewed), ("recovery key", held)],
            "recovery": [
                (f"{recover} --key-file key", renewed),
                (f"{recover} --replace-shares --share-file shares", renewed),
            ],
        }
        self.hand(held)
        return chance.choice(plans[kind])

    def hand(self, held: Holdings) -> None:
        self.sandbox.write("password", held.password)
        self.sandbox.write("key", held.key)
        self.sandbox.write("shares", "\n".join(held.shares[:2]))

    def attempt(self, kind: str, chance: random.Random, spans: dict) -> int | None:
        """The stage at which a command was killed, or `None` if it finished first.

        `spans` has the seconds from each stage to the end when each command last ran whole.
        """
        line, planned = self.plan(kind, chance)
        (origin,) = chance.choices(list(ORIGINS), ORIGINS.values())
        command = (line.split()[0], line.split()[-1])
        span = spans.get((command, origin))
        before = self.vault_digest()
        process, reached = self.run(line, origin, span and span * chance.random())
        output, messages = process.communicate()
        killed = process.returncode == -signal.SIGKILL
        if not killed:
            require(process.returncode == 0, f"`{line}` gave {process.returncode}: {messages}")
            end = reached.pop(None)
            spans |= {(command, stage): end - at for stage, at in reached.items()}
        printed = json.loads(output) if output.endswith("\n") else {}
        # New secrets are printed ahead of the save. What is said of old copies follows it.
        acknowledged = not killed or ("Copies of" in messages if line.startswith("recover") else output)
        saved = self.vault_digest() != before
        require(saved or not acknowledged, f"`{line}` was acknowledged, and not saved")
        if saved:
            key, shares = printed.get("recovery_key"), printed.get("shares")
            self.held = replace(planned, key=key or planned.key, shares=shares or planned.shares)
            self.whole_files.add(self.vault_digest())
            self.check_vault()
        backups = self.backup_digests()
        require(backups and backups <= self.whole_files, "a backup is not a whole vault")
        if not killed:
            return None
        return ACKNOWLEDGED if acknowledged else max(stage for stage in reached if stage is not None)

    def run(self, line: str, origin: int, delay: float | None):
        """Returns the ended process, and when it reached each stage and (as `None`) its end."""
        self.watch.stages()
        process = self.sandbox.start(line)
        reached, ended = {STARTED: time.perf_counter()}, os.pidfd_open(process.pid)
        while None not in reached:
            is_timed = delay is not None and origin in reached
            left = max(0, reached[origin] + delay - time.perf_counter()) if is_timed else 60
            ready = select.select([self.watch.descriptor, ended], [], [], left)[0]
            if not ready or left == 0:
                process.kill()
                require(is_timed, f"`{line}` hung")
                delay = None
            now = time.perf_counter()
            reached = dict.fromkeys(self.watch.stages() + [None] * (ended in ready), now) | reached
        os.close(ended)
        return process, reached

    def check_vault(self) -> None:
        """A vault that is still the same, byte for byte, has passed this already."""
        sandbox = self.sandbox
        self.hand(self.held)
        items = [(item["title"], item["password"]) for item in sandbox.run("list --reveal", CHECKING_HOME)]
        require(sorted(items) == sorted(self.held.items.items()), "the items are not as they should be")
        sandbox.run("attachments save First scan saved", "no-backups")
        require((sandbox.folder / "saved").read_bytes() == self.attachment, "the attachment changed")
        (sandbox.folder / "saved").unlink()
        # A rehearsal is noted in the vault, so it gets a copy and leaves the kill's litter alone.
        sandbox.write("copy", (sandbox.folder / VAULT).read_bytes())
        for factor in ("--key-file key", "--share-file shares"):
            rehearsal = sandbox.run(f"--vault copy recovery rehearse {factor}", CHECKING_HOME)
            require(rehearsal["complete"], f"{factor} is no way in")

    def vault_digest(self) -> bytes:
        return hashlib.sha256((self.sandbox.folder / VAULT).read_bytes()).digest()

    def backup_digests(self) -> set[bytes]:
        return {hashlib.sha256(path.read_bytes()).digest() for path in self.backups.glob("*.sparekey")}

    def play(self, spans: dict) -> list[tuple[str, int]]:
        kills = []
        for number in range(KILLS_A_ROUND):
            kind, chance = KINDS[number % len(KINDS)], random.Random(f"{self.seed}/{number}")
            stages = (self.attempt(kind, chance, spans) for _ in range(MOST_TRIES))
            stage = next((stage for stage in stages if stage is not None), None)
            require(stage is not None, "the program always finished before its kill")
            kills.append((kind, stage))
        os.close(self.watch.descriptor)
        return kills


def report(rounds: list[dict]) -> None:
    counts = Counter((kind, stage) for played in rounds for kind, stage in played["kills"])
    print(f"{'':44}" + "".join(f"{kind:>10}" for kind in KINDS))
    for stage, name in enumerate(STAGES):
        print(f"{name:44}" + "".join(f"{counts[kind, stage]:10}" for kind in KINDS))
    finished = sum(played["commands"] for played in rounds) - counts.total()
    print(f"{counts.total()} kills, and {finished} commands that finished. Nothing was lost.")
    for kind in KINDS:
        after = sum(counts[kind, stage] for stage in (RENAMED, COPYING, BACKED_UP))
        require(counts[kind, WRITING] and after, f"no kills on both sides of the rename in a {kind}")


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--kills", type=int, default=1000, help=f"in rounds of {KILLS_A_ROUND} (default: 1000)")
    parser.add_argument("--seed", default="1")
    parser.add_argument("--log", type=Path, help="keep finished rounds in this file, and go on from it")
    parser.add_argument("--seconds", type=float, help="start no round after this long; use it with --log")
    options = parser.parse_args()
    program, started, spans = find_program(options.cli), time.monotonic(), {}
    rounds = json.loads(options.log.read_text()) if options.log and options.log.exists() else []
    # Not the system's temporary folder, which may be in memory, where a sync takes no time.
    TARGET.mkdir(exist_ok=True)
    while len(rounds) * KILLS_A_ROUND < options.kills:
        if options.seconds and time.monotonic() - started > options.seconds:
            sys.exit(f"Paused after {len(rounds) * KILLS_A_ROUND} kills. Run it again to go on.")
        seed = f"{options.seed}/{len(rounds)}"
        with tempfile.TemporaryDirectory(dir=TARGET) as folder:
            played = Round(Sandbox(program, folder), seed)
            try:
                rounds.append({"kills": played.play(spans), "commands": played.commands})
            except Failure as failure:
                kept = Path(folder).rename(f"{folder}-failed")
                sys.exit(f"FAILED in round {seed}: {failure}. Its files are in {kept}.")
        if options.log:
            options.log.write_text(json.dumps(rounds))
    report(rounds)


if __name__ == "__main__":
    main()
