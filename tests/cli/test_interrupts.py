"""Ctrl-C at chosen moments. A hook in the process sends the signal, so that nothing depends on timing."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from jvs.parallel import available_jobs

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends signals")
ROOT = Path(__file__).parents[2]
# Python imports sitecustomize before the command. `strike` is Ctrl-C.
PRELUDE = """
import os, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
def strike(*_):
    signal.raise_signal(signal.SIGINT)
def on_call(name, action):
    def watch(frame, event, _):
        if event == "call" and frame.f_code.co_name == name:
            sys.setprofile(None)
            action()
    sys.setprofile(watch)
"""
# At each of the places where Python looks for a signal, from the first line of jvs on, a fork is interrupted.
# The places are counted, and `is_chosen` picks among them.
FORKING = """
count = 0
def watch(frame, event, _):
    global count
    if not (count or frame.f_code.co_filename.endswith("jvs/__init__.py")):
        return
    count += 1
    if count > 1 and event in ("call", "c_return") and is_chosen(count):
        if child := os.fork():
            os.write(2, b"status %d\\n" % os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        else:
            sys.setprofile(None)
            strike()
sys.setprofile(watch)
"""


@pytest.fixture
def start(tmp_path, normalizer):
    (tmp_path / "hook").mkdir()
    (tmp_path / "work").mkdir()
    (tmp_path / "hook" / "jvs").write_text("import sys\nfrom jvs.cli import main\nsys.exit(main())\n")

    def start(hook, *arguments, way=("-m", "jvs"), **variables):
        (tmp_path / "hook" / "sitecustomize.py").write_text(PRELUDE + hook)
        paths = os.pathsep.join(map(str, (ROOT, tmp_path / "hook")))
        return subprocess.run(
            [sys.executable, *way, *map(str, arguments)],
            capture_output=True,
            encoding="utf-8",
            cwd=tmp_path / "work",
            timeout=600,
            env={**os.environ, "PYTHONPATH": paths, "TMPDIR": str(tmp_path / "work"), **variables},
        )

    return start


@pytest.mark.parametrize("way", [("-m", "jvs"), ("-P", "-mjvs"), ("../hook/jvs",)])
def test_while_the_command_starts(start, way):
    done = start("is_chosen = lambda count: count < 30 or count % 1499 == 0" + FORKING, "--version", way=way)
    assert done.stderr.count("jvs: interrupted\nstatus 130\n") > 20
    assert set(done.stderr.splitlines()) <= {"", "jvs: interrupted", "status 130", "status 0"}


MISHAPS = {
    "plain": "mishap = strike",
    "in a destructor": "def mishap(): type('Doomed', (), {'__del__': strike})()",
    "turned into an error": """
def mishap():
    try:
        strike()
    except KeyboardInterrupt:
        pass
    raise ImportError("a library's own words")
""",
    "twice": """
def mishap():
    sys.addaudithook(lambda event, _: event == "os.remove" and sys.exception() and strike())
    strike()
""",
}


@pytest.mark.parametrize("mishap", MISHAPS)
def test_in_the_middle_of_a_job(start, queries, tmp_path, mishap):
    hook = MISHAPS[mishap] + "\non_call('write_flagged', mishap)"
    done = start(hook, "normalize", queries, "-o", "words.xlsx", "--review", "flagged.xlsx")
    assert (done.returncode, done.stderr.strip()) == (130, "jvs: interrupted")
    assert not list((tmp_path / "work").iterdir())


def test_once_the_job_is_done(start):
    done = start("import atexit; atexit.register(strike)", "--version")
    assert (done.returncode, done.stderr) == (0, "")


def test_a_program_that_uses_the_library_keeps_its_interrupts(start, tmp_path):
    (tmp_path / "work" / "mine.py").write_text(
        "import signal, sys, jvs.cli\n"
        "before = signal.getsignal(signal.SIGINT)\n"
        "jvs.cli.main()\n"
        "assert before is signal.getsignal(signal.SIGINT) is signal.default_int_handler\n"
    )
    assert start("", "--version", way=("-m", "mine")).returncode == 0


@pytest.mark.skipif(available_jobs() < 2, reason="one core gets no helper")
@pytest.mark.parametrize(
    ("moment", "action", "status"),
    [
        ("_close_pipe_fds", "strike", 130),  # inside Popen, which then never returns the helper
        ("base_model", "strike", 130),
        ("base_model", "lambda: os.kill(os.getpid(), signal.SIGKILL)", -signal.SIGKILL),
    ],
)
def test_the_first_run_leaves_no_helper(start, tmp_path, moment, action, status):
    # The helper would wait for ever. It holds the command's standard error, so `start` waits for its end.
    hook = f"""
if sys.argv[0] == "-c":
    on_call("compile_search", signal.pause)
else:
    import subprocess
    def Popen(*arguments, real=subprocess.Popen, **options):
        os.write(2, b"helper\\n")
        return real(*arguments, **options | {{"stderr": None}})
    subprocess.Popen = Popen
    on_call({moment!r}, {action})
"""
    done = start(
        hook, "normalize", "--text", "駅", "--explain", JVS_CACHE_DIR=str(tmp_path / "work" / "cache")
    )
    assert done.returncode == status
    assert done.stderr.split() == ["helper", *["jvs:", "interrupted"] * (status == 130)]
    assert not list((tmp_path / "work").iterdir())
