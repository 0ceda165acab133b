"""Reads the reports that the program writes with real HTML, XML and CSV parsers."""

import csv
import json
import os
import re
import shlex
import subprocess
import tempfile
import unittest
from collections import Counter
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

HOSTILE = "=<script>`touch pwned`\"@x&#xz;]]>,\\'é"
CASE = {
    "title": HOSTILE + "\nPOINTS 0",
    "description": HOSTILE,
    "source": HOSTILE,
    "tags": [HOSTILE],
    "nodes": {"left": [-1, 0], HOSTILE: [0, 0.2], "right": [1, 0]},
    "sections": {"s": {"E": 1000, "A": 1, "I": 2e-4}},
    "members": {
        HOSTILE: {"nodes": ["left", HOSTILE], "section": "s"},
        "other": {"nodes": [HOSTILE, "right"], "section": "s"},
    },
    "supports": {"left": ["ux", "uy", "rz"], "right": ["ux", "uy", "rz"], HOSTILE: ["ux", "rz"]},
    "steps": [
        {
            "loads": [{"node": HOSTILE, "fy": -1}],
            "until": {"node": HOSTILE, "dof": "uy", "value": -0.12},
        }
    ],
    "runs": [{"name": HOSTILE, "element": "corotational", "divisions": [2, 4, 8]}],
    "checks": [{"quantity": "state", "reference": True, "tolerance": 1e-9, "note": HOSTILE}],
}


class Page(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.tags, self.ids, self.links, self.text = Counter(), [], [], ""
        self.feed(file.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags[tag] += 1
        self.ids += [value for key, value in attrs if key == "id"]
        self.links += [value for key, value in attrs if key in ("href", "src")]

    def handle_data(self, data):
        self.text += data


class Reports(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.site = self.folder / "site"
        self.case = "it's $a `case`.json"
        (self.folder / self.case).write_text(json.dumps(CASE))

    def equipath(self, *arguments, status=0, **environment):
        done = subprocess.run(
            [os.environ["EQUIPATH"], *arguments],
            cwd=self.folder,
            env=os.environ | environment,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def check_site(self):
        """No dead link, no file that nothing links to, no empty plot, and all text is text."""
        pages = {file.resolve(): Page(file) for file in self.site.rglob("*.html")}
        reached = {(self.site / name).resolve() for name in ("index.html", ".equipath-files")}
        for file, page in pages.items():
            scripts = re.findall("<script.*?</script>", file.read_text(encoding="utf-8"))
            self.assertEqual(scripts, ['<script src="viewer.js"></script>'] * page.tags["canvas"])
            self.assertEqual(page.tags["script"], len(scripts))
            self.assertEqual(len(page.ids), len(set(page.ids)), file)
            for link in page.links:
                path, _, anchor = link.partition("#")
                target = (file.parent / path).resolve() if path else file
                self.assertTrue(not anchor or anchor in pages[target].ids, f"{file}: {link}")
                reached.add(target)
        files = {file.resolve() for file in self.site.rglob("*") if file.is_file()}
        self.assertEqual(files, reached)
        for file in self.site.rglob("*.svg"):
            groups = ElementTree.parse(file).iterfind(".//*[@id='gnuplot_plot_1']//*")
            self.assertTrue(any(g.tag.endswith(("path", "use", "polygon")) for g in groups), file)
            self.assertNotIn("`", file.with_suffix(".gp").read_text(encoding="utf-8"))
        for file in self.site.rglob("*.csv"):
            rows = list(csv.reader(file.read_text(encoding="utf-8").splitlines(keepends=True)))
            self.assertEqual(len({len(row) for row in rows}), 1, file)
            self.assertFalse([cell for row in rows for cell in row if cell.startswith("=")], file)
        self.assertFalse(list(self.folder.rglob("pwned")))
        return pages

    def test_whole_suite(self):
        verdicts = json.loads(self.equipath("verify", "--json", "--report", "site").stdout)
        pages = self.check_site()
        self.assertEqual(len(list((self.site / "cases").iterdir())), len(verdicts["cases"]))
        self.assertIn("Shear locking", pages[(self.site / "mesh/index.html").resolve()].text)
        self.assertIn("table 3.1", pages[(self.site / "solvers/index.html").resolve()].text)

    def test_failures_come_first_and_a_broken_file_has_its_page(self):
        (self.folder / "broken.json").write_text('{"nodse": 1}')
        self.equipath("verify", "nlgb4", self.case, "broken.json", "--report", "site", status=2)
        pages = self.check_site()
        front = pages[(self.site / "index.html").resolve()]
        self.assertEqual(front.ids[0], "failures")
        self.assertIn("nodse", front.text)
        self.assertIn(HOSTILE, front.text)
        text = next(page.text for page in pages.values() if "case`.json" in page.text)
        command = re.search(r"equipath verify .*\.json'", text)[0]
        self.assertEqual(shlex.split(command), ["equipath", "verify", self.case])

    def test_each_command_keeps_hostile_text_as_text(self):
        for command in (["solve"], ["study", "mesh"], ["study", "solvers"]):
            with self.subTest(command=command):
                self.equipath(*command, self.case, "--divisions", "2", "--report", "site")
                self.assertIn(HOSTILE, self.check_site()[(self.site / "index.html").resolve()].text)

    def test_csv_and_vtk_hold_the_result(self):
        done = self.equipath("solve", self.case, "--json", "--csv", "a.csv", "--vtk", "a.vtk")
        result = json.loads(done.stdout)
        with (self.folder / "a.csv").open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual(
            len(rows),
            len({state["load_factor"] for state in result["path"] + result["critical_points"]}),
        )
        kinds = [row["critical_point"] for row in rows if row["critical_point"]]
        self.assertIn("limit", kinds)
        self.assertEqual(kinds, [point["kind"] for point in result["critical_points"]])
        self.assertEqual(float(rows[-1]["load_factor"]), result["final"]["load_factor"])
        self.assertEqual(float(rows[-1][f"uy({HOSTILE})"]), result["final"]["nodes"][HOSTILE]["uy"])

        lines = (self.folder / "a.vtk").read_text(encoding="utf-8").splitlines()
        self.assertEqual(lines[2:4], ["ASCII", "DATASET POLYDATA"])
        count = int(lines[4].split()[1])
        self.assertEqual(lines[5 + count], f"LINES 2 {count + 2}")
        moves = lines[lines.index("VECTORS displacement double") + 1 :]
        apex = int(lines[6 + count].split()[-1])
        self.assertAlmostEqual(float(moves[apex].split()[1]), -0.12, places=12)
        self.assertTrue(moves[count].startswith("FIELD"))
        self.assertEqual(len(moves), count + 1 + int(moves[count].split()[2]) * (count + 1))

    def test_vtu_holds_the_same_points_as_vtk(self):
        for name in ("a.vtk", "a.vtu"):
            self.equipath("solve", "snap-back-force", "--vtk", name)
        grid = ElementTree.parse(self.folder / "a.vtu")
        arrays = {array.get("Name"): array.text.split() for array in grid.iter("DataArray")}
        piece = grid.find(".//Piece")
        points, cells = int(piece.get("NumberOfPoints")), int(piece.get("NumberOfCells"))
        self.assertEqual([len(arrays[name]) for name in ("position", "N")], [3 * points, points])
        self.assertEqual([arrays["types"], len(arrays["connectivity"])], [["3"] * cells, 2 * cells])
        legacy = " ".join((self.folder / "a.vtk").read_text().split())
        self.assertIn("displacement double " + " ".join(arrays["displacement"]), legacy)

    def test_a_page_states_its_model_and_shows_round_off_as_zero(self):
        self.equipath(
            "verify", "hanger", "diamond-frame", "nlgb4", "truss-arch", "--report", "site"
        )
        pages = {file.parent.name: page for file, page in self.check_site().items()}
        self.assertEqual(pages["site"].ids, ["thesis", "nafems", "classic", "ordinary"])
        text = pages["nafems-nlgb4"].text
        for row in ("Nodes", "tip3.20", "rootux, uy, rz", "2.1e11", "load_factor: 10"):
            self.assertIn(row, text)
        for name in ("thesis-truss-arch", "classic-diamond-frame"):
            final = pages[name].text.partition("Final state")[2].partition("Section forces")[0]
            self.assertRegex(final, r"\d\.\d{8}")
            self.assertNotRegex(final, r"\de-[123]\d")

    def test_the_steps_of_auto_pass_through_its_critical_points(self):
        self.equipath(
            "study", "solvers", "lee-frame", "--method", "auto", "--no-sweeps", "--report", "site"
        )
        blocks = (self.site / "steps-auto.dat").read_text().split("# index")[1:]
        _, line, steps, critical = (set(filter(None, block.splitlines()[1:])) for block in blocks)
        self.assertEqual(len(critical), 2)
        self.assertEqual(line, steps | critical)

    def test_studies_take_several_solvers_and_write_latex_and_pdf(self):
        itself = shlex.join([os.environ["EQUIPATH"], "solve", "--json"])
        solvers = "--solver-command", itself, "--solver-element", "crtl"
        named = *solvers, "--declare", "name=A&B_1", "--no-sweeps", "--json", "--latex", "a.tex"
        meshes = "--element", "exact", "--divisions", "4,8", "--report", "site", "--pdf"
        study = json.loads(self.equipath("study", "mesh", "nlgb4", *meshes, *named).stdout)
        self.assertEqual([s["element"] for s in study["series"]], ["exact", "A&B_1", "A&B_1 (2)"])
        self.assertEqual([study["orders"], study["series"][2]["theory"]], [[], "green-section"])
        latex = (self.folder / "a.tex").read_text()
        self.assertRegex(latex, r"\nA\\&B\\_1 \(2\) & \$4\$ & .* \$\d\.\d\d\\times10\^\{-\d+\}\$")
        self.assertTrue((self.site / "error-elements.pdf").read_bytes().startswith(b"%PDF"))

        methods = "--method", "riks", "--divisions", "4"
        study = json.loads(self.equipath("study", "solvers", "nlgb4", *methods, *named).stdout)
        self.assertEqual(
            [s["solver"] for s in study["solvers"]], ["equipath", "A&B_1", "A&B_1 (2)"]
        )
        self.assertEqual((self.folder / "a.tex").read_text().count("\nriks & "), 3)

    def test_no_number_is_lost_without_gnuplot(self):
        arguments = ("study", "mesh", "nlgb4", "--json", "--csv", "a.csv", "--report", "site")
        done = self.equipath(*arguments, status=2, PATH=str(self.folder))
        self.assertIn("gnuplot is not installed", done.stderr)
        orders = {s["element"]: s["observed_order"] for s in json.loads(done.stdout)["series"]}
        self.assertAlmostEqual(orders["corotational"], 2, delta=0.02)
        self.assertEqual(
            (self.folder / "a.csv").read_bytes(), (self.site / "study.csv").read_bytes()
        )

    def test_studies_give_the_same_numbers_on_any_number_of_cores(self):
        for study in ("mesh", "solvers"):
            tables = []
            for jobs in ("1", "3"):
                self.equipath("study", study, "lee-frame", "--jobs", jobs, "--csv", "a.csv")
                with (self.folder / "a.csv").open(newline="") as file:
                    tables.append([row | {"seconds": ""} for row in csv.DictReader(file)])
            self.assertGreater(len(tables[0]), 30)
            self.assertEqual(tables[0], tables[1])

    def test_a_mechanism_is_bad_input_to_both_studies(self):
        for study in ("mesh", "solvers"):
            self.assertIn("mechanism", self.equipath("study", study, "mechanism", status=2).stderr)

    def test_bad_options_are_refused_by_name(self):
        for study, option, value, words in (
            ("mesh", "--divisions", "2,,4", "--divisions"),
            ("mesh", "--element", "hermit", "hermite"),
            ("mesh", "--element", "truss", "bar"),
            ("mesh", "--element", "mindlin3", "shear"),
            ("mesh", "--quantity", "uy(nowhere)", "nowhere"),
            ("mesh", "--quantity", "iterations", "--quantity"),
            ("mesh", "--target", "0", "--target"),
            ("solvers", "--method", "newton,rik", "riks"),
            ("solvers", "--tolerance", "-1", "--tolerance"),
        ):
            with self.subTest(value=value):
                done = self.equipath("study", study, self.case, option, value, status=2)
                self.assertIn(words, done.stderr)


if __name__ == "__main__":
    unittest.main()
