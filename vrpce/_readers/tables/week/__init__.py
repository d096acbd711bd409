"""Days of the week in a table of orders, and the week that they make."""
