"""The arrival windows that customers were told, in a dispatcher's words."""

from vrpce._model.measures import FleetMeasure
from vrpce._model.plan import Plan
from vrpce._model.promises import broken_promises, open_promises
from vrpce._model.units import counted, listed
from vrpce._model.windows import Window
from vrpce._planning.replanning.keeping_promises import Promises, impossible_promises
from vrpce._planning.replanning.told_windows import told_windows
from vrpce._views.words.notation import Notation

_NAMED = 4


def promise_news(plan: Plan) -> str:
    """Empty if nobody is waiting."""
    told, broken = len(open_promises(plan._instance)), len(broken_promises(plan))
    if not broken:
        return "Every customer is served in the window that they were told." if told else ""
    verb = "is" if broken == 1 else "are"
    return f"{broken:,} of the {counted(told, 'window')} that customers were told {verb} not kept."


def promise_rows(notation: Notation, plan: Plan) -> list[dict[str, str]]:
    """The customers to ring, with the window to tell them instead."""
    instance, broken = plan._instance, broken_promises(plan)
    new, impossible = told_windows(plan), impossible_promises(instance) if broken else ()

    def span(window: Window) -> str:
        return " to ".join(map(notation.moment, window))

    return [
        {
            "Stop": notation.stop(instance.row(stop)),
            "Was told": span(instance.promises[stop]),
            "Tell them": span(new[stop]) if stop in new else "Left out",
            "Note": "No vehicle can keep it" if stop in impossible else "",
        }
        for stop in sorted(broken, key=instance.promises.__getitem__)
    ]


def promise_price(notation: Notation, kept: Promises) -> str:
    instance = kept.result.instance
    told, lost = len(open_promises(instance)), len(kept.impossible) + len(kept.broken)
    which = f"{told - lost:,} of the {counted(told, 'promise')}" if lost else "every promise"
    price = notation.change(FleetMeasure.COST, kept.price) if kept.price >= 0.005 else ""
    said = [
        f"The price of keeping {which}, cheapest plan against cheapest plan: {price}."
        if price
        else f"Among the plans found, keeping {which} costs nothing."
    ]
    for lead, stops in (
        ("No vehicle can keep", kept.impossible),
        ("No plan was found that also keeps", kept.broken),
    ):
        names = [notation.stop(instance.row(stop)) for stop in stops]
        if names[_NAMED:]:
            names[_NAMED - 1 :] = [f"{len(names) - _NAMED + 1:,} more"]
        said += [f"{lead} {'those' if stops[1:] else 'that'} to {listed(names)}."] if stops else []
    return " ".join(said)
