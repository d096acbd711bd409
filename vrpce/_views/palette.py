"""Colours that colour-blind readers tell apart, on a light or a dark page (Okabe and Ito)."""

from vrpce._model.week import DAYS

BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
PINK = "#CC79A7"
SKY = "#56B4E9"
VERMILION = "#D55E00"
GREY = "#737373"

SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, VERMILION, GREY)

FRONT = "#1F83C6"
CHOSEN = ORANGE
LATE = "#D7263D"
MUTED = "rgba(140,148,158,0.45)"
GRID = "rgba(140,148,158,0.2)"

_DASHES = ("", "9 6", "1 6", "14 6 1 6", "4 6", "20 8")


def vehicle_colour(vehicle: int) -> str:
    """The colour of a vehicle, counted from 0, wherever it is shown."""
    return SERIES[vehicle % len(SERIES)]


def day_colour(day: str) -> str:
    return SERIES[DAYS.index(day)]


def vehicle_dash(vehicle: int) -> str:
    """An SVG dash pattern. With the colour, it gives 42 vehicles a line of their own."""
    return _DASHES[vehicle // len(SERIES) % len(_DASHES)]


def ink_on(colour: str) -> str:
    """The colour of text that is legible on one of `SERIES`."""
    return "#111111" if colour in (ORANGE, SKY, PINK) else "#FFFFFF"
