import pickle

import numpy as np
import pandas as pd

import analysis


def appended():
    waits = np.random.default_rng(2).gamma(3, size=10)
    return analysis.read(pd.DataFrame({"run": [1, 2, 3, 4, 5] * 2, "<b>wait</b>": waits}))


def test_a_study_prints_its_shape_and_how_to_answer_its_doubts():
    printed = repr(appended())
    assert printed.startswith("Study: 2 scenarios × 5 replications × 1 measure\n")
    assert "Yes, 2 scenarios: mapping=ColumnMapping(repeats='scenarios')" in printed


def test_a_large_study_prints_short():
    frame = pd.DataFrame(np.random.default_rng(1).normal(size=(20, 300))).add_prefix("kpi ")
    study = analysis.read(frame.assign(rep=range(20)))
    assert "288 more rows" in repr(study)
    assert len(repr(study)) < 1500
    assert len(repr(study.scenarios[0])) < 120


def test_names_stay_text_in_a_notebook():
    assert "&lt;b&gt;wait" in appended()._repr_html_()
    assert "<b>wait" not in appended()._repr_html_()


def test_a_doubt_is_a_sentence_that_keeps_its_answers_in_another_process():
    (doubt,) = appended().doubts
    again = pickle.loads(pickle.dumps(doubt))
    assert (again, again.answers, again.files) == (str(doubt), doubt.answers, ("Data",))
