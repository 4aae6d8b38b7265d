import numpy as np
import pytest
from scipy.signal import lfilter

from fp_support.recursion import accumulate, follow


@pytest.mark.parametrize("factor", [0.9, 0.7 + 0.6j])
@pytest.mark.parametrize("shape", [(1,), (50,), (3, 2, 50)])
def test_recursions_are_scipys_filter(factor, shape):
    source = np.random.default_rng(0).standard_normal(shape)
    assert accumulate(factor, source) == pytest.approx(lfilter([1], [1, -factor], source))
    expected, _ = lfilter([0.2, 0.3], [1, -factor], source, zi=1.5 - 0.2 * source[..., :1])
    assert follow(factor, 0.3, 0.2, source, start=1.5) == pytest.approx(expected)
