"""Installing the last commit in a scratch folder, as a user or Binder would."""

import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[1]
PIP = ("-m", "pip", "--quiet", "--disable-pip-version-check")


def call(*command: object, cwd: Path, env: dict[str, str] | None = None) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=cwd, env=env, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"FAILED: {shlex.join(words)}\n{done.stdout}{done.stderr}")
    return done.stdout


def require(condition: object, message: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {message}")


def new_environment(folder: Path) -> tuple[Path, dict[str, str]]:
    """A fresh interpreter, and the variables that activate it."""
    call(sys.executable, "-m", "venv", folder, cwd=folder.parent)
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    variables["PATH"] = f"{folder / 'bin'}{os.pathsep}{variables['PATH']}"
    return folder / "bin/python", variables


@contextmanager
def fresh_clone() -> Iterator[Path]:
    """A clone in a scratch folder whose path has a space."""
    with tempfile.TemporaryDirectory() as folder:
        clone = Path(folder).resolve() / "with spaces" / "clone"
        call("git", "clone", "--quiet", ROOT, clone, cwd=ROOT)
        yield clone


def conda_requests(file: Path) -> tuple[list[str], list[str]]:
    """The packages that an environment file asks of conda, and its arguments for pip."""
    *packages, pip = yaml.safe_load(file.read_text())["dependencies"]
    return packages, [word for line in pip["pip"] for word in line.split()]


def binder_environment(clone: Path) -> tuple[Path, dict[str, str]]:
    """Run Binder's pip and postBuild steps, with a virtual environment in place of conda's."""
    python, variables = new_environment(clone.parent / "binder")
    _, arguments = conda_requests(clone / "binder/environment.yml")
    call(python, *PIP, "install", *arguments, cwd=clone / "binder")
    call("binder/postBuild", cwd=clone, env=variables)
    return python, variables
