"""From a table to every design that it could be."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from . import _words as words
from ._table import ITEM_LIMIT, TEST_LIMIT, Codes, Misfit, Table, tabulate

LAYOUTS = {
    "pool-rows": "a matrix with a row for each pool",
    "sample-rows": "a matrix with a row for each sample",
    "pool-sample": "two columns, pool then sample",
    "sample-pool": "two columns, sample then pool",
    "pool-lists": "a line for each pool, listing its samples",
    "sample-lists": "a line for each sample, listing its pools",
    "named-pool-lists": "a line for each pool, with its label and then its samples",
    "named-sample-lists": "a line for each sample, with its label and then its pools",
}


@dataclass(frozen=True)
class Axis:
    """The pools or the samples. `index` says which one each of the design's ones belongs to."""

    labels: list[str] | None  # None if the file has none
    lines: Codes  # where each first appears
    index: Codes
    ordered: bool = True  # the file lists them in an order of its own
    recurs: bool = False  # a label is typed anew at each use, so its spelling may vary


@dataclass(frozen=True)
class Design:
    """One reading of a design. If `doubtful`, only the outcomes' labels can bear it out."""

    layout: str
    pools: Axis
    samples: Axis
    doubtful: bool
    notes: list[str]


def designs(table: Table, layout: str | None, misfits: list[Misfit]) -> list[Design]:
    """The readings of the table, in the given layout or in any. Failures go in `misfits`."""
    found: list[Design] = []
    if table.grid.shape[1] == 2 and _columns(header := table.text(table.grid[0])):
        plural = [cell.casefold().endswith("s") for cell in header]
        if plural == [True, False] and re.search("[,;|]", "".join(table.text(table.grid[:200, 0]))):
            table = replace(table, grid=table.grid[:, ::-1])  # the members come before the label
    readers: list[tuple[tuple[str, ...], Callable[[Table, bool], Iterator[Design]]]] = [
        (("pool-rows", "sample-rows"), _matrix),
        (("pool-sample", "sample-pool"), _pairs),
        (("named-pool-lists", "named-sample-lists"), _named_lists),
        (("pool-lists", "sample-lists"), _lists),
    ]
    for names, reader in readers:
        if layout is not None and layout not in names:
            continue
        try:
            found += [d for d in reader(table, layout is not None) if layout in (None, d.layout)]
        except Misfit as misfit:
            misfits.append(misfit)
        if reader is _matrix and found and len(found[0].samples.lines) > 1:
            break  # a block of zeros and ones is nothing else
    return found


def _both(
    names: tuple[str, str], first: Axis, second: Axis, heading: str | None, notes: list[str]
) -> Iterator[Design]:
    """The readings with `first` as the pools and as the samples. `heading` is its role."""
    roles = [_role(first), _role(second)]
    if "pool" in roles or "sample" in roles:
        pools_first = roles[0] == "pool" or roles[1] == "sample"
        samples_first = roles[0] == "sample" or roles[1] == "pool"
    else:
        pools_first, samples_first = heading == "pool", heading == "sample"
    yield Design(names[0], first, second, samples_first and not pools_first, notes)
    yield Design(names[1], second, first, pools_first and not samples_first, notes)


def _role(axis: Axis) -> str | None:
    """What labels such as "Pool 1" or "S1" say that they are."""
    found = words.series(axis.labels[:50]) if axis.labels else None
    return found and ("sample" if found[0] == "s" else words.role(found[0]))


def _axis(
    table: Table,
    codes: Codes,
    lines: Codes,
) -> Axis:
    """The labels among `codes`, in order of appearance."""
    first = np.full(len(table.texts), len(codes), np.int32)
    np.minimum.at(first, codes, np.arange(len(codes), dtype=np.int32))
    starts = np.sort(first[1:][first[1:] < len(codes)])
    first[codes[starts]] = np.arange(len(starts))
    runs = np.count_nonzero(np.diff(codes[codes > 0])) + 1
    ordered = runs == len(starts)
    return Axis(table.text(codes[starts]), lines[starts], first[codes], ordered, recurs=True)


def _check_labels(table: Table, codes: Codes, lines: Codes, near: float) -> None:
    """Each row or column needs a label of its own."""
    seen: dict[int, int] = {}
    for code, line in zip(codes.tolist(), lines.tolist(), strict=True):
        if not code:
            raise Misfit(f"{table.name}, line {line}: a label is blank. Fill it in", near)
        if code in seen:
            raise Misfit(
                f"{table.name}, line {line}: the label {words.quote(table.texts[code])} is "
                f"repeated from line {seen[code]}. Give each pool and sample its own",
                near,
            )
        seen[code] = line


def _squared(table: Table) -> tuple[Table, list[str]]:
    """A matrix without its totals or the rows above its header, and with its labels on the left."""
    notes = []
    top = [[words.mark(text) for text in table.text(row[1:50])] for row in table.grid[:30]]
    wordy = [row for row, marks in enumerate(top[:-1]) if 2 * marks.count(None) > len(marks) > 1]
    if wordy and (header := wordy[-1]) and None not in top[header + 1]:
        above = [(m.count(None) + 1, m.count(True)) for m in top[:header]]
        labels = table.text(table.grid[:header, 0])
        titles = all(a > b for a, b in above) and all(words.number(t) is None for t in labels)
        if titles and not np.isin(table.grid[:header, 0], table.grid[header:]).any():
            notes.append(f"the lines above line {table.lines[header]} skipped as a title")
            table = table.rows(header)
    if len(table.grid) > 2 and re.fullmatch("totals?|sum", table.texts[table.grid[-1, 0]], re.I):
        table = table.rows(0, len(table.grid) - 1)
        notes.append("a row of totals ignored")
    grid = table.grid
    if grid.shape[1] > 2:
        first, last = table.text(grid[1:200, 0]), table.text(grid[1:200, -1])
        if re.fullmatch("totals?|sum", table.texts[grid[0, -1]], re.I):
            grid = grid[:, :-1]
            notes.append("a column of totals ignored")
        elif None not in map(words.mark, first) and {*map(words.mark, last)} == {None}:
            corner = table.texts[grid[0, -1]]
            if not corner or words.number(corner) is None:
                grid = np.roll(grid, 1, axis=1)
    return replace(table, grid=grid), notes


def _matrix(table: Table, forced: bool) -> Iterator[Design]:
    if not forced and {*map(words.heading, table.text(table.grid[0, :3]))} == {"pool", "sample"}:
        return
    table, notes = _squared(table)
    grid = table.grid
    inner = grid[1:, 1:] if min(grid.shape) > 1 else grid
    glance = [words.mark(text) for text in table.text(inner[:200, :200].ravel()) if text]
    like = 3 * glance.count(None) < len(glance) and grid.shape[1] > 2
    if not (forced or like) and None in glance:
        return
    near = 3.0 if like else 0.1
    marks = table.apply(lambda t: {None: -1, False: 0, True: 1}[words.mark(t)], grid, np.int8)

    def are_labels(codes: Codes, values: Codes) -> bool:
        unknown = int(np.count_nonzero(values < 0))
        if 2 * unknown > len(codes):
            return True
        labels = table.text(codes[codes > 0])
        return unknown > 0 and len(set(labels)) == len(labels)

    top, left = are_labels(grid[0, 1:], marks[0, 1:]), are_labels(grid[1:, 0], marks[1:, 0])
    corner = table.texts[grid[0, 0]]
    if words.heading(corner) or (not corner and (top or left)):
        top = left = True
    elif marks[0, 0] < 0 and not (top or left):
        top, left = grid.shape[1] == 1, len(grid) == 1
    header = grid[0, int(left) :]
    if top and corner and not grid[0, -1] and grid[1:, -1].any():  # R leaves out the corner
        header, left, corner = grid[0, :-1], True, ""
    body, lines = marks[int(top) :, int(left) :], table.lines[int(top) :]
    cells = grid[int(top) :, int(left) :]
    if not (body.any() or (body.size and (forced or cells.all()))):
        return
    zeros = ((body == 0) & (cells > 0)).any()
    if (wrong := (body < 0) | ((cells == 0) & zeros)).any():
        row, column = np.unravel_index(wrong.argmax(), wrong.shape)
        text = table.texts[cells[row, column]]
        raise Misfit(
            f"{table.name}, line {lines[row]}: cell {column + left + 1} is "
            f"{words.quote(text) if text else 'blank or missing'}, where a matrix needs 0 or 1. "
            "Correct it, or give --layout if this is not a matrix",
            near,
        )
    header_lines = np.full(len(header), table.lines[0])
    if top:
        _check_labels(table, header, header_lines, near)
    if left:
        _check_labels(table, grid[int(top) :, 0], lines, near)
    if not zeros and (
        (not left and table.gaps[1:-1].any()) or (not top and table.column_gaps[:-1].any())
    ):
        notes.append("empty rows and columns skipped, and not numbered")
    down, across = np.nonzero(body)
    rows = Axis(table.text(grid[int(top) :, 0]) if left else None, lines, down)
    columns = Axis(table.text(header) if top else None, header_lines, across)
    yield from _both(("pool-rows", "sample-rows"), rows, columns, words.heading(corner), notes)


def _header(table: Table) -> list[str] | None:
    """The first row, if it heads columns of labels."""
    cells = table.text(table.grid[0, :1000])
    if len(table.grid) < 2:
        return None
    if any(map(words.heading, cells)):
        return cells
    if len(cells) > 1 and all(cell[:1].isalpha() for cell in cells):
        rest = table.text(table.grid[1:200, :50].ravel())
        if all(not text or words.number(text) is not None for text in rest):
            return cells  # such as V1, V2, V3
    if any(map(words.has_digit, cells)) or np.isin(table.grid[1:200], table.grid[0, :1]).any():
        return None
    below = (table.text(column) for column in table.grid[1:200, :2].T)
    numbered = any(all(map(words.has_digit, column)) for column in below)
    return cells if numbered and all(len(cell) != 1 for cell in cells) else None


def _columns(header: list[str]) -> tuple[int, int] | None:
    """The columns of pool and sample, if the header has one of each."""
    roles = [words.role(cell) for cell in header]
    pool = "pool" if "pool" in roles else "well"
    sample = "sample" if "sample" in roles else "well"
    if roles.count(pool) > 1:  # a column of pools beside one that names the assay
        roles = [None if words.fold(c) == "test" else r for c, r in zip(header, roles, strict=True)]
    if pool != sample and roles.count(pool) == roles.count(sample) == 1:
        return roles.index(pool), roles.index(sample)
    return None


def _packed(table: Table) -> str | None:
    """What separates the members, if each row is a label and one cell of members."""
    grid = table.grid
    if grid.shape[1] > 2 or len(grid) > ITEM_LIMIT:
        return None
    if (
        grid.shape[1] == 2
        and table.separator != ":"
        and 2 * len(np.unique(grid[:, 0])) <= len(grid)
    ):
        return None
    cells = [text for text in table.text(np.unique(grid[:, -1])) if text]
    if table.separator != ":" and grid.shape[1] == 2:
        names = grid[:, 0][grid[:, 0] > 0]
        if len(np.unique(names)) < len(names):
            return None
    if any(re.search("[,;|]", cell) for cell in cells):
        return "[,;|]"
    parts = [cell.split() for cell in cells]
    if all(len(part) == 1 for part in parts):
        return None
    if table.separator != ":" and not any(map(words.has_digit, cells[:200])):
        return None  # "Ann Smith" is one label
    shared = set.intersection(*({word.casefold() for word in part} for part in parts))
    stem = any(not words.has_digit(word) for word in shared) and len(set(map(len, parts))) == 1
    return None if stem else " "  # "Pool 1" is one label


def _pairs(table: Table, forced: bool) -> Iterator[Design]:
    header = _header(table)
    body = table.rows(1) if header else table
    if header and not header[-1] and len(header) == 3 and body.grid.all():  # R's row names
        numbers = body.text(body.grid[:1000, 0])
        plural = header[1].casefold().endswith("s")
        if not plural and numbers == [str(i + 1) for i in range(len(numbers))]:
            header = ["", *header[:-1]]
    named = _columns(header) if header else None
    width = body.grid.shape[1]
    if not named and width != 2:
        if forced:
            raise Misfit(f'{table.at(0)}: need two columns, or columns headed "pool" and "sample"')
        return
    if header and named and not all(header[max(named) :]) and max(named) == 1 and not forced:
        return  # members run on past the header
    left, right = sorted(named or (0, 1))
    two = replace(body, grid=body.grid[:, [left, right]])
    singular = header and named and not header[right].casefold().endswith("s")
    splits = ("[,;|]",) if singular else ("[,;|]", " ")
    if not forced and (table.separator == ":" or _packed(two) in splits):
        return
    first, second = two.grid.T
    full = (first > 0) & (second > 0)
    declared = int(np.argmax(second > 0))  # pools listed first, as by save_design
    for codes in () if declared else (first, second):
        once = np.bincount(codes)[1:].max(initial=0) == 1
        if once and (blank := np.flatnonzero(codes == 0)).size:
            raise Misfit(
                f"{body.at(blank[0])}: a cell is blank, which may mean none or the same as above. "
                "Fill it in, or remove the line",
                2.5 if named else 0.2,
            )
    notes = []
    axes = [_axis(body, codes, body.lines) for codes in (first, second)]
    if header and (extra := [c for c in range(width) if c not in (left, right)]):
        complete = len(first) == len(axes[0].lines) * len(axes[1].lines)
        for column in extra if complete else ():  # every pair is listed, with a 0 or a 1
            marks = body.apply(words.mark, body.grid[:, column], object)
            if set(marks) == {False, True}:
                full &= marks.astype(bool)
                notes.append(f"column {column + 1} says whether the sample is in the pool")
                break
        else:
            notes.append(f"{words.count(len(extra), 'other column')} ignored")
    if header and not named:
        notes.append(f"line {table.lines[0]} taken as a header")
    if not full.all() and not declared:
        notes.append(f"{words.count(int((~full).sum()), 'line')} put no sample in a pool")
    axes = [replace(axis, index=axis.index[full]) for axis in axes]
    if declared == len(axes[0].lines):
        axes[0] = replace(axes[0], ordered=True)
    if named:
        name = "pool-sample" if named[0] < named[1] else "sample-pool"
        yield Design(name, axes[named[0] > named[1]], axes[named[0] < named[1]], False, notes)
    else:
        for design in _both(("pool-sample", "sample-pool"), axes[0], axes[1], _lead(header), notes):
            yield design if full.all() else replace(design, doubtful=True)  # likelier to be lists


def _lead(header: list[str] | None) -> str | None:
    """The role of the first column, from its heading or as the opposite of the next one's."""
    roles = [words.role(cell) for cell in (header or [])[:2]] + [None, None]
    if roles[0] in ("pool", "sample"):
        return roles[0]
    return {"pool": "sample", "sample": "pool"}.get(roles[1] or "")


def _members(table: Table) -> tuple[Table, list[str] | None, bool | None]:
    """The lists with a member to a cell, their header, and whether they start with a label."""
    header = _header(table)
    body = table.rows(1) if header else table
    named = None
    if header:
        roles = [words.role(cell) for cell in header if cell]
        named = not header[0] or (len(roles) > 1 and roles[0] != roles[1])
        if not named and len(roles) == 1 and not header[0].casefold().endswith("s"):
            named = None
        if (columns := _columns(header)) and len(roles) > 2:  # other columns are not members
            body = replace(body, grid=body.grid[:, sorted(columns)])
    if pattern := _packed(body):
        named = body.grid.shape[1] == 2
        rows = (
            (line, [*cells[:-1], *re.split(pattern, cells[-1].strip("[]{}"))])
            for line, cells in zip(body.lines.tolist(), map(body.text, body.grid), strict=True)
        )
        body = tabulate(table.name, rows, "", table.notes)
    if any(text.endswith(".0") for text in body.texts):
        body = _whole_numbers(body)
    if table.separator == ":":
        named = True
    if named is None and body.grid.shape[1] > 1:
        firsts = set(map(words.shape, body.text(body.grid[:200, 0])))
        others = set(map(words.shape, body.text(body.grid[:200, 1:50].ravel()))) - {""}
        series = len(firsts) == 1 and body.grid[0, 0] != body.grid[-1, 0]
        if not firsts & others and (series or others == {"0"}):
            named = True
    return body, header, named


def _whole_numbers(table: Table) -> Table:
    """Take 4.0 for 4 if all members are whole, as pandas adds a point in columns with gaps."""
    members = table.text(np.unique(table.grid[:, 1:]))
    if not all(re.fullmatch(r"(\d+(\.0)?)?", text) for text in members):
        return table
    codes: dict[str, int] = {}
    plain = (re.sub(r"^(\d+)\.0$", r"\1", text) for text in table.texts)
    recode = np.array([codes.setdefault(text, len(codes)) for text in plain], np.int32)
    return replace(table, texts=list(codes), grid=recode[table.grid])


def _member_axes(table: Table, cells: Codes, labels: list[str] | None) -> tuple[Axis, Axis]:
    ranked = np.sort(cells, axis=1)
    if (twice := (ranked[:, 1:] == ranked[:, :-1]) & (ranked[:, 1:] > 0)).any():
        row, column = np.unravel_index(twice.argmax(), twice.shape)
        raise Misfit(
            f"{table.at(int(row))}: {words.quote(table.texts[ranked[row, column]])} is listed "
            "twice. Remove one, or give --layout if this is not a list",
            0.9 if 5 * twice.any(axis=1).sum() <= len(cells) else 0.05,
        )
    rows = np.nonzero(cells)[0].astype(np.int32)
    members = _axis(table, cells[cells > 0], table.lines[rows])
    return Axis(labels, table.lines, rows), replace(members, ordered=False)


def _too_long(table: Table) -> bool:
    return len(table.grid) > max(ITEM_LIMIT, TEST_LIMIT) + 1


def _named_lists(table: Table, forced: bool) -> Iterator[Design]:
    if _too_long(table):
        return
    body, header, named = _members(table)
    if body.grid.shape[1] < 2 or (named is False and not forced):
        return
    firsts, cells = body.grid[:, 0], body.grid[:, 1:]
    near = 2.0 if named and cells.shape[1] > 1 else 0.0
    _check_labels(body, firsts, body.lines, near)
    labels = body.text(firsts)
    lines, members = _member_axes(body, cells, labels)
    names = ("named-pool-lists", "named-sample-lists")
    pools, samples = _both(names, lines, members, _lead(header), [])
    if not named:  # the first cell may be just another member
        shared = bool(np.isin(firsts, cells).any()) and not labels[0].isdigit()
        alike = {*map(words.shape, labels[:200])} & {
            *map(words.shape, (members.labels or [])[:200])
        }
        unlikely = shared or (bool(alike) and words.places(labels) is None)
        pools = replace(pools, doubtful=pools.doubtful or unlikely)
        samples = replace(samples, doubtful=samples.doubtful or shared)
        if shared and not forced:
            return
    yield from (pools, samples)


def _lists(table: Table, forced: bool) -> Iterator[Design]:
    if _too_long(table):
        return
    body, header, named = _members(table)
    if named and not forced:
        return
    lines, members = _member_axes(body, body.grid, None)
    notes = ["empty lines skipped, and not numbered"] * bool(body.gaps[1:-1].any())
    heading = {"pool": "sample", "sample": "pool"}.get(_lead(header) or "")
    yield from _both(("pool-lists", "sample-lists"), lines, members, heading, notes)
