import doctest
from pathlib import Path

import nbclient
import nbformat

import chartwood

ROOT = Path(__file__).parents[2]


def test_the_manuals_examples():
    # A fence would be read as the last line of an example's output.
    text = (ROOT / "docs/python.md").read_text("utf-8").replace("```", "")
    manual = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    for results in (doctest.DocTestRunner().run(manual), doctest.testmod(chartwood)):
        assert results.attempted and not results.failed


def test_the_tutorial_runs_and_draws():
    notebook = nbformat.read(ROOT / "python/tutorial.ipynb", as_version=4)
    nbclient.NotebookClient(notebook).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.get("name") == "stderr"]
    for kind in ("image/svg+xml", "text/html"):
        assert sum(kind in output.get("data", {}) for output in outputs) >= 4
