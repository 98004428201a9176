"""What nbval does not check: that each pair agrees, is complete and has its outputs stored."""

import pytest

from gtcompanion._pipeline import pairs, parameters

pytestmark = pytest.mark.parametrize("name", pairs.names())


def test_the_halves_agree(name):
    pair = pairs.find(name)
    assert pairs.digest(pairs.read(pair.script)) == pairs.digest(pairs.read(pair.stored)), (
        f"run `gtcompanion refresh {name}`"
    )


def test_even_the_blank_lines_agree(name):
    """Otherwise JupyterLab refuses to open a pair whose .ipynb is the newer file."""
    pair = pairs.find(name)
    assert pairs.as_script(pairs.read(pair.stored)) == pair.script.read_text(encoding="utf-8")


def test_outputs_are_stored(name):
    notebook = pairs.read(pairs.find(name).stored)
    cells = [
        cell
        for cell in notebook.cells
        if cell.cell_type == "code" and "skip-execution" not in cell.metadata.get("tags", [])
    ]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell.outputs]
    assert any("gtcompanion" in output.get("metadata", {}) for output in outputs), "no check ran"
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]
    assert "widgets" not in notebook.metadata


def test_a_title_is_followed_by_literal_parameters(name):
    notebook = pairs.find(name).source()
    assert notebook.cells[0].source.startswith("# ")
    assert notebook.cells[1].metadata.tags == ["parameters"]
    assert None not in parameters.defaults(notebook).values()
