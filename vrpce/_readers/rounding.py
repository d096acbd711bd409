"""The conventions under which the costs of planar test problems are published."""

from vrpce._model.arrays import Floats
from vrpce._model.formula import Formula, Step, matrix_of, take_steps
from vrpce._model.matrices import sealed
from vrpce._roads.travel import Travel

ROUNDINGS = {
    "none": "not rounded",
    "round": "rounded to whole numbers",
    "dimacs": "cut to one decimal",
    "exact": "rounded to three decimals",
}
_STEPS: dict[str, tuple[Step, ...]] = {
    "none": (),
    "round": (("plus", 0.5), ("floor", 0)),  # halves go up, as in TSPLIB
    # Without the 1e-9, a 2.3 held as 2.2999… would become 2.2.
    "dimacs": (("times", 10), ("plus", 1e-9), ("floor", 0), ("over", 10)),
    "exact": (("round", 3),),
}


def planar_travel(positions: Floats, rounding: str) -> Travel:
    matrix = matrix_of(Formula(positions, False, _STEPS[rounding]))
    return _as_both(matrix, rounding, "Straight lines")


def matrix_travel(matrix: Floats, rounding: str, source: str) -> Travel:
    """Takes `matrix` over."""
    return _as_both(sealed(take_steps(matrix, _STEPS[rounding])), rounding, source)


def _as_both(matrix: Floats, rounding: str, source: str) -> Travel:
    return Travel(matrix, matrix, f"{source}, {ROUNDINGS[rounding]}; time equals distance")
