"""The part of marking that runs inside a submission's kernel. scripts/mark.py imports it there.

The teacher's cells run in a module of their own, so nothing that a student defines can stand in for a check
or for its data. Where the student's code would call a check, the answer is only noted, to be judged later.
"""

import ast
import os
import sys
from types import ModuleType
from typing import Any

from IPython import get_ipython

_teacher = sys.modules["teacher"] = ModuleType("teacher")
_answers: dict[str, tuple[tuple[Any, ...], dict[str, Any]]] = {}


class _NoteAnswers(ast.NodeTransformer):
    """Turns `check_x(answer)` and `lab.attempt(check_x, answer)` into `note("check_x", answer)`."""

    def __init__(self, checks: list[str]) -> None:
        self.checks = checks

    def visit_Call(self, call: ast.Call) -> ast.AST:
        self.generic_visit(call)
        name, arguments = ast.unparse(call.func), call.args
        if name.endswith(".attempt") and arguments:
            name, arguments = ast.unparse(arguments[0]), arguments[1:]
        if name.endswith(".rejects") and name.removesuffix(".rejects") in self.checks:
            return ast.Constant(None)
        if name not in self.checks:
            return call
        noting = ast.parse(f"__import__({__name__!r}).note", mode="eval").body
        return ast.Call(noting, [ast.Constant(name), *arguments], call.keywords)


def note(check: str, /, *answer: Any, **named: Any) -> None:
    _answers[check] = answer, named


def prepare(cells: list[str], checks: list[str]) -> None:
    """Run the teacher's `cells`, and make the kernel ready for the student's."""
    shell: Any = get_ipython()
    sys.stdout = sys.stderr = open(os.devnull, "w", encoding="utf-8")  # noqa: PTH123, SIM115
    shell.display_pub.publish = shell.ask_exit = lambda *_, **__: None
    shell.system = lambda _: None  # a student's `%pip install` would change the teacher's packages
    shell.ast_node_interactivity = "none"
    for cell in cells:
        exec(shell.transform_cell(cell), vars(_teacher))
    shell.ast_transformers.append(_NoteAnswers(checks))


def judge(check: str, name: str | None) -> None:
    """Raise unless the answer last given to `check` passes, or else what `name` holds at the end."""
    shell: Any = get_ipython()
    tried = [_answers[check]] if check in _answers else []
    if name in shell.user_ns and not any(a is shell.user_ns[name] for given, _ in tried for a in given):
        tried.append(((shell.user_ns[name],), {}))
    failure: Exception = LookupError("No answer was found.")
    for answer, named in tried:
        try:
            return getattr(_teacher, check)(*answer, **named)
        except Exception as error:
            unwritten = isinstance(error.__cause__, NotImplementedError)
            failure = LookupError("Not attempted.") if unwritten else error
    raise failure
