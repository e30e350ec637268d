"""Monte Carlo studies on fleets whose truth is known."""
