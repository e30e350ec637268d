"""The data in use, and the parts of the Data page."""
