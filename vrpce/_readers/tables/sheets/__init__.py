"""A file's bytes as sheets of rows under a header."""
