#!/bin/sh
# Sets macq up and runs the quick tests. Arguments go to pytest: -m '' runs the slow ones too.
set -e
EXTRAS="[dev]"
. "$(dirname "$0")/setup.sh"
exec .venv/bin/pytest --numprocesses 2 --dist loadfile -m "not slow" "$@"
