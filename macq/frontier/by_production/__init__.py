"""What by-production's second plane adds to a fit."""
