# SPDX-License-Identifier: LGPL-2.1-or-later
"""The library as a developer finds it once installed: symbols, headers, pkg-config and the reference."""
import json
import os
import pathlib
import re
import subprocess

import pytest

SOURCE = pathlib.Path(__file__).parents[2]
PREFIX = pathlib.Path(os.environ["MEDIAGRAPH_PREFIX"])
HEADERS = PREFIX / "include/mediagraph-1"
REFERENCE = PREFIX / "share/doc/libmediagraph-1"
LIBRARY = next(PREFIX.glob("lib*/**/libmediagraph-1.so"))


def output(*argv, **options):
    return subprocess.run(argv, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.fixture(scope="module")
def exported():
    """The version of each function that the library exports."""
    rows = [line.split() for line in output("nm", "-D", "--defined-only", LIBRARY).splitlines()]
    return dict(name.partition("@@")[::2] for _, kind, name in rows if kind != "A")


@pytest.fixture
def flags(tmp_path):
    """What pkg-config says, with only our own prefix moved to where the tree is staged."""
    text = (LIBRARY.parent / "pkgconfig/mediagraph-1.pc").read_text()
    (tmp_path / "mediagraph-1.pc").write_text(text.replace("prefix=/usr\n", f"prefix={PREFIX}\n"))
    return output("pkg-config", "--cflags", "--libs", "mediagraph-1",
                  env={**os.environ, "PKG_CONFIG_PATH": str(tmp_path)}).split()


def test_exactly_the_declared_functions_are_exported_and_versioned(exported, flags):
    code = output("cc", "-E", HEADERS / "mediagraph.h", *flags)
    assert set(exported) == set(re.findall(r"\b(mg_\w+) ?\(", code))
    assert all(version.startswith("MEDIAGRAPH_") for version in exported.values())


def test_no_header_shows_the_inside_of_a_type(flags):
    code = output("cc", "-E", HEADERS / "mediagraph.h", *flags)
    assert "struct _MgLease" in code
    assert re.findall(r"struct _Mg\w+\s*{", code) == []


def test_the_reference_has_a_page_for_every_function_and_explains_every_type_and_signal(exported):
    symbols = json.loads((REFERENCE / "index.json").read_text())["symbols"]
    assert {name for name in exported if not name.endswith("_get_type")} <= {
        symbol.get("ident") for symbol in symbols}
    explained = [symbol for symbol in symbols if symbol["type"] in ("class", "record", "enum", "domain",
                                                                    "signal")]
    assert len(explained) > 20
    assert [symbol["name"] for symbol in explained if symbol["summary"].startswith("No description")] == []
    assert "Takes a pipeline" in (REFERENCE / "method.Device.acquire.html").read_text()


def test_the_guides_name_only_what_exists(exported):
    guides = "".join(path.read_text() for path in SOURCE.glob("docs/*.md"))
    headers = "".join(path.read_text() for path in HEADERS.iterdir())
    named = set(re.findall(r"\b(?:mg|MG)_\w*[^\W_]\b", guides))
    assert named and named <= set(exported) | set(re.findall(r"\bMG_\w+", headers))


def test_the_c_example_builds_against_the_installed_tree(flags, simulator, vimc_dump, tmp_path):
    """The simulator has no pictures, so the guest suite takes it from here."""
    program = tmp_path / "capture"
    output("cc", "-Wall", "-Wextra", "-Werror", "-Wno-missing-field-initializers",
           SOURCE / "examples/capture.c", "-o", program, *flags)
    world = simulator(vimc_dump)
    world.client().acquire_routes(world.files[0], ("Sensor A", ""), application="Booth")
    done = world.run(program, "Sensor A", tmp_path / "frame", status=1)
    assert '"Booth"' in done.stderr
