"""Holds the JSON Schemas, the reader and the shipped cases together."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from itertools import product
from pathlib import Path

from jsonschema import Draft7Validator

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "harness/tests/data"
CASE = json.loads((ROOT / "cases/schema/case.schema.json").read_bytes())
RESULT = json.loads((ROOT / "cases/schema/result.schema.json").read_bytes())
NONSENSE = "q" * 30


def equipath(*arguments):
    command = [os.environ["EQUIPATH"], *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


def choices_named_by_reader(case):
    """The keys or keywords that the reader offers in place of the nonsense in a case."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "probe.json"
        file.write_text(json.dumps(case))
        message = equipath("list", file).stderr
    found = re.search(r"the choices are (.*)", message)
    return set(found[1].split(", ")) if found else {message}


def fits(value, schema):
    return Draft7Validator({**schema, "definitions": CASE["definitions"]}).is_valid(value)


def walk(holder, key, schema):
    """Yields each value in holder[key], as its holder and key, with the schema that governs it."""
    value = holder[key]
    if "$ref" in schema:
        yield from walk(holder, key, CASE["definitions"][schema["$ref"].split("/")[-1]])
        return
    yield holder, key, schema
    for option in schema.get("anyOf", []) + schema.get("allOf", []):
        if fits(value, option):
            yield from walk(holder, key, option)
    if isinstance(value, list) and "items" in schema:
        for index in range(len(value)):
            yield from walk(value, index, schema["items"])
    if isinstance(value, dict):
        for name in list(value):
            inner = schema.get("properties", {}).get(name, schema.get("additionalProperties"))
            if inner:
                yield from walk(value, name, inner)


def closed_parts(schema):
    """Every part of a schema that lists keys or keywords."""
    if isinstance(schema, dict):
        if "enum" in schema or schema.get("additionalProperties") is False:
            yield schema
        schema = list(schema.values())
    if isinstance(schema, list):
        for part in schema:
            yield from closed_parts(part)


class Schemas(unittest.TestCase):
    def test_are_valid(self):
        Draft7Validator.check_schema(CASE)
        Draft7Validator.check_schema(RESULT)

    def test_shipped_cases_fit_schema_and_reader(self):
        listed = equipath("list", "--json")
        self.assertEqual(listed.returncode, 0, listed.stderr)
        files = [Path(case["file"]) for case in json.loads(listed.stdout)["cases"]]
        self.assertTrue(files)
        for file in [*files, *SAMPLES.glob("*/*case.json")]:
            with self.subTest(file=file.name):
                Draft7Validator(CASE).validate(json.loads(file.read_bytes()))

    def test_reader_and_schema_have_the_same_keys_and_keywords(self):
        """The reader offers those of one dimension at a time, and the schema has both."""
        offered = {id(part): set() for part in closed_parts(CASE)}
        for samples in ("format-1*/*case.json", "format-2*/*case.json"):
            unseen = set(offered)
            for file in SAMPLES.glob(samples):
                root = [json.loads(file.read_bytes())]
                for holder, key, schema in walk(root, 0, CASE):
                    if id(schema) in unseen:
                        unseen.remove(id(schema))
                        value = holder[key]
                        holder[key] = NONSENSE if "enum" in schema else {**value, NONSENSE: 0}
                        offered[id(schema)] |= choices_named_by_reader(root[0])
                        holder[key] = value
        for part in closed_parts(CASE):
            words = {str(word).lower() for word in part.get("enum", []) if word is not None}
            self.assertEqual(offered[id(part)], words or set(part["properties"]))

    def test_format_1_has_no_keys_of_space(self):
        validator = Draft7Validator(CASE)
        space = json.loads((SAMPLES / "format-2/case.json").read_bytes())
        plane = json.loads((SAMPLES / "format-1/case.json").read_bytes())
        for key in ("nodes", "sections", "members", "supports", "steps"):
            self.assertFalse(validator.is_valid({**plane, key: space[key]}), key)

    def test_what_outside_solvers_get_fits_the_schema(self):
        for name in ("lee-frame", "helix", *SAMPLES.glob("format-[12]*/case.json")):
            case = json.loads(equipath("export", name).stdout)
            self.assertIn("mesh", case)
            Draft7Validator(CASE).validate(case)

    def test_results_fit_the_schema(self):
        validator = Draft7Validator(RESULT)
        for file in SAMPLES.glob("*/result.json"):
            validator.validate(json.loads(file.read_bytes()))
        for command, name in product(("solve", "reference"), ("lee-frame", "right-angle-frame")):
            result = json.loads(equipath(command, name, "--json").stdout)
            self.assertTrue(result["critical_points"])
            result["path"] = result["path"][:3]
            validator.validate(result)
        self.assertFalse(validator.is_valid({"status": "completed"}))

    def test_a_result_may_have_further_keys(self):
        more = {NONSENSE: "text"}
        final = {"load_factor": 1, "nodes": {"tip": {"ux": 0, **more}}, **more}
        solver = {"geometry": "linear", **more}
        result = {"status": "completed", "final": final, "solver": solver, **more}
        Draft7Validator(RESULT).validate(result)
        final["nodes"]["tip"]["ux"] = "text"
        self.assertFalse(Draft7Validator(RESULT).is_valid(result))


if __name__ == "__main__":
    unittest.main()
