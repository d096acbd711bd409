import shutil

import pytest


@pytest.fixture
def copies(request, home, tmp_path, monkeypatch):
    """The files of the module's `RELEASE`, in the present folder."""
    shutil.copytree(request.module.RELEASE, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
