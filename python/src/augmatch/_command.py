"""Runs the command that the wheel carries."""

import functools
import inspect
import os
import re
import signal
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path

BINARY = Path(__file__).with_name("bin") / ("augmatch.exe" if os.name == "nt" else "augmatch")

Listener = Callable[[str], object]

EXIT_UNPROVEN = 3

# The command itself waits up to 20 s for a cluster's job to end.
SECONDS_TO_STOP_CLUSTER = 30
SECONDS_TO_STOP_LOCALLY = 2


class Error(Exception):
    """The command refused the input or the options, or failed. The message is its own."""


class SolveWarning(UserWarning):
    """The input is doubtful, or the solve stopped before its proof."""


def main() -> None:
    """Becomes the command. This is the `augmatch` that pip puts on the path."""
    if os.name == "nt":
        signal.signal(signal.SIGINT, lambda *_: None)  # the console interrupts the command itself
        sys.exit(subprocess.call([BINARY, *sys.argv[1:]]))
    os.execv(BINARY, ["augmatch", *sys.argv[1:]])


@functools.cache
def own_flags() -> frozenset[str]:
    """Returns the flags that the help lists, which leaves out Beam's."""
    text = subprocess.check_output([BINARY, "solve", "--help"], encoding="utf-8")
    return frozenset(re.findall(r"^ +(?:-\w, )?--([\w-]+)", text, re.MULTILINE))


def run(arguments: list[str], scratch: Path, show: Listener | None, on_warning: Listener, on_cluster: bool) -> None:
    """Runs a solve to its end, and gives `show` each line of progress. No child outlives the call."""
    with subprocess.Popen(
        [BINARY, "solve", *([] if show else ["--quiet"]), *arguments],
        stdin=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        # Whatever a killed child leaves is then removed with the scratch folder.
        env=os.environ | {"TMPDIR": str(scratch), "TMP": str(scratch)},
        # The terminal's Ctrl-C and ours would make two, and a second one leaves a cluster's job running.
        start_new_session=on_cluster,
    ) as child:
        try:
            lines = (without_folder(line.rstrip("\n"), scratch) for line in child.stderr or ())
            last_line, failure = _relay(lines, show or on_warning, on_warning)
            status = child.wait()
        except BaseException:
            _stop(child, SECONDS_TO_STOP_CLUSTER if on_cluster else SECONDS_TO_STOP_LOCALLY)
            raise

    if status not in (0, EXIT_UNPROVEN):
        raise _exception(failure, status)
    if status == EXIT_UNPROVEN and show:
        on_warning(last_line)


def without_folder(text: str, folder: Path) -> str:
    return text.replace(f"{folder}{os.sep}", "")


def _relay(lines: Iterable[str], show: Listener, on_warning: Listener) -> tuple[str, list[str]]:
    """Passes on warnings and progress as they come. Returns the last line of progress, and those of a failure."""
    last_line = ""
    failure: list[str] = []
    for line in lines:
        if failure or line.startswith(("augmatch: ", "panic: ", "fatal error: ")):
            failure.append(line)
        elif line.startswith("warning: "):
            on_warning(line.removeprefix("warning: "))
        else:
            last_line = line
            show(line)
    return last_line, failure


def _exception(failure: list[str], status: int) -> Exception:
    message = "\n".join(line for line in failure if not line.endswith("--help' for usage.")).removeprefix("augmatch: ")
    if unknown := re.fullmatch(r"unknown flag: --(.*)", message):
        return TypeError(f"solve() got an unexpected keyword argument {unknown[1]!r}")
    if status < 0:
        return Error(f"the command was ended by signal {-status}; if memory ran out, see the option memory")
    return Error(message or f"the command ended with status {status}")


def _stop(child: "subprocess.Popen[str]", seconds: float) -> None:
    try:
        child.terminate()
        child.communicate(timeout=seconds)
    except subprocess.TimeoutExpired:
        pass
    finally:
        child.kill()
        child.wait()


def warn(message: str) -> None:
    """Warns at the line that called this package."""
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(message, SolveWarning, stacklevel=level)
