"""Install the last commit outside the checkout in three ways, and draw the figures with each.

The ways are a wheel, a local git URL, and Binder's own commands without conda or Docker.
"""

import subprocess
import sys
from pathlib import Path

from compare_figures import differences
from installing import (
    PIP,
    binder_environment,
    call,
    conda_requests,
    fresh_clone,
    new_environment,
    require,
)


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
        call("gtcompanion", "run", "beyond_your_own_data", cwd=scratch, env=variables)  # its data
        call(python, *PIP, "uninstall", "-y", "gtcompanion", cwd=scratch)


def check_binder(clone: Path) -> None:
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

    for file in (clone / "environment.yml", clone / "binder/environment.yml"):
        packages, arguments = conda_requests(file)
        lock = (file.parent / arguments[1]).resolve()
        require("python=3.11" in packages, f"{file} does not ask for Python 3.11")
        require(lock == clone / "requirements.txt", f"{file} does not use the lock file")

    python, variables = binder_environment(clone)
    broken = subprocess.run([python, "-m", "pip", "check"], capture_output=True, text=True)
    require(broken.returncode == 0, f"the lock file is incomplete:\n{broken.stdout}")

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
    with fresh_clone() as clone:
        check_packages(clone, clone.parent)
        check_binder(clone)
    print("All three installations work.")


if __name__ == "__main__":
    main()
