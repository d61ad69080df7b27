/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Goes through a dump line by line. Prompts, prose and all else that is not known here are passed over. That
 * is safe because each entity states how many pads, links and routes it has.
 */
#include "dump.h"

#include <glib/gi18n-lib.h>
#include <string.h>

#include "decode.h"
#include "dump-format.h"
#include "dump-listing.h"
#include "safe-text.h"

#define MAX_LINE 1024 /* a longer line is none of ours, and would be slow to match */
#define MAX_WRAPS 3

/* Forums turn quotes, arrows and dashes into their typographic forms. */
#define QUOTE "[\"'“”‘’]"
#define ARROW "(->|→|<-|←)"
#define BULLET "(?:[-–•] *)?"
#define NUMBER "([0-9]{1,9})"
#define VERSION NUMBER "\\." NUMBER "\\." NUMBER

typedef struct {
    GPtrArray *graphs;
    Listing *listing;
    ListedEntity *entity;
    char **lines; /* from the present one on */
    guint line;
    GError **error;
} Parser;

static guint32 number(const char *text, guint base)
{
    return (guint32)g_ascii_strtoull(text, NULL, base);
}

static guint32 version(char **parts)
{
    return MIN(number(parts[0], 10), 255) << 16 | MIN(number(parts[1], 10), 255) << 8 |
           MIN(number(parts[2], 10), 255);
}

static gboolean end_device(Parser *parser)
{
    g_autoptr(Listing) listing = g_steal_pointer(&parser->listing);
    Graph *graph = listing ? listing_to_graph(listing, parser->error) : NULL;

    parser->entity = NULL;
    if (graph)
        g_ptr_array_add(parser->graphs, graph);
    return !listing || graph;
}

/* For a line above the entities. It begins another device unless the present one has yet to reach them. */
static gboolean enter_header(Parser *parser)
{
    if (parser->listing && (parser->entity || parser->listing->has_topology) && !end_device(parser))
        return FALSE;
    if (!parser->listing)
        parser->listing = listing_new(parser->line);
    return TRUE;
}

static gboolean on_found(Parser *parser, char **groups)
{
    if (!enter_header(parser))
        return FALSE;
    parser->listing->n_found = number(groups[1], 10);
    return TRUE;
}

static gboolean on_api_version(Parser *parser, char **groups)
{
    if (!enter_header(parser))
        return FALSE;
    parser->listing->info.media_version = version(groups + 1);
    return TRUE;
}

static gboolean on_information(Parser *parser, char **groups)
{
    return enter_header(parser);
}

static gboolean on_topology(Parser *parser, char **groups)
{
    if (!enter_header(parser))
        return FALSE;
    parser->listing->has_topology = TRUE;
    return TRUE;
}

/* NULL outside a header, where a line that starts with "model" is just prose. */
static DeviceInfo *header_info(Parser *parser)
{
    return parser->listing && !parser->entity && !parser->listing->has_topology ? &parser->listing->info
                                                                                : NULL;
}

static gboolean on_driver_version(Parser *parser, char **groups)
{
    DeviceInfo *info = header_info(parser);

    if (info)
        info->driver_version = version(groups + 1);
    /* Where the first line was not pasted: the kernel reports its own version as both. */
    if (info && !info->media_version && info->driver_version >= (4 << 16 | 15 << 8))
        info->media_version = info->driver_version;
    return TRUE;
}

static gboolean on_field(Parser *parser, char **groups)
{
    DeviceInfo *info = header_info(parser);

    if (!info)
        return TRUE;
    if (groups[1][0] == 'h') {
        info->hw_revision = number(groups[2], 16);
        return TRUE;
    }

    char **field = groups[1][0] == 'd'   ? &info->driver
                   : groups[1][0] == 'm' ? &info->model
                   : groups[1][0] == 's' ? &info->serial
                                         : &info->bus_info;
    g_free(*field);
    *field = g_strdup(groups[2]);
    return TRUE;
}

static gboolean on_elision(Parser *parser, char **groups)
{
    if (parser->listing)
        parser->listing->elided_line = parser->line;
    return TRUE;
}

static gboolean on_entity(Parser *parser, char **groups)
{
    if (!parser->listing)
        parser->listing = listing_new(parser->line);
    parser->entity = listing_add_entity(parser->listing);
    parser->entity->line = parser->line;
    parser->entity->id = number(groups[1], 10);
    parser->entity->name = g_strdup(groups[2]);
    parser->entity->n_pads = number(groups[3], 10);
    parser->entity->n_links = number(groups[4], 10);
    parser->entity->counts_routes = groups[5][0] != '\0';
    parser->entity->n_routes = number(groups[5], 10);
    return TRUE;
}

static gboolean on_broken_entity(Parser *parser, char **groups)
{
    g_autofree char *text = text_quote(groups[0]);

    return listing_fail(parser->error, parser->line, _("The first line of this entity is incomplete: %s"),
                        text);
}

static gboolean on_type(Parser *parser, char **groups)
{
    static const struct {
        const char *type;
        const char *subtype;
        guint32 function;
    } types[] = {
        {"Node", "V4L", MEDIA_ENT_F_IO_V4L},
        {"Node", "FB", MEDIA_ENT_T_DEVNODE_FB},
        {"Node", "ALSA", MEDIA_ENT_T_DEVNODE_ALSA},
        {"Node", "DVB", MEDIA_ENT_T_DEVNODE_DVB},
        {"Node", "DVB FE", MEDIA_ENT_F_DTV_DEMOD},
        {"Node", "DVB DEMUX", MEDIA_ENT_F_TS_DEMUX},
        {"Node", "DVB DVR", MEDIA_ENT_F_IO_DTV},
        {"Node", "DVB CA", MEDIA_ENT_F_DTV_CA},
        {"Node", "DVB NET", MEDIA_ENT_F_DTV_NET_DECAP},
        {"Node", NULL, MEDIA_ENT_T_DEVNODE_UNKNOWN},
        {"V4L2 subdev", "Sensor", MEDIA_ENT_F_CAM_SENSOR},
        {"V4L2 subdev", "Flash", MEDIA_ENT_F_FLASH},
        {"V4L2 subdev", "Lens", MEDIA_ENT_F_LENS},
        {"V4L2 subdev", "Decoder", MEDIA_ENT_F_ATV_DECODER},
        {"V4L2 subdev", "Tuner", MEDIA_ENT_F_TUNER},
        {"V4L2 subdev", NULL, MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN},
    };
    ListedEntity *entity = parser->entity;

    if (!entity || entity->has_type)
        return TRUE;
    entity->has_type = TRUE;
    entity->flags = number(groups[3], 16);
    for (gsize i = 0; i < G_N_ELEMENTS(types) && !entity->function; i++)
        if (g_str_equal(types[i].type, groups[1]) &&
            (!types[i].subtype || g_str_equal(types[i].subtype, groups[2])))
            entity->function = types[i].function;
    return TRUE;
}

static gboolean on_node(Parser *parser, char **groups)
{
    if (parser->entity && !parser->entity->node && parser->entity->pad_flags->len == 0)
        parser->entity->node = g_strdup(groups[1]);
    return TRUE;
}

typedef struct {
    const char *name;
    guint32 value;
} Flag;

static gboolean read_flags(Parser *parser, const char *text, const Flag *known, guint32 *flags)
{
    g_auto(GStrv) words = g_strsplit_set(text, ", ", -1);

    *flags = 0;
    for (char **word = words; *word; word++) {
        const Flag *flag = known;
        while (flag->name && g_ascii_strcasecmp(flag->name, *word) != 0)
            flag++;
        /* media-ctl prints the bits that it has no name for as a number. */
        if (!flag->name && **word && !g_str_has_prefix(*word, "0x")) {
            g_autofree char *quoted = text_quote(*word);
            return listing_fail(parser->error, parser->line, _("The flag %s is unknown or incomplete"),
                                quoted);
        }
        *flags |= flag->name ? flag->value : number(*word, 16);
    }
    return TRUE;
}

static gboolean fail_without_entity(Parser *parser, const char *line)
{
    g_autofree char *text = text_quote(line);

    return listing_fail(parser->error, parser->line,
                        _("The dump is incomplete: the lines that should come before %s are missing"), text);
}

static gboolean on_route(Parser *parser, char **groups)
{
    ListedEntity *entity = parser->entity;

    if (!entity || entity->pad_flags->len > 0)
        return TRUE;

    g_auto(GStrv) words = g_strsplit_set(groups[5], ", ", -1);
    Wire wire = {entity->id, number(groups[1], 10), number(groups[2], 10), number(groups[3], 10),
                 number(groups[4], 10)};
    if (g_strv_contains((const char *const *)words, "ACTIVE"))
        wire.flags |= WIRE_ACTIVE;
    if (g_strv_contains((const char *const *)words, "IMMUTABLE"))
        wire.flags |= WIRE_IMMUTABLE;
    g_array_append_val(entity->wires, wire);
    return TRUE;
}

/* The brackets on a pad's line and straight after it, as one line however they were wrapped. */
static char *join_brackets(char **lines)
{
    GString *text = g_string_new(NULL);
    gboolean is_open = FALSE;

    for (char **line = lines; *line; line++) {
        if (line != lines && **line && (is_open ? g_str_has_prefix(*line, "pad") : **line != '['))
            break;
        for (const char *p = *line; *p; p++)
            is_open = *p == '[' || (is_open && *p != ']');
        g_string_append_printf(text, " %s", *line);
    }
    return g_string_free(text, FALSE);
}

static gboolean on_pad(Parser *parser, char **groups)
{
    static const Flag known[] = {
        {"Sink", MEDIA_PAD_FL_SINK},
        {"Input", MEDIA_PAD_FL_SINK},
        {"Source", MEDIA_PAD_FL_SOURCE},
        {"Output", MEDIA_PAD_FL_SOURCE},
        {"MUST_CONNECT", MEDIA_PAD_FL_MUST_CONNECT},
        {"INTERNAL", 1U << 3}, /* newer than the kernel headers that we need */
        {"Unknown", 0},
        {NULL, 0},
    };
    ListedEntity *entity = parser->entity;
    guint32 index = number(groups[1], 10), flags;

    if (!entity || index != entity->pad_flags->len || index >= entity->n_pads)
        return fail_without_entity(parser, groups[0]);
    if (!read_flags(parser, groups[2], known, &flags))
        return FALSE;
    g_array_append_val(entity->pad_flags, flags);

    g_autofree char *brackets = join_brackets(parser->lines);
    dump_format_read(brackets, entity->id, index, entity->formats);
    return TRUE;
}

static gboolean on_link(Parser *parser, char **groups)
{
    static const Flag known[] = {
        {"ENABLED", MEDIA_LNK_FL_ENABLED},
        {"ACTIVE", MEDIA_LNK_FL_ENABLED},
        {"IMMUTABLE", MEDIA_LNK_FL_IMMUTABLE},
        {"DYNAMIC", MEDIA_LNK_FL_DYNAMIC},
        {NULL, 0},
    };
    ListedEntity *entity = parser->entity;
    Mention mention = {.line = parser->line, .peer_pad = number(groups[3], 10)};

    if (!entity || entity->pad_flags->len == 0)
        return fail_without_entity(parser, groups[0]);
    if (!read_flags(parser, groups[4], known, &mention.flags))
        return FALSE;
    mention.flags &= (1U << LINK_TYPE_SHIFT) - 1;
    mention.outbound = g_str_equal(groups[1], "->") || g_str_equal(groups[1], "→");
    mention.pad = entity->pad_flags->len - 1;
    mention.peer = g_strdup(groups[2]);
    g_array_append_val(entity->mentions, mention);
    return TRUE;
}

/* The first that matches a line takes it. */
static const struct {
    const char *pattern;
    gboolean (*take)(Parser *parser, char **groups);
    const char *start; /* what shows that the line is this one, should a mailer have wrapped it */
} rules[] = {
    {"^" ARROW "\\s*" QUOTE "(.*)" QUOTE ":(?:pad)?" NUMBER "\\s*\\[([^]]*)\\]", on_link, "^" ARROW},
    {"^pad" NUMBER ": *([^[]*)", on_pad},
    {"^" BULLET "entity " NUMBER ": ?(.*) \\(" NUMBER " +pads?, +" NUMBER " +links?(?:, +" NUMBER
     " +routes?)?(?:,[^()]*)?\\)",
     on_entity, "^" BULLET "entity [0-9]+:"},
    {"^[-–•] *entity(?: [0-9]+(?::.*)?)?$", on_broken_entity},
    {"^" NUMBER "/" NUMBER " *(?:->|→) *" NUMBER "/" NUMBER " *\\[([^]]*)\\]", on_route},
    {"^type +(.+?) +subtype +(.+?)(?: +flags +([0-9a-fx]+))?$", on_type, "^type "},
    {"^device node name +(/\\S+)", on_node, "^device node"},
    {"^Found " NUMBER " entities$", on_found},
    {"Media controller API version " VERSION, on_api_version},
    {"^Media device information", on_information},
    {"^Device topology$", on_topology},
    {"^driver version\\s+" VERSION, on_driver_version},
    {"^(driver|model|serial|bus info|hw revision)(?:\\s+(.*))?$", on_field},
    {"^[[(<]?(?:\\.\\.\\.|…|snip)", on_elision},
};

typedef struct {
    GRegex *pattern;
    GRegex *start;
} Compiled;

static const Compiled *compiled_rules(void)
{
    static Compiled compiled[G_N_ELEMENTS(rules)];
    static gsize ready;

    if (g_once_init_enter(&ready)) {
        for (gsize i = 0; i < G_N_ELEMENTS(rules); i++) {
            compiled[i].pattern = g_regex_new(rules[i].pattern, 0, 0, NULL);
            compiled[i].start = rules[i].start ? g_regex_new(rules[i].start, 0, 0, NULL) : NULL;
        }
        g_once_init_leave(&ready, 1);
    }
    return compiled;
}

/* Returns the groups, with "" for those that took no part, or NULL. */
static char **match(const GRegex *pattern, const char *line)
{
    g_autoptr(GMatchInfo) info = NULL;

    if (strlen(line) > MAX_LINE || !g_regex_match(pattern, line, 0, &info))
        return NULL;

    int count = g_regex_get_capture_count(pattern) + 1;
    char **groups = g_new0(char *, count + 1);
    for (int i = 0; i < count; i++)
        groups[i] = i < g_match_info_get_match_count(info) ? g_match_info_fetch(info, i) : g_strdup("");
    return groups;
}

static gboolean starts_a_rule(const char *line)
{
    for (gsize i = 0; i < G_N_ELEMENTS(rules); i++)
        if (rules[i].start && g_regex_match(compiled_rules()[i].start, line, 0, NULL))
            return TRUE;
    return FALSE;
}

/* Matches lines[0], with as many of the next lines as it needs. @used counts those. */
static char **match_wrapped(const Compiled *rule, char **lines, guint *used)
{
    char **groups = match(rule->pattern, lines[0]);

    *used = 0;
    if (groups || !rule->start || !g_regex_match(rule->start, lines[0], 0, NULL))
        return groups;

    g_autoptr(GString) joined = g_string_new(lines[0]);
    while (!groups && *used < MAX_WRAPS && lines[*used + 1] && !starts_a_rule(lines[*used + 1])) {
        g_string_append_printf(joined, " %s", lines[++*used]);
        groups = match(rule->pattern, joined->str);
    }
    return groups;
}

GPtrArray *dump_parse(const char *text, GError **error)
{
    g_autoptr(GPtrArray) graphs = g_ptr_array_new_with_free_func((GDestroyNotify)graph_free);
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    Parser parser = {.graphs = graphs, .error = error};
    gboolean ok = TRUE;

    for (guint at = 0; ok && lines[at]; at++) {
        parser.lines = lines + at;
        parser.line = at + 1;
        for (gsize i = 0; lines[at][0] && i < G_N_ELEMENTS(rules); i++) {
            guint used;
            g_auto(GStrv) groups = match_wrapped(&compiled_rules()[i], lines + at, &used);
            if (groups && groups[0]) {
                ok = decode_check_known(groups[0], strlen(groups[0]), parser.line, error) &&
                     rules[i].take(&parser, groups);
                at += used;
                break;
            }
        }
    }
    ok = ok && end_device(&parser);
    g_clear_pointer(&parser.listing, listing_free);
    return ok ? g_steal_pointer(&graphs) : NULL;
}
