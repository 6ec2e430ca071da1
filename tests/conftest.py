import os

import pytest

BATCHES = int(os.environ.get("DECMIN_TEST_BATCHES", "1"))


@pytest.fixture(params=range(BATCHES))
def seeds(request):
    """A batch of seeds. Set DECMIN_TEST_BATCHES for a longer run."""
    return range(100 * request.param, 100 * request.param + 100)
