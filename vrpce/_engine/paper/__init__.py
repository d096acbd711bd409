"""The paper's method: Algorithms 1 and 2 of Hauman and Bekker."""
