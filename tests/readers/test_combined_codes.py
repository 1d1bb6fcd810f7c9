"""Several columns of codes as one number a row."""

import numpy as np
import pytest

from seimei.readers.long_table import combined


@pytest.mark.parametrize("counts", [(3, 4), (2**15, 2**16), (2**16, 2**16, 5), (2**30, 2**30, 2**30, 7)])
@pytest.mark.parametrize("dtype", [np.int32, np.int64])
def test_the_numbers_sort_as_the_rows_do_however_many_labels_there_are(counts, dtype):
    random = np.random.default_rng(0)
    columns = [random.choice([0, 1, count // 2, count - 1], 200).astype(dtype) for count in counts]
    rows = list(zip(*columns, strict=True))
    numbers = combined(zip(columns, counts, strict=True), len(rows))
    assert np.unique(numbers, return_inverse=True)[1].tolist() == list(map(sorted(set(rows)).index, rows))
