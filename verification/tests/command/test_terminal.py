import contextlib
import os
import pty
import re
import subprocess

import pytest

CODE = r"\x1b\[[0-9;]*m"
WARNS_AND_FAILS = """\
name: pass
solve: {kind: picard, passes: 1}
checks: [{quantity: dofs.temperature, expect: 81, atol: 0}, {quantity: dofs.temperature, expect: 1, atol: 0}]
"""


def on_terminal(lapwood, stream, *arguments, **variables):
    """The text that reaches a terminal on one stream, and the text that reaches a file on the other."""
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    screen, device = pty.openpty()
    log = lapwood.folder / "log"
    with log.open("w") as file:
        process = subprocess.Popen([lapwood.program, *map(str, arguments)], cwd=lapwood.folder,
                                   env={**environment, "TERM": "xterm", **variables},
                                   **{"stdout": file, "stderr": file, stream: device})
    os.close(device)
    shown = b""
    # Linux ends a terminal's output with an error.
    with contextlib.suppress(OSError):
        while chunk := os.read(screen, 4096):
            shown += chunk
    os.close(screen)
    process.wait()
    return shown.decode().replace("\r\n", "\n"), log.read_text()


def coloured_words(text):
    return re.findall(f"{CODE}(.*?){CODE}", text)


def test_only_the_verdicts_get_colour_and_the_columns_stay(lapwood):
    case = lapwood.case(WARNS_AND_FAILS)
    shown, logged = on_terminal(lapwood, "stdout", "verify", case)
    assert coloured_words(shown) == ["pass", "FAIL", "FAIL"]
    assert "warning:" in logged and "\x1b" not in logged
    assert re.sub(CODE, "", shown).split("Summary")[0] == lapwood("verify", case).stdout.split("Summary")[0]


def test_warnings_and_errors_get_colour(lapwood):
    shown, logged = on_terminal(lapwood, "stderr", "verify", lapwood.case(WARNS_AND_FAILS))
    assert set(coloured_words(shown)) == {"warning"}
    assert "FAIL" in logged and "\x1b" not in logged
    for arguments in ["run", "nowhere.yaml"], ["run", "--fast"]:
        assert coloured_words(on_terminal(lapwood, "stderr", *arguments)[0]) == ["error"]


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
@pytest.mark.parametrize("variables, has_colour",
                         [({"NO_COLOR": "1"}, False), ({"NO_COLOR": ""}, True), ({"TERM": "dumb"}, False)])
def test_the_environment_can_refuse_colour(lapwood, stream, variables, has_colour):
    shown, _ = on_terminal(lapwood, stream, "verify", lapwood.case(WARNS_AND_FAILS), **variables)
    assert shown and ("\x1b" in shown) == has_colour


def test_the_help_of_every_command_has_examples(lapwood):
    listing = lapwood("--help").stdout.split("Subcommands:")[1].split("Examples")[0]
    commands = re.findall(r"^  (\S+)", listing, re.M)
    assert "new" in commands
    for command in commands:
        options, examples = lapwood(command, "--help").stdout.split("Examples:\n")
        assert all(line.startswith(f"  lapwood {command}") for line in examples.strip("\n").split("\n"))
        assert all(option in options for option in re.findall(r"--[a-z-]+", examples))
