"""The default method: annealed ruin and recreate, on an elite that all searches share."""
