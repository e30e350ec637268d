"""What it costs each power plant to cut one more ton: its marginal abatement cost (MAC)."""

__version__ = "0.1.0"
