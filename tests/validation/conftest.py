import pytest


@pytest.fixture(autouse=True)
def no_real_download(monkeypatch, tmp_path):
    """Should a test get as far as a download, it fails at once, for want of a protocol."""
    monkeypatch.setenv("PYIPT_DATA_URL", "nowhere")
    monkeypatch.setenv("PYIPT_CACHE", str(tmp_path / "cache"))
