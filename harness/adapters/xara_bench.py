"""xara's side of `equipath bench`, in the manner of opensees_bench.py."""

import json
import math
import sys
from importlib import metadata
from itertools import count, pairwise, product
from typing import Any

from opensees.openseespy import Model

Json = dict[str, Any]
Place = tuple[int, int, int]

DIVISIONS = 4
STEPS = 5
COLUMN, BEAM = 1, 2  # the tags of their sections and transformations


def space_frame(bays: int, storeys: int) -> Json:
    """That of opensees_bench.py, with the element and the solver that are fastest in xara."""
    model, tags = Model(ndm=3, ndf=6), count(1)
    steel = "-E 210e9 -G 81e9"
    model.eval(f"section ElasticFrame {COLUMN} {steel} -A 0.02 -Iy 5e-4 -Iz 5e-4 -J 8e-4")
    model.eval(f"section ElasticFrame {BEAM} {steel} -A 0.01 -Iy 3e-4 -Iz 1e-4 -J 2e-4")
    model.eval(f"geomTransf Corotational02 {COLUMN} 1 0 0")
    model.eval(f"geomTransf Corotational02 {BEAM} 0 0 1")

    def node(i: float, j: float, k: float) -> int:
        model.eval(f"node {(tag := next(tags))} {6.0 * i} {6.0 * j} {3.5 * k}")
        return tag

    def member(start: Place, end: Place, kind: int) -> None:
        inner = [
            node(*(a + (b - a) * n / DIVISIONS for a, b in zip(start, end, strict=True)))
            for n in range(1, DIVISIONS)
        ]
        for a, b in pairwise([joints[start], *inner, joints[end]]):
            words = f"-section {kind} -transform {kind} -shear 0"
            model.eval(f"element PrismFrame {next(tags)} {a} {b} {words}")

    places = product(range(storeys + 1), range(bays + 1), range(bays + 1))
    joints = {(i, j, k): node(i, j, k) for k, j, i in places}
    loads = []
    for (i, j, k), joint in joints.items():
        if k == 0:
            model.eval(f"fix {joint} 1 1 1 1 1 1")
            continue
        member((i, j, k - 1), (i, j, k), COLUMN)
        for before in ((i - 1, j, k), (i, j - 1, k)):
            if before in joints:
                member(before, (i, j, k), BEAM)
        loads.append(f"load {joint} {80e3 * j / bays * (i == 0)} 0 -200e3 0 0 0")
    model.eval(f"pattern Plain 1 Linear {{{'; '.join(loads)}}}")
    model.eval(f"test NormUnbalance {1e-6 * 200e3 * math.sqrt(len(joints))} 25")
    model.eval("system Umfpack; numberer Plain; constraints Plain; algorithm Newton")
    model.eval(f"integrator LoadControl {1 / STEPS}; analysis Static")

    iterations = 0
    for _ in range(STEPS):
        if model.analyze(1) != 0:
            sys.exit("xara does not converge")
        iterations += model.getIterationCount()
    nodes = {
        f"{i}-{j}-{k}": dict(zip(("ux", "uy", "uz"), model.nodeDisp(tag), strict=False))
        for (i, j, k), tag in joints.items()
    }
    return {
        "format": 2,
        "status": "completed",
        "final": {"load_factor": model.getTime(), "nodes": nodes},
        "work": {"iterations": iterations},
    }


def main(task: str, *arguments: str) -> Json:
    if task == "version":
        return {"version": metadata.version("opensees")}
    return space_frame(*map(int, arguments))


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
