# SPDX-License-Identifier: LGPL-2.1-or-later
"""frame_cost.py SOURCE: prints the microseconds of CPU time that a running GStreamer source takes a frame."""
import glob
import os
import pathlib
import sys
import time

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

WARM_UP, FRAMES, DEADLINE = 15, 120, 120


def wait_for(sink, frames):
    """Returns the frames rendered, and the CPU time spent on them, less that of this polling."""
    end = time.monotonic() + DEADLINE
    while (rendered := sink.props.stats.get_value("rendered")) < frames:
        if time.monotonic() > end:
            raise TimeoutError(f"only {rendered} frames came")
        time.sleep(0.5)
    return rendered, time.process_time() - time.thread_time()


def main():
    # Scanning every plug-in takes minutes under emulation.
    folder = pathlib.Path.home() / "plugins"
    folder.mkdir(exist_ok=True)
    for name in ("coreelements", "video4linux2", "mediagraph"):
        if not (folder / f"libgst{name}.so").exists():
            (folder / f"libgst{name}.so").symlink_to(*glob.glob(f"/usr/lib/*/gstreamer-1.0/libgst{name}.so"))
    os.environ["GST_PLUGIN_SYSTEM_PATH"] = str(folder)
    Gst.init(None)

    source = sys.argv[1].format(node=os.environ.get("MEDIAGRAPH_NODE"))
    pipeline = Gst.parse_launch(f"{source} ! fakesink name=sink")
    pipeline.set_state(Gst.State.PLAYING)
    first, began = wait_for(pipeline.get_by_name("sink"), WARM_UP)
    last, ended = wait_for(pipeline.get_by_name("sink"), first + FRAMES)
    pipeline.set_state(Gst.State.NULL)
    print((ended - began) * 1e6 / (last - first))


if __name__ == "__main__":
    main()
