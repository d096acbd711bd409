"""The route service: the one jitted evaluation of a route, for the search and for planning."""
