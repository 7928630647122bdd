"""The workbench in a pseudo-terminal, for measuring it."""

import fcntl
import os
import pty
import select
import struct
import subprocess
import termios
import time
from pathlib import Path
from types import TracebackType
from typing import Self


class Screen:
    def __init__(self, command: list[str]) -> None:
        self.terminal, theirs = pty.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", 50, 160, 0, 0))
        self.started = time.perf_counter()
        self.process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, start_new_session=True)
        os.close(theirs)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.process.terminate()
        while self.process.poll() is None:
            self.drain(0.05)
        os.close(self.terminal)

    def read(self, patience: float) -> bytes:
        try:
            return os.read(self.terminal, 1 << 16) if select.select([self.terminal], [], [], patience)[0] else b""
        except OSError:
            return b""

    def until(self, text: str) -> float:
        """The moment at which the text was written. Only changed cells are written, so ask for one new word."""
        seen, deadline = b"", time.perf_counter() + 120
        while text.encode() not in seen:
            seen = seen[-64:] + self.read(1)
            if time.perf_counter() > deadline:
                raise SystemExit(f"the screen never showed {text}")
        return time.perf_counter()

    def drain(self, seconds: float) -> None:
        deadline = time.perf_counter() + seconds
        while (left := deadline - time.perf_counter()) > 0:
            self.read(left)

    def press(self, keys: str) -> float:
        pressed = time.perf_counter()
        os.write(self.terminal, keys.encode())
        return pressed

    def megabytes(self, field: str) -> float:
        """VmRSS is the memory in use, and VmHWM its peak."""
        lines = Path(f"/proc/{self.process.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1000

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rsplit(") ", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
