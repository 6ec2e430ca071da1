#!/bin/sh
# Installs the last commit as an sdist, as a wheel and from a git URL, each into a clean environment outside the
# checkout, and runs the main job there.
set -eu
project=$(git rev-parse --show-toplevel)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

git clone --quiet "$project" source
${PYTHON:-python3} -m venv builder
builder/bin/pip install --quiet build
builder/bin/python -m build --outdir dist source >build.log

for package in dist/*.whl dist/*.tar.gz "git+file://$project"; do
    rm -rf user
    ${PYTHON:-python3} -m venv user
    user/bin/pip install --quiet --no-cache-dir "$package"
    user/bin/decmin assign source/examples/roster/availability.csv --tasks source/examples/roster/shifts.csv \
        --limit person,date=1 --json --certificate proof.json -o roster.xlsx --report roster.html
    user/bin/decmin verify proof.json
    echo "ok: $package"
done
