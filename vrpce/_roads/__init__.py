"""Private. Travel matrices: estimated, or from OSRM."""
