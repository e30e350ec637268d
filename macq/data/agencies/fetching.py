"""Downloads an agency's plant table, when asked. This is macq's only use of the internet."""

from __future__ import annotations

import logging
from pathlib import Path
from urllib.parse import urlsplit

import platformdirs

from macq.arguments import one_of, whole_number
from macq.data.agencies.catalogue import DOWNLOADS, Download
from macq.data.files.source import load
from macq.data.files.workbooks import Workbook
from macq.errors import InputError

_PATIENCE = 30  # seconds of silence


def fetch(agency: str, year: int | str | None = None) -> Path:
    """The file in the user's cache, downloaded unless it is there already. By default, the latest year's."""
    import pooch

    listed = DOWNLOADS[one_of("agency", agency, DOWNLOADS)]
    year = max(listed.years) if year is None else str(whole_number("year", year))
    if year not in listed.years:
        raise InputError(
            f"macq has no address for {listed.name} of {year}, only for {', '.join(listed.years)}. {_by_hand(listed)}",
            fix="year",
        )
    address = listed.years[year]
    name = Path(urlsplit(address).path).name

    def download(url: str, partial: str, _: object) -> None:
        # A redirect leads to an address that is not listed. It, or a page of apology, is no workbook.
        pooch.HTTPDownloader(timeout=_PATIENCE, allow_redirects=False)(url, partial, None)
        content = load(partial).content
        assert isinstance(content, bytes)
        Workbook(name, content)

    pooch.get_logger().setLevel(logging.WARNING)
    try:
        return Path(pooch.retrieve(address, None, name, cache_folder(), downloader=download))
    except (OSError, InputError) as error:
        raise InputError(f"Can't download {address}: {_cause(error)}. {_by_hand(listed)}") from error


def cache_folder() -> Path:
    return platformdirs.user_cache_path("macq") / "downloads"


def _cause(error: Exception) -> str:
    if isinstance(error, InputError):
        return "what came is not a whole workbook"
    if (response := getattr(error, "response", None)) is not None:
        return f"the server answered {response.status_code} {response.reason}"
    return getattr(error, "strerror", None) or "there is no connection, or it broke off"


def _by_hand(listed: Download) -> str:
    return f"Download the file by hand from {listed.page} and open it in macq."
