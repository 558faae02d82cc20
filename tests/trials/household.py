"""Runs the household simulation for many seeds, optimised, with one process on each core."""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from sandbox import ROOT

TEST = "no_household_is_locked_out_loses_an_edit_or_is_told_a_false_yes"
BATCH = 25


def build() -> str:
    command = "cargo test --locked --profile trial -p sparekey-server --test household --no-run"
    built = subprocess.run(
        [*command.split(), "--message-format=json-render-diagnostics"], cwd=ROOT, check=True, stdout=subprocess.PIPE
    )
    messages = [json.loads(line) for line in built.stdout.splitlines()]
    return next(it["executable"] for it in messages if it.get("executable") and it["target"]["name"] == "household")


def run(program: str, seeds: range) -> subprocess.CompletedProcess[str]:
    settings = {"FIRST_SEED": str(seeds.start), "HOUSEHOLDS": str(len(seeds)), "THREADS": "2", "RUST_BACKTRACE": "0"}
    result = subprocess.run(
        [program, TEST, "--exact", "--show-output"], env={**os.environ, **settings}, capture_output=True, text=True
    )
    print(f"Seeds {seeds.start} to {seeds.stop - 1}: {'FAILED' if result.returncode else 'passed'}", flush=True)
    if result.returncode:
        print(result.stdout[result.stdout.find("panicked") :], flush=True)
    return result


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--households", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.households)
    batches = [seeds[start : start + BATCH] for start in range(0, len(seeds), BATCH)]
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        # A copy, so that a build in the meantime does not change what is tried.
        program, started = shutil.copy(build(), folder), time.monotonic()
        results = list(pool.map(lambda batch: run(program, batch), batches))

    tally: Counter[str] = Counter()
    for result in results:
        for times, what in re.findall(r"^ *(\d+)  (.+)$", result.stdout, re.MULTILINE):
            tally[what] += int(times)
    for what, times in sorted(tally.items()):
        print(f"{times:8}  {what}")
    failed = sum(result.returncode != 0 for result in results)
    print(f"{len(seeds)} households in {time.monotonic() - started:.0f} s; {failed} of {len(batches)} batches failed.")
    return 1 if failed or not tally else 0


if __name__ == "__main__":
    sys.exit(main())
