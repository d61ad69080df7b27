/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "format-name.h"

#include <string.h>

#define CODE_PREFIX "MEDIA_BUS_FMT_"
#define BIG_ENDIAN_FLAG (1U << 31)
#define BIG_ENDIAN_SUFFIX "-BE"

/* clang-format off */
#define CODE(name, number) {#name, number},

static const struct {
    const char *name;
    guint32 code;
} bus_codes[] = {
#include "bus-codes.inc"
    /* Running kernels have these, whether or not the headers that we are built with do. */
    CODE(RGB565_1X24_CPADHI, 0x1022)
    CODE(BGR666_1X18, 0x1023)
    CODE(BGR666_1X24_CPADHI, 0x1024)
    CODE(RGB666_2X9_BE, 0x1025)
    CODE(RGB101010_1X7X5_SPWG, 0x1026)
    CODE(RGB101010_1X7X5_JEIDA, 0x1027)
    CODE(RGB202020_1X60, 0x1028)
    CODE(Y16_1X16, 0x202e)
    CODE(SBGGR20_1X20, 0x3021)
    CODE(SGBRG20_1X20, 0x3022)
    CODE(SGRBG20_1X20, 0x3023)
    CODE(SRGGB20_1X20, 0x3024)
    CODE(META_8, 0x8001)
    CODE(META_10, 0x8002)
    CODE(META_12, 0x8003)
    CODE(META_14, 0x8004)
    CODE(META_16, 0x8005)
    CODE(META_20, 0x8006)
    CODE(META_24, 0x8007)
};
/* clang-format on */

const char *bus_code_name(guint32 code)
{
    for (gsize i = 0; i < G_N_ELEMENTS(bus_codes); i++)
        if (bus_codes[i].code == code)
            return bus_codes[i].name;
    return NULL;
}

guint32 bus_code_after(guint32 code)
{
    guint32 next = 0;

    for (gsize i = 0; i < G_N_ELEMENTS(bus_codes); i++)
        if (bus_codes[i].code > code && (!next || bus_codes[i].code < next))
            next = bus_codes[i].code;
    return next;
}

static guint32 parse_hexadecimal(const char *text)
{
    guint64 number = 0;

    if (g_ascii_strncasecmp(text, "0x", 2) == 0)
        g_ascii_string_to_unsigned(text + 2, 16, 0, G_MAXUINT32, &number, NULL);
    return (guint32)number;
}

guint32 bus_code_from_string(const char *text)
{
    if (g_ascii_strncasecmp(text, CODE_PREFIX, strlen(CODE_PREFIX)) == 0)
        text += strlen(CODE_PREFIX);
    for (gsize i = 0; i < G_N_ELEMENTS(bus_codes); i++)
        if (g_ascii_strcasecmp(text, bus_codes[i].name) == 0)
            return bus_codes[i].code;
    return parse_hexadecimal(text);
}

char *bus_code_to_string(guint32 code)
{
    return g_strdup(bus_code_name(code)) ?: g_strdup_printf("0x%04x", code);
}

guint32 pixel_format_from_string(const char *text)
{
    gboolean big_endian = g_str_has_suffix(text, BIG_ENDIAN_SUFFIX);
    gsize length = strlen(text) - (big_endian ? strlen(BIG_ENDIAN_SUFFIX) : 0);
    if (length > 4)
        return parse_hexadecimal(text);
    if (length == 0)
        return 0;

    guint32 pixel_format = big_endian ? BIG_ENDIAN_FLAG : 0;
    for (gsize i = 0; i < 4; i++) {
        guchar letter = i < length ? text[i] : ' ';
        if (!g_ascii_isprint(letter))
            return 0;
        pixel_format |= (guint32)letter << (8 * i);
    }
    return pixel_format;
}

char *pixel_format_to_string(guint32 pixel_format)
{
    char letters[5] = "";

    for (gsize i = 0; i < 4; i++) {
        letters[i] = (char)((pixel_format & ~BIG_ENDIAN_FLAG) >> (8 * i));
        if (!g_ascii_isprint(letters[i]))
            return g_strdup_printf("0x%08x", pixel_format);
    }
    if (pixel_format & BIG_ENDIAN_FLAG)
        return g_strconcat(letters, BIG_ENDIAN_SUFFIX, NULL);
    return g_strdup(g_strchomp(letters));
}
