/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "edid.h"

#include <string.h>

/* clang-format off */
static const guint8 base_block[] = {
    0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00,
    0x31, 0xd8, 1, 0, 0, 0, 0, 0,                   /* made by LNX, product 1, no serial number */
    0, 35, 1, 3,                                    /* in 2025; EDID 1.3 */
    0x80, 0, 0, 120, 0x0e,                          /* digital, no size, gamma 2.2, sRGB, a preferred timing */
    0xee, 0x91, 0xa3, 0x54, 0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54, /* the primaries of sRGB */
    0x20, 0, 0,                                     /* 640x480 at 60 Hz */
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, /* no standard timings */
    /* 74.25 MHz; 1280 + 370 by 720 + 30; porches of 110 and 5, pulses of 40 and 5, both positive */
    0x01, 0x1d, 0x00, 0x72, 0x51, 0xd0, 0x1e, 0x20, 110, 40, 0x55, 0, 0, 0, 0, 0, 0, 0x1e,
    /* 23 to 61 Hz, 26 to 46 kHz, up to 80 MHz */
    0, 0, 0, 0xfd, 0, 23, 61, 26, 46, 8, 0, '\n', ' ', ' ', ' ', ' ', ' ', ' ',
    0, 0, 0, 0xfc, 0, 'm', 'e', 'd', 'i', 'a', 'g', 'r', 'a', 'p', 'h', '\n', ' ', ' ',
    0, 0, 0, 0x10, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, /* unused */
    EDID_BLOCKS - 1,
};

static const guint8 extension_block[] = {
    0x02, 3, 22, 0x81,                /* CTA-861 revision 3; its data ends at 22; underscans; one native timing */
    0x48, 4, 19, 34, 33, 32, 2, 17, 1, /* 720p60 and 50, 1080p30, 25 and 24, 480p, 576p, 640x480 */
    0x65, 0x03, 0x0c, 0x00, 0x10, 0x00, /* HDMI, at the physical address 1.0.0.0 */
    0xe2, 0x00, 0x4a,                 /* either RGB range; never overscans */
};
/* clang-format on */

G_STATIC_ASSERT(sizeof(base_block) == EDID_BLOCK_SIZE - 1);
G_STATIC_ASSERT(sizeof(extension_block) == 22);

static void fill_block(guint8 *block, const guint8 *content, gsize size)
{
    memset(block, 0, EDID_BLOCK_SIZE);
    memcpy(block, content, size);
    for (gsize i = 0; i < size; i++)
        block[EDID_BLOCK_SIZE - 1] -= content[i];
}

void edid_make(guint8 bytes[EDID_BLOCKS * EDID_BLOCK_SIZE])
{
    fill_block(bytes, base_block, sizeof(base_block));
    fill_block(bytes + EDID_BLOCK_SIZE, extension_block, sizeof(extension_block));
}

gboolean edid_offer(Driver *driver, const Entity *bridge)
{
    guint8 bytes[EDID_BLOCKS * EDID_BLOCK_SIZE];
    gboolean taken = FALSE;

    for (guint32 pad = 0; pad < bridge->n_pads; pad++) {
        struct v4l2_edid present = {.pad = pad}, ours = {.pad = pad, .blocks = EDID_BLOCKS, .edid = bytes};

        if (driver_ioctl(driver, bridge, VIDIOC_SUBDEV_G_EDID, &present) != 0 || present.blocks > 0)
            continue;
        edid_make(bytes);
        taken |= driver_ioctl(driver, bridge, VIDIOC_SUBDEV_S_EDID, &ours) == 0;
    }
    return taken;
}
