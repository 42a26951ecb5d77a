"""The shortcuts for large files give what the plain ways give."""

import numpy as np
import pandas as pd
import pytest

from analysis.readers.tables import regular
from analysis.readers.tables.labels import Groups
from tests.analysis.readers.samples import means, reading


@pytest.mark.parametrize("last", [7, -1, 0.5, 65_536, np.nan, np.inf])
def test_many_numbers_are_grouped_in_order_of_appearance(last):
    values = np.append(np.random.default_rng(1).integers(0, 300, 30_000), last)
    groups = Groups.of(values)
    codes = pd.factorize(values, use_na_sentinel=False)[0]
    assert np.array_equal(groups.codes, codes)
    assert np.array_equal(groups.first_rows, np.unique(codes, return_index=True)[1])


@pytest.mark.parametrize("order", ["as written", "by replication", "shuffled", "partly shuffled"])
def test_details_read_in_pieces_keep_each_value_with_its_labels(order, monkeypatch):
    monkeypatch.setattr(regular, "_STRETCH_BYTES", 7_000)
    rng = np.random.default_rng(2)
    keys = [(f"S{s}", r, f"Till{t}") for s in range(9) for t in range(40) for r in range(1, 13)]
    frame = pd.DataFrame(keys, columns=["Scenario", "Replication", "Object Name"])
    frame["Data Item"], frame["Statistic Type"] = "Wait", "Average"
    frame["Value"] = rng.integers(0, 800, len(frame)) / 8
    rows = {
        "as written": frame,
        "by replication": frame.sort_values(["Scenario", "Replication"]),
        "shuffled": frame.sample(frac=1, random_state=3),
        "partly shuffled": pd.concat([frame[:2000], frame[2000:].sample(frac=1, random_state=3)]),
    }[order]
    text = rows.to_csv(index=False).replace("S8,", '"S8",')
    assert len(text) > 100_000
    result = reading(text)
    groups = frame.groupby(["Scenario", "Object Name"])["Value"]
    assert len(means(result)) == groups.ngroups
    for (scenario, till), values in groups:
        assert list(result.study[scenario][f"{till}.Wait.Average"].values) == list(values)
