"""Install the last commit outside the checkout in three ways, and draw the figures with each.

The ways are a wheel, a local git URL, and Binder's own commands without conda or Docker.
"""

import json
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml
from compare_figures import differences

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


def require_figures(clone: Path, fresh: Path) -> None:
    problems = [
        line for line in differences(clone / "figures", fresh) if line.startswith("figure_")
    ]
    require(not problems, "\n".join(problems))
    require(len(list(fresh.glob("figure_?_*.pdf"))) == 7, f"{fresh} lacks some of the seven")


def check_packages(clone: Path, scratch: Path) -> None:
    python, variables = new_environment(scratch / "packaged")
    call(python, *PIP, "wheel", "--no-deps", "-w", scratch, clone, cwd=scratch)
    sources = {"wheel": next(scratch.glob("*.whl")), "git URL": f"git+{clone.as_uri()}"}
    for name, source in sources.items():
        print(f"== installed from a {name}", flush=True)
        call(python, *PIP, "install", "-c", clone / "requirements.txt", source, cwd=scratch)
        call("gtcompanion", "figures", "--out", name, cwd=scratch, env=variables)
        require_figures(clone, scratch / name)
        call(python, *PIP, "uninstall", "-y", "gtcompanion", cwd=scratch)


def check_binder(clone: Path, scratch: Path) -> None:
    print("== Binder", flush=True)
    # repo2docker exits with 0 on a broken set-up, so its Dockerfile is what counts.
    recipe = call(sys.executable, "-m", "repo2docker", "--no-build", "--no-run", ".", cwd=clone)
    python_311 = "environment-2epy-2d3-2e11"  # its escaped name for the base environment
    for needed in (python_311, "binder/environment.yml", "binder/postBuild"):
        require(needed in recipe, f"Binder's Dockerfile does not mention {needed}")
    require(
        recipe.index(" src/ ${REPO_DIR}/") < recipe.index("env update"),
        "Binder would install the lock file before copying it",
    )

    wanted = {}
    for file in (clone / "environment.yml", clone / "binder/environment.yml"):
        *packages, pip = yaml.safe_load(file.read_text())["dependencies"]
        wanted[file] = [word for line in pip["pip"] for word in line.split()]
        lock = (file.parent / wanted[file][1]).resolve()
        require("python=3.11" in packages, f"{file} does not ask for Python 3.11")
        require(lock == clone / "requirements.txt", f"{file} does not use the lock file")

    python, variables = new_environment(scratch / "binder")
    call(python, *PIP, "install", *wanted[clone / "binder/environment.yml"], cwd=clone / "binder")
    call("binder/postBuild", cwd=clone, env=variables)
    broken = subprocess.run([python, "-m", "pip", "check"], capture_output=True, text=True)
    require(broken.returncode == 0, f"the lock file is incomplete:\n{broken.stdout}")
    kernel = json.loads(call("jupyter", "kernelspec", "list", "--json", cwd=clone, env=variables))
    require("python3" in kernel["kernelspecs"], "Binder would have no python3 kernel")

    call("make", "figures", cwd=clone, env=variables)
    require(not (clone / ".venv").exists(), "make built a second environment")
    first = {path: path.read_bytes() for path in (clone / "figures").iterdir()}
    call("make", "figures", cwd=clone, env=variables)
    require(
        all(path.read_bytes() == first[path] for path in first), "a second run changed a figure"
    )
    changed = call("git", "status", "--porcelain", "--", ":!figures", cwd=clone)
    require(not changed, f"make figures changed other files:\n{changed}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder).resolve() / "with spaces"
        clone = scratch / "clone"
        call("git", "clone", "--quiet", ROOT, clone, cwd=ROOT)
        check_packages(clone, scratch)
        check_binder(clone, scratch)
    print("All three installations work.")


if __name__ == "__main__":
    main()
