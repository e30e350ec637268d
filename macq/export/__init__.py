"""Results as files: CSV, JSON, Excel, the report and the saved study."""
