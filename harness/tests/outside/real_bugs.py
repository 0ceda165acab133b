#!/usr/bin/env python3
"""Measures `verify` and `hunt` on bugs that Pynite has had, and fixed. See docs/hunt.md.

usage: real_bugs.py FOLDER [NUMBER...]

It installs the release before and the release after each fix into FOLDER. A bug is found if some
case fails on the first and passes on the second. EQUIPATH must name the program.
"""

import importlib
import inspect
import json
import os
import subprocess
import sys
import types
from pathlib import Path
from typing import Any, NamedTuple

Json = dict[str, Any]


class Bug(NamedTuple):
    before: str
    after: str
    geometry: str  # of the analysis that has it
    what: str


LINEAR, P_DELTA = "linear", "second-order"
BUGS = [
    Bug("0.0.53", "0.0.54", LINEAR, "a point load in global axes overwrites end forces"),
    Bug("0.0.66", "0.0.67", P_DELTA, "end forces leave out the geometric stiffness"),
    Bug("0.0.67", "0.0.68", LINEAR, "line loads on a member with inner nodes"),
    Bug("0.0.68", "0.0.69", LINEAR, "a spring cancels a prescribed displacement"),
    Bug("0.0.71", "0.0.72", LINEAR, "a point load at a member's end is repeated"),
    Bug("0.0.77", "0.0.78", LINEAR, "one-sided springs"),
    Bug("0.0.78", "0.0.81", LINEAR, "only the first spring of a node has a force"),
    Bug("0.0.81", "0.0.82", P_DELTA, "moments between nodes leave out the deflection"),
    Bug("0.0.91", "0.0.93", LINEAR, "reactions at freedoms that are not held"),
    Bug("0.0.94", "0.0.96", LINEAR, "stale section forces with one-sided members"),
    Bug("1.1.2", "1.2.0", P_DELTA, "moments between nodes have a wrong P-delta term"),
    Bug("1.2.0", "1.3.0", LINEAR, "the sign of a spring's force"),
    Bug("1.4.0", "1.5.0", LINEAR, "a section is turned wrongly about its axis"),
    Bug("3.0.0", "3.1.0", LINEAR, "a slack member does not move with its nodes"),
    Bug("3.0.0", "3.1.0", LINEAR, "a mechanism gets an answer"),
]
DEPENDENCIES = ["numpy<2", "scipy<1.14", "prettytable", "matplotlib<3.10"]  # of the old releases
# Tried in turn until one finds the bug.
SEARCHES: dict[str, tuple[str, Json]] = {
    "verify": (
        "verify",
        {"divisions": 4, "paths": ["diagnostic", "loads", "second-order", "space", "mechanism"]},
    ),
    "hunt": ("hunt", {"divisions": 16, "no_shrink": True}),
}


def modernise_pynite() -> None:
    """Gives a release before 1.0 the names and the arguments that the adapter uses."""
    old = importlib.import_module("PyNite").FEModel3D
    takes_materials = "E" not in inspect.signature(old.add_member).parameters

    class Model(old):  # type: ignore[misc, valid-type]
        nodes = property(lambda self: self.Nodes)
        members = property(lambda self: self.Members)

        def add_material(self, name: str, *constants: float) -> None:
            self.moduli = constants[:2]
            if takes_materials:
                super().add_material(name, *constants)

        def add_section(self, _: str, area: float, *inertias: float) -> None:
            self.constants = (*inertias, area)

        def add_member(self, name: str, i: str, j: str, *rest: Any) -> None:
            material = rest[:1] if takes_materials else self.moduli
            super().add_member(name, i, j, *material, *self.constants, None, *rest[3:])
            member = self.members[name]
            if not hasattr(member, "descritize"):  # it has no inner nodes
                member.descritize, member.sub_members = lambda: None, {name: member}

    if hasattr(old(), "nodes"):
        del Model.nodes, Model.members
    sys.modules["Pynite"] = module = types.ModuleType("Pynite")
    vars(module)["FEModel3D"] = Model


def answer(question: Json) -> Json:
    """Runs a command on the one release that this process has on its path."""
    import equipath
    from equipath.adapter import reserve_stdout

    reserve_stdout()
    is_old = question["version"].startswith("0.")
    if is_old:
        modernise_pynite()
    vars(importlib.import_module("Pynite"))["__version__"] = question["version"]
    solve = importlib.import_module("equipath.peers.pynite").solve

    def solver(case: Json) -> Json:
        if is_old and "space" in case["mesh"]["needs"]:  # it cannot turn a section by an angle
            return {"status": "unsupported", "reason": "needs space"}
        if question["geometry"] == LINEAR:
            case["geometry"] = LINEAR
        result: Json = solve(case)
        return result

    options = question["options"] | {"declare": {"geometry": question["geometry"]}}
    if question["command"] == "hunt":
        return equipath.hunt(solver, **options)
    return equipath.verify(solver=solver, no_variants=True, **options)


def installed(target: Path, *requirements: str) -> Path:
    if not target.exists():
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--target"]
        subprocess.run([*pip, target, *requirements], check=True)
    return target


def ask(folder: Path, bug: Bug, version: str, command: str, options: Json) -> Json:
    release = installed(folder / f"PyniteFEA-{version}", "--no-deps", f"PyniteFEA=={version}")
    common = installed(folder / "dependencies", *DEPENDENCIES)
    package = Path(__file__).resolve().parents[3] / "python"
    question = bug._asdict() | {"version": version, "command": command, "options": options}
    with (folder / "log.txt").open("ab") as log:
        printed = subprocess.check_output(
            [sys.executable, __file__, "--answer"],
            input=json.dumps(question).encode(),
            stderr=log,
            env=os.environ | {"PYTHONPATH": f"{release}:{common}:{package}", "TMPDIR": str(folder)},
        )
    found: Json = json.loads(printed)
    return found


def measure(folder: Path, bug: Bug) -> str | None:
    """What finds the bug, with the reason that it gives."""
    for name, (command, options) in SEARCHES.items():
        key, case = ("cases", "file") if command == "verify" else ("findings", "case")
        found = ask(folder, bug, bug.before, command, options)[key]
        wrong = [x for x in found if x["status"] in ("failed", "stopped", "crashed")]
        again = {"divisions": options["divisions"], "paths": [x[case] for x in wrong]}
        later = ask(folder, bug, bug.after, "verify", again) if wrong else {}
        cleared = [
            f"\n    {then.get('name', 'a finding')}: {then['reason'].split('; logs in')[0]}"
            for then, now in zip(wrong, later.get("cases", []), strict=True)
            if now["status"] in ("passed", "partial")
        ]
        if cleared:
            return f"{name}, with {len(cleared)} of {len(wrong)} cleared" + "".join(cleared[:4])
    return None


def main(folder: Path, numbers: list[int]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    found = 0
    for number in numbers:
        bug = BUGS[number - 1]
        outcome = measure(folder, bug)
        found += outcome is not None
        print(f"{number}. PyniteFEA {bug.before}, {bug.what}: {outcome or 'MISSED'}", flush=True)
    print(f"{found} of {len(numbers)} are found")


if __name__ == "__main__":
    if sys.argv[1:] == ["--answer"]:
        result = os.fdopen(os.dup(1), "w")
        print(json.dumps(answer(json.load(sys.stdin))), file=result, flush=True)
    elif len(sys.argv) > 1:
        chosen = [int(word) for word in sys.argv[2:]] or list(range(1, len(BUGS) + 1))
        main(Path(sys.argv[1]).resolve(), chosen)
    else:
        sys.exit(__doc__)
