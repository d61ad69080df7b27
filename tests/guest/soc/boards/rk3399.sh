#!/bin/bash -e
# SPDX-License-Identifier: LGPL-2.1-or-later
# By hand: the raw sensor through the ISP, scaled, on both outputs at once.
media-ctl -l '"ov5640 0-003c":0->"rkisp1_csi":0[0], "imx219 0-0010":0->"rkisp1_csi":0[1]'
raw='fmt:SRGGB10_1X10/1640x1232' yuv='fmt:YUYV8_2X8/1640x1232' all='crop:(0,0)/1640x1232'
media-ctl -V "'imx219 0-0010':0[$raw], 'rkisp1_csi':1[$raw], 'rkisp1_isp':0[$raw $all], 'rkisp1_isp':2[$yuv $all]"
for path in mainpath selfpath; do
    media-ctl -V "'rkisp1_resizer_$path':0[$yuv $all], 'rkisp1_resizer_$path':1[fmt:YUYV8_2X8/640x480]"
    v4l2-ctl -d "$(media-ctl -e rkisp1_$path)" -v width=640,height=480,pixelformat=YUYV
done
v4l2-ctl -d /dev/video1 --stream-mmap --stream-count=20 &
v4l2-ctl -d /dev/video0 --stream-mmap --stream-count=10
wait $!
