"""`problems` and `verify --results`, with answers in JSON and as spreadsheets save them."""

import csv
import json
import unittest

from workflow import CANTILEVER, InFolder


class Problems(InFolder):
    def pose(self, *words):
        listed = json.loads(self.equipath("problems", *words, "--output", "q", "--json"))
        return [problem["name"] for problem in listed["problems"]]

    def answer(self, names):
        for name in names:
            printed = self.equipath("solve", f"q/{name}.problem.json", "--json", status=None)
            self.save(f"q/{name}.result.json", printed or {"status": "stopped"})

    def grade(self, *words, status=0):
        printed = self.equipath("verify", *words, "--results", "q", "--json", status=status)
        return json.loads(printed)["cases"]

    def test_one_round_trip_asks_all_that_a_command_is_asked(self):
        cases = "truss-arch", "chain-perfect", "mechanism", "three-bar-unloading"
        names = self.pose(*cases, "--divisions", 4)
        for part in ("mirrored", "by-load-factor", "buckling", "control"):
            self.assertTrue(any(part in name for name in names), part)
        self.assertEqual({case["status"] for case in self.grade(*cases, status=1)}, {"missing"})
        self.answer(names)
        self.assertEqual({case["status"] for case in self.grade(*cases)}, {"passed"})
        self.assertNotIn("missing", self.said)

    def test_what_is_missing_or_stale_is_listed_and_never_passes(self):
        self.save("beam.json", CANTILEVER)
        names = self.pose("beam.json", "--divisions", 2)
        self.answer(names)
        (mirrored,) = (name for name in names if "mirrored" in name)
        (self.folder / f"q/{mirrored}.result.json").rename(self.folder / "q/mine.result.json")
        self.assertEqual(self.grade("beam.json")[0]["status"], "partial")
        self.assertIn(f"missing: {mirrored}\n", self.said)
        self.assertIn("ignored: mine.result.json", self.said)

        self.save("beam.json", CANTILEVER | {"sections": {"s": {"E": 1.0001, "A": 100, "I": 1}}})
        self.pose("beam.json", "--divisions", 2)
        self.assertEqual(self.grade("beam.json", status=1)[0]["status"], "missing")
        self.assertIn(f"stale: {names[0]}.result.json", self.said)

    def test_the_tables_and_the_page_state_the_model(self):
        loads = [{"node": "tip", "fy": 3}, {"member": "m", "qy": "-4*s"}]
        self.save("beam.json", CANTILEVER | {"steps": [{"loads": loads}]})
        (name,) = self.pose("beam.json", "--divisions", 2, "--no-variants")

        def columns(part, *keys):
            rows = csv.DictReader((self.folder / f"q/{name}.{part}.csv").read_text().splitlines())
            return [" ".join(row[key] for key in keys).strip() for row in rows]

        nodes = ["1 root 0 ux, uy, rz", "2 tip 2", "3 m#1 1"]
        self.assertEqual(columns("nodes", "number", "node", "x", "held"), nodes)
        self.assertEqual(columns("elements", "node_1", "node_2", "A"), ["1 3 100", "3 2 100"])
        self.assertEqual(columns("loads", "node", "fy", "element")[:2], ["tip 3", "1"])
        self.assertAlmostEqual(float(columns("loads", "qy_2")[2]), -3)
        page = (self.folder / f"q/{name}.html").read_text()
        for part in ("<svg", ">Sections<", ">ux, uy, rz<", ">Loads<", f"{name}.csv"):
            self.assertIn(part, page)

    def outcome_of(self, table, status):
        self.save(f"q/{self.name}.csv", table)
        return self.grade("beam.json", status=status)[0]

    def pose_beam(self, **step):
        """Its tip moves by ux = 3.085 and uy = 1234."""
        loads = [{"node": "tip", "fx": 154.25, "fy": 462.75}]
        self.save("beam.json", CANTILEVER | {"steps": [{"loads": loads} | step]})
        self.name = self.pose("beam.json", "--no-variants")[0]

    def test_a_table_is_read_as_spreadsheets_save_it(self):
        self.pose_beam()
        for table in (
            "node,ux,uy\ntip,3.085,1234",
            "\ufeffsep=;\r\nResults; run 1;;\r\n;;\r\nNODE;Ux [m];UY (m);\r\n Tip ;3,085;1234;\r\n",
            "Node\tuy\tux\tremark\rtip\t1,234E+03\t3,0850\tfine\r".encode("utf-16"),
            'node,ux,uy\nroot,,\n"tip","3,0850","1.234"\nm#1,1,1\nTotal,x,y\n',
            "Déplacements\nnode;ux;uy\ntip;3,085;1\xa0234,0\n".encode("cp1252"),
            'node,ux,uy,fx,fy\ntip,3.085D0,"1,234.0"\nroot,0,0,\u2212154.25,(462.75)\n',
            "load factor,node,ux,uy\n0.5,tip,1.5425,617\n1,tip,3.085,1234\n",
        ):
            with self.subTest(table):
                rows = self.outcome_of(table, 0)["runs"][0]["checks"]
                self.assertLess(max(row["error"] for row in rows), 1e-8)

    def test_a_wrong_or_unclear_table_is_never_passed(self):
        self.pose_beam()
        for table, status, words in (
            ("node,ux,uy\ntip,3.085,1300", "failed", "uy(tip)"),
            ("node,ux,uy\nroot,0,0", "failed", "is 0 against"),
            ("node,ux,uy,fy\ntip,3.085,1234\nroot,0,0,462.75", "failed", "fy(root)"),
            ("node,ux,uy\ntip,3,085,1234", "malformed", "line 2: there are more cells"),
            ('node,ux,uy\ntip,3,"1,234"', "malformed", 'line 2: uy: "1,234" may have'),
            ("node,ux,uy\ntip,3.085,#DIV/0!", "malformed", "is not a number"),
            ("node,ux,uy\ntip,0,0\ntip,3.085,1234", "malformed", "line 3: the node"),
            ("node,ux\ntip,3.085", "malformed", "no column uy"),
            ("node,ux,uy\n2,3.085,1234", "malformed", "no row names a node"),
            ("", "malformed", "no row has the heading"),
            ("status,reason\nunsupported,needs beams", "unsupported", "needs beams"),
        ):
            with self.subTest(table):
                outcome = self.outcome_of(table, 1)
                self.assertEqual(outcome["status"], status)
                self.assertIn(words, outcome["reason"])

    def test_a_load_factor_that_is_unknown_must_be_given_to_pass(self):
        self.pose_beam(until={"node": "tip", "dof": "uy", "value": 2468})
        self.name = next(f.name for f in self.folder.glob("q/*.html") if f.name.count("-") == 1)[
            :-5
        ]
        heading = "node,ux,uy,load_factor\n"
        self.assertEqual(self.outcome_of(heading + "tip,6.17,2468,2", 0)["status"], "passed")
        self.assertEqual(self.outcome_of(heading + "tip,6.17,2468,1", 1)["status"], "failed")
        self.assertEqual(self.outcome_of(heading + "tip,6.17,2468", 0)["status"], "partial")
        self.assertEqual(self.outcome_of(heading + "tip,60,2468", 1)["status"], "failed")


if __name__ == "__main__":
    unittest.main()
