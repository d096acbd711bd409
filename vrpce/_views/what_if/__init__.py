"""The answers to the owner's questions, as sentences, tables, charts and a report."""
