"""The kernels of one step: ruin, recreate, and keep or take back."""
