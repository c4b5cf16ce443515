"""tools/setup on make-believe systems, whose programs only write down how they were called."""

import re
import shutil
import subprocess

import pytest

from packaging_support import ROOT

PROGRAMS = {
    "id": 'echo "$USER_ID"',
    "dpkg-query": '[[ " $MISSING " == *" ${*: -1} "* ]] || echo installed',
    "apt-cache": '[[ " $LACKING " == *" $2 "* ]] || echo "  Candidate: 1.0"',
    "apt-get": 'if [ "$1" = indextargets ]; then echo lists; else echo "CALLED apt-get $*" >&2; fi',
    "sudo": 'echo "CALLED sudo $*" >&2; [ -z "$SUDO_REFUSES" ] && "$@"',
    "cmake": 'echo "CALLED cmake $*" >&2; [ -z "$CMAKE_FAILS" ] && mkdir -p build && : >build/build.ninja',
}


@pytest.fixture
def setup_on(tmp_path):
    (tmp_path / "tools").mkdir()
    for name in "setup", "packages.txt":
        shutil.copy(ROOT / "tools" / name, tmp_path / "tools")

    def call(*arguments, without=(), status=0, **system):
        programs = tmp_path / "bin"
        shutil.rmtree(programs, ignore_errors=True)
        programs.mkdir()
        for name in "awk", "bash", "dirname", "env", "grep", "mkdir", "nproc", "tr", "true":
            (programs / name).symlink_to(shutil.which(name))
        for name in PROGRAMS.keys() - without:
            (programs / name).write_text(f"#!/usr/bin/env bash\n{PROGRAMS[name]}\n")
            (programs / name).chmod(0o755)
        done = subprocess.run([tmp_path / "tools/setup", *arguments], capture_output=True, text=True,
                              env={"PATH": str(programs), "USER_ID": "1000", **system})
        assert done.returncode == status, done.stderr
        return done.stderr

    return call


def calls(log):
    return re.findall(r"^CALLED (\S+ \S+)", log, re.M)


def test_with_nothing_missing_it_only_builds(setup_on):
    assert calls(setup_on()) == ["cmake --preset", "cmake --build"]
    assert calls(setup_on()) == ["cmake --build"]


@pytest.mark.parametrize("user, uses_sudo", [("0", False), ("1000", True)])
def test_it_announces_and_installs_what_is_missing(setup_on, user, uses_sudo):
    setup_on()
    log = setup_on("fuzz", MISSING="libmetis-dev clang gmsh", USER_ID=user)
    assert "libmetis-dev clang\n" in log.split("CALLED")[0]
    assert "--no-install-recommends libmetis-dev clang\n" in log
    assert ("sudo" in log) == uses_sudo and "cmake --preset" in calls(log)


@pytest.mark.parametrize("system", [{"without": ["sudo"]}, {"SUDO_REFUSES": "1"}])
def test_without_root_it_says_what_to_ask_for(setup_on, system):
    log = setup_on(MISSING="libmetis-dev", status=2, **system)
    assert "needs root" in log and "'apt-get install --no-install-recommends libmetis-dev'" in log
    assert set(calls(log)) <= {"sudo true"}


def test_a_package_that_the_system_lacks_is_named_and_left_out(setup_on):
    log = setup_on(MISSING="libmetis-dev openmpi-bin", LACKING="openmpi-bin")
    assert "does not offer: openmpi-bin\n" in log and "--no-install-recommends libmetis-dev\n" in log
    assert calls(setup_on(MISSING="openmpi-bin", LACKING="openmpi-bin")) == ["cmake --build"]


def test_another_system_gets_the_list_and_a_remedy(setup_on):
    log = setup_on(without=["apt-get"], CMAKE_FAILS="1", status=3)
    assert "build: g++ cmake" in log and "petsc: libpetsc" in log and "docs/install.md" in log


def test_a_dry_run_and_an_unknown_group_change_nothing(setup_on):
    assert setup_on("--dry-run", MISSING="cmake") == "Missing packages: cmake\n"
    log = setup_on("tset", MISSING="cmake", status=2)
    assert "unknown group 'tset'" in log and "fuzz" in log and not calls(log)
