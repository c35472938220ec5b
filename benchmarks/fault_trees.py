"""The Aralia fault trees, timed beside SCRAM in the same run and checked against their reference values.

    python benchmarks/fault_trees.py FOLDER [--count]

FOLDER holds expected.csv and the files that it lists. Start-up is left out of both times.
"""

import csv
import math
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from isorisk.errors import InputError
from isorisk.frequency.openpsa.event_trees import read_open_psa
from isorisk.frequency.trees.analysis import Wanted, analyse
from isorisk.frequency.trees.diagram import Budget
from isorisk.frequency.trees.logic import Logic

PATIENCE = 20  # s


def ours(path, count):
    start, logic = time.perf_counter(), Logic()
    try:
        read_open_psa([(path.name, path.read_bytes())], logic, 8760)
        budget = Budget() if count else Budget(seconds=PATIENCE)
        (tree,) = analyse(logic, Wanted(count=count), budget, lambda *_: None).trees
    except InputError:
        tree = None
    return tree, time.perf_counter() - start


def scram(*arguments):
    start = time.perf_counter()
    try:
        subprocess.run(["scram", *map(str, arguments)], capture_output=True, timeout=PATIENCE, check=True)
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
        return math.nan
    return time.perf_counter() - start


def verdict(tree, row, count):
    if tree is None:
        return "over budget"
    if not row["top_probability"] or (count and not row["minimal_cut_sets"]):
        return "no reference"
    agrees = math.isclose(tree.probability, float(row["top_probability"]), rel_tol=1e-5)
    return "right" if agrees and (not count or tree.cut_sets == int(row["minimal_cut_sets"])) else "WRONG"


def main(folder, count):
    rows = csv.DictReader((folder / "expected.csv").read_text(encoding="utf-8").splitlines())
    beside = shutil.which("scram") and not count
    start_up = min(scram("--version") for _ in range(5)) if beside else 0
    verdicts, pairs = [], []
    with tempfile.TemporaryDirectory() as scratch:
        options = ["--bdd", "--probability", "true", "-l", "1", "-o", Path(scratch) / "report.xml"]
        for row in (row for row in rows if row["file"].startswith("aralia")):
            tree, seconds = ours(folder / row["file"], count)
            theirs = scram(*options, folder / row["file"]) - start_up if beside else math.nan
            verdicts.append(verdict(tree, row, count))
            pairs += [(seconds, theirs)] if tree and theirs == theirs else []
            print(f"{row['file']:22} {verdicts[-1]:13} {seconds:6.2f} s   SCRAM {theirs:6.2f} s", flush=True)
    print(", ".join(f"{verdicts.count(each)} {each}" for each in dict.fromkeys(verdicts)))
    if pairs:
        mine, other = map(sum, zip(*pairs, strict=True))
        print(f"The {len(pairs)} that both solve: {mine:.1f} s against {other:.1f} s, a ratio of {mine / other:.2f}")
    return int("WRONG" in verdicts)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), "--count" in sys.argv))
