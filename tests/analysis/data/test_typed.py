import pytest

from analysis import InputError
from analysis.data.typed import typed_numbers


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("4,3", [4.3]),
        ("0,125", [0.125]),
        ("1.250", [1.25]),
        ("2,5 3,1;4", [2.5, 3.1, 4]),
        ("2.5, 3.1, −4e1", [2.5, 3.1, -40]),
        ("2.5,3.1", [2.5, 3.1]),
        ("1,2,3", [1, 2, 3]),
        ("1,234.5\t1.234,5\r\n1\u00a0234,5", [1234.5] * 3),
        (" ", []),
    ],
)
def test_numbers_are_read_as_people_type_them(typed, values):
    assert typed_numbers(typed, "It") == values


@pytest.mark.parametrize(
    "typed", ["five", "4 min", "nan", "1e999", "1,250", "1_0", "98,102,110", "1 9.1 2 8.7 3 9.9"]
)
def test_anything_else_is_refused(typed):
    with pytest.raises(InputError, match=r"must be a number|could be|two columns"):
        typed_numbers(typed, "It")
