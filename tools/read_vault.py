#!/usr/bin/env python3
"""Print a Sparekey vault as JSON, without Sparekey. The vault is never changed.

Written from docs/format.md alone; the sections below follow that page.
"""

from __future__ import annotations

import argparse
import base64
import codecs
import getpass
import hashlib
import hmac
import itertools
import json
import os
import re
import struct
import sys
import unicodedata
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

INSTALL = """\
  Debian, Ubuntu: sudo apt install python3-cryptography python3-argon2 python3-nacl
                  and run this file with /usr/bin/python3
  elsewhere:      python3 -m pip install cryptography argon2-cffi pynacl"""

EPILOG = f"""\
With no option, the master password is asked for. A file named - is standard input.
The output holds every secret in the clear. A one-time code is not used up here.

exit codes: 0 done; 2 wrong usage; 3 wrong password or factor, or an incomplete route;
4 damaged, tampered or unrecognised file; 5 past a limit; 1 anything else.

It needs three libraries:
{INSTALL}"""

try:
    from argon2.exceptions import HashingError
    from argon2.low_level import Type, hash_secret_raw
    from cryptography.exceptions import InvalidTag
    from cryptography.hazmat.primitives.asymmetric.x25519 import X25519PrivateKey, X25519PublicKey
    from cryptography.hazmat.primitives.ciphers.aead import AESGCM
    from cryptography.hazmat.primitives.hashes import SHA256
    from cryptography.hazmat.primitives.kdf.hkdf import HKDF, HKDFExpand
    from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
    from nacl.bindings import crypto_aead_xchacha20poly1305_ietf_decrypt as xchacha_decrypt
    from nacl.exceptions import CryptoError

    MISSING_LIBRARY = None
except ImportError as import_error:  # Reported after the arguments are read, so --help still works.
    MISSING_LIBRARY = str(import_error)

Json = dict[str, Any]
Secrets = dict[str, tuple[str, bytes]]  # kind of factor: (factor id, its secret)

OTHER, USAGE, WRONG_SECRET, BAD_FILE, PAST_LIMIT = 1, 2, 3, 4, 5
MIB, GIB = 1 << 20, 1 << 30
AES, XCHACHA = "aes-256-gcm", "xchacha20-poly1305"
ALPHABET = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"
# The other kinds of factor need an authenticator, a keychain or the guardian.
TYPED_KINDS = {"recoveryKey": "recovery key", "trustees": "trustees' shares", "oneTimeCode": "one-time code"}


class Failure(Exception):
    """An error for the user: its cause, the next step, and an exit code."""

    def __init__(self, code: int, message: str) -> None:
        super().__init__(message)
        self.code = code


def bad_file(state: str, cause: str) -> Failure:
    return Failure(BAD_FILE, f"The vault {state}: {cause}. Try a backup or another copy.")


@contextmanager
def tampered_if_invalid(part: str) -> Iterator[None]:
    """Past the checksum, whatever does not parse or decrypt was changed on purpose."""
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError, InvalidTag, CryptoError):
        raise bad_file("was tampered with", f"its {part} is not valid") from None


# Conventions


def label(name: str) -> bytes:
    return b"sparekey/1/" + name.encode("ascii")


def frame(*parts: bytes) -> bytes:
    return b"".join(len(part).to_bytes(4, "big") + part for part in parts)


def unbase64(text: str) -> bytes:
    return base64.b64decode(text, validate=True)


def xor(left: bytes, right: bytes) -> bytes:
    return bytes(a ^ b for a, b in zip(left, right))


def sha256(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()


def hkdf(key: bytes, salt: bytes, name: str, length: int = 32) -> bytes:
    return HKDF(SHA256(), length, salt or None, label(name)).derive(key)


def unseal(cipher: str, key: bytes, context: bytes, sealed: bytes) -> bytes:
    if cipher == XCHACHA:
        return xchacha_decrypt(sealed[24:], context, sealed[:24], key)
    return AESGCM(key).decrypt(sealed[:12], sealed[12:], context)


@dataclass(frozen=True)
class Stretch:
    """A key derivation and its salt, known to be in range."""

    salt: bytes
    passes: int  # Iterations, for PBKDF2.
    memory_kib: int = 0  # Zero means PBKDF2.
    lanes: int = 0

    @staticmethod
    def parse(slot: Json) -> Stretch:
        kdf, salt = slot["kdf"], unbase64(slot["salt"])

        def bounded(name: str, value: Any, low: int, high: int) -> int:
            if type(value) is not int or not low <= value <= high:
                raise bad_file("was tampered with", f"its key derivation's {name} is not from {low} to {high}")
            return value

        bounded("salt length", len(salt), 16, 64)
        if kdf["function"] == "pbkdf2-sha256":
            return Stretch(salt, bounded("iteration count", kdf["iterations"], 600_000, 10_000_000))
        if kdf["function"] != "argon2id":
            raise bad_file("was tampered with", "its key derivation is unknown")
        return Stretch(
            salt,
            bounded("pass count", kdf["passes"], 2, 64),
            bounded("memory in KiB", kdf["memoryKib"], 19 * 1024, 4 * 1024 * 1024),
            bounded("lane count", kdf["lanes"], 1, 16),
        )

    def description(self) -> bytes:
        if self.memory_kib:
            return f"argon2id m={self.memory_kib} t={self.passes} p={self.lanes}".encode()
        return f"pbkdf2-sha256 i={self.passes}".encode()

    def derive(self, text: str, length: int) -> bytes:
        secret = unicodedata.normalize("NFC", text).encode()
        if not self.memory_kib:
            return hkdf(hashlib.pbkdf2_hmac("sha256", secret, self.salt, self.passes), b"", "legacy-expansion", length)
        try:
            return hash_secret_raw(secret, self.salt, self.passes, self.memory_kib, self.lanes, length, Type.ID, 0x13)
        except HashingError as error:
            need = f"This vault needs {self.memory_kib // 1024} MiB of free memory ({error})."
            raise Failure(OTHER, f"{need} Close other programs or use another computer.") from None


# Layout


@dataclass(frozen=True)
class Vault:
    """A file that has passed every check that needs no secret."""

    header: Json
    ids: tuple[bytes, bytes]  # Of the vault and of its generation.
    password_stretch: Stretch
    factor_stretches: dict[str, Stretch]  # By factor id.
    signed: bytes
    sealed_payload: bytes
    mac: bytes
    attachments_start: int

    def factors(self, kind: str) -> list[Json]:
        return [factor for factor in self.header["recovery"]["factors"] if factor["kind"] == kind]


def load(file: BinaryIO) -> Vault:
    start = file.read(22)
    if start[:8] != b"SPAREKEY":
        raise Failure(BAD_FILE, "This is not a Sparekey vault. Look for a file whose name ends in .sparekey.")
    if len(start) < 22:
        raise bad_file("is damaged", "it is cut short")
    version, header_length, payload_length, attachments_length = struct.unpack(">HIII", start[8:])
    if version > 1:
        raise Failure(BAD_FILE, f"The vault is in format {version}; this reader knows format 1. Get a newer reader.")
    size = file.seek(0, os.SEEK_END)
    if size > GIB:
        raise Failure(PAST_LIMIT, "The file is larger than 1 GiB, which no vault is. Try a backup or another copy.")
    signed_length = 22 + header_length + payload_length
    if version == 0 or header_length > MIB:
        raise bad_file("is damaged", "its version or header length is impossible")
    if size != signed_length + 36 + attachments_length:
        raise bad_file("is damaged", f"it has {size} bytes, not {signed_length + 36 + attachments_length}")
    file.seek(0)
    signed, mac, checksum = file.read(signed_length), file.read(32), file.read(4)
    if zlib.crc32(mac, zlib.crc32(signed)).to_bytes(4, "big") != checksum:
        raise bad_file("is damaged", "its checksum does not match")
    with tampered_if_invalid("header"):
        header = json.loads(signed[22 : 22 + header_length].decode())
        if header["cipher"] not in (AES, XCHACHA):
            raise bad_file("was tampered with", "its cipher is unknown")
        stretched = [factor for factor in header["recovery"]["factors"] if factor.get("stretch")]
        return Vault(
            header=header,
            ids=(bytes.fromhex(header["vault"]), bytes.fromhex(header["generation"]["id"])),
            password_stretch=Stretch.parse(header["password"]),
            factor_stretches={factor["id"]: Stretch.parse(factor["stretch"]) for factor in stretched},
            signed=signed,
            sealed_payload=signed[22 + header_length :],
            mac=mac,
            attachments_start=signed_length + 36,
        )


def open_payload(vault: Vault, vault_key: bytes) -> Json:
    salt = unbase64(vault.header["saveSalt"])
    if not hmac.compare_digest(hmac.digest(hkdf(vault_key, salt, "file-key"), vault.signed, "sha256"), vault.mac):
        raise bad_file("was tampered with", "its HMAC does not match")
    return json.loads(unseal(vault.header["cipher"], hkdf(vault_key, salt, "payload-key"), b"", vault.sealed_payload))


# Password slot


def key_from_password(vault: Vault, password: str) -> bytes:
    slot, stretch = vault.header["password"], vault.password_stretch
    validator, sealed_key, mac = (unbase64(slot[name]) for name in ("validator", "sealedKey", "mac"))
    keys = stretch.derive(password, 96)
    signed = frame(label("password-slot"), stretch.description(), stretch.salt, sealed_key)
    validator_matches = hmac.compare_digest(sha256(keys[64:]), validator)
    mac_matches = hmac.compare_digest(hmac.digest(keys[32:64], signed, "sha256"), mac)
    if not validator_matches and not mac_matches:
        raise Failure(WRONG_SECRET, "Wrong master password. Try again, or use --recover with a recovery key or shares.")
    if validator_matches != mac_matches:
        raise bad_file("was tampered with", "its password slot was changed")
    return unseal(vault.header["cipher"], keys[:32], frame(label("password-slot"), *vault.ids), sealed_key)


# Written forms


def mistyped(what: str, cause: str) -> Failure:
    return Failure(WRONG_SECRET, f"The {what} is mistyped: {cause}. Compare it with the original.")


def normalise(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text))).upper()


def chunks(text: str, size: int) -> list[str]:
    return [text[at : at + size] for at in range(0, len(text), size)]


def check_group(what: str, number: int, group: str, check: str) -> None:
    if any(character not in ALPHABET for character in group):
        raise mistyped(what, f"group {number + 1} has a character that is never used, such as 0, 1, I, L or O")
    total = number + sum(place * ALPHABET.index(character) for place, character in enumerate(group, 1))
    if check and check != ALPHABET[total % 31]:
        raise mistyped(what, f"group {number + 1} does not match its check character")


def decode_written(word: str, text: str) -> list[bytes]:
    """The 39 bytes of each share or half in `text`."""
    text, decoded = normalise(text), []
    size = 78 + len(word) if text.startswith(word) and len(text) % (78 + len(word)) == 0 else 78
    if not text or len(text) % size:
        raise mistyped(word.lower(), f"it should be the word {word} and 13 groups of six characters")
    for written in chunks(text, size):
        what, data = f"{word.lower()} ending in {written[-6:]}", b""
        for number, group in enumerate(chunks(written[-78:], 6)):
            check_group(what, number, group[:5], group[5])
            value = sum(ALPHABET.index(character) * 31**place for place, character in enumerate(group[4::-1]))
            if value >= 1 << 24:
                raise mistyped(what, f"group {number + 1} is impossible")
            data += value.to_bytes(3, "big")
        if sha256(word.encode() + data[:36])[:3] != data[36:]:
            raise mistyped(what, "its checksum does not match")
        decoded.append(data)
    return decoded


def join_halves(text: str) -> str:
    halves = sorted(set(decode_written("HALF", text)))
    if len(halves) != 2:
        raise Failure(WRONG_SECRET, "A split recovery key needs its two different halves. Give --key-file for each.")
    first, second = halves
    if first[:3] != second[:3] or (first[3], second[3]) not in ((0, 1), (2, 3)):
        raise Failure(WRONG_SECRET, "These halves are not a pair. Find two whose first groups are the same.")
    packed = xor(first[4:36], second[4:36])
    if first[3] == 2:
        return packed.hex().upper()
    groups = struct.unpack(">7I", packed[:28])
    return "".join(ALPHABET[group // 31**place % 31] for group in groups for place in range(5, -1, -1))


def recovery_key_text(text: str) -> str:
    """What is stretched, from either form of the key or from its two halves."""
    key = normalise(text)
    if key.startswith("HALF") or len(key) in (78, 156):
        return join_halves(key)
    if re.fullmatch("[0-9A-F]{64}", key):
        return key
    if len(key) not in (42, 49):
        raise mistyped("recovery key", f"it has {len(key)} characters, not 42, 49 or 64 hex digits")
    for number, group in enumerate(chunks(key[:42], 6)):
        check_group("recovery key", number, group, key[42 + number : 43 + number])
    return key[:42]


def gf_multiply(a: int, b: int) -> int:
    product = 0
    for bit in range(8):
        product ^= a * (b >> bit & 1)
        a = a << 1 ^ 0x11D * (a >> 7)
    return product


def interpolate(points: dict[int, bytes]) -> bytes:
    """Lagrange's formula at x = 0, byte by byte over GF(256)."""
    secret = bytes(32)
    for x, value in points.items():
        weight = 1
        for other in points.keys() - {x}:
            quotient = next(q for q in range(256) if gf_multiply(q, other ^ x) == other)
            weight = gf_multiply(weight, quotient)
        secret = xor(secret, bytes(gf_multiply(byte, weight) for byte in value))
    return secret


# Recovery


def labeled_extract(suite: bytes, salt: bytes, name: bytes, material: bytes) -> bytes:
    return hmac.digest(salt, b"HPKE-v1" + suite + name + material, "sha256")


def labeled_expand(suite: bytes, key: bytes, name: bytes, info: bytes, length: int) -> bytes:
    return HKDFExpand(SHA256(), length, length.to_bytes(2, "big") + b"HPKE-v1" + suite + name + info).derive(key)


KEM, SUITE = b"KEM\x00\x20", b"HPKE\x00\x20\x00\x01\x00\x02"


def factor_key_pair(secret: bytes) -> tuple[X25519PrivateKey, bytes]:
    seed = labeled_extract(KEM, b"", b"dkp_prk", hkdf(secret, b"", "factor-key-pair"))
    private = X25519PrivateKey.from_private_bytes(labeled_expand(KEM, seed, b"sk", b"", 32))
    return private, private.public_key().public_bytes(Encoding.Raw, PublicFormat.Raw)


def open_piece(secret: bytes, info: bytes, sealed: bytes) -> bytes:
    """Single-shot HPKE in PSK mode: RFC 9180, sections 4.1 and 5.1."""
    private, public = factor_key_pair(secret)
    exchanged = private.exchange(X25519PublicKey.from_public_bytes(sealed[:32]))
    extracted = labeled_extract(KEM, b"", b"eae_prk", exchanged)
    shared = labeled_expand(KEM, extracted, b"shared_secret", sealed[:32] + public, 32)
    psk_id_hash = labeled_extract(SUITE, b"", b"psk_id_hash", label("factor-psk"))
    context = b"\x01" + psk_id_hash + labeled_extract(SUITE, b"", b"info_hash", info)
    schedule = labeled_extract(SUITE, shared, b"secret", hkdf(secret, b"", "factor-psk"))
    key = labeled_expand(SUITE, schedule, b"key", context, 32)
    return AESGCM(key).decrypt(labeled_expand(SUITE, schedule, b"base_nonce", context, 12), sealed[32:], b"")


def stretched_secret(vault: Vault, kind: str, text: str) -> tuple[str, bytes]:
    derived: dict[Stretch, bytes] = {}  # A list of codes shares one derivation.
    for factor in vault.factors(kind):
        stretch = vault.factor_stretches[factor["id"]]
        if stretch not in derived:
            derived[stretch] = stretch.derive(text, 32)
        if hmac.compare_digest(sha256(derived[stretch]), unbase64(factor["verifier"])):
            return factor["id"], derived[stretch]
    advice = "Check it; if it was replaced or used up, it opens only older copies."
    raise Failure(WRONG_SECRET, f"Wrong {TYPED_KINDS[kind]} for this vault. {advice}")


def trustees_secret(vault: Vault, texts: list[str]) -> tuple[str, bytes]:
    shares = {share for text in texts for share in decode_written("SHARE", text)}
    for factor in vault.factors("trustees"):
        known = {unbase64(digest) for digest in factor["shares"]["hashes"]}
        foreign = [share for share in shares if sha256(frame(label("trustee-share"), share)) not in known]
        if len(foreign) == len(shares):
            continue
        if foreign:
            number = foreign[0][3] // 16 + 1
            raise Failure(WRONG_SECRET, f"Share {number} is from another vault or an earlier set. Leave it out.")
        threshold = factor["shares"]["threshold"]
        if len(shares) < threshold:
            count = f"{threshold} different shares are needed, not {len(shares)}."
            raise Failure(WRONG_SECRET, f"{count} Ask another trustee for theirs.")
        return factor["id"], interpolate({share[3] // 16 + 1: share[4:36] for share in shares})
    raise Failure(WRONG_SECRET, "These shares are from another vault or an earlier set. Ask for the current ones.")


def factor_secret(vault: Vault, kind: str, texts: list[str]) -> tuple[str, bytes]:
    if kind == "trustees":
        return trustees_secret(vault, texts)
    text = "\n".join(texts)
    if kind == "recoveryKey":
        return stretched_secret(vault, kind, recovery_key_text(text))
    if not re.fullmatch(f"[{ALPHABET}]{{10}}", normalise(text)):
        raise mistyped("one-time code", "it should be one code of ten characters, with no 0, 1, I, L or O")
    return stretched_secret(vault, kind, normalise(text))


def key_from_route(vault: Vault, route: Json, secrets: Secrets) -> bytes:
    name, key = "+".join(sorted(route["needs"])).encode(), bytes(32)
    pieces = {piece["factor"]: unbase64(piece["sealed"]) for piece in route["pieces"]}
    for kind in route["needs"]:
        factor, secret = secrets[kind]
        info = frame(label("route-piece"), *vault.ids, name, bytes.fromhex(factor))
        key = xor(key, open_piece(secret, info, pieces[factor]))
    return key


def key_from_factors(vault: Vault, given: dict[str, list[str]]) -> bytes:
    """Follow a route with the factors given. On a terminal, ask for those it still needs."""
    routes = [route for route in vault.header["recovery"]["routes"] if set(route["needs"]) <= TYPED_KINDS.keys()]
    if not routes:
        cause = "This vault has no recovery route made only of a key, shares and a one-time code."
        raise Failure(WRONG_SECRET, f"{cause} Use the master password, or recover it in Sparekey.")
    secrets = {kind: factor_secret(vault, kind, texts) for kind, texts in given.items() if texts}
    unasked = list(TYPED_KINDS) if on_terminal() else []
    while True:
        for route in routes:
            if set(route["needs"]) <= secrets.keys():
                return key_from_route(vault, route, secrets)
        possible = [route["needs"] for route in routes if set(route["needs"]) <= {*secrets, *unasked}]
        if not possible:
            ways = "; or ".join(" and ".join(TYPED_KINDS[kind] for kind in route["needs"]) for route in routes)
            raise Failure(WRONG_SECRET, f"That is not a complete route. Give the master password; or {ways}.")
        nearest = max(possible, key=lambda needs: len(secrets.keys() & needs))
        kind = next(kind for kind in unasked if kind in nearest and kind not in secrets)
        unasked.remove(kind)
        if texts := ask_for_factor(kind):
            secrets[kind] = factor_secret(vault, kind, texts)


# Items and attachments


def read_item(item: Json) -> Json:
    edits = sorted(item["edits"], key=lambda edit: (edit.get("step", 0), edit["at"], edit["id"]))
    written: dict[str, list[Any]] = {}  # The different values of each cell, the latest last.
    for edit in edits:
        for cell, value in edit.get("set", {}).items():
            written[cell] = [earlier for earlier in written.get(cell, []) if earlier != value] + [value]
    trashings = written.pop("trashed", [None])
    return {
        "id": item["id"],
        "trashed": None not in trashings,
        "trashed_at": None if None in trashings else trashings[-1],
        "created_at": edits[0]["at"] if edits else None,
        "changed_at": edits[-1]["at"] if edits else None,
        "cells": {cell: values[-1] for cell, values in written.items() if values[-1] is not None},
        "conflicts": {cell: values for cell, values in written.items() if len(values) > 1},
        "history": [{"at": edit["at"], "cells": edit["was"]} for edit in edits if edit.get("was")],
    }


def list_attachments(payload: Json) -> list[Json]:
    """Every stored file, including those that only an item's history refers to."""
    owners = {
        cell.removeprefix("file."): {"item": item["id"], "name": value["name"], "size": value["size"]}
        for part in ("was", "set")
        for item in payload["items"]
        for edit in item["edits"]
        for cell, value in edit.get(part, {}).items()
        if cell.startswith("file.") and value
    }
    return [{"id": entry["id"], **owners.get(entry["id"], {})} for entry in payload.get("attachments", [])]


def safe_name(name: str) -> str:
    """A plain, visible file name on Linux, macOS and Windows alike."""
    name = "".join(c if c.isprintable() and c not in '/\\:*?"<>|' else "_" for c in name)
    stem, suffix = os.path.splitext(name.lstrip(". -"))
    name = (stem.encode()[:180] + suffix.encode()[:20]).decode(errors="ignore").rstrip(". ") or "attachment"
    return "_" + name if re.match(r"(?i)(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\.|$)", name) else name


def write_new(folder: Path, name: str, contents: bytes) -> Path:
    stem, suffix = os.path.splitext(name)
    numbered = (f"{stem} ({number}){suffix}" for number in itertools.count(2))
    while True:
        path = folder / name
        try:
            with open(path, "xb", opener=lambda target, flags: os.open(target, flags, 0o600)) as file:
                file.write(contents)
            return path
        except FileExistsError:
            name = next(numbered)
        except OSError:
            path.unlink(missing_ok=True)  # Part of a file must not pass for the whole.
            raise


def save_attachments(file: BinaryIO, vault: Vault, payload: Json, listed: list[Json], folder: Path) -> int:
    """Save all that can be saved, note each outcome in `listed`, and return an exit code."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    file.seek(vault.attachments_start)
    code = 0
    for entry, report in zip(payload.get("attachments", []), listed):
        sealed, name = file.read(min(entry["length"], GIB)), safe_name(report.get("name", entry["id"]))
        try:
            if sha256(sealed) != unbase64(entry["digest"]):
                raise InvalidTag
            context = frame(label("attachment"), bytes.fromhex(entry["id"]))
            contents = unseal(AES, unbase64(entry["key"]), context, sealed)
            report["saved_as"] = str(write_new(folder, name, contents))
            continue
        except InvalidTag:
            code, report["error"] = BAD_FILE, "It is damaged. Try a backup or another copy."
        except OSError as error:
            code, report["error"] = code or OTHER, f"{error.strerror}. Try another folder."
        print(f"The attachment {name} was not saved. {report['error']}", file=sys.stderr)
    return code


# Command line


def read_secret(path: str) -> str:
    """The text of a file less one line end, in any encoding that Notepad or PowerShell saves."""
    with open(0 if path == "-" else path, "rb", closefd=path != "-") as file:
        data = file.read(MIB + 1)
    if len(data) > MIB:
        raise Failure(PAST_LIMIT, f"{path} is larger than 1 MiB. Name a text file that holds only the secret.")
    try:
        text = data.decode("utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
    except UnicodeDecodeError:
        print(f"{path} is not UTF-8, so it is read as Windows-1252. If that fails, save it as UTF-8.", file=sys.stderr)
        text = data.decode("cp1252", errors="replace")
    return re.sub(r"\r?\n\Z", "", text)


def on_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def ask(prompt: str) -> str:
    try:
        return getpass.getpass(f"{prompt}: ")
    except UnicodeError:
        raise Failure(OTHER, "The terminal's text could not be decoded. Put the secret in a UTF-8 file.") from None


def ask_for_factor(kind: str) -> list[str]:
    if kind == "trustees":
        return list(iter(lambda: ask("A trustee's share (Enter if there are no more)"), ""))
    text = ask(f"{TYPED_KINDS[kind].capitalize()} (Enter to skip)")
    if kind == "recoveryKey" and len(normalise(text)) in (78, 82):
        return [text, ask("The other half")]
    return [text] if text else []


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=EPILOG, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False
    )
    add = parser.add_argument
    add("vault", help="the .sparekey file")
    add("--password-file", metavar="F", help="the master password")
    add("--recover", action="store_true", help="ask for a recovery key, shares or a code instead of the password")
    add("--key-file", metavar="F", action="append", default=[], help="the recovery key; or a half, given twice")
    add("--share-file", metavar="F", action="append", default=[], help="one or more trustees' shares; repeatable")
    add("--code-file", metavar="F", action="append", default=[], help="a one-time code, if the route needs one")
    add("--attachments", metavar="FOLDER", type=Path, help="save attachments there; nothing is overwritten")
    options, unknown = parser.parse_known_args()
    factor_files = options.key_file + options.share_file + options.code_file
    if unknown:  # Not repeated in the message, in case one is a secret.
        parser.error("unknown option or extra argument. Secrets are never arguments; see --help.")
    if options.password_file and (factor_files or options.recover):
        parser.error("give either the master password or recovery factors, not both.")
    if factor_files.count("-") > 1:
        parser.error("only one file can be standard input.")
    if not (options.password_file or factor_files or on_terminal()):
        parser.error("there is no terminal to ask on. Give --password-file, --key-file or --share-file.")
    return options


def unlock(vault: Vault, options: argparse.Namespace) -> bytes:
    files = {"recoveryKey": options.key_file, "trustees": options.share_file, "oneTimeCode": options.code_file}
    if options.recover or any(files.values()):
        return key_from_factors(vault, {kind: [read_secret(path) for path in files[kind]] for kind in files})
    password = read_secret(options.password_file) if options.password_file else ask("Master password")
    return key_from_password(vault, password)


def run(options: argparse.Namespace) -> int:
    if MISSING_LIBRARY:
        raise Failure(OTHER, f"A library is missing ({MISSING_LIBRARY}). Install all three:\n{INSTALL}")
    with open(options.vault, "rb") as file:
        vault, code = load(file), 0
        with tampered_if_invalid("header"):
            vault_key = unlock(vault, options)
        with tampered_if_invalid("payload"):
            payload = open_payload(vault, vault_key)
            items, attachments = [read_item(item) for item in payload["items"]], list_attachments(payload)
            if options.attachments:
                code = save_attachments(file, vault, payload, attachments, options.attachments)
            elif attachments:
                print("This vault has attachments. Save them with --attachments FOLDER.", file=sys.stderr)
    text = json.dumps({"items": items, "attachments": attachments}, indent=2, ensure_ascii=False)
    # UTF-8 whatever the locale, and closed here so that a full disk is reported.
    with open(1, "w", encoding="utf-8", errors="backslashreplace", closefd=False) as output:
        print(text, file=output)
    return code


def main() -> int:
    try:
        return run(parse_arguments())
    except Failure as failure:
        print(failure, file=sys.stderr)
        return failure.code
    except OSError as error:
        place = error.filename or "Reading or writing failed"
        print(f"{place}: {error.strerror or error}. Check the path, its permissions and the disk.", file=sys.stderr)
    except MemoryError:
        print("Out of memory. Close other programs or use another computer.", file=sys.stderr)
    except (KeyboardInterrupt, EOFError):
        print("\nCancelled.", file=sys.stderr)
    return OTHER


if __name__ == "__main__":
    sys.exit(main())
