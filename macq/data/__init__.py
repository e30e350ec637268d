"""A file becomes a checked `Plants` table."""
