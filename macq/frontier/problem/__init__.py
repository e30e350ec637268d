"""What is solved. Everything here is frozen."""
