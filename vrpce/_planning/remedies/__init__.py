"""Why stops are left out, and which change of the rules would fit them, at what price."""
