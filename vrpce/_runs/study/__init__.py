"""Studies: many runs, and the hyperareas of their fronts."""
