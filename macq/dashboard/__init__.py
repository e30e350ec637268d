"""What the pages share: each visitor's state, the sidebar, progress, escaping."""
