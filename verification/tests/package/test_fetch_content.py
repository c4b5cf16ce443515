import json

import pytest

from packaging_support import ROOT, build_example, nusselt_numbers, run


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    return build_example("add-backend", tmp_path_factory.mktemp("fetched"), f"-DLAPWOOD_CHECKOUT={ROOT}",
                         "-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0",
                         "-DCMAKE_BUILD_TYPE=", "-DCMAKE_CXX_FLAGS=", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")


def test_the_added_backend_gives_the_nusselt_number(build):
    expected = pytest.approx(3.111353, rel=5e-3)
    assert nusselt_numbers(run(build / "add-backend")) == {"dense-lu": expected, "eigen": expected}


def test_the_parent_gets_no_build_type_and_no_flags(build):
    assert "CMAKE_BUILD_TYPE:STRING=\n" in (build / "CMakeCache.txt").read_text()
    units = json.loads((build / "compile_commands.json").read_text())
    [command] = [unit["command"] for unit in units if "add-backend.dir" in unit["command"]]
    flags = {word for word in command.split() if word.startswith("-")}
    assert flags <= {f"-I{ROOT}/api/include", "-std=gnu++20", "-o", "-c"}


def test_the_parent_gets_no_tests_no_command_and_nothing_to_install(build, tmp_path):
    assert not list(build.rglob("CTestTestfile.cmake")) and not list(build.rglob("bin/lapwood"))
    run("cmake", "--install", build, "--prefix", tmp_path)
    assert not list(tmp_path.iterdir())
