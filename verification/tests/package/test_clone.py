"""The last commit, cloned, packed and installed, and then used with the clone gone."""

import shutil

import pytest

from packaging_support import (ROOT, assert_python_verifies, assert_verifies_its_paper_cases,
                               files_that_mention, jobs, run)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cloned")
    clone = folder / "clone"
    run("git", "clone", ROOT.as_uri(), clone)
    run("cmake", "--preset", "package", cwd=clone)
    assert "-march=native" not in (clone / "build-package/compile_commands.json").read_text()
    run("cmake", "--build", "--preset", "package", "--parallel", jobs(), cwd=clone)
    run("cmake", "--install", "build-package", "--prefix", folder / "installed", cwd=clone)
    run("cpack", "--preset", "package", cwd=clone)
    next(clone.glob("build-package/lapwood_*.deb")).rename(folder / "lapwood.deb")
    run("dpkg-deb", "--extract", folder / "lapwood.deb", folder / "unpacked")
    shutil.rmtree(clone)
    return folder


@pytest.mark.parametrize("prefix", ["installed", "unpacked/usr"])
def test_it_verifies_the_paper_and_writes_the_report(folder, prefix, tmp_path):
    assert files_that_mention(folder / prefix, folder) == []
    assert_verifies_its_paper_cases(folder / prefix, tmp_path, "--report")
    packages = folder / prefix / "lib/python3/dist-packages"
    assert assert_python_verifies(tmp_path, "paper/*.yaml", PYTHONPATH=str(packages)).is_relative_to(packages)


def test_the_package_depends_on_what_it_loads_and_on_nothing_to_build_with(folder):
    depends = run("dpkg-deb", "--field", folder / "lapwood.deb", "Depends")
    for name in ("libumfpack", "libopenblas", "libyaml-cpp", "libudunits2", "python3-matplotlib",
                 "python3-meshio"):
        assert name in depends
    assert ("libpetsc" in depends) == any(folder.glob("unpacked/**/liblapwood_petsc.so"))
    assert "-dev" not in depends and "lapwood" not in depends
