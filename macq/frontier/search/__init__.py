"""How it is found. Everything here bears on the time, and never on the answer."""
