#!/bin/bash -e
# SPDX-License-Identifier: LGPL-2.1-or-later
# By hand.
media-ctl -V '"ov5640 0-003c":0[fmt:YUYV8_2X8/1280x720], "sun6i-csi-bridge":0[fmt:YUYV8_2X8/1280x720]'
v4l2-ctl -v width=1280,height=720,pixelformat=YUYV --stream-mmap --stream-count=10
