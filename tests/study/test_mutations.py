"""Any change to a valid study gives a report or located errors, and never a traceback."""

import pytest

from reportgen.cli.new import new
from reportgen.study.loading import load
from tests.helpers import STUDIES
from tests.study.mutations import assert_reported, mistyped_files, mutants, strained_files

FILES = {f"{file.parent.name}/{file.stem}": file for file in sorted(STUDIES.glob("*/*.yaml"))}


@pytest.mark.parametrize("name", [*FILES, "alimentador", "planta"])
def test_a_mutated_study_gives_a_report_or_located_errors(name, tmp_path):
    if name not in FILES:
        new(tmp_path, name)
    study = load(FILES.get(name, tmp_path))
    mistyped, strained = list(mutants(study, mistyped_files, name, 60)), list(mutants(study, strained_files, name, 25))
    assert 0 < len(mistyped) < 60 and 0 < len(strained) < 25
    for position, mutant in enumerate([*strained[:2], mistyped[0]]):
        assert_reported(mutant, with_html=position == 0 and not study.based_on)
