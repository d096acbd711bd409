"""From days as they were driven to rush hours, times at the stop, and how much both vary."""
