"""Runs the image's command as a plain process, with folders and addresses of its own."""

import json
import os
import re
import shutil
import subprocess
import time
import urllib.request
from collections.abc import Callable
from pathlib import Path

DEPLOY = Path("server/deploy")
DOCKERFILE = (DEPLOY / "Dockerfile").read_text()
MEMORY_BYTES = 2 << 30


def instruction(name: str) -> str:
    """Returns the arguments of the Dockerfile's last instruction of a name."""
    return str(re.findall(rf"^{name} (.*)$", DOCKERFILE, re.MULTILINE)[-1])


def await_that(what: str, condition: Callable[[], bool]) -> None:
    end = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < end, f"waited in vain until {what}"
        time.sleep(0.2)


class Host:
    """Stands for a machine that runs containers. As root, it runs them as the image's user."""

    def __init__(self, work: Path) -> None:
        self.work = work
        self.user = int(instruction("USER").split(":")[0]) if os.geteuid() == 0 else None
        self.processes: list[subprocess.Popen[bytes]] = []
        work.chmod(0o755)
        shutil.copy("server/target/financechain.jar", work)
        self.name({})

    def name(self, addresses: dict[str, str]) -> None:
        """Sets the only names that the processes can resolve."""
        lines = [f"{address} {name}\n" for name, address in addresses.items()]
        (self.work / "hosts.new").write_text("127.0.0.1 localhost\n" + "".join(lines))
        (self.work / "hosts.new").rename(self.work / "hosts")

    def volume(self, name: str) -> Path:
        folder = self.work / name
        folder.mkdir(exist_ok=True)
        if self.user is not None:
            for path in [folder, *folder.iterdir()]:
                os.chown(path, self.user, self.user)
        return folder

    def start(
        self, name: str, address: str, arguments: list[str], variables: dict[str, str]
    ) -> subprocess.Popen[bytes]:
        places = {
            "/data": str(self.volume(name)),
            "/secrets": str(self.work / "secrets"),
            "/opt": str(self.work),
            "0.0.0.0": address,
            "$(POD)": name,
        }

        def placed(text: str) -> str:
            return re.sub("|".join(map(re.escape, places)), lambda found: places[found[0]], text)

        java, *options = json.loads(instruction("ENTRYPOINT"))
        own = [
            f"-XX:MaxRAM={MEMORY_BYTES}",
            "-XX:TieredStopAtLevel=1",
            f"-Djdk.net.hosts.file={self.work}/hosts",
        ]
        environment = dict(pair.split("=") for pair in instruction("ENV").split()) | variables
        with (self.work / f"{name}.log").open("ab") as log:
            process = subprocess.Popen(
                [shutil.which(java) or java, *own, *map(placed, options + arguments)],
                env={key: placed(value) for key, value in environment.items()},
                cwd="/",
                user=self.user,
                group=self.user,
                stdout=subprocess.PIPE,
                stderr=log,
            )
        self.processes.append(process)
        return process

    def kill_all(self) -> None:
        for process in self.processes:
            process.kill()
            process.wait()


def call(address: str, path: str, token: str = "", body: object = None) -> str | None:
    """Returns the body of a 200, or else None."""
    request = urllib.request.Request(
        f"http://{address}:4000{path}",
        data=None if body is None else json.dumps(body).encode(),
        headers={"Authorization": f"Bearer {token}"},
    )
    try:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(request, timeout=10) as reply:
            return str(reply.read().decode())
    except OSError:
        return None
