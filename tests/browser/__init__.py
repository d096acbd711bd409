"""A package, so that one server and one browser last for exactly these tests."""
