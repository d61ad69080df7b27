#!/bin/bash -e
# SPDX-License-Identifier: LGPL-2.1-or-later
# By hand: raw frames, past the front end.
media-ctl -l '"csi2":1->"rp1-cfe-csi2-ch0":0[1]'
media-ctl -V '"imx219 0-0010":0[fmt:SRGGB10_1X10/1920x1080 field:none]'
v4l2-ctl -v width=1920,height=1080,pixelformat=pRAA --stream-mmap --stream-count=10
