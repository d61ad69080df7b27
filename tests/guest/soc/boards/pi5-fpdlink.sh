#!/bin/bash -e
# SPDX-License-Identifier: LGPL-2.1-or-later
# By hand, after 'plug pi5-fpdlink streams': both cameras. This receiver starts once both nodes have,
# and stops for both when either stops.
streams=$(dirname "$0")/../streams
media-ctl -l '"csi2":1->"rp1-cfe-csi2-ch0":0[1], "csi2":3->"rp1-cfe-csi2-ch2":0[1]'
$streams 'ds90ub960 0-003d' route 0/0-4/0 1/0-4/1
$streams csi2 route 0/0-1/0 0/1-3/0
for n in 0 1; do
    media-ctl -V "'imx219 $((n + 1))-0010':0[fmt:SRGGB10_1X10/640x480 field:none]"
    $streams 'ds90ub960 0-003d' format $n/0 0x300f 640x480
    $streams csi2 format 0/$n 0x300f 640x480
    v4l2-ctl -d /dev/video$((2 * n)) -v width=640,height=480,pixelformat=pRAA
done
v4l2-ctl -d /dev/video2 --stream-mmap &
v4l2-ctl -d /dev/video0 --stream-mmap --stream-count=20
kill $!
