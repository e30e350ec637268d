#!/bin/sh
# Sets macq up and opens the dashboard. Arguments go to macq.
set -e
here=$(pwd)
EXTRAS=""
. "$(dirname "$0")/setup.sh"
macq="$(pwd)/.venv/bin/macq"
cd "$here"
exec "$macq" "$@"
