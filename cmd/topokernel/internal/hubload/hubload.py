"""A class runs the tour at the same time, under a real JupyterHub on loopback.

Each student has a Jupyter server and a kernel. All traffic goes through the hub's proxy, as a browser's would. Needs
Linux, the Python packages of .ci/requirements.txt, and configurable-http-proxy.
"""

import argparse
import asyncio
import json
import os
import re
import secrets
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any

import aiohttp
import nbformat
import psutil
from jupyter_client.session import Session

LOOPBACK = "127.0.0.1"
TOUR = Path(__file__).resolve().parents[4] / "notebooks" / "01-tour.ipynb"
PATIENCE = 600  # seconds
HEADINGS = ("start s", "tour s", "kernel MB", "kernel peak MB", "server MB")


@dataclass
class Figures:
    start: float
    tour: float
    kernel: float
    kernel_peak: float
    server: float


def free_addresses(count: int) -> list[str]:
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.create_server((LOOPBACK, 0))) for _ in range(count)]
        return [f"http://{LOOPBACK}:{probe.getsockname()[1]}" for probe in probes]


def hub_settings(folder: Path, proxy: str, token: str) -> dict[str, Any]:
    """Nobody can log in: only the holder of the token can start or reach a server."""
    public, hub_api, proxy_api = free_addresses(3)
    scopes = ["admin:users", "admin:servers", "access:servers"]
    return {
        "JupyterHub": {
            "bind_url": public,
            "hub_bind_url": hub_api,
            "authenticator_class": "null",
            "spawner_class": "simple",
            "services": [{"name": "load", "api_token": token}],
            "load_roles": [{"name": "load", "services": ["load"], "scopes": scopes}],
        },
        "ConfigurableHTTPProxy": {"api_url": proxy_api, "command": [proxy]},
        "SimpleLocalProcessSpawner": {"home_dir_template": str(folder / "home" / "{username}")},
        "Spawner": {
            "ip": LOOPBACK,
            "cmd": [sys.executable, "-m", "jupyterhub.singleuser"],
            "args": ["--allow-root", "--LabApp.extension_manager=readonly"],
            "environment": {"JUPYTER_PATH": str(folder / "share" / "jupyter")},
            "start_timeout": PATIENCE,
            "http_timeout": PATIENCE,
        },
    }


@contextmanager
def running_hub(folder: Path, settings: dict[str, Any]) -> Iterator[psutil.Popen]:
    (folder / "hub.json").write_text(json.dumps(settings))
    log = folder / "hub.log"
    with log.open("w") as output:
        command = [sys.executable, "-m", "jupyterhub", "-f", "hub.json"]
        hub = psutil.Popen(command, cwd=folder, stdout=output, stderr=output, start_new_session=True)
    try:
        yield hub
    except Exception:
        print("The hub's log ends:", *log.read_text().splitlines()[-30:], sep="\n", file=sys.stderr)
        raise
    finally:
        with suppress(psutil.NoSuchProcess):
            family = [hub, *hub.children(recursive=True)]
            hub.terminate()
            for process in psutil.wait_procs(family, timeout=60)[1]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()


def count_listeners(hub: psutil.Process) -> int:
    """Fails if the hub, or anything that it started, can be reached from another machine."""
    addresses = []
    for process in [hub, *hub.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            addresses += [c.laddr for c in process.net_connections("tcp") if c.status == psutil.CONN_LISTEN]
    if exposed := [address for address in addresses if address.ip != LOOPBACK]:
        raise RuntimeError(f"listening beyond loopback: {exposed}")
    return len(addresses)


def proportional_mb(processes: list[psutil.Process]) -> float:
    return sum(process.memory_full_info().pss for process in processes) / 1e6


def peak_mb(processes: list[psutil.Process]) -> float:
    statuses = (Path(f"/proc/{process.pid}/status").read_text() for process in processes)
    return sum(int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) for status in statuses) * 1024 / 1e6


class Student:
    def __init__(self, http: aiohttp.ClientSession, name: str) -> None:
        self.http, self.name = http, name
        self.session = Session(username=name)

    async def call(self, method: str, path: str, body: object = None) -> Any:
        async with self.http.request(method, path, json=body) as response:
            return json.loads(await response.text() or "null")

    async def start_server(self) -> None:
        user = f"/hub/api/users/{self.name}"
        await self.call("POST", user)
        await self.call("POST", f"{user}/server")
        while not (server := (await self.call("GET", user))["servers"].get("", {})).get("ready"):
            if not server.get("pending"):
                raise RuntimeError(f"the server of {self.name} did not start")
            await asyncio.sleep(0.5)
        self.server = psutil.Process(server["state"]["pid"])

    async def start_kernel(self) -> float:
        began = time.monotonic()
        kernels = f"/user/{self.name}/api/kernels"
        kernel = await self.call("POST", kernels, {"name": "topokernel"})
        self.channels = await self.http.ws_connect(f"{kernels}/{kernel['id']}/channels", max_msg_size=0)
        await self.execute("6 * 7")
        return time.monotonic() - began

    async def execute(self, code: str) -> int:
        """Runs a cell, and returns the number of pictures that it showed."""
        request = self.session.msg("execute_request", {"code": code, "silent": False})
        await self.channels.send_str(json.dumps({**request, "channel": "shell"}, default=str))
        pictures, replied, idle = 0, False, False
        while not (replied and idle):
            message = await self.channels.receive_json(timeout=PATIENCE)
            content = message["content"]
            if message["parent_header"].get("msg_id") != request["msg_id"]:
                continue
            if content.get("status", "ok") != "ok" or content.get("name") == "stderr":
                raise RuntimeError(f"{self.name} ran {code!r} and got {content}")
            pictures += "image/png" in content.get("data", {})
            replied |= message["msg_type"] == "execute_reply"
            idle |= content.get("execution_state") == "idle"
        return pictures

    async def run(self, cells: list[str]) -> tuple[float, int]:
        began = time.monotonic()
        pictures = sum([await self.execute(cell) for cell in cells])
        return time.monotonic() - began, pictures

    def figures(self, start: float, tour: float) -> Figures:
        kernel = self.server.children(recursive=True)  # with its worker
        return Figures(start, tour, proportional_mb(kernel), peak_mb(kernel), proportional_mb([self.server]))


async def await_hub(http: aiohttp.ClientSession, hub: psutil.Popen) -> None:
    async with asyncio.timeout(PATIENCE):
        while hub.poll() is None:
            with suppress(aiohttp.ClientError):
                async with http.get("/hub/api/users"):
                    return
            await asyncio.sleep(0.2)
    raise RuntimeError("the hub did not start")


async def teach(hub: psutil.Popen, address: str, token: str, size: int) -> None:
    cells = [cell.source for cell in nbformat.read(TOUR, 4).cells if cell.cell_type == "code"]
    headers, unlimited = {"Authorization": f"token {token}"}, aiohttp.TCPConnector(limit=0)
    async with aiohttp.ClientSession(address, headers=headers, connector=unlimited, raise_for_status=True) as http:
        await await_hub(http, hub)
        count_listeners(hub)
        students = [Student(http, f"student{i + 1:02}") for i in range(size)]
        # A class logs in over some minutes; it is the kernels that start and run all at once.
        for first in range(0, size, 4):
            await asyncio.gather(*(student.start_server() for student in students[first : first + 4]))
        starts = await asyncio.gather(*(student.start_kernel() for student in students))
        listeners = count_listeners(hub)
        tours, pictures = zip(*await asyncio.gather(*(student.run(cells) for student in students)), strict=True)
        if len(set(pictures)) != 1 or not pictures[0]:
            raise RuntimeError(f"the students saw these numbers of pictures: {pictures}")
        report({s.name: s.figures(start, tour) for s, start, tour in zip(students, starts, tours, strict=True)})
        total = proportional_mb([hub, *hub.children(recursive=True)])
        print(f"\n{size} kernels on {os.cpu_count()} cores; each ran {len(cells)} cells with {pictures[0]} pictures.")
        print(f"With hub and proxy: {total:.0f} MB, and {listeners} listening ports, all on {LOOPBACK}.")


def report(figures: dict[str, Figures]) -> None:
    rows = {name: astuple(row) for name, row in figures.items()}
    columns = list(zip(*rows.values(), strict=True))
    rows["median"], rows["most"] = tuple(map(statistics.median, columns)), tuple(map(max, columns))
    print(" " * 10, *(f"{heading:>14}" for heading in HEADINGS))
    for name, row in rows.items():
        print(f"{name:10}", *(f"{number:14.1f}" for number in row))


def program(name: str) -> str:
    if path := shutil.which(name):
        return os.path.abspath(path)
    raise argparse.ArgumentTypeError(f"cannot find the program {name}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=30, help="how many (default 30)")
    parser.add_argument("--topokernel", type=program, default="topokernel", help="the binary, if not on PATH")
    parser.add_argument("--proxy", type=program, default="configurable-http-proxy", help="the proxy, if not on PATH")
    args = parser.parse_args()
    if args.students < 1:
        parser.error("--students must be 1 or more")
    with tempfile.TemporaryDirectory(prefix="hubload-") as name:
        folder, token = Path(name), secrets.token_hex(32)
        subprocess.run([args.topokernel, "install", "--prefix", folder], check=True, stdout=subprocess.DEVNULL)
        settings = hub_settings(folder, args.proxy, token)
        with running_hub(folder, settings) as hub:
            asyncio.run(teach(hub, settings["JupyterHub"]["bind_url"], token, args.students))


if __name__ == "__main__":
    main()
