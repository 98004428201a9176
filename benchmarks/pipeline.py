"""`gtcompanion figures` against its floor: seven papermill runs of a one-plot notebook."""

import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import median

import nbformat

ONE_PLOT = "import matplotlib.pyplot as plt\nplt.plot([0, 1])\nplt.show()"


def seconds(commands: list[list[str]], folder: str) -> float:
    start = time.perf_counter()
    for command in commands:
        subprocess.run(
            [sys.executable, "-m", *command], cwd=folder, check=True, capture_output=True
        )
    return time.perf_counter() - start


def main() -> None:
    runs = {
        "floor": [["papermill", "-k", "python3", "-l", "python", "in.ipynb", "out.ipynb"]] * 7,
        "figures": [["gtcompanion", "figures"]],
        "figures --jobs 1": [["gtcompanion", "figures", "--jobs", "1"]],
    }
    times = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(ONE_PLOT)])
        nbformat.write(notebook, Path(folder, "in.ipynb"))
        for _ in range(3):
            for name, commands in runs.items():
                times[name].append(seconds(commands, folder))
    for name, values in times.items():
        print(f"{name:18}{median(values):6.1f} s{median(values) / median(times['floor']):6.2f}x")


if __name__ == "__main__":
    main()
