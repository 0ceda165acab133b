#!/usr/bin/env python3
"""Measures `verify` and `hunt` on bugs that Pynite has had, and fixed. See docs/hunt.md.

usage: real_bugs.py FOLDER [NUMBER...]

It installs the release before and the release after each fix into FOLDER. A bug is found if some
case shows its symptom on the first and not on the second, and cleared if that case then passes.
EQUIPATH must name the program.
"""

import functools
import importlib
import inspect
import json
import math
import os
import re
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
    symptom: str  # a pattern for the start of a reason, since a release may have other bugs too
    space: bool = False  # whether it shows only in space; the other dimension is left out


LINEAR, P_DELTA = "linear", "second-order"
MOTION, REACTION, FORCE = r"[ur][xyz]\(", r"[fm][xyz]\(|the sum", r"[|NVTM]"
MOMENT, SPRING = r"M[yz]?\(", "spring_force"
BUGS = [
    Bug("0.0.53", "0.0.54", LINEAR, "a point load in global axes overwrites end forces", ""),
    Bug("0.0.66", "0.0.67", P_DELTA, "end forces leave out the geometric stiffness", REACTION),
    Bug("0.0.67", "0.0.68", LINEAR, "line loads on a member with inner nodes", MOTION),
    Bug("0.0.68", "0.0.69", LINEAR, "a spring cancels a prescribed displacement", MOTION),
    Bug("0.0.71", "0.0.72", LINEAR, "a point load at a member's end is repeated", MOTION),
    Bug("0.0.77", "0.0.78", LINEAR, "one-sided springs never converge", ""),
    Bug("0.0.78", "0.0.81", LINEAR, "only the first spring of a node has a force", SPRING, True),
    Bug("0.0.82", "0.0.84", P_DELTA, "moments between nodes leave out the deflection", MOMENT),
    Bug("0.0.84", "0.0.85", LINEAR, "first-order moments have a P-delta term", MOMENT),
    Bug("0.0.91", "0.0.93", LINEAR, "reactions at freedoms that are not held", ""),
    Bug("0.0.94", "0.0.96", LINEAR, "stale section forces with one-sided members", FORCE),
    Bug("1.1.2", "1.2.0", P_DELTA, "arrays of moments leave out the deflection", MOMENT),
    Bug("1.2.0", "1.3.0", LINEAR, "the sign of a spring's force", SPRING),
    Bug("1.4.0", "1.5.0", LINEAR, "a section is turned wrongly about its axis", MOTION, True),
    Bug("3.0.0", "3.1.0", LINEAR, "a slack member does not move with its nodes", MOTION),
    Bug("3.0.0", "3.1.0", LINEAR, "a mechanism gets an answer", "ending"),
]
DEPENDENCIES = ["numpy<2", "scipy<1.14", "prettytable", "matplotlib<3.10"]  # of the old releases
CASES = ["diagnostic", "loads", "members", "second-order", "space", "mechanism"]
# Tried in turn until one finds the bug. The second is for errors that fall with the mesh: they are
# faults in a program whose users do not divide their members.
SEARCHES: dict[str, tuple[str, Json]] = {
    "verify": ("verify", {"divisions": 4, "paths": CASES}),
    "verify --accept 0.01": ("verify", {"divisions": 4, "accept": 0.01, "paths": ["second-order"]}),
    "hunt --count 40": ("hunt", {"divisions": 4, "no_shrink": True, "count": 40}),
    "hunt": ("hunt", {"divisions": 4, "no_shrink": True}),
}


def turn(member: Any, degrees: float) -> None:
    """Before 1.0, a point in the plane of a member's x and z axes turns its section."""
    _, y, z = member.T()[:3, :3]
    across = math.cos(math.radians(degrees)) * z - math.sin(math.radians(degrees)) * y
    start = member.i_node.X, member.i_node.Y, member.i_node.Z
    point = start + member.L() * across
    member.auxNode = types.SimpleNamespace(**dict(zip("XYZ", point, strict=True)))


def modernise_pynite() -> None:
    """Gives a release before 1.0 the names and the arguments that the adapter uses."""
    old = importlib.import_module("PyNite").FEModel3D
    importlib.import_module("PyNite.Member3D").Member3D.rotation = property(fset=turn)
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
    if question["version"].startswith("0."):
        modernise_pynite()
    vars(importlib.import_module("Pynite"))["__version__"] = question["version"]
    solve = importlib.import_module("equipath.peers.pynite").solve

    def solver(case: Json) -> Json:
        if question["space"] != ("space" in case["mesh"]["needs"]):
            return {"status": "unsupported", "reason": "needs the other dimension"}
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


@functools.cache
def run_on(folder: Path, version: str, question: str) -> Json:
    release = installed(folder / f"PyniteFEA-{version}", "--no-deps", f"PyniteFEA=={version}")
    common = installed(folder / "dependencies", *DEPENDENCIES)
    package = Path(__file__).resolve().parents[3] / "python"
    with (folder / "log.txt").open("ab") as log:
        printed = subprocess.check_output(
            [sys.executable, __file__, "--answer"],
            input=question.encode(),
            stderr=log,
            env=os.environ | {"PYTHONPATH": f"{release}:{common}:{package}", "TMPDIR": str(folder)},
        )
    found: Json = json.loads(printed)
    return found


def ask(folder: Path, bug: Bug, version: str, command: str, options: Json) -> Json:
    question: Json = {"version": version, "command": command, "options": options}
    question |= {"geometry": bug.geometry, "space": bug.space}
    return run_on(folder, version, json.dumps(question))


def fault_in(outcome: Json) -> str:
    """What went wrong, without its likely cause and its logs."""
    is_wrong = outcome["status"] in ("failed", "stopped", "crashed")
    return str(outcome["reason"]).split("; ")[0] if is_wrong else ""


def measure(folder: Path, bug: Bug) -> tuple[str, str]:
    """Whether the bug is cleared, found or missed, and the evidence."""
    best = "MISSED", ""
    for name, (command, options) in SEARCHES.items():
        key, case = ("cases", "file") if command == "verify" else ("findings", "case")
        found = ask(folder, bug, bug.before, command, options)[key]
        wrong = [x for x in found if fault_in(x) and re.search(bug.symptom, fault_in(x))]
        if not wrong:
            continue
        again = options | {"no_shrink": None, "count": None, "paths": [x[case] for x in wrong]}
        later = ask(folder, bug, bug.after, "verify", again)["cases"]
        for then, now in zip(wrong, later, strict=True):
            title = then["name"] if command == "verify" else then[case]["title"].split(":")[0]
            evidence = f" by {name}\n    {title}: {fault_in(then)}"
            if now["status"] in ("passed", "partial"):
                return "cleared", evidence
            if best[0] == "MISSED" and fault_in(now) not in ("", fault_in(then)):
                best = "found", f"{evidence}\n    {bug.after} has another fault: {fault_in(now)}"
        if best[0] != "MISSED":
            break
    return best


def main(folder: Path, numbers: list[int]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    outcomes = []
    for number in numbers:
        bug = BUGS[number - 1]
        outcome, evidence = measure(folder, bug)
        outcomes.append(outcome)
        print(f"{number}. PyniteFEA {bug.before}, {bug.what}: {outcome}{evidence}", flush=True)
    found = len(outcomes) - outcomes.count("MISSED")
    print(f"{found} of {len(outcomes)} are found, and {outcomes.count('cleared')} cleared")


if __name__ == "__main__":
    if sys.argv[1:] == ["--answer"]:
        result = os.fdopen(os.dup(1), "w")
        print(json.dumps(answer(json.load(sys.stdin))), file=result, flush=True)
    elif len(sys.argv) > 1:
        chosen = [int(word) for word in sys.argv[2:]] or list(range(1, len(BUGS) + 1))
        main(Path(sys.argv[1]).resolve(), chosen)
    else:
        sys.exit(__doc__)
