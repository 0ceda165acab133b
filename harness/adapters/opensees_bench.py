"""OpenSees's side of `equipath bench`: takes a task as JSON and prints its outcome as JSON.

Models are built in loops, as a user of OpenSeesPy would build them, so that OpenSees pays nothing
for Equipath's formats.
"""

import json
import math
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from itertools import count, islice, pairwise, product
from typing import Any, NamedTuple

import openseespy.opensees as ops

Json = dict[str, Any]
Section = tuple[float, ...]  # E, A, Iz, and in space Iy, G, J


class Settings(NamedTuple):
    element: str
    divisions: int
    steps: int
    tolerance: float = 1e-9  # of the last correction
    system: str = "BandGeneral"


class Outcome(NamedTuple):
    values: list[float]  # empty without convergence
    seconds: float
    iterations: int = 0


class Frame:
    """Plane or spatial. In space, z is up, and lies in the x-z plane of all but the columns."""

    def __init__(self, element: str, dimensions: int = 2) -> None:
        ops.wipe()
        ops.model("basic", "-ndm", dimensions, "-ndf", 3 * dimensions - 3)
        ops.geomTransf("Corotational", 1, *([0.0, 0.0, 1.0] if dimensions == 3 else []))
        if dimensions == 3:
            ops.geomTransf("Corotational", 2, 1.0, 0.0, 0.0)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        self.element = element
        self.tags: Iterator[int] = count(1)

    def node(self, *place: float) -> int:
        tag = next(self.tags)
        ops.node(tag, *map(float, place))
        return tag

    def member(self, start: int, end: int | tuple[float, float], n: int, section: Section) -> int:
        """A new end is numbered last, which keeps the band of a chain narrow."""
        spans = list(
            zip(
                ops.nodeCoord(start),
                ops.nodeCoord(end) if isinstance(end, int) else end,
                strict=True,
            )
        )
        inner = [self.node(*(a + (b - a) * i / n for a, b in spans)) for i in range(1, n)]
        last = end if isinstance(end, int) else self.node(*end)
        upright = len(spans) == 3 and spans[2][0] != spans[2][1]
        self.chain([start, *inner, last], section, 2 if upright else 1)
        return last

    def chain(self, nodes: list[int], section: Section, axes: int = 1) -> None:
        if self.element == "elasticBeamColumn":
            modulus, area, inertia, *spatial = section
            properties = [area, modulus, *spatial[1:], *spatial[:1], inertia, axes]
        else:
            ops.section("Elastic", nodes[-1], *section)
            ops.beamIntegration("Legendre", nodes[-1], nodes[-1], 2)
            properties = [axes, nodes[-1]]
        for ends in pairwise(nodes):
            ops.element(self.element, next(self.tags), *ends, *properties)


def prepare(system: str, test: str, tolerance: float, load_step: float) -> None:
    ops.system(system)
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test(test, tolerance, 25)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", load_step)
    ops.analysis("Static")


def load_in_steps(steps: int) -> int:
    """The iterations, or 0 without convergence."""
    iterations = 0
    for _ in range(steps):
        if ops.analyze(1) != 0:
            return 0
        iterations += ops.testIter()
    return iterations


def loaded(tip: int, steps: int) -> Outcome:
    """The first three components of the tip's motion."""
    begun = time.perf_counter()
    iterations = load_in_steps(steps)
    seconds = time.perf_counter() - begun
    return Outcome(ops.nodeDisp(tip)[:3] if iterations else [], seconds, iterations)


def nlgb4(settings: Settings) -> Outcome:
    frame, section = Frame(settings.element), (210e9, 0.01, 0.1**4 / 12)
    root = frame.node(0, 0)
    tip = frame.member(root, (3.2, 0), settings.divisions, section)
    ops.fix(root, 1, 1, 1)
    ops.load(tip, 0.0, -section[0] * section[2] / 3.2**2, 0.0)
    prepare(settings.system, "NormDispIncr", settings.tolerance, 10 / settings.steps)
    return loaded(tip, settings.steps)


def lee(settings: Settings) -> Outcome:
    """Lowers the loaded point until the load falls, then fits parabolas to the peak."""
    frame, section, n = Frame(settings.element), (720.0, 6.0, 2.0), settings.divisions
    foot = frame.node(0, 0)
    knee = frame.member(foot, (0, 120), n, section)
    point = frame.member(knee, (24, 120), math.ceil(n / 5), section)
    end = frame.member(point, (120, 120), math.ceil(4 * n / 5), section)
    ops.fix(foot, 1, 1, 0)
    ops.fix(end, 1, 1, 0)
    ops.load(point, 0.0, -1.0, 0.0)
    prepare(settings.system, "NormDispIncr", settings.tolerance, 0.0)
    step = -55 / settings.steps
    path, peak = [(0.0, 0.0)], 0.0  # (load, deflection)
    begun = time.perf_counter()
    for _ in range(settings.steps + 10):
        ops.integrator("DisplacementControl", point, 2, step)
        if ops.analyze(1) != 0:
            break
        path.append((ops.getTime(), ops.nodeDisp(point, 2)))
        if len(path) < max(settings.steps, 2) + 1:
            continue
        (p0, v0), (p1, v1), (p2, v2) = sorted(path)[-3:]
        slope = (p1 - p0) / (v1 - v0)
        bend = ((p2 - p1) / (v2 - v1) - slope) / (v2 - v0)
        vertex = (v0 + v1 - slope / bend) / 2
        before, peak = peak, p0 + (vertex - v0) * (slope + bend * (vertex - v1))
        if abs(peak - before) < 1e-6 * peak or vertex == path[-1][1]:
            return Outcome([peak], time.perf_counter() - begun)
        step = vertex - path[-1][1]
    return Outcome([], 0.0)


def bend(settings: Settings) -> Outcome:
    frame, n = Frame(settings.element, 3), settings.divisions
    angles = [math.pi / 4 * i / n for i in range(n + 1)]
    nodes = [frame.node(100 * math.sin(a), 100 - 100 * math.cos(a), 0) for a in angles]
    frame.chain(nodes, (1e7, 1.0, 1 / 12, 1 / 12, 5e6, 1 / 6))
    ops.fix(nodes[0], *[1] * 6)
    ops.load(nodes[-1], 0.0, 0.0, 1.0, 0.0, 0.0, 0.0)
    prepare(settings.system, "NormDispIncr", settings.tolerance, 600 / settings.steps)
    return loaded(nodes[-1], settings.steps)


PROBLEMS: dict[str, Callable[[Settings], Outcome]] = {"nlgb4": nlgb4, "lee": lee, "bend": bend}

# The meshes, numbers of steps and tolerances that are tried. With three Gauss points in place of
# two, dispBeamColumnNL locks and forceBeamColumnCBDI gains nothing; mixedBeamColumn stays 1e-4 off.
LOOSE_TO_TIGHT = (1.0, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5)
CANDIDATES = {
    "dispBeamColumnNL": (range(8, 64), range(1, 9), LOOSE_TO_TIGHT),
    "forceBeamColumnCBDI": (range(16, 64), range(2, 7), LOOSE_TO_TIGHT),
    "elasticBeamColumn": ((384, 512, 768), (16, 32, 48, 64, 96), (1e-3,)),
}
SYSTEMS = ("BandGeneral", "BandSPD", "ProfileSPD", "SparseSYM")
# On the bend every element is of second order, and the plain one has the least error. These are its
# coarsest meshes that may do, with the fewest steps in which they converge, from the fastest.
BEND_TRIALS = ((304, 80), (304, 96), (320, 112), (336, 128))


def timed(problem: str, settings: Settings, runs: int) -> Outcome:
    outcomes = [PROBLEMS[problem](settings) for _ in range(runs)]
    return outcomes[0]._replace(seconds=statistics.median(o.seconds for o in outcomes))


def fastest(problem: str, exact: list[float], error: float) -> Json:
    """The settings with which each element reaches the error soonest, from the fastest."""

    def reaches(settings: Settings) -> bool:
        values = PROBLEMS[problem](settings).values
        return bool(values) and all(
            abs(a / b - 1) <= error for a, b in zip(values, exact, strict=True)
        )

    if problem == "bend":
        plain = (Settings("elasticBeamColumn", n, k, 1e-2) for n, k in BEND_TRIALS)
        return {"best": list(islice(filter(reaches, plain), 1))}
    best: list[tuple[float, Settings]] = []
    for element, (meshes, steps, tolerances) in CANDIDATES.items():
        # A finer mesh must reach it too, or an error that changes sign would pass for accuracy.
        for n in meshes:
            if all(reaches(Settings(element, m, max(10, m // 4), 1e-6)) for m in (n, n + n // 4)):
                break
        trials = (Settings(element, n, k, t) for k, t in product(steps, tolerances))
        working = sorted((timed(problem, s, 1).seconds, s) for s in trials if reaches(s))
        finals = [s._replace(system=y) for _, s in working[: 4 if n < 100 else 1] for y in SYSTEMS]
        best += sorted((timed(problem, s, 3).seconds, s) for s in finals if reaches(s))[:1]
    return {"best": [settings for _, settings in sorted(best)]}


def fewest_iterations(divisions: int) -> Json:
    trials = [Settings("elasticBeamColumn", divisions, k, 1e-6) for k in (5, 10, 20, 40, 80, 160)]
    outcomes = [(outcome.iterations, s, outcome) for s in trials if (outcome := nlgb4(s)).values]
    _, settings, outcome = min(outcomes)
    return {"settings": settings, **outcome._asdict()}


def tall_frame(bays: int, storeys: int) -> Json:
    """Answers in Equipath's result format, and converges as Equipath does: forces to 1e-9."""
    frame = Frame("elasticBeamColumn")
    places = list(product(range(storeys + 1), range(bays + 1)))
    joints = {(j, i): frame.node(6.0 * i, 3.5 * j) for j, i in places}
    for (j, i), joint in joints.items():
        if j == 0:
            ops.fix(joint, 1, 1, 1)
            continue
        frame.member(joints[j - 1, i], joint, 4, (210e9, 0.02, 5e-4))
        if i > 0:
            frame.member(joints[j, i - 1], joint, 4, (210e9, 0.01, 3e-4))
        ops.load(joint, 20e3 * (i == 0), -50e3, 0.0)
    prepare("SparseSYM", "NormUnbalance", 1e-9 * 50e3 * math.sqrt(len(joints)), 0.1)
    return result_after(10, {f"{i}-{j}": joint for (j, i), joint in joints.items()}, "ux uy rz")


def space_frame(bays: int, storeys: int) -> Json:
    """Forces converge to 1e-6 of the loads, which is well within the error of the mesh."""
    frame = Frame("elasticBeamColumn", 3)
    places = product(range(storeys + 1), range(bays + 1), range(bays + 1))
    joints = {(i, j, k): frame.node(6.0 * i, 6.0 * j, 3.5 * k) for k, j, i in places}
    for (i, j, k), joint in joints.items():
        if k == 0:
            ops.fix(joint, *[1] * 6)
            continue
        frame.member(joints[i, j, k - 1], joint, 4, (210e9, 0.02, 5e-4, 5e-4, 81e9, 8e-4))
        for before in ((i - 1, j, k), (i, j - 1, k)):
            if before in joints:
                frame.member(joints[before], joint, 4, (210e9, 0.01, 1e-4, 3e-4, 81e9, 2e-4))
        ops.load(joint, 80e3 * j / bays * (i == 0), 0.0, -200e3, 0.0, 0.0, 0.0)
    prepare("SparseSYM", "NormUnbalance", 1e-6 * 200e3 * math.sqrt(len(joints)), 0.2)
    names = {f"{i}-{j}-{k}": joint for (i, j, k), joint in joints.items()}
    return {"format": 2, **result_after(5, names, "ux uy uz")}


class FibreModel(NamedTuple):
    element: str
    columns: int  # elements in each
    beams: int
    points: int  # of integration in an element
    flange: int  # fibres in each
    web: int
    steps: int
    tolerance: float  # of the unbalanced forces, in N


def i_section(tag: int, plates: Section, model: FibreModel) -> None:
    """Fibres lie at the two Gauss points of each layer, which gives the inertia exactly."""
    depth, width, flange, web = plates
    clear = depth - 2 * flange
    ops.section("Fiber", tag)
    for low, height, breadth, n in (
        (-depth / 2, flange, width, model.flange),
        (-clear / 2, clear, web, model.web),
        (clear / 2, flange, width, model.flange),
    ):
        for i in range(n):
            place = i // 2 * 2 + 1 + (-1) ** i / math.sqrt(3) if n > 1 else 0.5
            ops.fiber(low + height * place / n, 0.0, height * breadth / n, 1)
    rule = "Legendre" if model.element.startswith("disp") else "Lobatto"
    ops.beamIntegration(rule, tag, tag, model.points)


def pushover(bays: int, storeys: int, model: FibreModel) -> Json:
    """In Equipath's result format. Elements are shorter at the joints, where the steel yields."""
    frame = Frame(model.element)
    ops.uniaxialMaterial("Steel01", 1, 355e6, 210e9, 0.01)
    i_section(1, (0.4, 0.3, 0.024, 0.0135), model)
    i_section(2, (0.4, 0.18, 0.0135, 0.0086), model)
    places = list(product(range(storeys + 1), range(bays + 1)))
    joints = {(j, i): frame.node(6.0 * i, 3.5 * j) for j, i in places}

    def member(start: int, end: int, n: int, section: int) -> None:
        spans = list(zip(ops.nodeCoord(start), ops.nodeCoord(end), strict=True))
        shares = (3 * (k / n) ** 2 - 2 * (k / n) ** 3 for k in range(1, n))
        inner = [frame.node(*(a + (b - a) * t for a, b in spans)) for t in shares]
        for ends in pairwise([start, *inner, end]):
            ops.element(model.element, next(frame.tags), *ends, 1, section)

    for (j, i), joint in joints.items():
        if j == 0:
            ops.fix(joint, 1, 1, 1)
            continue
        member(joints[j - 1, i], joint, model.columns, 1)
        if i > 0:
            member(joints[j, i - 1], joint, model.beams, 2)
        ops.load(joint, 0.0, -1500e3 / storeys, 0.0)
    prepare("SparseSYM", "NormUnbalance", model.tolerance, 1.0)
    begun = time.perf_counter()
    weighed = load_in_steps(1)
    ops.loadConst("-time", 0.0)
    ops.pattern("Plain", 2, 1)
    for j in range(1, storeys + 1):
        ops.load(joints[j, 0], 100e3 * j / storeys, 0.0, 0.0)
    roof = joints[storeys, 0]
    sway = 0.025 * 3.5 * storeys - ops.nodeDisp(roof, 1)
    ops.integrator("DisplacementControl", roof, 1, sway / model.steps)
    names = {f"{i}-{j}": joint for (j, i), joint in joints.items()}
    result = result_after(model.steps, names, "ux uy")
    result["work"]["seconds"] = time.perf_counter() - begun
    return result if weighed else result | {"status": "stopped"}


def result_after(steps: int, joints: dict[str, int], components: str) -> Json:
    iterations = load_in_steps(steps)
    keys = components.split()
    nodes = {name: dict(zip(keys, ops.nodeDisp(tag), strict=False)) for name, tag in joints.items()}
    return {
        "status": "completed" if iterations else "stopped",
        "final": {"load_factor": ops.getTime(), "nodes": nodes},
        "work": {"iterations": iterations},
    }


def main(task: str, *arguments: str) -> Json:
    values = [json.loads(argument) for argument in arguments]
    if task == "time":
        return timed(values[0], Settings(*values[1]), values[2])._asdict()
    tasks: dict[str, Callable[..., Json]] = {
        "version": lambda: {"version": ops.version()},
        "fastest": fastest,
        "fewest-iterations": fewest_iterations,
        "frame": tall_frame,
        "space-frame": space_frame,
        "pushover": lambda bays, storeys, model: pushover(bays, storeys, FibreModel(*model)),
    }
    return tasks[task](*values)


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
