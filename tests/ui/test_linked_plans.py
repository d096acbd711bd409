from tests.views.samples import ladder, valued
from vrpce._model.plan import plan_key
from vrpce._runs.live_runs import live_runs
from vrpce._ui.plan.linked_plans import KEPT, keep_linked, linked_plan


def test_a_plan_that_stays_on_screen_is_kept_while_old_links_are_forgotten():
    run = live_runs().add(ladder())
    watched, *others = valued(*((1, km, 0, 0, 0) for km in range(KEPT + 1)))
    for plan in others:
        keep_linked(run, watched)
        keep_linked(run, plan)
    found = [linked_plan(run, plan_key(plan)) for plan in (watched, *others)]
    assert found == [watched, None, *others[1:]]
    assert linked_plan("another run", plan_key(watched)) is None
