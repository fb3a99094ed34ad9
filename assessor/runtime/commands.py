"""Gives a management command the desk that it works on, whether or not `up` is running."""

import os
import shlex
from collections.abc import Iterator
from contextlib import contextmanager

from assessor.runtime import config, external
from assessor.runtime.errors import StartError
from assessor.runtime.folder import DataFolder, Marker
from assessor.runtime.signals import exit_on_termination


@contextmanager
def existing_desk() -> Iterator[None]:
    """Never makes a desk: a mistyped folder must not pass for an empty one."""
    folder = config.chosen_folder()
    marker = folder.marker()
    is_external = config.has_external_database()
    if marker is None and is_external:
        # A deployment that runs its own processes has everything in its environment.
        external.require_database(demo=False)
        yield
        return
    if marker is None or not (marker.external_database or folder.cluster.exists()):
        raise StartError(f"There is no desk in {folder.path}. {_way_out()}")
    folder.require(Marker(demo=marker.demo, external_database=is_external))
    if is_external:
        external.require_database(demo=marker.demo)
    exit_on_termination()
    with config.embedded_servers(folder).in_use():
        yield


def _way_out() -> str:
    demo = DataFolder.default(demo=True)
    if not os.environ.get(config.DATA_DIR_VARIABLE) and demo.marker():
        return f"To work on the demo, add --data-dir {shlex.quote(str(demo.path))}"
    return "Name its folder with --data-dir, or make a new desk with `spotdesk up`."
