/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a media-ctl command line or a profile asks of a device. Entities are named as a person wrote them. */
#pragma once

#include "match.h"

/* In the order in which they are applied. A reset comes between the first two. */
typedef enum {
    SETTING_TIMINGS,
    SETTING_LINK,
    SETTING_TABLE,
    SETTING_FORMAT,
    SETTING_VIDEO,
    N_SETTING_KINDS,
} SettingKind;

typedef struct {
    SettingKind kind;
    guint line;    /* in its profile, or 0 */
    LinkSpec link; /* LINK */
    char *entity;  /* every other kind */
    GArray *wires; /* TABLE: of Wire */

    /*
     * The pad of TIMINGS, and all of FORMAT and VIDEO, whose code is a pixel format. An empty size, or an
     * interval of 0, is not to be set.
     */
    PadFormat value;
    struct v4l2_bt_timings timings; /* TIMINGS: of width 0 for those that the bridge detects */

    /* Filled in by settings_resolve(). */
    Entity *found;
    Link *found_link;
} Setting;

typedef struct {
    GArray *items; /* of Setting, as they were written */
    gboolean reset;
    gboolean is_profile;
} Settings;

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is declared, not evaluated. */
#define SETTINGS_FOREACH(item, settings)                                                                     \
    for (Setting *item = settings_after(settings, NULL); item; item = settings_after(settings, item))
/* NOLINTEND(bugprone-macro-parentheses) */

/* Its key in the method Apply, such as "formats". */
const char *setting_kind_name(SettingKind kind);

Settings *settings_new(void);
void settings_free(Settings *settings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Settings, settings_free)

/* A new last item, valid until the next one is added. */
Setting *settings_add(Settings *settings, SettingKind kind, guint line);

/* The first item for NULL, and NULL for the last. */
Setting *settings_after(const Settings *settings, const Setting *item);

/* Adds the name of each entity to @names, which frees them. */
void settings_list_names(const Settings *settings, GPtrArray *names);

/* Finds every entity, pad and link in @graph. What is not there is NOT_FOUND. */
gboolean settings_resolve(Settings *settings, const Graph *graph, GError **error);

/* media-ctl sees only this many bytes of a name. */
#define SETTINGS_NAME_LENGTH 31

/* As match_entity(), but first as media-ctl does: the first entity of that name, which may have been cut. */
Entity *settings_find_entity(const Graph *graph, const char *name, GError **error);

/* Fails with NOT_FOUND unless @entity has a pad of this @index. */
gboolean settings_check_pad(const Entity *entity, guint32 index, GError **error);

/* Puts @setting's line, if it has one, before the message of @error. Returns FALSE. */
gboolean setting_blame(const Setting *setting, GError **error);

/* The value of a VIDEO. */
PadFormat setting_value_from_video(const VideoFormat *video);

/* Whether @value has all that a FORMAT or a VIDEO asks for. */
gboolean setting_is_met(const Setting *setting, const PadFormat *value);
