"""Runs the reader and the real command line in a temporary folder."""

import json
import multiprocessing
import os
import pty
import select
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
READER = ROOT / "tools" / "read_vault.py"
CLI = ROOT / (os.environ.get("CARGO_TARGET_DIR") or "target") / "debug" / "sparekey-cli"
PASSWORD = "Gr\u00fcne Kr\u00e4he tanzt 47 Walzer"

sys.path.insert(0, str(READER.parent))
import read_vault as reader  # noqa: E402

Result = subprocess.CompletedProcess[str]


def run(*command: object, stdin: str = "", **options: Any) -> Result:
    return subprocess.run(
        [str(part) for part in command], input=stdin, capture_output=True, encoding="utf-8", timeout=120, **options
    )


class Home:
    """A temporary SPAREKEY_HOME with a place for one vault."""

    def __init__(self) -> None:
        self.directory = tempfile.TemporaryDirectory()
        self.path = Path(self.directory.name)
        self.vault = self.path / "test.sparekey"
        self.password = self.file(PASSWORD + "\n")
        self.environment = {**os.environ, "SPAREKEY_HOME": str(self.path / "home")}

    def close(self) -> None:
        self.directory.cleanup()

    def file(self, contents: str | bytes) -> Path:
        descriptor, name = tempfile.mkstemp(dir=self.path)
        with open(descriptor, "wb") as file:
            file.write(contents.encode() if isinstance(contents, str) else contents)
        return Path(name)

    def files(self, option: str, *contents: str | bytes) -> list[object]:
        return [part for each in contents for part in (option, self.file(each))]

    def cli(self, *arguments: object, unlock: bool = True) -> Any:
        if not CLI.is_file():
            raise AssertionError(f"{CLI} is not built. Run: cargo build -p sparekey-cli")
        password = ["--password-file", self.password] if unlock else []
        result = run(CLI, "--json", "--vault", self.vault, *password, *arguments, env=self.environment)
        if result.returncode:
            raise AssertionError(f"sparekey-cli {arguments} gave {result.returncode}: {result.stderr}")
        return json.loads(result.stdout)

    def abandon(self, question: str, *arguments: object) -> str:
        """Run a command on a terminal and kill it at `question`. Returns what it showed."""
        terminal, child_side = pty.openpty()
        command = [str(part) for part in (CLI, "--vault", self.vault, "--password-file", self.password, *arguments)]
        shown = b""
        with subprocess.Popen(command, env=self.environment, preexec_fn=lambda: os.login_tty(child_side)) as child:
            while question.encode() not in shown and select.select([terminal], [], [], 60)[0]:
                shown += os.read(terminal, 4096)
            child.kill()
        os.close(terminal)
        os.close(child_side)
        if question.encode() not in shown:
            raise AssertionError(f"sparekey-cli {arguments} did not ask: {question}")
        return shown.decode()

    def read(self, *arguments: object, vault: Path | None = None, stdin: str = "") -> Result:
        """Run the reader; with no arguments, on the master password.

        It is forked, because starting Python and the libraries takes longer than most tests.
        """
        arguments = arguments or ("--password-file", self.password)
        command = [str(part) for part in (READER, vault or self.vault, *arguments)]
        streams = [self.file(stdin), self.file(""), self.file("")]

        def main() -> None:
            for number, path in enumerate(streams):
                os.dup2(os.open(path, os.O_RDWR), number)
            sys.argv, sys.stderr = command, sys.__stderr__
            sys.exit(reader.main())

        child = multiprocessing.get_context("fork").Process(target=main, daemon=True)
        child.start()
        child.join(120)
        return subprocess.CompletedProcess(command, child.exitcode, *(path.read_text("utf-8") for path in streams[1:]))


class ReaderCase(unittest.TestCase):
    def home(self) -> Home:
        home = Home()
        self.addCleanup(home.close)
        return home

    def output(self, result: Result) -> Any:
        self.assertEqual(result.returncode, 0, result.stderr)
        return json.loads(result.stdout)

    def assert_fails(self, result: Result, code: int, message: str) -> None:
        self.assertEqual((result.returncode, result.stdout), (code, ""), result.stderr)
        self.assertIn(message, result.stderr)
        self.assertNotIn("Traceback", result.stderr)
