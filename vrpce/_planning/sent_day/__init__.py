"""A plan that was sent out: what is reported on it, and how the day stands."""
