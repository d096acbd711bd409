"""Planning again from an earlier plan, before or during the day."""
