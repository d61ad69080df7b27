#!/bin/bash -e
# SPDX-License-Identifier: LGPL-2.1-or-later
# By hand: the second camera is set up and started while the first streams.
camera() { # SENSOR RECEIVER NUMBER BUS_CODE PIPE_CODE PIXEL_FORMAT
    local in="fmt:$4/640x480 field:none"
    media-ctl -l "'$1':0->'$2':0[1]"
    media-ctl -V "'$1':0[$in], '$2':1[$in], 'crossbar':$3[$in], 'mxc_isi.$3':0[$in], 'mxc_isi.$3':1[fmt:$5/640x480]"
    v4l2-ctl -d "/dev/video$3" -v "width=640,height=480,pixelformat=$6" --stream-mmap --stream-count=100
}
camera 'ov5640 0-003c' csis-70010000.csi 0 UYVY8_1X16 YUV8_1X24 YUYV &
sleep 2
camera 'imx219 0-0010' csis-70020000.csi 1 SRGGB10_1X10 SRGGB10_1X10 RG10
wait $!
