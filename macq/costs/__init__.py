"""Plants and settings become frontiers; planes and prices become a Result."""
