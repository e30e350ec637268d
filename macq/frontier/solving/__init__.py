"""Who solves it."""
