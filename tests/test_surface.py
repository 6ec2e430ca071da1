"""The public names and signatures, which later releases must keep, and the direction of imports."""

import ast
import inspect
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import decmin
from decmin.cli.arguments import parser as command_line

SOURCE = Path(__file__).parent.parent / "src" / "decmin"
PACKAGES = ["", ".io", ".report", ".polyhedra", ".matroids", ".baseflows", ".connectivity"]
BUILT_BY_USERS = ("Matroid", "MConvexFunction")
LAYERS = [
    {"errors", "_exact", "_words", "_control", "_result"},
    {"model"},
    {"certify"},
    {"_kernel", "_cuts"},
    {"tables"},
    {"network"},
    {"matroids"},
    {"polyhedra"},
    {"baseflows"},
    {"connectivity"},
    {"problems"},
    {"io"},
    {"report"},
    {"cli"},
    {"__init__", "__main__"},
]
UPWARD_ON_USE = {
    ("_result.py", "report"),
    ("polyhedra/solver.py", "baseflows"),
    ("connectivity/__init__.py", "problems"),
}


def described(name, thing):
    """Lines that name the thing, and each argument with its kind and default, so that additions break none of them."""
    yield name
    if inspect.isfunction(thing):
        for place, argument in enumerate(inspect.signature(thing).parameters.values()):
            position = "" if argument.kind is argument.KEYWORD_ONLY else f"{place}: "
            default = "" if argument.default is argument.empty else f"={argument.default!r}"
            if argument.name != "self":
                yield f"{name}({position}{argument.name}{default})"
    elif inspect.isclass(thing):
        ours = [base for base in thing.__mro__ if base.__module__.startswith("decmin")]
        for member in sorted(
            {member for base in ours for member in [*vars(base), *getattr(base, "__annotations__", ())]}
        ):
            if not member.startswith("_") or (member == "__init__" and thing.__name__.endswith(BUILT_BY_USERS)):
                found = getattr(thing, member, None)
                yield from described(f"{name}.{member}", getattr(found, "__func__", found))


def surface():
    lines = []
    for package in PACKAGES:
        module = import_module(f"decmin{package}")
        for name in module.__all__:
            lines += described(f"{module.__name__}.{name}", getattr(module, name))
    arcs, point = [("a", "b")], decmin.BasePolyhedron.from_points("ab", [(0, 0)])
    for result in (
        decmin.assign([]),
        decmin.assign([]).lottery(),
        decmin.orient([]),
        decmin.flow([]),
        decmin.flow(arcs, boundary=point),
        decmin.fewest_saturated([]),
        decmin.audit([], []),
        decmin.audit_cost(arcs, [0], boundary=point),
    ):
        lines += described(type(result).__name__, type(result))
    for command, parser in command_line()._subparsers._group_actions[0].choices.items():
        lines += [f"decmin {command} {flag}" for action in parser._actions for flag in action.option_strings]
    return lines


def test_the_public_surface_is_the_pinned_one():
    """To add a name, run `python -m tests.test_surface`. No line of the file may ever be removed."""
    assert surface() == Path(__file__).with_name("surface.txt").read_text().splitlines()
    assert issubclass(decmin.InputError, ValueError)


def test_imports_point_one_way():
    height = {name: index for index, layer in enumerate(LAYERS) for name in layer}
    for path in SOURCE.rglob("*.py"):
        relative = path.relative_to(SOURCE)
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "decmin":
                for target in node.module.split(".")[1:2] or [alias.name for alias in node.names]:
                    allowed = (relative.as_posix(), target) in UPWARD_ON_USE or target == "__version__"
                    assert allowed or height[target] <= height[relative.parts[0].removesuffix(".py")], (
                        f"{relative} imports {target}"
                    )


def test_checking_a_certificate_loads_no_solver_and_no_heavy_library():
    script = f"import sys, decmin; decmin.verify({decmin.orient([(1, 2)]).certificate!r}); print(*sys.modules)"
    loaded = set(
        subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stdout.split()
    )
    assert "decmin.certify" in loaded
    assert not loaded & {"decmin._kernel", "decmin.network", "decmin.problems", "scipy", "polars", "narwhals"}


if __name__ == "__main__":
    Path(__file__).with_name("surface.txt").write_text("\n".join(surface()) + "\n")
