"""The last commit, built by pip from its git URL, and used with the clone gone."""

import shutil
import sys

from packaging_support import (ROOT, assert_python_verifies, assert_verifies_its_paper_cases,
                               files_that_mention, jobs, run)


def test_the_wheel_of_a_git_url_brings_the_package_and_the_command(tmp_path):
    clone, venv, work = tmp_path / "clone", tmp_path / "venv", tmp_path / "work"
    run("git", "clone", ROOT.as_uri(), clone)
    run(sys.executable, "-m", "venv", "--system-site-packages", venv)
    # Installing from the URL is these two steps.
    run(venv / "bin/pip", "wheel", "--no-index", "--no-build-isolation", "--no-deps", f"git+{clone.as_uri()}",
        cwd=tmp_path, CMAKE_BUILD_PARALLEL_LEVEL=jobs())
    shutil.rmtree(clone)
    run(venv / "bin/pip", "install", "--no-index", *tmp_path.glob("lapwood-*.whl"))
    work.mkdir()
    package = assert_python_verifies(work, "paper/*.yaml", venv / "bin/python").parent
    assert package.is_relative_to(venv)
    assert {"py.typed", "_core.pyi"} < {file.name for file in package.iterdir()}
    assert files_that_mention(package, ROOT, clone) == []
    assert_verifies_its_paper_cases(package, work, "--report", program=venv / "bin/lapwood")
