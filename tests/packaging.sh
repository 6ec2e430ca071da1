#!/bin/sh
# Installs the last commit as a wheel, as an sdist and from a git URL, each into a clean environment outside the
# checkout, and runs the main job there. Then once more, on the lowest release series that pyproject.toml allows.
set -eu
project=$(git rev-parse --show-toplevel)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

git clone --quiet "$project" source
${PYTHON:-python3} -m venv builder
builder/bin/pip install --quiet build
builder/bin/python -m build --outdir dist source >build.log
builder/bin/python - >lowest.txt <<'END'
import tomllib

with open("source/pyproject.toml", "rb") as file:
    for requirement in tomllib.load(file)["project"]["dependencies"]:
        print(requirement.replace(">=", "==") + ".*")
END

try_out() {
    rm -rf user
    ${PYTHON:-python3} -m venv user
    user/bin/pip install --quiet --no-cache-dir "$@"
    assign="user/bin/decmin assign source/examples/roster/availability.csv --tasks source/examples/roster/shifts.csv"
    $assign --limit person,date=1 --json --certificate proof.json -o roster.xlsx --report roster.html
    user/bin/decmin verify proof.json
    $assign --limit person,date=1 --previous roster.xlsx --json -o roster.parquet
    $assign --limit person,date=1 --previous roster.parquet --json | grep '"moves": 0,'
    user/bin/decmin template roster ward.xlsx
    user/bin/decmin roster ward.xlsx --timezone Europe/Paris -o rota.xlsx --ics calendars
    grep BEGIN:VTIMEZONE calendars/Ada.ics
    user/bin/decmin roster ward.xlsx --audit rota.xlsx
    rm -r ward.xlsx calendars
    user/bin/python - <<'END'
import decmin

result = decmin.assign([("Mon", "Ada"), ("Tue", "Ada"), ("Tue", "Ben")])
assert decmin.assign(result.to_polars()[:, :2]).levels == [(1, ("Ada", "Ben"))]
END
    echo "ok: $*"
}

try_out dist/*.whl
try_out dist/*.tar.gz
try_out "git+file://$project"
try_out dist/*.whl --constraint lowest.txt
