"""Record the public names, parameters, commands and flags, which every later release must keep.

    python scripts/interface.py

Adds what is new to tests/data/interface.txt. It refuses if anything recorded there has been broken.
"""

import argparse
import dataclasses
import importlib
import inspect
import pkgutil
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import unitcat
from unitcat._aliases import ALIASES
from unitcat.cli.main import parser

RECORD = Path(__file__).parents[1] / "tests" / "data" / "interface.txt"
Interface = dict[str, list[str]]  # a name, and its parameters if it takes any


def parameters(function: Any) -> list[str]:
    """Each as `name`, with `:` before it if it is keyword-only and `=` after it if it may be left out."""
    marks = {"KEYWORD_ONLY": ":", "VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}
    return [
        marks.get(p.kind.name, "") + p.name + "=" * (p.default is not p.empty or "VAR" in p.kind.name)
        for p in inspect.signature(function).parameters.values()
    ]


def _described(name: str, value: Any) -> Iterator[tuple[str, list[str]]]:
    if not inspect.isclass(value):
        yield name, parameters(value) if inspect.isfunction(inspect.unwrap(value)) else []
        return
    has_init = inspect.isfunction(value.__init__) and not getattr(value, "_is_protocol", False)
    yield name, parameters(value) if has_init else []
    fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    own = [member for base in value.__mro__ if base.__module__.startswith("unitcat") for member in vars(base)]
    for member in {*fields, *own}:
        if not member.startswith("_"):
            method = getattr(value, member, None)
            yield f"{name}.{member}", parameters(method) if callable(method) else []


def _flags(command: str, of: argparse.ArgumentParser) -> Iterator[str]:
    yield command
    for action in of._actions:
        yield from (f"{command} {flag}" for flag in action.option_strings)
        if isinstance(action, argparse._SubParsersAction):
            for name, sub in action.choices.items():
                yield from _flags(f"{command} {name}", sub)


def _names(path: str) -> Interface:
    module = importlib.import_module(path)
    listed = getattr(module, "__all__", ())
    return dict(pair for name in listed for pair in _described(f"{path}.{name}", getattr(module, name)))


def current() -> Interface:
    """What is public today. Of a path that has moved, that is only what was released under it."""
    found: Interface = {flag: [] for flag in _flags("unitcat", parser())}
    modules = [m.name for m in pkgutil.walk_packages(unitcat.__path__, "unitcat.") if "._" not in m.name]
    for module in ["unitcat", *modules]:
        found |= _names(module)
    released = recorded()
    for alias in ALIASES:
        found |= {name: listed for name, listed in _names(alias).items() if name in released}
    return found


def recorded() -> Interface:
    """The record. A name that gained a parameter has a later line, which accepts all that the earlier did."""
    lines = re.findall(r"^(.+?)(?:\((.*)\))?$", RECORD.read_text(encoding="utf-8"), re.M)
    return {name: listed.split() for name, listed in lines}


def accepts(new: list[str], old: list[str]) -> bool:
    """Whether every call that suited the parameters `old` suits `new`."""

    def in_order(listed: list[str]) -> list[str]:
        return [p.rstrip("=") for p in listed if p[0] not in ":*"]

    was, now = ({p.strip(":="): p.endswith("=") for p in listed} for listed in (old, new))
    needs_no_more = all(optional or was.get(name) is False for name, optional in now.items())
    return was.keys() <= now.keys() and needs_no_more and in_order(new)[: len(in_order(old))] == in_order(old)


def broken(new: Interface, old: Interface) -> list[str]:
    return [name for name in old if name not in new or not accepts(new[name], old[name])]


def main() -> None:
    interface, record = current(), recorded()
    if lost := broken(interface, record):
        sys.exit(f"these no longer work as they were released: {', '.join(lost)}")
    with RECORD.open("a", encoding="utf-8", newline="\n") as file:
        for name, listed in sorted(interface.items()):
            if record.get(name) != listed:
                file.write(name + f"({' '.join(listed)})" * bool(listed) + "\n")


if __name__ == "__main__":
    main()
