"""The views of the pages that have several."""
