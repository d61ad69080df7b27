/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "format-name.h"
#include "v4l2-abi.h"

static void test_names_of_codes(void)
{
    g_autofree char *unknown = bus_code_to_string(0x7002);
    g_autofree char *padded = pixel_format_to_string(V4L2_PIX_FMT_Y10);
    g_autofree char *big = pixel_format_to_string(V4L2_PIX_FMT_Y16_BE);
    g_autofree char *unprintable = pixel_format_to_string(0x1b5b324a);

    g_assert_cmphex(bus_code_from_string("srggb8_1x8"), ==, MEDIA_BUS_FMT_SRGGB8_1X8);
    g_assert_cmphex(bus_code_from_string("MEDIA_BUS_FMT_YUYV8_2X8"), ==, MEDIA_BUS_FMT_YUYV8_2X8);
    g_assert_cmphex(bus_code_from_string(unknown), ==, 0x7002);
    g_assert_cmphex(bus_code_from_string("SRGGB8"), ==, 0);
    g_assert_cmpstr(bus_code_name(0x202e), ==, "Y16_1X16");
    g_assert_cmpstr(padded, ==, "Y10");
    g_assert_cmphex(pixel_format_from_string(padded), ==, V4L2_PIX_FMT_Y10);
    g_assert_cmphex(pixel_format_from_string(big), ==, V4L2_PIX_FMT_Y16_BE);
    g_assert_cmpstr(unprintable, ==, "0x1b5b324a");
    g_assert_cmphex(pixel_format_from_string("RGB24"), ==, 0);
    g_assert_cmphex(pixel_format_from_string(""), ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/format-name/names-of-codes", test_names_of_codes);
    return g_test_run();
}
