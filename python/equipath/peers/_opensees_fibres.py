"""OpenSees's fibre beams, for the adapter in opensees.py."""

import math
from collections import Counter
from collections.abc import Iterator

from equipath.adapter import Element, Json, Problem, UnsupportedError
from equipath.peers._commands import ops

# The element, its rule of integration and the usual number of points, by formulation.
FIBRE_BEAMS = {
    "displacement": ("dispBeamColumn", "Legendre", 3),
    "force": ("forceBeamColumn", "Lobatto", 5),
}
# A force-based beam inverts the stiffness of its sections, so something must harden. With this
# slope a strain of 100 times that at yield adds a millionth to the stress.
LEAST_HARDENING = 1e-8


def define_steel(tag: int, stiffness: float, strength: float, given: Json, least: float) -> None:
    """A bilinear law with the hardening of a section, and at least the slope `least`."""
    ratio = max(given.get("hardening", 0.0), least)
    if given.get("hardening_rule") == "isotropic" and "hardening" in given:
        # The only one with this law; docs/peers.md has its fault.
        plastic = stiffness * ratio / (1 - ratio)
        ops.uniaxialMaterial("Hardening", tag, stiffness, strength, plastic, 0.0)
    else:
        ops.uniaxialMaterial("Steel01", tag, strength, stiffness, ratio)


class FibreBeams:
    """Defines each material and section once, however many elements have it."""

    def __init__(self, problem: Problem, tags: Iterator[int], ndm: int) -> None:
        self.choices: Json = problem.case["mesh"].get("fibre_beams", {})
        self.tags, self.ndm = tags, ndm
        self.materials: dict[tuple[object, ...], int] = {}
        self.elements: Counter[str] = Counter()  # by member
        self.sections: dict[str, int] = {}

    def fineness(self) -> float:
        """Fibres that reverse leave an error in time, so the increments shrink with the mesh."""
        return min(max([16, *self.elements.values()]) / 16, 8.0)

    def add(self, tag: int, element: Element, ends: list[int]) -> None:
        """A beam with this tag, which is also that of its transformation."""
        shears = any(key.startswith("shear_area") for key in element.section)
        formulation = self.choices.get("formulation", "force" if shears else "displacement")
        if shears and formulation == "displacement":
            raise UnsupportedError("needs shear, which a displacement-based beam leaves out")
        self.elements[element.entry["member"]] += 1
        kind, rule, points = FIBRE_BEAMS[formulation]
        name = element.entry["section"]
        if "taper" in element.entry or name not in self.sections:
            self.sections[name] = self.section(element.section)
        ops.beamIntegration(rule, tag, self.sections[name], self.choices.get("points", points))
        ops.element(kind, tag, *ends, tag, tag)

    def steel(self, given: Json, residual: float) -> int:
        modulus, strength = given["E"], given["yield_stress"]
        key = (modulus, strength, given.get("hardening"), given.get("hardening_rule"), residual)
        if key not in self.materials:
            tag = self.materials[key] = next(self.tags)
            if residual:
                strain = residual * strength / modulus
                ops.uniaxialMaterial("InitStrainMaterial", tag, self.steel(given, 0.0), strain)
            else:
                define_steel(tag, modulus, strength, given, LEAST_HARDENING)
        return self.materials[key]

    def section(self, given: Json) -> int:
        fibres = given["fibres"]
        steels = [self.steel(given, share) for share in given.get("residual", [0.0] * len(fibres))]
        tag = next(self.tags)
        torsion = given["G"] * given["J"] if "J" in given else given["E"] * given["I"]
        ops.section("Fiber", tag, *(("-GJ", torsion) if self.ndm == 3 else ()))
        for (y, *z, area), steel in zip(fibres, steels, strict=True):
            if not z and self.ndm == 3:  # a plane model in space must not be limp out of its plane
                z = [side * math.sqrt(given["I"] / given["A"]) for side in (-1, 1)]
            for across in z or [0.0]:
                ops.fiber(float(y), float(across), area / max(len(z), 1), steel)
        shears = []
        for key, code in (("shear_area", "Vy"), ("shear_area_y", "Vy"), ("shear_area_z", "Vz")):
            if key in given:
                ops.uniaxialMaterial("Elastic", spring := next(self.tags), given["G"] * given[key])
                shears += [spring, code]
        if not shears:
            return tag
        ops.section("Aggregator", whole := next(self.tags), *shears, "-section", tag)
        return whole
