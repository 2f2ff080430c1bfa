"""Runs commands as the `popweb` program does."""

import io
import re
import shlex
import subprocess
import sys
from contextlib import closing, redirect_stderr, redirect_stdout
from http.client import HTTPConnection
from pathlib import Path

from compatibility.answers import Answer
from compatibility.steps import Command
from popweb.cli import main


def run_command(step: Command, names: dict[str, str]) -> Answer:
    out, errors = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.StringIO()
    sys.argv = ["popweb", *shlex.split(step.line.format_map(names))]
    status = 0
    with redirect_stdout(out), redirect_stderr(errors):
        try:
            main()
        except SystemExit as stop:
            status = stop.code if isinstance(stop.code, int) else int(stop.code is not None)
            if isinstance(stop.code, str):
                errors.write(stop.code)
    out.seek(0)
    content, messages = out.buffer.read(), errors.getvalue().splitlines()
    if step.output and (path := Path(step.output)).exists():
        content, messages = path.read_bytes(), [*content.decode().splitlines(), *messages]
        path.unlink()
    return Answer(f"exit {status}", "text" if status else step.format, content, messages)


def serve_demo() -> Answer:
    """In a process of its own, since it never returns."""
    line = [
        sys.executable,
        "-P",
        "-c",
        "from popweb.cli import main; main()",
        "serve",
        "--demo",
        "--port",
        "0",
    ]
    with subprocess.Popen(line, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            for printed in server.stdout or ():
                if port := re.search(r"http://127\.0\.0\.1:(\d+)", printed):
                    with closing(HTTPConnection("127.0.0.1", int(port[1]), timeout=60)) as connection:
                        connection.request("GET", "/health/")
                        return Answer(f"HTTP {connection.getresponse().status}")
            return Answer("not served")
        finally:
            server.terminate()
