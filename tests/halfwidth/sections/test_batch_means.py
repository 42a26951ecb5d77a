import numpy as np
import pytest

import analysis
from halfwidth.sections.batch_means.interval import interval as run_interval
from halfwidth.sections.upload.first_answer import first_answer
from tests.halfwidth.sections.studies import find, study_of, tallies

STUDY, SIZE = analysis.example("ar1", length=50_000), "batch_size|AR(1)|Value"


def test_small_manual_batches_get_a_warning():
    cut = {"warmup_observations": 1000}
    assert "too small" in find(run_interval, STUDY, **cut, **{SIZE: 10}).cautions[0]
    assert not find(run_interval, STUDY, **cut).cautions


@pytest.mark.parametrize("warmup", [0, 20])
def test_manual_batches_use_the_users_warmup_and_the_automatic_cut_is_said(warmup):
    values, settings = STUDY.scenarios[0]["Value"].runs[0].values, {"warmup_observations": warmup}
    found = find(run_interval, STUDY, **settings, **{SIZE: 1000})
    expected = analysis.batch_means(values[warmup:], 1000)
    assert list(found.tables["Batch means"]["Mean"]) == list(expected.means)
    assert ("first 980 observations" in " ".join(found.remarks)) == bool(warmup)
    assert found.cautions[0].warmup == analysis.find_warmup(STUDY.scenarios[0]["Value"]).warmup
    deleted = analysis.Analysis(STUDY, warmup=warmup).answer("Value").warmup
    assert deleted == warmup + analysis.steady_state_mean(values[warmup:]).cut > warmup
    for finding in (found, find(first_answer, STUDY, **settings)):
        assert f"deletes the first {deleted:.0f} observations" in " ".join(finding.remarks)


def test_a_doubtful_run_says_what_was_deleted_too():
    values = analysis.example("ar1", phi=0.999, start=200, length=3000).scenarios[0]["Value"]
    study = study_of(tallies(np.array(values.runs[0].values)))
    found = find(run_interval, study)
    assert found.doubts
    assert "The automatic interval deletes the first" in " ".join(found.remarks)
