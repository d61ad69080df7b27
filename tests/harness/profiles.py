# SPDX-License-Identifier: LGPL-2.1-or-later
"""Named profiles, in the administrator's folder of the simulator or the guest."""
import contextlib
import pathlib
import shutil


def at_plug(*lines, driver="testcam"):
    """A profile whose first setting is on line 7."""
    return "\n".join(["[Profile]", "Version=1", "AtPlug=true", "[Device]", f"Driver={driver}", "[Settings]",
                      *lines, ""])


@contextlib.contextmanager
def installed(world, **texts):
    """Has NAME.conf there for each NAME=TEXT, and gives the folder."""
    folder = pathlib.Path(world.environment.get("MEDIAGRAPH_SIM_CONFIG", "/etc/mediagraph"), "profiles")
    folder.mkdir(parents=True)
    try:
        for name, text in texts.items():
            (folder / f"{name}.conf").write_text(text)
        yield folder
    finally:
        shutil.rmtree(folder)
