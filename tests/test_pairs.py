"""A reader's edit to either half of a pair is never lost."""

import os

import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gtcompanion._pipeline import commands, pairs


@pytest.fixture
def pair(tmp_path):
    pair = pairs.Pair(tmp_path, "demo")
    pair.script.write_text('# %% [markdown]\n# Words\n\n# %% tags=["parameters"]\nx = 1\n')
    pair.store(pair.source())
    return pair


def edit(path, new):
    path.write_text(path.read_text().replace("x = 1", new))
    os.utime(path, (0, 0))  # the edited half looks the older one


@pytest.mark.parametrize("half", ["script", "stored"])
def test_the_edited_half_wins_and_reaches_the_other(pair, half):
    edit(getattr(pair, half), "x = 2")
    pair.store(pair.source())
    for path in (pair.script, pair.stored):
        cell = pairs.read(path).cells[1]
        assert (cell.source, cell.metadata.tags) == ("x = 2", ["parameters"])


def test_conflicting_edits_are_both_kept(pair):
    edit(pair.script, "x = 2")
    edit(pair.stored, "x = 3")
    before = pair.contents()
    with pytest.raises(ValueError, match="both were edited"):
        commands.refresh([str(pair.script)], 60, 1)
    assert pair.contents() == before


def test_the_same_edit_to_both_is_no_conflict(pair):
    edit(pair.script, "x = 2")
    edit(pair.stored, "x = 2")
    assert pair.source().cells[1].source == "x = 2"


def test_an_edit_during_a_refresh_is_kept(pair, monkeypatch):
    def run_while_editing(jobs, *_):
        jobs[0].executed = jobs[0].notebook
        edit(pair.script, "x = 2")

    monkeypatch.setattr(commands, "execute", run_while_editing)
    assert "edited while it ran" in commands.refresh([str(pair.script)], 60, 1)[0]
    assert "x = 2" in pair.script.read_text()


def test_a_damaged_file_is_named(pair):
    pair.stored.write_text("<<<<<<< HEAD")
    with pytest.raises(ValueError, match=r"demo\.ipynb cannot be read"):
        pair.source()


@given(st.lists(st.sampled_from(["a = 1", "b", ""]), max_size=6))
def test_equal_cells_give_equal_bytes_and_distinct_ids(sources):
    first, second = (
        pairs.tidy(nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources))))
        for _ in range(2)
    )
    assert pairs.serialise(first) == pairs.serialise(second)
    assert len({cell.id for cell in first.cells}) == len(sources)


def test_copying_out_refuses_to_overwrite_an_edit(tmp_path):
    commands.copy_out(tmp_path)
    commands.copy_out(tmp_path)
    assert {path.stem for path in tmp_path.glob("*.ipynb")} == set(pairs.names())
    edited = tmp_path / "section_1_channels.py"
    edited.write_text("mine")
    with pytest.raises(ValueError, match=r"section_1_channels\.py"):
        commands.copy_out(tmp_path)
    assert edited.read_text() == "mine"
