# Sourced by the other scripts: makes .venv, and installs macq into it with the extras in $EXTRAS.
cd "$(dirname "$0")/.."
PYTHON="${PYTHON:-python3}"
"$PYTHON" -c 'import sys; sys.exit(sys.version_info < (3, 11) and "macq needs Python 3.11 or later.")'
[ -x .venv/bin/pip ] || "$PYTHON" -m venv .venv
stamp=".venv/installed$EXTRAS"
wanted=$(cat requirements*.txt pyproject.toml | cksum)
if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ]; then
    echo "Installing macq into .venv. The first time takes a minute or two." >&2
    .venv/bin/pip install --quiet --disable-pip-version-check --editable ".$EXTRAS"
    echo "$wanted" > "$stamp"
fi
