"""What the notebook commands do. Each runs in a scratch folder, and publishes only successes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from .._files import write
from . import pairs, parameters
from .kernels import Job, execute

#: The notebooks that draw the paper's figures, in the order of the figures.
FIGURE_NOTEBOOKS = (
    "section_1_channels",
    "section_2_preliminaries",
    "theorem_1_reverse_z_rates",
    "appendix_h_high_noise",
    "theorem_2_z_rates",
    "section_2e_z_versus_reverse_z",
    "appendix_i_general_channel",
)
#: The notebooks that draw our own figures, slowest first.
BEYOND_NOTEBOOKS = (
    "beyond_decoders",
    "beyond_finite_sizes",
    "beyond_planning",
    "beyond_swap_converse",
    "beyond_extending",
)


def figures(notebooks: Sequence[str], out: Path, timeout: float, workers: int | None) -> list[str]:
    """Write these notebooks' figures to `out`, and return the failures."""
    _check_folder(out)
    with _jobs([pairs.find(name) for name in notebooks]) as jobs:
        execute(jobs, timeout, workers)
        written = 0
        for job in jobs:
            if not any(job.figures.iterdir()):
                job.failure = job.failure or f"{job.name} ran, but saved no figure"
            written += 0 if job.failure else _publish(job, out)
    print(f"Wrote {written} files to {out}")
    return [job.failure for job in jobs if job.failure]


def run(notebook: str, given: list[list[str]], out: Path | None, timeout: float) -> list[str]:
    """Write one executed notebook and its figures to `out`, and return the failures."""
    pair = pairs.find(notebook)
    out = out or Path("runs", pair.name)
    _check_folder(out)
    folder = out.resolve()
    if folder in (pair.folder, pairs.HOME) or (folder / pair.script.name).exists():
        raise ValueError(f"--out {out} holds the notebook's source, which a run never overwrites")
    if given and folder.name == "figures" and (folder.parent / "notebooks").is_dir():
        raise ValueError(
            f"--out {out} holds the committed figures, which a run with changed parameters never "
            "overwrites"
        )
    with _jobs([pair]) as [job]:
        job.parameters = parameters.parse(job.notebook, given)
        execute([job], timeout)
        if job.failure or job.executed is None:
            return [str(job.failure)]
        write(out / pair.stored.name, pairs.serialise(pairs.tidy(job.executed)))
        print(f"Wrote {pair.stored.name} and {_publish(job, out)} other files to {out}")
    return []


def refresh(notebooks: Sequence[str], timeout: float, workers: int | None) -> list[str]:
    """Run these notebooks, or all, store their outputs, and return the failures."""
    found = list(dict.fromkeys(pairs.find(name) for name in notebooks or pairs.names()))
    if any(pair.folder == pairs.PACKAGE / "notebooks" for pair in found):
        raise ValueError(
            "the installed notebooks are not refreshed in place. Copy them out with "
            "`gtcompanion notebooks DIR`, and give their paths"
        )
    before = [pair.contents() for pair in found]
    with _jobs(found) as jobs:
        execute(jobs, timeout, workers)
    for pair, contents, job in zip(found, before, jobs, strict=True):
        if pair.contents() != contents:
            job.failure = f"{pair.name} was edited while it ran, and was left alone"
        elif job.executed is not None and not job.failure:
            pair.store(job.executed)
    return [job.failure for job in jobs if job.failure]


def copy_out(folder: Path) -> None:
    """Copy the notebooks to `folder`, unless that would overwrite a file that differs."""
    _check_folder(folder)
    copies = {
        folder / path.relative_to(pairs.HOME): path.read_bytes()
        for path in sorted(pairs.HOME.rglob("*"))
        if path.is_file()
        and not any(part[0] in "._" for part in path.relative_to(pairs.HOME).parts)
    }
    edited = [
        str(path) for path, data in copies.items() if path.exists() and path.read_bytes() != data
    ]
    if edited:
        raise ValueError(
            "nothing was copied, because these files differ from ours. Move them, or choose "
            "another folder:\n  " + "\n  ".join(edited)
        )
    for path, data in copies.items():
        write(path, data)
    print(f"Copied {len(pairs.names())} notebooks to {folder}")


@contextmanager
def _jobs(found: list[pairs.Pair]) -> Iterator[list[Job]]:
    with TemporaryDirectory(prefix="gtcompanion-") as scratch:
        yield [Job(p.name, p.source(), Path(scratch, str(i))) for i, p in enumerate(found)]


def _publish(job: Job, out: Path) -> int:
    files = sorted(job.figures.iterdir())
    for path in files:
        write(out / path.name, path.read_bytes())
    return len(files)


def _check_folder(out: Path) -> None:
    nearest = next(path for path in (out.resolve(), *out.resolve().parents) if path.exists())
    if not nearest.is_dir():
        raise ValueError(f"cannot write to {out}: {nearest} is a file, not a folder")
