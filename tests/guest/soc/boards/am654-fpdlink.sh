#!/bin/bash -e
# SPDX-License-Identifier: LGPL-2.1-or-later
# By hand, with streams: the second camera starts while the first streams.
streams=$(dirname "$0")/../streams
media-ctl -l '"CAMERARX0":1->"CAL output 0":0[1], "CAMERARX0":2->"CAL output 1":0[1]'
$streams 'ds90ub960 0-003d' route 0/0-4/0 1/0-4/1
$streams CAMERARX0 route 0/0-1/0 0/1-2/0
for n in 0 1; do
    media-ctl -V "'imx219 $((n + 1))-0010':0[fmt:SRGGB10_1X10/640x480 field:none]"
    $streams 'ds90ub960 0-003d' format $n/0 0x300f 640x480
    $streams CAMERARX0 format 0/$n 0x300f 640x480
    v4l2-ctl -d /dev/video$n -v width=640,height=480,pixelformat=RG10
done
v4l2-ctl -d /dev/video1 --stream-mmap --stream-count=100 &
sleep 2
v4l2-ctl -d /dev/video0 --stream-mmap --stream-count=10
wait $!
