"""Private. The routing model, in plain Python and numpy."""
