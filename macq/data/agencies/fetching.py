"""Downloads an agency's plant table, when asked. This is macq's only use of the internet."""

from __future__ import annotations

import logging
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urljoin, urlsplit

import platformdirs

from macq.arguments import one_of, whole_number
from macq.data.agencies.catalogue import DOWNLOADS
from macq.data.opening.workbooks import read_sheet_names
from macq.data.spelling.years import only_year_in
from macq.errors import InputError
from macq.wording import in_a_list

_PATIENCE = 30  # seconds of silence


def fetch(agency: str, year: int | str | None = None) -> Path:
    """The file in the user's cache, downloaded unless it is there already."""
    import pooch

    listed = DOWNLOADS[one_of("agency", agency, DOWNLOADS)]
    year = listed.usual_year if year is None else whole_number("year", year)
    by_hand = f"by hand from {listed.page} and drop it on the Data page, or give its path to a command."
    if not (addresses := listed.addresses(year)):
        years = in_a_list(list(map(str, listed.years)))
        raise InputError(
            f"macq has no address for {listed.name} of {year}, only for {years}. Get it {by_hand}", fix="year"
        )
    name, causes = Path(urlsplit(addresses[0]).path).name, []
    pooch.get_logger().setLevel(logging.WARNING)
    for address in addresses:
        try:
            return Path(pooch.retrieve(address, None, name, cache_folder(), downloader=_download))
        except (OSError, InputError) as error:
            causes.append(_cause(error))
    raise InputError(f"Can't download {name}: {', and then '.join(dict.fromkeys(causes))}. Get that file {by_hand}")


def cache_folder() -> Path:
    return platformdirs.user_cache_path("macq") / "downloads"


def _download(address: str, path: str, _: object) -> None:
    import pooch

    hooks = {"response": partial(_check_redirect, address)}
    pooch.HTTPDownloader(timeout=_PATIENCE, hooks=hooks)(address, path, None)
    try:
        read_sheet_names(path, Path(path).read_bytes())
    except InputError as error:  # such as a page of apology
        raise InputError("what came is not a whole workbook") from error


def _check_redirect(address: str, response: Any, **_: object) -> None:
    """Before it is followed. It must stay with the agency, as securely, and lead to no other year's file."""
    if not response.is_redirect:
        return
    asked, target = urlsplit(address), urlsplit(urljoin(response.url, response.headers["location"]))
    domain = (asked.hostname or "").removeprefix("www.")
    if (
        "\\" in target.netloc
        or not f".{target.hostname}".endswith(f".{domain}")
        or target.scheme not in ("https", asked.scheme)
    ):
        raise InputError(f"the server redirects to {target.scheme}://{target.hostname}, which macq doesn't follow")
    if only_year_in(Path(target.path).name) not in (None, only_year_in(Path(asked.path).name)):
        raise InputError("the server redirects to another year's file")


def _cause(error: Exception) -> str:
    if isinstance(error, InputError):
        return error.cause
    if (response := getattr(error, "response", None)) is not None:
        return f"the server answered {response.status_code} {response.reason}"
    return getattr(error, "strerror", None) or "there is no connection, or it broke off"
