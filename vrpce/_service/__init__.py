"""Private. HTTP for programs, drivers and customers."""
