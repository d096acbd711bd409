"""The grammar of numbers, times and durations in cells."""
