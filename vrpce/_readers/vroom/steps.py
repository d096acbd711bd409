"""The `steps` of a VROOM file's vehicles, as the plan that the search starts from."""

from dataclasses import replace

from vrpce._model.faults import route_faults
from vrpce._model.instance import Instance
from vrpce._model.schedule import schedule
from vrpce._readers.draft import Findings
from vrpce._readers.vroom.tasks import Task
from vrpce._readers.vroom.vehicles import Listed


def with_starting_routes(
    instance: Instance, fleet: list[Listed], tasks: list[Task], findings: Findings
) -> Instance:
    """A route that cannot be driven is named and left out, since the search can do without it."""
    stops = {(task.kind, task.entry.keys["id"]): task.id for task in tasks}
    routes: dict[str, tuple[str, ...]] = {}
    taken: set[tuple[str, str]] = set()
    for number, listed in enumerate(fleet):
        steps = listed.steps
        route = tuple(stops[step] for step in steps if step in stops)
        if unknown := [step for step in steps if step not in stops]:
            cause = f"the file has no {' '.join(unknown[0])}"
        elif again := [s for k, s in enumerate(steps) if s in taken or s in steps[:k]]:
            cause = f"{' '.join(again[0])} is among the steps twice"
        elif route:
            driven = schedule(instance, [instance.row(stop) for stop in route], number)
            cause = next((f"it {fault}" for fault in route_faults(instance, driven)), "")
        else:
            continue
        if cause:
            remedy = "Correct them, or the search finds this vehicle another route."
            findings.warn(listed.entry.place, f'its "steps" are not used: {cause}. {remedy}')
        else:
            routes[listed.entry.keys["id"]] = route
            taken.update(steps)
    return replace(instance, starting_routes=routes) if routes else instance
