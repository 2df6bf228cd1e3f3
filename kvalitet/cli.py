"""The `kvalitet` command. Each subcommand is imported only when it runs, which keeps a lookup quick."""

from __future__ import annotations

import gc
import os
import sys
from importlib import import_module

import click

from kvalitet._version import __version__
from kvalitet.commands.base import Group, lang_option
from kvalitet.commands.console import prepare_streams
from kvalitet.commands.process import ending_cleanly, expanded

# Command: the module under `commands` that defines it, as a function named `<command>_command`.
COMMANDS = {
    "limits": "lookups",
    "fit": "lookups",
    "tolerance": "lookups",
    "identify": "lookups",
    "select": "lookups",
    "bearing": "bearings",
    "press-fit": "press_fits",
    "thread": "joints",
    "key": "joints",
    "spline": "joints",
    "geometric": "geometric",
    "bonus": "geometric",
    "roughness": "geometric",
    "gear": "gears",
    "cone": "cones",
    "general": "general",
    "normal": "general",
    "ost": "general",
    "check": "check",
    "report": "check",
    "review": "review",
    "rules": "rules",
    "design": "design",
    "batch": "batch",
    "tables": "tables",
    "sql": "tables",
    "export": "export",
    "serve": "serve",
}


class _LazyGroup(Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = import_module(f"kvalitet.commands.{COMMANDS[cmd_name]}")
        command: click.Command = getattr(module, f"{cmd_name.replace('-', '_')}_command")
        return command


@click.group("kvalitet", cls=_LazyGroup, help="help.kvalitet", context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="kvalitet")
@lang_option
def cli() -> None:
    pass


def main() -> None:
    # Sweeps over the imported modules and over a growing report would take a quarter of the time, and free little.
    # A command that runs for long turns them on again.
    gc.disable()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small, and its idle threads spin
    prepare_streams()
    with ending_cleanly():
        cli(expanded(sys.argv[1:]) if os.name == "nt" else None, windows_expand_args=False)
