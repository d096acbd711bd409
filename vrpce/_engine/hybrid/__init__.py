"""The default method: cross-entropy proposals, improved by annealed ruin and recreate."""
