"""The folders of each part include one another in one direction only."""

import graphlib
import re
import unittest
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PARTS = ["lib/model", "lib/solver", "reference", "support", "reports", "harness"]
# Each uses only those before it.
HARNESS = [
    "format",
    "solvers",
    "compare",
    "study",
    "verify",
    "hunt",
    "pages",
    "bench",
    "cli",
]
SOLVER = ["sparse", "rotations", "sections", "elements", "refinement", "path", "frame", "api"]
# What a part may include of the others.
FOREIGN = {
    "lib/model": set(),
    "lib/solver": {"lib/model/include"},
    "reference": {"lib/model/include"},
    "support": {"lib/model/include"},
    "reports": {"lib/model/include", "support/include"},
    "harness": {f"{part}/include" for part in PARTS},
}


def layer_of(file, part):
    """A folder under src, a source beside those folders with its header, or the interface."""
    inside = file.relative_to(ROOT / part).parts
    if inside[0] == "include":
        return f"{part}/include"
    return f"{part}/src/{Path(inside[1]).stem}"


def includes(part):
    """Each #include of the project's own, as (file, its layer, the layer that it names)."""
    for folder in ("src", "include"):
        for file in (ROOT / part / folder).rglob("*.[ch]pp"):
            for name in re.findall(r'^#include "(.+)"', file.read_text("utf-8"), re.MULTILINE):
                places = [(file.parent, part)] + [
                    (ROOT / other / kind, other)
                    for other in [part, *PARTS]
                    for kind in ("src", "include")
                ]
                for place, owner in places:
                    if (place / name).is_file():
                        yield file, layer_of(file, part), layer_of((place / name).resolve(), owner)
                        break


class Layers(unittest.TestCase):
    def test_no_folders_form_a_cycle(self):
        uses = defaultdict(set)
        for part in PARTS:
            for _, layer, used in includes(part):
                if used != layer:
                    uses[layer].add(used)
        self.assertIn("support/include", uses["harness/src/cli"])
        try:
            graphlib.TopologicalSorter(uses).prepare()
        except graphlib.CycleError as error:
            self.fail("each of these is included by the next: " + ", ".join(error.args[1]))

    def test_the_harness_keeps_the_order_of_its_layers(self):
        order = [f"harness/src/{name}" for name in HARNESS]
        for file, layer, used in includes("harness"):
            if used.startswith("harness/src/"):
                self.assertLessEqual(order.index(used), order.index(layer), f"{file} uses {used}")

    def test_the_solver_keeps_the_order_of_its_layers(self):
        order = [f"lib/solver/src/{name}" for name in SOLVER]
        for file, layer, used in includes("lib/solver"):
            if used in order:
                self.assertLessEqual(order.index(used), order.index(layer), f"{file} uses {used}")

    def test_a_part_uses_only_what_it_may_of_the_others(self):
        for part in PARTS:
            for file, _, used in includes(part):
                if not used.startswith(f"{part}/"):
                    self.assertIn(used, FOREIGN[part], file)


if __name__ == "__main__":
    unittest.main()
