"""Files that are past a limit, written from their formats' descriptions."""

import base64
import hashlib
import io
import json
import struct
import zipfile
import zlib
from collections.abc import Callable
from functools import cache

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

MIB, GIB = 1 << 20, 1 << 30
SOURCE_PASSWORD = b"p"
FILLER = bytes(32)


@cache
def deflated_zeros(mebibytes: int) -> tuple[bytes, int]:
    """A raw deflate stream and its CRC. A full flush makes a piece that can be repeated."""
    packer, zeros, crc = zlib.compressobj(wbits=-15), bytes(MIB), 0
    piece = packer.compress(zeros) + packer.flush(zlib.Z_FULL_FLUSH)
    for _ in range(mebibytes):
        crc = zlib.crc32(zeros, crc)
    return piece * mebibytes + packer.flush(), crc


def gzipped_zeros(mebibytes: int) -> bytes:
    stream, crc = deflated_zeros(mebibytes)
    return b"\x1f\x8b\x08" + bytes(7) + stream + struct.pack("<II", crc, mebibytes * MIB)


def archive(files: dict[str, bytes | int], declared: int | None = None) -> bytes:
    """A number stands for that many MiB of zeros, whose size may be `declared` falsely."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as writer:
        for name, contents in files.items():
            if isinstance(contents, bytes):
                writer.writestr(name, contents)
                continue
            stream, crc = deflated_zeros(contents)
            writer.writestr(name, stream)
            # Only the directory, which is written last, learns that this was packed already.
            entry = writer.getinfo(name)
            entry.compress_type, entry.CRC = zipfile.ZIP_DEFLATED, crc
            entry.file_size = declared or contents * MIB
    return buffer.getvalue()


def attachments(*mebibytes: int, name: str = "Deed") -> bytes:
    """Bitwarden's zip, with one item."""
    data = json.dumps({"encrypted": False, "items": [{"id": "1", "type": 2, "name": name}]})
    files = {f"attachments/1/{number}": size for number, size in enumerate(mebibytes)}
    return archive({"data.json": data.encode()} | files)


def nested_archives(layers: int) -> bytes:
    file = archive({"a.csv": b"name,password\na,b\n"})
    for _ in range(layers - 1):
        file = archive({"a.zip": file})
    return file


def kdbx(packed: bytes = b"", rounds: int = 0) -> bytes:
    """Version 3, with AES and gzip. It opens only if `rounds` is 0."""
    sha256 = lambda data: hashlib.sha256(data).digest()
    cipher = bytes.fromhex("31c1f2e6bf714350be5805216afc5aff")
    fields = {2: cipher, 3: b"\1", 4: FILLER, 5: FILLER, 6: struct.pack("<Q", rounds), 7: FILLER[:16]}
    fields |= {8: FILLER, 9: FILLER, 10: b"\2", 0: b""}
    header = b"".join(struct.pack("<BH", name, len(value)) + value for name, value in fields.items())
    plain = FILLER + bytes(4) + sha256(packed) + struct.pack("<I", len(packed)) + packed + bytes(40)
    padding = 16 - len(plain) % 16
    key = sha256(FILLER + sha256(sha256(sha256(SOURCE_PASSWORD))))
    body = Cipher(algorithms.AES(key), modes.CBC(FILLER[:16])).encryptor().update(plain + bytes([padding]) * padding)
    return b"\x03\xd9\xa2\x9a\x67\xfb\x4b\xb5\1\0\3\0" + header + body


def keepass_attachment(packed: bytes) -> bytes:
    binary = b'<Binary ID="0" Compressed="True">%s</Binary>' % base64.b64encode(packed)
    return b"<KeePassFile><Meta><Binaries>%s</Binaries></Meta></KeePassFile>" % binary


def pgp(deflated: bytes) -> bytes:
    key = hashlib.sha256(((FILLER[:8] + SOURCE_PASSWORD) * 128)[:1024]).digest()
    plain = bytes(18) + b"\xa3\1" + deflated + b"\xd3\x14"
    body = Cipher(algorithms.AES(key), modes.CFB(bytes(16))).encryptor().update(plain + hashlib.sha1(plain).digest())
    return b"\xc3\x0d\4\x09\3\x08" + FILLER[:9] + b"\xd2\xff" + struct.pack(">IB", len(body) + 1, 1) + body


def bitwarden(**settings: int) -> bytes:
    file = {"passwordProtected": True, "encKeyValidation_DO_NOT_EDIT": "", "salt": "s", "kdfParallelism": 1}
    return json.dumps(file | settings).encode()


def aegis(n: int) -> bytes:
    return json.dumps({"db": "", "header": {"slots": [{"type": 1, "salt": "00", "n": n, "r": 8, "p": 1}]}}).encode()


def png(width: int, height: int) -> bytes:
    """Black, with one bit for each pixel."""

    def chunk(name: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))

    rows = zlib.compress(bytes((1 + (width + 7) // 8) * height), 1)
    header = struct.pack(">IIBBBBB", width, height, 1, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")


def with_header(vault: bytes, change: Callable[[dict], object]) -> bytes:
    """A vault without attachments, with a changed header and a checksum to match."""
    (length,) = struct.unpack_from(">I", vault, 10)
    header = json.loads(vault[22 : 22 + length])
    change(header)
    text = json.dumps(header).encode()
    file = vault[:10] + struct.pack(">I", len(text)) + vault[14:22] + text + vault[22 + length : -4]
    return file + struct.pack(">I", zlib.crc32(file))
