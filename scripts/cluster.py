"""Debian's sshd and a Slurm of one node, for trying provers that run elsewhere.

They run in namespaces of their own, whose only network is loopback. Nothing is installed, and the
machine's own users, keys and configuration are neither used nor changed.
"""

import os
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

PACKAGES = ["openssh-server", "munge", "slurmctld", "slurmd", "slurm-client", "slurm-wlm-basic-plugins"]
CPUS = 4

SSHD = """ListenAddress 127.0.0.1:22022
HostKey {home}/host-key
AuthorizedKeysFile {home}/key.pub
PidFile none
StrictModes no
PasswordAuthentication no
KbdInteractiveAuthentication no
"""
SSH = """HostName 127.0.0.1
Port 22022
IdentityFile {home}/key
UserKnownHostsFile {home}/known-hosts
"""
SLURM = """ClusterName=trial
SlurmctldHost=node(127.0.0.1)
SlurmctldPort=26817
SlurmdPort=26818
SlurmUser=root
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
MailProg=/bin/true
NodeName=node NodeAddr=127.0.0.1 CPUs={cpus}
PartitionName=all Nodes=node Default=YES
"""


def run(*command: str | Path, cwd: Path | None = None) -> str:
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def eventually(test: Callable[[], object], seconds: float = 30) -> bool:
    deadline = time.monotonic() + seconds
    while not test():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True


def unpack(home: Path) -> None:
    """Fetches what installing the packages would add, to lay it over /usr later."""
    plan = run("apt-get", "install", "--simulate", "--no-install-recommends", *PACKAGES)
    names = [line.split()[1] for line in plan.splitlines() if line.startswith("Inst ")]
    (home / "root/usr").mkdir(parents=True)
    if names:
        run("apt-get", "download", *names, cwd=home)
    for package in home.glob("*.deb"):
        run("dpkg", "--extract", package, home / "root")


def isolated(command: list[str]) -> list[str]:
    """The shell is the first process there: it collects orphans, and all the others end with it."""
    spaces = ["--net", "--mount", "--uts", "--pid", "--mount-proc", "--fork", "--kill-child"]
    return ["unshare", *spaces, "sh", "-c", '"$@"; exit', "sh", *command]


@dataclass(frozen=True)
class Process:
    id: int
    parent: int
    name: str

    def address_space(self) -> str:
        lines = Path(f"/proc/{self.id}/limits").read_text().splitlines()
        return next(line.split()[3] for line in lines if line.startswith("Max address space"))


def processes() -> list[Process]:
    """In these namespaces, each was started by the trial."""
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            head, _, tail = stat.read_text().rpartition(") ")
        except OSError:
            continue
        (number, name), (state, parent) = head.split(" (", 1), tail.split()[:2]
        if state != "Z":
            found.append(Process(int(number), int(parent), name))
    return found


@contextmanager
def background(log: Path, *command: str | Path) -> Iterator[subprocess.Popen[bytes]]:
    with log.open("wb") as output:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.STDOUT)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()


def furnish(home: Path) -> None:
    if os.getppid() != 1 or len(processes()) != 2:
        raise SystemExit("this must run in namespaces of its own")
    run("mount", "-t", "overlay", "overlay", "-o", f"lowerdir={home}/root/usr:/usr", "/usr")
    run("mount", "-t", "tmpfs", "-o", "mode=755", "tmpfs", "/run")
    Path("/run/sshd").mkdir()
    own_files = {
        "passwd": f"root:*:0:0::{home}:/bin/bash\nsshd:*:990:65534::/run/sshd:/bin/false\nnobody:*:65534:65534::/:\n",
        "hosts": "127.0.0.1 localhost node\n",
    }
    for name, text in own_files.items():
        (home / name).write_text(text)
        run("mount", "--bind", home / name, f"/etc/{name}")
    run("hostname", "node")
    run("ip", "link", "set", "lo", "up")
    # Slurm looks up no address on a machine that has only 127.0.0.1.
    run("ip", "address", "add", "127.0.0.2/8", "dev", "lo")
    # Debian's Slurm gets its plain names only when it is installed.
    Path("/run/sbin").mkdir()
    for daemon in ["slurmctld", "slurmd", "slurmstepd"]:
        Path("/run/sbin", daemon).symlink_to(f"/usr/sbin/{daemon}-wlm")
    run("mount", "-t", "overlay", "overlay", "-o", "lowerdir=/run/sbin:/usr/sbin", "/usr/sbin")


@contextmanager
def serving(home: Path) -> Iterator[int]:
    """Gives the process id of sshd. `ssh -F HOME/ssh` and `srun` then reach the servers."""
    furnish(home)
    for name, text in {"sshd": SSHD, "ssh": SSH, "slurm.conf": SLURM}.items():
        (home / name).write_text(text.format(home=home, cpus=CPUS))
    for key in ["host-key", "key"]:
        run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", home / key)
    (home / "known-hosts").write_text("[127.0.0.1]:22022 " + (home / "host-key.pub").read_text())
    run("mungekey", "--create", f"--keyfile={home}/munge.key")
    os.environ["SLURM_CONF"] = str(home / "slurm.conf")

    with ExitStack() as servers:

        def start(name: str, *arguments: str) -> int:
            return servers.enter_context(background(home / f"{name}.log", f"/usr/sbin/{name}", *arguments)).pid

        def wait_for(test: Callable[[], object]) -> None:
            if not eventually(test):
                raise SystemExit("a server did not start:\n" + "".join(log.read_text() for log in home.glob("*.log")))

        sshd = start("sshd", "-D", "-e", "-f", f"{home}/sshd")
        files = [f"--key-file={home}/munge.key", f"--pid-file={home}/munge.pid", f"--seed-file={home}/munge.seed"]
        start("munged", "--foreground", "--force", f"--socket={home}/munge.socket", *files)
        wait_for(lambda: (home / "munge.socket").exists() and "listening" in (home / "sshd.log").read_text())
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_for(lambda: b"idle\n" in subprocess.run(["sinfo", "-ho", "%T"], capture_output=True, check=False).stdout)
        yield sshd
