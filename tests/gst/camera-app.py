# SPDX-License-Identifier: LGPL-2.1-or-later
"""
camera-app.py CAMERA PHOTO PIXELS: lists the cameras with Cheese's library, takes a photo from one with
camerabin, and decodes it to RGB. Nothing here knows of mediagraph.
"""
import sys

import gi

gi.require_versions({"Gst": "1.0", "Cheese": "3.0"})
from gi.repository import Cheese, Gst  # noqa: E402


def wait_for(pipeline, is_awaited):
    while not is_awaited(message := pipeline.get_bus().timed_pop(Gst.CLOCK_TIME_NONE)):
        if message.type == Gst.MessageType.ERROR:
            sys.exit(str(message.parse_error()))


def take_photo(source, path):
    wrapper, camera = Gst.ElementFactory.make("wrappercamerabinsrc"), Gst.ElementFactory.make("camerabin")
    size = Gst.Caps.from_string("video/x-raw,width=640,height=480")
    wrapper.set_property("video-source", source)
    for name, value in {"camera-source": wrapper, "viewfinder-sink": Gst.ElementFactory.make("fakesink"),
                        "audio-source": Gst.ElementFactory.make("audiotestsrc"), "location": path,
                        "viewfinder-caps": Gst.Caps.from_string("video/x-raw,width=320,height=240"),
                        "image-capture-caps": size, "post-previews": False}.items():
        camera.set_property(name, value)
    camera.set_state(Gst.State.PLAYING)
    wait_for(camera, lambda message: message.type == Gst.MessageType.ASYNC_DONE)
    camera.emit("start-capture")
    wait_for(camera, lambda message: message.has_name("image-done"))
    camera.set_state(Gst.State.NULL)


def decode(photo, pixels):
    pipeline = Gst.parse_launch(f"filesrc location={photo} ! jpegdec ! videoconvert ! "
                                f"video/x-raw,format=RGB ! filesink location={pixels}")
    pipeline.set_state(Gst.State.PLAYING)
    wait_for(pipeline, lambda message: message.type == Gst.MessageType.EOS)
    pipeline.set_state(Gst.State.NULL)


def main(name, photo, pixels):
    Gst.init(None)
    cameras = {}
    monitor = Cheese.CameraDeviceMonitor.new()
    monitor.connect("added", lambda _, camera: cameras.update({camera.get_name(): camera}))
    monitor.coldplug()
    for each, camera in cameras.items():
        print(each, " ".join(f"{size.width}x{size.height}" for size in camera.get_format_list()), sep="\t")
    take_photo(cameras[name].get_src(), photo)
    decode(photo, pixels)


main(*sys.argv[1:])
