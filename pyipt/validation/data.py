"""The paper's six TSPLIB instances: from the user's folder, or else downloaded once."""

import os
from contextlib import suppress
from pathlib import Path

import pyipt
from pyipt.errors import InputError
from pyipt.instance import Instance

SOURCE = "https://raw.githubusercontent.com/mastqe/tsplib/775541365dc3f7f3cd6faa8d0e206036d2c45e0e/"
SHA256 = {
    "pcb442": "0f58bc2f1aa0023764ebc14b3b0dcb6e765ffe173963fdc1cb8443d969842b51",
    "att532": "ac1707613da7f07e65604dbfb52bdbcfe572747f01e776cc82d39659b52b18fc",
    "rat783": "b9535dc5e44549f613bf6e34ee8667eed6f7a13e6b74c0b0451de95a480cabde",
    "fl1577": "cb473802e29b1f4190980683bd4dd16a12e7fdcf3a80d0448c52fdda27d2e5a5",
    "pr2392": "f08186bb906df499bcd6e86455afca29da0d83375e10ed6001872ad6e06334f1",
    "fl3795": "cd71aa52a4528e5425f639ade7183addc90b7a97d3809fe3d783449111ce06aa",
}
# The length of the tour 1, 2, ..., n, which knows an instance whatever its file's line ends.
_FILE_ORDER_LENGTH = {
    "pcb442": 221440,
    "att532": 309636,
    "rat783": 72134,
    "fl1577": 51304,
    "pr2392": 378032,
    "fl3795": 169398,
}
_ATTEMPTS = 3


def load(name: str, folder: str | os.PathLike[str] | None = None) -> Instance:
    """The instance `name` from `folder`, else from the folder PYIPT_DATA, else from the cache."""
    folder = folder or os.environ.get("PYIPT_DATA")
    if folder:
        return _read(name, _in_folder(name, Path(folder).expanduser()))
    with suppress(OSError, InputError):  # a copy put there by hand may have other line ends
        return _read(name, _cache() / f"{name}.tsp")
    return _read(name, download(name))


def _read(name: str, path: Path) -> Instance:
    instance = pyipt.read(path)
    if instance.length(range(len(instance))) != _FILE_ORDER_LENGTH[name]:
        raise InputError(f"{path} is not TSPLIB's {name}; replace it with {SOURCE}{name}.tsp")
    return instance


def _cache() -> Path:
    import pooch

    return Path(os.environ.get("PYIPT_CACHE") or pooch.os_cache("pyipt")).expanduser()


def _in_folder(name: str, folder: Path) -> Path:
    for path in (folder / f"{name}.tsp", folder / f"{name}.tsp.gz"):
        if path.is_file():
            return path
    raise InputError(
        f"{name}.tsp is not in {folder}; put {SOURCE}{name}.tsp there, "
        "or leave out --data and PYIPT_DATA to have it downloaded"
    )


def download(name: str) -> Path:
    """The checked file in the cache, which PYIPT_CACHE moves. PYIPT_DATA_URL names a mirror."""
    import pooch

    cache = _cache()
    url = f"{(os.environ.get('PYIPT_DATA_URL') or SOURCE).rstrip('/')}/{name}.tsp"
    path = cache / f"{name}.tsp"
    logger = pooch.get_logger()
    was_disabled, logger.disabled = logger.disabled, True
    try:
        for _ in range(_ATTEMPTS):
            try:
                fetch = pooch.HTTPDownloader(timeout=15)
                return Path(pooch.retrieve(url, SHA256[name], path.name, cache, downloader=fetch))
            except OSError as error:  # which the errors of requests are, too
                cause = _cause(error)
            except ValueError:
                cause = "its SHA-256 checksum is wrong"
    finally:
        logger.disabled = was_disabled
    raise InputError(
        f"could not download {url} ({cause}); put TSPLIB's {path.name} in {cache}, "
        "or name a folder that holds it with --data or PYIPT_DATA"
    )


def _cause(error: OSError) -> str:
    if (response := getattr(error, "response", None)) is not None:
        return f"the server answered {response.status_code}"
    return error.strerror or "the connection failed"
