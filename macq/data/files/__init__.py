"""A file's bytes become the table that a person sees in it."""
