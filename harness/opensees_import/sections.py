"""Materials and sections, as the keys of a case's section."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise, product

from .words import Json, RefusedError, Words

Fibre = tuple[float, float, float]  # y, z and area


def material(kind: str, words: Words) -> Json:
    """A uniaxial law. `only` says that it carries one sign of force."""
    if kind == "Elastic":
        values = words.numbers(1, 2, 3)  # the second is a damping
        tension, compression = values[0], values[2] if len(values) > 2 else values[0]
        if tension == compression:
            return {"E": tension}
        if tension and compression:
            raise RefusedError("the stiffnesses in tension and compression differ")
        return {"E": tension or compression, "only": "tension" if tension else "compression"}
    if kind == "ENT":
        return {"E": words.number(), "only": "compression"}
    if kind == "ElasticPP":
        modulus, strain, *others = words.numbers(2, 3, 4)
        if others not in ([], [-strain], [strain], [-strain, 0], [strain, 0]):
            raise RefusedError("it must yield alike in tension and compression, from no strain")
        return {"E": modulus, "yield_stress": modulus * abs(strain)}
    if kind == "Steel01":
        stress, modulus, ratio, *isotropic = words.numbers(3, 7)
        if any(isotropic[::2]):
            raise RefusedError("its isotropic hardening a1 and a3 must be 0")
        return {"E": modulus, "yield_stress": stress} | ({"hardening": ratio} if ratio else {})
    if kind == "Hardening":
        modulus, stress, isotropic_part, kinematic_part, *viscosity = words.numbers(4, 5)
        if (isotropic_part and kinematic_part) or any(viscosity):
            raise RefusedError("it may harden isotropically or kinematically, without viscosity")
        plastic = isotropic_part + kinematic_part
        law: Json = {"E": modulus, "yield_stress": stress}
        law |= {"hardening": plastic / (modulus + plastic)} if plastic else {}
        return law | ({"hardening_rule": "isotropic"} if isotropic_part else {})
    if kind == "Steel02":
        raise RefusedError("its curved transition is not supported; Steel01 has its asymptotes")
    raise RefusedError("the materials are Elastic, ENT, ElasticPP, Steel01 and Hardening")


def stiffness_of(law: Json) -> float:
    if law.keys() != {"E"}:
        raise RefusedError("this material must be linear elastic")
    return float(law["E"])


def _quadrilateral(across: int, along: int, corners: list[complex]) -> list[Fibre]:
    """A point is y + iz. Each cell becomes its area at its centroid."""

    def point(i: int, j: int) -> complex:
        (a, b, c, d), u, v = corners, i / across, j / along
        return (a * (1 - u) + b * u) * (1 - v) + (d * (1 - u) + c * u) * v

    fibres = []
    for j, i in product(range(along), range(across)):
        origin = point(i, j)
        fan = [point(i + 1, j) - origin, point(i + 1, j + 1) - origin, point(i, j + 1) - origin]
        triangles = [((p.conjugate() * q).imag / 2, (p + q) / 3) for p, q in pairwise(fan)]
        area = sum(part for part, _ in triangles)
        if area <= 0:
            raise RefusedError("its corners must run anticlockwise, or its areas are negative")
        centre = origin + sum(part * middle for part, middle in triangles) / area
        fibres.append((centre.real, centre.imag, area))
    return fibres


def patch(kind: str, words: Words) -> list[Fibre]:
    first, second = words.whole(), words.whole()
    if kind in ("rect", "rectangular"):
        y1, z1, y2, z2 = words.numbers(4)
        corners = [complex(y1, z1), complex(y2, z1), complex(y2, z2), complex(y1, z2)]
        return _quadrilateral(first, second, corners)
    if kind in ("quad", "quadr", "quadrilateral"):
        values = words.numbers(8)
        return _quadrilateral(first, second, [complex(*values[k : k + 2]) for k in (0, 2, 4, 6)])
    if kind not in ("circ", "circular"):
        raise RefusedError("the patches are rect, quad and circ")
    y, z, inner, outer, *arc = words.numbers(4, 6)
    start, end = map(math.radians, arc or (0, 360))
    half = (end - start) / first / 2
    fibres = []
    for ring, sector in product(range(second), range(first)):
        r1, r2 = (inner + (outer - inner) * k / second for k in (ring, ring + 1))
        radius = 2 * math.sin(half) * (r2**3 - r1**3) / (3 * half * (r2**2 - r1**2))
        angle = start + (2 * sector + 1) * half
        area = half * (r2**2 - r1**2)
        fibres.append((y + radius * math.cos(angle), z + radius * math.sin(angle), area))
    return fibres


def layer(kind: str, words: Words) -> list[Fibre]:
    count, area = words.whole(), words.number()
    shares = [k / (count - 1) for k in range(count)] if count > 1 else []
    if kind == "straight":
        y1, z1, y2, z2 = words.numbers(4)
        return [(y1 + (y2 - y1) * s, z1 + (z2 - z1) * s, area) for s in shares or [0.5] * count]
    if kind not in ("circ", "circular"):
        raise RefusedError("the layers are straight and circ")
    y, z, radius, *arc = words.numbers(3, 5)
    start, end = map(math.radians, arc or (0, 360 - 360 / count))
    angles = [start + (end - start) * s for s in shares or [0] * count]
    return [(y + radius * math.cos(a), z + radius * math.sin(a), area) for a in angles]


@dataclass
class Section:
    """It is made of `given` keys, or of fibres, and an Aggregator adds further stiffnesses."""

    given: Json = field(default_factory=dict)
    fibres: list[Fibre] = field(default_factory=list)
    law: Json = field(default_factory=dict)  # of the fibres
    added: dict[str, Json] = field(default_factory=dict)  # by response, such as "T"

    def add_fibres(self, law: Json, fibres: list[Fibre]) -> None:
        if "only" in law or (self.law and law != self.law):
            raise RefusedError("all fibres of a section need one material, alike in both signs")
        self.law = law
        self.fibres += fibres

    def _fibre_keys(self, space: bool) -> Json:
        area = sum(a for _, _, a in self.fibres)
        y0, z0 = (sum(fibre[k] * fibre[2] for fibre in self.fibres) / area for k in (0, 1))
        iz = sum(a * (y - y0) ** 2 for y, _, a in self.fibres)
        iy = sum(a * (z - z0) ** 2 for _, z, a in self.fibres)
        iyz = sum(a * (y - y0) * (z - z0) for y, z, a in self.fibres)
        elastic = "yield_stress" not in self.law
        if space:
            if elastic and abs(iyz) <= 1e-12 * (iy + iz):
                return self.law | {"A": area, "Iy": iy, "Iz": iz}
            return self.law | {"fibres": [[tidy(x) for x in fibre] for fibre in self.fibres]}
        if elastic:
            return self.law | {"A": area, "I": iz}
        layers: dict[float, float] = defaultdict(float)
        for y, _, part in self.fibres:
            layers[tidy(y)] += part
        return self.law | {"fibres": [[y, tidy(part)] for y, part in sorted(layers.items())]}

    def keys(self, space: bool, shear: bool) -> Json:
        """A stiffness that comes as a product, such as GJ, is divided by the modulus at hand."""
        keys = self._fibre_keys(space) if self.fibres else dict(self.given)
        names = {"P": "A", "Mz": "I", "Vy": "shear_area"}
        if space:
            names |= {"Mz": "Iz", "My": "Iy", "T": "J", "Vy": "shear_area_y", "Vz": "shear_area_z"}
        for response, law in self.added.items():
            if response not in names or names[response] in keys:
                raise RefusedError(f"its section cannot take a further response {response}")
            name = "G" if response[0] in "TV" else "E"
            modulus = keys[name] = keys.get(name) or keys.get("E") or 1.0
            if response == "Mz" and not space and "yield_stress" in law:
                keys |= {"yield_moment": law["yield_stress"]}
                keys |= {key: law[key] for key in law if key.startswith("hardening")}
                law = {"E": law["E"]}
            keys[names[response]] = stiffness_of(law) / modulus
        if not shear:
            keys = {key: value for key, value in keys.items() if not key.startswith("shear_area")}
        if not space and "shear_area" not in keys:
            keys.pop("G", None)
        return keys


def tidy(value: float) -> float:
    """Without the round-off of a script's sums, as in 0.30000000000000004."""
    return float(f"{value:.14g}") + 0.0


def elastic_section(words: Words, space: bool) -> Section:
    if space:
        modulus, area, iz, iy, rigidity, torsion, *factors = words.numbers(6, 8)
        keys = {"E": modulus, "A": area, "Iz": iz, "Iy": iy, "G": rigidity, "J": torsion}
        return Section(
            keys | {f"shear_area_{a}": f * area for a, f in zip("yz", factors, strict=False)}
        )
    modulus, area, inertia, *shear = words.numbers(3, 5)
    keys = {"E": modulus, "A": area, "I": inertia}
    return Section(keys | ({"G": shear[0], "shear_area": shear[1] * area} if shear else {}))


def wide_flange(law: Json, words: Words) -> Section:
    """WFSection2d, which is layers of equal thickness in the web and in each flange."""
    depth, web, width, flange, in_web, in_flange = words.numbers(6)
    section, inner, outer = Section(), depth / 2 - flange, depth / 2
    for low, high, breadth, count in (
        (-outer, -inner, width, in_flange),
        (-inner, inner, web, in_web),
        (inner, outer, width, in_flange),
    ):
        section.add_fibres(law, patch("rect", Words([count, 1, low, 0, high, breadth])))
    return section
