#!/bin/sh
# Lock the dependencies of pyproject.toml for every platform. Needs uv.
set -eu
cd "$(dirname "$0")/.."
lock() {
    uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-annotate \
        --custom-compile-command "sh .ci/lock.sh" "$@"
}
lock --output-file requirements.txt
lock --extra test --constraint requirements.txt --output-file tests/requirements.txt
