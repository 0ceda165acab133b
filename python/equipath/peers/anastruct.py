"""The adapter for anaStruct. docs/peers.md gives the reasons for its choices."""

from importlib.metadata import version
from typing import Any

from anastruct import SystemElements
from anastruct.basic import FEMException

from equipath.adapter import Json, Problem, StoppedError, UnsupportedError, adapter

FEATURES = """
    bars beams arcs hinges green-strain log-strain linear-geometry second-order springs line-loads
    several-steps buckling
"""


def build(problem: Problem) -> tuple[SystemElements, list[int]]:
    """The system, and its numbers for the nodes, which it knows by their places."""
    system = SystemElements()
    for element in problem.elements:
        ends, section = [problem.nodes[node] for node in element.nodes], element.section
        if element.kind == "bar":
            system.add_truss_element(ends, EA=section["E"] * section["A"])
        else:
            hinges = {end + 1: 0 for end in (0, 1) if element.hinges[end]}
            stiffness = section["E"] * section["A"], section["E"] * section["I"]
            system.add_element(ends, *stiffness, spring=hinges)
    numbers = [system.find_node_id(point, tolerance=0) for point in problem.nodes]
    if len(set(numbers) - {None}) < len(numbers):
        raise UnsupportedError("needs nodes that share a place, or have no member")
    return system, numbers


def add_supports(system: SystemElements, numbers: list[int], problem: Problem) -> None:
    turning = problem.beam_joints()
    for node, (number, (x, y, clamp)) in enumerate(zip(numbers, problem.supports, strict=True)):
        turn = clamp and node in turning
        if turn and system.node_map[number].hinge:
            raise UnsupportedError("needs a clamp beside a hinge")
        if x and y:
            system.add_support_fixed(number) if turn else system.add_support_hinged(number)
        elif x or y:  # a roller is named for the direction that it leaves free
            system.add_support_roll(number, "y" if x else "x", rotate=not turn)
        elif turn:
            system.add_support_rotational(number)
    springs: dict[tuple[int, int], float] = {}
    for spring in problem.springs:
        if spring.other is not None:
            raise UnsupportedError("needs springs between nodes")
        springs[spring.node, spring.dof] = springs.get((spring.node, spring.dof), 0) + spring.k
    for (node, dof), k in springs.items():
        system.add_support_spring(numbers[node], dof + 1, k, roll=True)


def reactions_of(system: SystemElements, numbers: list[int], problem: Problem) -> list[Any]:
    """Its results at a node are what the structure exerts on the support, springs included."""
    nodes = [system.get_node_results_system(number) for number in numbers]
    forces: list[Any] = [[-node["Fx"], -node["Fy"], -node["Tz"]] for node in nodes]
    for spring in problem.springs:
        forces[spring.node][spring.dof] = None
    return forces


@adapter(FEATURES, name="anaStruct", version=version("anastruct"), geometry="second-order")
def solve(problem: Problem) -> Json:
    if problem.buckling_modes > 1:
        raise UnsupportedError("needs more buckling factors than the lowest")
    system, numbers = build(problem)
    add_supports(system, numbers, problem)
    for number, (fx, fy, mz) in zip(numbers, problem.nodal_loads(), strict=True):
        system.point_load(number, Fx=fx, Fy=fy)
        system.moment_load(number, Tz=mz)
    for number, (qx, qy) in enumerate(problem.line_loads(), 1):
        if qx or qy:
            system.q_load(qy, number, direction="y", q_perp=qx)
    second_order = problem.geometry != "linear" or problem.buckling_modes > 0
    try:
        system.solve(geometrical_non_linear=second_order)
    except (FEMException, AssertionError, ValueError) as error:
        raise StoppedError(str(error)) from error
    if problem.buckling_modes:
        return {"buckling_factors": [system.buckling_factor]}
    nodes = [system.get_node_displacements(number) for number in numbers]
    # It gives no rotation to a joint of bars, nor to one where all members but one are hinged.
    hinges = {node.id for node in system.internal_hinges}
    turning = {k for k in problem.beam_joints() if numbers[k] not in hinges}
    turns = [-node["phi_z"] if k in turning else None for k, node in enumerate(nodes)]  # clockwise
    motion = [(n["ux"], n["uy"], rz) for n, rz in zip(nodes, turns, strict=True)]
    return problem.result(motion, reactions_of(system, numbers, problem))
