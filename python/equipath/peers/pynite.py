"""The adapter for Pynite. docs/peers.md gives the reasons for its choices."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import Pynite

from equipath.adapter import Element, Json, Problem, StoppedError, UnsupportedError, adapter

FEATURES = """
    space twist bars beams arcs hinges taper one-sided green-strain log-strain linear-geometry
    second-order springs line-loads partial-loads varying-loads point-loads member-axes
    projected-loads prescribed-displacements prescribed-rotations settlement several-steps
    sliding-ends single-rotations
"""
COMBINATION = "Combo 1"


def refuse(feature: str, found: object) -> None:
    if found:
        raise UnsupportedError("needs " + feature)


def dot(a: Sequence[float], b: Sequence[float]) -> float:
    return sum(x * y for x, y in zip(a, b, strict=False))


def cross(a: Sequence[float], b: Sequence[float]) -> list[float]:
    return [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]


def its_name(dof: str) -> str:
    return dof.upper().replace("U", "D")


def releases_of(element: Element) -> list[list[bool]]:
    if "releases" in element.entry:
        return [list(end) for end in element.entry["releases"]]
    return [[False, False, hinge] for hinge in element.hinges]


class Piece:
    """A member for Pynite: a straight and uniform one with its inner nodes, or one element."""

    def __init__(self, model: Any, problem: Problem, elements: list[Element]) -> None:
        first, last = elements[0], elements[-1]
        self.model, self.elements, self.name = model, elements, str(first.index)
        self.span = first.entry["s"][0], last.entry["s"][1]
        section, bar, plane = first.section, first.kind == "bar", problem.axes == "xy"
        refuse("a tapered bar", bar and "taper" in first.entry)
        if bar:  # any I will do; this one keeps its geometric stiffness that of a straight line
            inertia = 1e3 * section["A"] * first.length**2
            inertias = [inertia, inertia, inertia]
            start, end = [not plane, not plane, True], [False, not plane, True]
        else:
            inertias = [section["I" if plane else key] for key in ("Iy", "Iz", "J")]
            start, end = releases_of(first)[0], releases_of(last)[1]
            start[0] &= not end[0]  # it cannot condense a member that is free to spin
        model.add_material(self.name, section["E"], section.get("G", section["E"] / 2), 0, 0)
        model.add_section(self.name, section["A"], *inertias)
        only = [first.member.get("only") == side for side in ("tension", "compression")]
        ends = str(first.nodes[0]), str(last.nodes[1])
        model.add_member(self.name, *ends, self.name, self.name, 0, *only)
        slides = [[*element.slides(k), False][:3] for k, element in enumerate((first, last))]
        model.def_releases(self.name, *slides[0], *start, *slides[1], *end)
        self.member = model.members[self.name]

        x, y, z = self.its_axes()
        wanted = cross([0, 0, 1], x) if plane else first.entry.get("y_axis", y)
        self.axes = [x, wanted, cross(x, wanted)]
        if not plane:
            self.member.rotation = math.degrees(math.atan2(dot(wanted, z), dot(wanted, y)))

    def its_axes(self) -> list[list[float]]:
        return [list(row) for row in self.member.T()[:3, :3].tolist()]

    def distance(self, element: Element, t: float) -> float:
        start, end = element.entry["s"]
        share = (start * (1 - t) + end * t - self.span[0]) / (self.span[1] - self.span[0])
        return float(share * self.member.L())

    def add_loads(self, problem: Problem, loads: list[tuple[Element, Json]]) -> None:
        lines: dict[str, list[list[float]]] = {"F" + axis.upper(): [] for axis in problem.axes}
        for element, load in loads:
            for force in problem.forces:
                if size := load.get(force):
                    at = self.distance(element, load["at"])
                    self.model.add_member_pt_load(self.name, force.upper(), size, at)
            for direction, known in lines.items():
                if any(q := load.get("q" + direction[1].lower(), ())):
                    # Its loads are linear. This line has the parabola's resultant and moment.
                    mean, rise = (q[0] + 4 * q[1] + q[2]) / 6, (q[2] - q[0]) / 2
                    ends = [self.distance(element, load[key]) for key in ("from", "to")]
                    extend(known, [mean - rise, mean + rise, *ends])
        for direction, known in lines.items():
            for line in known:
                self.model.add_member_dist_load(self.name, direction, *line)

    def station(self, element: Element, t: float, problem: Problem) -> Json:
        """Its diagrams, but for My, have the signs of what the joint exerts on the start."""
        member, x = self.member, self.distance(element, t)
        local = [member.axial(x), member.shear("Fy", x), member.shear("Fz", x)]
        local += [member.torque(x), -member.moment("My", x), member.moment("Mz", x)]
        if t in (0, 1) and any(load[2] == x for load in member.PtLoads):  # the joint's side
            outer = list(member.sub_members.values())[-int(t)].f()[6 * int(t) :]
            local = [(1 - 2 * t) * float(outer[i, 0]) for i in range(6)]
        local += [member.deflection(direction, x) for direction in ("dx", "dy", "dz")]
        columns = list(zip(*self.its_axes(), strict=True))
        force, moment, motion = ([dot(local[i:], c) for c in columns] for i in (0, 3, 6))
        values = [-dot(vector, axis) for vector in (force, moment) for axis in self.axes]
        plane = problem.axes == "xy"
        names = ("N", "V", "", "", "", "M") if plane else ("N", "Vy", "Vz", "T", "My", "Mz")
        found: Json = {name: value for name, value in zip(names, values, strict=True) if name}
        found["s"] = element.entry["s"][0] * (1 - t) + element.entry["s"][1] * t
        found |= dict.fromkeys(problem.dofs)
        for i, axis in enumerate(problem.axes):
            start, end = (problem.nodes[node][i] for node in element.nodes)
            found |= {axis: start + t * (end - start), "u" + axis: motion[i]}
        return found


def extend(lines: list[list[float]], line: list[float]) -> None:
    """Adds a line load [w1, w2, x1, x2], as a part of the last one if it continues that."""
    if lines and math.isclose(lines[-1][3], line[2]):
        w1, w2, x1, x2 = lines[-1]
        misfits = (w2 - line[0], w1 + (w2 - w1) * (line[3] - x1) / (x2 - x1) - line[1])
        if max(map(abs, misfits)) <= 1e-9 * max(abs(w1), abs(line[1])):
            lines[-1] = [w1, line[1], x1, line[3]]
            return
    lines.append(line)


def pieces_of(model: Any, problem: Problem) -> Iterator[Piece]:
    for _, group in groupby(problem.elements, lambda element: element.entry["member"]):
        elements = list(group)
        varies = "taper" in elements[0].entry or elements[0].member.keys() & {"through", "twist"}
        for part in [[element] for element in elements] if varies else [elements]:
            piece = Piece(model, problem, part)
            piece.member.descritize()  # it joins a member to every node that lies on it
            count = len(piece.member.sub_members)
            refuse("a member to pass a node without joining it", count > len(part))
            if count == len(part):
                yield piece
            else:  # round-off has put an inner node beside it, or the release has no inner nodes
                for table in ("members", "materials", "sections"):
                    getattr(model, table, {}).pop(piece.name, None)
                yield from (Piece(model, problem, [element]) for element in part)


def check_joints(problem: Problem, held: list[list[bool]]) -> None:
    """Pynite takes a joint that is free to spin for a mechanism."""
    ends = [
        (node, released)
        for element in problem.elements
        for node, released in zip(element.nodes, releases_of(element), strict=True)
        if element.kind == "beam"
    ]
    loose = {node for node, _ in ends} - {node for node, released in ends if not any(released)}
    refuse("a joint that only released ends hold", any(not all(held[k][3:]) for k in loose))


def add_springs(model: Any, problem: Problem) -> None:
    freedoms = {(spring.node, spring.dof) for spring in problem.springs}
    refuse("several springs on one freedom", len(freedoms) < len(problem.springs))
    for spring in problem.springs:
        refuse("springs between nodes", spring.other is not None)
        side = {"tension": "+", "compression": "-", None: None}[spring.only]
        dof = its_name(problem.dofs[spring.dof])
        model.def_support_spring(str(spring.node), dof, spring.k, side)


def members_of(problem: Problem, pieces: list[Piece]) -> Json:
    """At each member's ends, and in the middle of each element, where nothing jumps."""
    members = {}
    for name, group in groupby(pieces, lambda piece: piece.elements[0].entry["member"]):
        places = [(piece, element, 0.5) for piece in group for element in piece.elements]
        places = [(*places[0][:2], 0.0), *places, (*places[-1][:2], 1.0)]
        stations = [piece.station(element, t, problem) for piece, element, t in places]
        members[name] = {key: [station[key] for station in stations] for key in stations[0]}
    return members


def result_of(model: Any, problem: Problem, pieces: list[Piece], held: list[list[bool]]) -> Json:
    nodes = list(model.nodes.values())
    motion = [[getattr(n, its_name(dof))[COMBINATION] for dof in problem.dofs] for n in nodes]
    forces = [[getattr(n, "Rxn" + f.upper())[COMBINATION] for f in problem.forces] for n in nodes]
    # Pynite counts the forces of springs among the reactions.
    springs = [(spring.node, spring.dof) for spring in problem.springs]
    spring_forces = [-forces[node][dof] for node, dof in springs]
    for node, dof in springs:
        forces[node][dof] = None
    result = problem.result(motion, forces)
    if not any(held[node][dof] for node, dof in springs):
        result["final"]["spring_forces"] = spring_forces
    result["final"]["members"] = members_of(problem, pieces)
    return result


@adapter(FEATURES, name="Pynite", version=Pynite.__version__, geometry="second-order")
def solve(problem: Problem) -> Json:
    model, held = Pynite.FEModel3D(), problem.held()
    for node, point in enumerate(problem.nodes):
        model.add_node(str(node), *(*point, 0)[:3])
        flags = dict(zip(problem.dofs, held[node], strict=True))
        model.def_support(str(node), *(flags.get(k + axis, True) for k in "ur" for axis in "xyz"))
    check_joints(problem, held)
    sliding = "sliding-ends" in problem.needs and problem.geometry != "linear"
    refuse("sliding-ends in second-order geometry, with the lever of the slide", sliding)
    pieces = list(pieces_of(model, problem))
    add_springs(model, problem)
    for node, forces in enumerate(problem.nodal_loads()):
        for name, force in zip(problem.forces, forces, strict=True):
            model.add_node_load(str(node), name.upper(), force)
    for (node, dof), value in problem.motions().items():
        model.def_node_disp(str(node), its_name(problem.dofs[dof]), value)
    owners = {element.index: piece for piece in pieces for element in piece.elements}
    for piece, loads in groupby(problem.span_loads(), lambda item: owners[item[0].index]):
        piece.add_loads(problem, list(loads))
    try:
        model.analyze() if problem.geometry == "linear" else model.analyze_PDelta()
    except Exception as error:
        if type(error) not in (Exception, ValueError):  # these are how it gives up
            raise
        raise StoppedError(str(error)) from error
    return result_of(model, problem, pieces, held)
