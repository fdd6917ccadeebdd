"""The rules of docs/architecture.md that import-linter cannot state."""

import ast
import graphlib
import re

import grimp

from reportgen.analysis.findings.registry import FindingKind
from tests.helpers import ROOT

PACKAGE = ROOT / "reportgen"


def test_no_module_imports_itself_through_others():
    """Imports inside functions and for type checking count too."""
    graph = grimp.build_graph("reportgen", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(graph.modules)


def test_a_package_holds_no_code_but_released_names():
    for file in set(PACKAGE.rglob("__init__.py")) - {PACKAGE / "__init__.py"}:
        for statement in ast.parse(file.read_text("utf-8")).body[1:]:
            assert isinstance(statement, ast.ImportFrom) or ast.unparse(statement).startswith("__all__ = "), file


def test_every_kind_of_finding_is_judged_somewhere_outside_the_wording():
    judging = (file for file in (PACKAGE / "analysis").rglob("*.py") if file.parent.name != "text")
    named = {name for file in judging for name in re.findall(r"FindingKind\.(\w+)", file.read_text("utf-8"))}
    assert named == set(FindingKind.__members__)


def test_the_manual_names_every_code_of_a_finding():
    manual = "".join(page.read_text("utf-8") for page in (ROOT / "docs").rglob("*.md"))
    assert not {kind.code for kind in FindingKind if f"`{kind.code}`" not in manual}
