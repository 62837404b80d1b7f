from unittest.mock import patch

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from bagdad.coding import column
from bagdad.coding.column import Column, combine


def cells(of):
    return [of[row] for row in range(len(of))]


@given(st.lists(st.sampled_from("abcd"), min_size=1))
def test_groups_hold_each_values_rows_in_order_across_chunks(letters):
    with patch.object(column, "_ROWS_A_CHUNK", 3):
        groups = Column.of(letters).groups()
    expected = [[row for row, letter in enumerate(letters) if letter == one] for one in dict.fromkeys(letters)]
    assert [group.tolist() for group in groups] == expected


def test_combined_codes_do_not_overflow_their_small_types():
    for sizes in [(1, 128), (11, 12), (127, 2), (200, 200), (50_000, 50_000)]:
        numbers = [np.arange(max(sizes))[::step] % size for size, step in zip(sizes, (1, -1), strict=True)]
        columns = [Column.of(one.tolist()).take(np.arange(max(sizes))) for one in numbers]
        assert cells(combine(*columns)) == list(zip(*numbers, strict=True))


def test_rows_taken_from_taken_rows_keep_only_their_own_values():
    taken = Column.of("abcabd").take(np.array([1, 2, 5])).take(np.array([2, 0]))
    assert (cells(taken), taken.values) == (["d", "b"], ["b", "d"])
