/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "configure-origins.h"

#include "state-file.h"

#define MOST_ORIGINS 4096

/* clang-format off */
/* NOLINTBEGIN(bugprone-macro-parentheses): the name of a member cannot have them */
#define MEMBER(name, member) {name, G_STRUCT_OFFSET(Origin, member), sizeof(((Origin *)0)->member)}
#define SETTING(name, member) \
    MEMBER(name "-width", member.format.width), \
    MEMBER(name "-height", member.format.height), \
    MEMBER(name "-code", member.format.code), \
    MEMBER(name "-field", member.format.field), \
    MEMBER(name "-colorspace", member.format.colorspace), \
    MEMBER(name "-ycbcr-enc", member.format.ycbcr_enc), \
    MEMBER(name "-quantization", member.format.quantization), \
    MEMBER(name "-xfer-func", member.format.xfer_func), \
    MEMBER(name "-numerator", member.interval.numerator), \
    MEMBER(name "-denominator", member.interval.denominator)
/* NOLINTEND(bugprone-macro-parentheses) */

static const struct {
    const char *name;
    gsize offset;
    gsize size; /* 2 or 4 */
} members[] = {
    MEMBER("entity", entity),
    MEMBER("pad", pad),
    MEMBER("stream", stream),
    MEMBER("unsettled", unsettled),
    MEMBER("cropped", cropped),
    SETTING("home", home),
    SETTING("left", left),
};
/* clang-format on */

static gboolean read_origin(json_object *object, Origin *origin)
{
    for (gsize i = 0; i < G_N_ELEMENTS(members); i++) {
        json_object *member = state_member(object, members[i].name, json_type_int, NULL);
        guint64 number;

        if (!member || !state_number(member, members[i].name, G_MAXUINT32, &number, NULL))
            return FALSE;
        if (members[i].size == sizeof(guint16))
            G_STRUCT_MEMBER(guint16, origin, members[i].offset) = (guint16)number;
        else
            G_STRUCT_MEMBER(guint32, origin, members[i].offset) = (guint32)number;
    }
    return TRUE;
}

GArray *origins_load(Store *store)
{
    g_autoptr(json_object) state = store_load_note(store, NOTE_ORIGINS);
    json_object *list = state ? state_member(state, "sources", json_type_array, NULL) : NULL;
    GArray *origins = origins_new();

    for (gsize i = 0; list && i < MIN(json_object_array_length(list), MOST_ORIGINS); i++) {
        Origin origin = {0};
        if (read_origin(json_object_array_get_idx(list, i), &origin))
            g_array_append_val(origins, origin);
    }
    return origins;
}

static json_object *write_origin(const Origin *origin)
{
    json_object *object = json_object_new_object();

    for (gsize i = 0; i < G_N_ELEMENTS(members); i++) {
        guint32 number = members[i].size == sizeof(guint16)
                             ? G_STRUCT_MEMBER(guint16, origin, members[i].offset)
                             : G_STRUCT_MEMBER(guint32, origin, members[i].offset);
        json_object_object_add(object, members[i].name, json_object_new_int64(number));
    }
    return object;
}

void origins_save(Store *store, const GArray *origins)
{
    g_autoptr(json_object) state = state_new();
    json_object *list = json_object_new_array();

    for (guint i = 0; i < origins->len; i++)
        json_object_array_add(list, write_origin(&g_array_index(origins, Origin, i)));
    json_object_object_add(state, "sources", list);
    store_save_note(store, NOTE_ORIGINS, state);
}
