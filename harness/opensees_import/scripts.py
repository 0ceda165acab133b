"""Runs a script in Python or Tcl, whose OpenSees commands go to a function."""

import builtins
import dis
import io
import os
import runpy
import shutil
import subprocess
import sys
import traceback
from collections.abc import Callable, Iterator
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from itertools import count
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

from .recorder import COMMANDS
from .words import RefusedError, Word, Words, flattened

OPENSEES = ("openseespy", "openseespylinux", "openseespywin", "openseespymac", "opensees")
PLOTTING = ("matplotlib", "pylab", "mpl_toolkits", "opsvis", "vfo", "opstool", "pyvista")
# So that `import *` finds them, and they are refused by name.
UNSUPPORTED = """nDMaterial block2D block3D groundMotion imposedMotion parameter updateParameter
    setParameter reset restore equalDOF_Mixed setNodeCoord setNodeDisp frictionModel mesh
    responseSpectrumAnalysis"""
OWN_TAGS = count(2_000_000_000)  # for what an old form of a command defines in passing


class Place(NamedTuple):
    text: str  # such as "frame.tcl:12"
    top_line: int  # the line of the main script that led there


class ScriptError(Exception):
    def __init__(self, place: Place, cause: str) -> None:
        super().__init__(cause)
        self.place = place


Handler = Callable[[str, list[Word], Place], Any]


def modernised(command: str, words: list[Word]) -> Iterator[tuple[str, list[Word]]]:
    """The commands of today's OpenSeesPy that stand for one in an older form."""
    if command == "model":
        words = ["basic", *words[1:]]
    elif command == "patch" and words[:1] == ["quadr"]:
        words = ["quad", *words[1:]]
    elif command == "section" and words[:1] == ["fiberSec"]:
        words = ["Fiber", *words[1:]]
    elif command == "pattern" and words[:1] == ["Plain"] and isinstance(words[2], str):
        tag, series = next(OWN_TAGS), Words(words[3:])
        factor = series.setting(1, "-fact")
        yield "timeSeries", ["Path" if words[2] == "Series" else words[2], tag, *series.rest]
        words = [*words[:2], tag, "-fact", factor]
    elif command == "element" and words[0] in (
        "nonlinearBeamColumn",
        "forceBeamColumn",
        "dispBeamColumn",
    ):
        kind = "dispBeamColumn" if words[0] == "dispBeamColumn" else "forceBeamColumn"
        rest, tag = words[4:], next(OWN_TAGS)
        if Words(rest).count() == 3:
            rule: Word = "Legendre" if kind == "dispBeamColumn" else "Lobatto"
            if "-integration" in rest[:-1]:
                rule = rest.pop(rest.index("-integration") + 1)
                rest.remove("-integration")
            yield "beamIntegration", [rule, tag, rest[1], rest[0]]
            rest = [rest[2], tag, *rest[3:]]
        elif Words(rest).count() == 1 and not str(rest[1]).startswith("-"):
            end = 2 + Words(rest[2:]).count()
            yield "beamIntegration", [rest[1], tag, *rest[2:end]]
            rest = [rest[0], tag, *rest[end:]]
        words = [kind, *words[1:4], *rest]
    yield command, words


class _StandIns(MetaPathFinder, Loader):
    """OpenSees under any of its names, and plotting packages that draw nothing."""

    def __init__(self, function_for: Callable[[str], Any]) -> None:
        self.function_for = function_for

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        known = name.partition(".")[0] in OPENSEES + PLOTTING
        return ModuleSpec(name, self, is_package=True) if known else None

    def exec_module(self, module: ModuleType) -> None:
        is_opensees = module.__name__.rpartition(".")[2] in OPENSEES
        packages = ("opensees", "postprocessing", "preprocessing")

        def attribute(name: str) -> Any:
            if name.startswith("__") or (is_opensees and name in packages):
                raise AttributeError(name)
            if name == "OpenSeesError":
                return RuntimeError
            return self.function_for(name) if is_opensees else _Blank()

        names = [n for n in COMMANDS + UNSUPPORTED.split() if n != "print"] if is_opensees else []
        vars(module).update(__getattr__=attribute, __all__=names)


class _Blank:
    """Whatever a plotting package returns."""

    def _another(self, *_: Any, **__: Any) -> "_Blank":
        return self

    __call__ = __getattr__ = __getitem__ = __setitem__ = __enter__ = _another

    def __exit__(self, *_: object) -> None:
        pass

    def __format__(self, _: str) -> str:
        return ""

    def __iter__(self) -> Iterator["_Blank"]:
        """As many as the caller unpacks, as in `figure, axes = subplots()`."""
        caller = sys._getframe(1)
        operation, length = caller.f_code.co_code[caller.f_lasti : caller.f_lasti + 2]
        return iter([self] * (length if dis.opname[operation] == "UNPACK_SEQUENCE" else 1))


def _divert_writing(scratch: Path) -> None:
    """The results that a script saves here are not real, and must not replace the user's own."""
    real_open = io.open

    def diverted(file: Any, mode: str = "r", *arguments: Any, **keywords: Any) -> Any:
        if isinstance(file, int) or Path(os.fsdecode(file)).resolve().is_relative_to(scratch):
            return real_open(file, mode, *arguments, **keywords)
        twin = scratch / quote(str(Path(os.fsdecode(file)).resolve()), safe="")[-200:]
        is_twin = twin.exists() or set(mode) & set("wax")
        return real_open(twin if is_twin else file, mode, *arguments, **keywords)

    setattr(builtins, "open", diverted)  # noqa: B010
    setattr(io, "open", diverted)  # noqa: B010
    for module, names in ((os, "mkdir makedirs remove unlink rmdir"), (shutil, "rmtree")):
        for name in names.split():
            setattr(module, name, lambda *_, **__: None)


def run_python(script: Path, handle: Handler, scratch: Path) -> None:
    def place_in(frames: list[tuple[str, int]]) -> Place:
        """From the files and lines of a stack, outermost first."""
        ours = (str(Path(__file__).parent), sys.prefix, sys.base_prefix, "<")
        users = [(f, n) for f, n in frames if f == str(script) or not f.startswith(ours)]
        file, line = users[-1] if users else (str(script), 1)
        return Place(f"{os.path.relpath(file, script.parent)}:{line}", users[0][1] if users else 1)

    def function_for(command: str) -> Any:
        def function(*arguments: Any) -> Any:
            stack = [(f.f_code.co_filename, n) for f, n in traceback.walk_stack(sys._getframe())]
            return handle(command, flattened(arguments), place_in(stack[::-1]))

        return function

    for name in [name for name in sys.modules if name.partition(".")[0] in OPENSEES]:
        del sys.modules[name]
    sys.meta_path.insert(0, _StandIns(function_for))
    sys.path[0], sys.argv = str(script.parent), [script.name]
    _divert_writing(scratch)
    try:
        runpy.run_path(str(script), run_name="__main__")
    except (Exception, SystemExit) as error:
        if isinstance(error, SystemExit) and not error.code:
            return
        stack = [(f.f_code.co_filename, n) for f, n in traceback.walk_tb(error.__traceback__)]
        if isinstance(error, SyntaxError):
            stack.append((error.filename or str(script), error.lineno or 1))
        raise ScriptError(place_in(stack), f"{type(error).__name__}: {error}") from error


def run_tcl(script: Path, handle: Handler, scratch: Path) -> None:
    """The shell sends a line for each command, and reads a line with its result."""
    shell = shutil.which("tclsh") or shutil.which("tclsh8.6")
    if shell is None:
        raise RefusedError("a script in Tcl needs the program tclsh, from the package tcl")
    words = [shell, str(Path(__file__).with_name("recorder.tcl")), str(script), str(scratch)]
    pipe = subprocess.PIPE
    with subprocess.Popen(words, stdin=pipe, stdout=pipe, encoding="utf-8") as tcl:
        assert tcl.stdin and tcl.stdout
        for line in tcl.stdout:
            file, number, top_line, command, *arguments = map(unquote, line[:-1].split(" "))
            place = Place(f"{os.path.relpath(file, script.parent)}:{number}", int(top_line))
            if command == "@end":
                return
            if command == "@error":
                raise ScriptError(place, arguments[0])
            answer = handle(command, flattened(arguments), place)
            print(*flattened([] if answer is None else [answer]), file=tcl.stdin, flush=True)
    raise RefusedError("tclsh ended before the script did")
