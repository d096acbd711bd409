"""What the rows of vehicles say."""
