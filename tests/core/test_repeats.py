import numpy as np
import pytest

from decmin.core.repeats import representatives


@pytest.mark.parametrize(("rows", "values"), [(0, 1), (1, 1), (50, 3), (3000, 40), (3000, 10**9)])
@pytest.mark.parametrize("step", [1, -(2**32), 2**61 - 1])  # Python hashes all multiples of the last to 0
def test_equal_rows_and_no_others_share_a_representative(rows, values, step):
    left, right = np.random.default_rng(rows).integers(0, values, (2, rows))
    if step > 2**32:
        left = left.astype(object)
    found = representatives(left * step, right).tolist()
    pairs = list(zip(left.tolist(), right.tolist(), strict=True))
    assert [pairs[row] for row in found] == pairs
    assert len(set(found)) == len(set(pairs))
