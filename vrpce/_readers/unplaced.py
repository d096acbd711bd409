"""An address that was not found refuses the day, unless stops may be left out."""

from dataclasses import replace

from vrpce._model.instance import Instance
from vrpce._readers.addresses import Placed, in_words
from vrpce._roads.lines import CREDIT


def refusal_of(placed: Placed) -> str:
    return f"{placed.address.place}: {in_words(placed)}"


def with_addresses(
    instance: Instance, placed: list[Placed], problems: list[str], warnings: list[str]
) -> Instance:
    """The instance with its places' credit, and the orders it goes without. Changes both lists."""
    if not placed:
        return instance
    missing = [each for each in placed if not each.match.position and refusal_of(each) in problems]
    unplaced = dict(instance.unplaced)
    for each in reversed(missing):
        address, at = each.address, problems.index(refusal_of(each))
        if instance.allow_unserved:
            del problems[at]
            warnings.insert(0, f"{address.place}: this order is not planned. {in_words(each)}")
            lost = filter(None, (address, each.other_half))
            unplaced = {a.id: {"name": a.name, "address": a.text} for a in lost} | unplaced
        else:
            problems[at] += " To plan the others without it, give --allow-unserved."
    return replace(instance, places_from=CREDIT, unplaced=unplaced)
