"""Vaults written by the real command line, opened by the reader."""

import functools
import json
import os
import pty
import re
import select
import stat
import struct
import subprocess
import sys
import unicodedata
import zlib
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from support import PASSWORD, READER, Home, ReaderCase, Result, reader

# The cheapest derivation in range, for tests that are not about profiles.
CHEAP = ("--profile", "custom", "--memory", 19, "--passes", 2, "--lanes", 1)
SECRET = 'pä"ss\\ 🔑'
LOGIN = {"kind": "login", "title": "Mail", "field.username": "zoë", "field.password": SECRET}


def initialise(home: Home, *options: object) -> str:
    """Make a vault that holds LOGIN, and return its recovery key."""
    key = home.cli("init", *options)["recovery_key"]
    home.cli("add", "--title", "Mail", "--username", "zoë", "--secret-file", home.file(SECRET))
    return key


@functools.cache
def template() -> tuple[bytes, str]:
    with closing(Home()) as home:
        key = initialise(home, *CHEAP, "--cipher", "xchacha20-poly1305")
        return home.vault.read_bytes(), key


def create(home: Home) -> str:
    """Like `initialise`, but a copy of one vault that is made once."""
    data, key = template()
    home.vault.write_bytes(data)
    return key


def make_shares(home: Home, count: int, threshold: int) -> list[str]:
    return home.cli("recovery", "trustees", "--shares", count, "--threshold", threshold)["shares"]


class VaultCase(ReaderCase):
    def assert_opens(self, result: Result) -> None:
        self.assertEqual([item["cells"] for item in self.output(result)["items"]], [LOGIN])


class Profiles(VaultCase):
    def check(self, *options: str) -> None:
        home = self.home()
        key = initialise(home, *options)
        before = home.vault.read_bytes()
        self.assert_opens(home.read())
        self.assert_opens(home.read("--key-file", home.file(key)))
        self.assertEqual(home.vault.read_bytes(), before)

    def test_standard_with_aes(self) -> None:
        self.check("--cipher", "aes-gcm")

    def test_legacy_with_xchacha(self) -> None:
        self.check("--profile", "legacy", "--cipher", "xchacha20-poly1305")


class OneVault(VaultCase):
    """Tests that share a vault, because none of them changes it."""

    @classmethod
    def setUpClass(cls) -> None:
        cls.shared = Home()
        cls.addClassCleanup(cls.shared.close)
        cls.key = create(cls.shared)
        cls.old_shares = make_shares(cls.shared, 2, 2)
        cls.shares = make_shares(cls.shared, 16, 3)
        cls.data = cls.shared.vault.read_bytes()

    def by_shares(self, *shares: str) -> Result:
        return self.shared.read(*self.shared.files("--share-file", *shares))

    def read_copy(self, data: bytes) -> Result:
        return self.shared.read(vault=self.shared.file(data))

    def with_header(self, change: Callable[[dict], object]) -> bytes:
        """The vault with a changed header, and lengths and checksum to match."""
        end = 22 + int.from_bytes(self.data[10:14], "big")
        header = json.loads(self.data[22:end])
        change(header)
        text = json.dumps(header).encode()
        body = self.data[:10] + struct.pack(">I", len(text)) + self.data[14:22] + text + self.data[end:-4]
        return body + struct.pack(">I", zlib.crc32(body))

    def test_decomposed_password_on_standard_input(self) -> None:
        decomposed = unicodedata.normalize("NFD", PASSWORD)
        self.assertNotEqual(decomposed, PASSWORD)
        self.assert_opens(self.shared.read("--password-file", "-", stdin=decomposed))

    def test_password_saved_on_windows(self) -> None:
        for encoding in ("utf-16", "cp1252"):
            with self.subTest(encoding):
                saved = self.shared.file(f"{PASSWORD}\r\n".encode(encoding))
                self.assert_opens(self.shared.read("--password-file", saved))

    def test_wrong_password_and_key(self) -> None:
        home = self.shared
        self.assert_fails(home.read("--password-file", home.file(PASSWORD + " ")), 3, "Wrong master password")
        self.assert_fails(home.read("--key-file", home.file("A" * 42)), 3, "Wrong recovery key")
        self.assert_fails(home.read("--key-file", home.file(self.key[:20])), 3, "18 characters")

    def test_enough_shares(self) -> None:
        self.assert_opens(self.by_shares(self.shares[15], self.shares[0].lower(), self.shares[6][6:]))
        self.assert_opens(self.by_shares("\r\n".join(self.shares)))

    def test_a_repeated_share_counts_once(self) -> None:
        self.assert_fails(self.by_shares(*self.shares[:2], self.shares[0]), 3, "3 different shares are needed, not 2")

    def test_replaced_shares(self) -> None:
        self.assert_fails(self.by_shares(*self.old_shares), 3, "earlier set")
        self.assert_fails(self.by_shares(*self.shares[2:4], self.old_shares[1]), 3, "Share 2 is from")

    def test_damage_is_never_called_a_wrong_password(self) -> None:
        data = self.data
        for at in (12, 100, len(data) - 100, len(data) - 10, len(data) - 1):
            with self.subTest(at=at):
                self.assert_fails(self.read_copy(data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]), 4, "damaged")
        for changed in (data[:15], data[:-1], data + b"\0"):
            with self.subTest(length=len(changed)):
                self.assert_fails(self.read_copy(changed), 4, "damaged")

    def test_other_files(self) -> None:
        self.assert_fails(self.read_copy(b""), 4, "not a Sparekey vault")
        self.assert_fails(self.read_copy(self.data[:8] + b"\0\2" + self.data[10:]), 4, "newer reader")
        huge = self.shared.file(self.data)
        os.truncate(huge, (1 << 30) + 1)
        self.assert_fails(self.shared.read(vault=huge), 5, "1 GiB")

    def test_tampering(self) -> None:
        for cause, change in {
            "HMAC": lambda header: header.update(extra=1),
            "password slot": lambda header: header["password"].update(mac=header["saveSalt"]),
            "header is not valid": lambda header: header.update(password=[]),
        }.items():
            with self.subTest(cause):
                self.assert_fails(self.read_copy(self.with_header(change)), 4, cause)

    def test_bounds_are_checked_on_loading_before_any_secret(self) -> None:
        def password(header: dict) -> dict:
            return header["password"]

        def key(header: dict) -> dict:
            return next(factor["stretch"] for factor in header["recovery"]["factors"] if "stretch" in factor)

        for slot, values in (
            (password, {"memoryKib": 4 * 1024 * 1024 + 1}),
            (password, {"memoryKib": 19 * 1024 - 1}),
            (password, {"lanes": "2"}),
            (password, {"function": "pbkdf2-sha256", "iterations": 10_000_001}),
            (key, {"passes": 65}),
        ):
            copy = self.shared.file(self.with_header(lambda header: slot(header)["kdf"].update(values)))
            with self.subTest(values), copy.open("rb") as file, self.assertRaisesRegex(reader.Failure, "is not from"):
                reader.load(file)

    def on_terminal(self, answers: list[tuple[str, str]], *arguments: str) -> None:
        terminal, child_side = pty.openpty()
        self.addCleanup(os.close, terminal)
        self.addCleanup(os.close, child_side)
        command = [sys.executable, str(READER), str(self.shared.vault), *arguments]
        child = subprocess.Popen(
            command, stdin=child_side, stderr=child_side, stdout=subprocess.PIPE, start_new_session=True
        )
        with child:
            try:
                for prompt, answer in answers:
                    shown = b""
                    while not shown.endswith(b": "):
                        self.assertTrue(select.select([terminal], [], [], 60)[0], f"no prompt for {prompt}")
                        shown += os.read(terminal, 1)
                    # An echo of the previous answer would come first.
                    self.assertRegex(shown.decode().lstrip(), f"^{prompt}")
                    os.write(terminal, f"{answer}\n".encode())
                output = child.communicate(timeout=60)[0]
            finally:
                child.kill()
        self.assert_opens(subprocess.CompletedProcess(command, child.returncode, output.decode(), ""))

    def test_password_prompt(self) -> None:
        self.on_terminal([("Master password", PASSWORD)])

    def test_recovery_prompts(self) -> None:
        shares = [("A trustee's share", share) for share in (*self.shares[3:6], "")]
        self.on_terminal([("Recovery key", ""), *shares], "--recover")


class Changes(VaultCase):
    def test_after_a_password_and_cipher_change(self) -> None:
        home = self.home()
        key, new = create(home), home.file("Sieben lahme Otter bauen 93 Kanus")
        home.cli("passwd", "--new-password-file", new, "--cipher", "aes-gcm")
        self.assert_opens(home.read("--password-file", new))
        self.assert_opens(home.read("--key-file", home.file(key.lower())))
        self.assert_fails(home.read(), 3, "Wrong master password")

    def test_after_a_recovery(self) -> None:
        home = self.home()
        old_key, new = home.file(create(home)), home.file("Sieben lahme Otter bauen 93 Kanus")
        shares = make_shares(home, 2, 2)
        key = home.cli("recover", "--key-file", old_key, "--new-password-file", new, unlock=False)["recovery_key"]
        self.assert_opens(home.read("--password-file", new))
        self.assert_opens(home.read("--key-file", home.file(key)))
        self.assert_opens(home.read(*home.files("--share-file", *shares)))
        self.assert_fails(home.read("--key-file", old_key), 3, "Wrong recovery key")

    def test_old_and_new_papers_while_the_new_are_unconfirmed(self) -> None:
        home = self.home()
        old_key, old_shares = create(home), make_shares(home, 2, 2)
        paper = r"\S+(?:-\w+){5,}"
        [key] = re.findall(paper, home.abandon("Have you saved", "recovery", "key"))
        for each in (old_key, key):
            self.assert_opens(home.read("--key-file", home.file(each)))
        shown = home.abandon("Have you saved", "recovery", "trustees", "--shares", 2, "--threshold", 2)
        for each in (old_shares, re.findall(paper, shown)):
            self.assert_opens(home.read(*home.files("--share-file", *each)))

    def test_after_changes_on_two_computers_that_share_a_folder(self) -> None:
        home, other, folder = self.home(), self.home(), self.home().path
        create(home)
        home.cli("sync", "--folder", folder)
        other.vault.write_bytes(home.vault.read_bytes())
        other.cli("sync", "--folder", folder)
        key = home.cli("recovery", "key")["recovery_key"]
        new = other.file("Sieben lahme Otter bauen 93 Kanus")
        other.cli("passwd", "--new-password-file", new)
        self.assert_opens(other.read("--password-file", new))
        self.assert_opens(other.read("--key-file", other.file(key)))

    def test_hex_key_and_halves(self) -> None:
        home = self.home()
        create(home)
        key = home.cli("recovery", "key", "--hex")["recovery_key"]
        self.assert_opens(home.read("--key-file", home.file(key.lower())))
        grouped = home.cli("recovery", "key", "--halves")["halves"]
        self.assert_opens(home.read(*home.files("--key-file", *grouped)))
        hexadecimal = home.cli("recovery", "key", "--halves", "--hex")["halves"]
        self.assert_opens(home.read("--key-file", home.file("\n".join(reversed(hexadecimal)))))
        self.assert_fails(home.read(*home.files("--key-file", grouped[0], hexadecimal[1])), 3, "not a pair")

    def test_routes_that_need_a_code(self) -> None:
        home = self.home()
        create(home)
        make_shares(home, 2, 2)
        code = home.files("--code-file", home.cli("recovery", "codes")["codes"][7].lower())
        replaced = home.cli("recovery", "further-factor", "on", "--yes")
        key = home.files("--key-file", replaced["recovery_key"])
        shares = home.files("--share-file", *replaced["shares"])
        self.assert_opens(home.read(*key, *code))
        self.assert_opens(home.read(*shares, *code))
        self.assert_opens(home.read(*key, *shares))
        self.assert_fails(home.read(*shares), 3, "shares and one-time code")
        self.assert_fails(home.read(*shares, "--code-file", home.file("AAAAA-AAAAA")), 3, "Wrong one-time code")


class Contents(VaultCase):
    def test_trash_history_and_conflicts(self) -> None:
        home, other = self.home(), self.home()
        create(home)
        notes = home.file("one\ntwo")
        home.cli("add", "--title", "Old", "--kind", "note", "--notes-file", notes, "--tag", "a", "--field", "Door=42")
        home.cli("rm", "Old")
        other.vault.write_bytes(home.vault.read_bytes())
        home.cli("edit", "Mail", "--secret-file", home.file("here"))
        other.cli("edit", "Mail", "--secret-file", other.file("there"))
        home.cli("merge", other.vault)

        items = {item["cells"]["title"]: item for item in self.output(home.read())["items"]}
        self.assertEqual({title: item["trashed"] for title, item in items.items()}, {"Mail": False, "Old": True})
        mail, old = items["Mail"], items["Old"]["cells"]
        self.assertEqual((old["kind"], old["notes"], old["tags"]), ("note", "one\ntwo", ["a"]))
        custom = [(value["label"], value["value"]) for cell, value in old.items() if cell.startswith("custom.")]
        self.assertEqual(custom, [("Door", "42")])
        self.assertEqual(list(mail["conflicts"]), ["field.password"])
        self.assertCountEqual(mail["conflicts"]["field.password"], ["here", "there"])
        self.assertEqual([version["cells"] for version in mail["history"]], [{"field.password": SECRET}])

    def test_attachments(self) -> None:
        home = self.home()
        create(home)
        files = {"scan.bin": bytes(range(256)) * 300, "empty.txt": b"", "removed.txt": b"only in the history"}
        for name, contents in files.items():
            home.cli("attachments", "add", "Mail", home.file(contents), "--name", name)
        home.cli("attachments", "rm", "Mail", "removed.txt")

        def save(folder: Path, vault: Path = home.vault) -> tuple[Result, dict[str, bytes]]:
            result = home.read("--password-file", home.password, "--attachments", folder, vault=vault)
            return result, {path.name: path.read_bytes() for path in folder.iterdir()}

        folder = home.path / "out"
        folder.mkdir()
        (folder / "scan.bin").write_bytes(b"mine")
        result, saved = save(folder)
        self.assertEqual(saved, {**files, "scan.bin": b"mine", "scan (2).bin": files["scan.bin"]})
        listed = self.output(result)["attachments"]
        self.assertCountEqual([entry["name"] for entry in listed], files)
        self.assertEqual({stat.S_IMODE(os.stat(entry["saved_as"]).st_mode) for entry in listed}, {0o600})

        # This byte is inside scan.bin, wherever that is stored. The rest must survive it.
        damaged = bytearray(home.vault.read_bytes())
        damaged[-1000] ^= 1
        result, saved = save(home.path / "new" / "folder", home.file(bytes(damaged)))
        self.assertEqual(result.returncode, 4)
        self.assertIn("scan.bin was not saved", result.stderr)
        self.assertEqual(saved, {name: files[name] for name in ("empty.txt", "removed.txt")})
        self.assertEqual(json.loads(result.stdout)["items"][0]["cells"]["field.password"], SECRET)
