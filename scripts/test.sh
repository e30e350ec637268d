#!/bin/sh
# Sets macq up and runs the tests. Arguments go to pytest.
set -e
EXTRAS="[dev]"
. "$(dirname "$0")/setup.sh"
# Three workers keep two cores busy, as a test in the browser spends much of its time waiting.
exec .venv/bin/pytest --numprocesses 3 --dist loadfile "$@"
