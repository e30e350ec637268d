"""Many estimates at once, and what follows from a result: directions, resampling, simulation, trading."""
