"""The plan that a search works on, and how an insertion into it is priced."""
