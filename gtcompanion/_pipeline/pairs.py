"""Finding a notebook, and reading and storing its two halves without losing an edit to either.

A stored .ipynb records a digest of the cells that it was built from. When the halves differ, that
shows which one was edited. Modification times cannot: a clone gives them all the same one.
"""

import hashlib
import json
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from .._files import write

PACKAGE = Path(__file__).resolve().parents[1]
#: A wheel carries the notebooks inside the package, and a checkout beside it.
HOME = PACKAGE / "notebooks" if (PACKAGE / "notebooks").is_dir() else PACKAGE.parent / "notebooks"

_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
_LANGUAGE = {"name": "python", "pygments_lexer": "ipython3"}


@dataclass(frozen=True)
class Pair:
    """A notebook's script and its executed copy. A reader's own notebook may lack either."""

    folder: Path
    name: str

    @property
    def script(self) -> Path:
        return self.folder / f"{self.name}.py"

    @property
    def stored(self) -> Path:
        return self.folder / f"{self.name}.ipynb"

    def contents(self) -> list[bytes | None]:
        """Both files as they are now, to detect an edit made while the notebook runs."""
        return [path.read_bytes() if path.exists() else None for path in (self.script, self.stored)]

    def source(self) -> NotebookNode:
        """The cells to run, without outputs, from whichever half was edited."""
        halves = [read(path) for path in (self.script, self.stored) if path.exists()]
        chosen = halves[0]
        if digest(chosen) != digest(halves[-1]):
            built_from = halves[-1].metadata.get("gtcompanion", {}).get("source")
            if digest(chosen) == built_from:
                chosen = halves[-1]
            elif digest(halves[-1]) != built_from:
                raise ValueError(
                    f"{self.script} and {self.stored.name} differ, and both were edited. Nothing "
                    "was changed. Merge the edits into one file, delete the other, and run "
                    f"`gtcompanion refresh {self.script}`"
                )
        return tidy(chosen, outputs=False)

    def store(self, executed: NotebookNode) -> None:
        """Write both halves, leaving the script alone if it already has these cells."""
        notebook = tidy(executed)
        if not self.script.exists() or digest(read(self.script)) != digest(notebook):
            write(self.script, as_script(notebook).encode())
        write(self.stored, serialise(notebook))


def names() -> list[str]:
    """The project's notebooks."""
    return sorted({path.stem for path in HOME.iterdir() if path.suffix in (".py", ".ipynb")})


def find(notebook: str) -> Pair:
    """The notebook at this path, or else the project's notebook of this name."""
    path = Path(notebook)
    name = path.stem if path.suffix in (".py", ".ipynb") else path.name
    here = Pair(path.parent.resolve(), name)
    if notebook != name and (here.script.is_file() or here.stored.is_file()):
        return here
    if notebook == path.name and name in names():
        return Pair(HOME, name)
    raise ValueError(
        f"there is no notebook {notebook!r}. Give the path of a .py or .ipynb file, or one of:\n  "
        + "\n  ".join(names())
    )


def read(path: Path) -> NotebookNode:
    """Read either half."""
    try:
        text = path.read_text(encoding="utf-8-sig")
        if path.suffix == ".py":
            return jupytext.reads(text, "py:percent")
        return nbformat.reads(text, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} cannot be read as a UTF-8 notebook: {error}") from None


def digest(notebook: NotebookNode) -> str:
    """A fingerprint of the cells' types, text and tags."""
    cells = [(c.cell_type, c.source.strip(), c.metadata.get("tags", [])) for c in notebook.cells]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:16]


def tidy(notebook: NotebookNode, *, outputs: bool = True) -> NotebookNode:
    """A copy without timings, widget state or random ids, so that equal runs give equal bytes."""
    seen: Counter[str] = Counter()
    cells = []
    for cell in notebook.cells:
        seen[cell.source] += 1
        new = nbformat.from_dict(cell)
        new.id = hashlib.sha256(f"{seen[cell.source]} {cell.source}".encode()).hexdigest()[:12]
        for key in ("papermill", "execution", "trusted"):
            new.metadata.pop(key, None)
        if not new.metadata.get("tags"):
            new.metadata.pop("tags", None)
        if new.cell_type == "code" and not outputs:
            new.update(outputs=[], execution_count=None)
        cells.append(new)
    metadata = {
        "gtcompanion": {"source": digest(notebook)},
        "kernelspec": _KERNEL,
        "language_info": _LANGUAGE,
    }
    return nbformat.v4.new_notebook(cells=cells, metadata=nbformat.from_dict(metadata))


def as_script(notebook: NotebookNode) -> str:
    """The text of the .py half."""
    bare = nbformat.v4.new_notebook(cells=notebook.cells)
    bare.metadata["jupytext"] = {"notebook_metadata_filter": "-all"}
    return jupytext.writes(bare, "py:percent")


def serialise(notebook: NotebookNode) -> bytes:
    """The bytes of an .ipynb file."""
    return (nbformat.writes(notebook) + "\n").encode()
