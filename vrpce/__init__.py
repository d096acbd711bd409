"""Pareto fronts of delivery plans.

The names in `__all__` are the public API. Whatever starts with an underscore is private.
"""

from vrpce._model.errors import InputError, NoPlanError
from vrpce._model.fleet import Break, Vehicle
from vrpce._model.instance import Instance
from vrpce._model.objectives import Objective, Values
from vrpce._model.plan import Plan, evaluate
from vrpce._model.result import Result
from vrpce._model.route_changes import route_changes
from vrpce._model.settings import Settings
from vrpce._model.shipments import Shipment
from vrpce._model.traffic import Profile, RushHour
from vrpce._planning.by_hand.edit import Edit
from vrpce._planning.by_hand.locks import lock
from vrpce._planning.remedies.advice import Advice, advise
from vrpce._planning.remedies.remedy import Remedy
from vrpce._planning.replanning.keeping_promises import Promises, keep_promises
from vrpce._planning.replanning.replan import replan
from vrpce._planning.replay import Replay, replay
from vrpce._planning.solve import solve
from vrpce._planning.week import open_day
from vrpce._planning.what_if.changes import Change
from vrpce._planning.what_if.customer_costs import customer_costs
from vrpce._planning.what_if.saving import saving
from vrpce._readers.load import load
from vrpce._runs.quotes import quote
from vrpce._runs.study.what_if import what_if
from vrpce._storage.result_file import read_result, write_result
from vrpce._views.plan_file import export

__version__ = "0.1.0"

__all__ = [
    "Advice",
    "Break",
    "Change",
    "Edit",
    "InputError",
    "Instance",
    "NoPlanError",
    "Objective",
    "Plan",
    "Profile",
    "Promises",
    "Remedy",
    "Replay",
    "Result",
    "RushHour",
    "Settings",
    "Shipment",
    "Values",
    "Vehicle",
    "advise",
    "customer_costs",
    "evaluate",
    "export",
    "keep_promises",
    "load",
    "lock",
    "open_day",
    "quote",
    "read_result",
    "replan",
    "replay",
    "route_changes",
    "saving",
    "solve",
    "what_if",
    "write_result",
]
