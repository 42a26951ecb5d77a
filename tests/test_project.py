"""The promises that the project makes as a whole."""

import ast
import doctest
import re
import sys
from pathlib import Path

import pytest

import analysis

ROOT = Path(__file__).parents[1]
DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def imported_by(folder):
    found = set()
    for path in [*(ROOT / folder).rglob("*.py"), *ROOT.glob(f"{folder}.py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                found |= {f"{node.module}.{alias.name}" for alias in node.names}
    return {name for name in found if name.partition(".")[0] not in sys.stdlib_module_names}


def packages(names):
    return {name.partition(".")[0] for name in names}


def test_imports_point_one_way():
    allowed = {"analysis", "numpy", "scipy", "pandas", "pyarrow", "python_calamine"}
    assert packages(imported_by("analysis")) <= allowed
    assert not packages(imported_by("halfwidth")) & {"pages", "app", "tests", "benchmarks"}
    assert packages(imported_by("pages")) <= {"analysis", "halfwidth", "streamlit"}


# Each may import only from those before it.
LAYERS = {
    "analysis": "errors notes numeric printing data replications long_run warmup judging comparing "
    "models readers deciding saved reading asking old_paths",
    "analysis/readers": "wording names limits overrides doubts tables source assembly mapper "
    "formats registry preview",
}


@pytest.mark.parametrize("folder", LAYERS)
def test_imports_between_folders_point_one_way(folder):
    order, prefix = LAYERS[folder].split(), folder.replace("/", ".") + "."
    assert sorted(order) == sorted(
        path.stem for path in (ROOT / folder).glob("[a-z]*") if path.suffix != ".typed"
    )
    for place, layer in enumerate(order):
        inner = {
            n.removeprefix(prefix) for n in imported_by(f"{folder}/{layer}") if n.startswith(prefix)
        }
        assert packages(inner) & set(order[place + 1 :]) == set(), layer


def test_few_modules_are_loose_and_each_folder_says_what_it_is_for():
    assert len(list((ROOT / "analysis").glob("*.py"))) <= 8
    for path in (ROOT / "analysis").rglob("__init__.py"):
        assert ast.get_docstring(ast.parse(path.read_text(encoding="utf-8"))), path


@pytest.mark.parametrize("folder", ["sections", "charts", "export"])
def test_findings_and_exports_need_no_streamlit(folder):
    imports = imported_by(f"halfwidth/{folder}")
    assert not [name for name in imports if name.startswith(("streamlit", "halfwidth.ui"))]


def test_every_public_function_is_documented():
    manual = " ".join(path.read_text(encoding="utf-8") for path in DOCS)
    functions = [name for name in analysis.__all__ if name.islower()]
    assert [name for name in functions if not re.search(rf"[`.]{name}\b", manual)] == []


@pytest.mark.parametrize(
    "path", [p for p in DOCS if ">>>" in p.read_text("utf-8")], ids=lambda p: p.name
)
def test_the_python_examples_in_the_docs_run(path):
    source = path.read_text(encoding="utf-8").replace("```", "")
    test = doctest.DocTestParser().get_doctest(source, {}, path.name, str(path), 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


@pytest.mark.parametrize("path", DOCS, ids=lambda path: path.name)
def test_links_in_the_docs_lead_somewhere(path):
    links = re.findall(r"\]\((?!http)([^)#]+)", path.read_text(encoding="utf-8"))
    assert [link for link in links if not (path.parent / link).exists()] == []
