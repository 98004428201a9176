"""Every check of `make test`. All of them run, and any failure gives a non-zero status."""

import importlib.util
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from compare_figures import differences

from gtcompanion._pipeline.kernels import environment

ROOT = Path(__file__).resolve().parents[1]
TOOLS = ("distributed", "hypothesis", "mypy", "nbval", "pytest", "ruff", "xdist")


def main() -> str | None:
    missing = [name for name in TOOLS if importlib.util.find_spec(name) is None]
    if missing:
        return f'Missing {", ".join(missing)}. Run: pip install -c requirements.txt -e ".[test]"'
    notebooks = [str(path.relative_to(ROOT)) for path in sorted(ROOT.glob("notebooks/*.ipynb"))]
    steps = {
        "ruff check": ["ruff", "check"],
        "ruff format": ["ruff", "format", "--check"],
        "mypy": ["mypy"],
        # loadscope keeps a notebook's cells together, in order, on one worker.
        "pytest and nbval": [
            *("pytest", "-q", "-n", "auto", "--maxprocesses", "8", "--dist", "loadscope"),
            *("--nbval", "--nbval-current-env", *notebooks, "tests", "gtcompanion"),
        ],
    }
    failed = []
    with tempfile.TemporaryDirectory() as fresh:
        variables = os.environ | environment(Path(fresh))  # nbval's run saves the figures too
        for name, command in steps.items():
            print(f"== {name}", flush=True)
            if subprocess.run([sys.executable, "-m", *command], cwd=ROOT, env=variables).returncode:
                failed.append(name)
        print("== plotted numbers")
        problems = differences(ROOT / "figures", Path(fresh))
    print("\n".join(problems) or "The fresh figures plot the committed numbers.")
    failed += ["plotted numbers"] * bool(problems)
    if failed:
        return f"FAILED: {', '.join(failed)}"
    print("All checks passed.")
    return None


if __name__ == "__main__":
    sys.exit(main())
