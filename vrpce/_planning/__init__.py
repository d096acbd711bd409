"""Private. What a dispatcher does with a plan: solve, edit, remedy, plan again, replay, choose."""
