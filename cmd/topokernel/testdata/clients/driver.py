"""Drives a kernel through jupyter_client, as a front end does."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from jupyter_client.manager import KernelManager

TIMEOUT = 120


@dataclass
class Outcome:
    """A cell's reply, and its outputs as (kind, text) with runs of one stream joined."""

    reply: dict[str, Any] = field(default_factory=dict)
    outputs: list[tuple[str, str]] = field(default_factory=list)

    def add(self, kind: str, text: str) -> None:
        if kind in ("stdout", "stderr") and self.outputs and self.outputs[-1][0] == kind:
            text = self.outputs.pop()[1] + text
        self.outputs.append((kind, text))

    def text(self, kind: str) -> str:
        return "".join(text for k, text in self.outputs if k == kind)


class Kernel:
    def __init__(self, manager: KernelManager) -> None:
        self.manager = manager
        self.client = manager.client()
        self.client.start_channels()

    def finish(self, request: str) -> Outcome:
        outcome = Outcome()
        while True:
            message = self.client.get_iopub_msg(timeout=TIMEOUT)
            kind, content = message["msg_type"], message["content"]
            if message["parent_header"].get("msg_id") != request:
                continue
            if kind == "stream":
                outcome.add(content["name"], content["text"])
            elif kind == "error":
                outcome.add(kind, "\n".join(content["traceback"]))
            elif "data" in content:
                outcome.add(kind, content["data"]["text/plain"])
            elif content.get("execution_state") == "idle":
                break
        while (reply := self.client.get_shell_msg(timeout=TIMEOUT))["parent_header"]["msg_id"] != request:
            pass
        outcome.reply = reply["content"]
        return outcome

    def run(self, code: str) -> Outcome:
        return self.finish(self.client.execute(code))

    def value(self, code: str) -> str:
        outcome = self.run(code)
        assert outcome.reply["status"] == "ok", outcome
        return outcome.text("execute_result")

    def start(self, code: str) -> str:
        """Returns the request's id once the cell has printed something."""
        request = self.client.execute(code)
        while (message := self.client.get_iopub_msg(timeout=TIMEOUT))["msg_type"] != "stream":
            assert message["msg_type"] != "error", message
        return request


@contextmanager
def running(name: str = "topokernel", **options: Any) -> Iterator[Kernel]:
    manager = KernelManager(kernel_name=name, **options)
    manager.start_kernel()
    kernel = Kernel(manager)
    try:
        # The welcome proves the subscription, sooner than wait_for_ready does.
        kernel.client.get_iopub_msg(timeout=TIMEOUT)
        yield kernel
    finally:
        kernel.client.stop_channels()
        if manager.has_kernel:
            manager.shutdown_kernel(now=True)


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)
