"""The kinds of search that take turns, and which part of the front each works on."""
