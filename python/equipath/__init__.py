"""Equipath from Python. Each function returns what its command prints under --json.

A case is a dict, a path or the name of a shipped case. A solver is a function from a meshed case
to a result, the name of a shipped adapter, or a command as a list of words. Further keywords are
the command's options: divisions=8 is --divisions 8, and set={"L": 2} is --set L=2.
"""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from equipath._program import Case, InputError, Solver, call, program
from equipath.adapter import Json

__all__ = [
    "Case",
    "InputError",
    "Solver",
    "buckle",
    "cases",
    "for_pytest",
    "hunt",
    "import_model",
    "problems",
    "program",
    "reference",
    "second_opinion",
    "solve",
    "study_mesh",
    "study_solvers",
    "verify",
]


def _several(given: Case | Iterable[Case] | None) -> list[Case]:
    if given is None:
        return []
    found: list[Any] = [given] if isinstance(given, str | os.PathLike | Mapping) else list(given)
    if not found:
        raise InputError("the list of cases is empty; None stands for all that ship")
    return found


def solve(case: Case, solver: Solver | None = None, **options: Any) -> Json:
    """One analysis. If it ends early, the result's status is "stopped"."""
    return call("solve", [case], solver, **options)


def reference(case: Case, **options: Any) -> Json:
    """The independent solution."""
    return call("reference", [case], None, **options)


def buckle(case: Case, modes: int = 1, **options: Any) -> Json:
    """The lowest linear buckling factors, and their modes."""
    return call("buckle", [case], None, modes=modes, **options)


def cases(paths: Case | Iterable[Case] | None = None, **options: Any) -> Json:
    """The command `list`: the names, titles, tags and files of cases."""
    return call("list", _several(paths), None, **options)


def verify(
    paths: Case | Iterable[Case] | None = None, solver: Solver | None = None, **options: Any
) -> Json:
    """Runs cases, by default all that ship, and checks them. A failed check raises nothing."""
    return call("verify", _several(paths), solver, **options)


def hunt(solver: Solver | None = None, **options: Any) -> Json:
    """Tries generated models, and shrinks those that the solver gets wrong."""
    return call("hunt", [], solver, **options)


def problems(paths: Case | Iterable[Case] | None = None, **options: Any) -> Json:
    """Writes every question of `verify` to the folder `output`. Grade with `verify(results=)`."""
    return call("problems", _several(paths), None, **options)


def study_mesh(case: Case, solver: Solver | None = None, **options: Any) -> Json:
    """Accuracy against mesh."""
    return call("study mesh", [case], solver, **options)


def study_solvers(
    paths: Case | Iterable[Case] | None = None, solver: Solver | None = None, **options: Any
) -> Json:
    """The path-following methods side by side."""
    return call("study solvers", _several(paths), solver, **options)


def import_model(script: str | os.PathLike[str], **options: Any) -> Json:
    """The command `import`: runs an OpenSees script against a recorder, and returns the case."""
    return call("import", [script], None, **options)


def second_opinion(script: str | os.PathLike[str], **options: Any) -> Json:
    """How far the answer of an OpenSees script is from that of the continuum."""
    return call("second-opinion", [script], None, **options)


def for_pytest(
    solver: Solver | None = None,
    paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] | None = None,
    *,
    known: Mapping[str, str] | None = None,
    baseline: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Callable[..., None]:
    """A test for each case: assign it to a name that starts with `test`.

    A case that the solver does not support in full is skipped. `known` maps the names of the cases
    that are expected to fail to the reasons. With a `baseline`, a case fails only if it has got
    worse, and a known failure is an expected one.
    """
    import pytest

    if "save_baseline" in options:
        raise InputError("each test runs one case, so save the baseline with verify()")
    baseline = baseline and Path(baseline).resolve()
    listed = cases(paths, tag=options.pop("tag", None))["cases"]
    marks = {
        name: pytest.mark.xfail(reason=reason, strict=True)
        for name, reason in (known or {}).items()
    }
    if strays := marks.keys() - {case["name"] for case in listed}:
        raise InputError("known: these are not among the cases: " + ", ".join(sorted(strays)))

    def test(file: str) -> None:
        (outcome,) = verify(file, solver, baseline=baseline, **options)["cases"]
        verdict = f"{outcome['status']}: {outcome.get('reason', '')}"
        standing = outcome.get("baseline", {"change": "same"})
        if standing["change"] == "worse":
            pytest.fail(f"worse than the baseline: {standing['reason']}\n{verdict}", pytrace=False)
        if standing["change"] != "same":
            warnings.warn(f"{standing['change']}: {standing['reason']}", stacklevel=1)
        if outcome["status"] in ("unsupported", "skipped", "partial"):
            pytest.skip(outcome.get("reason", outcome["status"]))
        if outcome["status"] != "passed":
            if baseline:
                pytest.xfail("known failure: " + verdict)
            pytest.fail(verdict, pytrace=False)

    files = [pytest.param(c["file"], id=c["name"], marks=marks.get(c["name"], ())) for c in listed]
    pytest.mark.parametrize("file", files)(test)  # it marks the function in place
    return test
