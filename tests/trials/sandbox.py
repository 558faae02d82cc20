"""The real command line, in a folder of its own."""

import argparse
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
VAULT = "vault.sparekey"
PASSWORD = "unsworn gravy tiptoeing cobalt"


class Failure(Exception):
    pass


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Failure(otherwise)


def parser_for(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--cli", type=Path, help="the program to try (default: a release build)")
    return parser


def find_program(chosen: Path | None) -> Path:
    if chosen is None:
        subprocess.run(["cargo", "build", "--release", "-p", "sparekey-cli"], cwd=ROOT, check=True)
    return (chosen or TARGET / "release/sparekey-cli").resolve()


class Sandbox:
    """A new vault with the lightest profile that users can choose. Its password is in `password`."""

    def __init__(self, program: Path, folder: str):
        self.program, self.folder = program, Path(folder).resolve()
        self.write("password", PASSWORD)
        self.key = self.run("init --profile custom --memory 19 --passes 2 --lanes 1")["recovery_key"]

    def write(self, name: str, contents: str | bytes) -> None:
        (self.folder / name).write_bytes(contents.encode() if isinstance(contents, str) else contents)

    def start(self, line: str, home: str = "home", under: tuple[str, ...] = ()) -> subprocess.Popen:
        """Starts the program with `line`'s words, through the command `under`."""
        password = [] if "--password-file" in line else ["--password-file", "password"]
        return subprocess.Popen(
            [*under, self.program, "--json", *password, *line.split()],
            cwd=self.folder,
            env={
                "PATH": os.environ["PATH"],
                "SPAREKEY_HOME": self.folder / home,
                "SPAREKEY_VAULT": VAULT,
                "DBUS_SESSION_BUS_ADDRESS": f"unix:path={self.folder}/no-bus",
            },
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def run(self, line: str, home: str = "home"):
        process = self.start(line, home)
        output, messages = process.communicate()
        require(process.returncode == 0, f"`{line}` gave {process.returncode}: {messages}")
        return json.loads(output)
