"""The vectors and rules of docs/format.md, with no vault."""

import base64
import re
import sys
import unittest

from support import READER, ROOT, ReaderCase, reader, run

PAGE = (ROOT / "docs" / "format.md").read_text(encoding="utf-8")
VECTORS = dict(re.findall(r"^\| (.+?) \| `(\S+)` \|$", PAGE.partition("## Test vectors")[2], re.MULTILINE))
K, S = bytes(range(32)), b"0123456789abcdef"
KEY = VECTORS["Recovery key"]
BARE_KEY = "ABCDEFGHJKMNPQRSTUVWXYZ23456789ABCDEFGHJKM"
SHARE = VECTORS["Share 2, threshold 3, set `a1b2c3`, value `K`"]
HALVES = VECTORS["First half of that key, pair `a1b2c3`, mask `K`"], VECTORS["Second half"]


class Vectors(unittest.TestCase):
    def test_password_derivations(self) -> None:
        for name, kdf in {
            "Standard, salt `S`": {"function": "argon2id", "memoryKib": 65536, "passes": 3, "lanes": 2},
            "Legacy, salt `S`": {"function": "pbkdf2-sha256", "iterations": 600_000},
        }.items():
            with self.subTest(name):
                stretch = reader.Stretch.parse({"kdf": kdf, "salt": base64.b64encode(S).decode()})
                self.assertEqual(stretch.derive("p\u00e4ssword", 96).hex(), VECTORS[name])

    def test_derived_keys(self) -> None:
        for name, value in {
            "Payload key of `K`, save salt `S ‖ S`": reader.hkdf(K, S + S, "payload-key"),
            "File key of `K`, save salt `S ‖ S`": reader.hkdf(K, S + S, "file-key"),
            "`psk` of the secret `K`": reader.hkdf(K, b"", "factor-psk"),
            "Guardian proof of `K`": reader.hkdf(K, b"", "guardian-proof"),
            "Public key of `K`": reader.factor_key_pair(K)[1],
            "PRF salt": reader.sha256(reader.label("passkey-prf-salt")),
        }.items():
            with self.subTest(name):
                self.assertEqual(value.hex(), VECTORS[name])

    def test_recovery_key_however_it_is_typed(self) -> None:
        full_width = "".join(chr(ord(character) + 0xFEE0) for character in KEY)
        for typed in (KEY, KEY.lower(), KEY[:-8], KEY.replace("-", " \r\n"), full_width):
            with self.subTest(typed):
                self.assertEqual(reader.recovery_key_text(typed), BARE_KEY)

    def test_a_typo_in_the_key_is_traced_to_its_group(self) -> None:
        for typo in ("PQRSTV", "QPRSTU", "P0RSTU"):
            with self.subTest(typo), self.assertRaisesRegex(reader.Failure, "group 3"):
                reader.recovery_key_text(KEY.replace("PQRSTU", typo))

    def test_share_with_and_without_its_word(self) -> None:
        for typed in (SHARE, SHARE.removeprefix("SHARE-").lower()):
            [share] = reader.decode_written("SHARE", typed)
            self.assertEqual(share[:36], bytes.fromhex("a1b2c312") + K)

    def test_a_typo_in_a_share_is_traced_to_its_group(self) -> None:
        with self.assertRaisesRegex(reader.Failure, "QZ7PPQ.*group 2"):
            reader.decode_written("SHARE", SHARE.replace("BJVTGN", "BJTVGN"))

    def test_a_half_is_not_a_share(self) -> None:
        with self.assertRaisesRegex(reader.Failure, "checksum"):
            reader.decode_written("SHARE", HALVES[0].removeprefix("HALF"))

    def test_halves_in_either_order(self) -> None:
        self.assertEqual(reader.recovery_key_text("\n".join(HALVES)), BARE_KEY)
        self.assertEqual(reader.recovery_key_text("\n".join(reversed(HALVES))), BARE_KEY)

    def test_one_half_is_not_enough(self) -> None:
        for typed in (HALVES[0], HALVES[0] * 2):
            with self.assertRaisesRegex(reader.Failure, "two different halves"):
                reader.recovery_key_text(typed)


class Items(unittest.TestCase):
    def read(self, *edits: dict) -> dict:
        return reader.read_item({"id": "item", "edits": [{"id": str(n), **edit} for n, edit in enumerate(edits)]})

    def test_step_outranks_the_clock_and_both_values_are_kept(self) -> None:
        item = self.read({"step": 1, "at": 5, "set": {"title": "later"}}, {"at": 9, "set": {"title": "earlier"}})
        self.assertEqual(item["cells"], {"title": "later"})
        self.assertEqual(item["conflicts"], {"title": ["earlier", "later"]})

    def test_equal_values_do_not_conflict(self) -> None:
        item = self.read({"at": 1, "set": {"title": "same"}}, {"at": 2, "set": {"title": "same"}})
        self.assertEqual(item["conflicts"], {})

    def test_a_value_cleared_elsewhere_is_kept_as_a_conflict(self) -> None:
        item = self.read({"at": 1, "set": {"notes": "text"}}, {"at": 2, "set": {"notes": None}})
        self.assertEqual((item["cells"], item["conflicts"]), ({}, {"notes": ["text", None]}))

    def test_an_edit_beats_a_later_concurrent_trashing(self) -> None:
        trashing = {"at": 2, "set": {"trashed": 2}}
        self.assertTrue(self.read(trashing)["trashed"])
        self.assertFalse(self.read({"at": 1, "set": {"trashed": None}}, trashing)["trashed"])

    def test_unknown_cells_are_kept(self) -> None:
        self.assertEqual(self.read({"at": 1, "set": {"future": [1]}})["cells"], {"future": [1]})


class Files(ReaderCase):
    def test_attachment_names_are_made_safe(self) -> None:
        for name, safe in {
            "Pass für Zoë.pdf": "Pass für Zoë.pdf",
            "../../up.txt": "_.._up.txt",
            "/etc/hosts": "_etc_hosts",
            "C:\\a\0b\x1b\u202e": "C__a_b__",
            ".bashrc": "bashrc",
            "..": "attachment",
            "": "attachment",
            "NUL.txt": "_NUL.txt",
            "é" * 300 + ".png": "é" * 90 + ".png",
        }.items():
            with self.subTest(name):
                self.assertEqual(reader.safe_name(name), safe)

    def test_a_link_in_the_folder_is_not_followed(self) -> None:
        folder = self.home().path
        (folder / "a.txt").symlink_to(folder / "elsewhere")
        self.assertEqual(reader.write_new(folder, "a.txt", b"x"), folder / "a (2).txt")
        self.assertFalse((folder / "elsewhere").exists())

    def test_secret_files_from_windows_editors(self) -> None:
        home = self.home()
        for mark, encoding in (("", "utf-8"), ("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"), ("\ufeff", "utf-16-be")):
            with self.subTest(mark=mark, encoding=encoding):
                self.assertEqual(reader.read_secret(str(home.file(f"{mark} pä \r\n".encode(encoding)))), " pä ")

    def test_only_one_line_end_is_dropped(self) -> None:
        self.assertEqual(reader.read_secret(str(self.home().file("a\n\n"))), "a\n")


class Usage(ReaderCase):
    def test_without_the_libraries_it_says_what_to_install(self) -> None:
        bare = (sys.executable, "-I", "-S", READER)
        self.assert_fails(run(*bare, "vault", "--password-file", "-"), 1, "pip install cryptography argon2-cffi pynacl")
        helped = run(*bare, "--help")
        self.assertEqual(helped.returncode, 0)
        self.assertIn("pip install cryptography argon2-cffi pynacl", helped.stdout)

    def test_a_secret_is_refused_as_an_argument_and_not_repeated(self) -> None:
        result = self.home().read("--password", "hunter2")
        self.assert_fails(result, 2, "never arguments")
        self.assertNotIn("hunter2", result.stderr)

    def test_wrong_usage(self) -> None:
        home = self.home()
        self.assert_fails(home.read("--recover"), 2, "no terminal")
        self.assert_fails(home.read("--password-file", "a", "--key-file", "b"), 2, "not both")
        self.assert_fails(home.read("--share-file", "-", "--share-file", "-"), 2, "standard input")

    def test_a_missing_vault_is_named(self) -> None:
        self.assert_fails(self.home().read(), 1, "test.sparekey: No such file")
