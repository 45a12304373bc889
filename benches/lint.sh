#!/usr/bin/env bash
# Checks the format, style and types of the benchmark command and the fuzzer's seeding script.
set -euo pipefail
cd "$(dirname "$0")"

tools="${CARGO_TARGET_DIR:-$PWD/../target}/benches/lint"
[ -x "$tools/bin/pip" ] || python3 -m venv "$tools"
"$tools/bin/pip" install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0

"$tools/bin/ruff" format --no-cache --config pyproject.toml --check . ../tests/fuzz/seed.py
"$tools/bin/ruff" check --no-cache --config pyproject.toml . ../tests/fuzz/seed.py
"$tools/bin/mypy" --cache-dir "$tools/cache" .
