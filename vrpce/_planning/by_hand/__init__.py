"""Changes by hand, and locks."""
