"""A short page as one HTML file."""

from __future__ import annotations

from html import escape

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<body style="font: 15px/1.5 system-ui, sans-serif; max-width: 1100px; margin: 1em auto; padding: 0 1em">
<h1 style="font-size: 1.5em">{title}</h1>
<p>{lead}</p>
{body}
</body>
</html>
"""


def html_page(title: str, lead: str, body: str) -> str:
    """The `title` and the `lead` are text, and the `body` is HTML."""
    return _PAGE.format(title=escape(title), lead=escape(lead), body=body)
