"""The lab command's JupyterLab, in a real browser. TOPOKERNEL_SCREENSHOTS names a folder for pictures of it."""

import json
import os
import shutil
import socket
import subprocess
import urllib.error
import urllib.request
from contextlib import closing
from pathlib import Path

import pytest
import websocket
from driver import TIMEOUT, wait_until
from jupyter_client.session import Session
from playwright.sync_api import expect, sync_playwright

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
QUIET_BROWSER = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
OFFLINE_LAB = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
# Every cell is in the page, not just those in view.
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false"},
}


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    for name, values in SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    env = {**os.environ, "JUPYTER_RUNTIME_DIR": str(home / "run"), "JUPYTERLAB_SETTINGS_DIR": str(home / "settings")}
    command = ["topokernel", "lab", home / "notebooks", "--no-browser", f"--port={port}", "--", *OFFLINE_LAB]
    with subprocess.Popen(command, env=env) as process:
        try:
            info = home / "run" / f"jpserver-{process.pid}.json"
            wait_until(lambda: process.poll() is not None or info.exists() and info.read_text().endswith("}"))
            details = json.loads(info.read_text())
            wait_until(lambda: listens(details["port"]))
            yield details
        finally:
            process.terminate()


@pytest.fixture(scope="module")
def page():
    expect.set_options(timeout=TIMEOUT * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET_BROWSER)
        page = browser.new_page(viewport={"width": 1300, "height": 2400})
        page.set_default_timeout(TIMEOUT * 1000)
        yield page
        browser.close()


def run_all(page, address, screenshot):
    page.goto(address)
    expect(page.get_by_text("Go (topokernel) | Idle")).to_be_visible()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
    notebook = page.locator(".jp-NotebookPanel:visible")
    cells = notebook.locator(".jp-CodeCell")
    try:
        expect(cells.last.locator(".jp-InputPrompt")).to_have_text(f"[{cells.count()}]:")
        expect(page.get_by_text("Go (topokernel) | Idle")).to_be_visible()
    finally:
        if folder := os.environ.get("TOPOKERNEL_SCREENSHOTS"):
            notebook.locator(".jp-Cell").first.scroll_into_view_if_needed()
            page.screenshot(path=Path(folder) / screenshot)
    return notebook


def test_token_and_loopback_stand(server):
    assert server["hostname"] in ("localhost", "127.0.0.1") and len(server["token"]) >= 32
    with pytest.raises(urllib.error.HTTPError, match="403"):
        DIRECT.open(server["url"] + "api/contents")


def test_tour_opens_and_shows_a_table_and_a_picture(server, page):
    notebook = run_all(page, f"{server['url']}?token={server['token']}", "tour.png")
    expect(notebook.locator(".jp-OutputArea-output table").first).to_be_visible()
    picture = notebook.locator(".jp-OutputArea-output :is(img, svg)").first
    expect(picture).to_be_visible()
    assert picture.bounding_box()["width"] > 300
    expect(notebook.locator('[data-mime-type="application/vnd.jupyter.stderr"]')).to_have_count(0)


def test_50000_long_lines_pass_the_servers_rate_limit(server):
    query = f"?token={server['token']}"
    with DIRECT.open(f"{server['url']}api/kernels{query}", b'{"name": "topokernel"}') as response:
        channels = f"{server['url'].replace('http', 'ws')}api/kernels/{json.load(response)['id']}/channels{query}"
    code = 'for i := range 50000 { fmt.Printf("%064d\\n", i) }'
    request = Session().msg("execute_request", {"code": code, "silent": False})
    text = ""
    with closing(websocket.create_connection(channels, TIMEOUT, http_no_proxy=["*"])) as connection:
        connection.send(json.dumps({**request, "channel": "shell"}, default=str))
        while True:
            message = json.loads(connection.recv())
            if message["parent_header"].get("msg_id") != request["msg_id"]:
                continue
            if message["content"].get("execution_state") == "idle":
                break
            text += message["content"].get("text", "")
    whole = text == "".join(f"{i:064}\n" for i in range(50000))
    assert whole, text[-500:]
