"""What the rows of orders say."""
