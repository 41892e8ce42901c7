"""The `milkrun` command. Nothing heavy is imported here, so that `milkrun plan` and `--help` need no Qt."""

import argparse
import sys
from pathlib import Path

from engine.search.compiling import CHILD_FLAG, load_kernels
from engine.version import VERSION

CANNOT_START = 3


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="milkrun",
        description="Opens Milkrun, the daily planner for direct milk runs and hub deliveries.",
        epilog="To plan without a window: milkrun plan IN.xlsx --out ROUTES.xlsx (see milkrun plan --help).",
    )
    first = parser.add_mutually_exclusive_group()
    first.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a workbook or a saved day to open")
    first.add_argument("--sample", action="store_true", help="open the sample day")
    first.add_argument(CHILD_FLAG, action="store_true", help="do the planner's one-time preparation now, and exit")
    parser.add_argument("--version", action="version", version=f"Milkrun {VERSION}")
    return parser


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    if len(argv) == 2 and argv[0] == "--child":  # engine.roads.child.CHILD_FLAG
        from engine.roads.child import serve

        serve(argv[1])
    if argv[:1] == ["plan"]:
        from engine.cli import main as plan

        return plan(argv[1:])
    arguments = _parser().parse_args(argv)
    if arguments.prepare:
        load_kernels()
        return 0

    from desktop.preflight import obstacle

    if explanation := obstacle():
        print(explanation, file=sys.stderr)
        return CANNOT_START

    from desktop.application import run

    return run(arguments.file, sample=arguments.sample)
