"""The cross-entropy update that both methods share."""

import numpy as np
from numpy.typing import NDArray

from vrpce._engine.jit import kernel
from vrpce._model.arrays import Tour

# Below this lie the subnormal numbers of single precision, which are slow.
NEGLIGIBLE = 1e-36


@kernel
def learn(transitions: NDArray[np.floating], tours: Tour, alpha: float) -> None:
    """Move `transitions` towards the share of `tours` that drive each arc. Changes it.

    This is equation 26, then the smoothing of Algorithm 1, line 12.
    """
    for here in range(len(transitions)):
        for stop in range(len(transitions)):
            left = transitions[here, stop] * (1 - alpha)
            transitions[here, stop] = left if left > NEGLIGIBLE else 0
    share = alpha / len(tours)
    for tour in tours:
        here = 0
        for stop in tour:
            if here == 0 and stop == 0:
                break
            transitions[here, stop] += share
            here = stop
