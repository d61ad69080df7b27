#!/bin/bash -e
# SPDX-License-Identifier: LGPL-2.1-or-later
# By hand: each camera in turn. This kernel cannot power msm_csid1, since it looks for a second VFE.
camera() { # SENSOR RECEIVER BUS_CODE PIXEL_FORMAT
    local in="fmt:$3/640x480 field:none"
    media-ctl -r -l "'$2':1->'msm_csid0':0[1], 'msm_csid0':1->'msm_ispif0':0[1], 'msm_ispif0':1->'msm_vfe0_rdi0':0[1]"
    media-ctl -V "'$1':0[$in], '$2':1[$in], 'msm_csid0':1[$in], 'msm_ispif0':1[$in]"
    v4l2-ctl -v "width=640,height=480,pixelformat=$4" --stream-mmap --stream-count=10
}
camera "$(media-ctl -p | grep -om1 'ov5640 .-003c')" msm_csiphy0 UYVY8_1X16 UYVY
camera "$(media-ctl -p | grep -om1 'imx219 .-0010')" msm_csiphy1 SRGGB10_1X10 pRAA
