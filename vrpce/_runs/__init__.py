"""Private. Background jobs, the run store and studies."""
