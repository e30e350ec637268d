"""`macq` with no command: serves the dashboard."""

from __future__ import annotations

import argparse
import os
import runpy
import sys
from pathlib import Path

from macq.errors import InputError
from macq.paths import APP_ROOT, FOLDER_VARIABLE, SCHEDULER_VARIABLE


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
    sys.argv = ["streamlit", "run", str(APP_ROOT / "app.py"), *flags]
    runpy.run_module("streamlit", run_name="__main__")
