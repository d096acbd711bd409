"""An instance with some of its orders a second time."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from vrpce._model.instance import Instance, shipment_at
from vrpce._model.jobs import Job
from vrpce._model.rows import check_room, fields_of_rows


def with_copies(instance: Instance, jobs: Sequence[Job]) -> tuple[dict[str, Any], list[Job]]:
    """The fields of that instance, for the caller to change further; and the copies' rows.

    A copy belongs to no customer, so it need not be served together with its original.
    """
    check_room(instance, sum(map(len, jobs)))
    rows = [*range(len(instance.ids)), *(row for job in jobs for row in job)]
    fields, copies = fields_of_rows(instance, rows), []
    free = (stop for n in count(1) if (stop := f"more {n}") not in instance._rows)
    places = count(len(instance.ids))
    for job in jobs:
        new = {instance.ids[row]: next(free) for row in job}
        copies.append(tuple(next(places) for _ in job))
        for row, (stop, copy) in zip(copies[-1], new.items(), strict=True):
            fields["ids"][row] = copy
            by_stop = [fields[name] for name in ("windows", "needs", "locks")]
            for known in (*by_stop, *fields["times_by_type"].values()):
                if stop in known:
                    known[copy] = known[stop]
        if shipment := shipment_at(instance, job[0]):
            pickup, delivery = new[shipment.pickup], new[shipment.delivery]
            fields["shipments"].append(replace(shipment, pickup=pickup, delivery=delivery))
    return fields, copies
