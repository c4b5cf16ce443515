import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]


def run(*arguments, cwd=None, status=0, **environment):
    done = subprocess.run(list(map(str, arguments)), cwd=cwd, capture_output=True, text=True,
                          env=os.environ | environment)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout


def build_example(name, folder, *options):
    """Builds a copy of an example, and returns its build folder."""
    source = shutil.copytree(ROOT / "examples" / name, folder / name)
    build = folder / "build"
    run("cmake", "-S", source, "-B", build, "-G", "Ninja", *options)
    run("cmake", "--build", build, "--parallel", jobs())
    return build


def jobs():
    """One compiler unless more are asked for, because ctest runs other tests beside this one."""
    return os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", "1")


def nusselt_numbers(output):
    return {backend: float(value) for backend, value in re.findall(r"(\S+): Nu = (\S+)", output)}


def files_that_mention(prefix, *folders):
    return [path for path in prefix.rglob("*") if not path.is_dir() for folder in folders
            if os.fsencode(folder) in (os.readlink(bytes(path)) if path.is_symlink() else path.read_bytes())]


def assert_verifies_its_paper_cases(prefix, folder, *arguments, program=None):
    run(program or prefix / "bin/lapwood", "verify", *arguments, "--output", "out", cwd=folder)
    names = json.loads((folder / "out/cases.json").read_text())["cases"]
    assert len(names) == len(list((prefix / "share/lapwood/cases/paper").glob("*.yaml")))
    for name in names:
        checks = json.loads((folder / "out" / name / "results.json").read_text())["checks"]
        assert checks and all(check["passed"] for check in checks)
    if "--report" in arguments:
        assert "table-1" in (folder / "out/report.html").read_text()


def assert_python_verifies(folder, cases, python=sys.executable, **environment):
    """Returns the file of the package that did."""
    program = f"""
import lapwood
for file in sorted(lapwood.bundled_cases().glob({cases!r})):
    results = lapwood.Case.from_file(file).verify()
    assert results.passed, results
assert results.runs[-1].plot("isotherms").axes and results._repr_html_() and len(results.to_dataframe())
print(lapwood.__file__)"""
    return Path(run(python, "-B", "-c", program, cwd=folder, **environment).strip())
