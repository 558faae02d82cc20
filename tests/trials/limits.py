"""Goes past every stated limit through sparekey-cli, under a cap on its memory. Linux only.

Each case must end in its exit code and message, with the vault untouched. Times are only reported.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import oversized as make
from oversized import GIB, MIB
from sandbox import VAULT, Sandbox, find_program, parser_for

USAGE, DAMAGED, LIMIT = 2, 4, 5
ITEMS = 500_000
CAP_MIB = 192
CPU_SECONDS = 120
IMPORT = "import file"
PROTECTED = "import file --source-password-file source-password"
COSTLY = "more time or memory"


@dataclass
class Case:
    name: str
    line: str
    words: str
    # What `file` starts with, and the length that zeros make up.
    start: Callable[[], bytes] = bytes
    length: int = 0
    code: int = LIMIT
    cap_mib: int = CAP_MIB


def table(rows: int) -> bytes:
    return b"name,password\n" + b"".join(b"%d,p\n" % row for row in range(rows))


def quick_cases(sandbox: Sandbox) -> Iterator[Case]:
    def vault(change: Callable[[dict], object]) -> Callable[[], bytes]:
        return lambda: make.with_header((sandbox.folder / VAULT).read_bytes(), change)

    many = {
        "rows": lambda: table(ITEMS + 1),
        "JSON items": lambda: b'{"items":[%s{}]}' % (b'{"type":1},' * ITEMS),
        "XML entries": lambda: b"<KeePassFile>%s</KeePassFile>" % (b"<Entry></Entry>" * (ITEMS + 1)),
        "otpauth links": lambda: b"otpauth://totp/a?secret=AA\n" * (ITEMS + 1),
    }
    for name, start in many.items():
        yield Case(f"500,001 {name}", IMPORT, "500,000 items", start)
    yield Case("A million columns", IMPORT, "16,384 columns", lambda: table(2) + b"a," * 1_000_000)

    long = b"x" * (MIB + 1)
    yield Case("A field of 1 MiB and a byte", "add --title a --secret-file file", "1 MiB", lambda: long)
    yield Case("The same, imported", IMPORT, "1 MiB", lambda: table(1) + b"a," + long)
    yield Case("An endless field", "add --title a --notes-file /dev/zero", "1 MiB")
    yield Case("An attachment of 100 MiB and a byte", "attachments add First file", "100 MiB", length=100 * MIB + 1)
    yield Case("An attachment of 300 MiB in a zip", IMPORT, "100 MiB", lambda: make.attachments(300))

    yield Case("A vault of 1 GiB and a byte", "--vault file list", "1 GiB", vault(len), GIB + 1)
    padded = vault(lambda header: header.update(padding="x" * MIB))
    yield Case("A vault's header over 1 MiB", "--vault file list", "damaged", padded, code=DAMAGED)
    yield Case("An import of 1 GiB and a byte", IMPORT, "1 GiB", length=GIB + 1)
    yield Case("A zip that holds 1,100 MiB", IMPORT, "1 GiB", lambda: make.attachments(*[100] * 11))
    liar = lambda: make.archive({"data.json": 300}, declared=100)
    yield Case("A zip that holds more than it says", IMPORT, "damaged", liar, code=DAMAGED)
    yield Case("Four layers of zip", IMPORT, "nested too deeply", lambda: make.nested_archives(4))
    yield Case("JSON, 129 deep", IMPORT, "nested too deeply", lambda: b"[" * 129 + b"]" * 129)
    yield Case("XML, 129 deep", IMPORT, "nested too deeply", lambda: b"<Key>" * 129 + b"</Key>" * 129)

    for option, words in {"--memory 4097": "4096 MiB", "--passes 65": "2 to 64", "--lanes 17": "1 to 16"}.items():
        line = f"passwd --profile custom {option}" + "".join(
            f" {usual}" for usual in ("--memory 19", "--passes 2", "--lanes 1") if usual[:4] != option[:4]
        )
        yield Case(f"Choosing {option}", line, words, code=USAGE)
    pbkdf2 = {"function": "pbkdf2-sha256", "iterations": 10_000_001}
    for kdf in ({"memoryKib": 4096 * 1024 + 1}, {"passes": 65}, {"lanes": 17}, pbkdf2):
        costly = vault(lambda header, kdf=kdf: header["password"]["kdf"].update(kdf))
        yield Case(f"A vault that asks for too high {list(kdf)[-1]}", "--vault file list", "altered", costly, code=DAMAGED)
    costly = vault(lambda header: header["recovery"]["factors"][0]["stretch"]["kdf"].update(passes=65))
    recover = "--vault file recover --key-file key --new-password-file password"
    yield Case("The same of its recovery key", recover, "recovery", costly, code=DAMAGED)
    foreign = {
        "4 GiB and more of Argon2": make.bitwarden(kdfType=1, kdfMemory=4097, kdfIterations=1),
        "64 GiB and more of Argon2 passes": make.bitwarden(kdfType=1, kdfMemory=64, kdfIterations=1025),
        "8 GiB of scrypt": make.aegis(1 << 23),
        "20,000,001 rounds of PBKDF2": make.bitwarden(kdfType=0, kdfIterations=20_000_001),
        "1,000,000,001 rounds of AES-KDF": make.kdbx(rounds=1_000_000_001),
    }
    for name, file in foreign.items():
        yield Case(f"An import with {name}", PROTECTED, COSTLY, lambda file=file: file)

    huge = "picture is too large"
    yield Case("A picture of 900 MiB", IMPORT, huge, lambda: make.png(1, 1), 900 * MIB)
    yield Case("A picture 16,385 wide", IMPORT, huge, lambda: make.png(16_385, 1))
    yield Case("A picture of 256 megapixels", IMPORT, huge, lambda: make.png(16_384, 16_384))


def slow_cases(sandbox: Sandbox) -> Iterator[Case]:
    packed = make.gzipped_zeros(1025)
    yield Case("A KDBX that unpacks to 1,025 MiB", PROTECTED, "1 GiB", lambda: make.kdbx(packed))
    yield Case("The same of an attachment in XML", IMPORT, "1 GiB", lambda: make.keepass_attachment(packed))
    yield Case("The same of a PGP message", PROTECTED, "1 GiB", lambda: make.pgp(make.deflated_zeros(1025)[0]))
    # These are past the limit only in sum, so what came before the last part has to be held.
    inner = {f"{name}.zip": make.attachments(*[100] * 6, name=name) for name in "ab"}
    yield Case("Two zips of 600 MiB in one", IMPORT, "1 GiB", lambda: make.archive(inner), cap_mib=1280)

    empty = (sandbox.folder / VAULT).read_bytes()
    sandbox.write("file", make.attachments(*[100] * 10))
    sandbox.run(IMPORT)
    yield Case("30 MiB more in a vault of 1,000 MiB", "attachments add First file", "1 GiB", length=30 * MIB)
    sandbox.write(VAULT, empty)
    sandbox.write("file", table(ITEMS - 1))
    sandbox.run(IMPORT)
    yield Case("An item more in a vault of 500,000", "add --title a", "500,000 items", cap_mib=1024)


def is_refused(case: Case, sandbox: Sandbox) -> bool:
    start = case.start()
    sandbox.write("file", start)
    os.truncate(sandbox.folder / "file", case.length or len(start))
    identity = lambda: (lambda file: (file.st_ino, file.st_mtime_ns))((sandbox.folder / VAULT).stat())
    before, started = identity(), time.perf_counter()
    # Each thread's stack counts against the cap, so their number must not depend on the computer.
    capped = ("env", "RAYON_NUM_THREADS=2", "prlimit", f"--data={case.cap_mib * MIB}", f"--cpu={CPU_SECONDS}")
    process = sandbox.start(case.line, under=capped)
    _, messages = process.communicate()
    seconds = time.perf_counter() - started
    passed = process.returncode == case.code and case.words in messages and identity() == before
    print(f"{case.name:52} exit {process.returncode:2} {seconds:6.2f} s  under {case.cap_mib:4} MiB", flush=True)
    if not passed:
        print(f"FAILED: expected exit {case.code}, {case.words!r} and no change. It said: {messages[:400]}")
    return passed


def main() -> int:
    parser = parser_for(__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the cases that handle a gigabyte")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        sandbox = Sandbox(find_program(options.cli), folder)
        sandbox.run("add --title First")
        sandbox.write("key", sandbox.key)
        sandbox.write("source-password", make.SOURCE_PASSWORD)
        groups = [quick_cases] if options.quick else [quick_cases, slow_cases]
        passed = [is_refused(case, sandbox) for cases in groups for case in cases(sandbox)]
    print(f"{sum(passed)} of {len(passed)} were refused as they should be.")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
