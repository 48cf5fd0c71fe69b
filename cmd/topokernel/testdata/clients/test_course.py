"""The lessons under nbclient, and under papermill with the translator that the manual gives."""

import json
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from test_notebooks import TOUR, assert_table_and_picture, execute

ROOT = Path(__file__).parents[4]
LESSONS = sorted(TOUR.parent.glob("*.ipynb"))


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_lesson(path, tmp_path):
    notebook = nbformat.read(path, 4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert "$" not in prose, "run -o x.html does not typeset TeX"
    assert all((path.parent / link).exists() for link in re.findall(r"\]\((.*?)\)", prose))
    assert "## Things to try" in notebook.cells[-1].source

    assert_table_and_picture(execute(notebook, tmp_path))
    assert not list(tmp_path.iterdir()), "a lesson leaves no files behind"


def run_translated(folder, notebook, *parameters):
    manual = (ROOT / "docs" / "teaching.md").read_text()
    (folder / "gomill.py").write_text(re.findall(r"```python\n(# gomill\.py\n.*?)```", manual, re.DOTALL)[0])
    subprocess.run([sys.executable, "gomill.py", notebook, "out.ipynb", *parameters], cwd=folder, check=True)
    cells = nbformat.read(folder / "out.ipynb", 4).cells
    return [output for cell in cells for output in cell.get("outputs", [])]


def test_papermill_sets_the_tours_parameters(tmp_path):
    outputs = run_translated(tmp_path, TOUR, "-p", "around", "12", "-p", "across", "8")
    assert "map[6:96]" in [output.get("data", {}).get("text/plain") for output in outputs]


def test_papermill_keeps_types_and_text(tmp_path):
    declare = nbformat.v4.new_code_cell('scale, name, on := 0.5, "", false', metadata={"tags": ["parameters"]})
    report = nbformat.v4.new_code_cell('fmt.Printf("%T %v %v %s", scale, scale, on, name)')
    notebook = nbformat.v4.new_notebook(cells=[declare, report], metadata=nbformat.read(TOUR, 4).metadata)
    nbformat.write(notebook, tmp_path / "in.ipynb")
    name = 'Möbius "𝕄"\n\\'
    parameters = json.dumps({"scale": 2, "name": name, "on": True}, ensure_ascii=False)
    outputs = run_translated(tmp_path, "in.ipynb", "-y", parameters)
    assert "".join(output.text for output in outputs) == f"float64 2 true {name}"
