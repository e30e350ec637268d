#!/bin/sh
# Sets macq up and runs the tests. Arguments go to pytest.
set -e
EXTRAS="[dev]"
. "$(dirname "$0")/setup.sh"
exec .venv/bin/pytest --numprocesses 2 --dist loadfile "$@"
