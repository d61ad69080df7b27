#!/bin/bash -e
# SPDX-License-Identifier: LGPL-2.1-or-later
# By hand: an EDID, the timings that the bridge then detects, and the format.
bridge=$(media-ctl -e 'tc358743 0-000f')
v4l2-ctl -d "$bridge" --set-edid type=hdmi
sleep 1
media-ctl --set-dv '"tc358743 0-000f":0'
media-ctl -V '"tc358743 0-000f":0[fmt:UYVY8_1X16/1280x720 field:none]'
v4l2-ctl -v width=1280,height=720,pixelformat=UYVY --stream-mmap --stream-count=10
