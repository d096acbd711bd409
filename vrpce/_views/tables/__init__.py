"""Tables, as rows and as HTML."""
