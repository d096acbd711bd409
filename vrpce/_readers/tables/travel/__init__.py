"""A table's travel matrices: the user's own, the roads', or an estimate."""
