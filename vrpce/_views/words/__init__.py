"""Plans and instances in a manager's words."""
