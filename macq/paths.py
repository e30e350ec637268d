"""Where the dashboard's scripts and the samples are, in a checkout and in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

APP_ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
SAMPLE_DATA = APP_ROOT / "sample_data"

# How the `macq` command tells the dashboard about the user's folder of samples, and their Dask scheduler.
FOLDER_VARIABLE = "MACQ_DATA_DIR"
SCHEDULER_VARIABLE = "MACQ_SCHEDULER"
# Where the dashboard keeps uploads, if not in the user's own folder for application data.
UPLOADS_VARIABLE = "MACQ_UPLOADS_DIR"
