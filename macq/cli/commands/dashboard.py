"""`macq` with no command: serves the dashboard."""

from __future__ import annotations

import argparse
import os
import re
import runpy
import socket
import sys
import tomllib
from collections.abc import Sequence
from pathlib import Path

import psutil

from macq.cli.streams import say
from macq.errors import InputError
from macq.paths import APP_ROOT, FOLDER_VARIABLE, SCHEDULER_VARIABLE

_EVERY_ADDRESS = ("0.0.0.0", "::")
# A name, a domain's names as *.example.edu, or an IPv6 address.
_HOST = re.compile(r"(\*\.)?[\w.-]+|[\da-f]*(:[\da-f]*){2,}", re.IGNORECASE)


def serve(args: argparse.Namespace) -> None:
    if args.data:
        if not Path(args.data).is_dir():
            raise InputError(f"--data needs a folder, and {args.data} is none.")
        os.environ[FOLDER_VARIABLE] = str(Path(args.data).resolve())
    if args.port is not None and not 0 < args.port < 2**16:
        raise InputError(f"--port must be from 1 to 65535; got {args.port}.")
    if args.scheduler:
        os.environ[SCHEDULER_VARIABLE] = args.scheduler

    # The other settings are in .streamlit/config.toml beside the script.
    options = {
        "server.address": args.host,
        "server.port": args.port,
        "server.headless": args.no_browser or None,
    }
    flags = [f"--{name}={value}" for name, value in options.items() if value is not None]
    if args.host or args.allow_host:
        names = served_names(args.host, args.allow_host or ())
        flags += [f"--server.allowedHosts={name}" for name in names]
        say(f"macq answers to {', '.join(names)}. For any other name, add --allow-host NAME.")
    sys.argv = ["streamlit", "run", str(APP_ROOT / "app.py"), *flags]
    runpy.run_module("streamlit", run_name="__main__")


def served_names(host: str | None, others: Sequence[str]) -> list[str]:
    """What a browser may call this server. Any other name could be a web page's own, pointed at this machine."""
    for name in others:
        if not _HOST.fullmatch(name):
            raise InputError(f'--allow-host takes a name alone, such as macq.example.edu, with no port; got "{name}".')
    config = tomllib.loads((APP_ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    names = [*config["server"]["allowedHosts"], *filter(None, [host]), *others]
    if host in _EVERY_ADDRESS:
        found = (each for own in psutil.net_if_addrs().values() for each in own)
        names += [each.address.partition("%")[0] for each in found if each.family in (socket.AF_INET, socket.AF_INET6)]
        names += [own := socket.gethostname(), f"{own.partition('.')[0]}.local"]
    return list(dict.fromkeys(names))
