"""The adapter for xara: that for OpenSees, with the commands in which they differ translated."""

from dataclasses import replace
from typing import Any

from opensees.openseespy import OpenSeesPy

from equipath.adapter import Json, Link, Problem, adapter
from equipath.peers._commands import ops
from equipath.peers.opensees import solve_with_commands

FEATURES = """
    space twist bars beams arcs hinges end-springs shear taper rigid-members one-sided
    green-strain log-strain plasticity linear-geometry second-order springs inclined-supports
    line-loads partial-loads varying-loads point-loads member-axes projected-loads
    prescribed-displacements prescribed-rotations settlement load-histories
    several-steps displacement-target named-method links chained-links diaphragms sliding-ends
    spring-directions single-rotations distributed-moments foundations
"""


class Translator:
    """An interpreter of xara's core, with the commands of OpenSeesPy."""

    def __init__(self) -> None:
        self.core = OpenSeesPy()
        self.ties: dict[int, list[int]] = {}

    def __getattr__(self, name: str) -> Any:
        own = {"equalDOF": self.tie, "getConstrainedNodes": self.tied_to, "timeSeries": self.series}
        if name in own:
            return own[name]
        if hasattr(self.core, name):
            return getattr(self.core, name)
        return lambda *words: self.core._invoke_proc(name, *words)

    def wipe(self) -> None:
        self.core, self.ties = OpenSeesPy(), {}

    def element(self, kind: str, *words: Any) -> None:
        """Its corotTruss is linear."""
        self.core._invoke_proc("element", kind.replace("corot", "Corot"), *words)

    def tie(self, node: int, other: int, *freedoms: int) -> None:
        self.ties.setdefault(node, []).append(other)
        self.core._invoke_proc("equalDOF", node, other, *freedoms)

    def tied_to(self, node: int) -> list[int]:
        return self.ties.get(node, [])

    def series(self, kind: str, tag: int, *words: Any) -> None:
        """It takes times and values as lists."""
        half = len(words) // 2
        lists = (
            (words[0], list(words[1:half]), words[half], list(words[half + 1 :])) if half else ()
        )
        self.core.timeSeries(kind, tag, *lists)


def close_gaps(problem: Problem) -> None:
    """Between nodes that lie apart, its zeroLength acts along the line that joins them.

    So such a spring ends at a new node beside its first, which is linked to its second.
    """
    for k, spring in enumerate(problem.springs):
        if spring.other is None or problem.nodes[spring.node] == problem.nodes[spring.other]:
            continue
        kind = problem.dofs[spring.dof][0]
        alike = [dof for dof, name in enumerate(problem.dofs) if name[0] == kind]
        linked, beside = alike if spring.direction else [spring.dof], len(problem.nodes)
        problem.nodes.append(problem.nodes[spring.node])
        problem.supports.append([dof not in linked for dof in range(len(problem.dofs))])
        problem.links += [Link(beside, dof, [(spring.other, dof, 1.0)]) for dof in linked]
        problem.springs[k] = replace(spring, other=beside)


@adapter(FEATURES, name="xara", bar_strain="engineering")
def solve(problem: Problem) -> Json:
    close_gaps(problem)
    ops.program = Translator()
    # CorotTruss exists only in space.
    spatial = problem.geometry == "nonlinear" and "bars" in problem.needs
    return solve_with_commands(problem, spatial)
