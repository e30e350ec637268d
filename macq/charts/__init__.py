"""Results become plotly figures."""
