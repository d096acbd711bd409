"""The wheel does the main job with nothing of the checkout at hand."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.chromium import PATIENCE, launch, new_context
from tests.browser.screen import button, download, fill, map_of, points, wait_for_end
from tests.browser.server import ROOT, Server
from vrpce._engine.compiling import warm_up

WHERE = "import vrpce; print(vrpce.__file__)"


@pytest.fixture(scope="module", autouse=True)
def without_the_checkout_on_the_path():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH", raising=False)
        yield


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A new environment with the wheel alone in it, which borrows this one's libraries."""
    folder = tmp_path_factory.mktemp("wheel")
    python = folder / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"
    for command in (
        ["build", "--wheel", "--no-isolation", "--outdir", folder, ROOT],
        ["venv", "--without-pip", folder / "env"],
        ["pip", "--python", python, "install", "--no-deps", "--no-index", "-f", folder, "vrpce"],
    ):
        subprocess.run([sys.executable, "-m", *command], check=True, capture_output=True)
    package = next((folder / "env").rglob("site-packages/vrpce"))
    (package.parent / "borrowed.pth").write_text(str(Path(pytest.__file__).parents[1]))
    where = subprocess.run([python, "-c", WHERE], cwd=folder, capture_output=True, text=True)
    assert Path(where.stdout.strip()).parent.samefile(package)
    return folder, python.with_name("vrpce"), package


def contents(package):
    return {path for path in package.rglob("*") if path.suffix != ".pyc" and path.is_file()}


def test_the_wheel_holds_the_dashboard_and_nothing_borrowed(installed):
    names = zipfile.ZipFile(next(installed[0].glob("*.whl"))).namelist()
    for name in ("app.py", "pages/plan.py", ".streamlit/config.toml", "data/coastline.geojson"):
        assert f"vrpce/_app/{name}" in names
    assert not [name for name in names if "movrptw" in name or name.endswith(".pyc")]


def test_the_installed_command_solves_and_serves_without_writing_to_its_package(installed):
    warm_up()  # the wheel takes this over
    folder, command, package = installed
    before, alone = contents(package), {k: v for k, v in os.environ.items() if k != "VRPCE_DATA"}
    version = next(folder.glob("*.whl")).name.split("-")[1]
    assert subprocess.check_output([command, "--version"], text=True) == f"vrpce {version}\n"
    solve = [command, "solve", "example-50", "--objectives", "Z2,Z5", "--loops", "1"]
    assert b"balanced" in subprocess.run(solve, cwd=folder, env=alone, capture_output=True).stdout

    served = Server(folder / "home", [command, "app"], folder, VRPCE_DATA=None)
    with served, sync_playwright() as playwright:
        page = new_context(launch(playwright)).new_page()
        page.goto(f"{served.url}/?instance=example-50")
        page.get_by_text("Method settings").click()
        fill(page, "Time limit (seconds)", 1)
        expect(page.get_by_text("by the method settings")).to_be_visible(timeout=PATIENCE)
        page.mouse.move(900, 10)
        expect(button(page, "Run")).to_have_css("background-color", "rgb(11, 107, 176)")
        button(page, "Run").click()
        assert len(points(page)) > 0
        wait_for_end(page)
        expect(map_of(page).locator("path.route").first).to_be_attached(timeout=PATIENCE)
        assert len(download(page, "Download CSV").read_bytes().splitlines()) > 50
        for name in ("Data", "Runs", "Study"):
            page.get_by_role("link", name=name).first.click()
            expect(page.get_by_role("heading").first).to_be_visible(timeout=PATIENCE)
    assert "Traceback" not in served.output()
    assert contents(package) == before
