"""A day that was sent out, as the dispatcher sees it."""
