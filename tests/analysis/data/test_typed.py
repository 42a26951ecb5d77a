import pytest

from analysis import InputError
from analysis.data.typed import typed_number


@pytest.mark.parametrize(
    ("typed", "value"),
    [("4,3", 4.3), ("0,125", 0.125), ("1.250", 1.25), ("−4e1", -40), ("1.234,5", 1234.5)],
)
def test_a_number_is_read_as_people_type_it(typed, value):
    assert typed_number(typed, "It") == value


@pytest.mark.parametrize("typed", ["five", "4 min", "nan", "1e999", "1,250", "1_0"])
def test_anything_else_is_refused(typed):
    with pytest.raises(InputError, match=r"must be a number|could be"):
        typed_number(typed, "It")
