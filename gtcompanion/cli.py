"""The `gtcompanion` command."""

import argparse
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 1 if a notebook failed, 2 on bad input and 130 on Ctrl-C."""
    options = _parser().parse_args(argv)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as for Ctrl-C
    try:
        failures = _notebook_command(options)
    except (ValueError, OSError) as error:
        print(f"gtcompanion: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("gtcompanion: interrupted", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)
    for failure in failures:
        print(f"\n{failure}", file=sys.stderr)
    return 1 if failures else 0


def _notebook_command(options: argparse.Namespace) -> list[str]:
    from ._pipeline import commands  # papermill is slow to load

    if options.command == "figures":
        names = commands.BEYOND_NOTEBOOKS if options.beyond else commands.FIGURE_NOTEBOOKS
        return commands.figures(names, options.out, options.timeout, options.jobs)
    if options.command == "run":
        return commands.run(options.notebook, options.parameter, options.out, options.timeout)
    if options.command == "refresh":
        return commands.refresh(options.notebook, options.timeout, options.jobs)
    commands.copy_out(options.folder)
    return []


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gtcompanion", description="An executable companion to arXiv:1808.09143."
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    figures = add("figures", "draw the paper's seven figures")
    figures.add_argument(
        "--out", type=Path, default=Path("figures"), metavar="DIR", help="default: figures"
    )
    figures.add_argument(
        "--beyond", action="store_true", help="draw our own figures instead of the paper's"
    )

    run = add("run", "run one notebook, and save it with its figures")
    run.add_argument("notebook", metavar="NOTEBOOK", help="a notebook's name, or a path")
    run.add_argument(
        "-p", "--parameter", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"),
        help="set a parameter, as in -p rho 1e-3",
    )  # fmt: skip
    run.add_argument("--out", type=Path, metavar="DIR", help="default: runs/NOTEBOOK")

    refresh = add("refresh", "run notebooks, and store their outputs in place")
    refresh.add_argument("notebook", nargs="*", metavar="NOTEBOOK", help="default: all")

    add("notebooks", "copy the notebooks out, to edit").add_argument(
        "folder", type=Path, metavar="DIR"
    )

    for command in (figures, run, refresh):
        command.add_argument(
            "--timeout", type=_seconds, default=600, metavar="SECONDS",
            help="for each notebook; default: 600",
        )  # fmt: skip
    for command in (figures, refresh):
        command.add_argument(
            "--jobs", type=_count, metavar="N", help="notebooks at once; default: one for each core"
        )
    return parser


def _seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a number of seconds above 0; got {text!r}")


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number, 1 or more; got {text!r}")
    return int(text)
