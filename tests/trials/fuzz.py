"""Runs the coverage-guided fuzz targets in fuzz/, one after another, on one core.

It needs a C++ compiler, for libFuzzer. Corpora and failing inputs stay in target/fuzz; a target's
program replays an input that it is given.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from sandbox import ROOT, TARGET

PACKAGE, WORK = ROOT / "fuzz", TARGET / "fuzz"
# The words that a target's parsers look for are the text constants in these sources.
SOURCES = {
    "browser": ["browser/src"],
    "import_containers": ["transfer/src/unlock", "transfer/src/import/detect.rs"],
    "import_json": ["transfer/src/import"],
    "import_keepass": ["transfer/src/import/keepass", "transfer/src/unlock"],
    "import_text": ["transfer/src/import/csv", "transfer/src/import/role.rs", "vault/src/otp"],
    "network_text": ["server/src/forwarded.rs", "sync/src/username.rs"],
    "passkey_http": ["platform/src/passkey_browser/http.rs"],
    "sync_wire": ["sync/src", "guardian/src/remote.rs"],
    "typed_text": ["vault/src/otp", "recovery/src/text"],
    "vault_file": ["recovery/src/factor.rs", "crypto/src/kdf.rs"],
    "vault_payload": ["vault/src/item", "vault/src/kinds.rs"],
}


def cargo(*arguments: str, **environment: object) -> None:
    # The product's lock file, so that the libraries under trial are the ones that are released.
    shutil.copy(ROOT / "Cargo.lock", PACKAGE)
    environment = os.environ | {"CARGO_TARGET_DIR": TARGET} | environment
    subprocess.run(["cargo", *arguments], cwd=PACKAGE, env=environment, check=True)


def write_dictionary(target: str) -> Path:
    places = [ROOT / "crates" / place for place in SOURCES[target]]
    files = [file for place in places for file in (place.rglob("*.rs") if place.is_dir() else [place])]
    words = {word for file in files for word in re.findall(r'"([ !#-\[\]-~]{2,32})"', file.read_text())}
    path = WORK / f"{target}.words"
    path.write_text("".join(f'"{word}"\n' for word in sorted(words)))
    return path


def run(target: str, seconds: int) -> bool:
    seeds, corpus = PACKAGE / "seeds" / target, WORK / "corpus" / target
    corpus.mkdir(parents=True, exist_ok=True)
    program = [WORK / target, f"-artifact_prefix={WORK}/{target}-", "-timeout=10", "-rss_limit_mb=1024"]
    options = [f"-max_total_time={seconds}", "-max_len=16384", "-len_control=20"]
    steps = [
        ([*program, *seeds.iterdir()], {"MUST_ACCEPT": "1"}),
        ([*program, *options, f"-dict={write_dictionary(target)}", corpus, seeds], {}),
    ]
    started = os.times().children_user
    for command, environment in steps:
        done = subprocess.run(command, env=os.environ | environment, capture_output=True)
        log = done.stderr.decode(errors="replace")
        if done.returncode != 0:
            print(f"{target} FAILED", *log.splitlines()[-25:], sep="\n", flush=True)
            return False
    first = re.search(r"INITED cov: (\d+)", log)[1]
    runs, last = re.search(r"#(\d+)\s+DONE\s+cov: (\d+)", log).groups()
    used = os.times().children_user - started
    print(f"{target}: {int(runs):,} inputs, {used:.0f} s of CPU, from {first} to {last} edges", flush=True)
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"default: all of {', '.join(SOURCES)}")
    parser.add_argument("--seconds", type=int, default=120, help="for each target (default: 120)")
    parser.add_argument("--check", action="store_true", help="only run rustfmt and Clippy on fuzz/")
    parser.add_argument("--no-build", action="store_true", help="run the targets as last built")
    parser.add_argument("--no-run", action="store_true", help="only build the targets")
    options = parser.parse_args()
    if unknown := set(options.targets) - set(SOURCES):
        parser.error(f"no such target: {', '.join(unknown)}")
    if options.check:
        cargo("fmt", "--check")
        cargo("clippy", "--no-default-features", "--", "-D", "warnings")
        return 0
    if not options.no_build:
        cargo("build", "--profile", "fuzz", RUSTC_WRAPPER=PACKAGE / "instrument")
    targets = [] if options.no_run else options.targets or SOURCES
    return 0 if all([run(target, options.seconds) for target in targets]) else 1


if __name__ == "__main__":
    sys.exit(main())
