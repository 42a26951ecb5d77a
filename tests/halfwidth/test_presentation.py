import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from halfwidth import text
from halfwidth.charts.thinning import stretch_of, thinned
from halfwidth.export.tables import csv_bytes, workbook_bytes
from halfwidth.memo import Memo


@pytest.mark.parametrize(
    ("value", "half_width", "expected"),
    [
        (10.2, 4.2787, "10.2"),
        (80568217.57, 110438.8, "80,570,000"),
        (0.56761, 0.0056, "0.5676"),
        (-0.001, 0.5, "0.00"),
        (37.94312, float("nan"), "37.943"),
        (1.23456e200, 2e197, "1.2346e+200"),
        (1e9 + 0.123, 0.05, "1,000,000,000.123"),
    ],
)
def test_numbers_show_the_digits_that_their_half_width_supports(value, half_width, expected):
    assert text.supported(value, half_width) == expected


def test_thinning_keeps_peaks_and_a_short_stretch_brings_back_every_point():
    x, y = np.arange(100_003.0), np.random.default_rng(0).random(100_003)
    y[[5, 77_777, 100_001]] = 9, -9, 8
    drawn_x, drawn_y = thinned(x, y)
    assert len(drawn_y) < 1010
    assert {9, -9, 8} <= set(drawn_y)
    assert (y[drawn_x.astype(int)] == drawn_y).all()
    assert list(stretch_of(x, y, (500, 600))[1]) == list(y[499:601])


def test_the_memo_is_bounded_in_count_and_bytes():
    def still_held(memo, result):
        for key in range(10):
            memo.get(key, result)
        return [key for key in (9, 8, 7, 6) if memo.get(key, lambda: None) is not None]

    assert still_held(Memo(most_results=3), lambda: 1) == [9, 8, 7]
    assert still_held(Memo(most_bytes=2000), lambda: np.zeros(100)) == [9, 8]


NAMES = ["=1+1", "+1", "-x", "@a", " =b", "<b>x</b>", "001", "Ünï"]
TABLE = pd.DataFrame({"=head": NAMES, "Mean": [-1.5] * 7 + [np.nan]})


def test_csv_defuses_formulas_and_leaves_numbers_alone():
    lines = csv_bytes(TABLE).decode("utf-8-sig").splitlines()
    assert [line.split(",")[0] for line in lines] == [
        "'=head",
        *(f"'{n}" for n in NAMES[:5]),
        *NAMES[5:],
    ]
    assert (lines[1], lines[-1]) == ("'=1+1,-1.5", "Ünï,")


def test_a_workbook_holds_names_as_text():
    sheet = openpyxl.load_workbook(io.BytesIO(workbook_bytes({"Summary": TABLE})))["Summary"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [
        (n, "s") for n in ["=head", *NAMES]
    ]
    assert (sheet["B2"].value, sheet["B9"].value) == (-1.5, None)
