"""Private. The two methods and their numba kernels."""
