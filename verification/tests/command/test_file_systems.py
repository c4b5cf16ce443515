"""Parallel file systems, power cuts and symbolic links."""
import subprocess

from conftest import SIDE_HEATED

# It has no locks, as Lustre by default, and it tells what is synced and renamed.
FILE_SYSTEM = r"""
#include <cerrno>
#include <cstdio>
#include <fcntl.h>
#include <filesystem>
extern "C" int flock(int, int) noexcept { errno = ENOLCK; return -1; }
extern "C" int fsync(int file) {
  const auto name = std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(file)).filename();
  std::fprintf(stderr, "sync %s\n", name.c_str());
  return 0;
}
extern "C" int rename(const char* from, const char* to) noexcept {
  std::fprintf(stderr, "rename %s\n", std::filesystem::path(from).filename().c_str());
  return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
"""


def test_checkpoints_need_no_locks_and_are_on_the_disk_before_they_have_their_name(lapwood):
    library = lapwood.folder / "file_system.so"
    subprocess.run(["g++", "-std=c++20", "-w", "-shared", "-fPIC", "-xc++", "-", "-o", library],
                   input=FILE_SYSTEM, text=True, check=True)
    for steps in (1, 2):
        case = lapwood.case(f"solve: {{kind: transient, dt: 0.01, steps: {steps}}}")
        done = lapwood("run", case, "--output", "out", "--resume", env={"LD_PRELOAD": str(library)})
        assert done.returncode == 0, done.stderr
        calls = done.stderr.splitlines()
        renamed = calls.index("rename run-1-checkpoint.h5.part")
        assert calls.index("sync run-1-checkpoint.h5.part") < renamed < calls.index("sync out")


def test_the_resolved_case_finds_its_files_behind_a_symbolic_link(lapwood):
    folder = lapwood.folder
    (folder / "store/cases").mkdir(parents=True)
    (folder / "link").symlink_to("store/cases")
    (folder / "store/k.csv").write_text("z,k\n0,1\n1,3\n")
    (folder / "k.csv").write_text("z,k\n0,9\n1,9\n")
    case = SIDE_HEATED.replace("20}", "20, resistivity: k}") + "tables: {k: {file: ../k.csv}}"
    (folder / "link/case.yaml").write_text(case)
    assert lapwood("run", "link/case.yaml", "--output", "out").returncode == 0
    wanted = lapwood.results()["runs"][0]["quantities"]
    assert lapwood.quantities(base=(lapwood.output / "resolved-case.yaml").read_text()) == wanted
